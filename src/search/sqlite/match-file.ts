import type { Passage } from "../text/document.ts";
import { matchingLine, NAME_PASSAGE, searchable } from "../text/file-passages.ts";
import { LooseMatcher } from "../text/loose.ts";
import { Matcher, type Words } from "../text/matcher.ts";
import { type Fingerprint, fingerprintOf, mayHold } from "../text/sieve.ts";
import { stemmed } from "../text/stems.ts";
import { queryTokens } from "../text/tokens.ts";
import type { Database } from "./database.ts";
import { passageAt, termsOf } from "./stored-file.ts";
import { linesMatching, TermFinder } from "./terms.ts";

/** How many passages that seem to have all the words are compared, to choose the one to show. */
const MAX_COMPARED = 8;
/** The score of a file that has every word, but not in one place. Any passage that has several words together scores more. */
const SCATTERED = 1;
/** For each word, if one line has them all. It is more than repeats of a word can add. */
const ON_ONE_LINE = 3;
/** Matching a character takes about as long as reading this many bytes. */
const FOLDING_COST = 50;

export interface FileRow {
  id: number;
  name: string;
  sieve: Uint8Array;
}

export interface PassageMatch {
  passage: Passage;
  score: number;
}

/** Finds where a file matches a query, if it does. `cost` grows with each byte that it reads. */
export interface FileMatcher {
  cost: number;
  match: (file: FileRow) => PassageMatch | undefined;
}

interface Term {
  matcher: Matcher;
  /** The places of its tokens in the list of all, the first token first. */
  tokens: number[];
}

/** The passages in which a term may start: they have its first token, and they or the next have the others. */
function startsOf({ tokens }: Term, holders: number[][]): number[] {
  const [first = [], ...others] = tokens.map((token) => holders[token] ?? []);
  const sets = others.map((numbers) => new Set(numbers));
  return first.filter((number) => sets.every((set) => set.has(number) || set.has(number + 1)));
}

/** A file matches if each word is somewhere in its text or its name, as each must be somewhere in a message. */
class ExactMatcher implements FileMatcher {
  cost = 0;
  readonly #database: Database;
  readonly #words: Words;
  readonly #wordings: Term[][];
  readonly #fingerprints: Fingerprint[];
  readonly #finder: TermFinder;

  constructor(database: Database, words: Words) {
    this.#database = database;
    this.#words = words;
    const tokensOf = (term: string): string[] => queryTokens([term]);
    const all = [...new Set(words.wordings.flat().flatMap(tokensOf))];
    this.#wordings = words.wordings.map((terms) =>
      terms.map((term) => ({
        matcher: new Matcher([term]),
        tokens: tokensOf(term).map((token) => all.indexOf(token)),
      })),
    );
    this.#fingerprints = all.map(fingerprintOf);
    this.#finder = new TermFinder(all.map((token) => ({ text: stemmed(token) })));
  }

  match(file: FileRow): PassageMatch | undefined {
    const mayBeThere = this.#fingerprints.map((it) => mayHold(file.sieve, it));
    const possible = this.#wordings.filter((terms) =>
      terms.every(({ tokens }) => tokens.every((it) => mayBeThere[it])),
    );
    this.cost += file.sieve.length;
    if (possible.length === 0) return undefined;
    const terms = termsOf(this.#database, file.id);
    this.cost += terms.length;
    const holders = this.#finder.holdersIn(terms);
    return possible.flatMap((own) => this.#matchOf(file, own, holders) ?? []).sort((a, b) => b.score - a.score)[0];
  }

  #matchOf(file: FileRow, terms: Term[], holders: number[][]): PassageMatch | undefined {
    const starts = terms.map((term) => startsOf(term, holders).filter((number) => number !== NAME_PASSAGE));
    const found: { passage: Passage; count: number }[] = [];
    for (const [at, { matcher }] of terms.entries()) {
      const numbers = starts[at] ?? [];
      // A stem stands for several words, so only the text can tell.
      const number = numbers.find((it) => matcher.score(searchable(this.#passage(file, it).text)) > 0);
      if (number !== undefined) found.push({ passage: this.#passage(file, number), count: numbers.length });
      else if (matcher.score(file.name) === 0) return undefined;
    }
    const [rarest] = found.sort((a, b) => a.count - b.count);
    if (!rarest) return undefined;
    // One word has no better place than its first, and comparing passages takes most of a search's time.
    if (terms.length === 1) return { passage: rarest.passage, score: SCATTERED };
    const sets = starts.map((numbers) => new Set(numbers));
    return [...new Set(starts.flat())]
      .filter((number) => sets.every((set) => set.has(number) || set.has(number + 1)))
      .sort((a, b) => a - b)
      .slice(0, MAX_COMPARED)
      .map((number) => this.#passage(file, number))
      .map((passage) => ({ passage, score: this.#scoreOf(searchable(passage.text), terms) }))
      .reduce((best, it) => (it.score > best.score ? it : best), { passage: rarest.passage, score: SCATTERED });
  }

  #scoreOf(text: string, terms: Term[]): number {
    const isOnOneLine = matchingLine(this.#words, text) !== undefined;
    return SCATTERED + this.#words.score(text) + (isOnOneLine ? ON_ONE_LINE * terms.length : 0);
  }

  #passage(file: FileRow, number: number): Passage {
    const passage = passageAt(this.#database, file.id, number);
    this.cost += FOLDING_COST * passage.text.length;
    return passage;
  }
}

/**
 * For a file that does not match exactly, all the words must be in one place. The sieve knows only whole words, so every
 * file's terms are read.
 */
function looseMatcher(database: Database, words: LooseMatcher): FileMatcher {
  const { needle } = words;
  const exact = new ExactMatcher(database, new Matcher(...words.wordings));
  return {
    cost: 0,
    match(file) {
      exact.cost = 0;
      const found = exact.match(file);
      this.cost += exact.cost;
      if (found) return found;
      const terms = termsOf(database, file.id);
      this.cost += terms.length;
      // The other words may come before the needle's, in the passage before.
      for (const number of new Set(linesMatching(terms, needle).flatMap((it) => [it, it - 1]))) {
        const passage = passageAt(database, file.id, number);
        this.cost += FOLDING_COST * passage.text.length;
        if (words.score(searchable(passage.text)) > 0) return { passage, score: SCATTERED };
      }
      return undefined;
    },
  };
}

export function fileMatcherFor(database: Database, words: Words): FileMatcher {
  return words instanceof LooseMatcher ? looseMatcher(database, words) : new ExactMatcher(database, words);
}
