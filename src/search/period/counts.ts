import { groupOf, parseTarget } from "../../client/target.ts";
import { MAX_TEXT_IN_ALL } from "../../history/quote.ts";
import type { Sources } from "../../history/sources.ts";
import { nameOf } from "../../history/targets.ts";
import { DAY_MS, type Zone } from "../../util/dates/zone.ts";
import { fitting } from "../../util/result-size.ts";
import type { Backends } from "../backends/choose.ts";
import { roomForCaveats, type Shortfall } from "../caveats.ts";
import type { Selection } from "../selection.ts";
import type { Document } from "../text/document.ts";
import { Matcher, type Words } from "../text/matcher.ts";
import { tally, type Tallied, type Tally } from "./tally.ts";

/** A count is all that its call is for. A listing's total is a nicety, and each conversation in it costs a check. */
const EFFORT = { count: { share: 0.3 }, total: { share: 0.1, most: { conversations: 250 } } };
/** Each person who has left costs a request for their name. */
const MAX_ROWS = { people: 100, other: 400 };
/** Every zone's days begin at a multiple of this many seconds. */
const QUARTER_HOUR = 900;

export type CountBy = "day" | "week" | "month" | "from" | "conversation";

export interface Count {
  /** A day as `2026-01-31`, a week as its Monday, a month as `2026-01`, or the name of a person or a conversation. */
  key: string;
  count: number;
  /** With `from`. */
  uid?: string;
  /** With `conversation`. */
  target?: string;
}

export interface Counts {
  total: number;
  /** Dates in order and without those that have none, or else the highest first. */
  counts: Count[];
  /** How many more rows there are than fit: the oldest dates, or the lowest counts. `total` includes them. */
  omitted?: number;
}

export interface Counted extends Counts {
  /** How many messages of each conversation were counted, by target. */
  sources: Map<string, number>;
  shortfall: Shortfall;
}

type Keys = Map<string, number>;

function dateKeys(by: CountBy, zone: Zone): (document: Document) => string {
  const known = new Map<number, string>();
  const keyAt = (seconds: number): string => {
    const wall = zone.wallTime(seconds * 1000);
    const daysIn = by === "week" ? (new Date(wall).getUTCDay() + 6) % 7 : 0;
    return new Date(wall - daysIn * DAY_MS).toISOString().slice(0, by === "month" ? 7 : 10);
  };
  return ({ timestamp }) => {
    const start = timestamp - (timestamp % QUARTER_HOUR);
    return known.get(start) ?? known.set(start, keyAt(start)).get(start) ?? "";
  };
}

function countKeys(
  selection: Selection,
  words: Words,
  keyOf: (document: Document) => string,
  effort: Pick<Tally<Keys>, "share" | "most">,
  backends: Backends,
): Promise<Tallied<Keys>> {
  const add = (keys: Keys, document: Document): void => {
    const key = keyOf(document);
    keys.set(key, (keys.get(key) ?? 0) + 1);
  };
  return tally(selection, { words, start: (): Keys => new Map(), add, ...effort }, backends);
}

function sumOf(counts: Iterable<number>): number {
  return [...counts].reduce((sum, count) => sum + count, 0);
}

/** How many messages a listing has in all its pages, and whether all of them were reached. */
export async function totalOf(selection: Selection, backends: Backends): Promise<{ count: number; isExact: boolean }> {
  const { states, shortfall } = await countKeys(selection, new Matcher([]), () => "", EFFORT.total, backends);
  const count = sumOf([...states.values()].flatMap((keys) => [...keys.values()]));
  return { count, isExact: !shortfall.gaps.some(({ channel }) => selection.scope.includes(channel)) };
}

async function named(
  { directory }: Sources,
  { scope, threads }: Selection,
  by: CountBy,
  states: Map<string, Keys>,
  row: Count,
): Promise<Count> {
  const { key, count } = row;
  if (by === "conversation") {
    const channel = parseTarget(key);
    return { key: await nameOf(directory, channel, threads.nameOf(channel)), count, target: key };
  }
  const [target = ""] = [...states].find(([, keys]) => keys.has(key)) ?? [];
  const channel = parseTarget(target);
  const roster = scope.grantOf(channel)?.facts.roster ?? directory.members.cached(groupOf(channel) ?? "");
  return { key: (await directory.names.of([key], roster)).get(key) ?? key, count, uid: key };
}

export async function countMessages(
  sources: Sources,
  selection: Selection,
  { by, words, limit = Infinity }: { by: CountBy; words: Words; limit: number | undefined },
  backends: Backends,
): Promise<Counted> {
  const isDate = by !== "from" && by !== "conversation";
  const keyOf = isDate
    ? dateKeys(by, sources.zone)
    : (it: Document): string => (by === "from" ? it.from_uid : it.target);
  const { states, shortfall } = await countKeys(selection, words, keyOf, EFFORT.count, backends);
  const all: Keys = new Map();
  for (const keys of states.values()) for (const [key, count] of keys) all.set(key, (all.get(key) ?? 0) + count);
  const rows = [...all]
    .map(([key, count]) => ({ key, count }))
    .sort((a, b) => (isDate ? (a.key < b.key ? 1 : -1) : b.count - a.count || (a.key < b.key ? -1 : 1)))
    .slice(0, Math.min(limit, by === "from" ? MAX_ROWS.people : MAX_ROWS.other));
  const shown = isDate ? rows : await Promise.all(rows.map((row) => named(sources, selection, by, states, row)));
  const counts = fitting(
    shown,
    Math.min(selection.call.maxResultSize, MAX_TEXT_IN_ALL) - roomForCaveats(selection, shortfall),
  );
  return {
    total: sumOf(all.values()),
    counts: isDate ? counts.reverse() : counts,
    ...(counts.length < all.size && { omitted: all.size - counts.length }),
    sources: new Map([...states].map(([target, keys]) => [target, sumOf(keys.values())])),
    shortfall,
  };
}
