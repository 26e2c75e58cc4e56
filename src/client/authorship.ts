import { findThread } from "./routes/find-thread.ts";
import type { Message } from "./message.ts";
import { ChannelType, splitThread } from "./target.ts";
import type { Threads } from "./routes/threads.ts";

// The ways in which the server puts one person's words under another's uid. src/plugin/README.md lists them all.

/** Whether the server copied someone else's message to the bot, under the uid of the person who granted it a persona. */
export function isPersonaCopy({ payload }: Pick<Message, "payload">): boolean {
  return payload.obo_fanout !== undefined;
}

/** Whether the payload says that `from_uid` did not write it. Any member can set these fields, and gains nothing by it. */
export function isMarkedAsAnothers({ payload }: Pick<Message, "payload">): boolean {
  return isPersonaCopy({ payload }) || payload.actual_sender_uid !== undefined || payload.event !== undefined;
}

/**
 * Whether `from_uid` wrote the message. It costs a request for a thread's first message, and throws if that fails.
 *
 * Whoever starts a thread from a message also supplies that message's text, and the server posts it unchecked and
 * unmarked as the thread's first message, under the uid of the source's author. The bots' route takes no such text.
 */
export async function isOwnWords(
  client: { threads: Threads },
  botId: string | undefined,
  message: Message,
  signal?: AbortSignal,
): Promise<boolean> {
  if (isMarkedAsAnothers(message)) return false;
  if (message.channel_type !== ChannelType.THREAD || message.message_seq !== 1) return true;
  const { groupNo, shortId = "" } = splitThread(message.channel_id);
  const thread = await findThread(client, groupNo, shortId, signal);
  return thread !== undefined && (!thread.source_message_id || [message.from_uid, botId].includes(thread.creator_uid));
}
