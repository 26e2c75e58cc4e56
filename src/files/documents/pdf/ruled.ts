import { countBefore } from "../../../util/sorted.ts";
import { type Box, holds } from "./geometry.ts";
import { cellText, isNumeric, type Piece, rowsOf } from "./pieces.ts";

// Tables whose cells are drawn. Distances here are in points.

/** Lines this close are one line, or meet. */
const NEAR = 3;
/** Past these, a page's lines are a drawing, and its tables are found by their text alone. */
const MAX_LINES = 1500;
const MAX_GRIDS = 100;
/** A header, a body and a total. */
const MAX_BARE_BANDS = 3;

export interface Table {
  pieces: Piece[];
  rows: string[][];
}

/** A whole line: where it lies, and how far it reaches. */
interface Line {
  at: number;
  from: number;
  to: number;
}

interface Grid {
  across: Line[];
  down: Line[];
}

/** Writers draw a table's lines cell by cell. */
function joined(parts: Line[]): Line[] {
  let level = -Infinity;
  const snapped = parts
    .sort((a, b) => a.at - b.at)
    .map((part) => ({ ...part, at: (level = part.at - level > NEAR ? part.at : level) }))
    .sort((a, b) => a.at - b.at || a.from - b.from);
  const lines: Line[] = [];
  for (const part of snapped) {
    const last = lines.at(-1);
    if (last?.at === part.at && part.from <= last.to + NEAR) last.to = Math.max(last.to, part.to);
    else lines.push(part);
  }
  return lines.filter((line) => line.to - line.from > 2 * NEAR);
}

const reaches = (line: Line, at: number): boolean => at >= line.from - NEAR && at <= line.to + NEAR;

/** The sets of lines that touch one another. */
function gridsOf(across: Line[], down: Line[]): Grid[] {
  const [freeAcross, freeDown] = [new Set(across), new Set(down)];
  const grids: Grid[] = [];
  for (const start of freeDown) {
    freeDown.delete(start);
    const grid: Grid = { across: [], down: [start] };
    const meeting = (line: Line, free: Set<Line>): Line[] =>
      [...free].filter((other) => reaches(line, other.at) && reaches(other, line.at) && free.delete(other));
    for (const upright of grid.down)
      for (const level of meeting(upright, freeAcross)) {
        grid.across.push(level);
        grid.down.push(...meeting(level, freeDown));
      }
    if (grid.across.length >= 2) grids.push(grid);
  }
  return grids;
}

/** Where the cells start and end. A table that is open at its sides ends where the crossing lines do. */
function edgesOf(lines: Line[], crossing: Line[]): number[] {
  const ends = [Math.min(...crossing.map((it) => it.from)), Math.max(...crossing.map((it) => it.to))];
  const sorted = [...new Set([...lines.map((it) => it.at), ...ends])].sort((a, b) => a - b);
  return sorted.filter((edge, index) => edge - (sorted[index - 1] ?? -Infinity) > 2 * NEAR);
}

const middleOf = (piece: Piece): [x: number, y: number] => [
  (piece.left + piece.right) / 2,
  piece.baseline - 0.3 * piece.size,
];

/** Statements often rule their columns and not their rows. Then each line is a row, and not part of a tall cell. */
function holdsManyRows(cells: Piece[][], bandCount: number): boolean {
  const tall = cells.map(rowsOf).filter((lines) => lines.length >= 2);
  if (bandCount > MAX_BARE_BANDS)
    return tall.length >= 2 && tall.some((lines) => lines.filter((line) => line.every(isNumeric)).length >= 2);
  const figures = cells.flat().filter((piece) => isNumeric(piece) || /[$¥￥€£]\d/.test(piece.text));
  const isList = (lines: Piece[][]): boolean => lines.length > 4 && lines.flat().every(({ text }) => text.length < 30);
  return rowsOf(figures).length >= 2 || tall.filter(isList).length >= 2;
}

function tableIn(grid: Grid, free: ReadonlySet<Piece>): Table | undefined {
  const [xs, ys] = [edgesOf(grid.down, grid.across), edgesOf(grid.across, grid.down)];
  if (xs.length < 3 || ys.length < 2) return undefined;
  const box = { left: xs[0] ?? 0, right: xs.at(-1) ?? 0, top: ys[0] ?? 0, bottom: ys.at(-1) ?? 0 };
  const pieces = [...free].filter((piece) => holds(box, ...middleOf(piece)));
  // Rows that go on outside the lines, as when only the amounts are boxed, are left for the search by text.
  const [inside, lines] = [new Set(pieces), new Set(pieces.map((piece) => piece.line))];
  const goingOn = new Set([...free].filter((it) => lines.has(it.line) && !inside.has(it)).map((it) => it.line));
  if (goingOn.size >= Math.max(2, lines.size / 2)) return undefined;
  const bands = ys.slice(1).map(() => xs.slice(1).map((): Piece[] => []));
  /** A merged cell's text belongs to its first column and row, which start at the last line before it. */
  const startOf = (rules: Line[], edges: number[], at: number, along: number): number => {
    const start = rules.reduce(
      (best, it) => (it.at <= at && it.from <= along && it.to >= along ? Math.max(best, it.at) : best),
      -Infinity,
    );
    return Math.min(edges.length - 2, Math.max(0, countBefore(edges, (edge) => edge <= start) - 1));
  };
  for (const piece of pieces) {
    const [x, y] = middleOf(piece);
    const column = startOf(grid.down, xs, x, y);
    const merged = bands[startOf(grid.across, ys, y, x)]?.[column];
    // A column with no level lines is not one merged cell. Its numbers, and text that was drawn with other rows, stay level.
    const isLevel = isNumeric(piece) || (merged?.at(-1)?.order ?? piece.order - 1) !== piece.order - 1;
    (isLevel ? bands[Math.max(0, countBefore(ys, (edge) => edge < y) - 1)]?.[column] : merged)?.push(piece);
  }
  const filled = bands.filter((band) => band.some((cell) => cell.length > 0));
  const cellLines = filled.flat().flatMap(rowsOf);
  // Columns that the lines do not part are left for the search by text.
  const crowded = cellLines.filter((line) => line.length > 1 && line.slice(1).some(isNumeric));
  if (crowded.length >= 2 && crowded.length > 0.15 * cellLines.length) return undefined;
  if (!filled.some((band) => band.filter((cell) => cell.length > 0).length >= 2)) return undefined;
  const rows = filled.flatMap((band) => {
    if (!holdsManyRows(band, filled.length)) return [band.map(cellText)];
    const columns = new Map(band.flatMap((cell, column) => cell.map((piece) => [piece, column] as const)));
    return rowsOf(band.flat()).map((line) =>
      band.map((_, at) => cellText(line.filter((it) => columns.get(it) === at))),
    );
  });
  return { pieces, rows };
}

export function ruledTables(pieces: readonly Piece[], rules: { across: Box[]; down: Box[] }): Table[] {
  const across = joined(rules.across.map((box) => ({ at: box.top, from: box.left, to: box.right })));
  const down = joined(rules.down.map((box) => ({ at: box.left, from: box.top, to: box.bottom })));
  if (across.length + down.length > MAX_LINES) return [];
  const free = new Set(pieces.filter((piece) => !piece.isTurned || piece.size < 16));
  // The richest first, so that a frame round the page does not take the text of a table inside it.
  const grids = gridsOf(across, down).sort((a, b) => b.across.length * b.down.length - a.across.length * a.down.length);
  return grids.slice(0, MAX_GRIDS).flatMap((grid) => {
    const table = tableIn(grid, free);
    for (const piece of table?.pieces ?? []) free.delete(piece);
    return table ?? [];
  });
}
