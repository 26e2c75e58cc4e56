import { contextAfter, unseen, withoutLabels } from "../../files/marks.ts";
import { inTurns } from "../../util/turns.ts";
import type { Words } from "./matcher.ts";
import { addToSieve, emptySieve, fingerprintOf } from "./sieve.ts";
import { stemmed } from "./stems.ts";
import { fold, indexTokens, partedWords, UNSPACED } from "./tokens.ts";

// How a file's text is cut up for the index, which stores the outcome. A change here needs a new format.

/** No query is longer than the shortest, so every match lies within two passages in a row. The longest fits in a hit. */
const LENGTH = { least: 200, most: 400 };
/** Where a passage had best end, the best first. Each matches up to the last such place. */
const ENDINGS = [/^[^]*\n/, /^[^]*(?:[.!?] |[。！？；])/, /^[^]*[\s，、,;]/, /^[^]*[^\p{L}\p{N}\p{M}\p{Surrogate}]/u];
/** A PDF's lines end where the page does, which in Chinese is often inside a word. */
const BREAK_INSIDE_RUN = new RegExp(`(?<=[${UNSPACED}])\\n(?=[${UNSPACED}])`, "gv");
/** A heading in a Chinese form is spread out with spaces, as in "甲  方". */
const SPREAD = /(?<=(?<!\p{sc=Han})\p{sc=Han})[ \u3000\xa0]{1,12}(?=\p{sc=Han}(?!\p{sc=Han}))/gu;
const UNSPACED_START = new RegExp(`^[${UNSPACED}]`, "v");

/** The number that stands for a file's name among its passages, which are numbered from 1. */
export const NAME_PASSAGE = 0;

export interface CutPassage {
  /** Where it starts in the file's text. */
  start: number;
  /** As `contextAfter` gives it for all the text before. */
  context: string;
  text: string;
}

/** What the index keeps of a file's text. */
export interface CutText {
  passages: CutPassage[];
  /** The stemmed text of the name and of each passage, a line each, as `terms` has it for messages. */
  terms: string;
  sieve: Uint8Array;
}

/** The text as it is matched. It keeps its length, so that a place in one is the same place in the other. */
export function searchable(text: string): string {
  return withoutLabels(text).replace(SPREAD, unseen).replace(BREAK_INSIDE_RUN, unseen);
}

/** The first line that matches by itself, as a table's row does that has all the words. */
export function matchingLine(words: Words, text: string): { start: number; line: string } | undefined {
  for (const { 0: line, index: start } of text.matchAll(/.+/g)) if (words.score(line) > 0) return { start, line };
  return undefined;
}

function endOfPassage(text: string, start: number): number {
  if (text.length - start <= LENGTH.most) return text.length;
  const stretch = text.slice(start + LENGTH.least, start + LENGTH.most).replace(/[\ud800-\udbff]$/, "");
  for (const ending of ENDINGS) {
    const length = ending.exec(stretch)?.[0].length;
    if (length !== undefined) return start + LENGTH.least + length;
  }
  return start + LENGTH.least + stretch.length;
}

/** Passages that follow one another with no gap. Tabs stay, since they keep a table's values in their columns. */
export function* passagesIn(text: string): Generator<CutPassage, void> {
  for (let start = 0, end = 0, context = ""; start < text.length; start = end) {
    end = endOfPassage(text, start);
    const own = text.slice(start, end).replace(/(?![\t\n])[\p{Cc}\p{Surrogate}]/gu, " ");
    yield { start, context, text: own };
    context = contextAfter(context + own);
  }
}

/** It works in short turns, since a long file takes seconds. */
export async function cutText(name: string, text: string, signal: AbortSignal): Promise<CutText> {
  const passages: CutPassage[] = [];
  const lines: string[] = [];
  const tokens = new Set<string>();
  const addLine = (words: string): void => {
    const folded = fold(searchable(words));
    lines.push(`\n${lines.length} ${stemmed(partedWords(folded))} `);
    for (const token of indexTokens(folded).split(" ")) tokens.add(token);
  };
  addLine(name);
  await inTurns(passagesIn(text), signal, (passage) => {
    passages.push(passage);
    const end = passage.start + passage.text.length;
    // Chinese is looked up by pairs of characters, so the pair across the cut must be in one of the lines.
    addLine(passage.text + (UNSPACED_START.exec(text.slice(end, end + 2))?.[0] ?? ""));
  });
  // A query asks the sieve for words, and a question for their stems.
  await inTurns([...tokens], signal, (token) => void tokens.add(stemmed(token)));
  const sieve = emptySieve(tokens.size);
  await inTurns(tokens, signal, (token) => addToSieve(sieve, fingerprintOf(token)));
  return { passages, terms: lines.join(""), sieve };
}
