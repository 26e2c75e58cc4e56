import { type Channel, parseTarget, rootOf } from "../../client/target.ts";
import { byRecency, type Position } from "../cursor.ts";
import { passes } from "../filter.ts";
import type { Selection } from "../selection.ts";
import type { Document, Match } from "../text/document.ts";
import type { Words } from "../text/matcher.ts";
import { confirmShown, isShown } from "../visible-hits.ts";

/** A look-up of the newest messages that have some words. */
export interface WordQuery {
  matcher: Words;
  /** The matcher's terms in each spelling that the server's search is asked for. */
  spellings: string[][];
  /** How many of the newest matches that the asker may see are needed. */
  needed: number;
  /** Only one match is needed from before this one. */
  oldest?: Position | undefined;
  /** Only one match is needed from beyond this many groups and DMs. */
  mostRoots?: number | undefined;
}

interface Batch {
  matches: Match[];
  /** Every match from after this second has now been given. */
  reached: number;
}

/** A backend's candidates, newest first. They are not yet checked against the asker's rights. */
export type Candidates = AsyncGenerator<Batch, void>;

/** The value of `reached` once a backend has no older match. */
export const END = -1;

interface Candidate {
  match: Match;
  channel: Channel;
  fetchedAt: number;
  isConfirmed: boolean;
}

export function matchOf(words: Words, document: Document): Match | undefined {
  const score = words.score(document.text);
  return score > 0 ? { ...document, score } : undefined;
}

/** The place of the first match that brings their groups and DMs above this number, or -1. */
export function firstBeyond(matches: readonly Document[], mostRoots = Infinity): number {
  const [targets, roots] = [new Set<string>(), new Set<string>()];
  return matches.findIndex(
    ({ target }) =>
      !targets.has(target) && targets.add(target) && roots.add(rootOf(parseTarget(target))).size > mostRoots,
  );
}

/**
 * The newest matches that the asker may see. A match that fails its check makes room for the next, so the result is
 * the same as if that message had never been.
 */
export async function newestVisible(
  selection: Selection,
  { needed, oldest, mostRoots }: WordQuery,
  candidates: Candidates,
): Promise<Match[]> {
  const { scope, filter, call } = selection;
  const seen = new Set<string>();
  const failed = new Set<string>();
  let pool: Candidate[] = [];
  let reached = Infinity;
  for (;;) {
    pool = pool.filter(({ match, channel, isConfirmed }) => {
      if (failed.has(match.target) || !scope.includes(channel)) return false;
      return !isConfirmed || isShown(selection, match, channel);
    });
    const leading = pool.filter(({ match }) => match.timestamp > reached).slice(0, needed);
    const matches = leading.map(({ match }) => match);
    const beyond = oldest
      ? matches.findIndex((match) => byRecency(oldest, match) < 0)
      : firstBeyond(matches, mostRoots);
    if (beyond !== -1) leading.length = beyond + 1;
    const unconfirmed = leading.filter(({ isConfirmed }) => !isConfirmed);
    if (unconfirmed.length > 0) {
      for (const target of await confirmShown(selection, unconfirmed)) failed.add(target);
      for (const candidate of unconfirmed) candidate.isConfirmed = true;
      continue;
    }
    if (reached === END || beyond !== -1 || leading.length === needed) return leading.map(({ match }) => match);

    call.signal.throwIfAborted();
    const step = await candidates.next();
    const batch = step.done ? { matches: [], reached: END } : step.value;
    const fetchedAt = performance.now();
    reached = Math.min(reached, batch.reached);
    for (const match of batch.matches) {
      const key = `${match.target} ${match.message_id}`;
      if (seen.has(key) || !passes(filter, match)) continue;
      seen.add(key);
      pool.push({ match, channel: parseTarget(match.target), fetchedAt, isConfirmed: false });
    }
    pool.sort((a, b) => byRecency(a.match, b.match));
  }
}
