const HELVETICA = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>";

/** A font that is named and not embedded, as older office software writes it. */
function namedFont(name: string, encoding: string, ordering: string): string {
  const descriptor = `/FontDescriptor<</Type/FontDescriptor/FontName/${name}/Flags 6/Ascent 752/Descent -271/FontBBox[-25 -254 1000 880]>>`;
  return `<</Type/Font/Subtype/Type0/BaseFont/${name}/Encoding/${encoding}/DescendantFonts[<</Type/Font/Subtype/CIDFontType0/BaseFont/${name}${descriptor}/CIDSystemInfo<</Registry(Adobe)/Ordering(${ordering})/Supplement 2>>>>]>>`;
}

const SONG = namedFont("STSong-Light", "UniGB-UCS2-H", "GB1");
const FONTS = {
  Courier: "<</Type/Font/Subtype/Type1/BaseFont/Courier>>",
  Song: SONG,
  SongDownwards: namedFont("STSong-Light", "UniGB-UCS2-V", "GB1"),
  Sung: namedFont("MSung-Light", "UniCNS-UCS2-H", "CNS1"),
  Mincho: namedFont("HeiseiMin-W3", "UniJIS-UCS2-H", "Japan1"),
  Myeongjo: namedFont("HYSMyeongJo-Medium", "UniKS-UCS2-H", "Korea1"),
};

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
export function textAt(
  x: number,
  y: number,
  text: string,
  size = 10,
  font: keyof typeof FONTS = /\p{sc=Han}/u.test(text) ? "Song" : "Courier",
): string {
  const shown = font === "Courier" ? Buffer.from(text, "latin1") : Buffer.from(text, "utf16le").swap16();
  const digits = shown.toString("hex");
  return `BT /${font} ${size} Tf ${x} ${800 - y} Td <${digits}> Tj ET\n`;
}

export function lineFrom(x: number, y: number, toX: number, toY: number): string {
  return `${x} ${800 - y} m ${toX} ${800 - toY} l S\n`;
}

/**
 * Pages of 800 by 800 points. The annotations are on the first, and any form's fields are among them.
 * `/Part0 Do` draws the first of the parts, which are form XObjects.
 */
export function pdfOfPages(
  pages: readonly string[],
  annotations: readonly string[] = [],
  parts: readonly string[] = [],
): Buffer {
  const listed = annotations.map((_, at) => `${3 + 2 * pages.length + at} 0 R`).join(" ");
  const fonts = Object.entries(FONTS).map(([name, font]) => `/${name}${font}`);
  const named = parts.map((_, at) => `/Part${at} ${3 + 2 * pages.length + annotations.length + at} 0 R`);
  const resources = `/Resources<</Font<<${fonts.join("")}>>/XObject<<${named.join("")}>>>>`;
  const objects = [
    `<</Type/Catalog/Pages 2 0 R/AcroForm<</Fields[${listed}]>>>>`,
    `<</Type/Pages/Kids[${pages.map((_, at) => `${3 + 2 * at} 0 R`).join(" ")}]/Count ${pages.length}>>`,
    ...pages.flatMap((content, at) => [
      `<</Type/Page/Parent 2 0 R/MediaBox[0 0 800 800]/Contents ${4 + 2 * at} 0 R${resources}/Annots[${at === 0 ? listed : ""}]>>`,
      `<</Length ${content.length}>>\nstream\n${content}\nendstream`,
    ]),
    ...annotations,
    ...parts.map(
      (content) =>
        `<</Subtype/Form/BBox[0 0 800 800]${resources}/Length ${content.length}>>\nstream\n${content}\nendstream`,
    ),
  ];
  return Buffer.from(fileOf(objects), "latin1");
}
