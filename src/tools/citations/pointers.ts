import { applyEdits, type Edit, type Span } from "../../chat/edits.ts";
import { coverOf, LITERAL, tokensOf } from "../../chat/markdown.ts";
import { REF_FORM } from "../../history/refs.ts";

// Finds the citations in a model's text. It is told to write `[ref#seq]`, and also writes `[ref#1, ref#2]`, `[ref#1, #2]`,
// `[ref#3-5]`, `【来源：ref＃1】` and `(ref#1)`. Only what is understood is replaced, so none of its other words are lost.

const TARGET = String.raw`(?:group|user):[\w.-]{1,260}`;
const NAME = String.raw`${REF_FORM.source}|${TARGET}`;
const FIRST = new RegExp(String.raw`(?<![\w/=.-])(?:${NAME}) ?# ?\d`, "g");
/** Without this, the start of a time or a date would pass for a further sequence. */
const ENDS = String.raw`(?= ?[,;\])])`;
const SEQS = String.raw`(\d{1,15})(?!\d)(?: ?[-–~] ?#?(\d{1,15})${ENDS})?((?: ?, ?\d{1,15}${ENDS}){0,50})`;
const PAGES = String.raw`\d{1,6}(?: ?(?:[-–~,和]|and) ?\d{1,6}){0,20}`;
const PLACE = [
  String.raw`(?:pp?\.?|pages?|slides?):? ?#?${PAGES}`,
  String.raw`第? ?${PAGES} ?(?:页|张幻灯片)`,
  String.raw`(?:sheet|attachment|工作表)[^,;[\]()\n]{1,70}${ENDS}`,
].join("|");
const POINTER = new RegExp(String.raw`(?:(${NAME}) ?)?# ?${SEQS}(?:,? ?(?:(${PLACE})|\[(${PLACE})\]))?`, "y");
/** Between two pointers in one pair of brackets, or in two pairs that follow each other. */
const BETWEEN = new RegExp(String.raw`[ ,;]{1,3}|\]\[\^?|\] ?,? ?\[\^?(?=${REF_FORM.source}|${TARGET})`, "y");
const LABEL = String.raw`\^? ?(?:(?:sources?|refs?|see|cf\.?|来源|出处|参?见) ?:? ?)?$`;
const BRACKETS = [
  { opening: new RegExp(String.raw`\[\[${LABEL}`), closing: /^ ?\]\]/ },
  { opening: new RegExp(String.raw`\\\[${LABEL}`), closing: /^ ?\\\]/ },
  { opening: new RegExp(String.raw`\[${LABEL}`), closing: /^ ?\]/ },
  { opening: new RegExp(String.raw`\(${LABEL}`), closing: /^ ?\)/ },
];
const WEB_LINK = /^\(<?(?:[a-z]+:\/\/|www\.|[./#])/;
const LINE_LEAD = /(?:^|\n)[\s>*+\-\d.)]*$/;

const CODE = new Set(["codeFenced", "codeIndented", "codeText"]);
/** Chinese has no spaces, so for the parser an address runs on through the sentence that follows it. */
const IN_ADDRESS = new Set(["literalAutolink"]);
/** The parser reads `[ref#1]: Kafka` as a link's definition and `[来源](ref#1)` as a link, but the model meant words. */
const MAY_HOLD_CITATION = new Set([...IN_ADDRESS, "definition", "resource", "unread"]);
const NOT_PROSE = new Set([...LITERAL].filter((type) => !MAY_HOLD_CITATION.has(type)));

/** What a model says that it has drawn on. None of it is checked yet. */
export interface Pointer {
  /** A ref or a target, in lower case. */
  conversation: string;
  /** The first and the last sequence, which are mostly the same. */
  first: number;
  last: number;
  /** The part of a file that it names, such as `page 3`, in lower case. */
  hint: string;
}

/** Pointers that follow each other, with their brackets if those hold nothing else. */
export interface Citation extends Span {
  pointers: Pointer[];
  /** What replaces it would become part of the address before it. */
  followsAddress: boolean;
}

/** The text in lower case and with plain signs. Each character stays in its place. */
function flattened(text: string): string {
  const plainOf = (sign: string): string => ({ "【": "[", "】": "]", "、": "," })[sign] ?? sign.normalize("NFKC");
  return text.replace(/[！-～【】、]/g, plainOf).replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function runAt(flat: string, start: number): { end: number; pointers: Pointer[] } {
  const pointers: Pointer[] = [];
  let [end, conversation] = [start, ""];
  for (let match = matchAt(POINTER, flat, start); match;) {
    const [whole, name = conversation, first, last = first, more = "", place, inBrackets] = match;
    const ranges = [[first, last], ...(more.match(/\d+/g) ?? []).map((seq) => [seq, seq])];
    const hint = (place ?? inBrackets ?? "").trim();
    [end, conversation] = [match.index + whole.length, name];
    for (const [from, to] of ranges.map((range) => range.map(Number)))
      pointers.push({ conversation, first: from ?? 0, last: Math.max(from ?? 0, to ?? 0), hint });
    const between = matchAt(BETWEEN, flat, end);
    match = between && matchAt(POINTER, flat, end + between[0].length);
  }
  return { end, pointers };
}

function withBrackets(flat: string, { start, end }: Span): Span | undefined {
  const [before, after] = [flat.slice(Math.max(0, start - 20), start), flat.slice(end, end + 3)];
  for (const { opening, closing } of BRACKETS) {
    const [lead, tail] = [opening.exec(before)?.[0], closing.exec(after)?.[0]];
    if (lead && tail) return { start: start - lead.length, end: end + tail.length };
  }
  return undefined;
}

/** Code, a link's words and whatever has neither a ref nor a target, such as `[1]` or `[issue#42]`, are no citations. */
export function citationsIn(text: string): Citation[] {
  const flat = /[#＃]/.test(text) ? flattened(text) : "";
  const starts = [...flat.matchAll(FIRST)].map(({ index }) => index);
  if (starts.length === 0) return [];
  const tokens = tokensOf(text);
  const [isLiteral, isInAddress] = [coverOf(text, tokens, NOT_PROSE), coverOf(text, tokens, IN_ADDRESS)];
  const citations: Citation[] = [];
  for (const at of starts) {
    if (at < (citations.at(-1)?.end ?? 0) || isLiteral(at)) continue;
    const { end, pointers } = runAt(flat, at);
    const bracketed = withBrackets(flat, { start: at, end });
    // Outside brackets, a target with a number may be just that.
    if (pointers.length === 0 || (!bracketed && pointers[0]?.conversation.includes(":"))) continue;
    const span = bracketed ?? { start: at, end };
    if (bracketed && WEB_LINK.test(flat.slice(span.end, span.end + 20))) continue;
    const followsAddress = isInAddress(span.start - 1) && /[!-~]/.test(text.charAt(span.start - 1));
    citations.push({ ...span, pointers, followsAddress });
  }
  return citations;
}

/** The numbers that a text has in brackets of its own, as footnotes or links do. */
export function numbersUsedIn(text: string): number[] {
  const found = [...text.matchAll(/\[\^?(\d{1,3})\]/g)];
  const isCode = coverOf(text, found.length > 0 ? tokensOf(text) : [], CODE);
  return found.flatMap(({ 1: number, index }) => (isCode(index) ? [] : Number(number)));
}

/** Writes each citation as its numbers, such as `[1][2]`. One with none goes, with the space that it leaves over. */
export function withNumbers(
  text: string,
  citations: readonly Citation[],
  numbersOf: (it: Citation) => number[],
): string {
  const edits: Edit[] = [];
  for (const citation of citations) {
    const { start, end, followsAddress } = citation;
    const marks = [...new Set(numbersOf(citation))].map((number) => `[${number}]`).join("");
    const [before, next] = [text.slice(Math.max(0, start - 40), start), text.charAt(end)];
    // Before a round bracket a number would become a link, and at a line's start before a colon, a link's definition.
    const wouldLink = next === "(" || (next === ":" && LINE_LEAD.test(before));
    const leavesSpace = start > (edits.at(-1)?.end ?? 0) && /\S $/.test(before) && !/[\p{L}\p{N}[]/u.test(next);
    if (marks === "") edits.push({ start: start - Number(leavesSpace), end, text: "" });
    else edits.push({ start, end, text: `${followsAddress ? " " : ""}${marks}${wouldLink ? " " : ""}` });
  }
  return applyEdits(text, edits).text;
}

export function withoutCitations(text: string): string {
  return withNumbers(text, citationsIn(text), () => []);
}
