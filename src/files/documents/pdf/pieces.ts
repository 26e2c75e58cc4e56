import { countBefore } from "../../../util/sorted.ts";
import type { Findings } from "../markup/findings.ts";
import { type Span, textOf } from "../markup/spans.ts";
import { type Box, overlap } from "./geometry.ts";
import type { Glyph } from "./glyphs.ts";

// Distances here are in ems, as multiples of the size of the text.

/** Wider than a space between words, and narrower than the usual padding between cells. */
const CELL_GAP = 0.8;
const NUMBER_GAP = 0.35;
/** Text that is written downwards is set closer than the rows of a table. */
const DOWNWARD_STEP = 1.15;
const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}]/u;

/** Words that follow one another on a line with no wide gap: a line of prose, or a line of one cell. */
export interface Piece {
  text: string;
  left: number;
  right: number;
  baseline: number;
  size: number;
  /** Which line of the page it is on, and its place among all pieces, both in the order of drawing. */
  line: number;
  order: number;
  isTurned: boolean;
}

function isLevel(a: Pick<Piece, "baseline" | "size">, b: Pick<Piece, "baseline" | "size">, ems = 0.4): boolean {
  return Math.abs(a.baseline - b.baseline) <= ems * Math.max(a.size, b.size);
}

/** An amount, a date or a time. */
export function isNumeric({ text }: Pick<Piece, "text">): boolean {
  return (
    /\d/.test(text) && !/[<>＜＞≤≥]/.test(text) && !/\p{L}{4}/u.test(text) && text.replace(/\P{L}/gu, "").length <= 3
  );
}

/** From top to bottom, each from left to right. */
export function rowsOf(pieces: readonly Piece[]): Piece[][] {
  const rows: Piece[][] = [];
  for (const piece of pieces.toSorted((a, b) => a.baseline - b.baseline)) {
    const row = rows.at(-1);
    if (row?.[0] && isLevel(row[0], piece)) row.push(piece);
    else rows.push([piece]);
  }
  return rows.map((row) => row.sort((a, b) => a.left - b.left));
}

function goesOn(last: Glyph, glyph: Glyph): boolean {
  if (last.isTurned !== glyph.isTurned && last.isTurned !== undefined && glyph.isTurned !== undefined) return false;
  if (glyph.isTurned) return glyph.after !== "line";
  // Raised text may follow lowered text, and Chinese and Japanese may be written downwards.
  const isRaised = isLevel(last, glyph, 1) && glyph.baseline < last.baseline && overlap(last, glyph) > -glyph.size;
  const isStacked = glyph.after === "nothing" && overlap(last, glyph) > 0 && isLevel(last, glyph, DOWNWARD_STEP);
  return isLevel(last, glyph, 0.65) || isRaised || isStacked;
}

function runsOf<T>(items: readonly T[], belongs: (last: T, item: T) => boolean): T[][] {
  const runs: T[][] = [];
  for (const [index, item] of items.entries()) {
    const last = items[index - 1];
    if (last !== undefined && belongs(last, item)) runs.at(-1)?.push(item);
    else runs.push([item]);
  }
  return runs;
}

/** A line through the middle of the letters strikes them, unless it runs on past the text as a chart's grid does. */
function strike(line: Glyph[], across: readonly Box[]): void {
  const [first, last] = [line[0], line.at(-1)];
  if (!first || !last || first.isTurned) return;
  const above = (y: number): number => countBefore(across, (rule) => rule.top < y);
  for (const glyph of line) {
    const { baseline, size, left, right } = glyph;
    for (let at = above(baseline - 0.48 * size); (across[at]?.top ?? Infinity) < baseline - 0.14 * size; at++) {
      const rule = across[at];
      if (
        !rule ||
        rule.left > left + 0.1 * size ||
        rule.right < right - 0.1 * size ||
        rule.right - rule.left < 0.9 * (right - left)
      )
        continue;
      if (rule.left > first.left - 1.5 * size && rule.right < last.right + 1.5 * size) glyph.isStruck = true;
    }
  }
}

function isRuledOff(last: Glyph, glyph: Glyph, down: readonly Box[]): boolean {
  const y = glyph.baseline - 0.3 * glyph.size;
  for (let at = countBefore(down, (rule) => rule.left < last.right - 0.5); at < down.length; at++) {
    const rule = down[at];
    if (!rule || rule.left > glyph.left + 0.5) break;
    if (rule.top < y && rule.bottom > y) return true;
  }
  return false;
}

function isSamePiece(last: Glyph, glyph: Glyph, down: readonly Box[]): boolean {
  if (glyph.isTurned) return true;
  const gap = -overlap(last, glyph) / Math.max(last.size, glyph.size);
  const isTwoNumbers = glyph.after === "gap" && /\d/.test(last.text) && /\d/.test(glyph.text);
  return gap < (isTwoNumbers ? NUMBER_GAP : CELL_GAP) && !(gap > 0.1 && isRuledOff(last, glyph, down));
}

function shiftOf(glyph: Glyph, base: Glyph): Span["shift"] {
  const [scale, rise] = [glyph.size / base.size, (base.baseline - glyph.baseline) / base.size];
  if (glyph.isTurned || scale > 0.92 || scale < 0.45 || Math.abs(rise) > 0.7) return undefined;
  return rise > 0.2 ? "raised" : rise < -0.08 ? "lowered" : undefined;
}

function pieceOf(glyphs: Glyph[], line: number, order: number, findings: Findings): Piece {
  const largest = glyphs.reduce((best, glyph) => (glyph.size > best.size * 1.05 ? glyph : best));
  const spans: Span[] = [];
  let [left, right] = [Infinity, -Infinity];
  let base = largest;
  const add = (span: Span): void => {
    const open = spans.at(-1);
    if (open && open.isStruck === span.isStruck && open.isHidden === span.isHidden && open.shift === span.shift)
      open.text += span.text;
    else spans.push(span);
  };
  for (const [index, glyph] of glyphs.entries()) {
    const last = glyphs[index - 1];
    // Small text is measured against its neighbour, since a line may start with a large letter or bullet.
    const shift = shiftOf(glyph, base);
    if (!shift) base = glyph;
    const [isStruck, isHidden] = [glyph.isStruck === true, glyph.isHidden === true];
    if (last) {
      // PDFium infers a break wherever the baseline moves.
      const isApart = -overlap(last, glyph) > 0.15 * base.size || last.text.length > 2 || /[☐☑]/.test(last.text);
      const isInferred =
        glyph.after === "line" || (glyph.after === "gap" && !isLevel(last, glyph, 0.05) && !glyph.isTurned);
      if (isInferred ? isApart : glyph.after !== "nothing")
        add({ text: " ", isStruck: isStruck && last.isStruck === true, isHidden: isHidden && last.isHidden === true });
    }
    add({ text: glyph.text, isStruck, isHidden, shift });
    if (glyph.note) spans.push({ text: glyph.note });
    [left, right] = [Math.min(left, glyph.left), Math.max(right, glyph.right)];
  }
  const { baseline, size, isTurned = false } = base;
  return { text: textOf(spans, findings), left, right, baseline, size, line, order, isTurned };
}

export function piecesOf(glyphs: readonly Glyph[], rules: { across: Box[]; down: Box[] }, findings: Findings): Piece[] {
  const across = rules.across.toSorted((a, b) => a.top - b.top);
  const down = rules.down.toSorted((a, b) => a.left - b.left);
  const pieces: Piece[] = [];
  for (const [index, line] of runsOf(glyphs, goesOn).entries()) {
    if (across.length > 0) strike(line, across);
    const runs = runsOf(line, (last, glyph) => isSamePiece(last, glyph, down));
    if (runs.length > 1 && !line.some((glyph) => RIGHT_TO_LEFT.test(glyph.text)))
      runs.sort((a, b) => (a[0]?.left ?? 0) - (b[0]?.left ?? 0));
    for (const run of runs) pieces.push(pieceOf(run, index, pieces.length, findings));
  }
  return pieces;
}

/** The pieces of each line, in the order of drawing. */
export function linesOf(pieces: readonly Piece[]): Piece[][] {
  return runsOf(pieces, (last, piece) => last.line === piece.line);
}

const SPACELESS = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\u3000-\u303f\uff00-\uffef]/u;

/** The text of one cell. Chinese that wraps gets no space, so that its words can still be found. */
export function cellText(pieces: readonly Piece[]): string {
  return pieces
    .map(({ text, line }, index) => {
      const last = pieces[index - 1];
      if (!last) return text;
      const isWrapped = last.line !== line && SPACELESS.test(last.text.at(-1) ?? "") && SPACELESS.test(text[0] ?? "");
      return isWrapped || last.text.endsWith("\u00ad") ? text : ` ${text}`;
    })
    .join("");
}
