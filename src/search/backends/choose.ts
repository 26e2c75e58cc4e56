import type { Channel } from "../../client/target.ts";
import { type Selection, withFilter } from "../selection.ts";
import type { Document } from "../text/document.ts";
import { type LocalCollector, type LocalState, type Material, readLocally } from "./local.ts";
import { scan } from "./scan.ts";
import { SERVER_LAG_MS, type ServerHealth } from "./server-health.ts";

/** What `SearchService` knows of its backends at the moment of a search. */
export interface Backends {
  server: ServerHealth;
  local: LocalState;
  /** The conversations with messages that the server's index may still lack. Undefined if that could be any. */
  lately: () => Channel[] | undefined;
}

/** What one kind of search wants from each backend. */
export interface Demand<Item extends Document> extends LocalCollector<Item> {
  /** Gives nothing where the server's search cannot answer. */
  askServer: () => Promise<Item[] | undefined>;
  /**
   * How many of each conversation's newest messages are read beside the server's answer, where there is no index.
   * By default only those are read that the server may not have indexed yet.
   */
  latest?: number;
}

/** The server's index has everything up to this second. */
function serverIndexedUntil(): number {
  return Math.floor((Date.now() - SERVER_LAG_MS) / 1000);
}

async function withLatest<Item extends Document>(
  selection: Selection,
  { keep, enough, latest }: Demand<Item>,
  fromServer: Item[],
  backends: Backends,
): Promise<Material<Item>> {
  const { scope, filter } = selection;
  const since = Math.max(filter.since ?? 0, latest === undefined ? serverIndexedUntil() : 0);
  const places = scope.isFew ? undefined : backends.lately()?.filter((channel) => scope.includes(channel));
  const { items = [], gaps = [] } =
    (filter.until ?? Infinity) < since
      ? {}
      : await scan(withFilter(selection, { since }), { keep, enough: latest ?? enough }, { places });
  return { index: undefined, fetched: [...fromServer, ...items], shortfall: { gaps, cutShort: [], byServer: true } };
}

/** Asks the server for the history that the index lacks and that there was no time to fetch, as in its first minutes. */
async function withGapsFilled<Item extends Document>(
  { scope }: Selection,
  { askServer }: Demand<Item>,
  local: Material<Item>,
): Promise<Material<Item>> {
  const { fetched, shortfall } = local;
  const hasGaps = scope.errors.length === 0 && shortfall.gaps.some(({ channel }) => scope.includes(channel));
  const fromServer = hasGaps ? await askServer() : undefined;
  if (!fromServer) return local;
  // A conversation that the scan never reached may also lack its last minutes on the server.
  const gaps = shortfall.gaps.filter(({ before = Infinity }) => before > serverIndexedUntil());
  return { ...local, fetched: [...fromServer, ...fetched], shortfall: { ...shortfall, gaps, byServer: true } };
}

/**
 * Chooses the backends for every kind of search, and hands what they have to `use`, which runs again if the index fails
 * under it. The index goes first where there is one: it is up to date, forgives spelling and needs no wait to learn
 * that the server has no search.
 */
export async function gather<Item extends Document, Value>(
  selection: Selection,
  demand: Demand<Item>,
  backends: Backends,
  use: (material: Material<Item>) => Promise<Value>,
): Promise<Value> {
  const { local } = backends;
  if (local.indexer)
    return readLocally(selection, demand, local, async (it) => use(await withGapsFilled(selection, demand, it)));
  const fromServer = await demand.askServer();
  return fromServer
    ? use(await withLatest(selection, demand, fromServer, backends))
    : readLocally(selection, demand, local, use);
}
