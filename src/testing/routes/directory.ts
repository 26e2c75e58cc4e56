import type { Schemas } from "../../client/operation.ts";
import { groupChannel } from "../../client/target.ts";
import { refuse } from "../refusals.ts";
import type { Group } from "../world.ts";
import { limitOf, required, type Routes } from "./route.ts";

type Candidate = Schemas["TargetCandidate"];

function contains(name: string, part = ""): boolean {
  return name.toLowerCase().includes(part.trim().toLowerCase());
}

function groupCandidate({ groupNo, name }: Group): Candidate {
  return { kind: "group", ...groupChannel(groupNo), name, group_no: groupNo };
}

function threadCandidates({ groupNo, name: parent_name, threads }: Group): Candidate[] {
  return [...threads.values()]
    .filter(({ state }) => state !== "deleted")
    .map(({ shortId, name }) => {
      return {
        kind: "thread",
        ...groupChannel(groupNo, shortId),
        name,
        group_no: groupNo,
        short_id: shortId,
        parent_name,
      };
    });
}

export const directoryRoutes = {
  getUser({ world, query, apiUrl }) {
    // Only a prefix of digits is taken for a space, though real space ids are hex.
    const user = world.users.get(required(query["uid"], "uid").replace(/^s\d+_/, ""));
    if (!user) return world.generation === "older" ? refuse("user_not_found", 404) : refuse("query_failed", 500);
    return { avatar: `${apiUrl}/users/${user.uid}/avatar`, name: user.name, uid: user.uid };
  },

  listSpaceMembers({ world, bot, query }) {
    const spaces = world.spacesOf(bot.uid);
    const space = query["space_id"] || spaces[0];
    if (space === undefined) return [];
    if (!spaces.includes(space)) refuse("not_space_member", 403);
    const found = [...world.space(space)]
      .filter((uid) => contains(world.nameOf(uid), query["keyword"]))
      .slice(0, limitOf(query["limit"], 50, 200))
      .map((uid) => ({ uid, name: world.nameOf(uid), robot: Number(world.bots.has(uid)) }));
    return found.length === 0 ? null : found;
  },

  resolveTargets({ world, bot, query }) {
    const wanted = required(query["name"], "name").trim();
    const limit = limitOf(query["limit"], 20, 50);
    const groups = world.groupsOf(bot.uid).filter(({ disbanded }) => !disbanded);
    const kinds = [
      query["kind"] === "thread" ? [] : groups.map(groupCandidate),
      query["kind"] === "group" ? [] : groups.flatMap(threadCandidates),
    ].map((all) => all.filter(({ name }) => contains(name, wanted)));
    const exactFirst = (a: Candidate, b: Candidate): number => Number(b.name === wanted) - Number(a.name === wanted);
    const candidates = kinds.flatMap((found) => found.toSorted(exactFirst).slice(0, limit));
    return { candidates, total: candidates.length, truncated: kinds.some((found) => found.length > limit) };
  },
} satisfies Partial<Routes>;
