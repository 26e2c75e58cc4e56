import { applyEdits, type Edit, type Edited, insertion } from "./edits.ts";
import { coverOf, LITERAL, tokensOf } from "./markdown.ts";

// Markdown tells where bold text and a bare address end by the spaces around them, and Chinese has none.

const LETTERS = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}`;
const UNSPACED = new RegExp(String.raw`[${LETTERS}\u3001-\u303f\uff01-\uff65]`, "u");
const IN_ADDRESS = String.raw`[!#-;=?-Z^_a-z~\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}]`;
/** Chinese belongs to an address where it begins a value, as in `/wiki/中文`, or where more of the address follows. */
const ADDRESS = new RegExp(
  String.raw`(?:https?://|www\.)(?:${IN_ADDRESS}|(?<=[/=#_+-])[${LETTERS}]+|[${LETTERS}]+(?=[./&=_-][a-z\d]))+`,
  "giu",
);
/** An address hides the code or link that follows it, which only the next reading finds. */
const MAX_READINGS = 3;

const MARKED = /(?<![*~_])(\*{1,3}|~~|__)(?![*~_])((?:(?!\1)[^\n]){1,1000})\1(?![*~_])/g;
const SIGN = /^[\p{P}\p{S}]$/u;
const WORD = /^[^\s\p{P}\p{S}]$/u;
/** Signs that mean nothing to Markdown, and so can change places with its marks. */
const MOVABLE = String.raw`(?:[ \u3000:;,.?!%"']|(?![\0-~])\p{P}){0,8}`;
const EDGES = new RegExp(`^(${MOVABLE})(.*?)(${MOVABLE})$`, "su");

/** Without the signs at its end that belong to the sentence. */
function trimmed(address: string): string {
  const count = (sign: string): number => address.split(sign).length;
  let [end, unopened] = [address.length, count(")") - count("(")];
  while (/[?!.,:;*_~'(]/.test(address.charAt(end - 1)) || (address[end - 1] === ")" && unopened-- > 0)) end--;
  return address.slice(0, end);
}

function addressEdits(text: string): Edit[] {
  if (!/(?:https?:\/\/|www\.)\S{0,2000}?[^\s\0-~]/i.test(text)) return [];
  return tokensOf(text).flatMap(({ type, start, end }) => {
    if (type !== "literalAutolinkHttp" && type !== "literalAutolinkWww") return [];
    const [swallowed = ""] = text.slice(start, end).split(/[`[]/, 1);
    const lastForeign = swallowed.split("").findLastIndex((unit) => unit > "~");
    return [...swallowed.matchAll(ADDRESS)].flatMap(({ index, 0: found }) => {
      const address = trimmed(found);
      const [from, to] = [start + index, start + index + address.length];
      if (lastForeign < index + address.length) return [];
      const isWww = /^www/i.test(address);
      // After these signs a bracket would begin an image, which the app loads by itself, or would be escaped.
      const gap = text[from - 1] === "\\" || (isWww && text[from - 1] === "!") ? " " : "";
      return [insertion(from, gap + (isWww ? "[" : "<")), insertion(to, isWww ? `](http://${address})` : ">")];
    });
  });
}

/** Moves the signs that keep a pair of marks from counting to its outside. Where they cannot move, a space does it. */
function editsOfPair(text: string, start: number, mark: string, inner: string): Edit[] {
  const closeAt = start + mark.length + inner.length;
  const end = closeAt + mark.length;
  const [before = " ", after = " "] = [
    Array.from(text.slice(Math.max(0, start - 2), start)).at(-1),
    Array.from(text.slice(end, end + 2))[0],
  ];
  const isUnspaced = UNSPACED.test(mark === "*" || mark === "__" ? inner : before + inner + after);
  // Without these doubts, 2**(n+1)**2 and 单价*数量（件）*折扣 would lose their signs.
  if (!isUnspaced && (mark !== "**" || !inner.endsWith(":"))) return [];
  if (mark === "*" && (WORD.test(before) || inner !== inner.trim())) return [];
  if (inner !== inner.trim() && !UNSPACED.test(inner)) return [];
  if (/\w/.test(before) && (mark === "__" || /\w/.test(after)) && !UNSPACED.test(inner)) return [];
  const [, lead = "", core = "", tail = ""] = EDGES.exec(inner) ?? [];
  const [first = "", last = ""] = [Array.from(core)[0], Array.from(core).at(-1)];
  const written = mark === "__" ? "**" : mark;
  if (core === "") return [];
  const opening = { start, end: start + mark.length, text: written };
  const closing = { start: closeAt, end, text: written };
  const edits: Edit[] = [];
  const isStuck = (edge: string, outside: string): boolean => /\s/.test(edge) || (edge !== "" && WORD.test(outside));
  if (isStuck(lead, before)) edits.push({ ...opening, text: "" }, insertion(opening.end + lead.length, written));
  else edits.push(lead === "" && SIGN.test(first) && WORD.test(before) ? { ...opening, text: ` ${written}` } : opening);
  if (isStuck(tail, after)) edits.push(insertion(closeAt - tail.length, written), { ...closing, text: "" });
  else edits.push(tail === "" && SIGN.test(last) && WORD.test(after) ? { ...closing, text: `${written} ` } : closing);
  return edits;
}

function markEdits(text: string): Edit[] {
  const pairs = [...text.matchAll(MARKED)];
  if (pairs.length === 0) return [];
  const tokens = tokensOf(text);
  const isLiteral = coverOf(text, tokens, new Set([...LITERAL, "listItemMarker"]));
  const understood = new Set(
    tokens.filter(({ type }) => /^(?:strong|emphasis|strikethrough)$/.test(type)).map((it) => `${it.start}-${it.end}`),
  );
  return pairs.flatMap(({ index, 0: whole, 1: mark = "", 2: inner = "" }) => {
    const end = index + whole.length;
    const isLeftAlone = understood.has(`${index}-${end}`) || isLiteral(index) || isLiteral(end - 1);
    return isLeftAlone ? [] : editsOfPair(text, index, mark, inner);
  });
}

/**
 * Makes Markdown as it is written in Chinese read as it was meant: `**结论：**我们` becomes `**结论**：我们`, and an
 * address that would swallow the words after it gets angle brackets. Code is left as it is.
 */
export function mend(source: string): Edited {
  const steps: Edited[] = [];
  const text = (): string => steps.at(-1)?.text ?? source;
  for (let edits; steps.length < MAX_READINGS && (edits = addressEdits(text())).length > 0;)
    steps.push(applyEdits(text(), edits));
  steps.push(applyEdits(text(), markEdits(text())));
  return { text: text(), moved: (offset) => steps.reduce((at, { moved }) => moved(at), offset) };
}
