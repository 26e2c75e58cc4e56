import { invalid } from "../../access/result.ts";
import { fold, normalized, printable, UNSPACED } from "./tokens.ts";

export const MAX_QUERY_LENGTH = 200;
export const MAX_TERMS = 16;

/** A quoted phrase, or a word. A quotation mark without its partner is passed over. */
const TERM = /["“”]([^"“”]*)["“”]|「([^「」]*)」|『([^『』]*)』|([^\s"“”「」『』]+)/g;

/** Signs that stand between words or end a sentence. Those of `1,000`, `14:30`, `c++` and `foo-bar` are part of a word. */
const BETWEEN_WORDS = new RegExp(
  String.raw`[;、。《》〈〉【】]|(?<!\d),|,(?!\d)|(?<=[${UNSPACED}])\p{P}+(?=[${UNSPACED}])|(?<=[${UNSPACED}])[:!?\(\)]+|[:!?\(\)]+(?=[${UNSPACED}])`,
  "v",
);

function wordsIn(run: string): string[] {
  return run.split(BETWEEN_WORDS).map((word) =>
    word
      .replace(/[.:!?]+$/, "")
      .replace(/^\(([^()]*)\)?$|^([^()]*)\)$/, "$1$2")
      .replace(/^v(?=\d+\.\d)/i, ""),
  );
}

/** The words and phrases of a query, spelled as they were typed. A query of signs alone looks for those signs. */
export function typedTerms(query: string): string[] {
  const parts = [...printable(query).normalize("NFKC").matchAll(TERM)].map((match) => match.slice(1));
  const termsBy = (split: (run: string) => string[]): string[] =>
    parts
      .flatMap(([one, two, three, run]) => (run === undefined ? (one ?? two ?? three ?? "") : split(run)))
      .map((term) => normalized(term).trim())
      .filter(Boolean);
  const words = termsBy(wordsIn);
  return words.length > 0 ? words : termsBy((run) => [run]);
}

/** The terms of a query as they are compared, each once. */
export function foldedTerms(query: string): string[] {
  return [...new Set(typedTerms(query).map(fold))];
}

/** Whether a query uses the operators of other search engines, which are plain text here. */
export function hasOperators(query: string): boolean {
  return /\s(?:OR|AND|NOT|\|\|?|&&|或者?)\s|[\p{L}\p{N}]\*|\p{L}\|\p{L}/u.test(query.normalize("NFKC"));
}

/** Whether a query asks for so much that it is more likely a sentence than keywords. */
export function isSentence(query: string): boolean {
  return typedTerms(query).length > 2 || new RegExp(`[?？]|[${UNSPACED}]{6}`, "v").test(query);
}

/** The folded terms that a message must all have. Quotation marks are the only syntax. */
export function parseQuery(query: unknown): string[] {
  const text = typeof query === "string" ? query : typeof query === "number" ? String(query) : "";
  if (text.length > MAX_QUERY_LENGTH) {
    throw invalid(
      `query 太长：最多 ${MAX_QUERY_LENGTH} 个字符。请只写几个关键词；整句请用 question`,
      `query is too long: the limit is ${MAX_QUERY_LENGTH} characters. Write a few keywords, or pass a sentence as question.`,
    );
  }
  const terms = foldedTerms(text);
  if (terms.length === 0) {
    throw invalid(
      'query 为空：请写要查找的词，如 部署方案 或 "release plan"；不带任何参数则列出共同的群',
      'query is empty. Write the words to find, such as kafka or "release plan". With no arguments at all, shared groups are listed.',
    );
  }
  if (terms.length > MAX_TERMS) {
    throw invalid(
      `query 的词太多：最多 ${MAX_TERMS} 个。请只写几个关键词，或把整句写在 question 中`,
      `query has too many words: the limit is ${MAX_TERMS}. Write a few keywords, or pass the sentence as question.`,
    );
  }
  return terms;
}
