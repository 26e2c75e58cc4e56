import { crc32, deflateRawSync } from "node:zlib";

// What a Word file and a workbook share: XML parts in a zip file, with the lists that say what each part is.

const SCHEMAS = "http://schemas.openxmlformats.org";
export const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
/** Word refuses a whole file for one character that XML forbids. */
const FORBIDDEN = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const DEFLATED = 8;
/** The first day that a zip file can name, so that the same text always gives the same bytes. */
const FIRST_DAY = 0x21;

export interface Part {
  /** Within the package's folder. */
  path: string;
  /** The last word of its media type, and of its relationship to the main part. */
  kind: string;
  xml: string;
}

export interface OfficePackage {
  folder: "word" | "xl";
  main: Part;
  /** The main part knows them as `part0`, `part1` and so on. */
  parts: readonly Part[];
  /** The main part knows them as `link0`, `link1` and so on. */
  links?: readonly string[];
}

export function escaped(text: string): string {
  return text.replace(FORBIDDEN, " ").replace(/[&<>"]/g, (sign) => ESCAPES[sign] ?? sign);
}

function fields(size: 2 | 4, ...values: number[]): Buffer {
  const bytes = Buffer.alloc(size * values.length);
  for (const [at, value] of values.entries()) bytes.writeUIntLE(value, size * at, size);
  return bytes;
}

function zipped(files: readonly (readonly [path: string, xml: string])[]): Buffer {
  const entries: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [path, xml] of files) {
    const [name, data] = [Buffer.from(path), Buffer.from(DECLARATION + xml)];
    const packed = deflateRawSync(data);
    const header = Buffer.concat([
      fields(2, 20, 0, DEFLATED, 0, FIRST_DAY),
      fields(4, crc32(data), packed.length, data.length),
      fields(2, name.length, 0),
    ]);
    const entry = Buffer.concat([fields(4, 0x04034b50), header, name, packed]);
    entries.push(entry);
    directory.push(fields(4, 0x02014b50), fields(2, 20), header, fields(2, 0, 0, 0), fields(4, 0, offset), name);
    offset += entry.length;
  }
  const listing = Buffer.concat(directory);
  const counts = fields(2, 0, 0, files.length, files.length);
  const end = [fields(4, 0x06054b50), counts, fields(4, listing.length, offset), fields(2, 0)];
  return Buffer.concat([...entries, listing, ...end]);
}

function relationship(id: string, kind: string, target: string): string {
  const mode = kind === "hyperlink" ? ' TargetMode="External"' : "";
  return `<Relationship Id="${id}" Type="${RELATIONSHIPS}/${kind}" Target="${escaped(target)}"${mode}/>`;
}

function relationships(all: readonly string[]): string {
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${all.join("")}</Relationships>`;
}

export function packageOf({ folder, main, parts, links = [] }: OfficePackage): Buffer {
  const family = `application/vnd.openxmlformats-officedocument.${folder === "word" ? "wordprocessingml" : "spreadsheetml"}`;
  const all = [main, ...parts];
  const types = [
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    ...all.map(({ path, kind }) => `<Override PartName="/${folder}/${path}" ContentType="${family}.${kind}+xml"/>`),
  ];
  const ofMain = [
    ...parts.map(({ path, kind }, at) => relationship(`part${at}`, kind, path)),
    ...links.map((address, at) => relationship(`link${at}`, "hyperlink", address)),
  ];
  return zipped([
    ["[Content_Types].xml", `<Types xmlns="${SCHEMAS}/package/2006/content-types">${types.join("")}</Types>`],
    ["_rels/.rels", relationships([relationship("main", "officeDocument", `${folder}/${main.path}`)])],
    ...all.map(({ path, xml }) => [`${folder}/${path}`, xml] as const),
    [`${folder}/_rels/${main.path}.rels`, relationships(ofMain)],
  ]);
}

/** How many letters' room a text takes in a column. A Chinese character takes two. */
export function widthOf(text: string): number {
  return text.length + text.replace(/[^\u2e80-\ud7a3\uff01-\uff60\uffe0-\uffe6]/g, "").length;
}
