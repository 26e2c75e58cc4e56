import pLimit from "p-limit";
import type { Call } from "../access/call.ts";
import type { Grant } from "../access/check.ts";
import type { Phrase } from "../access/phrases.ts";
import { isRestricted } from "../access/visibility.ts";
import { MAX_PAGE_SIZE } from "../client/routes/history.ts";
import type { Message } from "../client/message.ts";
import type { Reply } from "../client/payloads/payload.ts";
import type { Channel } from "../client/target.ts";
import { withDeadline } from "../util/deadline.ts";
import { type LastCheck, LOOKUP_SHARE } from "./last-check.ts";
import { type QuotedParent, shownOf } from "./quote.ts";
import type { Sources } from "./sources.ts";

const MAX_PARENT_LENGTH = 300;
/** Messages this close together are fetched in one request. */
const NEARBY = 100;
const CONCURRENCY = 8;

const LOOKUP_FAILED: Phrase = {
  zh: "部分被引用的消息暂时无法读取，已标为 unavailable，请稍后再试。",
  en: "Some quoted messages could not be fetched just now, and are marked unavailable. Try again later.",
};

interface Window {
  after: number;
  limit: number;
}

/** The conversation that the replies are in, with the asker's right to it and the call's last check of it. */
interface Place {
  channel: Channel;
  grant: Grant;
  check: LastCheck;
  fetched?: readonly Message[];
}

/** Which message a reply quotes, by its sender's word. */
export type Pointer = Pick<Reply, "message_id" | "message_seq">;

export function seqOf({ message_seq = 0 }: Pointer): number | undefined {
  return Number.isSafeInteger(message_seq) && message_seq > 0 ? message_seq : undefined;
}

function runsOf(seqs: number[]): Window[] {
  const runs: Window[] = [];
  for (const seq of seqs.toSorted((a, b) => a - b)) {
    const run = runs.at(-1);
    if (run && seq - run.after <= NEARBY) run.limit = seq - run.after;
    else runs.push({ after: seq - 1, limit: 1 });
  }
  return runs;
}

async function fetchWindows(
  { client }: Pick<Sources, "client">,
  channel: Channel,
  windows: Window[],
  signal: AbortSignal,
): Promise<Message[]> {
  const limit = pLimit(CONCURRENCY);
  const pages = await Promise.all(
    windows.map((window) => limit(() => client.historyPage(channel, { ...window, signal }))),
  );
  return pages.flatMap(({ messages }) => messages);
}

/** The messages at these sequences, and between those that are close together. It throws if that takes too long. */
export function fetchNearby(sources: Sources, call: Call, channel: Channel, seqs: number[]): Promise<Message[]> {
  const fetch = (signal: AbortSignal): Promise<Message[]> => fetchWindows(sources, channel, runsOf(seqs), signal);
  return withDeadline(call.timeoutMs * LOOKUP_SHARE, [call.signal], fetch);
}

/**
 * Finds what the replies in one conversation quote. A reply carries its own copy of that, which is never used: its
 * sender can write anything there, and it outlives a revocation. `fetched` are messages that need no request. The
 * result goes by the id of the reply.
 */
export async function parentsOf(
  { client, directory, onError }: Sources,
  call: Call,
  { channel, grant, check, fetched = [] }: Place,
  messages: readonly Message[],
): Promise<Map<string, QuotedParent>> {
  const replies = messages.filter(({ payload }) => payload.reply);
  const known = [...fetched];
  const parentOf = ({ payload: { reply = {} }, message_seq }: Message): Message | undefined => {
    const fits = (it: Message): boolean =>
      reply.message_id ? it.message_id === reply.message_id : it.message_seq === seqOf(reply);
    return known.find((it) => fits(it) && it.message_seq < message_seq);
  };
  const missing = (): Message[] => replies.filter((reply) => !parentOf(reply));
  const lookUp = async (signal: AbortSignal): Promise<void> => {
    const fetch = async (windows: Window[]): Promise<number> =>
      known.push(...(await fetchWindows({ client }, channel, windows, signal)));
    await fetch(runsOf(missing().flatMap(({ payload }) => seqOf(payload.reply ?? {}) ?? [])));
    // Some apps give only the parent's id. It is then looked for in the page before the newest such reply.
    const last = Math.max(
      0,
      ...missing().map(({ payload, message_seq }) => (payload.reply?.message_id ? message_seq : 0)),
    );
    if (last > 1) await fetch([{ after: Math.max(0, last - MAX_PAGE_SIZE), limit: MAX_PAGE_SIZE - 1 }]);
  };
  if (missing().length > 0) {
    await withDeadline(call.timeoutMs * LOOKUP_SHARE, [call.signal], lookUp).catch((error: unknown) => {
      onError(error);
      call.addNote(LOOKUP_FAILED);
    });
  }

  const found = replies.flatMap((reply) => parentOf(reply) ?? []);
  await check.run(found, call.lookup(LOOKUP_SHARE));
  if (found.some((parent) => check.verdictOn(parent) === "unclear")) call.addNote(LOOKUP_FAILED);
  const pairs = replies.map((reply) => {
    const parent = parentOf(reply);
    return [reply.message_id, parent && check.confirmed(parent)] as const;
  });
  check.noteDoubts(
    call,
    pairs.flatMap(([, parent]) => parent ?? []),
  );
  const names = await directory.names.of(
    pairs.flatMap(([, parent]) => parent?.from_uid ?? []),
    grant.facts.roster,
  );
  const quoted = (parent: Message): QuotedParent => {
    const { content, isCut } = shownOf(parent, MAX_PARENT_LENGTH);
    const from = names.get(parent.from_uid) ?? "";
    return {
      seq: parent.message_seq,
      from,
      content,
      ...(isCut && { truncated: true }),
      ...(isRestricted(parent) && { restricted: true }),
    };
  };
  return new Map(pairs.map(([id, parent]) => [id, parent ? quoted(parent) : { unavailable: true }]));
}
