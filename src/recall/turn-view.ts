import { MAX_PAGE_SIZE } from "../client/history.ts";
import type { Message } from "../client/message.ts";
import type { Reply } from "../client/payload.ts";
import { type Channel, ChannelType } from "../client/target.ts";
import { type Asker, Call } from "./call.ts";
import type { RecallContext } from "./context.ts";
import { withDeadline } from "./deadline.ts";
import type { Result } from "./result.ts";
import type { Filter } from "./visibility.ts";

// What the plugin shows in a conversation, or stores in its transcript, without a tool being called.

/** Whether a question's sender may still read the conversation in which they wrote it. */
export function confirmAsker(context: RecallContext, asker: Asker, signal?: AbortSignal): Promise<Result<unknown>> {
  const call = new Call(context, "read", asker, { signal });
  call.target = call.origin;
  return call.run(() => context.access.permit(call.question(call.origin)));
}

/** The filter for a whole conversation's viewers. A quote is seen by all of them, and a group's transcript is shared. */
export async function visibleToAll({ access, settings }: RecallContext, channel: Channel): Promise<Filter> {
  const question = { requester: undefined, origin: channel, target: channel, ownerUid: undefined, rules: settings };
  return (await access.require(question)).shows;
}

/** The filter for questions to the bot. Their sender's join time is no concern, and neither is a broken state file. */
export function visibleAsQuestion({ visibility, botId, onError }: RecallContext, channel: Channel): Promise<Filter> {
  // A group's transcript is every member's, so there a message for some of them does not pass even if it names the bot.
  const viewers = channel.channel_type === ChannelType.DM && botId !== undefined ? [botId] : [];
  return visibility.filterFor(channel, { viewers, notBefore: 0 }, onError);
}

/** The last messages before `before` that everyone in the conversation may see, oldest first. */
export async function recentTalk(
  context: RecallContext,
  channel: Channel,
  { signal, ...window }: { before: number; limit: number; signal: AbortSignal },
): Promise<Message[]> {
  return withDeadline(context.settings.timeoutMs, [signal], async (limited) => {
    const [shows, { messages }] = await Promise.all([
      visibleToAll(context, channel),
      context.client.historyPage(channel, { ...window, signal: limited }),
    ]);
    return messages.filter(shows);
  });
}

/** A message of the raw log, by its id. Without its sequence, only the newest page is looked at. */
export async function findMessage(
  { client }: RecallContext,
  channel: Channel,
  { message_id, message_seq = 0 }: Pick<Reply, "message_id" | "message_seq">,
  signal: AbortSignal | undefined,
): Promise<Message | undefined> {
  const find = async (window: { after?: number; limit: number }): Promise<Message | undefined> =>
    (await client.historyPage(channel, { ...window, signal })).messages.find((it) => it.message_id === message_id);
  const hasSeq = Number.isSafeInteger(message_seq) && message_seq > 0;
  return (hasSeq ? await find({ after: message_seq - 1, limit: 1 }) : undefined) ?? find({ limit: MAX_PAGE_SIZE });
}

/** The message that `quoter` quotes, if everyone in the conversation may see it. */
export async function visibleQuote(
  context: RecallContext,
  channel: Channel,
  quoter: Message,
  signal: AbortSignal,
): Promise<Message | undefined> {
  const { message_id = "", message_seq, from_uid = "", payload } = quoter.payload.reply ?? {};
  const [shows, stored] = await Promise.all([
    visibleToAll(context, channel),
    findMessage(context, channel, { message_id, message_seq }, signal),
  ]);
  // Nothing dates the quoter's own copy, so it counts as older than any join and any clearing.
  const quoted = stored ?? (payload && { ...quoter, message_id, from_uid, payload, timestamp: 0, expire: 0 });
  return quoted && shows(quoted) ? quoted : undefined;
}
