import { quote } from "../../client/text.ts";
import { saysOptOut } from "../opt-outs.ts";
import { OPERATOR } from "../policy.ts";
import { activeMember, type Member, type Members } from "../roster.ts";
import { PARTIAL_NOTE, sharedScope } from "../shared-groups.ts";
import { invalid } from "../result.ts";
import { given, optionalText, readDocument, readMembers, readUid } from "./arguments.ts";
import { id, listed, markdown, name, quoted, withText } from "./output.ts";
import { refusal } from "./refusals.ts";
import { mayRemove } from "./rights.ts";
import { spaceForNewGroup } from "./spaces.ts";
import type { Action } from "./task.ts";

/** The server cuts a longer name without a word, and fails on a longer notice. */
const MAX_GROUP_NAME_LENGTH = 50;
const MAX_NOTICE_LENGTH = 400;

/** The server's database ignores case, so a uid is judged as the member whom it would remove. */
function memberNamed(members: Members, uid: string): Member {
  const member = members.get(uid) ?? [...members.values()].find((it) => it.uid.toLowerCase() === uid.toLowerCase());
  if (member) return member;
  throw refusal("unknown_user", {
    zh: `${quote(uid)} 不在该群中，没有移除任何人`,
    en: `${quote(uid)} is not in that group. Nobody was removed.`,
  });
}

export const groupActions = {
  async "list-groups"(task) {
    const { call } = task;
    const { membership, settings } = call.context;
    const shared = call.requester === OPERATOR ? undefined : await sharedScope(call, task.options.signal);
    if (shared?.groups.length === 0 && shared.errors.length > 0) throw shared.errors[0];
    if (!shared) await membership.groups.refresh();
    const groups = (shared?.groups.map(({ group }) => group) ?? (await membership.groups.all()))
      .map(({ group_no, space_id, ...group }) => ({ group_no, name: name(group.name), ...(space_id && { space_id }) }))
      .sort((a, b) => (a.group_no < b.group_no ? -1 : 1));
    const details = listed(task, "groups", groups);
    if (!shared?.errors.length) return quoted(task, details);
    const note = [PARTIAL_NOTE[settings.locale], details["note"]].filter((it) => typeof it === "string").join(" ");
    return quoted(task, { ...details, partial: true, note });
  },

  async "group-info"(task) {
    const group = await task.client.groups.get(task.groupNo, task.options);
    const { group_no, status, created_at } = group;
    const rest = { group_no, name: name(group.name), creator: id(group.creator), status, created_at };
    return quoted(task, withText(task, "notice", group.notice, rest));
  },

  async "group-members"(task) {
    const members = [...(await task.members()).values()].map((member) => {
      return { uid: id(member.uid), name: name(member.name), role: member.role, robot: Number(member.isBot) };
    });
    return quoted(task, listed(task, "members", members));
  },

  async "group-md-read"(task) {
    return markdown(task, await task.client.groups.readMd(task.groupNo, task.options));
  },

  async "group-md-update"(task) {
    const { optOuts, onError } = task.call.context;
    const content = readDocument(task.args);
    const { version } = await task.change(() => task.client.groups.writeMd(task.groupNo, content, task.options));
    try {
      optOuts.learn(task.groupNo, saysOptOut(content), performance.now());
    } catch (error) {
      // The change is made, and must not be reported as failed.
      onError(error);
    }
    return { updated: true, version };
  },

  async "create-group"(task) {
    const { args, call } = task;
    const members = readMembers(args);
    const named = given(args, "creator", "creatorUid");
    const creator = named === undefined ? call.person : readUid("creator", named);
    if (call.requester !== OPERATOR && creator !== call.person) throw refusal("foreign_creator");
    const request = { members, creator, name: optionalText(args, ["name"], MAX_GROUP_NAME_LENGTH)?.trim() };
    call.count = members.length;
    const space_id = await spaceForNewGroup(task);
    const group = await task.change(() => task.client.groups.create({ ...request, space_id }, task.options));
    call.context.membership.groups.doubt();
    const skipped = group.skipped_members?.map(id);
    return { group_no: group.group_no, name: name(group.name), ...(skipped && { skipped_members: skipped }) };
  },

  async "update-group"(task) {
    const { args, groupNo } = task;
    const newName = optionalText(args, ["name"], MAX_GROUP_NAME_LENGTH)?.trim();
    // Beside a new name, a blank notice is a model's unused argument. Alone, it can only mean "clear it".
    const cleared = newName === undefined && typeof args["notice"] === "string" ? "" : undefined;
    const notice = optionalText(args, ["notice"], MAX_NOTICE_LENGTH) ?? cleared;
    if ((newName ?? notice) === undefined) throw invalid("请给出 name 或 notice", "Give name, notice or both.");
    await task.change(() => task.client.groups.update(groupNo, { name: newName, notice }, task.options));
    task.call.context.membership.groups.doubt();
    return { updated: true, groupId: groupNo };
  },

  async "add-members"(task) {
    const { call, groupNo } = task;
    const uids = readMembers(task.args);
    call.count = uids.length;
    const { ok, added, skipped_bots } = await task.change(() =>
      task.client.groups.addMembers(groupNo, uids, task.options),
    );
    call.context.membership.doubt(groupNo);
    return { ok, added, ...(skipped_bots && { skipped_bots: skipped_bots.map(id) }) };
  },

  async "remove-members"(task) {
    const { call, groupNo } = task;
    const uids = readMembers(task.args);
    const members = await task.members();
    const leaving = uids.map((uid) => memberNamed(members, uid));
    const remover = activeMember(members, call.person);
    if (call.requester !== OPERATOR && !leaving.every((member) => mayRemove(remover, member))) {
      throw refusal("protected_member");
    }
    call.count = leaving.length;
    const exact = [...new Set(leaving.map((member) => member.uid))];
    const { ok, removed } = await task.change(() => task.client.groups.removeMembers(groupNo, exact, task.options));
    call.context.membership.doubt(groupNo);
    return { ok, removed };
  },
} satisfies Record<string, Action>;
