import { ChannelType, splitThread } from "../../client/target.ts";
import type { OperationId } from "../../client/transport/operation.ts";
import type { Address, Entry } from "../backend.ts";
import { invalid, refuse } from "../refusals.ts";
import { type Bot, type Group, isApp, isAvatar, isPeer, type Thread } from "../world.ts";
import { address, type Call, required, text } from "./route.ts";

const FOR_AVATARS: ReadonlySet<OperationId> = new Set<OperationId>([
  "register",
  "heartbeat",
  "setCommands",
  "listEvents",
  "ackEvent",
  "sendMessage",
  "sendTyping",
  "sendReadReceipt",
  "editMessage",
  "syncMessages",
  "getGroupMessage",
  "getThreadMessage",
  "getDirectMessage",
  "listGroups",
  "getGroup",
  "listGroupMembers",
  "getGroupMd",
  "getMentionPreference",
  "listThreads",
  "getThread",
  "listThreadMembers",
  "getThreadMd",
  "uploadFile",
  "uploadFileAlias",
  "uploadBotFile",
  "presignUpload",
  "getUploadCredentials",
  "downloadFile",
  "downloadBotFile",
  "getCardProfile",
  "clearCardRevisions",
]);

export function refuseAvatars(bot: Bot, operation: OperationId): void {
  if (!isAvatar(bot) || FOR_AVATARS.has(operation)) return;
  if (operation === "resolveSecret") refuse("usersecret.unauthorized", 401);
  refuse("avatar_unsupported");
}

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

/** The group of a thread route. Ids that the server could not have made are malformed, unless the scenario made them. */
export function threadParent(call: Call): Group {
  const { group_no = "", short_id } = call.params;
  refuseApps(call);
  const known = call.world.findGroup(group_no);
  if (!known && !/^[0-9a-f]{32}$/i.test(group_no)) invalid("group_no");
  const group = joinedGroup(call);
  if (short_id !== undefined && !group.threads.has(short_id) && !/^\d{15,20}$/.test(short_id)) invalid("short_id");
  return group;
}

export function findThread({ params }: Call, group: Group): Thread | undefined {
  const thread = group.threads.get(params["short_id"] ?? "");
  return thread?.state === "deleted" ? undefined : thread;
}

/** Who a request acts as: the bot, or the person whose persona it is. The older generation ignores the field. */
export function actorOf({ world, bot }: Call, onBehalfOf: string, status?: number): string {
  if (onBehalfOf === "" || world.generation === "older") return bot.uid;
  return bot.persona?.grantor === onBehalfOf ? onBehalfOf : refuse("obo_not_authorized", status);
}

export const messageAddress = address.extend({ message_id: text });

export function storedMessage({ backend, bot }: Call, request: Address & { message_id: string }): Entry {
  requireAddress(request);
  const entry = backend.find(required(request.message_id, "message_id"));
  return entry && backend.log(bot.uid, request)[entry.message_seq - 1] === entry ? entry : refuse("message_not_found");
}
