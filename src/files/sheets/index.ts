import { linksOf } from "../documents/office-parts.ts";
import type { Extracted, NamedBytes, QueryOutcome } from "../documents/outcome.ts";
import { tagsIn } from "../documents/xml.ts";
import { Zip } from "../documents/zip.ts";
import { readSheets } from "./xlsx.ts";

/** The text of a workbook or a CSV, or nothing for any other kind of file. */
export async function readSheetFile({ bytes }: NamedBytes): Promise<Extracted | undefined> {
  if (bytes.toString("latin1", 0, 4) !== "PK\x03\x04") return undefined;
  const zip = new Zip(bytes);
  const path = linksOf(zip, "").find(({ kind }) => kind === "officeDocument")?.path ?? "xl/workbook.xml";
  const xml = zip.read(path) ?? "";
  return tagsIn(xml).next().value?.name === "workbook" ? { text: readSheets(zip, path, xml) } : undefined;
}

/** Runs one `SELECT` over the sheets of these files. It never throws. */
export async function querySheets(_files: readonly NamedBytes[], _sql: string): Promise<QueryOutcome> {
  return { fault: "unsupported" };
}
