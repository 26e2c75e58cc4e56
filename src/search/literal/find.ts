import type { Phrase } from "../../access/phrases.ts";
import { type Backends, type Demand, gather } from "../backends/choose.ts";
import { candidatesIn, fileCandidatesIn } from "../backends/indexed-matches.ts";
import type { Material } from "../backends/local.ts";
import { matchOf, newestVisible, type WordQuery } from "../backends/newest-matches.ts";
import { keywordFor, searchServer, spellingsOf } from "../backends/server.ts";
import type { Shortfall } from "../caveats.ts";
import { noteUnreadFiles } from "../file-coverage.ts";
import type { Findings } from "../findings.ts";
import { type Selection, withFilter } from "../selection.ts";
import { linkIn } from "../text/contents.ts";
import type { Match } from "../text/document.ts";
import { excerptAround } from "../text/excerpt.ts";
import { matchingLine } from "../text/file-passages.ts";
import { Matcher, type Words } from "../text/matcher.ts";
import { hasOperators, isSentence, typedTerms } from "../text/query.ts";
import { type Cursor, writeCursor } from "./cursor.ts";
import { looseWordsOf, MATCHED_LOOSELY } from "./loosely.ts";
import { byTime, endsWithin, rank, type Ranking, thenFiles, windowFor } from "./order.ts";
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

interface Ranked extends Ranking {
  words: Words;
  shortfall: Shortfall;
  /** Whether any message matches by its own text, and not only by a file. */
  hasOwn: boolean;
}

/** One page's search. `whole` is its selection without what the cursor has passed. */
interface Paging extends Pick<LiteralSearch, "kind" | "cursor" | "askedAt"> {
  whole: Selection;
  limit: number;
  /** Files are searched only if some message matches by its own text. */
  needsOwn?: boolean;
}

function fromCursorOn(selection: Selection, cursor: Cursor | undefined): Selection {
  if (!cursor) return selection;
  const until = Math.min(selection.filter.until ?? Infinity, cursor.top.timestamp);
  return withFilter(selection, { until, newest: cursor.top });
}

async function rankedIn(paging: Paging, query: WordQuery, material: Material<Match>): Promise<Ranked> {
  const { whole, kind, cursor, askedAt, limit } = paging;
  const [selection, words] = [fromCursorOn(whole, cursor), query.matcher];
  const fileCursor = cursor?.isInFiles ? cursor : undefined;
  const newest = fileCursor
    ? []
    : await newestVisible(selection, query, candidatesIn(selection, words, query.needed + SPARE, material));
  const about = { words, shortfall: material.shortfall, hasOwn: newest.length > 0 };
  if (kind === "listing") return { ...about, ...byTime(newest, askedAt) };
  const own = rank(newest, cursor, askedAt, limit);
  if (!endsWithin(own, limit) || (paging.needsOwn && !about.hasOwn)) return { ...about, ...own };

  const [inFiles, window] = [fromCursorOn(whole, fileCursor), windowFor(fileCursor, limit)];
  const candidates = fileCandidatesIn(inFiles, words, window.needed, material);
  const files = await newestVisible(inFiles, { ...window, matcher: words, spellings: [] }, candidates);
  return { ...about, ...thenFiles(own, files, fileCursor, askedAt, limit) };
}

/** The newest matches in their order. If there are none, those of `loose`, which one scan collects at the same time. */
async function findRanked(
  paging: Paging,
  query: WordQuery,
  loose: Words | undefined,
  backends: Backends,
): Promise<Ranked> {
  const selection = fromCursorOn(paging.whole, paging.cursor);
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
  const exactlyOrLoosely = async (material: Material<Match>): Promise<Ranked> => {
    const found = await rankedIn(paging, query, material);
    if (found.hasOwn || !looseQuery || scope.errors.length > 0) return found;
    // A file that has the very words must not hide a message that has them in another form.
    const needsOwn = found.matches.length > 0;
    const loosely =
      material.shortfall.byServer && !material.index
        ? await findRanked(paging, looseQuery, undefined, backends)
        : await rankedIn({ ...paging, needsOwn }, looseQuery, { ...material, fetched: nearMatches });
    return loosely.matches.length > 0 ? loosely : found;
  };
  return gather(selection, demand, backends, async (material) => {
    const found = await exactlyOrLoosely(material);
    const lacksFiles =
      paging.kind === "query" && (await noteUnreadFiles(paging.whole, material, found.matches.length === 0));
    return { ...found, shortfall: { ...found.shortfall, lacksFiles } };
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
  const { call, filter } = whole;
  const isListing = kind === "listing";
  const loose = looseWordsOf(sought);
  const query: WordQuery = {
    ...(cursor?.isLoose && loose
      ? { matcher: loose, spellings: [] }
      : { matcher: new Matcher(...wordings), spellings: spellingsFor(typed) }),
    ...(isListing ? { needed: limit + 1 } : windowFor(cursor, limit)),
  };
  const paging = { whole, kind, cursor, askedAt, limit };
  const { words, matches, cursorAfter, shortfall } = await findRanked(
    paging,
    query,
    cursor ? undefined : loose,
    backends,
  );
  const [first = ""] = typed;
  if (words.isLoose) call.addNote(MATCHED_LOOSELY);
  if (!cursor && (hasOperators(first) || (matches.length === 0 && isSentence(first)))) call.addNote(IS_LITERAL);
  else if (!cursor && !isListing && matches.length === 0) call.addNote(NO_HITS);
  const startOf = (text: string): number => (filter.has?.includes("link") ? linkIn(text) : 0);
  return {
    matches,
    ...(isListing && !cursor && matches.length <= limit && { total: matches.length }),
    shortfall,
    cursorAfter(count) {
      const next = cursorAfter(count);
      return next && writeCursor({ ...next, isLoose: words.isLoose }, identity);
    },
    excerptOf: (text) =>
      isListing
        ? excerptAround(text, () => startOf(text))
        : excerptAround(text, () => words.locate(text), SNIPPET_LENGTH),
    placeIn(text) {
      const { start = 0, line = text } = matchingLine(words, text) ?? {};
      return start + words.locate(line);
    },
    survivesEdit: ({ after }) => words.score(after) > 0,
  };
}
