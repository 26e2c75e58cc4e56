import { z } from "zod";
import { invalid, refuse } from "../refusals.ts";
import { type Group, hexId } from "../world.ts";
import { refuseApps, requireAdmin, writableGroup } from "./access.ts";
import { bodyOf, type Call, type Routes, text, texts } from "./route.ts";

const MAX_MEMBERS = 200;
const MAX_NAME_CHARACTERS = 50;

/** The server cuts a long name without a word. */
function cutName(name: string): string {
  return Array.from(name).slice(0, MAX_NAME_CHARACTERS).join("");
}

function membersOf(call: Call): string[] {
  const { members } = bodyOf(call, z.object({ members: texts }));
  if (members.length === 0) invalid("members");
  if (members.length > MAX_MEMBERS) refuse("limit_exceeded", 400, { field: "members", max: MAX_MEMBERS });
  return [...new Set(members)];
}

/** Bots and unknown uids are dropped without a word, unless nobody is left. */
function peopleAmong({ world }: Call, uids: string[]): [string, ...string[]] {
  const [first, ...rest] = uids.filter((uid) => world.users.has(uid) && !world.bots.has(uid));
  return [first ?? refuse("member_not_human"), ...rest];
}

function managedGroup(call: Call): Group {
  refuseApps(call);
  return writableGroup(call, 403);
}

export const managementRoutes = {
  createGroup(call) {
    const { world, bot } = call;
    refuseApps(call);
    const request = bodyOf(call, z.object({ name: text, creator: text, space_id: text }));
    const people = peopleAmong(call, membersOf(call));
    const creator = request.creator || people[0];
    if (!world.users.has(creator)) refuse("user_not_found");
    if (world.bots.has(creator)) refuse("member_not_human", 400, { field: "creator" });
    const space = request.space_id || world.spacesOf(bot.uid)[0];
    if (space !== undefined && ![bot.uid, creator].every((uid) => world.spaces.get(space)?.has(uid)))
      refuse("store_failed");
    const names = [...new Set([...people, creator])].map((uid) => world.nameOf(uid));
    const name = cutName(request.name.trim() || names.join("、"));
    const group_no = hexId();
    call.scenario.addGroup(group_no, { name, creator, space, members: people, botAdmins: [bot.uid] });
    return { group_no, name };
  },

  updateGroup(call) {
    const group = managedGroup(call);
    requireAdmin(call, group);
    const { name, notice } = bodyOf(call, z.object({ name: z.string().nullish(), notice: z.string().nullish() }));
    if ((name ?? notice ?? undefined) === undefined) invalid();
    call.scenario.updateGroup(
      group.groupNo,
      { name: typeof name === "string" ? cutName(name) : undefined, notice: notice ?? undefined },
      { by: call.bot.uid },
    );
    return { ok: true };
  },

  addGroupMembers(call) {
    const group = managedGroup(call);
    const uids = membersOf(call);
    const added = peopleAmong(call, uids).filter((uid) => !group.members.has(uid));
    const bots = uids.filter((uid) => call.world.bots.has(uid));
    call.scenario.addMember(group.groupNo, added, { by: call.bot.uid });
    return { added: added.length, ok: true, ...(bots.length > 0 && { skipped_bots: bots }) };
  },

  removeGroupMembers(call) {
    const group = managedGroup(call);
    requireAdmin(call, group);
    const uids = membersOf(call).filter((uid) => uid !== call.bot.uid);
    const members = uids.flatMap((uid) => group.members.get(uid) ?? []);
    const privileged = call.world.generation === "current" && members.find(({ role }) => role !== "member");
    if (privileged) refuse("cannot_remove_privileged", 403, { uid: privileged.uid });
    if (uids.length > 0 && members.length === 0) refuse("store_failed");
    const removed = members.filter(({ role }) => role !== "creator");
    for (const { uid } of removed) call.scenario.removeMember(group.groupNo, uid, { by: call.bot.uid });
    return { ok: true, removed: removed.length };
  },
} satisfies Partial<Routes>;
