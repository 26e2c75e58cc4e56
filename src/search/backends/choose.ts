import type { Channel } from "../../client/target.ts";
import type { Outcome } from "../caveats.ts";

import type { NameFinder } from "../ranked/named.ts";
import type { Search } from "../request.ts";
import type { Match } from "../text/document.ts";
import type { Vectors } from "../vectors/vectors.ts";
import { newestOf } from "../visible-hits.ts";
import { type LocalState, searchLocally } from "./local.ts";
import { type Scanned, scanLatest } from "./scan.ts";
import { SERVER_LAG_MS, type ServerHealth } from "./server-health.ts";
import { searchServer } from "./server.ts";

/** What `SearchService` knows at the moment of a search. */
export interface Backends {
  server: ServerHealth;
  local: LocalState;
  vectors: Vectors | undefined;
  names: NameFinder;
  /** The conversations with messages that the server's index may still lack. Undefined if that could be any. */
  lately: () => Channel[] | undefined;
  report: (error: unknown) => void;
  /** The bot has turned out to be in a group no longer, whose messages should leave the index. */
  onGroupLeft: () => void;
}

/** Whether the index lacks history that there was no time to fetch, as in its first minutes. */
export function isLeftToServer({ scope }: Search, { gaps }: Pick<Scanned, "gaps">): boolean {
  return scope.errors.length === 0 && gaps.some(({ channel }) => scope.includes(channel));
}

async function withLatest(search: Search, fromServer: Match[], backends: Backends): Promise<Outcome> {
  const since = Math.max(search.since ?? 0, Math.floor((Date.now() - SERVER_LAG_MS) / 1000));
  if ((search.until ?? Infinity) < since) return { matches: fromServer, gaps: [], cutShort: [], byServer: true };
  const { matches, gaps } = await scanLatest({ ...search, since }, backends.lately(), since);
  return { matches: await newestOf(search, [...fromServer, ...matches]), gaps, cutShort: [], byServer: true };
}

/**
 * Finds the newest matches of a query or a listing. The index goes first where there is one: it is up to date, forgives
 * spelling and needs no wait to learn that the server has no search.
 */
export async function findMatches(search: Search, backends: Backends): Promise<Outcome> {
  if (!backends.local.indexer) {
    const fromServer = await searchServer(search, backends.server);
    return fromServer ? withLatest(search, fromServer, backends) : searchLocally(search, backends.local);
  }
  const local = await searchLocally(search, backends.local);
  const fromServer = isLeftToServer(search, local) ? await searchServer(search, backends.server) : undefined;
  if (!fromServer) return local;
  // A conversation that the scan never reached may also lack its last minutes on the server.
  const gaps = local.gaps.filter(({ before = Infinity }) => before * 1000 > Date.now() - SERVER_LAG_MS);
  return { ...local, matches: await newestOf(search, [...fromServer, ...local.matches]), gaps, byServer: true };
}
