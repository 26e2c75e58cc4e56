import { keywordTokens, regularize, type Span, spansOf } from "./analyzer.ts";

const SHARE_OF_TOKENS = 0.75;
const SNIPPET_LENGTH = 120;
const SNIPPET_MARGIN = 60;

/** The server drops these from a keyword that has other words. */
const FUNCTION_WORDS = new Set([
  ...Array.from("的了在是和也就都而及与或把被对向从到给让比为以于由"),
  "的话",
  "之类",
  "之中",
]);

/**
 * A keyword as the server's index takes it: three quarters of its tokens, rounded down, are enough, and a repeated
 * token counts each time. So it finds both more and less than a substring would.
 */
export class Keyword {
  readonly isEmpty: boolean;
  readonly #tokens: string[];
  readonly #needed: number;

  constructor(text: string) {
    const all = keywordTokens(text);
    const telling = all.filter((token) => !FUNCTION_WORDS.has(token));
    this.isEmpty = text === "";
    // The server joins the tokens that it keeps, and the index cuts them again.
    this.#tokens = telling.length > 0 ? keywordTokens(telling.join(" ")) : all;
    this.#needed = telling.length > 0 ? Math.floor(this.#tokens.length * SHARE_OF_TOKENS) : 1;
  }

  /** How many of the tokens the text has, or 0 if too few. An empty keyword fits everything. */
  score(text: string): number {
    if (this.isEmpty) return 1;
    const found = this.#count(text);
    return found >= this.#needed ? found : 0;
  }

  /**
   * The best of a message's texts around its first match, or else the start of the first. The server adds its marks,
   * but escapes nothing, so this is not safe as HTML.
   */
  snippet(...texts: string[]): string {
    const [text = ""] = texts.filter(Boolean).sort((a, b) => this.#count(b) - this.#count(a));
    const spans = this.#spans(text);
    if (!spans[0]) {
      const characters = Array.from(text);
      return characters.length > SNIPPET_LENGTH ? `${characters.slice(0, SNIPPET_LENGTH).join("")}…` : text;
    }
    let at = Math.max(0, spans[0][0] - SNIPPET_MARGIN);
    const limit = Math.max(at + SNIPPET_LENGTH, spans[0][1]);
    let snippet = "";
    for (const [start, end] of spans) {
      if (start < at || end > limit) continue;
      snippet += `${text.slice(at, start)}<mark>${text.slice(start, end)}</mark>`;
      at = end;
    }
    return (snippet + text.slice(at, limit)).replace(/\p{Surrogate}/gu, "");
  }

  #count(text: string): number {
    const regular = regularize(text);
    return this.#tokens.filter((token) => spansOf(token, regular).length > 0).length;
  }

  #spans(text: string): Span[] {
    const regular = regularize(text);
    return this.#tokens.flatMap((token) => spansOf(token, regular)).sort((a, b) => a[0] - b[0] || b[1] - a[1]);
  }
}
