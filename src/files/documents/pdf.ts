import { type Extracted, MAX_TEXT_LENGTH, Unreadable } from "./outcome.ts";

const MAX_PAGES = 500;
/** On an older Node, npm leaves the library out without a word. */
const MIN_NODE = 22;

export async function readPdf(bytes: Uint8Array): Promise<Extracted> {
  // An optional dependency, so that a program that only wants the client need not install it.
  const library = await import("clawpdf").catch(() => {
    throw new Unreadable(Number.parseInt(process.versions.node, 10) < MIN_NODE ? "old_node" : "no_pdf_reader");
  });
  const pdf = await library.openPdf(bytes).catch((error: unknown) => {
    const isLocked = error instanceof library.PdfPasswordError || error instanceof library.PdfSecurityError;
    throw new Unreadable(isLocked ? "encrypted" : "damaged");
  });
  try {
    let [text, read, blankPages] = ["", 0, 0];
    while (read < Math.min(pdf.pageCount, MAX_PAGES) && text.length <= MAX_TEXT_LENGTH) {
      const page = pdf.page(++read).text().replace(/\r\n?/g, "\n").trim();
      if (page === "") blankPages++;
      else text += pdf.pageCount > 1 ? `[page ${read}]\n${page}\n\n` : page;
    }
    if (text === "") throw new Unreadable("scanned");
    const blank = {
      zh: `有 ${blankPages} 页没有文字，可能是扫描页。`,
      en: `${blankPages} page(s) have no text, and may be scanned.`,
    };
    return { text: text.trim(), isCut: read < pdf.pageCount, caveats: blankPages > 0 ? [blank] : [] };
  } finally {
    pdf.destroy();
  }
}
