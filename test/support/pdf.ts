const HELVETICA = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>";
/** A Chinese font that is named and not embedded, as older office software writes it. */
const SONG =
  "<</Type/Font/Subtype/Type0/BaseFont/STSong-Light/Encoding/UniGB-UCS2-H/DescendantFonts[<</Type/Font/Subtype/CIDFontType0/BaseFont/STSong-Light/CIDSystemInfo<</Registry(Adobe)/Ordering(GB1)/Supplement 2>>>>]>>";

/** A PDF of one page, one byte to a character. It has no cross-reference table, which readers rebuild. */
export function pdfWith(content: string, { font = HELVETICA, filter = "", trailer = "" } = {}): string {
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    "<</Type/Pages/Kids[3 0 R]/Count 1>>",
    "<</Type/Page/Parent 2 0 R/MediaBox[0 0 2000 100]/Contents 4 0 R/Resources<</Font<</F 5 0 R>>>>>>",
    `<</Length ${content.length}${filter}>>\nstream\n${content}\nendstream`,
    font,
  ];
  const body = objects.map((object, index) => `${index + 1} 0 obj\n${object}\nendobj\n`).join("");
  return `%PDF-1.4\n${body}trailer\n<</Root 1 0 R/Size 6${trailer}>>\n%%EOF\n`;
}

export function pdfOf(line: string): string {
  return pdfWith(`BT /F 8 Tf 10 50 Td (${line}) Tj ET`);
}

export function chinesePdfOf(line: string): string {
  return pdfWith(`BT /F 8 Tf 10 50 Td <${Buffer.from(line, "utf16le").swap16().toString("hex")}> Tj ET`, {
    font: SONG,
  });
}
