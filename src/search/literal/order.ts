import { byRecency } from "../cursor.ts";
import { byRank, type Cursor } from "./cursor.ts";
import type { Match } from "../text/document.ts";

/** Matches are ranked this many at a time, from the newest. Ranking them all would mean reading them all. */
const WINDOW = 200;

/**
 * How many matches to fetch: one more than a window, to learn whether there is another. A window that was begun needs
 * more, since the backfill may have added to it.
 */
export function neededFor(cursor: Cursor | undefined): number {
  return (cursor?.begun ? 2 * WINDOW : WINDOW) + 1;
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
