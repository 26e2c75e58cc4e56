import type { Phrase } from "../../access/phrases.ts";
import { Unreadable } from "../documents/outcome.ts";
import { Findings } from "../documents/markup/findings.ts";
import type { Look } from "../documents/markup/spans.ts";
import { type Format, GENERAL } from "./formats.ts";
import { type Budget, MAX_SHEETS, Stopped, STOPS, TOO_MANY_SHEETS } from "./limits.ts";

export const SHEET_COLUMNS = 16_384;
export const SHEET_ROWS = 1_048_576;

export interface Style extends Look {
  format: Format;
}
export const PLAIN: Style = { format: GENERAL };
export const DATE_STYLE: Style = { format: { kind: "date" } };

export interface Content {
  /** The true value of a number, a date or a truth value. */
  number?: number | undefined;
  /** A text. Beside a number, it is how the file shows that number. */
  text?: string | undefined;
  style: Style;
  /** Its formula adds up cells of its own column. */
  isSum?: boolean | undefined;
  /** It is a formula without a result, and `text` is the formula if that is known. */
  isUncalculated?: boolean | undefined;
}

export interface Cell extends Content {
  column: number;
}

/** Rows and columns count from 0. A row has only the cells that hold something, from left to right. */
export interface Row {
  index: number;
  cells: Cell[];
}

export interface Range {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

/** One number for a cell's place, which sorts as a sheet is read. */
export const placeOf = (row: number, column: number): number => row * SHEET_COLUMNS + column;

const [IS_SUM, IS_UNCALCULATED, HAS_NUMBER] = [1, 2, 4];
const BLOCK_CELLS = 512;

/** Cells are kept in flat blocks, since an object for each would take several times the memory. */
class Block {
  readonly places = new Float64Array(BLOCK_CELLS);
  readonly numbers = new Float64Array(BLOCK_CELLS);
  readonly flags = new Uint8Array(BLOCK_CELLS);
  /** These two are places in the lists below. The first text stands for none. */
  readonly textAt = new Uint16Array(BLOCK_CELLS);
  readonly styleAt = new Uint16Array(BLOCK_CELLS);
  readonly texts: (string | undefined)[] = [undefined];
  readonly styles: Style[] = [];
}

export class Sheet {
  readonly name: string;
  isHidden: boolean;
  readonly hiddenRows = new Set<number>();
  readonly hiddenColumns = new Uint8Array(SHEET_COLUMNS);
  /** By the place of their first cell. */
  readonly merges = new Map<number, Range>();
  /** Links and comments, as they are written after a cell, by its place. */
  readonly notes = new Map<number, string>();
  /** What lies outside the cells, such as text boxes and charts. */
  readonly extras: string[] = [];
  /** Why it was not read to its end. */
  stop: Phrase | undefined;
  readonly #budget: Budget;
  readonly #blocks: Block[] = [];
  #size = 0;
  #lastPlace = -1;
  #lastRow = -1;
  #order: number[] | undefined;
  #isInOrder = true;

  constructor(name: string, isHidden: boolean, budget: Budget) {
    this.name = name;
    this.isHidden = isHidden;
    this.#budget = budget;
  }

  get size(): number {
    return this.#size;
  }

  get lastRow(): number {
    return this.#lastRow;
  }

  add(row: number, column: number, { number, text, style, isSum, isUncalculated }: Content): void {
    if (number === undefined && !text && !isUncalculated) return;
    if (!(row >= 0 && row < 2 ** 31 && column >= 0 && column < SHEET_COLUMNS)) throw new Stopped(STOPS.damage);
    this.#budget.spendCell(row > this.#lastRow);
    this.#lastRow = Math.max(row, this.#lastRow);
    const place = placeOf(row, column);
    if (place <= this.#lastPlace) this.#isInOrder = false;
    this.#lastPlace = place;
    const at = this.#size % BLOCK_CELLS;
    const block = this.#blockOf(this.#size++);
    block.places[at] = place;
    block.numbers[at] = number ?? 0;
    if (text !== undefined) block.textAt[at] = block.texts.push(text) - 1;
    const known = block.styles.indexOf(style);
    block.styleAt[at] = known === -1 ? block.styles.push(style) - 1 : known;
    block.flags[at] =
      (isSum ? IS_SUM : 0) | (isUncalculated ? IS_UNCALCULATED : 0) | (number === undefined ? 0 : HAS_NUMBER);
  }

  /** Lets 0 or nothing be the result after all of the formula that was added when the sheet had this size. */
  setResult(size: number, isZero: boolean): void {
    const [{ textAt, flags }, at] = [this.#blockOf(size), size % BLOCK_CELLS];
    textAt[at] = 0;
    flags[at] = ((flags[at] ?? 0) & IS_SUM) | (isZero ? HAS_NUMBER : 0);
  }

  merge(range: Range): void {
    if (range.bottom <= range.top && range.right <= range.left) return;
    this.#budget.spendCell();
    this.merges.set(placeOf(range.top, range.left), range);
  }

  hideColumns(first: number, last: number): void {
    this.hiddenColumns.fill(1, first, last + 1);
  }

  note(row: number, column: number, note: string): void {
    this.#budget.spendCell();
    this.notes.set(placeOf(row, column), `${this.notes.get(placeOf(row, column)) ?? ""} ${note}`);
  }

  /** From the row `first` to the row `last`. */
  *rows(first = 0, last = Infinity): Generator<Row, void> {
    const placeAt = (nth: number): number => this.#blockOf(nth).places[nth % BLOCK_CELLS] ?? 0;
    if (!this.#isInOrder)
      this.#order ??= Array.from({ length: this.#size }, (_, nth) => nth).sort((a, b) => placeAt(a) - placeAt(b));
    let row: Row | undefined;
    let start = 0;
    for (let end = this.#size; start < end;) {
      const middle = (start + end) >>> 1;
      if (placeAt(this.#order?.[middle] ?? middle) < placeOf(first, 0)) start = middle + 1;
      else end = middle;
    }
    for (let step = start; step < this.#size; step++) {
      const nth = this.#order?.[step] ?? step;
      const block = this.#blockOf(nth);
      const at = nth % BLOCK_CELLS;
      const flags = block.flags[at] ?? 0;
      const text = block.texts[block.textAt[at] ?? 0];
      if (text === undefined && !(flags & (HAS_NUMBER | IS_UNCALCULATED))) continue;
      const place = block.places[at] ?? 0;
      const index = Math.floor(place / SHEET_COLUMNS) | 0;
      if (index > last) break;
      const column = (place - index * SHEET_COLUMNS) | 0;
      if (row?.index !== index) {
        if (row) yield row;
        row = { index, cells: [] };
      } else if (this.#order && row.cells.at(-1)?.column === column) row.cells.pop();
      row.cells.push({
        column,
        number: flags & HAS_NUMBER ? block.numbers[at] : undefined,
        text,
        style: block.styles[block.styleAt[at] ?? 0] ?? PLAIN,
        isSum: (flags & IS_SUM) !== 0,
        isUncalculated: (flags & IS_UNCALCULATED) !== 0,
      });
    }
    if (row) yield row;
  }

  /** How far from a row the sheet surely has no empty row and no row of one cell. It is much quicker than `rows`. */
  solidUntil(first: number): number {
    if (!this.#isInOrder) return first;
    let [row, cells] = [first - 1, 2];
    for (let nth = 0; nth < this.#size; nth++) {
      const [block, at] = [this.#blockOf(nth), nth % BLOCK_CELLS];
      const index = Math.floor((block.places[at] ?? 0) / SHEET_COLUMNS);
      if (index < first || !(block.textAt[at] || (block.flags[at] ?? 0) > IS_SUM)) continue;
      if (index === row) cells++;
      else if (index > row + 1 || cells < 2) break;
      else [row, cells] = [index, 1];
    }
    return row;
  }

  #blockOf(nth: number): Block {
    return (this.#blocks[Math.floor(nth / BLOCK_CELLS)] ??= new Block());
  }
}

export class Workbook {
  readonly sheets: Sheet[] = [];
  readonly findings = new Findings();
  readonly caveats = new Set<Phrase>();
  readonly budget: Budget;
  /** For a CSV: the file's own text, and what separates its cells. */
  source: { text: string; delimiter: string } | undefined;

  constructor(budget: Budget) {
    this.budget = budget;
  }

  addSheet(name: string, isHidden = false): Sheet {
    if (this.sheets.length === MAX_SHEETS) throw new Unreadable("too_complex", TOO_MANY_SHEETS);
    this.budget.startSheet();
    const sheet = new Sheet(name, isHidden, this.budget);
    this.sheets.push(sheet);
    return sheet;
  }
}

/** Keeps what was read of a sheet before a limit or damage ended it, and records why. */
export function stopSheet(sheet: Sheet | undefined, error: unknown): void {
  if (!sheet || !(error instanceof Stopped)) throw error;
  sheet.stop ??= error.why;
}
