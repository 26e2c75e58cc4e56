import type { Phrase } from "../../../access/phrases.ts";
import { lettersOf } from "../addresses.ts";
import { type Cell, placeOf, type Row, type Sheet, type Workbook } from "../model.ts";
import { asText, Column, Names, type SqlValue } from "./columns.ts";
import { type Header, headerOf } from "./header.ts";
import { type ColumnSpelling, spellingsOf } from "./spelling.ts";
import { Totals } from "./totals.ts";
import { type Value, valueOf } from "./values.ts";

/** SQLite takes no more. */
const MAX_COLUMNS = 2000;
/** Rows times columns, since a table stores its empty cells too. */
const MAX_AREA = 20_000_000;
/** The most remarks that are looked for under a table. */
const MAX_FOOTNOTES = 10;

const TOO_WIDE: Phrase = {
  zh: `超出了上限（${MAX_COLUMNS} 列，或行数乘列数 ${MAX_AREA.toLocaleString("en-US")}）`,
  en: `passes the limit of ${MAX_COLUMNS} columns, or ${MAX_AREA.toLocaleString("en-US")} for rows times columns`,
};

/** A sheet as SQL sees it. */
export class Table {
  readonly name: string;
  readonly sheet: Sheet;
  readonly header: Header;
  readonly columns: Column[] = [];
  /** Totals, repeats of the header and remarks at the end, which have a table of their own. By index. */
  readonly asideRows = new Set<number>();
  /** Rows that may be totals, and are in the table. */
  readonly doubtfulRows: number[] = [];
  /** A CSV's rows that have more cells than its header. */
  readonly longRows: number[] = [];
  asideName: string | undefined;
  /** The name of the column that tells the hidden rows, if there are any. */
  hiddenFlag: string | undefined;
  hiddenRows = 0;
  rowCount = 0;
  /** Why it cannot be queried. */
  stop: Phrase | undefined;
  readonly #spellingOf: (column: number) => ColumnSpelling;

  constructor(name: string, sheet: Sheet, delimiter?: string) {
    this.name = name;
    this.sheet = sheet;
    this.header = headerOf(sheet);
    // One that was not read to its end is never queried, so its first rows are all that matter.
    const limit = sheet.stop ? 1000 : Infinity;
    this.#spellingOf = spellingsOf(sheet, delimiter === ";", limit);
    this.#nameColumns(this.#survey(limit, delimiter !== undefined));
    const width = this.sqlColumns().length;
    const isTooWide = width > MAX_COLUMNS || width * (this.rowCount + this.asideRows.size) > MAX_AREA;
    this.stop = sheet.stop ?? (isTooWide ? TOO_WIDE : undefined);
  }

  /** In the order of `records`. */
  sqlColumns(): { name: string; type: string; source?: Column }[] {
    return [
      ...this.columns.map((source) => ({ name: source.name, type: source.type, source })),
      ...this.columns.flatMap(({ overflow }) => (overflow ? { name: overflow, type: "TEXT" } : [])),
      ...(this.hiddenFlag ? [{ name: this.hiddenFlag, type: "INTEGER" }] : []),
    ];
  }

  /** The table's rows, or else those that were set aside, where any value may stand in any column. With `wanted`, the columns at other places are left empty. */
  *records(isAside = false, wanted?: ReadonlySet<number>): Generator<SqlValue[], void> {
    const { columns, sheet } = this;
    const slots: { at: number; overflowAt: number; column: Column }[] = [];
    let width = columns.length;
    for (const [at, column] of columns.entries()) {
      const overflowAt = column.overflow ? width++ : -1;
      if (!wanted || wanted.has(at) || wanted.has(overflowAt)) slots[column.index] = { at, overflowAt, column };
    }
    const empty = Array.from({ length: width }, (): SqlValue => null);
    const merged = new Map<number, { bottom: number; value: SqlValue }>();
    for (const { index, cells } of this.#body()) {
      const isWanted = this.asideRows.has(index) === isAside;
      if (!isWanted && sheet.merges.size === 0) continue;
      const record = empty.slice();
      for (const [at, { bottom, value }] of merged)
        if (bottom >= index) record[at] = value;
        else merged.delete(at);
      for (const cell of cells) {
        const slot = slots[cell.column];
        if (!slot) continue;
        const reading = this.#read(cell);
        const value = slot.column.toSql(cell, reading);
        if (value !== undefined) record[slot.at] = value;
        else if (isWanted) record[isAside ? slot.at : slot.overflowAt] = asText(cell, reading);
        // A name that is merged over several rows belongs to each of them, but an amount must count only once.
        const bottom = sheet.merges.size > 0 ? sheet.merges.get(placeOf(index, cell.column))?.bottom : undefined;
        if (bottom && value !== undefined && slot.column.type !== "REAL") merged.set(slot.at, { bottom, value });
      }
      if (this.hiddenFlag) record.push(Number(sheet.hiddenRows.has(index)));
      if (isWanted) yield record;
    }
  }

  #read(cell: Cell): Value {
    return valueOf(cell, this.#spellingOf(cell.column));
  }

  *#body(): Generator<Row, void> {
    for (const row of this.sheet.rows()) if (row.index >= this.header.bodyStart) yield row;
  }

  #repeatsHeader({ cells }: Row): boolean {
    return this.header.rows.some(
      (row) =>
        cells.length > 1 &&
        row.cells.length === cells.length &&
        row.cells.every(({ text, number }, at) => text === cells[at]?.text && number === cells[at]?.number),
    );
  }

  /** Sorts the rows into data and others, and gives what each column holds. */
  #survey(limit: number, isCsv: boolean): Column[] {
    const [found, totals] = [[] as Column[], new Totals()];
    const columnAt = (index: number): Column => (found[index] ??= new Column(index, this.#spellingOf(index)));
    const lastLabelled = Math.max(-1, ...this.header.labels.keys());
    const keep = ({ index, cells }: Row, values: Value[]): void => {
      this.rowCount++;
      if (this.sheet.hiddenRows.has(index)) this.hiddenRows++;
      if (isCsv && lastLabelled >= 0 && (cells.at(-1)?.column ?? 0) > lastLabelled) this.longRows.push(index);
      let at = 0;
      for (const cell of cells) {
        const column = columnAt(cell.column);
        const value = values[at++];
        if (value) column.count(cell, value);
        const merge = this.sheet.merges.size > 0 ? this.sheet.merges.get(placeOf(index, cell.column)) : undefined;
        if (merge && merge.bottom > index && value?.kind === "number") column.mergedNumbers++;
      }
    };
    const setAside = ({ index, cells }: Row): void => {
      this.asideRows.add(index);
      for (const cell of cells) columnAt(cell.column);
    };
    // Rows of a few words after a gap or a total are remarks, unless more data follows them.
    const remarks: [Row, Value[]][] = [];
    let [previous, hasFigures] = [-1, false];
    for (const row of this.#body()) {
      if (this.rowCount >= limit) break;
      const values = row.cells.map((cell) => this.#read(cell));
      const verdict = this.#repeatsHeader(row) ? "total" : totals.judge(row, values, row.index === this.sheet.lastRow);
      const isWords = values.every(({ kind }) => kind !== "number" && kind !== "uncalculated" && kind !== "id");
      const isApart = remarks.length > 0 || row.index > previous + 1 || this.asideRows.has(previous);
      const isShort = row.cells.length * 2 <= this.header.labels.size;
      previous = row.index;
      if (verdict === "data" && hasFigures && isWords && isApart && isShort && remarks.length < MAX_FOOTNOTES) {
        remarks.push([row, values]);
        continue;
      }
      if (remarks.length > 0) for (const remark of remarks.splice(0)) keep(...remark);
      hasFigures ||= !isWords;
      if (verdict === "doubtful") this.doubtfulRows.push(row.index);
      if (verdict === "total") setAside(row);
      else keep(row, values);
    }
    for (const [row] of remarks) setAside(row);
    for (const { cells } of this.header.rows) for (const { column } of cells) columnAt(column);
    return Object.values(found);
  }

  #nameColumns(columns: Column[]): void {
    const names = new Names();
    const { labels } = this.header;
    // A column's own name goes before another's letter.
    for (const column of columns)
      if (labels.get(column.index)) column.name = names.claim(labels.get(column.index) ?? "");
    for (const column of columns) column.name ||= names.claim(lettersOf(column.index));
    for (const column of columns) {
      column.decideType();
      if (column.type !== "TEXT" && column.strays > 0) column.overflow = names.claim(`${column.name}_text`);
      this.columns.push(column);
    }
    if (this.hiddenRows > 0) this.hiddenFlag = names.claim("_hidden");
  }
}

/** A table for each sheet that has cells. A name that several files have starts with each file's own. */
export function tablesOf(files: readonly { stem: string; workbook: Workbook }[]): Table[] {
  const sheets = files.flatMap(({ stem, workbook }, file) =>
    workbook.sheets.filter((it) => it.size > 0 || it.stop).map((sheet) => ({ stem, workbook, sheet, file })),
  );
  const owners = new Map<string, Set<number>>();
  for (const { sheet, file } of sheets)
    owners.set(sheet.name.toLowerCase(), (owners.get(sheet.name.toLowerCase()) ?? new Set()).add(file));
  const names = new Names();
  const tables = sheets.map(({ stem, workbook, sheet }) => {
    const isShared = (owners.get(sheet.name.toLowerCase())?.size ?? 0) > 1 && stem !== sheet.name;
    const wanted = (isShared ? `${stem}_${sheet.name}` : sheet.name).trim() || "Sheet";
    // SQLite keeps the first of these beginnings for itself, and a query may not use the second.
    return new Table(names.claim(wanted.replace(/^(?=sqlite_|pragma_)/i, "_")), sheet, workbook.source?.delimiter);
  });
  for (const table of tables) if (table.asideRows.size > 0) table.asideName = names.claim(`${table.name}_totals`);
  return tables;
}
