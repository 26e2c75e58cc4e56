import { isBlank } from "../access/arguments.ts";
import type { Call } from "../access/call.ts";
import type { Phrase } from "../access/phrases.ts";
import type { Sources } from "../history/sources.ts";
import { identityOf, type SearchRequest } from "./arguments.ts";
import { type Backends, findMatches } from "./backends/choose.ts";
import { spellingsOf } from "./backends/server.ts";
import { readCursor, writeCursor } from "./cursor.ts";
import { excerptAround, type Method } from "./method.ts";
import { Matcher } from "./text/matcher.ts";
import { hasOperators, isSentence, parseQuery, typedTerms } from "./text/query.ts";
import { byTime, neededFor, rank } from "./text/ranking.ts";

const SNIPPET_LENGTH = 240;

const IS_LITERAL: Phrase = {
  zh: "query 按字面匹配：每个词都必须出现，不支持 OR 和通配符。要按整句或相近的说法查找，请改用 question。",
  en: "query is literal: every word must occur, and there is no OR or wildcard. For a sentence, or for other wordings, use question.",
};

/** A search by `query`, or with no words a listing by time. */
export function literalSearch(_sources: Sources, call: Call, request: SearchRequest, backends: Backends): Method {
  const isListing = isBlank(request.query);
  const terms = isListing ? [] : parseQuery(request.query);
  const typed = isListing ? "" : String(request.query);
  const identity = identityOf(call, terms, request);
  const cursor = readCursor(request.cursor, identity);
  const askedAt = cursor?.askedAt ?? Math.floor(Date.now() / 1000);
  return {
    askedAt,
    async find(setting, limit) {
      const matcher = new Matcher(terms);
      const search = {
        ...setting,
        matcher,
        spellings: spellingsOf(typedTerms(typed)),
        until: cursor ? Math.min(setting.until ?? Infinity, cursor.top.timestamp) : setting.until,
        cursor,
        needed: isListing ? limit + 1 : neededFor(cursor),
        needsDetails: isListing || setting.mentions !== undefined,
      };
      const outcome = await findMatches(search, backends);
      if (!cursor && (hasOperators(typed) || (outcome.matches.length === 0 && isSentence(typed))))
        call.addNote(IS_LITERAL);
      const { matches, cursorAfter } = isListing
        ? byTime(outcome.matches, askedAt)
        : rank(outcome.matches, cursor, askedAt);
      return {
        search,
        coverage: outcome,
        matches,
        cursorAfter(count) {
          const next = cursorAfter(count);
          return next && writeCursor(next, identity);
        },
        excerptOf: (text) =>
          isListing ? excerptAround(text, () => 0) : excerptAround(text, () => matcher.locate(text), SNIPPET_LENGTH),
        survivesEdit: ({ after }) => matcher.score(after) > 0,
      };
    },
  };
}
