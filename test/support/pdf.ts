const HELVETICA = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>";
/** A Chinese font that is named and not embedded, as older office software writes it. */
const SONG =
  "<</Type/Font/Subtype/Type0/BaseFont/STSong-Light/Encoding/UniGB-UCS2-H/DescendantFonts[<</Type/Font/Subtype/CIDFontType0/BaseFont/STSong-Light/CIDSystemInfo<</Registry(Adobe)/Ordering(GB1)/Supplement 2>>>>]>>";

/** It has no cross-reference table, which readers rebuild. */
function fileOf(objects: readonly string[], trailer = ""): string {
  const body = objects.map((object, index) => `${index + 1} 0 obj\n${object}\nendobj\n`).join("");
  return `%PDF-1.4\n${body}trailer\n<</Root 1 0 R/Size ${objects.length + 1}${trailer}>>\n%%EOF\n`;
}

/** A PDF of one page, one byte to a character. */
export function pdfWith(content: string, { font = HELVETICA, filter = "", trailer = "" } = {}): string {
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    "<</Type/Pages/Kids[3 0 R]/Count 1>>",
    "<</Type/Page/Parent 2 0 R/MediaBox[0 0 2000 100]/Contents 4 0 R/Resources<</Font<</F 5 0 R>>>>>>",
    `<</Length ${content.length}${filter}>>\nstream\n${content}\nendstream`,
    font,
  ];
  return fileOf(objects, trailer);
}

export function pdfOf(line: string): string {
  return pdfWith(`BT /F 8 Tf 10 50 Td (${line}) Tj ET`);
}

export function chinesePdfOf(line: string): string {
  return pdfWith(`BT /F 8 Tf 10 50 Td <${Buffer.from(line, "utf16le").swap16().toString("hex")}> Tj ET`, {
    font: SONG,
  });
}

/** In Courier at 10 points, every letter is 6 wide and every Chinese character 10. */
export function widthOf(text: string): number {
  return text.length * (/\p{sc=Han}/u.test(text) ? 10 : 6);
}

/** `y` is measured down from the top of the page. */
export function textAt(x: number, y: number, text: string, size = 10): string {
  const isChinese = /\p{sc=Han}/u.test(text);
  const shown = Buffer.from(text, isChinese ? "utf16le" : "latin1");
  const digits = (isChinese ? shown.swap16() : shown).toString("hex");
  return `BT /${isChinese ? "Song" : "Courier"} ${size} Tf ${x} ${800 - y} Td <${digits}> Tj ET\n`;
}

export function lineFrom(x: number, y: number, toX: number, toY: number): string {
  return `${x} ${800 - y} m ${toX} ${800 - toY} l S\n`;
}

/** Pages of 800 by 800 points. The annotations are on the first, and any form's fields are among them. */
export function pdfOfPages(pages: readonly string[], annotations: readonly string[] = []): Buffer {
  const listed = annotations.map((_, at) => `${3 + 2 * pages.length + at} 0 R`).join(" ");
  const fonts = `/Font<</Courier<</Type/Font/Subtype/Type1/BaseFont/Courier>>/Song${SONG}>>`;
  const objects = [
    `<</Type/Catalog/Pages 2 0 R/AcroForm<</Fields[${listed}]>>>>`,
    `<</Type/Pages/Kids[${pages.map((_, at) => `${3 + 2 * at} 0 R`).join(" ")}]/Count ${pages.length}>>`,
    ...pages.flatMap((content, at) => [
      `<</Type/Page/Parent 2 0 R/MediaBox[0 0 800 800]/Contents ${4 + 2 * at} 0 R/Resources<<${fonts}>>/Annots[${at === 0 ? listed : ""}]>>`,
      `<</Length ${content.length}>>\nstream\n${content}\nendstream`,
    ]),
    ...annotations,
  ];
  return Buffer.from(fileOf(objects), "latin1");
}
