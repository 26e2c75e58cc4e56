import { z } from "zod";
import { isBlank } from "../../access/arguments.ts";
import type { Call } from "../../access/call.ts";
import type { Phrase } from "../../access/phrases.ts";
import { invalid } from "../../access/result.ts";
import { MAX_TEXT_LENGTH } from "../../history/quote.ts";
import type { Sources } from "../../history/sources.ts";
import { identityOf, type SearchRequest } from "../arguments.ts";
import type { Backends } from "../backends/choose.ts";
import { idField, numberField, readFields, writeFields } from "../cursor.ts";
import { excerptAround, type Method } from "../method.ts";
import { Matcher } from "../text/matcher.ts";
import { fold } from "../text/tokens.ts";
import { answerQuestion } from "./answer.ts";
import { termsIn } from "./outline.ts";
import { type ParsedQuestion, parseQuestion } from "./question.ts";

const CURSOR_VERSION = "q1";
/** When the first page was asked for, how many hits have been given, and the last one's id. */
const cursorSchema = z.tuple([numberField, numberField, idField]);
/** Paging ends here. An answer that is further down is better found by another question. */
const MAX_HITS = 200;
/** Hits can move between pages, as when the backfill adds history. The last one given is looked for this much further. */
const DRIFT = 10;
/** A long message is looked at in stretches of this many characters. */
const STRETCH = 100;

const NOTHING_CLOSE: Phrase = {
  zh: "没有与问题很接近的消息，答案可能不在其中。可以换用当时可能用过的词再问一次。",
  en: "No message matches the question closely, so the answer may not be here. Ask again in the words that people may have used.",
};

function hasTerms(text: string, { terms }: ParsedQuestion): boolean {
  return termsIn(fold(text), terms).length > 0;
}

/** Where the part of a long message starts that has most of the question's terms. */
function bestStart(text: string, { terms }: ParsedQuestion): number {
  const stretches = Array.from({ length: Math.ceil(text.length / STRETCH) }, (_, at) =>
    // They overlap, so that no word is cut in two in both.
    termsIn(fold(text.slice(at * STRETCH, (at + 1) * STRETCH + 20)), terms),
  );
  const shown = Math.floor(MAX_TEXT_LENGTH / STRETCH) - 1;
  const counts = stretches.map((own, at) =>
    own.length > 0 || at === 0 ? new Set(stretches.slice(at, at + shown).flat()).size : 0,
  );
  return counts.indexOf(Math.max(...counts)) * STRETCH;
}

/** A search by `question`. */
export function rankedSearch(sources: Sources, call: Call, request: SearchRequest, backends: Backends): Method {
  if (!isBlank(request.query)) {
    throw invalid(
      "query 和 question 只能给一个：知道原话中的词用 query，否则用 question",
      "Give query or question, not both: query for words that the message has, question for anything else.",
    );
  }
  const identity = identityOf(call, parseQuestion(request.question, sources.zone, 0).folded, request);
  const [firstAskedAt, given = 0, lastId] = readFields(request.cursor, CURSOR_VERSION, identity, cursorSchema) ?? [];
  const askedAt = firstAskedAt ?? Math.floor(Date.now() / 1000);
  const question = parseQuestion(request.question, sources.zone, askedAt * 1000);
  return {
    askedAt,
    async find(setting, limit) {
      const needsDetails = setting.mentions !== undefined;
      const search = {
        ...setting,
        matcher: new Matcher([]),
        spellings: [],
        cursor: undefined,
        needed: Infinity,
        needsDetails,
      };
      const count = Math.min(given + (lastId === undefined ? 0 : DRIFT) + limit + 1, MAX_HITS);
      const asking = { question, names: backends.names, notAfter: firstAskedAt ?? Infinity, count };
      const { answers, ...coverage } = await answerQuestion(sources, search, asking, backends);
      const start = answers.findIndex(({ message_id }) => message_id === lastId) + 1 || given;
      const matches = answers.slice(start);
      if (given === 0 && matches.every(({ isWeak }) => isWeak)) call.addNote(NOTHING_CLOSE);
      return {
        search,
        coverage,
        matches,
        cursorAfter(shown) {
          const last = shown < matches.length ? matches[shown - 1] : undefined;
          return last && writeFields(CURSOR_VERSION, [askedAt, start + shown, last.message_id], identity);
        },
        excerptOf: (text) => excerptAround(text, () => bestStart(text, question)),
        // A hit with none of the question's words was found by its meaning or by the talk around it.
        survivesEdit: ({ before, after }) => hasTerms(after, question) || !hasTerms(before, question),
      };
    },
  };
}
