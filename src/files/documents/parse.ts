import { readSheetFile } from "../sheets/index.ts";
import { CompoundFile, isCompoundFile } from "./compound.ts";
import { readText } from "./encodings.ts";
import type { Nesting } from "./formats/mail.ts";
import { type Extracted, failureOf, MAX_TEXT_LENGTH, type Outcome, Unreadable } from "./outcome.ts";
import { Zip } from "./zip.ts";

// Each file has a process of its own, so a reader is loaded only for its kind.

const OFFICE_NAME = /\.(?:do[ct][xm]?|rtf|wps|ppt[xm]?|xls[xm]?|od[tp])$/i;
const MAIL_NAME = /\.(?:eml|mht|mhtml)$/i;
const HEAD_BYTES = 64 * 1024;

async function readZip(bytes: Buffer): Promise<Extracted> {
  const zip = new Zip(bytes);
  // An archive with a password still shows its names.
  if (!zip.list().some((entry) => entry.isEncrypted)) {
    const type = zip.read("mimetype") ?? "";
    if (type.startsWith("application/epub")) return (await import("./formats/epub.ts")).readEpub(zip);
    if (/opendocument\.(?:text|presentation|graphics)/.test(type))
      return (await import("./formats/odf.ts")).readOdf(zip);
    const office = await (await import("./office.ts")).readOffice(zip);
    if (office) return office;
  }
  return (await import("./formats/archive.ts")).listArchive(zip);
}

/** The container of .doc and .ppt, and of any newer Office file that has a password. */
async function readCompound(bytes: Buffer): Promise<Extracted> {
  if (bytes.includes("EncryptedPackage", 0, "utf16le")) throw new Unreadable("encrypted");
  const file = new CompoundFile(bytes);
  const words = file.read("WordDocument");
  if (words) return (await import("./formats/doc.ts")).readDoc(words, file);
  const slides = file.read("PowerPoint Document");
  if (slides) return (await import("./formats/ppt.ts")).readPpt(slides, file.read("Current User"));
  throw new Unreadable("old_format");
}

/** Under another name, such as .txt or .patch, the source of a mail is what its sender wants looked at. */
function isMail(head: string, name: string): boolean {
  if (!/^(?:From .*\n)?[\w-]+:/.test(head)) return false;
  const headers = head.slice(0, head.search(/\n\r?\n|$/));
  if (MAIL_NAME.test(name)) return /^(?:from|to|subject|date|received|mime-version|content-type):/im.test(headers);
  return (OFFICE_NAME.test(name) || !name.includes(".")) && /^mime-version:/im.test(headers);
}

/** A file named .html stays source, since people send it as code. */
function isWebPage(head: string, name: string): boolean {
  const ascii = head.replace(/^(?:\xff\xfe|\xfe\xff)/, "").replaceAll("\0", "");
  return OFFICE_NAME.test(name) && /^\s*</.test(ascii) && /<(?:html|body|table|div|p|h\d|meta)[\s>]/i.test(ascii);
}

/** The kind is taken from the content, since people rename files and apps mislabel them. */
async function readByKind(bytes: Buffer, name: string, nesting: Nesting | undefined): Promise<Extracted> {
  const head = bytes.toString("latin1", 0, HEAD_BYTES).replace(/^(?:\xef\xbb\xbf)?[ \t\r\n]*/, "");
  if (head.startsWith("%PDF-") || (/\.pdf$/i.test(name) && head.slice(0, 1024).includes("%PDF-")))
    return (await import("./pdf.ts")).readPdf(bytes);
  if (head.startsWith("PK\x03\x04")) return readZip(bytes);
  if (isCompoundFile(bytes)) return readCompound(bytes);
  if (head.startsWith("{\\rtf")) return (await import("./formats/rtf.ts")).readRtf(bytes);
  if (isMail(head, name)) return (await import("./formats/mail.ts")).readMail(bytes, parseNested, nesting);
  if (isWebPage(head, name)) return (await import("./formats/html.ts")).readHtml(bytes);
  return readText(bytes);
}

async function parseNested(bytes: Buffer, name: string, nesting?: Nesting): Promise<Outcome> {
  try {
    const { text, isCut, ...rest } = (await readSheetFile({ name, bytes })) ?? (await readByKind(bytes, name, nesting));
    if (text.trim() === "") return { fault: "empty" };
    return { ...rest, text: text.slice(0, MAX_TEXT_LENGTH), isCut: isCut || text.length > MAX_TEXT_LENGTH };
  } catch (error) {
    return failureOf(error);
  }
}

/** Never throws. It has no limit on time or memory, so outside tests it runs only through `extractText`. */
export function parseFile(bytes: Buffer, name = ""): Promise<Outcome> {
  return parseNested(bytes, name);
}
