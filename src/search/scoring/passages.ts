import { isUnspaced } from "../text/tokens.ts";

// A pasted licence or log has nearly every word somewhere. So a long text counts only by its best passage.

/** Passages are twice this many characters of stemmed text, and overlap by half. */
const STEP = 200;
export const PASSAGE_LENGTH: number = 2 * STEP;

/** For each passage, the places in the question of the terms that it has. `text` is stemmed, and between spaces. */
export function passagesOf(text: string, terms: readonly { text: string }[]): number[][] {
  const passages = new Map<number, number[]>();
  for (const [term, { text: word }] of terms.entries()) {
    const needle = isUnspaced(word) ? word : ` ${word} `;
    for (let at = text.indexOf(needle); at !== -1;) {
      const step = Math.floor(at / STEP);
      for (const number of [step - 1, step]) {
        const own = passages.get(number) ?? [];
        if (own.at(-1) !== term) passages.set(number, [...own, term]);
      }
      at = text.indexOf(needle, (step + 1) * STEP);
    }
  }
  return [...new Map([...passages].sort(([a], [b]) => a - b).map(([, own]) => [String(own), own])).values()];
}
