import pLimit from "p-limit";
import { type Channel, parseTarget } from "../client/target.ts";
import { byRecency } from "./cursor.ts";
import { END, isShown, isWanted, type Search, type Source } from "./request.ts";
import type { Document, Match } from "./text/document.ts";

const LOOKUP_CONCURRENCY = 16;

interface Candidate {
  match: Match;
  channel: Channel;
  fetchedAt: number;
  isConfirmed: boolean;
}

/**
 * Checks the asker's right to these candidates' conversations. Gives the targets of threads that no longer exist, or
 * could not be checked.
 */
export async function confirmShown(
  search: Search,
  candidates: { match: Document; fetchedAt: number }[],
): Promise<Set<string>> {
  const {
    scope,
    threads,
    call: { signal },
  } = search;
  const limit = pLimit(LOOKUP_CONCURRENCY);
  const byTarget = new Map<string, typeof candidates>();
  for (const it of candidates) if (!byTarget.get(it.match.target)?.push(it)) byTarget.set(it.match.target, [it]);
  const failed = new Set<string>();
  const check = async ([target, own]: [string, typeof candidates]): Promise<void> => {
    const channel = parseTarget(target);
    if (!(await scope.confirm(channel, Math.max(...own.map(({ fetchedAt }) => fetchedAt))))) return;

    if (!own.some(({ match }) => isShown(search, match, channel))) return;
    const exists = await limit(() => threads.exists(channel, signal)).catch((error: unknown) => {
      scope.errors.push(error);
    });
    if (!exists) failed.add(target);
  };
  await Promise.all([...byTarget].map(check));

  return failed;
}

/**
 * The newest matches that the asker may see. A match that fails its check makes room for the next, so the result is
 * the same as if that message had never been.
 */
export async function newestVisible(search: Search, source: Source): Promise<Match[]> {
  const { scope, needed, cursor } = search;
  const bottom = cursor?.begun?.bottom;
  const seen = new Set<string>();
  const failed = new Set<string>();
  let pool: Candidate[] = [];
  let reached = Infinity;
  for (;;) {
    pool = pool.filter(({ match, channel, isConfirmed }) => {
      if (failed.has(match.target) || !scope.includes(channel)) return false;
      return !isConfirmed || isShown(search, match, channel);
    });
    const leading = pool.filter(({ match }) => match.timestamp > reached).slice(0, needed);
    const beyond = bottom ? leading.findIndex(({ match }) => byRecency(bottom, match) < 0) : -1;
    if (beyond !== -1) leading.length = beyond + 1;
    const unconfirmed = leading.filter(({ isConfirmed }) => !isConfirmed);
    if (unconfirmed.length > 0) {
      for (const target of await confirmShown(search, unconfirmed)) failed.add(target);
      for (const candidate of unconfirmed) candidate.isConfirmed = true;
      continue;
    }
    if (reached === END || beyond !== -1 || leading.length === needed) return leading.map(({ match }) => match);

    search.call.signal.throwIfAborted();
    const step = await source.next();
    const batch = step.done ? { matches: [], reached: END } : step.value;
    const fetchedAt = performance.now();
    reached = Math.min(reached, batch.reached);
    for (const match of batch.matches) {
      const key = `${match.target} ${match.message_id}`;
      if (seen.has(key) || !isWanted(search, match)) continue;
      seen.add(key);
      pool.push({ match, channel: parseTarget(match.target), fetchedAt, isConfirmed: false });
    }
    pool.sort((a, b) => byRecency(a.match, b.match));
  }
}

/** The same for matches that are all at hand. */
export function newestOf(search: Search, matches: Match[]): Promise<Match[]> {
  async function* alone(): Source {
    yield { matches, reached: END };
  }
  return newestVisible(search, alone());
}
