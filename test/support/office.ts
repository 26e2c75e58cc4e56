import { crc32, deflateRawSync } from "node:zlib";

const TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

export function zipOf(parts: Record<string, string | Buffer>): Buffer {
  const [bodies, directory]: [Buffer[], Buffer[]] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(parts)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(data, { level: 1 });
    const fields = Buffer.alloc(26);
    fields.writeUInt16LE(20, 0);
    fields.writeUInt16LE(8, 4);
    for (const [at, value] of [crc32(data), packed.length, data.length, name.length].entries())
      fields.writeUInt32LE(value, 10 + 4 * at);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    bodies.push(Buffer.from("PK\x03\x04"), fields, name, packed);
    directory.push(Buffer.from("PK\x01\x02\x14\0"), fields, place, name);
    offset += 30 + name.length + packed.length;
  }
  const end = Buffer.from("PK\x05\x06".padEnd(22, "\0"));
  for (const at of [8, 10]) end.writeUInt16LE(Object.keys(parts).length, at);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...bodies, ...directory, end]);
}

/** Each link is a kind and a path. Their ids are `r1`, `r2` and so on. */
export function linksTo(...links: [kind: string, path: string][]): string {
  const tags = links.map(
    ([kind, path], at) => `<Relationship Id="r${at + 1}" Type="${TYPES}/${kind}" Target="${path}"/>`,
  );
  return `<?xml version="1.0"?><Relationships>${tags.join("")}</Relationships>`;
}

export const paragraph = (text: string): string => `<w:p><w:r><w:t xml:space="preserve">${text}</w:t></w:r></w:p>`;

export function docxOf(body: string, more: Record<string, string> = {}): Buffer {
  const document = `<?xml version="1.0"?>\r\n<w:document><w:body>${body}</w:body></w:document>`;
  return zipOf({
    "_rels/.rels": linksTo(["officeDocument", "word/document.xml"]),
    "word/document.xml": document,
    ...more,
  });
}

/** Style 1 is a built-in date, 2 a Chinese date, 3 a percentage, 4 a time and 5 an amount. */
export function xlsxOf(rows: string, strings: string[] = [], properties = ""): Buffer {
  const codes =
    '<numFmt numFmtId="164" formatCode="yyyy&quot;年&quot;m&quot;月&quot;"/><numFmt numFmtId="165" formatCode="[Red]0.00 &quot;days&quot;"/>';
  const styles = [0, 14, 164, 10, 20, 165].map((id) => `<xf numFmtId="${id}"/>`).join("");
  return zipOf({
    "xl/workbook.xml": `<workbook>${properties}<sheets><sheet name="报价" sheetId="1" r:id="r1"/></sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": linksTo(
      ["worksheet", "/xl/worksheets/a.xml"],
      ["sharedStrings", "strings.xml"],
      ["styles", "styles.xml"],
    ),
    "xl/worksheets/a.xml": `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
    "xl/strings.xml": `<sst>${strings.map((inner) => `<si>${inner}</si>`).join("")}</sst>`,
    "xl/styles.xml": `<styleSheet><numFmts>${codes}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${styles}</cellXfs></styleSheet>`,
  });
}
