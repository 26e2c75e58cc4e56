import type { Phrase } from "../../access/phrases.ts";
import { type Extracted, type Failed, failureOf, type NamedBytes, type QueryOutcome } from "../documents/outcome.ts";
import { Budget } from "./limits.ts";
import type { Workbook } from "./model.ts";
import { openWorkbook, stemOf } from "./readers/open.ts";
import { listed } from "./wording.ts";

const OLD_NODE: Phrase = {
  zh: "sql 需要 Node 22.16 或更新的版本。请管理员升级 Node；目前可以分页读取文本。",
  en: "sql needs Node 22.16 or later, and the operator should upgrade Node. Until then, page through the text.",
};
const NO_SHEETS: Phrase = {
  zh: "sql 只能查询工作簿（xlsx、xls、ods）或 CSV，而这里没有可读的这类文件。",
  en: "sql works only on a workbook (xlsx, xls, ods) or a CSV, and there is no readable one here.",
};

/** The text of a workbook or a CSV, or nothing for any other kind of file. */
export async function readSheetFile(file: NamedBytes): Promise<Extracted | undefined> {
  const workbook = await openWorkbook(file, new Budget(), false);
  return workbook && (await import("./describe.ts")).describeWorkbook(workbook);
}

/** Why a file that gives no tables does not. */
async function whyNoSheets({ name, bytes }: NamedBytes): Promise<Failed> {
  if (!/\.(?:xls[xm]?|ods|[ct]sv)$/i.test(name)) return { fault: "unsupported", reason: NO_SHEETS };
  if (bytes.includes("EncryptedPackage", 0, "utf16le")) return { fault: "encrypted" };
  if (/^(?:PK|\xd0\xcf)/.test(bytes.toString("latin1", 0, 2))) return { fault: "damaged" };
  (await import("../documents/encodings.ts")).readText(bytes);
  return { fault: "unsupported", reason: NO_SHEETS };
}

async function query(files: readonly NamedBytes[], sql: string): Promise<QueryOutcome> {
  const { loadSqlite } = await import("./sql/database.ts");
  const sqlite = loadSqlite();
  if (!sqlite) return { fault: "old_node", reason: OLD_NODE };
  const budget = new Budget();
  const [opened, skipped]: [{ stem: string; workbook: Workbook }[], [string, Failed][]] = [[], []];
  for (const file of files) {
    try {
      const workbook = await openWorkbook(file, budget, true);
      if (workbook) opened.push({ stem: stemOf(file.name), workbook });
      else skipped.push([file.name, await whyNoSheets(file)]);
    } catch (error) {
      skipped.push([file.name, failureOf(error)]);
    }
  }
  if (opened.length === 0) return skipped[0]?.[1] ?? { fault: "unsupported", reason: NO_SHEETS };
  const [{ tablesOf }, { queryTables }] = await Promise.all([import("./tables/table.ts"), import("./sql/query.ts")]);
  const names = listed(skipped.map(([name]) => name));
  const unread = {
    zh: `${names} 无法作为表格读取，不在查询范围内。`,
    en: `${names} could not be read as sheets, so the query lacks it.`,
  };
  // How a CSV was decoded bears on a query, but what a workbook's text leaves out does not.
  const notes = opened.flatMap(({ workbook }) => (workbook.source ? [...workbook.caveats] : []));
  return queryTables(sqlite, tablesOf(opened), sql, [...(skipped.length > 0 ? [unread] : []), ...notes]);
}

/** Runs one `SELECT` over the sheets of these files. It never throws. */
export function querySheets(files: readonly NamedBytes[], sql: string): Promise<QueryOutcome> {
  return query(files, sql).catch(failureOf);
}
