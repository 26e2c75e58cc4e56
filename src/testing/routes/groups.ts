import { isAvatar, Role } from "../world.ts";
import { joinedGroup } from "./access.ts";
import type { Routes } from "./route.ts";

export const groupRoutes = {
  listGroups({ world, bot, query }) {
    const groups = world
      .groupsOf(bot.uid)
      .filter(
        ({ space, unlisted }) => (!unlisted || isAvatar(bot)) && (!query["space_id"] || space === query["space_id"]),
      )
      .map(({ groupNo, name, space }) => ({ group_no: groupNo, name, space_id: space }));
    return groups.length === 0 ? null : groups;
  },

  getGroup(call) {
    const { createdAt, creator, groupNo, name, notice, disbanded } = joinedGroup(call);
    return {
      created_at: call.world.labelled(createdAt),
      creator,
      group_no: groupNo,
      name,
      notice,
      status: disbanded ? 2 : 1,
    };
  },

  listGroupMembers(call) {
    const { world } = call;
    return [...joinedGroup(call).members.values()].map(({ uid, role, joinedAt }) => {
      const owner = world.bots.get(uid)?.owner;
      return {
        uid,
        name: world.nameOf(uid),
        role: Role[role],
        robot: Number(owner !== undefined),
        created_at: call.world.labelled(joinedAt),
        ...(owner && { owner_uid: owner, owner_name: world.nameOf(owner) }),
      };
    });
  },

  getMentionPreference(call) {
    const { allowsUnmentioned, groupNo } = joinedGroup(call);
    const { answersUnmentioned } = call.world.member(groupNo, call.bot.uid);
    return {
      effective: allowsUnmentioned && answersUnmentioned,
      group_allow_no_mention: Number(allowsUnmentioned),
      no_mention: Number(answersUnmentioned),
    };
  },
} satisfies Partial<Routes>;
