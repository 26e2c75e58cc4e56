import { type Column, columnOf, columnsOf, spans } from "./columns.ts";
import { overlap } from "./geometry.ts";
import { cellText, type Piece, rowsOf } from "./pieces.ts";
import { isProseAcross, isWide, LIST_MARKER, MAX_ROW_GAP, pageColumnsOf, proseIn } from "./prose.ts";
import type { Table } from "./ruled.ts";

// Tables that are shown only by how their text lines up. Distances here are in ems.

/** How many lines with one piece, such as a cell that wraps, may stand between two rows. */
const MAX_LONE_LINES = 6;
const SAMPLE_ROWS = 80;

const isFull = (row: Piece[]): boolean => row.length > (LIST_MARKER.test(row[0]?.text ?? "") ? 2 : 1);

/** Stretches of rows with no wide gap between them, each starting with a row of several pieces. */
function stretchesOf(rows: Piece[][]): Piece[][][] {
  const stretches: Piece[][][] = [];
  let open: Piece[][] | undefined;
  let [lone, pitch] = [0, 0];
  for (const row of rows) {
    const [piece, above] = [row[0], open?.at(-1)?.[0]];
    if (!piece) continue;
    const drop = above ? (piece.baseline - above.baseline) / Math.max(piece.size, above.size) : 0;
    lone = isFull(row) ? 0 : lone + 1;
    const second = open?.findLast(isFull)?.slice(1, 3) ?? [];
    const isAcross =
      lone > 0 &&
      isWide(piece) &&
      second.length > 0 &&
      piece.left < (second[0]?.left ?? 0) &&
      second.every((it) => overlap(it, piece) > 0);
    if (drop > MAX_ROW_GAP || (pitch > 0 && drop > Math.max(2.8, 2.2 * pitch)) || lone > MAX_LONE_LINES || isAcross)
      open = undefined;
    pitch = open ? Math.max(pitch, drop) : 0;
    if (!open && isFull(row)) stretches.push((open = []));
    open?.push(row);
  }
  return stretches;
}

/** Lines after the last full row belong to the table only while they stay in a column other than the first. */
function withoutTail(rows: Piece[][], columns: readonly Column[]): Piece[][] {
  const last = rows.findLastIndex(isFull);
  const isInside = (piece: Piece): boolean => !spans(columns, piece) && columnOf(columns, piece) > 0;
  const end = rows.findIndex((row, index) => index > last && !row.every(isInside));
  return end === -1 ? rows : rows.slice(0, end);
}

/** Finds the tables of one page after another, and remembers the last, since it may go on without its header. */
export class UnruledTables {
  #earlier: { rows: Piece[][]; count: number }[] = [];

  remember(table: Piece[][]): void {
    const rows = table.slice(0, SAMPLE_ROWS);
    const count = columnsOf(rows).length;
    if (count >= 3) this.#earlier = [{ rows, count }, ...this.#earlier.slice(0, 2)];
  }

  #columnsFor(rows: Piece[][]): Column[] | undefined {
    const full = rows.filter(isFull);
    const own = columnsOf(rows);
    for (const { rows: before, count } of this.#earlier) {
      if (own.length > count || own.length < count / 2) continue;
      const joint = columnsOf([...before, ...rows]);
      const fits = (row: Piece[]): boolean =>
        !row.some((piece) => spans(joint, piece)) && new Set(row.map((it) => columnOf(joint, it))).size === row.length;
      if (joint.length === count && full.filter(fits).length >= 0.9 * full.length) return joint;
    }
    const pieces = full.flat();
    const isAligned = pieces.filter((piece) => spans(own, piece)).length <= 0.3 * pieces.length;
    if (full.length < 2 || !isAligned || own.filter((column) => column.rows.size >= 2).length < 1) return undefined;
    this.remember(rows);
    return own.length >= 2 ? own : undefined;
  }

  find(pieces: readonly Piece[]): Table[] {
    const prose = proseIn(pieces);
    const parts = pageColumnsOf(pieces.filter((piece) => !piece.isTurned));
    return parts
      .flatMap((part) => stretchesOf(rowsOf(part.filter((piece) => !prose.has(piece)))))
      .flatMap((stretch) => {
        const columns = this.#columnsFor(stretch);
        if (!columns) return [];
        const kept = withoutTail(stretch, columns);
        const cells = kept.map((row) => {
          const places = columns.map((): Piece[] => []);
          for (const piece of row) places[columnOf(columns, piece)]?.push(piece);
          return places;
        });
        const texts = cells.map((row) => row.map(cellText));
        const inTurn = (): string[][] =>
          columns.flatMap((_, at) => texts.flatMap((row) => (row[at] ? [[row[at]]] : [])));
        return { pieces: kept.flat(), rows: isProseAcross(cells) ? inTurn() : texts };
      });
  }
}
