import { LAST_SECOND } from "../../access/time-range.ts";
import { DmworkError, hasErrorCode } from "../../client/errors.ts";
import { type Channel, ChannelType, formatTarget, rootOf } from "../../client/target.ts";
import { withDeadline } from "../../util/deadline.ts";
import type { Outcome } from "../caveats.ts";
import type { Indexer } from "../indexer/indexer.ts";
import { END, type Search, type Source } from "../request.ts";
import type { Survey } from "../sqlite/coverage.ts";
import { newestVisible } from "../visible-hits.ts";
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

async function* alone({ matches }: Scanned): Source {
  yield { matches, reached: END };
}

async function* withIndex(search: Search, index: Indexer, survey: Survey, scans: Scanned[]): Source {
  const { matcher, from, mentions, since = 0, until = LAST_SECOND, needed, scope } = search;
  yield { matches: scans.flatMap(({ matches }) => matches), reached: Infinity };
  let next: bigint | undefined;
  do {
    const open = scope.open.filter((place) => index.takes(place));
    const [only, second] = open;
    const target = only && !second && only.channel_type === ChannelType.THREAD ? formatTarget(only) : undefined;
    // Some to spare, so that a few hidden ones do not cost a second call.
    const request = {
      terms: matcher.terms,
      roots: open.map(rootOf),
      target,
      from,
      mentions,
      since,
      until,
      count: needed + 20,
    };
    const found = await index.file.call("find", { ...request, next });
    if (found.generation !== survey.generation) {
      throw new DmworkError("index_emptied", "The search index was emptied during a search.");
    }
    next = found.next;
    yield { matches: found.matches, reached: found.reached ?? END };
  } while (next !== undefined);
}

async function searchIndex(
  search: Search,
  index: Indexer,
  survey: Survey,
  { isFilling, freshSince }: LocalState,
): Promise<Outcome> {
  const { keptSince, conversations: known } = survey;
  const { since, until } = search;
  // With no `since`, search only the period that the index keeps. Otherwise every search would spend all its time
  // fetching older history.
  const keepsToIndex = keptSince > 0 && since === undefined && (until ?? Infinity) >= keptSince;
  const bounded = keepsToIndex ? { ...search, since: keptSince } : search;
  const first = bounded.since ?? 0;
  const store = isFilling ? index : undefined;
  const scans = await Promise.all([
    scan(bounded, { known, index: store, freshSince, since: Math.max(first, keptSince), until }),
    ...(first < keptSince
      ? [
          scan(bounded, {
            known: [],
            index: undefined,
            freshSince: Infinity,
            since: first,
            until: Math.min(until ?? Infinity, keptSince),
          }),
        ]
      : []),
  ]);
  return {
    matches: await newestVisible(bounded, withIndex(bounded, index, survey, scans)),
    gaps: scans.flatMap(({ gaps }) => gaps),
    cutShort: scans.flatMap(({ cutShort }) => cutShort),
    keptSince: keepsToIndex ? keptSince : undefined,
  };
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

/** Searches the local index where there is one, and scans the history that it lacks. */
export async function searchLocally(search: Search, state: LocalState): Promise<Outcome> {
  const index = state.indexer;
  const survey =
    index &&
    (await withDeadline(search.call.timeoutMs * SURVEY_SHARE, [search.call.signal], async (signal) => {
      await takeInLatest(search, index, state, signal);
      return index.survey(search.scope.places);
    }).catch(search.report));
  try {
    if (index && survey) return await searchIndex(search, index, survey, state);
  } catch (error) {
    if (!hasErrorCode(error, "index_damaged", "index_failed", "index_too_new", "index_emptied")) throw error;
    search.report(error);
  }
  const scanned = await scan(search, {
    known: [],
    index: undefined,
    freshSince: Infinity,
    since: search.since ?? 0,
    until: search.until,
  });
  return { ...scanned, matches: await newestVisible(search, alone(scanned)) };
}
