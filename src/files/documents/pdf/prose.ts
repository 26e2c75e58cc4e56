import { median, overlap } from "./geometry.ts";
import { isNumeric, linesOf, type Piece } from "./pieces.ts";

// Tells columns of prose from the columns of a table. Distances here are in ems.

/** The least width of a full line in a column of prose. */
const PROSE_WIDTH = 10;
export const MAX_ROW_GAP = 4;
const MAX_PARAGRAPH_RUNS = 200;
/** Further than from the end of a tall cell to the top of the next. */
const COLUMN_JUMP = 12;
const MIN_WIDE_LINES = 5;
export const LIST_MARKER = /^(?:[^\p{L}\p{N}]|o|\(?(?:\d{1,2}(?:\.\d{1,2})*|[a-z]|[ivx]{1,4})[.)、]|\[\d{1,3}\])$/iu;

export const isWide = ({ left, right, size }: Pick<Piece, "left" | "right" | "size">): boolean =>
  right - left >= PROSE_WIDTH * size;

interface Run {
  pieces: Piece[];
  lines: Piece[];
}

/** Lines that are drawn one under another, and have no gap that a justified line or a list's marker does not explain. */
function paragraphRuns(pieces: readonly Piece[]): Run[] {
  const runs: Run[] = [];
  let last: Piece | undefined;
  for (const line of linesOf(pieces)) {
    const words = line.length > 1 && LIST_MARKER.test(line[0]?.text ?? "") ? line.slice(1) : line;
    const [first, end] = [words[0], words.at(-1)];
    const isSolid = words.every(
      (it, at) => at === 0 || (!isNumeric(it) && -overlap(it, words[at - 1] ?? it) < 1.6 * it.size),
    );
    const whole = first && end && isSolid ? { ...first, right: end.right } : undefined;
    if (whole) {
      const drop = last ? (whole.baseline - last.baseline) / whole.size : 0;
      if (!last || drop <= 0 || drop > MAX_ROW_GAP || overlap(last, whole) < -2 * whole.size)
        runs.push({ pieces: [], lines: [] });
      for (const piece of line) runs.at(-1)?.pieces.push(piece);
      runs.at(-1)?.lines.push(whole);
    }
    last = whole;
  }
  return runs;
}

/** Columns of prose line up as a table's do. They are told apart by being drawn in turn, in lines of one width. */
export function proseIn(pieces: readonly Piece[]): Set<Piece> {
  const runs = paragraphRuns(pieces)
    .map(({ pieces: own, lines }) => {
      const wide = lines.filter(isWide);
      const margin = median(wide.map((line) => line.right));
      const full = wide.filter((line) => Math.abs(line.right - margin) < 0.12 * (line.right - line.left)).length;
      return {
        own,
        full,
        share: full / lines.length,
        top: lines[0]?.baseline ?? 0,
        bottom: lines.at(-1)?.baseline ?? 0,
      };
    })
    .filter((run) => run.full >= 2)
    .slice(0, MAX_PARAGRAPH_RUNS);
  const numbers = new Set(pieces.filter(isNumeric).map((piece) => Math.round(piece.baseline)));
  const prose = runs.filter((run) => {
    // A table may be drawn column by column too, but then it has numbers level with its text.
    if (run.own.filter((piece) => numbers.has(Math.round(piece.baseline))).length > 0.6 * run.own.length) return false;
    if (run.full >= 7 && run.share >= 0.4) return true;
    return runs.some((other) => other !== run && other.top < run.bottom && run.top < other.bottom);
  });
  return new Set(prose.flatMap((run) => run.own));
}

/** Prose whose columns are drawn line by line across the page. Its sentences run on from one row to the next. */
export function isProseAcross(cells: Piece[][][]): boolean {
  const all = cells.flat(2);
  const runsOn = (piece: Piece): boolean =>
    /^\p{Ll}/u.test(piece.text) || /[，。].*\p{sc=Han}$/u.test(piece.text.slice(-60));
  return (
    cells.length >= 4 && all.filter(isWide).length >= 0.8 * all.length && all.filter(runsOn).length >= 0.4 * all.length
  );
}

/** Divides a page where its text goes back up to start another column, so that no table is sought across the two. */
export function pageColumnsOf(pieces: readonly Piece[]): Piece[][] {
  const flows: Piece[][] = [];
  for (const [index, piece] of pieces.entries()) {
    const last = pieces[index - 1];
    if (!last || last.baseline - piece.baseline > COLUMN_JUMP * piece.size) flows.push([]);
    flows.at(-1)?.push(piece);
  }
  // A table that is drawn column by column goes back up too, but its columns are narrow.
  const isText = (flow: Piece[]): boolean => flow.filter(isWide).length >= MIN_WIDE_LINES;
  const first = flows.findIndex(isText);
  const columns: Piece[][][] = [];
  for (const [index, flow] of flows.entries()) {
    if (index === 0 || (index > first && isText(flow))) columns.push([]);
    columns.at(-1)?.push(flow);
  }
  return columns.map((column) => column.flat());
}
