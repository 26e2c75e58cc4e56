import { flagOf, isBlank, wholeNumber } from "../access/arguments.ts";
import type { Call } from "../access/call.ts";
import { parseRange } from "../access/time-range.ts";
import { formatTarget, isSameChannel, parseTarget } from "../client/target.ts";
import { Compactor, MAX_COMPACT } from "../history/compact.ts";
import { fitting, sizeOf, wrap, type Wrapper } from "../history/envelope.ts";
import { shrunkTo } from "../history/quote.ts";
import { DEFAULT_LIMIT, MAX_LIMIT, MAX_LIMIT_HERE } from "../history/read-request.ts";
import type { Sources } from "../history/sources.ts";
import { ThreadDirectory } from "../history/threads.ts";
import { mentionedOf, type SearchRequest } from "./arguments.ts";
import type { Backends } from "./backends/choose.ts";
import { type Caveats, caveatsOf } from "./caveats.ts";
import { HitCheck } from "./hit-check.ts";
import { byConversation, type CompactConversation, quoteHits, type SearchHit } from "./hits.ts";
import { literalSearch } from "./literal.ts";
import type { Found, Page } from "./method.ts";
import { rankedSearch } from "./ranked/search.ts";
import { Scope } from "./scope.ts";
import { findSender, unknownSender } from "./sender.ts";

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

async function auditSources(call: Call, hits: SearchHit[]): Promise<void> {
  for (const target of new Set(hits.map((hit) => hit.target))) {
    await call.recordSource("search:hits", parseTarget(target), hits.filter((hit) => hit.target === target).length);
  }
}

/** How many of the page's matches are dealt with, by being given or by failing the last check. */
function countUsed({ matches }: Page, page: Found[], hits: SearchHit[], given: SearchHit[]): number {
  const last = given.at(-1);
  if (!last || (given.length === hits.length && page.length === matches.length)) return page.length;
  // A cursor names the last match that it is past, and one that was revoked could not be found again.
  return page.findIndex(({ target, message_id }) => target === last.target && message_id === last.message_id) + 1;
}

export async function searchMessages(
  sources: Sources,
  call: Call,
  request: SearchRequest & { compact?: unknown },
  backends: Backends,
): Promise<SearchData | CompactSearchData> {
  const { client, directory, access, zone } = sources;
  const { signal } = call;
  const method = (isBlank(request.question) ? literalSearch : rankedSearch)(sources, call, request, backends);
  const mentions = mentionedOf(call, request.mentions);
  const compactor = flagOf("compact", request.compact) ? new Compactor() : undefined;
  const { since, until } = parseRange(request, zone, method.askedAt * 1000);
  const most = compactor ? MAX_COMPACT : MAX_LIMIT_HERE;
  const limit = Math.min(wholeNumber("limit", request.limit, 1) ?? (compactor ? most : DEFAULT_LIMIT), most);

  const scope = await Scope.of(sources, call, request.target, backends.onGroupLeft);
  const threads = new ThreadDirectory(client);
  if (call.target && !isBlank(request.target)) await threads.require(call.target, signal);
  const sender = await findSender({ directory, botId: access.identity.botId, call, scope }, request.from);
  const setting = { call, client, scope, threads, report: backends.report, from: sender?.uid, mentions, since, until };
  const here = call.origin && isSameChannel(call.origin, call.target) ? formatTarget(call.origin) : undefined;
  const checks = new HitCheck(sources, backends.local.indexer);
  const find = async (): Promise<{ found: Page; page: Found[]; isAllHere: boolean }> => {
    const found = await method.find(setting, limit);
    await scope.settle();
    const isAllHere = found.matches.slice(0, limit).every(({ target }) => target === here);
    const page = found.matches.slice(0, isAllHere || compactor ? limit : Math.min(limit, MAX_LIMIT));
    return (await checks.run(found.search, page)) ? find() : { found, page, isAllHere };
  };
  const { found, page, isAllHere } = await find();
  const { search, coverage, matches } = found;
  const caveats = await caveatsOf({ directory, zone }, search, coverage);
  if (matches.length === 0) {
    // "No hits" must never stand for "could not search".
    if (scope.errors.length > 0) throw scope.errors[0];
    if (sender && sender.name === undefined && isBlank(request.cursor)) throw unknownSender(request.from);
  }

  const room = call.maxResultSize - sizeOf(caveats);
  const hits = (await quoteHits(sources, found, checks, page)).map((hit) => shrunkTo(hit, room));
  const messages =
    compactor?.fitting(hits, room, ({ target, conversation }) => ({ target, conversation, messages: [] })) ??
    fitting(hits, room);
  const next = found.cursorAfter(countUsed(found, page, hits, messages));
  call.count = messages.length;
  signal.throwIfAborted();
  await auditSources(call, messages);

  const first = since ?? coverage.keptSince;
  const data = {
    ...(compactor
      ? { conversations: byConversation(messages, compactor), people: compactor.peopleOf(messages) }
      : { messages }),
    count: messages.length,
    hasMore: next !== undefined,
    ...(next !== undefined && { cursor: next }),
    ...(sender && { from: sender.uid }),
    ...(first !== undefined && { since: zone.format(first) }),
    ...(until !== undefined && { until: zone.format(until) }),
    timeZone: zone.name,
    ...caveats,
    ...call.notes,
  };
  return here !== undefined && isAllHere ? data : wrap(data, call.locale);
}
