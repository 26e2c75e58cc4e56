import { plainNumber } from "../formats.ts";
import { type Cell, placeOf, type Range, type Row, type Sheet } from "../model.ts";
import { USUAL_SPELLING } from "./spelling.ts";
import { type Value, valueOf } from "./values.ts";

/** How many rows at the top of a sheet are looked at. */
const SAMPLE_ROWS = 60;
const MAX_HEADER_ROWS = 3;

export interface Header {
  /** It has none if the sheet starts with its data. */
  rows: Row[];
  /** Titles and the like, which are no part of the table. */
  above: Row[];
  /** The index from which rows are data. */
  bodyStart: number;
  /** By column. */
  labels: Map<number, string>;
}

const read = (cell: Cell): Value => valueOf(cell, USUAL_SPELLING);
const isWords = (cell: Cell): boolean => read(cell).kind === "text" || read(cell).kind === "blank";
const isYear = ({ value }: Value): boolean => Number.isInteger(value) && Number(value) >= 1900 && Number(value) <= 2100;
const byColumn = (row: Row | undefined): Map<number, Cell> => new Map(row?.cells.map((cell) => [cell.column, cell]));

function labelOf(cell: Cell): string {
  const text = cell.number === undefined ? (cell.text ?? "") : (read(cell).value ?? "");
  return (typeof text === "number" ? plainNumber(text) : text).replace(/\s+/g, " ").trim();
}

/** Whether a row could name the columns of the one below it. Years, dates and counting numbers are names too. */
function isLabels(row: Row, below: Row | undefined): boolean {
  const figures = row.cells.filter((cell) => !isWords(cell));
  if (figures.length === 0) return true;
  const under = byColumn(below);
  const pairs = figures.map((cell) => {
    const lower = under.get(cell.column);
    return { value: read(cell), lower: lower && read(lower) };
  });
  if (pairs.every(({ value, lower }) => isYear(value) && lower && !isYear(lower)) && figures.length === 1)
    return row.cells.length > 1 && under.size > 0;
  const steps = new Set(pairs.slice(1).map(({ value }, at) => Number(value.value) - Number(pairs[at]?.value.value)));
  const isCounting = steps.size === 1 && (steps.has(1) || steps.has(-1));
  if (figures.length >= 2 && pairs.every(({ value }) => isYear(value)))
    return !pairs.every(({ lower }) => lower && isYear(lower)) && (isCounting || figures.length > 2);
  if (figures.length >= 2 && pairs.every(({ value }) => value.kind === "date" || value.kind === "time"))
    return pairs.every(({ value, lower }) => lower?.kind !== value.kind) && pairs.some(({ lower }) => lower);
  if (isCounting && figures.length >= 5 && figures.length < row.cells.length && pairs[0]?.value.value === 1)
    return true;
  const overFigures = row.cells.filter((cell) => {
    const lower = under.get(cell.column);
    return read(cell).kind === "text" && lower && !isWords(lower);
  });
  const alike = pairs.filter(({ lower }) => lower && lower.kind !== "text");
  return overFigures.length > alike.length + 1 || (overFigures.length > 1 && figures.length * 5 <= row.cells.length);
}

export const hasAmounts = ({ cells }: Row): boolean => cells.some((cell) => read(cell).kind === "number");

/** A line of a form, such as "Department: Sales   Date: 4 March". */
function isFormLine({ cells }: Row): boolean {
  const prompts = cells.filter(({ text = "" }) => /[:：](?:\s*$|\D)|\D[:：]/.test(text.slice(0, 60))).length;
  return prompts * 2 >= cells.length && cells.length <= 8;
}

class Finder {
  readonly #sheet: Sheet;
  readonly #rows: Row[] = [];

  constructor(sheet: Sheet) {
    this.#sheet = sheet;
    for (const row of sheet.rows()) if (this.#rows.push(row) === SAMPLE_ROWS) break;
  }

  find(): Header {
    const rows = this.#rows;
    const sizes = rows.map((row) => row.cells.length).sort((a, b) => b - a);
    // The fullest rows tell how wide the table is, though one alone may be a stray.
    const width = sizes[Math.floor(sizes.length / 5)] ?? 0;
    const isWide = (row: Row): boolean =>
      row.cells.length >= Math.min(2, width) && this.#covered(row) * 2 > width && !isFormLine(row);
    let first = Math.max(0, rows.findIndex(isWide));
    if (!this.#isLabels(first) || this.#recursBelow(first)) return this.#withoutHeader(first);
    // A line of remarks above the real header is narrower than it, and data follows the real one.
    while (this.#givesWay(first)) first++;
    let last = first;
    if (first > 0 && this.#isGroupRow(first - 1)) first--;
    while (last - first + 1 < MAX_HEADER_ROWS && this.#isGroupRow(last)) last++;
    const header = rows.slice(first, last + 1);
    const bodyStart = (header.at(-1)?.index ?? 0) + 1;
    return { rows: header, above: rows.slice(0, first), bodyStart, labels: this.#labels(header) };
  }

  #withoutHeader(firstWide: number): Header {
    const rows = this.#rows;
    // A header may name only a few of the columns.
    const before = rows[firstWide - 1];
    if (before && before.cells.length >= 2 && !isFormLine(before) && this.#isLabels(firstWide - 1)) {
      const above = rows.slice(0, firstWide - 1);
      return { rows: [before], above, bodyStart: before.index + 1, labels: this.#labels([before]) };
    }
    const isTitle = (row: Row): boolean => row.cells.length === 1 && row.cells.every(isWords);
    const start = Math.max(
      0,
      Math.min(
        firstWide,
        rows.findIndex((row) => !isTitle(row)),
      ),
    );
    return { rows: [], above: rows.slice(0, start), bodyStart: rows[start]?.index ?? 0, labels: new Map() };
  }

  #isLabels(at: number): boolean {
    const row = this.#rows[at];
    return row !== undefined && isLabels(row, this.#rows[at + 1]);
  }

  /** A first row of words is data if the columns below it are words too, and hold its values again. */
  #recursBelow(at: number): boolean {
    const [first, ...rest] = this.#rows.slice(at);
    const own = byColumn(first);
    const isAgain = (cell: Cell): boolean => cell.text !== undefined && own.get(cell.column)?.text === cell.text;
    const partlyAgain = rest.filter(({ cells }) => cells.some(isAgain) && !cells.every(isAgain));
    return partlyAgain.length > 0 && rest.every(({ cells }) => cells.every(isWords));
  }

  #givesWay(at: number): boolean {
    const [row, next] = [this.#rows[at], this.#rows[at + 1]];
    if (!row || !next || !this.#isLabels(at + 1) || this.#isGroupRow(at) || isFormLine(next)) return false;
    const extra = next.cells.length - row.cells.length;
    const isApart = next.index > row.index + 1;
    const isDataNext = this.#rows[at + 2] !== undefined && !this.#isLabels(at + 2);
    return isDataNext ? extra > 0 || (isApart && extra === 0) : isApart && extra > 0;
  }

  #mergeAt(row: Row, { column }: Cell): Range | undefined {
    return this.#sheet.merges.get(placeOf(row.index, column));
  }

  #covered(row: Row): number {
    return row.cells.reduce((sum, cell) => sum + (this.#mergeAt(row, cell)?.right ?? cell.column) - cell.column + 1, 0);
  }

  /** Whether a row's cells each head several columns, which the next row names. */
  #isGroupRow(at: number): boolean {
    const [upper, lower] = [this.#rows[at], this.#rows[at + 1]];
    if (!upper || lower?.index !== upper.index + 1 || upper.cells.length < 2 || isFormLine(upper)) return false;
    const [over, under] = [byColumn(upper), byColumn(lower)];
    const merges = upper.cells.flatMap((cell) => this.#mergeAt(upper, cell) ?? []);
    const isSplit = merges.some(({ left, bottom }) => bottom === upper.index && under.has(left) && under.has(left + 1));
    const reachesDown = merges.some(({ bottom }) => bottom > upper.index);
    if (!this.#isLabels(at) && !upper.cells.every((cell) => isWords(cell) || isYear(read(cell)))) return false;
    if (!this.#isLabels(at + 1))
      return isSplit && reachesDown && lower.cells.every((it) => isWords(it) || isYear(read(it)));
    const hasRepeats = new Set(lower.cells.map(labelOf)).size < lower.cells.length;
    const isDataNext = this.#rows[at + 2] !== undefined && !this.#isLabels(at + 2);
    if (isSplit) return reachesDown || hasRepeats || isDataNext;
    const fillsGaps = lower.cells.some(({ column }) => !over.has(column));
    return fillsGaps && isDataNext && (hasRepeats || upper.cells.some(({ column }) => !under.has(column)));
  }

  #labels(header: Row[]): Map<number, string> {
    const labels = new Map<number, string>();
    for (const [level, row] of header.entries()) {
      const lower = header[level + 1];
      const under = byColumn(lower);
      const hasMerges = row.cells.some((cell) => this.#mergeAt(row, cell));
      for (const [at, cell] of row.cells.entries()) {
        const limit = (row.cells[at + 1]?.column ?? Infinity) - 1;
        let right = Math.min(limit, this.#mergeAt(row, cell)?.right ?? cell.column);
        // A CSV keeps only the first cell of a merged heading.
        if (!hasMerges && under.has(right)) while (right < limit && under.has(right + 1)) right++;
        for (let column = cell.column; column <= right; column++)
          labels.set(column, `${labels.get(column) ?? ""} ${labelOf(cell)}`.trim());
      }
    }
    return labels;
  }
}

export function headerOf(sheet: Sheet): Header {
  return new Finder(sheet).find();
}
