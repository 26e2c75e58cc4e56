import { type Block, inline } from "../markup/blocks.ts";
import type { Findings } from "../markup/findings.ts";

// A slide stores its shapes in the order in which they were drawn. A reader goes by where they stand, so the slide is
// cut along the empty lanes between them, and each piece is cut in its turn.

/** From where to where, along one axis. */
export type Range = readonly [start: number, end: number];

export interface Area {
  x: Range;
  y: Range;
}

export interface Box extends Area {
  blocks: Block[];
}

const MAX_CUTS = 12;
/** Boxes are drawn larger than their text, so this share of each end may lie over a neighbour. */
const OVERLAP = 0.15;
/** Boxes that fill fewer of the crossings of their rows and columns are no grid. */
const LEAST_FILL = 0.7;

export function areaAround(areas: readonly Area[]): Area {
  const along = (axis: keyof Area): Range => [
    areas.reduce((least, area) => Math.min(least, area[axis][0]), Infinity),
    areas.reduce((most, area) => Math.max(most, area[axis][1]), -Infinity),
  ];
  return { x: along("x"), y: along("y") };
}

export function coreOf([start, end]: Range): Range {
  return [start + (end - start) * OVERLAP, end - (end - start) * OVERLAP];
}

/** Rows for `y` and columns for `x`. */
export function bandsOf(boxes: readonly Box[], axis: keyof Area): Box[][] {
  const bands: Box[][] = [];
  let reach = -Infinity;
  for (const box of boxes.toSorted((a, b) => coreOf(a[axis])[0] - coreOf(b[axis])[0])) {
    const [start, end] = coreOf(box[axis]);
    if (start > reach) bands.push([box]);
    else bands.at(-1)?.push(box);
    reach = Math.max(reach, end);
  }
  return bands;
}

/** Rows that share a lane between their columns belong together. A row that lies across the lane ends them. */
function stretchesOf(rows: readonly Box[][]): Box[][] {
  const stretches: Box[][] = [];
  let canGrow = false;
  for (const row of rows) {
    const joined = [...(stretches.at(-1) ?? []), ...row];
    if (canGrow && bandsOf(joined, "x").length > 1) stretches[stretches.length - 1] = joined;
    else {
      stretches.push(row);
      canGrow = bandsOf(row, "x").length > 1;
    }
  }
  return stretches;
}

/** A price, a share or a count, such as $500, 12%, 3万元 or USD 9/month. */
function isFigure(blocks: readonly Block[]): boolean {
  const text = inline(blocks);
  return (
    text.length <= 24 && /^(?:\P{L}{0,3}|[A-Z]{3} ?|[A-Z]{2}\$)\d\P{L}*\p{L}{0,2}(?: ?(?:\/|per ).*)?$/u.test(text)
  );
}

/**
 * A grid can be meant either way, and a table keeps both. It is read by column only where each is clearly one thing:
 * names above one row of figures, or headings above one row of longer text.
 */
function gridOf(cells: readonly Block[][][]): Block[] {
  const [top = [], ...below] = cells;
  const isShort = (cell: Block[]): boolean => cell.length <= 1 && cell.every((block) => typeof block === "string");
  const byRow = cells.flat(2);
  const byColumn = top.flatMap((_, column) => cells.flatMap((row) => row[column] ?? []));
  const hasNames = top.every((cell) => cell.length > 0 && isShort(cell) && !isFigure(cell));
  const isOnce = (fits: (row: Block[][]) => boolean): boolean => below.filter(fits).length === 1;
  if (hasNames && (isOnce((row) => row.every(isFigure)) || isOnce((row) => !row.some(isShort)))) return byColumn;
  if (byRow.every((block) => typeof block === "string")) return [{ rows: cells.map((row) => row.map(inline)) }];
  return hasNames ? byColumn : byRow;
}

export function inReadingOrder(boxes: readonly Box[], findings: Findings, cuts = 0): Block[] {
  const each = (pieces: readonly Box[][]): Block[] => pieces.flatMap((it) => inReadingOrder(it, findings, cuts + 1));
  const [rows, columns] = [bandsOf(boxes, "y"), bandsOf(boxes, "x")];
  if (cuts >= MAX_CUTS || (rows.length <= 1 && columns.length <= 1))
    return boxes.toSorted((a, b) => a.y[0] - b.y[0] || a.x[0] - b.x[0]).flatMap(({ blocks }) => blocks);
  if (columns.length === 1) return each(stretchesOf(rows));
  if (rows.length === boxes.length) return each(rows);
  findings.remark("sideBySide");
  if (rows.length === 1) return each(columns);

  // A line above the columns is not part of the one that it happens to be nearest to.
  const [first, last] = [rows.findIndex((row) => row.length > 1), rows.findLastIndex((row) => row.length > 1)];
  if (first > 0 && last > first) return each([rows.slice(0, first).flat(), rows.slice(first).flat()]);

  const columnOf = new Map(columns.flatMap((column, at) => column.map((box) => [box, at])));
  const filled = rows.reduce((sum, row) => sum + new Set(row.map((box) => columnOf.get(box))).size, 0);
  if (filled < LEAST_FILL * rows.length * columns.length || last === first) return each(columns);
  return gridOf(rows.map((row) => columns.map((_, at) => each([row.filter((box) => columnOf.get(box) === at)]))));
}
