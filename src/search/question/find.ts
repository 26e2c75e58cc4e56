import type { Phrase } from "../../access/phrases.ts";
import { MAX_TEXT_LENGTH } from "../../history/quote.ts";
import type { Sources } from "../../history/sources.ts";
import type { Findings } from "../findings.ts";
import { termsIn } from "../scoring/outline.ts";
import type { Selection } from "../selection.ts";
import { excerptAround } from "../text/excerpt.ts";
import { fold } from "../text/tokens.ts";
import { answerQuestion, type QuestionBackends } from "./answer.ts";
import { pageOf, type QuestionSearch, rankedFor } from "./paging.ts";
import type { ParsedQuestion } from "./parse.ts";

/** A long message is looked at in stretches of this many characters. */
const STRETCH = 100;
/** If no hit is close, and no limit was given, the first page has only this many. */
const WEAK_PAGE = 3;

const NOTHING_CLOSE: Phrase = {
  zh: "没有与问题很接近的消息，答案可能不在其中。可以在 also 中给出当时可能用过的说法再问一次。",
  en: "No message matches the question closely, so the answer may not be here. Ask again with also, in the words that people may have used.",
};

function hasTerms(text: string, { terms }: ParsedQuestion): boolean {
  return termsIn(fold(text), terms).length > 0;
}

/** Where the part of a long text starts that has most of the question's terms within `length` characters. */
function bestStart(text: string, { terms }: ParsedQuestion, length: number = MAX_TEXT_LENGTH): number {
  const stretches = Array.from({ length: Math.ceil(text.length / STRETCH) }, (_, at) =>
    // They overlap, so that no word is cut in two in both.
    termsIn(fold(text.slice(at * STRETCH, (at + 1) * STRETCH + 20)), terms),
  );
  const shown = Math.floor(length / STRETCH) - 1;
  const counts = stretches.map((own, at) =>
    own.length > 0 || at === 0 ? new Set(stretches.slice(at, at + shown).flat()).size : 0,
  );
  return counts.indexOf(Math.max(...counts)) * STRETCH;
}

export async function findAnswers(
  sources: Sources,
  selection: Selection,
  sought: QuestionSearch,
  backends: QuestionBackends,
  { limit, isAskedFor }: { limit: number; isAskedFor: boolean },
): Promise<Findings> {
  const { question, cursor, askedAt } = sought;
  const wanted = { question, notAfter: cursor ? askedAt : Infinity, count: rankedFor(sought, limit) };
  const { answers, shortfall } = await answerQuestion(sources, selection, wanted, backends);
  const isMiss = !cursor && answers.every(({ isWeak }) => isWeak);
  if (isMiss) selection.call.addNote(NOTHING_CLOSE);
  return {
    ...pageOf(sought, answers),
    ...(isMiss && !isAskedFor && { pageSize: WEAK_PAGE }),
    shortfall,
    excerptOf: (text) => excerptAround(text, () => bestStart(text, question)),
    // A passage shares its room with its file's name and the start of its line.
    placeIn: (text) => bestStart(text, question, MAX_TEXT_LENGTH - STRETCH),
    // A hit with none of the question's words was found by its meaning or by the messages around it.
    survivesEdit: ({ before, after }) => hasTerms(after, question) || !hasTerms(before, question),
  };
}
