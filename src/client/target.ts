import { quote, tidy } from "../util/text.ts";
import { DmworkInputError } from "./errors.ts";

export const ChannelType = { DM: 1, GROUP: 2, THREAD: 5 } as const;
export type ChannelType = (typeof ChannelType)[keyof typeof ChannelType];

/** A conversation as the server names it. */
export interface Channel {
  channel_id: string;
  channel_type: ChannelType;
}

/** `user:<uid>`, `group:<no>`, `group:<no>____<thread>`, or a message, which stands for its conversation. */
export type Target = string | { channel_id: string; channel_type: number };

/** A spelling that has been read. Without a type it is a bare id, which only the bot's group list can settle. */
export interface Spelling {
  id: string;
  type: ChannelType | undefined;
}

const THREAD_SEPARATOR = "____";
const MAX_TARGET_LENGTH = 300;
const ID = /^\w[\w.-]{0,127}$/;
const PREFIXES = /^(?:(?:dmwork|octo)\s*:\s*)?(?:(user|group|channel)\s*:\s*)?/i;
// Only full-length space ids: a short one cannot be told from a uid such as `s1_bot`.
const SPACE_QUALIFIED = /^s([0-9a-f]{32})_(.+)$/;

export function isId(text: string): boolean {
  return ID.test(text) && !text.includes(THREAD_SEPARATOR);
}

/** A webhook posts in one group without being a user or a member. */
export function isWebhook(uid: string): boolean {
  return uid.startsWith("iwh_");
}

/** Splits the `s<space>_<uid>` of older servers. */
export function splitSpace(id: string): { uid: string; space: string | undefined } {
  const match = SPACE_QUALIFIED.exec(id);
  return { uid: match?.[2] ?? id, space: match?.[1] };
}

/** The group of a group or thread id, and the thread's short id if there is one. */
export function splitThread(channelId: string): { groupNo: string; shortId: string | undefined } {
  const at = channelId.indexOf(THREAD_SEPARATOR);
  if (at === -1) return { groupNo: channelId, shortId: undefined };
  return { groupNo: channelId.slice(0, at), shortId: channelId.slice(at + THREAD_SEPARATOR.length) };
}

export function groupChannel(groupNo: string, shortId?: string): Channel {
  return shortId === undefined
    ? { channel_id: groupNo, channel_type: ChannelType.GROUP }
    : { channel_id: groupNo + THREAD_SEPARATOR + shortId, channel_type: ChannelType.THREAD };
}

/** A stand-in for all of a group's threads, for checking them once. No real thread has this id. */
export function anyThreadOf(groupNo: string): Channel {
  return groupChannel(groupNo, "*");
}

export function dmChannel(uid: string): Channel {
  return { channel_id: uid, channel_type: ChannelType.DM };
}

export function readSpelling(text: string): Spelling | undefined {
  if (text.length > MAX_TARGET_LENGTH) return undefined;
  const clean = tidy(text);
  const [prefixes = "", kind] = PREFIXES.exec(clean) ?? [];
  const id = clean.slice(prefixes.length);
  const { groupNo, shortId } = splitThread(id);
  if (!isId(groupNo)) return undefined;
  const isUser = kind?.toLowerCase() === "user";
  if (shortId !== undefined) return isId(shortId) && !isUser ? { id, type: ChannelType.THREAD } : undefined;
  if (kind !== undefined && !isUser) return { id, type: ChannelType.GROUP };
  const { uid, space } = splitSpace(id);
  // With a second space in it, the id would name one person when it is checked and another when it is used.
  if (!isId(uid) || splitSpace(uid).space !== undefined) return undefined;
  return { id: uid, type: isUser || space !== undefined ? ChannelType.DM : undefined };
}

/** The conversation that a target names beyond doubt, if it names one. */
export function readTarget(target: Target): Channel | undefined {
  if (typeof target === "string") {
    const spelling = readSpelling(target);
    return spelling?.type === undefined ? undefined : { channel_id: spelling.id, channel_type: spelling.type };
  }
  if (typeof target?.channel_id !== "string") return undefined;
  const channel = readTarget(formatTarget(target));
  return channel?.channel_type === target.channel_type ? channel : undefined;
}

/**
 * Like `readTarget`, but throws an error that says what to write.
 *
 * @example
 * parseTarget("group:g1"); // { channel_id: "g1", channel_type: 2 }
 */
export function parseTarget(target: Target): Channel {
  const channel = readTarget(target);
  if (channel) return channel;
  throw new DmworkInputError(
    "invalid_target",
    `${quote(target)} is not a target. Write user:<uid>, group:<group id> or group:<group id>____<thread id>.`,
  );
}

/**
 * A conversation's name as text.
 *
 * @example
 * formatTarget({ channel_id: "ann", channel_type: ChannelType.DM }); // "user:ann"
 */
export function formatTarget({ channel_id, channel_type }: Exclude<Target, string>): string {
  return `${channel_type === ChannelType.DM ? "user" : "group"}:${channel_id}`;
}

export function isSameChannel(a: Channel | undefined, b: Channel | undefined): boolean {
  return a !== undefined && a.channel_id === b?.channel_id && a.channel_type === b.channel_type;
}

/** The group whose members may read a conversation: itself, or a thread's parent. A DM has none. */
export function groupOf(channel: Exclude<Target, string> | undefined): string | undefined {
  return !channel || channel.channel_type === ChannelType.DM ? undefined : splitThread(channel.channel_id).groupNo;
}

/** A thread's group, or else the conversation itself, as a target. */
export function rootOf(channel: Exclude<Target, string>): string {
  const groupNo = groupOf(channel);
  return formatTarget(groupNo === undefined ? channel : groupChannel(groupNo));
}

/** The form in which group ids are compared: the server ignores their case when it checks access. */
export function groupKey(groupNo: string): string {
  return tidy(groupNo)
    .toLowerCase()
    .replace(/^(?:(?:dmwork|octo):)?(?:group:|channel:)?/, "");
}

/** Whether an id has the shape of those that the server makes, for groups and people alike. */
export function isServerId(id: string): boolean {
  return /^[\da-f]{32}$/i.test(id);
}
