import type { Extracted, NamedBytes, QueryOutcome } from "../documents/outcome.ts";

/** The text of a workbook or a CSV, or nothing for any other kind of file. */
export async function readSheetFile(_file: NamedBytes): Promise<Extracted | undefined> {
  return undefined;
}

/** Runs one `SELECT` over the sheets of these files. It never throws. */
export async function querySheets(_files: readonly NamedBytes[], _sql: string): Promise<QueryOutcome> {
  return { fault: "unsupported" };
}
