import { type Cell, placeOf, type Range, type Row, type Sheet } from "../model.ts";
import { byColumn, type Finding, isFormLine, isWords, isYear, labelOf, read, weighLabels } from "./labels.ts";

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
  /** The index of a first row that could be the header or data, if nothing settles which. */
  guessedRow?: number | undefined;
}

export const hasAmounts = ({ cells }: Row): boolean => cells.some((cell) => read(cell).kind === "number");

class Finder {
  readonly #sheet: Sheet;
  readonly #rows: Row[] = [];

  constructor(sheet: Sheet, first: number, last: number) {
    this.#sheet = sheet;
    for (const row of sheet.rows(first, last)) if (this.#rows.push(row) === SAMPLE_ROWS) break;
  }

  find(): Header {
    const rows = this.#rows;
    const sizes = rows.map((row) => row.cells.length).sort((a, b) => b - a);
    // The fullest rows tell how wide the table is, though one alone may be a stray.
    const width = sizes[Math.floor(sizes.length / 5)] ?? 0;
    const isWide = (row: Row): boolean =>
      row.cells.length >= Math.min(2, width) && this.#covered(row) * 2 > width && !isFormLine(row);
    const first = Math.max(0, rows.findIndex(isWide));
    const { isLabels, isGuess } = this.#weigh(first);
    const header = !isLabels || this.#recursBelow(first) ? this.#withoutHeader(first) : this.#withHeader(first);
    const isSettled = !isGuess || header.rows.some((row) => row !== rows[first]);
    return isSettled ? header : { ...header, guessedRow: rows[first]?.index };
  }

  #withHeader(firstWide: number): Header {
    const rows = this.#rows;
    let first = firstWide;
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

  #weigh(at: number): Finding {
    const row = this.#rows[at];
    return row ? weighLabels(row, this.#rows.slice(at + 1)) : { isLabels: false };
  }

  #isLabels(at: number): boolean {
    return this.#weigh(at).isLabels;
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
    if (!this.#isLabels(at) && !upper.cells.every((cell) => isWords(cell) || isYear(cell))) return false;
    if (!this.#isLabels(at + 1)) return isSplit && reachesDown && lower.cells.every((it) => isWords(it) || isYear(it));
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

/** The header of the table that lies between two rows. */
export function headerOf(sheet: Sheet, first: number, last: number): Header {
  return new Finder(sheet, first, last).find();
}
