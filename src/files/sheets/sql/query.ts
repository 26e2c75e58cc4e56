import type { Phrase } from "../../../access/phrases.ts";
import type { QueryOutcome } from "../../documents/outcome.ts";
import { STOPS } from "../limits.ts";
import type { Column } from "../tables/columns.ts";
import type { Table } from "../tables/table.ts";
import { columnWarnings, rowWarnings, stopWarning, zoneWarnings } from "../tables/warnings.ts";
import { clipped, fitted, listed, quoted } from "../wording.ts";
import { NotReadOnly, SheetDatabase, type Sqlite, storedOf, type Use } from "./database.ts";
import { resultOf } from "./result.ts";
import { ONLY_SELECT, type Statement, statementOf } from "./statement.ts";

const MAX_SCHEMA_LENGTH = 4000;
const MAX_WARNINGS = 12;

const MORE_WARNINGS: Phrase = {
  zh: "还有更多提示未列出；少选几列即可看到。",
  en: "More warnings are left out. Select fewer columns to see them.",
};

function refusalOf(why: Phrase, tables: readonly Table[]): QueryOutcome {
  const more = (left: number): string => `… (+${left})`;
  const room = Math.max(200, MAX_SCHEMA_LENGTH / tables.length - 80);
  const lines = storedOf(tables).map(({ table, name, isAside }) => {
    const columns = table.sqlColumns().map((it) => `${quoted(it.name)} ${it.type}`);
    return `${quoted(name)} (${isAside ? `= ${quoted(table.name)}` : fitted(columns, room, ", ", more)})`;
  });
  const schema = fitted(lines, MAX_SCHEMA_LENGTH, "\n", (left) => `${more(left)}: SELECT name FROM sqlite_master`);
  return { refusal: { zh: `${why.zh}\n表和列：\n${schema}`, en: `${why.en}\nTables and columns:\n${schema}` } };
}

/** Whether the query does arithmetic on a column, or compares it with a number. */
function countsWith({ tokens }: Statement, column: Column): boolean {
  const valueAt = (at: number): string =>
    tokens[at]?.kind === "string" ? "'" : (tokens[at]?.value ?? "").toLowerCase();
  return tokens.some((_, at) => {
    if (valueAt(at) !== column.name.toLowerCase()) return false;
    const start = valueAt(at - 1) === "." ? at - 2 : at;
    const before = `${valueAt(start - 2)} ${valueAt(start - 1)}`;
    const after = [1, 2, 3].map((step) => valueAt(at + step)).join(" ");
    const isMixed = column.counts.number > 0;
    if (/^(?:sum|avg|total|cast) \($| [*/+-]$/.test(before) || /^(?:[*/+-] |[<>] (?:= )?\d)/.test(after)) return true;
    return isMixed && (/^(?:min|max) \($| (?:then|else)$|^order by$/.test(before) || after.startsWith(", 0"));
  });
}

function misuseOf(column: Column, statement: Statement): Phrase[] {
  const name = quoted(column.name);
  const { strays, counts } = column;
  // A column that is in good part numbers may be summed under another name.
  const maySum = strays > 0 && counts.number * 5 >= strays && /\b(?:sum|avg|total)\s*\(/i.test(statement.sql);
  if (column.type === "TEXT" && strays + counts.id > 0 && (maySum || countsWith(statement, column))) {
    const examples = listed(column.strayExamples);
    return [
      {
        zh: `${name} 是文本列${examples && `（如 ${examples}）`}。计算时 SQLite 只取文本开头的数字，没有则按 0 算，比较时按文本比较，结果可能不对。`,
        en: `Column ${name} is text${examples && `, such as ${examples}`}. SQLite counts a text as its leading figures or as 0, and compares it as text, so the result may be wrong.`,
      },
    ];
  }
  if (column.type === "TIME" && countsWith(statement, column))
    return [
      {
        zh: `${name} 列是 HH:MM:SS 文本，直接计算只会取小时数。请用 unixepoch 或 julianday。`,
        en: `Column ${name} is HH:MM:SS text, of which arithmetic takes only the hours. Use unixepoch or julianday.`,
      },
    ];
  if (!column.type.startsWith("DATE")) return [];
  const strings = statement.tokens.flatMap(({ kind, value }) => (kind === "string" ? value : []));
  const isMisspelt = strings.some((it) => /^\d{4}(?:[/.年]\d|-\d(?!\d)|-\d\d-\d$)|^\d\d?\/\d\d?\/\d/.test(it));
  const lacksClock =
    column.type === "DATETIME" &&
    strings.some((it) => /^\d{4}-\d\d-\d\d$/.test(it)) &&
    !/\b(?:date|strftime|substr)\s*\(/i.test(statement.sql) &&
    /between|<=|[^<>]=|>[^=]/i.test(statement.sql);
  if (!isMisspelt && !lacksClock && !countsWith(statement, column)) return [];
  const form = column.type === "DATE" ? "YYYY-MM-DD" : "YYYY-MM-DD HH:MM:SS";
  return [
    {
      zh: `${name} 列是 ${form} 文本，按文本比较。按天比较请用 date(${name})，相减请用 julianday。`,
      en: `Column ${name} is ${form} text, and compares as text. Use date(${name}) to compare days, and julianday to subtract.`,
    },
  ];
}

function warningsOf(uses: readonly Use[], statement: Statement): Phrase[] {
  const usedIn = ({ table, columns }: Use): Column[] => table.columns.filter((_, at) => columns.has(at));
  const all = uses.flatMap((use) => {
    if (use.isAside) return asideWarnings(use.table);
    return [
      ...rowWarnings(use.table),
      ...usedIn(use).flatMap((it) => [...misuseOf(it, statement), ...columnWarnings(it)]),
    ];
  });
  all.push(...zoneWarnings(uses.flatMap(usedIn)));
  const distinct = [...new Map(all.map((it) => [it.en, it])).values()];
  return distinct.length > MAX_WARNINGS ? [...distinct.slice(0, MAX_WARNINGS), MORE_WARNINGS] : distinct;
}

function asideWarnings(table: Table): Phrase[] {
  for (const { index, cells } of table.sheet.rows(table.part.first, table.part.last))
    if (table.survey.asideRows.has(index) && cells.some((it) => it.isUncalculated))
      return [{ zh: "从未计算过的合计公式按 NULL 处理。", en: "A total whose formula was never calculated is NULL." }];
  return [];
}

function isFromSqlite(error: unknown): error is Error {
  return error instanceof Error && "code" in error && error.code === "ERR_SQLITE_ERROR";
}

/** `notes` are said with any result. */
export function queryTables(sqlite: Sqlite, tables: readonly Table[], typed: string, notes: Phrase[]): QueryOutcome {
  const names = tables.flatMap((table) => [table.name, ...table.columns.map((it) => it.name)]);
  const statement = statementOf(typed, names);
  if ("refusal" in statement) return refusalOf(statement.refusal, tables);
  const database = new SheetDatabase(sqlite, tables);
  try {
    const uses = database.usesOf(statement.sql);
    for (const { table } of uses)
      if (table.stop)
        return {
          fault: table.stop === STOPS.damage ? "damaged" : "too_complex",
          reason: stopWarning(table.name, table.stop),
        };
    for (const use of uses) database.fill(use);
    const { text, caveats } = resultOf(database.prepareQuery(statement.sql));
    const sheets = uses.flatMap(({ table }) => (table.isCsv ? [] : table.sheet.name));
    return { text, caveats: [...caveats, ...notes, ...warningsOf(uses, statement)], sheets };
  } catch (error) {
    if (error instanceof NotReadOnly) return refusalOf(ONLY_SELECT, tables);
    if (!isFromSqlite(error)) throw error;
    const complaint = clipped(error.message, 300);
    return refusalOf({ zh: `SQLite 报错：${complaint}`, en: `SQLite says: ${complaint}` }, tables);
  } finally {
    database.close();
  }
}
