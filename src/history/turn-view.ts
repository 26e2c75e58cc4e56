import type { Filter } from "../access/visibility.ts";
import { DmworkError } from "../client/errors.ts";
import { MAX_PAGE_SIZE } from "../client/routes/history.ts";
import type { Message } from "../client/message.ts";
import { type Channel, ChannelType, readTarget } from "../client/target.ts";
import { pause, withDeadline } from "../util/deadline.ts";
import { LastCheck } from "./last-check.ts";
import { type Pointer, seqOf } from "./replies.ts";
import type { Sources } from "./sources.ts";
import { ThreadDirectory } from "./threads.ts";

// What the plugin shows in a conversation, or stores in its transcript, without a tool being called.

/** A turn waits no longer than this for the messages before its question. */
const RECENT_MS = 20_000;
/** A turn waits no longer than this to hear whether a message still exists. */
const LOOKUP_MS = 5000;
/** A message that is younger than this may not have reached the server's database yet. */
const LAG_MS = 10_000;
/** How long a turn waits for such a message of its context. The database is seldom further behind. */
const CONTEXT_LAG_MS = 1000;

/** The filter for a whole conversation's viewers. A quote is seen by all of them, and a group's transcript is shared. */
export async function visibleToAll({ access }: Sources, channel: Channel): Promise<Filter> {
  return (await access.require({ requester: undefined, origin: channel }, channel)).shows;
}

/**
 * The filter for messages that would start a turn. It ignores join times, and a state file that cannot be read is
 * reported instead of silencing the bot. A burn-after-reading message starts no turn, because the transcript would keep it.
 */
export function visibleAsQuestion({ access, onError }: Sources, channel: Channel): Promise<Filter> {
  const { botId } = access.identity;
  // In a group, a message for some members only must not start a turn, even if it names the bot: every member's later
  // turn would see it in the transcript.
  const viewers = channel.channel_type === ChannelType.DM && botId !== undefined ? [botId] : [];
  return access.visibility.filterFor(channel, { viewers, notBefore: 0 }, onError);
}

/** Checks messages. If the server lacks one that was only just sent, it waits up to `patienceMs` and checks once more. */
async function patiently(
  messages: readonly Message[],
  patienceMs: number,
  signal: AbortSignal | undefined,
  begin: () => LastCheck,
): Promise<LastCheck> {
  const run = async (): Promise<LastCheck> => {
    const check = begin();
    await check.run(messages, { signal, timeoutMs: LOOKUP_MS });
    return check;
  };
  const check = await run();
  const sentAt = Math.max(0, ...messages.filter((it) => check.verdictOn(it) === "missing").map((it) => it.timestamp));
  const lagMs = Math.min(patienceMs, sentAt * 1000 + LAG_MS - Date.now());
  if (lagMs <= 0) return check;
  await pause(lagMs, signal);
  return run();
}

/**
 * Whether a question was revoked, or its thread deleted, while the bot was offline. If the server cannot say, it is
 * better answered than lost.
 */
export async function wasWithdrawn(sources: Sources, question: Message, signal: AbortSignal): Promise<boolean> {
  const channel = readTarget(question);
  if (!channel) return false;
  const begin = (): LastCheck => new LastCheck(sources, { channel, shows: () => true });
  const check = await patiently([question], LAG_MS, signal, begin).catch(sources.onError);
  signal.throwIfAborted();
  const verdict = check?.verdictOn(question);
  return verdict === "gone" || verdict === "missing" || verdict === "early";
}

/** The last messages before `before` that everyone in the conversation may see, oldest first. */
export async function recentMessages(
  sources: Sources,
  channel: Channel,
  { signal, ...window }: { before: number; limit: number; signal: AbortSignal },
): Promise<Message[]> {
  return withDeadline(RECENT_MS, [signal], async (limited) => {
    const threads = new ThreadDirectory(sources.client);
    const [shows, { messages }] = await Promise.all([
      visibleToAll(sources, channel),
      sources.client.historyPage(channel, { ...window, signal: limited }),
      threads.require(channel, limited),
    ]);
    const begin = (): LastCheck => new LastCheck(sources, { channel, shows, threads });
    const check = await patiently(messages.toReversed(), CONTEXT_LAG_MS, limited, begin);
    return messages.flatMap((message) => check.listed(message) ?? []);
  });
}

/** A message of the raw log, by its id or else its sequence. Without a sequence, only the newest page is looked at. */
async function findMessage(
  { client }: Sources,
  channel: Channel,
  pointer: Pointer,
  signal: AbortSignal | undefined,
): Promise<Message | undefined> {
  const seq = seqOf(pointer);
  const fits = (it: Message): boolean =>
    pointer.message_id ? it.message_id === pointer.message_id : it.message_seq === seq;
  const find = async (window: { after?: number; limit: number }): Promise<Message | undefined> =>
    (await client.historyPage(channel, { ...window, signal })).messages.find(fits);
  return (seq === undefined ? undefined : await find({ after: seq - 1, limit: 1 })) ?? find({ limit: MAX_PAGE_SIZE });
}

/** The message that a pointer names, as it is now. `copy` stands in for one that history does not reach. */
async function visibleAt(
  sources: Sources,
  channel: Channel,
  { pointer, copy }: { pointer: Pointer; copy?: Message | undefined },
  signal: AbortSignal | undefined,
): Promise<Message | undefined> {
  const [shows, stored] = await Promise.all([
    visibleToAll(sources, channel),
    findMessage(sources, channel, pointer, signal),
  ]);
  const message = stored ?? copy;
  if (!message) return undefined;
  const begin = (): LastCheck => new LastCheck(sources, { channel, shows });
  const check = stored ? await patiently([stored], CONTEXT_LAG_MS, signal, begin) : begin();
  if (!stored) await check.runOnCopy(message, { signal, timeoutMs: LOOKUP_MS });
  if (check.verdictOn(message) === "unclear")
    throw new DmworkError("quote_unconfirmed", "The server could not confirm that a quoted message still exists.");
  return check.confirmed(stored ?? check.originalOf(message));
}

/** One of the newest messages, if everyone in the conversation may see it. It throws if that cannot be told. */
export function visibleMessage(
  sources: Sources,
  channel: Channel,
  message_id: string,
  signal: AbortSignal | undefined,
): Promise<Message | undefined> {
  return visibleAt(sources, channel, { pointer: { message_id } }, signal);
}

/** The message that `quoter` quotes, if everyone in the conversation may see it. It throws if that cannot be told. */
export function visibleQuote(
  sources: Sources,
  channel: Channel,
  quoter: Message,
  signal: AbortSignal,
): Promise<Message | undefined> {
  const { message_id = "", message_seq, from_uid = "", payload } = quoter.payload.reply ?? {};
  // The copy inside the quoting message has no date. Treat it as very old, so that a join time or a clearing hides it.
  const copy = payload && { ...quoter, message_id, from_uid, payload, timestamp: 0, expire: 0 };
  return visibleAt(sources, channel, { pointer: { message_id, message_seq }, copy }, signal);
}
