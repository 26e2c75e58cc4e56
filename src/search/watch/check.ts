import type { Call } from "../../access/call.ts";
import { denial } from "../../access/result.ts";
import type { Message } from "../../client/message.ts";
import type { Channel } from "../../client/target.ts";
import { isInDoubt, messagesAt } from "../../history/messages-at.ts";
import type { Sources } from "../../history/sources.ts";

/** A server's history and database can lag behind its socket, but not for this long. */
const PATIENCE_MS = 10 * 60_000;

/** A message that matched a watch, and has yet to be told. */
export interface Waiting {
  seq: number;
  /** When the server first failed to vouch for it, in milliseconds since 1970. */
  doubtedAt?: number | undefined;
}

export interface CheckedMatches {
  conversation: string;
  /** The senders' names, by uid. */
  names: ReadonlyMap<string, string>;
  /** Those that the server cannot vouch for yet, and that should be tried again. */
  doubtful: number[];
  /** Those that she may see, as they are now. Call it last, since it also heeds what is revoked after the check. */
  current: () => Message[];
}

/** The fresh check of one conversation's matches, before a watch's maker is told of them. */
export async function checkMatches(
  sources: Sources,
  call: Call,
  channel: Channel,
  waiting: readonly Waiting[],
): Promise<CheckedMatches> {
  const seqs = waiting.map(({ seq }) => seq);
  const { grant, conversation, messages, check, names } = await messagesAt(sources, call, channel, seqs);
  // The owner may look into other people's groups when she asks, but not keep a watch on them.
  if (grant.decision.ownerPrivilege) throw denial("not_member");
  const bySeq = new Map(messages.map((message) => [message.message_seq, message]));
  const doubtful = waiting.flatMap(({ seq, doubtedAt = Date.now() }) => {
    const message = bySeq.get(seq);
    return Math.abs(Date.now() - doubtedAt) < PATIENCE_MS && (!message || isInDoubt(check, message)) ? seq : [];
  });
  const settled = messages.filter(({ message_seq }) => !doubtful.includes(message_seq));
  const current = (): Message[] => settled.flatMap((message) => check.listed(message) ?? []);
  call.count = current().length;
  return { conversation, names, doubtful, current };
}
