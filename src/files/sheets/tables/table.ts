import type { Phrase } from "../../../access/phrases.ts";
import { lettersOf } from "../addresses.ts";
import { placeOf, type Sheet, type Workbook } from "../model.ts";
import { asText, type Column, Names, type SqlValue } from "./columns.ts";
import { type Part, partsOf } from "./parts.ts";
import { spellingsOf } from "./spelling.ts";
import { Survey } from "./survey.ts";
import { valueOf } from "./values.ts";

/** SQLite takes no more. */
const MAX_COLUMNS = 2000;
/** Rows times columns, since a table stores its empty cells too. */
const MAX_AREA = 20_000_000;
/** How many tables one sheet may give, and all sheets beyond their first. */
const MAX_PARTS = { inSheet: 50, more: 500 };

const TOO_WIDE: Phrase = {
  zh: `超出了上限（${MAX_COLUMNS} 列，或行数乘列数 ${MAX_AREA.toLocaleString("en-US")}）`,
  en: `passes the limit of ${MAX_COLUMNS} columns, or ${MAX_AREA.toLocaleString("en-US")} for rows times columns`,
};

/** A sheet, or one of the tables on it, as SQL sees it. */
export class Table {
  readonly name: string;
  readonly sheet: Sheet;
  readonly isCsv: boolean;
  readonly part: Part;
  readonly survey: Survey;
  readonly columns: Column[] = [];
  /** All the tables of its sheet. */
  siblings: readonly Table[] = [];
  asideName: string | undefined;
  /** The names of the columns that tell the hidden rows and each row's section, if there are any. */
  hiddenFlag: string | undefined;
  sectionName: string | undefined;
  /** Why it cannot be queried. */
  stop: Phrase | undefined;

  constructor(name: string, sheet: Sheet, part: Part, delimiter?: string) {
    this.name = name;
    this.sheet = sheet;
    this.isCsv = delimiter !== undefined;
    this.part = part;
    // One that was not read to its end is never queried, so its first rows are all that matter.
    const limit = sheet.stop ? 1000 : Infinity;
    const spellingOf = spellingsOf(sheet.rows(part.first, part.last), delimiter, limit);
    this.survey = Survey.of({ sheet, part, spellingOf, limit, isCsv: this.isCsv });
    this.#nameColumns(this.survey.columns);
    const width = this.sqlColumns().length;
    const isTooWide = width > MAX_COLUMNS || width * (this.survey.rowCount + this.survey.asideRows.size) > MAX_AREA;
    this.stop = sheet.stop ?? (isTooWide ? TOO_WIDE : undefined);
  }

  /** In the order of `records`. */
  sqlColumns(): { name: string; type: string; source?: Column }[] {
    return [
      ...this.columns.map((source) => ({ name: source.name, type: source.type, source })),
      ...this.columns.flatMap(({ overflow }) => (overflow ? { name: overflow, type: "TEXT" } : [])),
      ...(this.hiddenFlag ? [{ name: this.hiddenFlag, type: "INTEGER" }] : []),
      ...(this.sectionName ? [{ name: this.sectionName, type: "TEXT" }] : []),
    ];
  }

  /** The table's rows, or else those that were set aside, where any value may stand in any column. With `wanted`, the columns at other places are left empty. */
  *records(isAside = false, wanted?: ReadonlySet<number>): Generator<SqlValue[], void> {
    const { columns, sheet, part } = this;
    const slots: { at: number; overflowAt: number; column: Column }[] = [];
    let width = columns.length;
    for (const [at, column] of columns.entries()) {
      const overflowAt = column.overflow ? width++ : -1;
      if (!wanted || wanted.has(at) || wanted.has(overflowAt)) slots[column.index] = { at, overflowAt, column };
    }
    const empty = Array.from({ length: width }, (): SqlValue => null);
    const merged = new Map<number, { bottom: number; value: SqlValue }>();
    let section = 0;
    for (const { index, cells } of sheet.rows(part.header.bodyStart, part.last)) {
      if (part.sections[section + 1]?.first === index) section++;
      const isWanted = this.survey.asideRows.has(index) === isAside;
      if (!isWanted && sheet.merges.size === 0) continue;
      const record = empty.slice();
      for (const [at, { bottom, value }] of merged)
        if (bottom >= index) record[at] = value;
        else merged.delete(at);
      for (const cell of cells) {
        const slot = slots[cell.column];
        if (!slot) continue;
        const reading = valueOf(cell, slot.column.spelling);
        const value = slot.column.toSql(cell, reading);
        if (value !== undefined) record[slot.at] = value;
        else if (isWanted) record[isAside ? slot.at : slot.overflowAt] = asText(cell, reading);
        // A name that is merged over several rows belongs to each of them, but an amount must count only once.
        const bottom = sheet.merges.size > 0 ? sheet.merges.get(placeOf(index, cell.column))?.bottom : undefined;
        if (bottom && value !== undefined && slot.column.type !== "REAL") merged.set(slot.at, { bottom, value });
      }
      if (this.hiddenFlag) record.push(Number(sheet.hiddenRows.has(index)));
      if (this.sectionName) record.push(part.sections[section]?.title || null);
      if (isWanted) yield record;
    }
  }

  #nameColumns(columns: Column[]): void {
    const names = new Names();
    const { labels } = this.part.header;
    // A column's own name goes before another's letter.
    for (const column of columns)
      if (labels.get(column.index)) column.name = names.claim(labels.get(column.index) ?? "");
    for (const column of columns) column.name ||= names.claim(lettersOf(column.index));
    for (const column of columns) {
      column.decideType();
      if (column.type !== "TEXT" && column.strays > 0) column.overflow = names.claim(`${column.name}_text`);
      this.columns.push(column);
    }
    if (this.survey.hiddenRows > 0) this.hiddenFlag = names.claim("_hidden");
    if (this.part.sections.length > 0) this.sectionName = names.claim("_section");
  }
}

/** The tables of each sheet that has cells. A name that several files have starts with each file's own. */
export function tablesOf(files: readonly { stem: string; workbook: Workbook }[]): Table[] {
  const sheets = files.flatMap(({ stem, workbook }, file) =>
    workbook.sheets.filter((it) => it.size > 0 || it.stop).map((sheet) => ({ stem, workbook, sheet, file })),
  );
  const owners = new Map<string, Set<number>>();
  for (const { sheet, file } of sheets)
    owners.set(sheet.name.toLowerCase(), (owners.get(sheet.name.toLowerCase()) ?? new Set()).add(file));
  const names = new Names();
  const named = sheets.map(({ stem, workbook, sheet }) => {
    const isShared = (owners.get(sheet.name.toLowerCase())?.size ?? 0) > 1 && stem !== sheet.name;
    const wanted = (isShared ? `${stem}_${sheet.name}` : sheet.name).trim() || "Sheet";
    // SQLite keeps the first of these beginnings for itself, and a query may not use the second.
    return { name: names.claim(wanted.replace(/^(?=sqlite_|pragma_)/i, "_")), sheet, workbook };
  });
  let room = MAX_PARTS.more;
  const tables = named.flatMap(({ name, sheet, workbook }) => {
    const siblings = partsOf(sheet, Math.min(MAX_PARTS.inSheet, room + 1)).map(
      (part, at) => new Table(at === 0 ? name : names.claim(name), sheet, part, workbook.source?.delimiter),
    );
    room -= siblings.length - 1;
    for (const table of siblings) table.siblings = siblings;
    return siblings;
  });
  for (const table of tables)
    if (table.survey.asideRows.size > 0) table.asideName = names.claim(`${table.name}_totals`);
  return tables;
}
