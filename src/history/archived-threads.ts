import { isRestricted } from "../access/visibility.ts";
import type { DmworkClient } from "../client/client.ts";
import type { Message } from "../client/message.ts";
import { announcedThread, findThread } from "../client/routes/find-thread.ts";
import { MAX_PAGE_SIZE } from "../client/routes/history.ts";
import { groupChannel, splitThread } from "../client/target.ts";
import type { Schemas } from "../client/transport/operation.ts";

// No route lists archived threads. Their only trace is the notice of their making, in the group's history.

/** A history up to this long is read whole. In a longer one, more pages would still leave the answer open. */
const MAX_HISTORY = 3 * MAX_PAGE_SIZE;
/** Each costs a request, and another if it was active. */
const MAX_LOOKED_UP = 10;

type Thread = Schemas["Thread"];

export interface ArchivedThreads {
  threads: Thread[];
  /** Whether the group can have no others. */
  isAll: boolean;
}

export interface ArchiveSearch {
  groupNo: string;
  /** The threads that are not archived. */
  listed: readonly Thread[];
  /** What the read has already fetched of the group's history. */
  fetched: readonly Message[];
  /** A read that asks for no period should be quick, and gets one more page at most. */
  isPlain: boolean;
  /** Threads that were started after this time are not wanted. */
  until: number;
}

async function historyOf(
  client: DmworkClient,
  { groupNo, fetched, isPlain }: ArchiveSearch,
  signal: AbortSignal,
): Promise<{ messages: readonly Message[]; isWhole: boolean }> {
  const isWhole = fetched[0]?.message_seq === fetched.length && fetched.at(-1)?.message_seq === 1;
  const max = isPlain ? MAX_PAGE_SIZE : MAX_HISTORY;
  if (isWhole || fetched.some(({ message_seq }) => message_seq > max)) return { messages: fetched, isWhole };
  const messages = [...fetched];
  for (let before: number | undefined; ;) {
    const page = await client.historyPage(groupChannel(groupNo), { before, limit: MAX_PAGE_SIZE, signal });
    messages.push(...page.messages);
    before = page.messages[0]?.message_seq;
    if (!page.hasMore || before === undefined) return { messages, isWhole: true };
    if (before > max - MAX_PAGE_SIZE + 1) return { messages, isWhole: false };
  }
}

/** The archived threads that a few requests find. Any member can imitate a notice, so the server confirms each. */
export async function archivedThreads(
  client: DmworkClient,
  search: ArchiveSearch,
  signal: AbortSignal,
): Promise<ArchivedThreads> {
  const { groupNo, listed, until } = search;
  const { messages, isWhole } = await historyOf(client, search, signal);
  // A real notice is for everyone. One that is not must change nothing for those who cannot see it.
  const announced = messages
    .filter((message) => message.timestamp <= until && !isRestricted(message))
    .sort((a, b) => b.message_seq - a.message_seq)
    .flatMap((message) => splitThread(announcedThread(message)?.channel_id ?? "").shortId ?? []);
  const unlisted = new Set(announced);
  for (const { short_id } of listed) unlisted.delete(short_id);
  const found = await Promise.all(
    [...unlisted].slice(0, MAX_LOOKED_UP).map((shortId) => findThread(client, groupNo, shortId, signal)),
  );
  return { threads: found.flatMap((thread) => thread ?? []), isAll: isWhole && unlisted.size <= MAX_LOOKED_UP };
}
