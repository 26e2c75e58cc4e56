import { ChannelType, splitThread } from "../../client/target.ts";
import type { Address } from "../backend.ts";
import { invalid, refuse } from "../refusals.ts";
import { type Group, isApp, isPeer } from "../world.ts";
import { type Call, required } from "./route.ts";

export function refuseApps({ bot }: Call, status?: number): void {
  if (isApp(bot)) refuse("app_bot_unsupported", status);
}

/** A group that the bot is in. An unknown one is refused in the same words. */
export function joinedGroup(call: Call, status?: number, groupNo = call.params["group_no"] ?? ""): Group {
  const group = call.world.findGroup(groupNo);
  return group?.members.has(call.bot.uid) ? group : refuse("not_group_member", status);
}

/** Like `joinedGroup`, for the routes that first ask whether it is disbanded, and so trip over an unknown one. */
export function writableGroup(call: Call, status?: number, groupNo = call.params["group_no"] ?? ""): Group {
  if (call.world.generation === "current") {
    const group = call.world.findGroup(groupNo) ?? refuse("query_failed");
    if (group.disbanded) refuse("group_disbanded", status);
  }
  return joinedGroup(call, status, groupNo);
}

export function requireAdmin({ bot }: Call, group: Group): void {
  if (!group.members.get(bot.uid)?.botAdmin) refuse("not_group_admin", 403);
}

export function requireAddress({ channel_id, channel_type }: Address): void {
  required(channel_id, "channel_id");
  if (channel_type === 0) invalid("channel_type");
}

/** Checks that the bot takes part in a conversation. Other channel types than the three known pass unchecked. */
export function requirePeer(call: Call, { channel_id, channel_type }: Address, use: "read" | "write"): void {
  const { bot } = call;
  const groupOf = use === "read" ? joinedGroup : writableGroup;
  if (channel_type === ChannelType.DM) {
    if (!isPeer(bot, channel_id)) refuse(isApp(bot) ? "conversation_not_started" : "not_friend");
  } else if (isApp(bot)) {
    refuse("app_bot_dm_only");
  } else if (channel_type === ChannelType.GROUP) {
    groupOf(call, 400, channel_id);
  } else if (channel_type === ChannelType.THREAD) {
    const { groupNo, shortId } = splitThread(channel_id);
    if (shortId === undefined) invalid("channel_id");
    groupOf(call, 400, groupNo);
  }
}
