import { applyEdits, type Edit, type Span } from "../../chat/edits.ts";
import { coverOf, LITERAL, tokensOf } from "../../chat/markdown.ts";
import { LOOKS_LIKE_REF } from "../../history/refs.ts";
import { tidy } from "../../util/text.ts";

// Finds the citations in a model's text. It is told to write `[ref#seq]`, and also writes `[ref#1, ref#2]`,
// `[ref#1, #2]`, `[ref#3-5]`, `[^ref#1]`, `[[ref#1]]` and `【ref＃1】`.

const BRACKETS = /[[［【]{1,2}[^[\]［］【】\n]{3,1000}[\]］】]{1,2}/g;
const NAME = String.raw`${LOOKS_LIKE_REF.source}|(?:group|user):[\w.-]{1,260}`;
const SEQS = String.raw`(\d{1,15})(?: ?[-–~] ?#?(\d{1,15}))?(?!\d)`;
const STARTS_AS_CITATION = new RegExp(String.raw`^\^?(?:${NAME}) ?# ?\d`);
const POINTER = new RegExp(String.raw`(?:(${NAME}) ?)?# ?${SEQS}((?: ?[,、] ?\d{1,15}(?![\d页]))*)`, "g");
/** Chinese has no spaces, so for the parser an address runs on through the sentence that follows it. */
const IN_ADDRESS = new Set(["literalAutolink"]);
/** A line such as `[ref#1]: Kafka` is a link's definition for the parser, but the model meant words. */
const NOT_PROSE = new Set([...LITERAL].filter((type) => !IN_ADDRESS.has(type) && type !== "definition"));
const LINE_LEAD = /(?:^|\n)[\s>*+\-\d.)]*$/;
const CODE = new Set(["codeFenced", "codeIndented", "codeText"]);

/** What a model says that it has drawn on. None of it is checked yet. */
export interface Pointer {
  /** A ref or a target, in lower case. */
  conversation: string;
  /** The first and the last sequence, which are mostly the same. */
  first: number;
  last: number;
  /** The words after it, such as `page 3`. */
  hint: string;
}

/** One pair of brackets, or several that touch. */
export interface Citation extends Span {
  pointers: Pointer[];
  /** What replaces it would become part of the address before it. */
  followsAddress: boolean;
}

function pointersIn(inside: string): Pointer[] {
  const text = tidy(inside).toLowerCase();
  if (!STARTS_AS_CITATION.test(text)) return [];
  const matches = [...text.matchAll(POINTER)];
  let conversation = "";
  return matches.flatMap(({ 0: whole, 1: name, 2: first, 3: last = first, 4: more = "", index }, at) => {
    conversation = name ?? conversation;
    const hint = text.slice(index + whole.length, matches[at + 1]?.index).replace(/^[\s,;:、]+|[\s,;、]+$/g, "");
    const ranges = [[first, last], ...(more.match(/\d+/g) ?? []).map((seq) => [seq, seq])];
    return ranges.map(([from, to]) => ({ conversation, first: Number(from), last: Number(to), hint }));
  });
}

/** Code, a link's words and whatever does not begin with a ref or a target, such as `[1]` or `[issue#42]`, are no citations. */
export function citationsIn(text: string): Citation[] {
  if (!/[#＃]/.test(text)) return [];
  const found = [...text.matchAll(BRACKETS)].flatMap(({ 0: whole, index }) => {
    const [opening = "", closing = ""] = [/^[[［【]+/.exec(whole)?.[0], /[\]］】]+$/.exec(whole)?.[0]];
    const pointers = pointersIn(whole.slice(opening.length, -closing.length));
    // A second bracket on one side only belongs to the text around it.
    const depth = Math.min(opening.length, closing.length);
    const span = { start: index + opening.length - depth, end: index + whole.length - closing.length + depth };
    return pointers.length > 0 ? [{ ...span, pointers }] : [];
  });
  if (found.length === 0) return [];
  const tokens = tokensOf(text);
  const [isLiteral, isInAddress] = [coverOf(text, tokens, NOT_PROSE), coverOf(text, tokens, IN_ADDRESS)];
  const linksTo = new Set(tokens.flatMap(({ type, start }) => (type === "resource" ? start : [])));
  const isWebLink = (at: number): boolean => linksTo.has(at) && /^\(<?[!-~]*[/.#]/.test(text.slice(at, at + 200));
  const citations: Citation[] = [];
  for (const { start, end, pointers } of found.filter((it) => !isLiteral(it.start) && !isWebLink(it.end))) {
    const previous = citations.at(-1);
    const followsAddress = isInAddress(start - 1) && /[!-~]/.test(text.charAt(start - 1));
    if (previous?.end === start) {
      previous.end = end;
      previous.pointers.push(...pointers);
    } else citations.push({ start, end, pointers, followsAddress });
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
    const isSpaced = start > (edits.at(-1)?.end ?? 0) && /^\S $/.test(text.slice(Math.max(0, start - 2), start));
    const isBeforeWord = /[\p{L}\p{N}[［【]/u.test(text.charAt(end));
    // Before a round bracket a number would become a link, and at a line's start before a colon, a link's definition.
    const [next, before] = [text.charAt(end), text.slice(Math.max(0, start - 40), start)];
    const wouldLink = next === "(" || (next === ":" && LINE_LEAD.test(before));
    const spaced = `${followsAddress ? " " : ""}${marks}${wouldLink ? " " : ""}`;
    edits.push(
      marks ? { start, end, text: spaced } : { start: start - Number(isSpaced && !isBeforeWord), end, text: "" },
    );
  }
  return applyEdits(text, edits).text;
}

export function withoutCitations(text: string): string {
  return withNumbers(text, citationsIn(text), () => []);
}
