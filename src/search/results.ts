import { Compactor } from "../history/compact.ts";
import { wrap, type Wrapper } from "../history/envelope.ts";
import { shrunkTo } from "../history/quote.ts";
import type { Sources } from "../history/sources.ts";
import { fitting, sizeOf } from "../util/result-size.ts";
import type { Caveats } from "./caveats.ts";
import type { CheckedPage } from "./checked-page.ts";
import { byConversation, type CompactConversation, quoteHits, type SearchHit } from "./hits.ts";
import type { Selection } from "./selection.ts";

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

/** How many of the page's matches are dealt with, by being given or by failing the last check. */
function countUsed({ findings, matches }: CheckedPage, quoted: SearchHit[], given: SearchHit[]): number {
  const last = given.at(-1);
  if (!last || (given.length === quoted.length && matches.length === findings.matches.length)) return matches.length;
  // A cursor names the last match that it is past, and one that was revoked could not be found again.
  return matches.findIndex(({ target, message_id }) => target === last.target && message_id === last.message_id) + 1;
}

/** Quotes as much of a page as fits in the result. `given` are the hits that `data` has, in either form. */
export async function resultOf(
  sources: Sources,
  selection: Selection,
  page: CheckedPage,
  { caveats, isCompact }: { caveats: Caveats; isCompact: boolean },
): Promise<{ data: SearchData | CompactSearchData; given: SearchHit[] }> {
  const { zone } = sources;
  const { call, filter } = selection;
  const room = call.maxResultSize - sizeOf(caveats);
  const quoted = (await quoteHits(sources, selection, page)).map((hit) => shrunkTo(hit, room));
  const compactor = isCompact ? new Compactor() : undefined;
  const given =
    compactor?.fitting(quoted, room, ({ target, conversation }) => ({ target, conversation, messages: [] })) ??
    fitting(quoted, room);
  const cursor = page.findings.cursorAfter(countUsed(page, quoted, given));
  const { from, since = page.findings.shortfall.keptSince, until } = filter;
  const data = {
    ...(compactor
      ? { conversations: byConversation(given, compactor), people: compactor.peopleOf(given) }
      : { messages: given }),
    count: given.length,
    hasMore: cursor !== undefined,
    ...(cursor !== undefined && { cursor }),
    ...(from !== undefined && { from }),
    ...(since !== undefined && { since: zone.format(since) }),
    ...(until !== undefined && { until: zone.format(until) }),
    timeZone: zone.name,
    ...caveats,
    ...call.notes,
  };
  return { data: page.isAllHere ? data : wrap(data, call.locale), given };
}
