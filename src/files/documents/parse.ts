import { readText } from "./encodings.ts";
import { linksOf } from "./office-parts.ts";
import { type Extracted, failureOf, MAX_TEXT_LENGTH, type Outcome, Unreadable } from "./outcome.ts";
import { readPdf } from "./pdf.ts";
import { readDocument, readSlides } from "./prose.ts";
import { readSheetFile } from "../sheets/index.ts";
import { readSheets } from "../sheets/xlsx.ts";
import { tagsIn } from "./xml.ts";
import { Zip } from "./zip.ts";

/** The container of .doc, .xls and .ppt, and of any newer Office file that has a password. */
const COMPOUND_FILE = "\xd0\xcf\x11\xe0";

/** By the root element of the main part. */
const OFFICE_READERS = new Map([
  ["document", readDocument],
  ["workbook", readSheets],
  ["presentation", readSlides],
]);
const USUAL_MAIN_PARTS = ["word/document.xml", "xl/workbook.xml", "ppt/presentation.xml"];

function readOffice(bytes: Buffer): Extracted {
  const zip = new Zip(bytes);
  const named = linksOf(zip, "").flatMap(({ kind, path }) => (kind === "officeDocument" ? path : []));
  for (const path of new Set([...named, ...USUAL_MAIN_PARTS])) {
    const xml = zip.read(path) ?? "";
    const reader = OFFICE_READERS.get(tagsIn(xml).next().value?.name ?? "");
    if (reader) return { text: reader(zip, path, xml) };
  }
  throw new Unreadable("unsupported");
}

/** The kind is taken from the content, since people rename files and apps mislabel them. */
function readByKind(bytes: Buffer): Extracted | Promise<Extracted> {
  const start = bytes.toString("latin1", 0, 1024);
  if (/^(?:\xef\xbb\xbf)?\s*%PDF-/.test(start)) return readPdf(bytes);
  if (start.startsWith("PK\x03\x04")) return readOffice(bytes);
  if (start.startsWith(COMPOUND_FILE))
    throw new Unreadable(bytes.includes("EncryptedPackage", 0, "utf16le") ? "encrypted" : "old_format");
  if (start.startsWith("{\\rtf")) throw new Unreadable("old_format");
  return readText(bytes);
}

/** Never throws. It has no limit on time or memory, so outside tests it runs only through `extractText`. */
export async function parseFile(bytes: Buffer, name = ""): Promise<Outcome> {
  try {
    const { text, isCut, ...rest } = (await readSheetFile({ name, bytes })) ?? (await readByKind(bytes));
    if (text.trim() === "") return { fault: "empty" };
    return { ...rest, text: text.slice(0, MAX_TEXT_LENGTH), isCut: isCut || text.length > MAX_TEXT_LENGTH };
  } catch (error) {
    return failureOf(error);
  }
}
