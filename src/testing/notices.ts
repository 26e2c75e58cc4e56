import { PayloadType } from "../client/payloads/payload.ts";
import { groupChannel } from "../client/target.ts";
import type { Backend } from "./backend.ts";
import type { Group, Markdown, Thread, User, World } from "./world.ts";

/** What the server tells a group when the group changes. */
export class Notices {
  readonly #world: World;
  readonly #backend: Backend;

  constructor(world: World, backend: Backend) {
    this.#world = world;
    this.#backend = backend;
  }

  created(group: Group): void {
    const { creator } = group;
    const invited = [...group.members.keys()].filter((uid) => uid !== creator);
    const fields = { creator, creator_name: this.#world.nameOf(creator), version: 1 };
    this.#post(group, { ...this.#invitation(creator, invited), ...fields, type: 1001 }, group.createdAt);
  }

  joined(group: Group, uids: string[], by: string, at?: number): void {
    this.#post(group, { ...this.#invitation(by, uids), ...this.#author(by), type: 1002 }, at);
    this.membersChanged(group);
    for (const uid of uids.filter((member) => this.#world.bots.has(member))) {
      const data = { group_no: group.groupNo, operator: by, operator_name: this.#world.nameOf(by) };
      this.#backend.queueEvent(uid, "bot_joined_group", data);
    }
  }

  /** The second person named is whoever made the link. No `memberUpdate` follows. */
  joinedByLink(group: Group, uid: string, by: string, at?: number): void {
    const content = "“{0}”通过“{1}”的二维码加入群聊";
    this.#post(group, { content, extra: this.#people([uid, by]), is_external: 0, type: 1007 }, at);
  }

  left(group: Group, uid: string): void {
    const visibles = [...group.members.values()].filter(({ role }) => role !== "member").map((member) => member.uid);
    this.#post(group, { content: "“{0}“退出群聊", extra: this.#people([uid]), type: 1021, visibles });
    this.membersChanged(group, uid);
  }

  /** It names the member only when one left by choice. */
  membersChanged({ groupNo }: Group, uid?: string): void {
    this.#backend.command("", groupChannel(groupNo), "memberUpdate", { group_no: groupNo, uid });
  }

  updated(group: Group, field: "name" | "notice", by: string): void {
    const content = `{0}修改群${field === "name" ? "名" : "公告"}为"${group[field]}"`;
    this.#post(group, { content, data: { [field]: group[field] }, extra: this.#people([by]), type: 1005 });
    this.#channelChanged(group);
  }

  disbanded(group: Group, by: string): void {
    this.#post(group, { content: "{0}已解散该群聊", extra: this.#people([by]), ...this.#author(by), type: 2000 });
    this.#channelChanged(group);
  }

  threadCreated(group: Group, { shortId, name, creator, createdAt }: Thread): void {
    const payload = {
      ...groupChannel(group.groupNo, shortId),
      content: `${this.#world.nameOf(creator)} 创建了子区「${name}」`,
      ...this.#author(creator),
      message_count: 0,
      participants: this.#people([creator]),
      short_id: shortId,
      thread_name: name,
      type: 1100,
    };
    this.#post(group, payload, createdAt);
  }

  markdownChanged(group: Group, shortId: string | undefined, { content, version }: Markdown, by: string): void {
    const change = content === "" ? "deleted" : "updated";
    const event =
      shortId === undefined
        ? { type: `group_md_${change}` }
        : { group_no: group.groupNo, short_id: shortId, type: `thread_md_${change}` };
    const body = JSON.stringify({
      content: `${shortId === undefined ? "" : "Thread "}GROUP.md ${change}`,
      event: { ...event, updated_by: by, version },
      mention: { uids: this.#world.botsIn(group).map(({ uid }) => uid) },
      type: PayloadType.TEXT,
    });
    this.#backend.append({ ...groupChannel(group.groupNo, shortId), from_uid: by, body, redDot: false });
  }

  /** The server posts it in the bot's own name. */
  mentionPreferenceChanged({ groupNo }: Group, bot: string, noMention: boolean): void {
    const body = JSON.stringify({
      content: "mention_pref updated",
      event: { group_no: groupNo, no_mention: Number(noMention), type: "mention_pref_updated" },
      mention: { uids: [bot] },
      type: PayloadType.TEXT,
    });
    this.#backend.append({ ...groupChannel(groupNo), from_uid: bot, body, redDot: false });
  }

  #channelChanged({ groupNo }: Group): void {
    this.#backend.command("", groupChannel(groupNo), "channelUpdate", groupChannel(groupNo));
  }

  #invitation(by: string, uids: string[]): object {
    const names = uids.map((_, index) => `{${index}}`).join(",");
    return { content: `${this.#world.nameOf(by)}邀请${names}加入群聊`, extra: this.#people(uids) };
  }

  #author(uid: string): object {
    return { from_name: this.#world.nameOf(uid), from_uid: uid };
  }

  #people(uids: string[]): User[] {
    return uids.map((uid) => ({ uid, name: this.#world.nameOf(uid) }));
  }

  #post({ groupNo }: Group, payload: object, timestamp?: number): void {
    this.#backend.append({ ...groupChannel(groupNo), from_uid: "", body: JSON.stringify(payload), timestamp });
  }
}
