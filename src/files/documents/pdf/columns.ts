import { overlap } from "./geometry.ts";
import { isNumeric, type Piece } from "./pieces.ts";

/** Rows with more are a drawing's labels. */
const MAX_COLUMNS = 100;

export interface Column {
  left: number;
  right: number;
  /** The rows that have a value in it. */
  rows: Set<number>;
  numbers: number;
}

const shareRow = (a: Column, b: Column): boolean => [...a.rows].some((row) => b.rows.has(row));

function absorb(column: Column, other: Column): void {
  column.left = Math.min(column.left, other.left);
  column.right = Math.max(column.right, other.right);
  column.numbers += other.numbers;
  for (const row of other.rows) column.rows.add(row);
}

/** A heading at the left of its column may not reach over numbers at the right, and the two look like two columns. */
function underHeadings(columns: Column[], rows: readonly Piece[][]): Column[] {
  const widest = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const header = rows.findIndex((row) => row.length >= Math.max(2, 0.7 * widest));
  const bodyStart = rows.findIndex((row, index) => index > header && row.some(isNumeric));
  const isHeading = (row: number): boolean => row < Math.max(header + 1, Math.min(header + 3, bodyStart));
  const isBare = (column: Column | undefined): column is Column =>
    column !== undefined && column.rows.has(header) && [...column.rows].every(isHeading);
  return columns.filter((column, index) => {
    if ([...column.rows].some((row) => row >= header && isHeading(row))) return true;
    const [before, next] = [columns[index - 1], columns[index + 1]];
    const isNextNearer = isBare(next) && (!isBare(before) || overlap(next, column) > overlap(before, column));
    // Numbers stand at the right of their column, so their heading is not beyond them.
    const heading = column.numbers > column.rows.size / 2 && isBare(before) ? before : isNextNearer ? next : before;
    if (!isBare(heading)) return true;
    absorb(heading, column);
    return false;
  });
}

/** Finds the columns from the fullest rows first, so that a heading over two columns does not make them one. */
export function columnsOf(rows: readonly Piece[][]): Column[] {
  let columns: Column[] = [];
  for (const [index, row] of [...rows.entries()].sort(([, a], [, b]) => b.length - a.length)) {
    if (row.length < 2) break;
    for (const piece of row) {
      const own = { left: piece.left, right: piece.right, rows: new Set([index]), numbers: Number(isNumeric(piece)) };
      const [first, second, third] = columns.filter((column) => overlap(column, piece) > 0);
      if (!first) columns.push(own);
      else if (!second) absorb(first, own);
      else if (!third && piece.right - piece.left < 12 * piece.size && !shareRow(first, second)) {
        // One wide value shows that a short heading and short values are in the same column.
        for (const part of [second, own]) absorb(first, part);
        columns = columns.filter((column) => column !== second);
      }
      if (columns.length > MAX_COLUMNS) return [];
    }
  }
  return underHeadings(
    columns.sort((a, b) => a.left - b.left),
    rows,
  );
}

export function spans(columns: readonly Column[], piece: Piece): boolean {
  return columns.filter((column) => overlap(column, piece) > 0).length > 1;
}

/** Text that spans columns belongs to the first. A number belongs where most of it is. */
export function columnOf(columns: readonly Column[], piece: Piece): number {
  const shares = columns.map((column) => overlap(column, piece));
  const first = isNumeric(piece) ? -1 : shares.findIndex((share) => share > 0);
  return first === -1 ? shares.indexOf(Math.max(...shares)) : first;
}
