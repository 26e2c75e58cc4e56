import { invalid } from "../../access/result.ts";
import { fold, printable } from "./tokens.ts";

const MAX_QUERY_LENGTH = 200;
const MAX_TERMS = 16;

/** A quoted phrase, or a word. A quotation mark without its partner is passed over. */
const TERM = /["“”]([^"“”]*)["“”]|「([^「」]*)」|『([^『』]*)』|([^\s"“”「」『』]+)/g;

/** The folded terms that a message must all have. Quotation marks are the only syntax. */
export function parseQuery(query: unknown): string[] {
  const text = typeof query === "string" ? query : typeof query === "number" ? String(query) : "";
  if (text.length > MAX_QUERY_LENGTH) {
    throw invalid(
      `query 太长：最多 ${MAX_QUERY_LENGTH} 个字符。请只写几个关键词`,
      `query is too long: the limit is ${MAX_QUERY_LENGTH} characters. Write a few keywords.`,
    );
  }
  const terms = new Set<string>();
  for (const [, ...parts] of printable(text).normalize("NFKC").matchAll(TERM)) terms.add(fold(parts.join("")).trim());
  terms.delete("");
  if (terms.size === 0) {
    throw invalid(
      'query 为空：请写要查找的词，如 部署方案 或 "release plan"；不带任何参数则列出共同的群',
      'query is empty. Write the words to find, such as kafka or "release plan". With no arguments at all, shared groups are listed.',
    );
  }
  if (terms.size > MAX_TERMS) {
    throw invalid(
      `query 的词太多：最多 ${MAX_TERMS} 个。请只写几个关键词，或用引号括起整句`,
      `query has too many words: the limit is ${MAX_TERMS}. Write a few keywords, or put a sentence in quotes.`,
    );
  }
  return [...terms];
}
