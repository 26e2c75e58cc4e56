import type { Phrase } from "../../access/phrases.ts";
import { LAST_SECOND } from "../../access/time-range.ts";
import { ChannelType, formatTarget, rootOf } from "../../client/target.ts";
import { type Backends, type Demand, gather } from "../backends/choose.ts";
import type { Material } from "../backends/local.ts";
import { type Candidates, END, matchOf, newestVisible, type WordQuery } from "../backends/newest-matches.ts";
import { searchServer, spellingsOf } from "../backends/server.ts";
import type { Findings } from "../findings.ts";
import { type Selection, withFilter } from "../selection.ts";
import type { Match } from "../text/document.ts";
import { excerptAround } from "../text/excerpt.ts";
import { Matcher } from "../text/matcher.ts";
import { hasOperators, isSentence, typedTerms } from "../text/query.ts";
import { type Cursor, writeCursor } from "./cursor.ts";
import { byTime, neededFor, rank } from "./order.ts";
import type { LiteralSearch } from "./parse.ts";

/** The index is asked for this many more matches than are needed, so that a few hidden ones do not cost a second call. */
const SPARE = 20;
const SNIPPET_LENGTH = 240;

const IS_LITERAL: Phrase = {
  zh: "query 按字面匹配：每个词都必须出现，不支持 OR 和通配符。要按整句或相近的说法查找，请改用 question。",
  en: "query is literal: every word must occur, and there is no OR or wildcard. For a sentence, or for other wordings, use question.",
};

function fromCursorOn(selection: Selection, cursor: Cursor | undefined): Selection {
  if (!cursor) return selection;
  const until = Math.min(selection.filter.until ?? Infinity, cursor.top.timestamp);
  return withFilter(selection, { until, newest: cursor.top });
}

async function* candidatesIn(
  { scope, filter }: Selection,
  { matcher, needed }: WordQuery,
  { index, fetched, shortfall }: Material<Match>,
): Candidates {
  yield { matches: fetched, reached: index ? Infinity : END };
  if (!index) return;
  const { from, mentions, since = shortfall.keptSince ?? 0, until = LAST_SECOND } = filter;
  const wanted = { terms: matcher.terms, from, mentions, since, until, count: needed + SPARE };
  let next: bigint | undefined;
  do {
    const open = scope.open.filter(index.takes);
    const [only, second] = open;
    const target = only && !second && only.channel_type === ChannelType.THREAD ? formatTarget(only) : undefined;
    const found = index.unchanged(await index.file.call("find", { ...wanted, roots: open.map(rootOf), target, next }));
    next = found.next;
    yield { matches: found.matches, reached: found.reached ?? END };
  } while (next !== undefined);
}

export async function findLiteral(
  whole: Selection,
  { kind, typed, terms, identity, cursor, askedAt }: LiteralSearch,
  backends: Backends,
  limit: number,
): Promise<Findings> {
  const selection = fromCursorOn(whole, cursor);
  const isListing = kind === "listing";
  const matcher = new Matcher(terms);
  const needed = isListing ? limit + 1 : neededFor(cursor);
  const query = { matcher, spellings: spellingsOf(typedTerms(typed)), needed, oldest: cursor?.begun?.bottom };
  const demand: Demand<Match> = {
    keep: (document) => matchOf(query, document),
    enough: needed,
    needsDetails: isListing || selection.filter.mentions !== undefined,
    askServer: () => searchServer(selection, query, backends.server),
  };
  const { newest, shortfall } = await gather(selection, demand, backends, async (material) => ({
    newest: await newestVisible(selection, query, candidatesIn(selection, query, material)),
    shortfall: material.shortfall,
  }));
  if (!cursor && (hasOperators(typed) || (newest.length === 0 && isSentence(typed))))
    selection.call.addNote(IS_LITERAL);
  const { matches, cursorAfter } = isListing ? byTime(newest, askedAt) : rank(newest, cursor, askedAt);
  return {
    matches,
    shortfall,
    cursorAfter(count) {
      const next = cursorAfter(count);
      return next && writeCursor(next, identity);
    },
    excerptOf: (text) =>
      isListing ? excerptAround(text, () => 0) : excerptAround(text, () => matcher.locate(text), SNIPPET_LENGTH),
    survivesEdit: ({ after }) => matcher.score(after) > 0,
  };
}
