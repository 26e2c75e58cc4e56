import type { Verdict } from "../access/presence.ts";
import type { Filter } from "../access/visibility.ts";
import { DmworkError } from "../client/errors.ts";
import { MAX_PAGE_SIZE } from "../client/history.ts";
import type { Message } from "../client/message.ts";
import type { Reply } from "../client/payload.ts";
import { type Channel, ChannelType } from "../client/target.ts";
import { pause, withDeadline } from "../util/deadline.ts";
import type { Sources } from "./sources.ts";

// What the plugin shows in a conversation, or stores in its transcript, without a tool being called.

/** A turn waits no longer than this for the talk around its question. */
const TALK_MS = 20_000;
/** A turn waits no longer than this to hear whether a message still exists. */
const PRESENCE_MS = 5000;
/** A message that is younger than this may not have reached the server's database yet. */
const LAG_MS = 10_000;

/** The filter for a whole conversation's viewers. A quote is seen by all of them, and a group's transcript is shared. */
export async function visibleToAll({ access }: Sources, channel: Channel): Promise<Filter> {
  return (await access.require({ requester: undefined, origin: channel }, channel)).shows;
}

/**
 * The filter for messages that would start a turn. It ignores join times, and a state file that cannot be read is
 * reported instead of silencing the bot.
 */
export function visibleAsQuestion({ access, onError }: Sources, channel: Channel): Promise<Filter> {
  const { botId } = access.identity;
  // In a group, a message for some members only must not start a turn, even if it names the bot: every member's later
  // turn would see it in the transcript.
  const viewers = channel.channel_type === ChannelType.DM && botId !== undefined ? [botId] : [];
  return access.visibility.filterFor(channel, { viewers, notBefore: 0 }, onError);
}

/** Whether a question was revoked while the bot was offline. If the server cannot say, it is better answered than lost. */
export async function wasWithdrawn({ access }: Sources, question: Message, signal: AbortSignal): Promise<boolean> {
  const ask = async (): Promise<Verdict> =>
    (await access.presence.check([question], { signal, timeoutMs: PRESENCE_MS }))(question);
  let verdict = await ask();
  const lagMs = Math.min(LAG_MS, question.timestamp * 1000 + LAG_MS - Date.now());
  if (verdict === "missing" && lagMs > 0) {
    await pause(lagMs, signal);
    verdict = await ask();
  }
  signal.throwIfAborted();
  return verdict === "gone" || verdict === "missing";
}

/** The last messages before `before` that everyone in the conversation may see, oldest first. */
export async function recentTalk(
  sources: Sources,
  channel: Channel,
  { signal, ...window }: { before: number; limit: number; signal: AbortSignal },
): Promise<Message[]> {
  return withDeadline(TALK_MS, [signal], async (limited) => {
    const [shows, { messages }] = await Promise.all([
      visibleToAll(sources, channel),
      sources.client.historyPage(channel, { ...window, signal: limited }),
    ]);
    await sources.access.presence.recheck(messages, { signal: limited, timeoutMs: PRESENCE_MS });
    return messages.filter(shows);
  });
}

/** A message of the raw log, by its id. Without its sequence, only the newest page is looked at. */
async function findMessage(
  { client }: Sources,
  channel: Channel,
  { message_id, message_seq = 0 }: Pick<Reply, "message_id" | "message_seq">,
  signal: AbortSignal | undefined,
): Promise<Message | undefined> {
  const find = async (window: { after?: number; limit: number }): Promise<Message | undefined> =>
    (await client.historyPage(channel, { ...window, signal })).messages.find((it) => it.message_id === message_id);
  const hasSeq = Number.isSafeInteger(message_seq) && message_seq > 0;
  return (hasSeq ? await find({ after: message_seq - 1, limit: 1 }) : undefined) ?? find({ limit: MAX_PAGE_SIZE });
}

export async function visibleMessage(
  sources: Sources,
  channel: Channel,
  message_id: string,
  signal: AbortSignal | undefined,
): Promise<Message | undefined> {
  const [shows, stored] = await Promise.all([
    visibleToAll(sources, channel),
    findMessage(sources, channel, { message_id }, signal),
  ]);
  return stored && shows(stored) ? stored : undefined;
}

/** The message that `quoter` quotes, if everyone in the conversation may see it. It throws if that cannot be told. */
export async function visibleQuote(
  sources: Sources,
  channel: Channel,
  quoter: Message,
  signal: AbortSignal,
): Promise<Message | undefined> {
  const { message_id = "", message_seq, from_uid = "", payload } = quoter.payload.reply ?? {};
  const [shows, stored] = await Promise.all([
    visibleToAll(sources, channel),
    findMessage(sources, channel, { message_id, message_seq }, signal),
  ]);
  // The copy inside the quoting message has no date. Treat it as very old, so that a join time or a clearing hides it.
  const quoted = stored ?? (payload && { ...quoter, message_id, from_uid, payload, timestamp: 0, expire: 0 });
  if (!quoted || !shows(quoted)) return undefined;
  const { presence } = sources.access;
  const lookup = { signal, timeoutMs: PRESENCE_MS };
  const verdict = stored ? (await presence.check([stored], lookup))(stored) : await presence.checkCopy(quoted, lookup);
  if (verdict === "unclear")
    throw new DmworkError("quote_unconfirmed", "The server could not confirm that a quoted message still exists.");
  return verdict === "shown" ? quoted : undefined;
}
