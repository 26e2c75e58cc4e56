import type { Phrase } from "../../access/phrases.ts";
import { type Backends, type Demand, gather } from "../backends/choose.ts";
import { candidatesIn } from "../backends/indexed-matches.ts";
import type { Material } from "../backends/local.ts";
import { matchOf, newestVisible, type WordQuery } from "../backends/newest-matches.ts";
import { keywordFor, searchServer, spellingsOf } from "../backends/server.ts";
import type { Shortfall } from "../caveats.ts";
import type { Findings } from "../findings.ts";
import { type Selection, withFilter } from "../selection.ts";
import { linkIn } from "../text/contents.ts";
import type { Match } from "../text/document.ts";
import { excerptAround } from "../text/excerpt.ts";
import { Matcher, type Words } from "../text/matcher.ts";
import { hasOperators, isSentence, typedTerms } from "../text/query.ts";
import { type Cursor, writeCursor } from "./cursor.ts";
import { looseWordsOf, MATCHED_LOOSELY } from "./loosely.ts";
import { byTime, rank, windowFor } from "./order.ts";
import type { LiteralSearch } from "./parse.ts";

/** The index is asked for this many more matches than are needed, so that a few hidden ones do not cost a second call. */
const SPARE = 20;
const SNIPPET_LENGTH = 240;
/** The server cannot search loosely, so after its answer a scan gets this share of the call's time. */
const LOOSE_SCAN_SHARE = 0.1;

const IS_LITERAL: Phrase = {
  zh: "query 按字面匹配：每个词都必须出现，不支持 OR 和通配符。其他说法请写在 also 中；整句请改用 question。",
  en: "query is literal: every word must occur, and there is no OR or wildcard. Put other words in also. For a sentence, use question.",
};
const NO_HITS: Phrase = {
  zh: "没有消息含有这些词。可以减少词数、在 also 中给出其他说法，或改用 question。",
  en: "No message has these words. Try fewer, give other words in also, or ask a question.",
};

interface Newest {
  words: Words;
  newest: Match[];
  shortfall: Shortfall;
}

function fromCursorOn(selection: Selection, cursor: Cursor | undefined): Selection {
  if (!cursor) return selection;
  const until = Math.min(selection.filter.until ?? Infinity, cursor.top.timestamp);
  return withFilter(selection, { until, newest: cursor.top });
}

async function newestIn(selection: Selection, query: WordQuery, material: Material<Match>): Promise<Newest> {
  const candidates = candidatesIn(selection, query.matcher, query.needed + SPARE, material);
  return {
    words: query.matcher,
    newest: await newestVisible(selection, query, candidates),
    shortfall: material.shortfall,
  };
}

/** The newest matches. If there are none, those of `loose`, which one scan collects at the same time. */
async function findNewest(
  selection: Selection,
  query: WordQuery,
  loose: Words | undefined,
  backends: Backends,
): Promise<Newest> {
  const { filter, scope } = selection;
  const { matcher, needed } = query;
  const nearMatches: Match[] = [];
  let hasMatch = false;
  const demand: Demand<Match> = {
    keep(document) {
      const match = matchOf(matcher, document);
      hasMatch ||= match !== undefined;
      const nearMatch = loose && !hasMatch ? matchOf(loose, document) : undefined;
      if (nearMatch) nearMatches.push(nearMatch);
      return match;
    },
    enough: needed,
    share: matcher.isLoose && !backends.local.indexer && backends.server.isWorthAsking ? LOOSE_SCAN_SHARE : undefined,
    needsDetails: matcher.wordings.flat().length === 0 || (filter.mentions ?? filter.has) !== undefined,
    askServer: () => searchServer(selection, query, backends.server),
  };
  const looseQuery = loose && { ...query, matcher: loose, spellings: [] };
  return gather(selection, demand, backends, async (material) => {
    const found = await newestIn(selection, query, material);
    if (found.newest.length > 0 || !looseQuery || scope.errors.length > 0) return found;
    const loosely =
      material.shortfall.byServer && !material.index
        ? await findNewest(selection, looseQuery, undefined, backends)
        : await newestIn(selection, looseQuery, { ...material, fetched: nearMatches });
    return loosely.newest.length > 0 ? loosely : found;
  });
}

/** Nothing if the server's search could not find one of the wordings, since its answer would then lack those matches. */
function spellingsFor(typed: string[]): string[][] {
  const all = typed.map((text) => spellingsOf(typedTerms(text)));
  return all.every((own) => own.some((terms) => keywordFor(terms) !== undefined)) ? all.flat() : [];
}

export async function findLiteral(
  whole: Selection,
  sought: LiteralSearch,
  backends: Backends,
  limit: number,
): Promise<Findings> {
  const { kind, typed, wordings, identity, cursor, askedAt } = sought;
  const selection = fromCursorOn(whole, cursor);
  const { call, filter } = selection;
  const isListing = kind === "listing";
  const loose = looseWordsOf(sought);
  const query: WordQuery = {
    ...(cursor?.isLoose && loose
      ? { matcher: loose, spellings: [] }
      : { matcher: new Matcher(...wordings), spellings: spellingsFor(typed) }),
    ...(isListing ? { needed: limit + 1 } : windowFor(cursor, limit)),
  };
  const { words, newest, shortfall } = await findNewest(selection, query, cursor ? undefined : loose, backends);
  const [first = ""] = typed;
  if (words.isLoose) call.addNote(MATCHED_LOOSELY);
  if (!cursor && (hasOperators(first) || (newest.length === 0 && isSentence(first)))) call.addNote(IS_LITERAL);
  else if (!cursor && !isListing && newest.length === 0) call.addNote(NO_HITS);
  const { matches, cursorAfter } = isListing ? byTime(newest, askedAt) : rank(newest, cursor, askedAt, limit);
  const startOf = (text: string): number => (filter.has?.includes("link") ? linkIn(text) : 0);
  return {
    matches,
    ...(isListing && !cursor && newest.length <= limit && { total: newest.length }),
    shortfall,
    cursorAfter(count) {
      const next = cursorAfter(count);
      return next && writeCursor({ ...next, isLoose: words.isLoose }, identity);
    },
    excerptOf: (text) =>
      isListing
        ? excerptAround(text, () => startOf(text))
        : excerptAround(text, () => words.locate(text), SNIPPET_LENGTH),
    survivesEdit: ({ after }) => words.score(after) > 0,
  };
}
