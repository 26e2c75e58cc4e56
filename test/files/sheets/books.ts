import { readFileSync } from "node:fs";
import type { NamedBytes } from "../../../src/files/documents/outcome.ts";
import { lettersOf } from "../../../src/files/sheets/addresses.ts";
import { querySheets, readSheetFile } from "../../../src/files/sheets/index.ts";
import { linksTo, zipOf } from "../../support/office.ts";

export const sample = (name: string): NamedBytes => ({
  name,
  bytes: readFileSync(new URL(`../samples/${name}`, import.meta.url)),
});

export const fileOf = (text: string | Buffer, name = "t.csv"): NamedBytes => ({ name, bytes: Buffer.from(text) });

/** A formula is given with its result, as `["SUM(A1:A2)", 3]`. */
type Value = string | number | null | [formula: string, result: number];

export function rowsOf(rows: Value[][]): string {
  const cellOf = (value: Value, address: string): string => {
    if (value === null) return "";
    if (Array.isArray(value)) return `<c r="${address}"><f>${value[0]}</f><v>${value[1]}</v></c>`;
    if (typeof value === "number") return `<c r="${address}"><v>${value}</v></c>`;
    return `<c r="${address}" t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const rowOf = (cells: Value[], at: number): string =>
    `<row r="${at + 1}">${cells.map((value, column) => cellOf(value, `${lettersOf(column)}${at + 1}`)).join("")}</row>`;
  return `<sheetData>${rows.map(rowOf).join("")}</sheetData>`;
}

export const mergesOf = (...ranges: string[]): string =>
  `<mergeCells>${ranges.map((range) => `<mergeCell ref="${range}"/>`).join("")}</mergeCells>`;

interface Options {
  /** Style 1 has it: a code, or the number of a built-in format. */
  format?: string | number;
  settings?: string;
  links?: [kind: string, path: string][];
  parts?: Record<string, string | Buffer>;
}

/** Each sheet is given as the inside of its part. */
export function bookOf(sheets: Record<string, string>, options: Options = {}): NamedBytes {
  const { format = 0, settings = "", links = [], parts } = options;
  const names = Object.keys(sheets);
  const tags = names.map((name, at) => `<sheet name="${name}" r:id="r${at + 1}"/>`);
  const code = typeof format === "string" ? `<numFmt numFmtId="164" formatCode='${format}'/>` : "";
  const bytes = zipOf({
    "xl/workbook.xml": `<workbook><sheets>${tags.join("")}</sheets>${settings}</workbook>`,
    "xl/_rels/workbook.xml.rels": linksTo(
      ...names.map((_, at): [string, string] => ["worksheet", `s${at}.xml`]),
      ["styles", "styles.xml"],
      ...links,
    ),
    "xl/styles.xml": `<styleSheet><numFmts>${code}</numFmts><cellXfs><xf/><xf numFmtId="${code ? 164 : format}"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(names.map((name, at) => [`xl/s${at}.xml`, `<worksheet>${sheets[name]}</worksheet>`])),
    ...parts,
  });
  return { name: "book.xlsx", bytes };
}

export const odsOf = (tables: string): NamedBytes =>
  fileOf(
    zipOf({ mimetype: "application/vnd.oasis.opendocument.spreadsheet", "content.xml": `<body>${tables}</body>` }),
    "book.ods",
  );

/** With the caveats as one English note. */
export async function read(file: NamedBytes): Promise<Record<string, unknown>> {
  const outcome = await readSheetFile(file);
  return { ...outcome, note: (outcome?.caveats ?? []).map((it) => it.en).join(" ") };
}

/** With the rows under the header as `rows`, and the caveats, the reason or the refusal as one English note. */
export async function ask(files: NamedBytes | NamedBytes[], sql: string): Promise<Record<string, unknown>> {
  const outcome = await querySheets([files].flat(), sql);
  if ("refusal" in outcome) return { refusal: outcome.refusal.en };
  if ("fault" in outcome) return { fault: outcome.fault, note: outcome.reason?.en };
  const note = (outcome.caveats ?? []).map((it) => it.en).join(" ");
  return { text: outcome.text, rows: outcome.text.split("\n").slice(1), note };
}
