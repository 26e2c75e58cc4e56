import pLimit from "p-limit";
import { type Channel, parseTarget } from "../../client/target.ts";
import { byRank, byRecency, type Cursor } from "./cursor.ts";
import type { Match } from "./entry.ts";
import { END, isShown, isWanted, type Source, type Task } from "./task.ts";

/** Matches are ranked this many at a time, from the newest. Ranking them all would mean reading them all. */
export const WINDOW = 200;
const LOOKUP_CONCURRENCY = 16;

interface Candidate {
  match: Match;
  channel: Channel;
  fetchedAt: number;
  isConfirmed: boolean;
}

/** One more than a window tells whether there is another. A begun window may have grown by backfill since. */
export function neededFor(cursor: Cursor | undefined): number {
  return (cursor?.begun ? 2 * WINDOW : WINDOW) + 1;
}

/** Checks the conversations of some candidates. Gives the targets of those that fail. */
async function confirm(task: Task, candidates: Candidate[]): Promise<Set<string>> {
  const { scope, threads, signal, call } = task;
  const limit = pLimit(LOOKUP_CONCURRENCY);
  const byTarget = new Map<string, Candidate[]>();
  for (const it of candidates) if (!byTarget.get(it.match.target)?.push(it)) byTarget.set(it.match.target, [it]);
  const failed = new Set<string>();
  const check = async ([target, own]: [string, Candidate[]]): Promise<void> => {
    const channel = parseTarget(target);
    if (!(await scope.confirm(channel, Math.max(...own.map(({ fetchedAt }) => fetchedAt))))) return;
    await call.context.recalled.refresh(channel);
    if (!own.some(({ match }) => isShown(task, match, channel))) return;
    const exists = await limit(() => threads.exists(channel, signal)).catch((error: unknown) => {
      scope.errors.push(error);
    });
    if (!exists) failed.add(target);
  };
  await Promise.all([...byTarget].map(check));
  for (const candidate of candidates) candidate.isConfirmed = true;
  return failed;
}

/**
 * The newest matches that the asker may see. A match that fails its check makes room for the next, so the result is
 * the same as if that message had never been.
 */
export async function newestVisible(task: Task, source: Source): Promise<Match[]> {
  const { scope, needed, cursor } = task;
  const bottom = cursor?.begun?.bottom;
  const seen = new Set<string>();
  const failed = new Set<string>();
  let pool: Candidate[] = [];
  let reached = Infinity;
  for (;;) {
    pool = pool.filter(({ match, channel, isConfirmed }) => {
      if (failed.has(match.target) || !scope.includes(channel)) return false;
      return !isConfirmed || isShown(task, match, channel);
    });
    const leading = pool.filter(({ match }) => match.timestamp > reached).slice(0, needed);
    const beyond = bottom ? leading.findIndex(({ match }) => byRecency(bottom, match) < 0) : -1;
    if (beyond !== -1) leading.length = beyond + 1;
    const unconfirmed = leading.filter(({ isConfirmed }) => !isConfirmed);
    if (unconfirmed.length > 0) {
      for (const target of await confirm(task, unconfirmed)) failed.add(target);
      continue;
    }
    if (reached === END || beyond !== -1 || leading.length === needed) return leading.map(({ match }) => match);

    task.signal.throwIfAborted();
    const step = await source.next();
    const batch = step.done ? { matches: [], reached: END } : step.value;
    const fetchedAt = performance.now();
    reached = Math.min(reached, batch.reached);
    for (const match of batch.matches) {
      const key = `${match.target} ${match.message_id}`;
      if (seen.has(key) || !isWanted(task, match)) continue;
      seen.add(key);
      pool.push({ match, channel: parseTarget(match.target), fetchedAt, isConfirmed: false });
    }
    pool.sort((a, b) => byRecency(a.match, b.match));
  }
}

export interface Ranking {
  /** What is left of the current window, best first. */
  matches: Match[];
  /** Where the search goes on once this many of them are given, if it does. */
  cursorAfter: (count: number) => Cursor | undefined;
}

/** `newest` is from `newestVisible`. */
export function rank(newest: Match[], cursor: Cursor | undefined, askedAt: number): Ranking {
  const begun = cursor?.begun;
  const inside = begun ? newest.filter((match) => byRecency(match, begun.bottom) <= 0) : newest;
  const window = inside.slice(0, neededFor(cursor) - 1);
  const following = newest[window.length];
  const matches = window.filter((match) => !begun || byRank(begun.last, match) < 0).sort(byRank);
  return {
    matches,
    cursorAfter(count) {
      const [top, bottom, last] = [window[0], window.at(-1), matches[count - 1]];
      if (top && bottom && last && count < matches.length) return { askedAt, top, begun: { bottom, last } };
      return following && { askedAt, top: following };
    },
  };
}
