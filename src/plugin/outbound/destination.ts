import { hasErrorCode } from "../../client/errors.ts";
import { findThread } from "../../client/routes/find-thread.ts";
import { type Channel, ChannelType, dmChannel, groupChannel, isId, splitThread } from "../../client/target.ts";
import { type GroupSummary, Refusal } from "../../recall/internal.ts";
import { calledBy, withoutMarks } from "../../util/names.ts";
import { quote } from "../../util/text.ts";
import { type Bot, isApp } from "../bot.ts";
import { type Address, readAddress, threadWithin } from "./address.ts";

export interface Destination {
  channel: Channel;
  /** A thread of that group, by id or by name, that `withThread` has yet to look up. */
  thread?: string | undefined;
  spaceId?: string | undefined;
  /** People to mention besides those in the text. */
  mentions?: readonly string[];
}

/** The names that the asker may look up. A miss and a match must tell nobody of groups that are not theirs. */
export interface NameScope {
  groups: () => Promise<GroupSummary[]>;
  people: boolean;
}

export function everyName(bot: Bot): NameScope {
  return { groups: async () => (isApp(bot.account) ? [] : bot.recall.directory.groups.all()), people: true };
}

/** The shapes of the server's own ids. Anyone can give a group such a name, in the hope of another's messages. */
const SERVER_ID = /^[0-9a-f]{32}$|_bot$/i;

async function byId(bot: Bot, { spelling }: Address): Promise<Channel | undefined> {
  if (!spelling) return undefined;
  if (isApp(bot.account))
    return spelling.type === undefined || spelling.type === ChannelType.DM ? dmChannel(spelling.id) : undefined;
  const { groups } = bot.recall.directory;
  const channel = await groups.settle(spelling);
  if (channel.channel_type !== ChannelType.DM) {
    // A bare id is settled as a group's only if the bot is in that group, whether or not the server lists it.
    return spelling.type === undefined || groups.known(splitThread(channel.channel_id).groupNo) ? channel : undefined;
  }
  // The server takes a uid in any letter case, and then delivers to nobody.
  return bot.client.users.get(channel.channel_id).then(
    ({ uid }) => dmChannel(uid),
    (error: unknown) => {
      if (hasErrorCode(error, "query_failed", "not_found")) return undefined;
      if (spelling.type === ChannelType.DM) return channel;
      if (hasErrorCode(error, "avatar_unsupported")) return undefined;
      throw error;
    },
  );
}

async function byName(bot: Bot, { name, kind }: Address, scope: NameScope): Promise<Channel[]> {
  if (name === undefined || SERVER_ID.test(withoutMarks(name))) return [];
  const groups = kind === "user" ? [] : await scope.groups();
  const found =
    kind === "group" || !scope.people || isApp(bot.account)
      ? undefined
      : await bot.client.users.searchAll(withoutMarks(name)).catch((error: unknown) => {
          // An avatar cannot look people up, which must not keep it from finding one of its groups.
          if (!hasErrorCode(error, "avatar_unsupported") || calledBy(name, groups).length === 0) throw error;
        });
  // The person who is meant, or a namesake, may be in the part that the server left out.
  if (found?.isCut) {
    throw new Refusal("invalid_target", {
      zh: `名字包含 ${quote(name)} 的人太多，服务器列不全。请改用 user:<用户ID>（可用 search-members 查到）或 group:<群ID>`,
      en: `More names contain ${quote(name)} than the server lists. Write user:<uid>, which search-members gives, or group:<group id>.`,
    });
  }
  const candidates = [
    ...groups.map((group) => ({ name: group.name, channel: groupChannel(group.group_no) })),
    ...(found?.members ?? []).map((person) => ({ name: person.name, channel: dmChannel(person.uid), isPerson: true })),
  ];
  return calledBy(name, candidates).map(({ channel }) => channel);
}

/** The conversation with this id or, failing that, this name. */
export async function findExisting(bot: Bot, text: string, scope: NameScope): Promise<Channel | undefined> {
  const address = readAddress(text);
  const known = await byId(bot, address);
  if (known) return known;
  const [match, ...others] = await byName(bot, address, scope);
  if (others.length === 0) return match;
  throw new Refusal("invalid_target", {
    zh: `有多个会话叫 ${quote(text)}，请改用 group:<群ID> 或 user:<用户ID>`,
    en: `Several conversations are called ${quote(text)}. Write group:<group id> or user:<uid>.`,
  });
}

/** An unknown id is left to the policy or the server to refuse, so that it gets the same answer as someone else's. */
function asWritten(text: string, { spelling }: Address): Channel {
  if (spelling) return { channel_id: spelling.id, channel_type: spelling.type ?? ChannelType.DM };
  throw new Refusal("invalid_target", {
    zh: `找不到 ${quote(text)}。请写 group:<群ID>、user:<用户ID> 或完整的群名`,
    en: `${quote(text)} was not found. Write group:<group id>, user:<uid> or a group's full name.`,
  });
}

/** Turns a target, as a person, a model or a stored job wrote it, into a conversation as the server spells it. */
export async function resolveDestination(
  bot: Bot,
  text: string,
  threadId: unknown,
  scope: NameScope,
): Promise<Destination> {
  const address = readAddress(text);
  const found = (await findExisting(bot, text, scope)) ?? asWritten(text, address);
  const thread = found.channel_type === ChannelType.GROUP ? threadWithin(found.channel_id, threadId) : undefined;
  return { channel: found, thread, spaceId: address.spaceId, mentions: address.mentions };
}

/** Looks the thread up. Call it only for someone who may send to the group, since it tells which threads exist. */
export async function withThread(
  { client }: Bot,
  destination: Destination,
  signal: AbortSignal | undefined,
): Promise<Destination> {
  const { channel, thread } = destination;
  if (thread === undefined) return destination;
  const groupNo = channel.channel_id;
  const inThread = (shortId: string): Destination => ({
    ...destination,
    channel: groupChannel(groupNo, shortId),
    thread: undefined,
  });
  if (isId(thread) && (await findThread(client, groupNo, thread, signal))) return inThread(thread);
  const [named, ...others] = calledBy(thread, await client.threads.list(groupNo, { signal }));
  if (named && others.length === 0) return inThread(named.short_id);
  const fault = named
    ? { zh: `该群中有多个子区叫 ${quote(thread)}`, en: `Several threads of that group are called ${quote(thread)}` }
    : { zh: `该群中没有子区 ${quote(thread)}`, en: `That group has no thread ${quote(thread)}` };
  throw new Refusal("invalid_target", {
    zh: `${fault.zh}。子区 ID 可用 list-threads 查到`,
    en: `${fault.en}. list-threads gives the ids of its threads.`,
  });
}
