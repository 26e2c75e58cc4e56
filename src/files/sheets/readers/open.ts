import { isUtf8 } from "node:buffer";
import { CompoundFile, isCompoundFile } from "../../documents/compound.ts";
import { readText } from "../../documents/encodings.ts";
import { type Extracted, type NamedBytes, Unreadable } from "../../documents/outcome.ts";
import { Zip } from "../../documents/zip.ts";
import type { Budget } from "../limits.ts";
import { Workbook } from "../model.ts";
import { type Layout, layoutOf, readCsv } from "./csv.ts";

// Every file passes through here, so each reader is loaded only for its kind.

const CSV_NAME = /\.(?:csv|tsv|tab)$/i;
const EXCEL_NAME = /\.(?:xl[st][xm]?|et)$/i;
/** Under any other name, such as .log or .md, a text is a table only to a query. */
const NEUTRAL_NAME = /^[^.]*$|\.(?:txt|dat)$/i;
const OTHER_KINDS = /^(?:\xef\xbb\xbf)?\s*(?:%PDF-|\{\\rtf|mime-version:)/i;
const HEAD_BYTES = 16 * 1024;

export function stemOf(name: string): string {
  return (
    name
      .replace(/\.\w{1,5}$/, "")
      .split(/[/\\]/)
      .at(-1) || "Sheet1"
  );
}

/** What is wrong with a file that proves to be no workbook is for the readers of other kinds to say. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

async function readZip(bytes: Buffer, workbook: Workbook): Promise<boolean> {
  const zip = attempt(() => new Zip(bytes));
  if (!zip || zip.list().some((entry) => entry.isEncrypted)) return false;
  if (zip.read("mimetype")?.includes("opendocument.spreadsheet")) {
    if (zip.read("META-INF/manifest.xml")?.includes("encryption-data")) throw new Unreadable("encrypted");
    await (await import("./ods.ts")).readOds(zip, workbook);
    return true;
  }
  if (zip.has("word/document.xml") || zip.has("ppt/presentation.xml")) return false;
  const { readXlsx, workbookPartOf } = await import("./xlsx.ts");
  const path = workbookPartOf(zip);
  if (path !== undefined) await readXlsx(zip, path, workbook);
  return path !== undefined;
}

async function readCompound(bytes: Buffer, workbook: Workbook): Promise<boolean> {
  const file = attempt(() => new CompoundFile(bytes));
  const stream = file?.read("Workbook") ?? file?.read("Book");
  if (stream) (await import("./xls.ts")).readXls(stream, workbook);
  return stream !== undefined;
}

/** Markup names its own encoding, though not always rightly. */
function readMarkup(bytes: Buffer, head: string): Extracted {
  const named = /(?:charset|encoding)=["']?(?!utf|unicode)([\w-]+)/i.exec(head)?.[1];
  const isUnicode = isUtf8(bytes) || bytes[0] === 0xff || bytes[0] === 0xfe;
  const encoding = named?.replace(/^gb(?:2312|k)$/i, "gb18030");
  const text =
    encoding && !isUnicode ? attempt(() => new TextDecoder(encoding, { fatal: true }).decode(bytes)) : undefined;
  return text === undefined ? readText(bytes) : { text };
}

/** Prose and logs have commas too, but not the same number in every line, under a line of short names. */
function looksLikeTable(text: string, { delimiter, width, share, rows }: Layout): boolean {
  const names =
    text
      .slice(0, 2000)
      .replace(/^sep=.\n/, "")
      .split("\n")[0]
      ?.split(delimiter) ?? [];
  const isName = (it: string): boolean => it.length <= 40 && !/\d:\d|[{}=]|^ /.test(it);
  return (
    width >= 2 &&
    share >= 0.95 &&
    rows >= 3 &&
    delimiter !== "|" &&
    names.every(isName) &&
    names.filter(Boolean).length > 1
  );
}

async function readPlain({ name, bytes }: NamedBytes, workbook: Workbook, isForQuery: boolean): Promise<boolean> {
  const head = bytes.toString("latin1", 0, HEAD_BYTES).replaceAll("\0", "");
  if (OTHER_KINDS.test(head)) return false;
  const isExcel = EXCEL_NAME.test(name);
  const isMarkup = /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<[a-z!?]/i.test(head);
  const is2003 =
    isMarkup && head.includes("schemas-microsoft-com:office:spreadsheet") && /<(?:\w+:)?Workbook\b/.test(head);
  const isNamedTable = isExcel || CSV_NAME.test(name);
  if (!is2003 && !isNamedTable && !isForQuery && (isMarkup || !NEUTRAL_NAME.test(name))) return false;
  const read = attempt(() => (isMarkup ? readMarkup(bytes, head) : readText(bytes)));
  if (!read) return false;
  const { text, caveats = [] } = read;
  for (const caveat of caveats) workbook.caveats.add(caveat);
  if (is2003) (await import("./xml-2003.ts")).readXml2003(text, workbook);
  else if (isMarkup && (isExcel || isForQuery) && /<t[dh][\s>]/i.test(text))
    (await import("./html.ts")).readHtmlTables(text, stemOf(name), workbook);
  else {
    const layout = layoutOf(text);
    const isTable = isForQuery ? layout.share >= 0.8 && !/^\s*[{[]/.test(head) : looksLikeTable(text, layout);
    if (!CSV_NAME.test(name) && (isMarkup || !(isExcel || isTable))) return false;
    readCsv(text, stemOf(name), layout.delimiter, workbook);
  }
  return true;
}

/** Gives nothing for a file of another kind. A query takes whatever can be read as a table. */
export async function openWorkbook(
  file: NamedBytes,
  budget: Budget,
  isForQuery: boolean,
): Promise<Workbook | undefined> {
  const [workbook, { bytes }] = [new Workbook(budget), file];
  if (isCompoundFile(bytes)) return (await readCompound(bytes, workbook)) ? workbook : undefined;
  const isZip = bytes.toString("latin1", 0, 4) === "PK\x03\x04";
  return (await (isZip ? readZip(bytes, workbook) : readPlain(file, workbook, isForQuery))) ? workbook : undefined;
}
