import { placeOf, type Row, type Sheet } from "../model.ts";
import { Column } from "./columns.ts";
import { isSameRow } from "./labels.ts";
import type { Part } from "./parts.ts";
import type { ColumnSpelling } from "./spelling.ts";
import { Totals, type Verdict } from "./totals.ts";
import { type Value, valueOf } from "./values.ts";

/** The most remarks that are looked for under a table. */
const MAX_FOOTNOTES = 10;

interface Source {
  sheet: Sheet;
  part: Part;
  spellingOf: (column: number) => ColumnSpelling;
  isCsv: boolean;
  /** How many rows of data to look at. */
  limit: number;
}

/** Sorts a table's rows into data and others, and counts what each column holds. Rows are given by index. */
export class Survey {
  /** Totals, repeats of the header, titles and remarks at the end, which have a table of their own. */
  readonly asideRows = new Set<number>();
  /** Those of them that are tax or the like after a total. */
  readonly chargeRows: number[] = [];
  /** Rows that may be totals, and are in the table. */
  readonly doubtfulRows: number[] = [];
  /** A CSV's rows that have more cells than its header. */
  readonly longRows: number[] = [];
  hiddenRows = 0;
  rowCount = 0;
  readonly #source: Source;
  readonly #columns: Column[] = [];
  readonly #lastLabelled: number;
  /** Rows whose place depends on whether more data follows them. */
  readonly #held: { row: Row; values: Value[]; verdict: Verdict }[] = [];

  private constructor(source: Source, totals: Totals) {
    this.#source = source;
    this.#lastLabelled = Math.max(-1, ...source.part.header.labels.keys());
    this.#sort(totals);
    for (const { cells } of source.part.header.rows) for (const { column } of cells) this.#columnAt(column);
  }

  static of(source: Source): Survey {
    const totals = new Totals();
    const survey = new Survey(source, totals);
    const doubtful = totals.review();
    return doubtful ? new Survey(source, new Totals(doubtful)) : survey;
  }

  get columns(): Column[] {
    return Object.values(this.#columns);
  }

  #sort(totals: Totals): void {
    const { sheet, part, spellingOf, limit } = this.#source;
    const { header, titleRows } = part;
    const sectionStarts = new Set(part.sections.map(({ first }) => first));
    let [previous, hasFigures] = [-1, false];
    for (const row of sheet.rows(header.bodyStart, part.last)) {
      if (this.rowCount >= limit) break;
      const isApart = this.#held.length > 0 || row.index > previous + 1 || this.asideRows.has(previous);
      previous = row.index;
      if (titleRows.has(row.index) || header.rows.some((it) => isSameRow(it, row))) {
        if (sectionStarts.has(row.index)) {
          totals.startSection();
          this.#close();
        }
        this.#setAside(row);
        continue;
      }
      const values = row.cells.map((cell) => valueOf(cell, spellingOf(cell.column)));
      const verdict = totals.judge(row, values, row.index === part.last);
      const isWords = values.every(({ kind }) => kind !== "number" && kind !== "uncalculated" && kind !== "id");
      // Rows of a few words after a gap or a total are remarks, unless more data follows them.
      const isRemark = hasFigures && isWords && isApart && row.cells.length * 2 <= header.labels.size;
      hasFigures ||= !isWords;
      if (verdict === "closing" || verdict === "charge" || (isRemark && this.#held.length < MAX_FOOTNOTES)) {
        this.#held.push({ row, values, verdict });
        continue;
      }
      if (verdict === "grand" || (isWords && this.#held.some((it) => it.verdict !== "data"))) this.#close();
      else if (this.#held.length > 0)
        for (const held of this.#held.splice(0)) this.#keep(held.row, held.values, held.verdict === "charge");
      if (verdict === "total" || verdict === "grand") this.#setAside(row);
      else this.#keep(row, values, verdict === "doubtful");
    }
    this.#close();
  }

  /** Settles the held rows, which no data followed. */
  #close(): void {
    for (const { row, values, verdict } of this.#held.splice(0)) {
      if (verdict === "closing") this.#keep(row, values, true);
      else this.#setAside(row);
      if (verdict === "charge") this.chargeRows.push(row.index);
    }
  }

  #columnAt(index: number): Column {
    return (this.#columns[index] ??= new Column(index, this.#source.spellingOf(index)));
  }

  #keep({ index, cells }: Row, values: Value[], isDoubtful: boolean): void {
    const { sheet, isCsv } = this.#source;
    this.rowCount++;
    if (isDoubtful) this.doubtfulRows.push(index);
    if (sheet.hiddenRows.has(index)) this.hiddenRows++;
    if (isCsv && this.#lastLabelled >= 0 && (cells.at(-1)?.column ?? 0) > this.#lastLabelled) this.longRows.push(index);
    let at = 0;
    for (const cell of cells) {
      const column = this.#columnAt(cell.column);
      const value = values[at++];
      if (value) column.count(cell, value);
      const merge = sheet.merges.size > 0 ? sheet.merges.get(placeOf(index, cell.column)) : undefined;
      if (merge && merge.bottom > index && value?.kind === "number") column.mergedNumbers++;
    }
  }

  #setAside({ index, cells }: Row): void {
    this.asideRows.add(index);
    for (const cell of cells) this.#columnAt(cell.column);
  }
}
