import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { withoutFormulas } from "../../../src/files/writing/formulas.ts";
import { tableOf } from "../../../src/files/writing/table.ts";
import { xlsxOf } from "../../../src/files/writing/xlsx.ts";
import { isWellFormed, partOf, rowsOf } from "./read-back.ts";

const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;
const columnOf = (header, ...cells) =>
  rowsOf(xlsxOf([header, ...cells].map((cell) => `${quoted(cell)},x`).join("\n")))
    .slice(1)
    .map(([cell]) => cell);
const piece = fc.constantFrom(..."=+-@＝＋,;|\t\n\" '<&中a\u0001".split(""));
const tables = fc.array(fc.array(fc.string({ unit: piece, maxLength: 5 }), { minLength: 2, maxLength: 2 }));
const csvOf = (rows) => ["a,b", ...rows.map((row) => row.map(quoted).join(","))].join("\r\n");

describe("a workbook", () => {
  test.each([
    ["42", 42, "0"],
    [" -3.10 ", -3.1, "0.00"],
    [".5", 0.5, "0.0"],
    ["1,234,567.5", 1_234_567.5, "#,##0.0"],
    ["123456789012345", 123_456_789_012_345, "0"],
    ["0.30000000000000004", 0.300_000_000_000_000_04, "0.00000000000000000"],
    ["14.3%", 0.143, "0.0%"],
    ["+3%", 0.03, "+0%;-0%"],
    ["¥1,200.50", 1200.5, '"¥"#,##0.00'],
    ["-$5", -5, '"$"0'],
    ["HK$-5", -5, '"HK$"0'],
    ["800元", 800, '0"元"'],
    ["(1,200)", -1200, "#,##0;(#,##0)"],
    ["1.5e-3", 0.0015, "0.0E+00"],
    ["2026-10-01", 46_296, "yyyy-mm-dd"],
    ["2026-10-01T18:00:00", 46_296.75, "yyyy-mm-dd hh:mm:ss"],
  ])("has %j as the number %d in the format %s", (text, number, format) => {
    expect(columnOf("a", text)).toEqual([[number, format]]);
  });

  test.each([
    ..."007 00.5 110101199003071234 1234567890123456 13800138000 +8613800138000 +4930123456 010-12345678".split(" "),
    ..."1E5 12e3 0x1F 1,23 1.2.3 (1) (5 1/2 3-4 Infinity TRUE - . 2026-02-30 1899-01-01".split(" "),
    ...'2026-10-01T09:00:00Z =1+1 @SUM(A1) -2+3 =HYPERLINK("x") 两\n行'.split(" "),
  ])("keeps %j as text", (text) => {
    expect(columnOf("a", text)).toEqual([text]);
  });

  test.each([
    ["订单号", ["202610010001", "12"], "string"],
    ["userId", ["001", "100"], "string"],
    ["Phone", ["4155550123"], "string"],
    ["邮编", ["100080"], "string"],
    ["序号", ["1", "2"], "object"],
    ["Paid", ["120000"], "object"],
    ["营收（元）", ["13800000000"], "object"],
  ])("goes by the header %s for %j", (header, cells, type) => {
    expect(columnOf(header, ...cells).map((cell) => typeof cell)).toEqual(cells.map(() => type));
  });

  test.each([
    "名,数\r\n甲,1.5\r\n\r\n",
    "名\t数\n甲\t1.5",
    "名;数\n甲;1.5",
    "名;数\n甲;1,5",
    "sep=;\n名;数\n甲;1.5",
    "\n\n名,数\n甲,1.5",
    "```csv\n名,数\n甲,1.5\n```\n",
    "表格如下：\n\n~~~\r\n名\t数\r\n甲\t1.5\r\n~~~",
    "| 名 | 数 |\n|:--|--:|\n| **甲** | 1.5 |",
    "```markdown\n名 | 数\n--- | ---\n甲 | `1.5`\n```",
  ])("is made from %j", (text) => {
    expect(rowsOf(xlsxOf(text))).toEqual([
      ["名", "数"],
      ["甲", [1.5, "0.0"]],
    ]);
  });

  test.each([
    [
      "a\tb\n1,200\tx, y, z",
      [
        ["a", "b"],
        ["1,200", "x, y, z"],
      ],
    ],
    [
      'a,b\nx;y;z,5" disk',
      [
        ["a", "b"],
        ["x;y;z", '5" disk'],
      ],
    ],
    ["Title\n\na;b\nc;d", [["Title"], [""], ["a", "b"], ["c", "d"]]],
    [
      "\tb\nc\td",
      [
        ["", "b"],
        ["c", "d"],
      ],
    ],
    ["a\nx;y\nz", [["a"], ["x;y"], ["z"]]],
    [
      "|a|b|\n|-|-|\n|x \\| y|2*3*4|\n|-|-|",
      [
        ["a", "b"],
        ["x | y", "2*3*4"],
        ["-", "-"],
      ],
    ],
  ])("keeps each cell of %j in its column", (text, rows) => {
    expect(tableOf(text).rows).toEqual(rows);
  });

  test("has a bold, frozen header under its title, and columns as wide as their text", () => {
    const bytes = xlsxOf(`A title that is wider than its column\n名称,b\n${"字".repeat(10)},${"x".repeat(200)}`);
    const sheet = partOf(bytes, "xl/worksheets/sheet1.xml");
    const styles = partOf(bytes, "xl/styles.xml")
      .split("<cellXfs")[1]
      .match(/<xf .*?<\/xf>/g);
    const looks = [...sheet.matchAll(/ s="(\d+)"/g)].map(([, at]) => /fontId="1"|wrapText/.exec(styles[at])?.[0]);
    expect(looks).toEqual(['fontId="1"', 'fontId="1"', 'fontId="1"', undefined, "wrapText"]);
    expect(sheet.match(/(?:width|ySplit)="\d+"/g)).toEqual(['ySplit="2"', 'width="23"', 'width="63"']);
  });

  test("keeps a text that looks like one of Excel's escapes", () => {
    expect(columnOf("a", "_x0041_")).toEqual(["_x005F_x0041_"]);
  });

  test.each([
    ["100000 rows", "a\n".repeat(100_001)],
    ["1000 columns", "a,".repeat(1001)],
    ["500000 cells", `${"a,".repeat(999)}\n${"b\n".repeat(600)}`],
    ["32767 characters in a cell", "a".repeat(32_768)],
  ])("of more than %s is refused", (limit, text) => {
    expect(() => xlsxOf(text)).toThrow(`at most ${limit}`);
  });

  test("has any text in its own cell, and never a formula", () => {
    const property = fc.property(tables, (rows) => {
      const bytes = xlsxOf(csvOf([...rows, ["end", ""]]));
      const sheet = partOf(bytes, "xl/worksheets/sheet1.xml");
      expect([isWellFormed(partOf(bytes, "xl/sharedStrings.xml")), sheet.includes("<f")]).toEqual([true, false]);
      const [, ...read] = rowsOf(bytes).map(([a = "", b = ""]) => [a, b]);
      const shown = (cell) => (cell.trim() === "" ? "" : cell.replaceAll("\u0001", " "));
      expect(read).toEqual([...rows.map((row) => row.map(shown)), ["end", ""]]);
    });
    fc.assert(property);
  });
});

describe("a CSV", () => {
  test.each([
    ["=1+1,+1,-1+1,@a,＝1,＋1,－1,＠a", "'=1+1,'+1,'-1+1,'@a,'＝1,'＋1,'－1,'＠a"],
    ['a,"=A1,""x""",b\r\n"\t=1", =2, "=3"', 'a,"\'=A1,""x""",b\r\n"\'\t=1",\' =2, "\'=3"'],
    ['""=1,"a,"x,=2,"', '"\'"=1,"a,"x,\'=2,"'],
    ['"never closed\n=1', "\"never closed\n'=1"],
    ["a;b\n-1,5;=1\nx,=2;-3", "a;b\n-1,5;'=1\nx,'=2;-3"],
    ["sep=|\na|=1", "sep=|\na|'=1"],
    ["sep=]\r\na]=1", "sep=]\r\na]'=1"],
    ["a\r=1", "a\r'=1"],
  ])("%j becomes %j", (text, expected) => {
    expect(withoutFormulas(text, "csv")).toBe(expected);
  });

  test.each(['-5,-1.5,"-1,234.50",-12%,-1e-5,-.5,-¥5,-,--', 'a=b,"x,=1","y\n=2",007,\'=1\r\n\r\n', "a;b\n-1;-2"])(
    "%j stays as it is",
    (text) => expect(withoutFormulas(text, "csv")).toBe(text),
  );

  test("with tabs is split only there", () => {
    expect(withoutFormulas("a,=1\t=2\t\t-3", "tsv")).toBe("a,=1\t'=2\t\t-3");
  });

  test("changes only by an apostrophe before a cell, and then has no cell that starts a formula", () => {
    const property = fc.property(tables, (rows) => {
      const expected = rows.map((row) =>
        row.map((cell) => (/^(?:[=+\-@＝＋\t]|\s+[=＝])/.test(cell) && !/^-+ *$/.test(cell) ? `'${cell}` : cell)),
      );
      expect(withoutFormulas(csvOf(rows), "csv")).toBe(csvOf(expected));
    });
    fc.assert(property, { numRuns: 500 });
  });
});
