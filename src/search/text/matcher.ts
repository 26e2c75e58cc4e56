import { fold, isInsideWord } from "./tokens.ts";

/** Repeating a word more often than this does not make a message more relevant. */
const MAX_COUNTED = 3;

/** Where a term next stands in a folded text without cutting a word in two, or -1. */
function indexOfTerm(folded: string, term: string, from = 0): number {
  let at = folded.indexOf(term, from);
  while (at !== -1 && (isInsideWord(folded, at) || isInsideWord(folded, at + term.length))) {
    at = folded.indexOf(term, at + 1);
  }
  return at;
}

function countOf(folded: string, term: string): number {
  let count = 0;
  for (let from = 0; count < MAX_COUNTED; count++) {
    const at = indexOfTerm(folded, term, from);
    if (at === -1) break;
    from = at + term.length;
  }
  return count;
}

/** Decides what matches a query. Backends only propose candidates, so a query means the same whichever backend answers. */
export interface Words {
  /** A text matches if it has all the terms of one of these. */
  readonly wordings: readonly (readonly string[])[];
  readonly isLoose: boolean;
  /** 0 for a text that does not match. It uses no statistics, which would tell of other people's conversations. */
  score: (text: string) => number;
  /** Where the best match starts in the text as it was written. */
  locate: (text: string) => number;
}

interface Wording {
  terms: readonly string[];
  /** The ways in which all the terms can stand together, in order. */
  together: string[];
}

function scoreOf(folded: string, { terms, together }: Wording): number {
  let score = 0;
  for (const term of terms) {
    const count = countOf(folded, term);
    if (count === 0) return 0;
    score += count;
  }
  const isTogether = together.some((phrase) => indexOfTerm(folded, phrase) !== -1);
  return isTogether ? score + MAX_COUNTED * terms.length : score;
}

/** Matches the words as they were written. With no terms, every text matches. */
export class Matcher implements Words {
  readonly wordings: readonly (readonly string[])[];
  readonly isLoose = false;
  readonly #wordings: Wording[];

  constructor(...wordings: (readonly string[])[]) {
    this.wordings = wordings;
    this.#wordings = wordings
      .filter((terms) => terms.length > 0)
      .map((terms) => ({ terms, together: terms.length > 1 ? [fold(terms.join(" ")), terms.join("")] : [] }));
  }

  score(text: string): number {
    if (this.#wordings.length === 0) return 1;
    const folded = fold(text);
    return this.#wordings.reduce((best, wording) => Math.max(best, scoreOf(folded, wording)), 0);
  }

  locate(text: string): number {
    const folded = fold(text);
    const { terms = [], together = [] } =
      this.#wordings.find((it) => scoreOf(folded, it) > 0) ?? this.#wordings[0] ?? {};
    const longestFirst = [...together, ...terms].sort((a, b) => b.length - a.length);
    const found = longestFirst.map((term) => indexOfTerm(folded, term)).find((at) => at !== -1) ?? 0;
    // Folding changes lengths, so look for the start of the text whose folded form is that long.
    let [low, high] = [0, text.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (fold(text.slice(0, middle + 1)).length > found) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
