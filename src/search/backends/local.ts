import { LAST_SECOND } from "../../access/time-range.ts";
import { DmworkError, hasErrorCode } from "../../client/errors.ts";
import { type Channel, ChannelType, formatTarget, rootOf } from "../../client/target.ts";
import { withDeadline } from "../../util/deadline.ts";
import type { Outcome } from "../caveats.ts";
import { joinSpans, topOf, withoutSpan } from "../fetch/seq-ranges.ts";
import type { Indexer } from "../indexer/indexer.ts";
import { END, type Search, type Source } from "../request.ts";
import type { Coverage, Survey } from "../sqlite/coverage.ts";
import type { IndexFile } from "../sqlite/index-file.ts";
import { newestOf, newestVisible } from "../visible-hits.ts";
import { scan, type Scanned } from "./scan.ts";

/** The share of a call's time that it waits for an index that is busy, as when another process holds its lock. */
const SURVEY_SHARE = 0.2;
const LATEST_SIZE = 20;

export interface LocalState {
  /** Undefined where there is no index to search. */
  indexer: Indexer | undefined;
  /** Whether this process adds what it fetches to the index. */
  isFilling: boolean;
  freshSince: number;
  /** The conversation of the latest live message. The bot may have answered there, and not everyone passes that on. */
  latest: Channel | undefined;
}

/** The index, for the length of one search. */
export interface OpenIndex extends Pick<Indexer, "takes"> {
  file: IndexFile;
  /** The conversations in scope that it has. */
  targets: string[];
  /** Gives an answer of the index back, and throws if the index has been emptied since the search began. */
  unchanged: <Answer extends { generation: string }>(answer: Answer) => Answer;
  /** Erases what is known to be revoked or cleared. */
  applyWithdrawals: () => Promise<void>;
}

/** What is at hand on this machine: the index if it works, and the history that it lacks. */
export interface Local {
  index: OpenIndex | undefined;
  scanned: Scanned;
  /** The search's own, or the start of the index's retention. */
  since: number | undefined;
  /** Set when the search keeps to what the index retains. */
  keptSince: number | undefined;
}

/** What format 1 stored counts as missing. Its last sequence stays, to tell how far there is anything to fetch. */
function withoutLean(coverage: Coverage): Coverage {
  if (coverage.lean.length === 0) return coverage;
  const top = topOf(coverage.spans);
  return {
    ...coverage,
    spans: joinSpans([...coverage.lean.reduce(withoutSpan, coverage.spans), [top, top]]),
    checkedAt: 0,
  };
}

async function withIndex(
  search: Search,
  indexer: Indexer,
  survey: Survey,
  { isFilling, freshSince }: LocalState,
): Promise<Local> {
  const { keptSince, conversations, leanUntil } = survey;
  const { until } = search;
  // With no `since`, search only the period that the index keeps. Otherwise every search would spend all its time
  // fetching older history.
  const keepsToIndex = keptSince > 0 && search.since === undefined && (until ?? Infinity) >= keptSince;
  const bounded = keepsToIndex ? { ...search, since: keptSince } : search;
  const first = bounded.since ?? 0;
  const known = search.needsDetails && first < leanUntil ? conversations.map(withoutLean) : conversations;
  const older = {
    known: [],
    index: undefined,
    freshSince: Infinity,
    since: first,
    until: Math.min(until ?? Infinity, keptSince),
  };
  const scans = await Promise.all([
    scan(bounded, {
      known,
      index: isFilling ? indexer : undefined,
      freshSince,
      since: Math.max(first, keptSince),
      until,
    }),
    ...(first < keptSince ? [scan(bounded, older)] : []),
  ]);
  const index: OpenIndex = {
    file: indexer.file,
    takes: (channel) => indexer.takes(channel),
    targets: conversations.map(({ target }) => target),
    unchanged(answer) {
      if (answer.generation === survey.generation) return answer;
      throw new DmworkError("index_emptied", "The search index was emptied during a search.");
    },
    applyWithdrawals: () => indexer.eraser.catchUp(),
  };
  const scanned = {
    matches: scans.flatMap(({ matches }) => matches),
    gaps: scans.flatMap(({ gaps }) => gaps),
    cutShort: scans.flatMap(({ cutShort }) => cutShort),
  };
  return { index, scanned, since: bounded.since, keptSince: keepsToIndex ? keptSince : undefined };
}

/** Like the backfill, this only fills the index. Its hits are checked like any others. */
async function takeInLatest(
  { client, scope, report }: Search,
  index: Indexer,
  { latest, isFilling }: LocalState,
  signal: AbortSignal,
): Promise<void> {
  if (!latest || !isFilling || scope.isFew || !scope.includes(latest)) return;
  const page = await client.historyPage(latest, { limit: LATEST_SIZE, signal }).catch(report);
  await Promise.all(page?.messages.map((message) => index.addLive(message)) ?? []);
}

/** Scans the history that the index lacks, and hands both to `use`. If the index fails, a whole scan takes its place. */
export async function readLocally<Value>(
  search: Search,
  state: LocalState,
  use: (local: Local) => Promise<Value>,
): Promise<Value> {
  const index = state.indexer;
  const survey =
    index &&
    (await withDeadline(search.call.timeoutMs * SURVEY_SHARE, [search.call.signal], async (signal) => {
      await takeInLatest(search, index, state, signal);
      return index.survey(search.scope.places);
    }).catch(search.report));
  try {
    if (index && survey) return await use(await withIndex(search, index, survey, state));
  } catch (error) {
    if (!hasErrorCode(error, "index_damaged", "index_failed", "index_too_new", "index_emptied")) throw error;
    search.report(error);
  }
  const { since, until } = search;
  const scanned = await scan(search, { known: [], index: undefined, freshSince: Infinity, since: since ?? 0, until });
  return use({ index: undefined, scanned, since, keptSince: undefined });
}

async function* fromIndex(search: Search, index: OpenIndex, { matches }: Scanned): Source {
  const { matcher, from, mentions, since = 0, until = LAST_SECOND, needed, scope } = search;
  yield { matches, reached: Infinity };
  let next: bigint | undefined;
  do {
    const open = scope.open.filter(index.takes);
    const [only, second] = open;
    const target = only && !second && only.channel_type === ChannelType.THREAD ? formatTarget(only) : undefined;
    // Some to spare, so that a few hidden ones do not cost a second call.
    const count = needed + 20;
    const request = {
      terms: matcher.terms,
      roots: open.map(rootOf),
      target,
      from,
      mentions,
      since,
      until,
      count,
      next,
    };
    const found = index.unchanged(await index.file.call("find", request));
    next = found.next;
    yield { matches: found.matches, reached: found.reached ?? END };
  } while (next !== undefined);
}

export function searchLocally(search: Search, state: LocalState): Promise<Outcome> {
  return readLocally(search, state, async ({ index, scanned, since, keptSince }) => {
    const bounded = { ...search, since };
    const matches = await (index
      ? newestVisible(bounded, fromIndex(bounded, index, scanned))
      : newestOf(bounded, scanned.matches));
    return { ...scanned, matches, keptSince };
  });
}
