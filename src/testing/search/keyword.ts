const SHARE_OF_TERMS = 0.75;
const SNIPPET_MARGIN = 60;
const WORD_CHARACTER = String.raw`[[\p{L}\p{N}]--\p{Script=Han}]`;

const words = new Intl.Segmenter("zh", { granularity: "word" });

/**
 * A keyword as the server's index takes it: punctuation is dropped, Latin words match whole and in any case, and three
 * quarters of the words, rounded down, are enough. So it finds both more and less than a substring would.
 */
export class Keyword {
  readonly isEmpty: boolean;
  readonly #terms: RegExp[];
  readonly #anyTerm: RegExp;

  constructor(text: string) {
    const found = [...words.segment(text.toLowerCase())].flatMap(
      ({ segment }) => segment.match(/[\p{L}\p{N}]+/gu) ?? [],
    );
    const sources = [...new Set(found)].map((word) =>
      /\p{Script=Han}/u.test(word) ? word : `(?<!${WORD_CHARACTER})${word}(?!${WORD_CHARACTER})`,
    );
    this.isEmpty = text === "";
    this.#terms = sources.map((source) => new RegExp(source, "iv"));
    this.#anyTerm = new RegExp(`(${sources.join("|") || "(?!)"})`, "iv");
  }

  /** How many of the words the text has, or 0 if too few. An empty keyword fits everything. */
  score(text: string): number {
    if (this.isEmpty) return 1;
    const found = this.#terms.filter((term) => term.test(text)).length;
    return found >= Math.floor(this.#terms.length * SHARE_OF_TERMS) ? found : 0;
  }

  /** The text around the first match. The server adds its marks, but escapes nothing, so this is not safe as HTML. */
  snippet(text: string): string {
    const start = Math.max(0, text.search(this.#anyTerm) - SNIPPET_MARGIN);
    const around = text.slice(start, start + 3 * SNIPPET_MARGIN).replace(/\p{Surrogate}/gu, "");
    const parts = around.split(this.#anyTerm);
    return parts.map((part, index) => (index % 2 === 1 ? `<mark>${part}</mark>` : part)).join("");
  }
}
