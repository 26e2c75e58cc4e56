import { type CompactMessage, Compactor, type Form } from "../history/compact.ts";
import { wrap, type Wrapper } from "../history/envelope.ts";
import { type LineKey, type LineWriter, writerFor } from "../history/lines.ts";
import { shrunkTo } from "../history/quote.ts";
import type { Sources } from "../history/sources.ts";
import { fitting, sizeOf } from "../util/result-size.ts";
import type { Caveats, Shortfall } from "./caveats.ts";
import type { CheckedPage } from "./checked-page.ts";
import { quoteHits, type SearchHit, shownByHit } from "./hits.ts";
import type { Counts } from "./period/counts.ts";
import type { Overview } from "./period/overview-layout.ts";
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
  /** The name of the person that `from` was taken to mean. */
  fromName?: string;
  /** Up to five other people whom `from` fits less closely. */
  othersWhoFit?: { uid: string; name: string }[];
  /** In a listing, and with `unanswered`: how many messages all its pages have. */
  total?: number;
  /** In place of `total`, if there was no time to count them all. */
  totalAtLeast?: number;
}

export type Total = Pick<SearchData, "total" | "totalAtLeast">;
export type Understood = Pick<SearchData, "from" | "fromName" | "othersWhoFit" | "since" | "until" | "timeZone">;

/** One conversation's part of a compact result. */
interface CompactConversation {
  target: string;
  ref?: string;
  conversation: string;
  /** Oldest first. */
  messages: CompactMessage[];
}

export interface CompactSearchData extends Omit<SearchData, "messages"> {
  conversations: CompactConversation[];
  /** The uid of each `from`. */
  people: Record<string, string>;
}

export interface LinesSearchData extends Omit<SearchData, "messages">, LineKey {
  /** `lines` has a conversation's messages, oldest first and a line each. A line break inside one is written as `⏎`. */
  conversations: { target: string; ref?: string; conversation: string; lines: string }[];
}

export interface CountData extends Counts, Understood, Caveats, Wrapper {}

export interface OverviewData extends Overview, Understood, Caveats, Wrapper {}

export type AnySearchData = SearchData | CompactSearchData | LinesSearchData | CountData | OverviewData;

/** How the arguments were understood. */
export function understood({ zone }: Sources, { filter, sender }: Selection, { keptSince }: Shortfall): Understood {
  const { from, since = keptSince, until } = filter;
  return {
    ...(from !== undefined && { from }),
    ...(sender?.name !== undefined && { fromName: sender.name }),
    ...(sender?.others && { othersWhoFit: sender.others }),
    ...(since !== undefined && { since: zone.format(since) }),
    ...(until !== undefined && { until: zone.format(until) }),
    timeZone: zone.name,
  };
}

type Written =
  | Pick<SearchData, "messages">
  | Pick<CompactSearchData, "conversations" | "people">
  | (Pick<LinesSearchData, "conversations"> & LineKey);

function written(hits: SearchHit[], writer: Compactor | LineWriter | undefined): Written {
  if (!writer) return { messages: hits };
  const headings = [
    ...new Map(hits.map(({ target, ref, conversation }) => [target, { target, ref, conversation }])).values(),
  ];
  const lists = headings.map(({ target }) => hits.filter((hit) => hit.target === target).sort((a, b) => a.seq - b.seq));
  if (writer instanceof Compactor) {
    const conversations = headings.map((it, at) => ({
      ...it,
      messages: lists[at]?.map((hit) => writer.compact(hit)) ?? [],
    }));
    return { conversations, people: writer.peopleOf(hits) };
  }
  const { texts, key } = writer.write(lists);
  return { ...key, conversations: headings.map((it, at) => ({ ...it, lines: texts[at] ?? "" })) };
}

/** How many of the page's matches are dealt with, by being given or by failing the last check. */
function countUsed({ findings, matches }: CheckedPage, quoted: SearchHit[], given: SearchHit[]): number {
  const last = given.at(-1);
  if (!last || (given.length === quoted.length && matches.length === findings.matches.length)) return matches.length;
  // A cursor names the last match that it is past, and one that was revoked could not be found again.
  return matches.findIndex(({ target, message_id }) => target === last.target && message_id === last.message_id) + 1;
}

/**
 * Quotes as much of a page as fits in the result. `given` are the hits that `data` has, in any form. The short forms
 * leave out a hit's context, unless it `keepsContext`.
 */
export async function resultOf(
  sources: Sources,
  selection: Selection,
  page: CheckedPage,
  { caveats, total, form, keepsContext }: { caveats: Caveats; total: Total; form: Form; keepsContext: boolean },
): Promise<{ data: SearchData | CompactSearchData | LinesSearchData; given: SearchHit[] }> {
  const { call } = selection;
  const about = understood(sources, selection, page.findings.shortfall);
  const room = call.maxResultSize - sizeOf(caveats) - sizeOf(about.othersWhoFit ?? "");
  const writer = writerFor(form);
  const quoted = (await quoteHits(sources, selection, page)).map((hit) => {
    const { context: _, ...alone } = hit;
    return shrunkTo<SearchHit>(writer && !keepsContext ? alone : hit, room);
  });
  const given =
    writer?.fitting(quoted, room, ({ target, ref, conversation }) => ({ target, ref, conversation, messages: [] })) ??
    fitting(quoted, room);
  call.shown.push(...given.flatMap((hit) => shownByHit(hit, page)));
  const cursor = page.findings.cursorAfter(countUsed(page, quoted, given));
  const data = {
    ...written(given, writer),
    count: given.length,
    ...total,
    hasMore: cursor !== undefined,
    ...(cursor !== undefined && { cursor }),
    ...about,
    ...caveats,
    ...call.notes,
  };
  return { data: page.isAllHere ? data : wrap(data, call.locale), given };
}
