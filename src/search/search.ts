import { flagOf, isBlank, meansMe, wholeNumber } from "../access/arguments.ts";
import { type Asker, Call } from "../access/call.ts";
import { NO_THREAD } from "../access/phrases.ts";
import { invalid, Refusal } from "../access/result.ts";
import { parseRange } from "../access/time-range.ts";
import { formatTarget, isSameChannel, parseTarget } from "../client/target.ts";
import { Compactor, MAX_COMPACT } from "../history/compact.ts";
import { fitting, sizeOf, wrap, type Wrapper } from "../history/envelope.ts";
import { shrunkTo } from "../history/quote.ts";
import { DEFAULT_LIMIT, MAX_LIMIT, MAX_LIMIT_HERE } from "../history/read-request.ts";
import type { Sources } from "../history/sources.ts";
import { tidy } from "../util/text.ts";
import { type LocalState, searchLocally } from "./backends/local.ts";
import { ServerHealth } from "./backends/server-health.ts";
import { searchServer } from "./backends/server.ts";
import { type Caveats, caveatsOf } from "./caveats.ts";
import { readCursor, writeCursor } from "./cursor.ts";
import { ThreadDirectory } from "./fetch/threads.ts";
import { byConversation, type CompactConversation, quoteHits, type SearchHit } from "./hits.ts";
import type { Search } from "./request.ts";
import { Scope } from "./scope.ts";
import { findSender, unknownSender } from "./sender.ts";
import { Matcher } from "./text/matcher.ts";
import { parseQuery } from "./text/query.ts";
import { byTime, neededFor, rank } from "./text/ranking.ts";

export interface SearchRequest extends Asker {
  /**
   * Words and "quoted phrases", which must all occur. Without it, the messages that fit the other arguments are listed,
   * newest first. With no arguments at all, or as `shared-groups`, the groups that the requester shares with the bot are.
   */
  query?: string | undefined;
  /** One group with its threads, one thread or one DM, by id or name. Default: from a DM all that is shared, in a group that group. */
  target?: string | undefined;
  /** The sender's uid or name. */
  from?: string | undefined;
  /** Only messages that mention the requester, or everyone. */
  mentions?: "me" | undefined;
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

export interface CompactSearchData extends Omit<SearchData, "messages"> {
  conversations: CompactConversation[];
  /** The uid of each `from`. */
  people: Record<string, string>;
}

export function asksForGroups({ query, target, from, mentions, since, until }: SearchRequest): boolean {
  if (typeof query === "string" && query.length < 40 && /^shared[ _-]?groups$/i.test(tidy(query))) return true;
  return [query, target, from, mentions, since, until].every(isBlank);
}

/** The uid whose mentions are wanted. That can only be the asker's own. */
function mentionedOf({ person }: Call, mentions: unknown): string | undefined {
  if (isBlank(mentions)) return undefined;
  const text = typeof mentions === "string" && mentions.length <= 200 ? tidy(mentions).replace(/^@/, "") : "";
  if (person !== undefined && (mentions === true || text === person || meansMe(text))) return person;
  throw invalid(
    'mentions 只能写 "me"，且必须由某个人提问。要找提到别人的消息，请在 query 中写其名字',
    'mentions can only be "me", in a question from a person. For mentions of someone else, put their name in query.',
  );
}

/** What a cursor belongs to. */
function identityOf(call: Call, terms: string[], { target, from, mentions, since, until }: SearchRequest): string {
  const given = [target, from, since, until, ...(isBlank(mentions) ? [] : ["me"])].map((value) =>
    isBlank(value) ? "" : tidy(String(value).slice(0, 300)),
  );
  return JSON.stringify([String(call.requester), call.origin && formatTarget(call.origin), terms, given]);
}

/** What `SearchService` knows at the moment of a search. */
export interface Backends {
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
  request: SearchRequest & { compact?: unknown },
  backends: Backends,
): Promise<SearchData | CompactSearchData> {
  const { client, directory, access, zone } = sources;
  const { report } = backends;
  const { signal } = call;
  const isListing = isBlank(request.query);
  const terms = isListing ? [] : parseQuery(request.query);
  const mentions = mentionedOf(call, request.mentions);
  const compactor = flagOf("compact", request.compact) ? new Compactor() : undefined;
  const identity = identityOf(call, terms, request);
  const cursor = readCursor(request.cursor, identity);
  const askedAt = cursor?.askedAt ?? Math.floor(Date.now() / 1000);
  const { since, until } = parseRange(request, zone, askedAt * 1000);
  const most = compactor ? MAX_COMPACT : MAX_LIMIT_HERE;
  const limit = Math.min(wholeNumber("limit", request.limit, 1) ?? (compactor ? most : DEFAULT_LIMIT), most);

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
    mentions,
    since,
    until: cursor ? Math.min(until ?? Infinity, cursor.top.timestamp) : until,
    cursor,
    needed: isListing ? limit + 1 : neededFor(cursor),
  };
  const outcome = (await searchServer(search, backends.server)) ?? (await searchLocally(search, backends.local));
  await scope.settle();
  const caveats = await caveatsOf({ directory, zone }, search, outcome);
  if (outcome.matches.length === 0) {
    // "No hits" must never stand for "could not search".
    if (scope.errors.length > 0) throw scope.errors[0];
    if (sender && sender.name === undefined && !cursor) throw unknownSender(request.from);
  }

  const { matches, cursorAfter } = isListing
    ? byTime(outcome.matches, askedAt)
    : rank(outcome.matches, cursor, askedAt);
  const here = call.origin && isSameChannel(call.origin, call.target) ? formatTarget(call.origin) : undefined;
  const isAllHere = matches.slice(0, limit).every(({ target }) => target === here);
  const page = matches.slice(0, isAllHere || compactor ? limit : Math.min(limit, MAX_LIMIT));
  const room = call.maxResultSize - sizeOf(caveats);
  const hits = (await quoteHits(sources, search, page)).map((hit) => shrunkTo(hit, room));
  const messages =
    compactor?.fitting(hits, room, ({ target, conversation }) => ({ target, conversation, messages: [] })) ??
    fitting(hits, room);
  const next = cursorAfter(messages.length);
  call.count = messages.length;
  signal.throwIfAborted();
  await auditSources(call, messages);

  const first = since ?? outcome.keptSince;
  const data = {
    ...(compactor
      ? { conversations: byConversation(messages, compactor), people: compactor.peopleOf(messages) }
      : { messages }),
    count: messages.length,
    hasMore: next !== undefined,
    ...(next && { cursor: writeCursor(next, identity) }),
    ...(sender && { from: sender.uid }),
    ...(first !== undefined && { since: zone.format(first) }),
    ...(until !== undefined && { until: zone.format(until) }),
    timeZone: zone.name,
    ...caveats,
    ...call.notes,
  };
  return here !== undefined && isAllHere ? data : wrap(data, call.locale);
}
