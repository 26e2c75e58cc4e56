import type { Range } from "./model.ts";

/** The column of an address such as `AB12`, counted from 0, or -1 if it names none. */
export function columnOf(address: string): number {
  let column = 0;
  for (let at = 0; at < 4 && at < address.length; at++) {
    const letter = (address.charCodeAt(at) & ~32) - 64;
    if (letter < 1 || letter > 26) break;
    column = column * 26 + letter;
  }
  return column - 1;
}

export function lettersOf(column: number): string {
  return (column < 26 ? "" : lettersOf(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

export function addressOf(row: number, column: number): string {
  return `${lettersOf(column)}${row + 1}`;
}

/** Reads `B2:C5` or `B2`. */
export function rangeOf(reference: string | undefined): Range | undefined {
  const [, left, top, right = left, bottom = top] =
    /^([A-Z]{1,3})([1-9]\d{0,6})(?::([A-Z]{1,3})([1-9]\d{0,6}))?$/i.exec(reference?.replaceAll("$", "") ?? "") ?? [];
  if (left === undefined || right === undefined) return undefined;
  return { top: Number(top) - 1, left: columnOf(left), bottom: Number(bottom) - 1, right: columnOf(right) };
}

const COLUMN_SUM =
  /(?:\bSUM\(|\bSUBTOTAL\(\d+[,;] ?|\bAGGREGATE\(\d+[,;]\d[,;])\[?\.?\$?([A-Z]{1,3})\$?\d+[:,;]\.?\$?\1\$?\d/i;

/** Whether a formula adds up cells of the column that it stands in. */
export function sumsOwnColumn(formula: string, column: number): boolean {
  if (/^SUBTOTAL\(10\d,[^[]*\[/.test(formula)) return true;
  const letters = COLUMN_SUM.exec(formula)?.[1];
  return letters !== undefined && columnOf(letters) === column;
}
