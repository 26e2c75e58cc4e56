import fc from "fast-check";
import { expect, test } from "vitest";
import { FAULTS } from "../../../src/files/documents/outcome.ts";
import { parseFile } from "../../../src/files/documents/parse.ts";
import { Budget } from "../../../src/files/sheets/limits.ts";
import { scanPieces, scanText } from "../../../src/files/sheets/readers/scanner.ts";
import { xlsxOf } from "../../support/office.ts";
import { ask, fileOf, odsOf, sample } from "./books.ts";

const junkOf = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" }).map((it) => it.join(""));
const MARKUP = ["<", ">", "/>", '"', "&#99999999;", "&", "<![CDATA[", "<!--", "x", "中"];

test.each(["quote.xlsx", "ledger.xls", "ledger.ods"])("%s with changed bytes gives text or a fault", async (name) => {
  const original = sample(name).bytes;
  let readable = 0;
  const edits = fc.array(fc.tuple(fc.nat(original.length - 1), fc.nat(255)), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(fc.noBias(edits), async (changes) => {
    const bytes = Buffer.from(original);
    for (const [at, byte] of changes) bytes[at] = byte;
    const { text, fault } = await parseFile(bytes, name);
    expect(fault === undefined ? text.trim() !== "" : FAULTS.includes(fault)).toBe(true);
    if (text) readable++;
  });
  await fc.assert(property, { numRuns: 250 });
  expect(readable).toBeGreaterThan(20);
});

test.each([
  [
    "xlsx",
    (junk) => fileOf(xlsxOf(`<row><c><v>41</v></c></row><row>${junk}`), "a.xlsx"),
    [
      '<c r="ZZZZ9" s="1">',
      '<c r="B2" s="4">',
      '<c t="s">',
      "<v>1e999",
      "<v>-5",
      "<f>",
      "<is>",
      "</c>",
      "</row>",
      '<row r="9e9">',
    ],
  ],
  [
    "ods",
    (junk) => odsOf(`<table name="S"><table-row><table-cell><p>41</p></table-cell></table-row>${junk}`),
    [
      '<table-cell number-columns-repeated="1e9">',
      '<table-cell value-type="date" date-value="x">',
      "</table-cell>",
      "<p>",
      "<annotation>",
      "</table-row>",
      "<table>",
    ],
  ],
  [
    "HTML",
    (junk) => fileOf(`<table><tr><td>41</td></tr>${junk}`, "a.xls"),
    ["<td colspan=1e9 rowspan=-1>", "<td rowspan=9>", "<tr>", "<table>", "</table>", "<s>", "<script>", "<comment>"],
  ],
  [
    "XML of 2003",
    (junk) =>
      fileOf(
        `<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Row><Cell><Data>41</Data></Cell></Row><Row>${junk}`,
        "a.xls",
      ),
    [
      '<Cell Index="1e9" MergeAcross="1e9">',
      "<Cell>",
      '<Data Type="DateTime">',
      "</Data>",
      "</Cell>",
      '<Row Span="1e99">',
      "<Comment>",
      "<Worksheet>",
    ],
  ],
])("broken %s loses none of the text before it", async (_kind, make, pieces) => {
  const property = fc.asyncProperty(junkOf([...MARKUP, ...pieces]), async (junk) => {
    const { name, bytes } = make(junk);
    expect((await parseFile(bytes, name)).text).toContain("\n41");
  });
  await fc.assert(property, { numRuns: 250 });
});

test("XML reads the same wherever its pieces end", async () => {
  const recorder = (events) => ({
    open: (name, attributes) => events.push(["open", name, attributes.get("r")]),
    close: (name) => events.push(["close", name]),
    text: (text) => events.push(text),
  });
  const junk = junkOf([...MARKUP, "]]>", "-->", "&amp;", '<x:c r="a>中">', "<c r=1 s='2'/>", "</c>"]);
  const property = fc.asyncProperty(junk, fc.integer({ min: 1, max: 9 }), async (xml, size) => {
    const [whole, pieced, bytes] = [[], [], Buffer.from(xml)];
    async function* pieces() {
      for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
    }
    scanText(xml, recorder(whole));
    await scanPieces(pieces(), new Budget(), recorder(pieced));
    expect(pieced).toEqual(whole);
  });
  await fc.assert(property, { numRuns: 500 });
});

test("a CSV's rows and amounts all reach a query, whatever its words hold", async () => {
  const row = fc.tuple(junkOf(['"', ",", ";", "\t", "\n", " ", "a", "中"]), fc.integer({ min: -1e9, max: 1e9 }));
  const rows = fc.array(row, { minLength: 1, maxLength: 20 });
  const property = fc.asyncProperty(rows, fc.constantFrom(",", ";", "\t"), async (all, delimiter) => {
    const lines = all.map(
      ([words, cents]) => `"w${words.replaceAll('"', '""')}"${delimiter}"${(cents / 100).toLocaleString("en-US")}"`,
    );
    const file = fileOf([`words${delimiter}n`, ...lines].join("\r\n"));
    const total = all.reduce((sum, [, cents]) => sum + cents, 0);
    expect(await ask(file, "SELECT count(*), round(sum(n) * 100) FROM t")).toMatchObject({
      rows: [`${all.length}\t${total}`],
    });
  });
  await fc.assert(property, { numRuns: 200 });
});

test("any grid can be queried, and any query gives rows or a refusal", async () => {
  const grid = junkOf([",", ",", "\n", "\n", "a", "1", "2026", "/", ".", "Total", '"', "%"]);
  const words = junkOf([" t", " FROM", " *", "'", "“", "（", ")", ";", "--", "/*", " 1", ",", " ?", "`", "[", "\0"]);
  const property = fc.asyncProperty(grid, words, async (cells, sql) => {
    const file = fileOf(`x${cells}`);
    expect(await ask(file, "SELECT * FROM t")).toHaveProperty("text");
    expect(await ask(file, `SELECT${sql}`)).not.toHaveProperty("fault");
  });
  await fc.assert(property, { numRuns: 300 });
});
