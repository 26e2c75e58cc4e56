import { LAST_SECOND } from "../../access/time-range.ts";
import { ChannelType, formatTarget, rootOf } from "../../client/target.ts";
import type { Selection } from "../selection.ts";
import type { Unread } from "../sqlite/select-files.ts";
import type { FindAnswer, FindRequest } from "../sqlite/select.ts";
import type { Match } from "../text/document.ts";
import { Matcher, type Words } from "../text/matcher.ts";
import type { Material, OpenIndex } from "./local.ts";
import { type Candidates, END } from "./newest-matches.ts";

/** One is enough for a note. A few more spare a second call where the first are hidden. */
const UNREAD_BATCH = 20;
/** The share of a call's time that one query may spend on files. */
const FILES_SHARE = 0.2;

/** Asks the index for one batch after another. Each time, it leaves out the places that have been refused meanwhile. */
async function* batchesOf(
  { scope, filter }: Selection,
  index: OpenIndex,
  { words, count }: { words: Words; count: number },
  ask: (request: FindRequest) => Promise<FindAnswer>,
): Candidates {
  const { from, mentions, has, since = index.keptSince ?? 0, until = LAST_SECOND } = filter;
  const [terms = [], ...also] = words.wordings;
  const wanted = { terms, also, isLoose: words.isLoose, from, mentions, has, since, until, count };
  let next: bigint | undefined;
  do {
    const open = scope.open.filter(index.takes);
    const [only, second] = open;
    const target = only && !second && only.channel_type === ChannelType.THREAD ? formatTarget(only) : undefined;
    const found = index.unchanged(await ask({ ...wanted, roots: open.map(rootOf), target, next }));
    next = found.next;
    yield { matches: found.matches, reached: found.reached ?? END };
  } while (next !== undefined);
}

/** What was fetched, and then the index's matches, newest first and `count` at a time. */
export async function* candidatesIn(
  selection: Selection,
  words: Words,
  count: number,
  { index, fetched }: Material<Match>,
): Candidates {
  yield { matches: fetched, reached: index ? Infinity : END };
  if (index) yield* batchesOf(selection, index, { words, count }, (request) => index.file.call("find", request));
}

/**
 * The messages that match by their files alone, newest first and `count` at a time. If there is no time for them all, it
 * adds to the material's gaps, so that the hits in the chat are still given.
 */
export async function* fileCandidatesIn(
  selection: Selection,
  words: Words,
  count: number,
  { index, shortfall }: Material<unknown>,
): Candidates {
  if (!index?.hasFiles || words.wordings.flat().length === 0) return;
  const endsAt = performance.now() + FILES_SHARE * selection.call.timeoutMs;
  const ask = (request: FindRequest): Promise<FindAnswer> => index.file.call("findInFiles", request);
  for await (const batch of batchesOf(selection, index, { words, count }, ask)) {
    yield batch;
    if (batch.reached === END || performance.now() < endsAt) continue;
    shortfall.gaps.push(...selection.scope.open.map((channel) => ({ channel, before: batch.reached })));
    return;
  }
}

export function unreadIn(selection: Selection, index: OpenIndex, which: Unread): Candidates {
  const wanted = { words: new Matcher([]), count: UNREAD_BATCH };
  return batchesOf(selection, index, wanted, (request) => index.file.call("findUnread", request, which));
}
