import { z } from "zod";
import type { Schemas } from "../../client/transport/operation.ts";
import { groupChannel } from "../../client/target.ts";
import { invalid, refuse } from "../refusals.ts";
import type { Group } from "../world.ts";
import { refuseApps } from "./access.ts";
import { bodyOf, limitOf, required, type Routes, texts } from "./route.ts";

const MAX_USERS = 200;

type Candidate = Schemas["TargetCandidate"];

function contains(name: string, part = ""): boolean {
  return name.toLowerCase().includes(part.trim().toLowerCase());
}

function groupCandidate({ groupNo, name }: Group): Candidate {
  return { kind: "group", ...groupChannel(groupNo), name, group_no: groupNo };
}

/** In the server's order: active threads before archived ones, and then by group and by id. */
function threadCandidates(groups: Group[]): Candidate[] {
  return ["active", "archived"].flatMap((wanted) =>
    groups.flatMap(({ groupNo, name: parent_name, threads }) =>
      [...threads.values()]
        .filter(({ state }) => state === wanted)
        .toSorted((a, b) => a.shortId.localeCompare(b.shortId))
        .map(({ shortId, name }): Candidate => {
          const channel = groupChannel(groupNo, shortId);
          return { kind: "thread", ...channel, name, group_no: groupNo, short_id: shortId, parent_name };
        }),
    ),
  );
}

export const directoryRoutes = {
  getUser({ world, query, apiUrl }) {
    // Only a prefix of digits is taken for a space, though real space ids are hex.
    const user = world.users.get(required(query["uid"], "uid").replace(/^s\d+_/, ""));
    if (!user) return world.generation === "older" ? refuse("user_not_found", 404) : refuse("query_failed", 500);
    return { avatar: `${apiUrl}/users/${user.uid}/avatar`, name: user.name, uid: user.uid };
  },

  getUsers(call) {
    const { world } = call;
    const { uids } = bodyOf(call, z.object({ uids: texts }));
    if (uids.length > MAX_USERS) refuse("limit_exceeded", 400, { field: "uids", max: MAX_USERS });
    if (uids.length === 0 || uids.includes("") || new Set(uids).size < uids.length) invalid("uids");
    const users = uids
      .filter((uid) => world.users.has(uid))
      .map((uid) => ({ uid, status: 1, name: world.nameOf(uid), robot: Number(world.bots.has(uid)) }));
    return { users, missing_uids: uids.filter((uid) => !world.users.has(uid)) };
  },

  getSpacePrincipal(call) {
    const { world, bot, params, query } = call;
    refuseApps(call, 403);
    const { uid = "" } = params;
    const space = world.spaces.get(required(query["space_id"], "space_id"));
    // A bot counts only together with its owner, whether it asks or is asked about.
    const needed = [bot.uid, bot.owner, uid, world.bots.get(uid)?.owner ?? uid];
    if (!needed.every((it) => space?.has(it))) refuse("user_not_found", 404);
    return { uid, principal_type: world.bots.has(uid) ? "user_bot" : "human" };
  },

  listSpaceMembers({ world, bot, query }) {
    const spaces = world.spacesOf(bot.uid);
    const space = query["space_id"] || spaces[0];
    if (space === undefined) return [];
    if (!spaces.includes(space)) refuse("not_space_member", 403);
    const limit = limitOf(query["limit"], 50, MAX_USERS);
    const start = world.isLater ? (limitOf(query["page"], 1, Infinity) - 1) * limit : 0;
    const found = [...world.space(space)]
      .filter((uid) => contains(world.nameOf(uid), query["keyword"]))
      .slice(start, start + limit)
      .map((uid) => ({ uid, name: world.nameOf(uid), robot: Number(world.bots.has(uid)) }));
    return found.length === 0 && !world.isLater ? null : found;
  },

  resolveTargets({ world, bot, query }) {
    const wanted = required(query["name"], "name").trim();
    const limit = limitOf(query["limit"], 20, 50);
    const groups = world
      .groupsOf(bot.uid)
      .filter(({ disbanded }) => !disbanded)
      .toSorted((a, b) => a.groupNo.localeCompare(b.groupNo));
    const kinds = [
      query["kind"] === "thread" ? [] : groups.map(groupCandidate),
      query["kind"] === "group" ? [] : threadCandidates(groups),
    ].map((all) => all.filter(({ name }) => contains(name, wanted)));
    const isExact = ({ name }: Candidate): boolean => name.toLowerCase() === wanted.toLowerCase();
    const exactFirst = (a: Candidate, b: Candidate): number => Number(isExact(b)) - Number(isExact(a));
    const candidates = kinds.flatMap((found) => found.toSorted(exactFirst).slice(0, limit));
    return { candidates, total: candidates.length, truncated: kinds.some((found) => found.length > limit) };
  },
} satisfies Partial<Routes>;
