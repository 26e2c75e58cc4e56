import { firstBeyond, type WordQuery } from "../backends/newest-matches.ts";
import { byRecency } from "../cursor.ts";
import { byRank, type Cursor } from "./cursor.ts";
import type { Match } from "../text/document.ts";

/** Matches are ranked this many at a time, from the newest. Ranking them all would mean reading them all. */
const WINDOW = 200;
/**
 * Each group with a match in the window must be checked, or one that is closed to the asker would move its end. So the
 * window ends sooner where its matches come from more groups than this, or than a page has hits.
 */
const WINDOW_ROOTS = 20;

/**
 * How many matches to fetch: one more than a window, to learn whether there is another. A window that was begun needs
 * more, since the backfill may have added to it.
 */
export function windowFor(
  cursor: Cursor | undefined,
  limit: number,
): Pick<WordQuery, "needed" | "mostRoots" | "oldest"> {
  if (cursor?.begun) return { needed: 2 * WINDOW + 1, oldest: cursor.begun.bottom };
  return { needed: WINDOW + 1, mostRoots: Math.max(limit, WINDOW_ROOTS) };
}

export interface Ranking {
  /** What is left of the current window, best first. */
  matches: Match[];
  /** Where the search goes on once this many of them are given, if it does. */
  cursorAfter: (count: number) => Cursor | undefined;
}

/** For a search with no words: the newest first, in pages that need no window. */
export function byTime(newest: Match[], askedAt: number): Ranking {
  return { matches: newest, cursorAfter: (count) => newest[count] && { askedAt, top: newest[count] } };
}

/** `newest` is from `newestVisible`. */
export function rank(newest: Match[], cursor: Cursor | undefined, askedAt: number, limit: number): Ranking {
  const begun = cursor?.begun;
  const inside = begun ? newest.filter((match) => byRecency(match, begun.bottom) <= 0) : newest;
  const { needed, mostRoots } = windowFor(cursor, limit);
  const end = firstBeyond(inside, mostRoots);
  // A window that ends early is cut to whole pages.
  const window = inside.slice(0, Math.min(needed - 1, end === -1 ? Infinity : end - (end % limit)));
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

/** Whether a page that starts here gets to the end of a ranking's last window. */
export function endsWithin({ matches, cursorAfter }: Ranking, limit: number): boolean {
  return matches.length <= limit && cursorAfter(matches.length) === undefined;
}

/** Files come after all that people wrote themselves, so that no number of documents can crowd out an answer in the chat. */
export function thenFiles(
  own: Ranking,
  newest: Match[],
  cursor: Cursor | undefined,
  askedAt: number,
  limit: number,
): Ranking {
  const files = rank(newest, cursor, askedAt, limit);
  return {
    matches: [...own.matches, ...files.matches],
    cursorAfter(count) {
      const given = count - own.matches.length;
      if (given < 0) return own.cursorAfter(count);
      const next = given === 0 && !cursor ? newest[0] && { askedAt, top: newest[0] } : files.cursorAfter(given);
      return next && { ...next, isInFiles: true };
    },
  };
}
