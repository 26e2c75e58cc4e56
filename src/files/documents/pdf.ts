import type { Phrase } from "../../access/phrases.ts";
import { firstFew, rangesOf } from "../../util/lists.ts";
import { Findings } from "./markup/findings.ts";
import { type Extracted, MAX_TEXT_LENGTH, Unreadable } from "./outcome.ts";

import { type Flaw, readPage } from "./pdf/page.ts";
import { Pdfium } from "./pdf/pdfium.ts";
import { UnruledTables } from "./pdf/unruled.ts";

const MAX_PAGES = 500;
const MAX_NAMED_RANGES = 8;
const FULL_XFA_FORM = 2;

const ATTACHMENTS: Phrase = { zh: "PDF 内附带的文件没有读取。", en: "The files attached to this PDF were not read." };
const XFA: Phrase = {
  zh: "这是 XFA 表单，其中的栏目没有读取。",
  en: "This is an XFA form, whose fields were not read.",
};

const FLAWS: Record<Flaw, (pages: string) => Phrase> = {
  blank: (pages) => ({
    zh: `第 ${pages} 页没有文字，可能是扫描页。`,
    en: `Page(s) ${pages} have no text, and may be scanned.`,
  }),
  broken: (pages) => ({
    zh: `第 ${pages} 页已损坏，没有读取。`,
    en: `Page(s) ${pages} are damaged, and were not read.`,
  }),
  pictures: (pages) => ({
    zh: `第 ${pages} 页的图片没有读取。`,
    en: `The pictures on page(s) ${pages} were not read.`,
  }),
  recognized: (pages) => ({
    zh: `第 ${pages} 页是图片，其文字来自自动识别，可能有错。`,
    en: `Page(s) ${pages} are pictures whose text was recognized by a machine, and may be wrong.`,
  }),
  garbled: (pages) => ({
    zh: `第 ${pages} 页的部分字体没有标明字符，文字可能有误或缺失。`,
    en: `Some fonts on page(s) ${pages} do not name their characters, so text may be wrong or missing.`,
  }),
  lost: (pages) => ({
    zh: `第 ${pages} 页有些字符无法读取，文字可能有缺失。`,
    en: `Some characters on page(s) ${pages} could not be read, so text may be missing.`,
  }),
  crowded: (pages) => ({
    zh: `第 ${pages} 页的链接、批注和表单栏太多，只读取了一部分。`,
    en: `Page(s) ${pages} have too many links, comments and fields, and only some were read.`,
  }),
  dense: (pages) => ({
    zh: `第 ${pages} 页内容过密，其中表格的列可能没有对齐。`,
    en: `Page(s) ${pages} are too dense for the columns of their tables to be kept.`,
  }),
  attachments: () => ATTACHMENTS,
};

const GAPS: readonly Flaw[] = ["blank", "broken", "garbled", "lost"];

/** Such as "1-3, 7". */
function ranges(pages: readonly number[]): string {
  return firstFew(rangesOf(pages, "-"), MAX_NAMED_RANGES).join(", ");
}

export async function readPdf(bytes: Uint8Array): Promise<Extracted> {
  const pdf = await Pdfium.open(bytes);
  const count = pdf.call("FPDF_GetPageCount", pdf.document);
  const unruled = new UnruledTables();
  const findings = new Findings();
  const flawed = new Map<Flaw, number[]>();
  const texts: string[] = [];
  let [read, length] = [0, 0];
  while (read < Math.min(count, MAX_PAGES) && length <= MAX_TEXT_LENGTH) {
    const { text, flaws } = readPage(pdf, read++, unruled, findings);
    for (const flaw of flaws) flawed.set(flaw, [...(flawed.get(flaw) ?? []), read]);
    if (text !== "") texts.push(count > 1 ? `[page ${read}]\n${text}` : text);
    length += text.length;
  }
  if (texts.length === 0) throw new Unreadable(flawed.has("blank") ? "scanned" : "damaged");
  const caveats = new Set([...flawed].map(([flaw, pages]) => FLAWS[flaw](ranges(pages))));
  if (pdf.call("FPDFDoc_GetAttachmentCount", pdf.document) > 0) caveats.add(ATTACHMENTS);
  if (pdf.call("FPDF_GetFormType", pdf.document) === FULL_XFA_FORM) caveats.add(XFA);
  if (read < count)
    caveats.add({
      zh: `共 ${count} 页，只读取了前 ${read} 页。`,
      en: `Only the first ${read} of its ${count} pages were read.`,
    });
  return {
    text: texts.join("\n\n"),
    isCut: read < count,
    hasGaps: GAPS.some((flaw) => flawed.has(flaw)),
    caveats: [...findings.caveats(), ...caveats],
  };
}
