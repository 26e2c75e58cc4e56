import { plainNumber } from "../formats.ts";
import type { Sheet } from "../model.ts";
import type { Display } from "../shown.ts";
import { clipped, counted, fitted, listed, oneLine, quoted } from "../wording.ts";
import type { Column, SqlValue } from "./columns.ts";
import type { Table } from "./table.ts";
import { columnWarnings, rowWarnings } from "./warnings.ts";

const MAX_LENGTH = 8000;
/** Less than this says nothing useful of a table. */
const MIN_DETAIL = 300;
const FIRST_ROWS = 5;
const MAX_CELL_LENGTH = 40;

const LIST_TABLES = "SELECT name FROM sqlite_master";

const sizeOf = (table: Table): string =>
  table.sheet.stop ? "not read to its end" : counted(table.survey.rowCount, "row");

function headline(table: Table): string {
  const { name, sheet, columns } = table;
  const own = sheet.name === name ? "" : ` (sheet ${listed([sheet.name])})`;
  return `[${sheet.isHidden ? "hidden " : ""}table: ${quoted(name)}]${own} ${sizeOf(table)}, ${counted(columns.length, "column")}`;
}

function cellText(value: SqlValue): string {
  return typeof value === "number" ? plainNumber(value) : clipped(oneLine(value ?? ""), MAX_CELL_LENGTH);
}

/** Tells what a column's type cannot: its unit or time zone, and whether it is hidden. */
function remarkOn({ sample, index, isNumeric, zone }: Column, sheet: Sheet, display: Display): string {
  const shown = isNumeric && sample ? clipped(display.show(sample.cell).trim(), 24) : "";
  const remarks = [
    ...(sheet.hiddenColumns[index] ? ["hidden"] : []),
    ...(zone ? [zone] : []),
    ...(sample && /[^\d.,\s()-]|:/.test(shown) ? [`${plainNumber(sample.value)} is shown as ${shown}`] : []),
  ];
  return remarks.length > 0 ? ` (${remarks.join("; ")})` : "";
}

function columnsOf(table: Table, display: Display): string[] {
  const remark = (source: Column | undefined): string => (source ? remarkOn(source, table.sheet, display) : "");
  return table.sqlColumns().map(({ name, type, source }) => `${quoted(name)} ${type}${remark(source)}`);
}

function headerLines(
  {
    part: {
      header: { rows, above },
    },
  }: Table,
  display: Display,
): string[] {
  const titles = above.slice(0, 3).map(({ cells }) =>
    cells
      .slice(0, 10)
      .map((it) => display.show(it))
      .join(" "),
  );
  const numbers = rows.map((row) => row.index + 1).join(" and ");
  const where = rows.length === 0 ? "No header: columns are named by their letters." : `Header: row ${numbers}.`;
  if (above.length > 0) return [`${where} Above the table: ${clipped(oneLine(titles.join(" | ")), 150)}`];
  return rows.length === 1 && rows[0]?.index === 0 ? [] : [where];
}

function detailOf(table: Table, previous: Table | undefined, room: number, display: Display): string {
  const columns = columnsOf(table, display);
  const signature = (it: Table): string =>
    it
      .sqlColumns()
      .map(({ name, type }) => name + type)
      .join();
  const listing =
    previous && columns.length > 2 && signature(previous) === signature(table)
      ? `as in ${quoted(previous.name)}`
      : fitted(columns, room * 0.6, ", ", (left) => `and ${left} more, which SELECT * … LIMIT 1 names`);
  const warnings = table.stop
    ? [`It ${table.stop.en}, so sql cannot use it.`]
    : [...rowWarnings(table), ...table.columns.flatMap(columnWarnings)].map((it) => it.en);
  const notes = [...warnings, ...headerLines(table, display)];
  const more = (left: number): string => `(${counted(left, "note")} left out; a query gives its own.)`;
  let text = `Columns: ${listing}`;
  if (notes.length > 0) text += `\n${fitted(notes, (room - text.length) * 0.75, "\n", more)}`;
  const rowRoom = room - text.length - "\nFirst rows:".length;
  // A wide table shows the start of two rows rather than none.
  const maxLine = Math.floor(rowRoom / 2) - 1;
  let [rows, count] = ["", 0];
  for (const record of maxLine < 30 ? [] : table.records()) {
    const line = fitted(record.map(cellText), maxLine, "\t", () => "…");
    if (rows.length + line.length >= rowRoom) break;
    rows += `\n${line}`;
    if (++count === FIRST_ROWS) break;
  }
  return rows === "" ? text : `${text}\nFirst rows:${rows}`;
}

/** The names and sizes alone, for a workbook with too many sheets to say more of each. */
function briefly(tables: readonly Table[], room: number): string {
  const more = (left: number): string => `and ${left} more, which ${LIST_TABLES} lists`;
  const names = tables.map((it) => `${quoted(it.name)} ${it.sheet.stop ? "?" : it.survey.rowCount}`);
  return `Tables and their numbers of rows: ${fitted(names, room - 40, ", ", more)}`;
}

/** Each table's size, columns and first rows, as far as they fit. Every name goes before any detail. */
export function outlineOf(tables: readonly Table[], sheets: readonly Sheet[], display: Display): string {
  const empty = sheets.filter((it) => it.size === 0 && !it.stop).map((it) => it.name);
  const ending = empty.length > 0 ? [`Sheets without cells: ${listed(empty)}`] : [];
  const headlines = tables.map(headline);
  let room = MAX_LENGTH - 200 - ending.join().length;
  const isBrief = headlines.join("\n\n").length > room - 4 * MIN_DETAIL;
  const parts = isBrief ? [briefly(tables, room - 2 * MIN_DETAIL)] : [];
  room -= (isBrief ? parts : headlines).join("\n\n").length;
  let detailed = 0;
  for (const [at, table] of tables.entries()) {
    const title = headlines[at] ?? "";
    if (isBrief) room -= title.length + 2;
    if (room >= MIN_DETAIL) {
      const share = Math.min(room, Math.max(2 * MIN_DETAIL, room / (tables.length - at)));
      // When room is short, the tables that are laid out as an earlier one need the least.
      const isShort = room / (tables.length - at) < MIN_DETAIL && at > 0;
      const detail = detailOf(table, tables[at - 1], isShort ? MIN_DETAIL : share, display);
      parts.push(`${title}\n${detail}`);
      room -= detail.length + 1;
      detailed++;
    } else if (!isBrief) parts.push(title);
  }
  if (detailed < tables.length)
    ending.push(
      `The columns and rows of ${counted(tables.length - detailed, "table")} are left out. SELECT * FROM "name" LIMIT 3 gives them.`,
    );
  return [...parts, ...ending].join("\n\n");
}
