import { saysOptOut } from "../access/opt-outs.ts";
import { OPERATOR } from "../access/policy.ts";
import { invalid } from "../access/result.ts";
import { activeMember, type Member, type Members } from "../directory/roster.ts";
import { PARTIAL_NOTE, sharedScope } from "../history/shared-groups.ts";
import { quote } from "../util/text.ts";
import type { Handler } from "./action.ts";
import { given, optionalText, readDocument, readMembers, readUid } from "./arguments.ts";
import { id, listed, markdown, name, quoted, shown, withText } from "./output.ts";
import { refusal } from "./refusals.ts";
import { mayRemove } from "./rights.ts";
import { spaceForNewGroup } from "./spaces.ts";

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
  async "list-groups"(action) {
    const { call } = action;
    const { groups: list } = action.directory;
    const shared = call.requester === OPERATOR ? undefined : await sharedScope(action, call);
    if (shared?.groups.length === 0 && shared.errors.length > 0) throw shared.errors[0];
    if (!shared) await list.refresh();
    const groups = (shared?.groups.map(({ group }) => group) ?? (await list.all()))
      .map(({ group_no, space_id, ...group }) => ({ group_no, name: name(group.name), ...(space_id && { space_id }) }))
      .sort((a, b) => (a.group_no < b.group_no ? -1 : 1));
    const details = listed(action, "groups", groups);
    if (!shared?.errors.length) return quoted(action, details);
    const note = [PARTIAL_NOTE[call.locale], details["note"]].filter((it) => typeof it === "string").join(" ");
    return quoted(action, { ...details, partial: true, note });
  },

  async "group-info"(action) {
    const group = await action.client.groups.get(action.groupNo, action.options);
    const { group_no, status, created_at } = group;
    const rest = { group_no, name: name(group.name), creator: id(group.creator), status, created_at };
    return quoted(action, withText(action, "notice", group.notice, rest));
  },

  async "group-members"(action) {
    const members = [...(await action.members()).values()].map((member) => {
      return { uid: id(member.uid), name: name(member.name), role: member.role, robot: Number(member.isBot) };
    });
    return quoted(action, listed(action, "members", members));
  },

  async "group-md-read"(action) {
    return markdown(action, await action.client.groups.readMd(action.groupNo, action.options));
  },

  async "group-md-update"(action) {
    const {
      access: { optOuts },
      onError,
    } = action;
    const content = readDocument(action.args);
    const { version } = await action.change(shown({ content }), () =>
      action.client.groups.writeMd(action.groupNo, content, action.options),
    );
    try {
      optOuts.learn(action.groupNo, saysOptOut(content), performance.now());
    } catch (error) {
      // The change has succeeded. Only this follow-up failed, so log it and report success.
      onError(error);
    }
    return { updated: true, version };
  },

  async "create-group"(action) {
    const { args, call } = action;
    const members = readMembers(args);
    const named = given(args, "creator", "creatorUid");
    const creator = named === undefined ? call.person : readUid("creator", named);
    if (call.requester !== OPERATOR && creator !== call.person) throw refusal("foreign_creator");
    const request = { members, creator, name: optionalText(args, ["name"], MAX_GROUP_NAME_LENGTH)?.trim() };
    call.count = members.length;
    const space_id = await spaceForNewGroup(action);
    const group = await action.change({ people: members, ...shown({ name: request.name }) }, () =>
      action.client.groups.create({ ...request, space_id }, action.options),
    );
    action.directory.groups.doubt();
    const skipped = group.skipped_members?.map(id);
    return { group_no: group.group_no, name: name(group.name), ...(skipped && { skipped_members: skipped }) };
  },

  async "update-group"(action) {
    const { args, groupNo } = action;
    const newName = optionalText(args, ["name"], MAX_GROUP_NAME_LENGTH)?.trim();
    // If the call also sets a name, a blank notice is probably an argument that a model did not mean to use. By itself,
    // it means "clear the notice".
    const cleared = newName === undefined && typeof args["notice"] === "string" ? "" : undefined;
    const notice = optionalText(args, ["notice"], MAX_NOTICE_LENGTH) ?? cleared;
    if ((newName ?? notice) === undefined) throw invalid("请给出 name 或 notice", "Give name, notice or both.");
    const changes = { name: newName, notice };
    await action.change(shown(changes), () => action.client.groups.update(groupNo, changes, action.options));
    action.directory.groups.doubt();
    return { updated: true, groupId: groupNo };
  },

  async "add-members"(action) {
    const { call, groupNo } = action;
    const uids = readMembers(action.args);
    call.count = uids.length;
    const { ok, added, skipped_bots } = await action.change({ people: uids }, () =>
      action.client.groups.addMembers(groupNo, uids, action.options),
    );
    action.directory.members.doubt(groupNo);
    return { ok, added, ...(skipped_bots && { skipped_bots: skipped_bots.map(id) }) };
  },

  async "remove-members"(action) {
    const { call, groupNo } = action;
    const uids = readMembers(action.args);
    const members = await action.members();
    const leaving = uids.map((uid) => memberNamed(members, uid));
    const remover = activeMember(members, call.person);
    if (call.requester !== OPERATOR && !leaving.every((member) => mayRemove(remover, member))) {
      throw refusal("protected_member");
    }
    call.count = leaving.length;
    const exact = [...new Set(leaving.map((member) => member.uid))];
    const { ok, removed } = await action.change({ people: exact }, () =>
      action.client.groups.removeMembers(groupNo, exact, action.options),
    );
    action.directory.members.doubt(groupNo);
    return { ok, removed };
  },
} satisfies Record<string, Handler>;
