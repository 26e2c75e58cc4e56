import type { Phrase } from "../../../access/phrases.ts";

const MAX_LENGTH = 20_000;

export interface Token {
  kind: "string" | "name" | "other";
  /** Without its quotes. */
  value: string;
}

export interface Statement {
  sql: string;
  /** Without spaces and comments. */
  tokens: Token[];
}

export const ONLY_SELECT: Phrase = {
  zh: "sql 只能是一条 SELECT（或 WITH … SELECT）语句，且只能读取这些表。",
  en: "sql must be one SELECT (or WITH … SELECT), and may only read these tables.",
};
const TOO_LONG: Phrase = {
  zh: `sql 最多 ${MAX_LENGTH} 个字符。`,
  en: `sql may have at most ${MAX_LENGTH} characters.`,
};

/** An unclosed quote takes the rest, for SQLite to complain of. */
const PIECES =
  /(--[^\n]*|\/\*[^]*?(?:\*\/|$)|\s+)|('(?:[^']|'')*'?|[‘’＇][^‘’＇']*[‘’＇']?)|("(?:[^"]|"")*"?|`(?:[^`]|``)*`?|\[[^\]]*\]?|[“”＂][^“”＂"]*[“”＂"]?)|([^'‘’＇"“”＂`[\s/-]+|[^])/g;
const WIDE_SIGNS: Record<string, string> = { "≥": ">=", "≤": "<=", "≠": "<>", "×": "*", "÷": "/", "−": "-", "、": "," };

function narrowed(text: string): string {
  return text.replace(
    /[！-～≥≤≠×÷−、]/g,
    (wide) => WIDE_SIGNS[wide] ?? String.fromCharCode(wide.charCodeAt(0) - 0xfee0),
  );
}

function withoutFence(typed: string): string {
  const text = typed.trim();
  if (text.startsWith("```")) return text.replace(/^`+(?:sql(?:ite)?\b)?/i, "").split("```")[0] ?? "";
  return /^`(?:select|with)\b[^`]*`$/i.test(text) ? text.slice(1, -1) : text;
}

/** Quotes those of `names` that stand bare in a piece of SQL, so that their own full-width signs are kept. */
function keepingNames(piece: string, names: readonly string[]): string {
  const name = names.find((it) => piece.includes(it));
  if (name === undefined) return narrowed(piece);
  return piece
    .split(name)
    .map((part) => keepingNames(part, names))
    .join(`"${name}"`);
}

/** Gives one SELECT as SQLite takes it, or why this is none. `names` are those of the tables and columns. */
export function statementOf(typed: string, names: readonly string[]): Statement | { refusal: Phrase } {
  if (typed.length > MAX_LENGTH) return { refusal: TOO_LONG };
  const text = withoutFence(typed);
  const wide = names.filter((it) => narrowed(it) !== it && /^\p{L}[^"]*$/u.test(it) && text.includes(it));
  wide.sort((a, b) => b.length - a.length);
  const respelled = text.replace(PIECES, (whole, space?: string, string?: string, name?: string) => {
    if (space) return " ";
    if (string) return whole.startsWith("'") ? whole : `'${whole.slice(1).replace(/[‘’＇']$/, "")}'`;
    if (name) return /^["`[]/.test(whole) ? whole : `"${whole.slice(1).replace(/[“”＂"]$/, "")}"`;
    return keepingNames(whole, wide);
  });
  // It is read a second time, since a changed sign could start a string or a comment.
  let sql = "";
  const tokens: Token[] = [];
  for (const [whole, space, string, name] of respelled.matchAll(PIECES)) {
    sql += space ? " " : whole;
    const quote = whole.charAt(0);
    if (string ?? name)
      tokens.push({ kind: string ? "string" : "name", value: whole.slice(1, -1).replaceAll(quote + quote, quote) });
    else if (!space)
      for (const [value, word] of whole.matchAll(/([\w$\u0080-\uffff]+)|[^]/g))
        tokens.push({ kind: word ? "name" : "other", value });
  }
  const isEnd = (token: Token | undefined): boolean => token?.kind === "other" && token.value === ";";
  while (isEnd(tokens.at(-1))) tokens.pop();
  // Pragmas can also be called as tables, whose names may be written as strings.
  const isAllowed = (token: Token): boolean =>
    !isEnd(token) && (!/^pragma_/i.test(token.value) || names.includes(token.value));
  if (!/^\s*(?:select|with)\b/i.test(sql) || sql.includes("\0") || !tokens.every(isAllowed))
    return { refusal: ONLY_SELECT };
  return { sql, tokens };
}
