import { DmworkError, hasErrorCode } from "../../client/errors.ts";
import { ChannelType, formatTarget } from "../../client/target.ts";
import { withDeadline } from "../deadline.ts";
import { LAST_SECOND } from "./dates/range.ts";
import type { Survey } from "./local/coverage.ts";
import type { LocalIndex } from "./local/local-index.ts";
import type { Outcome } from "./outcome.ts";
import { rootOf } from "./places.ts";
import { scan, type Scanned } from "./scan.ts";
import { END, type Source, type Task } from "./task.ts";
import { newestVisible } from "./visible.ts";

/** The share of a call's time that it waits for an index that is busy, as when another process holds its lock. */
const SURVEY_SHARE = 0.2;

async function* alone({ matches }: Scanned): Source {
  yield { matches, reached: END };
}

async function* withIndex(task: Task, index: LocalIndex, survey: Survey, scans: Scanned[]): Source {
  const { matcher, from, since = 0, until = LAST_SECOND, needed, scope } = task;
  yield { matches: scans.flatMap(({ matches }) => matches), reached: Infinity };
  let next: bigint | undefined;
  do {
    const open = scope.open.filter((place) => index.takes(place));
    const [only, second] = open;
    const target = only && !second && only.channel_type === ChannelType.THREAD ? formatTarget(only) : undefined;
    // Some to spare, so that a few hidden ones do not cost a second call.
    const request = { terms: matcher.terms, roots: open.map(rootOf), target, from, since, until, count: needed + 20 };
    const found = await index.file.call("find", { ...request, next });
    if (found.generation !== survey.generation) {
      throw new DmworkError("index_emptied", "The search index was emptied during a search.");
    }
    next = found.next;
    yield { matches: found.matches, reached: found.reached ?? END };
  } while (next !== undefined);
}

async function searchIndex(task: Task, index: LocalIndex, survey: Survey): Promise<Outcome> {
  const { keptSince, conversations: known } = survey;
  const { since, until } = task;
  // Without this, every search would spend its whole time on history that is not to be kept.
  const keepsToIndex = keptSince > 0 && since === undefined && (until ?? Infinity) >= keptSince;
  const bounded = keepsToIndex ? { ...task, since: keptSince } : task;
  const first = bounded.since ?? 0;
  const store = task.call.context.search.isIndexing ? index : undefined;
  const scans = await Promise.all([
    scan(bounded, { known, index: store, since: Math.max(first, keptSince), until }),
    ...(first < keptSince
      ? [scan(bounded, { known: [], index: undefined, since: first, until: Math.min(until ?? Infinity, keptSince) })]
      : []),
  ]);
  return {
    matches: await newestVisible(bounded, withIndex(bounded, index, survey, scans)),
    gaps: scans.flatMap(({ gaps }) => gaps),
    cutShort: scans.flatMap(({ cutShort }) => cutShort),
    keptSince: keepsToIndex ? keptSince : undefined,
  };
}

/** Searches the local index where there is one, and scans the history that it lacks. */
export async function searchHistory(task: Task): Promise<Outcome> {
  const { search, settings } = task.call.context;
  const index = search.usableIndex;
  const survey =
    index &&
    (await withDeadline(settings.timeoutMs * SURVEY_SHARE, [task.signal], () => index.survey(task.scope.places)).catch(
      search.report,
    ));
  try {
    if (index && survey) return await searchIndex(task, index, survey);
  } catch (error) {
    if (!hasErrorCode(error, "index_damaged", "index_failed", "index_too_new", "index_emptied")) throw error;
    search.report(error);
  }
  const scanned = await scan(task, { known: [], index: undefined, since: task.since ?? 0, until: task.until });
  return { ...scanned, matches: await newestVisible(task, alone(scanned)) };
}
