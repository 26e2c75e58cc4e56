import { attribute, tagsIn, tagsNamed } from "../../../src/files/documents/xml.ts";
import { Zip } from "../../../src/files/documents/zip.ts";

export const partOf = (bytes, path) => new Zip(Buffer.from(bytes)).read(path);

const textsIn = (xml) =>
  [...tagsIn(xml)].map(({ name, text }) => ({ t: text, br: "\n", tab: "\t" })[name] ?? "").join("");
const valueOf = (xml, name) => tagsNamed(xml, name).map((tag) => attribute(tag, "w:val"))[0];

/** Each paragraph of a Word file, with its style, its list and its runs. */
export function paragraphsOf(bytes) {
  return (partOf(bytes, "word/document.xml").match(/<w:p>.*?<\/w:p>/gs) ?? []).map((xml) => ({
    style: valueOf(xml, "pStyle"),
    list: valueOf(xml, "numId"),
    level: valueOf(xml, "ilvl"),
    text: textsIn(xml),
    runs: (xml.match(/<w:r>.*?<\/w:r>/gs) ?? []).map((run) => [
      textsIn(run),
      valueOf(run, "rStyle") ?? ["b", "i", "strike"].filter((mark) => run.includes(`<w:${mark}/>`)).join("+"),
    ]),
  }));
}

/** The rows of a workbook. A text is a string, and any other cell is its number with its format. */
export function rowsOf(bytes) {
  const strings = tagsNamed(partOf(bytes, "xl/sharedStrings.xml"), "t").map(({ text }) => text);
  const styles = partOf(bytes, "xl/styles.xml");
  const codes = new Map(
    tagsNamed(styles, "numFmt").map((it) => [attribute(it, "numFmtId"), attribute(it, "formatCode")]),
  );
  const formats = tagsNamed(styles.split("<cellXfs")[1], "xf").map((it) => codes.get(attribute(it, "numFmtId")));
  const rows = [];
  let cell;
  for (const tag of tagsIn(partOf(bytes, "xl/worksheets/sheet1.xml"))) {
    if (tag.name === "row") rows.push([]);
    if (tag.name === "c") cell = tag;
    if (tag.name !== "v") continue;
    const value = attribute(cell, "t") === "s" ? strings[tag.text] : [Number(tag.text), formats[attribute(cell, "s")]];
    rows.at(-1)[attribute(cell, "r").charCodeAt(0) - 65] = value;
  }
  return rows;
}

/** Whether tags nest properly, every `&` starts an entity, and no character is one that XML forbids. */
export function isWellFormed(xml) {
  const open = [];
  for (const { name } of tagsIn(xml)) {
    if (!name.startsWith("/")) open.push(name);
    else if (`/${open.pop()}` !== name) return false;
  }
  const isClean = !/&(?!(?:amp|lt|gt|quot);)|<(?![\w/?])|[^\t\n\r -\ufffd\u{10000}-\u{10ffff}]/u.test(xml);
  return open.length === 0 && isClean;
}
