import { expect, test } from "vitest";
import { parseFile } from "../../../src/files/documents/parse.ts";
import { ask, bookOf, fileOf, mergesOf, odsOf, read, rowsOf } from "./books.ts";

test("a sum covers all of 200,000 rows", async () => {
  const row = (at) => `<row><c t="str"><v>${at % 2 ? "West" : "华东"}</v></c><c><v>${at}</v></c></row>`;
  const rows = Array.from({ length: 200_000 }, (_, at) => row(at)).join("");
  const file = bookOf({ Sales: rowsOf([["Region", "Amount"]]).replace("</sheetData>", `${rows}</sheetData>`) });
  expect(await ask(file, "SELECT Region, count(*), sum(Amount) FROM Sales GROUP BY 1")).toMatchObject({
    rows: ["West\t100000\t10000000000", "华东\t100000\t9999900000"],
    note: "",
  });
});

test("past the limit on rows there is text and no sum", async () => {
  const file = fileOf(`n\n${"1\n".repeat(500_001)}`);
  const limit = expect.stringContaining("limit of 500,000 rows");
  expect(await ask(file, "SELECT sum(n) FROM t")).toEqual({ fault: "too_complex", note: limit });
  expect(await read(file)).toMatchObject({ text: file.bytes.toString(), outline: limit, note: limit });
});

test("a sheet that repeats itself past the limit on cells hides no later one", async () => {
  const cell = (count) => `<table-cell number-columns-repeated="${count}" value-type="float" value="1"/>`;
  const table = (name, count) =>
    `<table name="${name}"><table-row number-rows-repeated="${count}">${cell(Math.min(count, 100))}</table-row></table>`;
  const file = odsOf(table("Bomb", 1e9) + table("Small", 50));
  expect(await ask(file, "SELECT count(*) FROM Bomb")).toMatchObject({
    note: expect.stringContaining("2,500,000 cells"),
  });
  expect(await ask(file, "SELECT count(*) FROM Small")).toMatchObject({ rows: ["50"] });
});

test("a zip bomb is refused, with the limit", async () => {
  const file = bookOf({ S: "" }, { parts: { "xl/s0.xml": Buffer.alloc(10 * 1024 * 1024, "<x/>") } });
  // The directory gives the size, so the test need not pack all that it claims.
  file.bytes.writeUInt32LE(2 ** 31, file.bytes.lastIndexOf("xl/s0.xml") - 46 + 24);
  expect(await parseFile(file.bytes)).toMatchObject({
    fault: "too_complex",
    reason: { en: expect.stringContaining("250 MB") },
  });
});

test("a text without end is damage", async () => {
  const file = bookOf({ S: "" }, { parts: { "xl/s0.xml": Buffer.alloc(10 * 1024 * 1024, " ") } });
  expect(await parseFile(file.bytes)).toEqual({ fault: "damaged" });
});

test("the farthest cell and a merge of the whole sheet cost nothing", async () => {
  const far = '<row r="1048576"><c r="XFD1048576"><v>7</v></c></row></sheetData>';
  const file = bookOf({
    t:
      rowsOf([
        ["k", "n"],
        ["a", 1],
      ]).replace("</sheetData>", far) + mergesOf("A2:XFD1048576"),
  });
  expect(await ask(file, "SELECT sum(n), sum(XFD) FROM t")).toMatchObject({ rows: ["1\t7"] });
});

test("more columns than SQLite takes are refused by name", async () => {
  const file = fileOf(`${"1,".repeat(2500)}1`);
  expect(await ask(file, "SELECT count(*) FROM t")).toMatchObject({ note: expect.stringContaining("2000 columns") });
});

test("more than 1,000 sheets are refused by name", async () => {
  expect(await parseFile(odsOf('<table name="a"/>'.repeat(1001)).bytes)).toMatchObject({
    reason: { en: expect.stringContaining("1000 sheets") },
  });
});
