import type { Call } from "../access/call.ts";
import { type Grant, isCovered } from "../access/check.ts";
import type { Message } from "../client/message.ts";
import type { Channel } from "../client/target.ts";
import { LastCheck, LOOKUP_SHARE } from "./last-check.ts";
import { fetchNearby } from "./replies.ts";
import type { Sources } from "./sources.ts";
import { nameOf } from "./targets.ts";
import { ThreadDirectory } from "./threads.ts";

export interface MessagesAt {
  grant: Grant;
  conversation: string;
  /** As history has them, in the order of the sequences that were asked for. Each must still pass `check`. */
  messages: Message[];
  check: LastCheck;
  /** The senders' names, by uid. */
  names: Map<string, string>;
}

/** Fetches single messages of one conversation, such as the sources of an answer, with a fresh check of the asker. */
export async function messagesAt(sources: Sources, call: Call, channel: Channel, seqs: number[]): Promise<MessagesAt> {
  const { access, client, directory } = sources;
  call.target = channel;
  const firstGrant = await access.require(call, channel);
  const threads = new ThreadDirectory(client);
  const [fetched] = await Promise.all([
    fetchNearby(sources, call, channel, seqs),
    threads.require(channel, call.signal),
    directory.groups.all().catch(sources.onError),
  ]);
  const isFresh = isCovered(firstGrant.checkedAt, performance.now());
  const grant = isFresh ? firstGrant : await access.require(call, channel);
  call.ownerPrivilege = grant.decision.ownerPrivilege;

  const bySeq = new Map(fetched.map((message) => [message.message_seq, message]));
  const messages = seqs.flatMap((seq) => bySeq.get(seq) ?? []);
  const check = new LastCheck(sources, { channel, shows: grant.shows, threads });
  const senders = messages.filter(grant.shows).map(({ from_uid }) => from_uid);
  const [conversation, names] = await Promise.all([
    nameOf(directory, channel, threads.nameOf(channel)),
    directory.names.of(senders, grant.facts.roster),
    check.run(messages, call.lookup(LOOKUP_SHARE)),
  ]);
  return { grant, conversation, messages, check, names };
}

/** Whether the server could not vouch for a message that the viewers may see. A later try may settle it. */
export function isInDoubt(check: LastCheck, message: Message): boolean {
  const verdict = check.verdictOn(message);
  return verdict === "missing" || verdict === "early" || verdict === "unclear";
}
