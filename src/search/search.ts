import { isBlank, wholeNumber } from "../access/arguments.ts";
import { type Asker, Call } from "../access/call.ts";
import { NO_THREAD } from "../access/phrases.ts";
import { Refusal } from "../access/result.ts";
import { parseRange } from "../access/time-range.ts";
import { formatTarget, isSameChannel, parseTarget } from "../client/target.ts";
import { fitting, sizeOf, wrap, type Wrapper } from "../history/envelope.ts";
import { shrunkTo } from "../history/quote.ts";
import { DEFAULT_LIMIT, MAX_LIMIT } from "../history/read.ts";
import type { Sources } from "../history/sources.ts";
import { Zone } from "../util/dates/zone.ts";
import { tidy } from "../util/text.ts";
import { type LocalState, searchLocally } from "./backends/local.ts";
import { ServerHealth } from "./backends/server-health.ts";
import { searchServer } from "./backends/server.ts";
import { type Caveats, caveatsOf } from "./caveats.ts";
import { readCursor, writeCursor } from "./cursor.ts";
import { ThreadDirectory } from "./fetch/threads.ts";
import { quoteHits, type SearchHit } from "./hits.ts";
import type { Search } from "./request.ts";
import { Scope } from "./scope.ts";
import { findSender, unknownSender } from "./sender.ts";
import { Matcher } from "./text/matcher.ts";
import { parseQuery } from "./text/query.ts";
import { neededFor, rank } from "./text/ranking.ts";

const MAX_LIMIT_HERE = 100;

export interface SearchRequest extends Asker {
  /**
   * Words and "quoted phrases", which must all occur. With no arguments, or as `shared-groups`, the groups that the
   * requester shares with the bot are listed instead.
   */
  query?: string | undefined;
  /** One group with its threads, one thread or one DM. Default: from a DM all that is shared, in a group that group. */
  target?: string | undefined;
  /** The sender's uid or name. */
  from?: string | undefined;
  /** The start of this date or period, such as `2026-01-31`, `last month` or `3天前`. */
  since?: string | number | Date | undefined;
  /** The end of this date or period. */
  until?: string | number | Date | undefined;
  /** Default 20. Lowered to 50, or to 100 in the current conversation. */
  limit?: number | string | undefined;
  /** From the previous page. The other arguments must be the same, apart from `limit`. */
  cursor?: string | undefined;
}

/** The wrapper's fields are there when the search went beyond the current conversation. */
export interface SearchData extends Caveats, Partial<Wrapper> {
  /** The most relevant first, then the newest. */
  messages: SearchHit[];
  count: number;
  hasMore: boolean;
  /** With `hasMore`: pass it for the next page. */
  cursor?: string;
  /** How the arguments were understood. `from` is a uid, and both times are inclusive. */
  from?: string;
  since?: string;
  until?: string;
  timeZone: string;
}

export function asksForGroups({ query, target, from, since, until }: SearchRequest): boolean {
  if (typeof query === "string" && query.length < 40 && /^shared[ _-]?groups$/i.test(tidy(query))) return true;
  return [query, target, from, since, until].every(isBlank);
}

/** What a cursor belongs to. */
function identityOf(call: Call, terms: string[], { target, from, since, until }: SearchRequest): string {
  const given = [target, from, since, until].map((value) => (isBlank(value) ? "" : tidy(String(value).slice(0, 300))));
  return JSON.stringify([String(call.requester), call.origin && formatTarget(call.origin), terms, given]);
}

/** What `SearchService` knows at the moment of a search. */
export interface Backends {
  zone: Zone;
  server: ServerHealth;
  local: LocalState;
  report: (error: unknown) => void;
  /** The bot has turned out to be in a group no longer, whose messages should leave the index. */
  onGroupLeft: () => void;
}

async function auditSources(call: Call, hits: SearchHit[]): Promise<void> {
  for (const target of new Set(hits.map((hit) => hit.target))) {
    await call.recordSource("search:hits", parseTarget(target), hits.filter((hit) => hit.target === target).length);
  }
}

export async function searchMessages(
  sources: Sources,
  call: Call,
  request: SearchRequest,
  backends: Backends,
): Promise<SearchData> {
  const { client, directory, access } = sources;
  const { zone, report } = backends;
  const { signal } = call;
  const terms = parseQuery(request.query);
  const identity = identityOf(call, terms, request);
  const cursor = readCursor(request.cursor, identity);
  const askedAt = cursor?.askedAt ?? Math.floor(Date.now() / 1000);
  const { since, until } = parseRange(request, zone, askedAt * 1000);
  const limit = wholeNumber("limit", request.limit, 1) ?? DEFAULT_LIMIT;

  const scope = await Scope.of(sources, call, request.target, backends.onGroupLeft);
  const threads = new ThreadDirectory(client);
  if (call.target && !isBlank(request.target) && !(await threads.exists(call.target, signal))) {
    throw new Refusal("invalid_target", NO_THREAD);
  }
  const sender = await findSender({ directory, botId: access.identity.botId, call, scope }, request.from);
  const search: Search = {
    call,
    client,
    scope,
    threads,
    report,
    matcher: new Matcher(terms),
    from: sender?.uid,
    since,
    until: cursor ? Math.min(until ?? Infinity, cursor.top.timestamp) : until,
    cursor,
    needed: neededFor(cursor),
  };
  const outcome = (await searchServer(search, backends.server)) ?? (await searchLocally(search, backends.local));
  await scope.settle();
  const caveats = await caveatsOf({ directory, zone }, search, outcome);
  if (outcome.matches.length === 0) {
    // "No hits" must never stand for "could not search".
    if (scope.errors.length > 0) throw scope.errors[0];
    if (sender && sender.name === undefined && !cursor) throw unknownSender(request.from);
  }

  const { matches, cursorAfter } = rank(outcome.matches, cursor, askedAt);
  const here = call.origin && isSameChannel(call.origin, call.target) ? formatTarget(call.origin) : undefined;
  const isAllHere = matches.slice(0, limit).every(({ target }) => target === here);
  const page = matches.slice(0, Math.min(limit, isAllHere ? MAX_LIMIT_HERE : MAX_LIMIT));
  const room = call.maxResultSize - sizeOf(caveats);
  const messages = fitting(
    (await quoteHits({ ...sources, zone }, search, page)).map((hit) => shrunkTo(hit, room)),
    room,
  );
  const next = cursorAfter(messages.length);
  call.count = messages.length;
  signal.throwIfAborted();
  await auditSources(call, messages);

  const first = since ?? outcome.keptSince;
  const data: SearchData = {
    messages,
    count: messages.length,
    hasMore: next !== undefined,
    ...(next && { cursor: writeCursor(next, identity) }),
    ...(sender && { from: sender.uid }),
    ...(first !== undefined && { since: zone.format(first) }),
    ...(until !== undefined && { until: zone.format(until) }),
    timeZone: zone.name,
    ...caveats,
  };
  return here !== undefined && isAllHere ? data : wrap(data, call.locale);
}
