import { describe, expect, test } from "vitest";
import { MAX_TEXT_LENGTH } from "../../../src/files/documents/outcome.ts";
import { parseFile } from "../../../src/files/documents/parse.ts";
import { formatOf } from "../../../src/files/sheets/formats.ts";
import { readSheetFile } from "../../../src/files/sheets/index.ts";
import { Display } from "../../../src/files/sheets/shown.ts";
import { docxOf, linksTo, paragraph, xlsxOf, zipOf } from "../../support/office.ts";
import { ask, bookOf, fileOf, odsOf, read, rowsOf, sample } from "./books.ts";

const cellsOf = (xml, options) => bookOf({ S: `<sheetData><row>${xml}</row></sheetData>` }, options);
const linesOf = async (file) => (await read(file)).text.split("\n").slice(1);

describe("a number", () => {
  test("is shown in its format", async () => {
    const shown = (await linesOf(sample("formats.xlsx"))).map((line) => line.split("\t")[1]);
    expect(shown.join("|")).toBe(
      "2026-03-04|2026年3月4日|2026年3月|星期三|9:30|9:30|90|36:00|12.5%|33%|$1,200.00|¥1,200.00|1,200.00 €|HK$1,200|123.5万|12箱|12.0 kg|000123|021-12345678|1066.67|1,235K|(5)|是|[hidden: 99]|壹仟贰佰元整|1e+21|110101199003074000|1/2",
    );
  });

  test.each([
    [0, 0.30000000000000004, "0.3"],
    [14, 46085, "2026-03-04"],
    [22, 46085.75, "2026-03-04 18:00"],
    [31, 46085, "2026年3月4日"],
    [34, 0.75, "下午6时00分"],
    [40, -1200, "(1,200.00)"],
    ["dd/mm/yyyy", 46085, "2026-03-04"],
    ["m/d/yy h:mm;@", 46085.5, "2026-03-04 12:00"],
    ["dd\\.mm\\.yy", 46085, "2026-03-04"],
    ["yyyy/m/d", 46085, "2026/3/4"],
    ["d-mmm-yy", 46085, "4-Mar-26"],
    ["[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", 46085, "2026-03-04"],
    ["yyyy-mm-dd", -5, "-5"],
    ["mm:ss", 0.001, "01:26"],
    ['0!.0,"万"', 12_345, "1.2万"],
    ['_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', -5, "$(5.00)"],
    ["#,##0.00;[Red]#,##0.00", -300, "-300.00"],
    ["#,##0.00;[Red]#,##0.00", -0.001, "0.00"],
    ['"¥"#,##0.00_);[红色]"¥"#,##0', -300, "-¥300"],
    ["[Green]0.0%;[Color10]0.0%", -0.25, "-25.0%"],
    ['0" kg";[Red]0" kg"', -3, "-3 kg"],
    ["[Red][&lt;0]0;0", -3, "-3"],
    ["0;[Red](0)", -3, "(3)"],
    ["0;[Red]0-", -3, "3-"],
    ['"▲"0;[Red]"▼"0', -3, "▼3"],
    ['0" Dr";0" Cr"', -3, "3 Cr"],
    ["[$£-809]#,##0", 1200, "£1,200"],
    ["[DBNum2]General", 100_050_007.5, "壹亿零伍万零柒.伍"],
    ["[DBNum1]General", 20_300, "二万〇三百"],
  ])("in format %s, %d is %s", async (format, value, shown) => {
    expect(await linesOf(cellsOf(`<c s="1"><v>${value}</v></c>`, { format }))).toEqual([shown]);
  });

  test.each([
    [14, 1, "1904-01-02"],
    ["yyyy/m/d", 44_623, "2026/3/4"],
    ["[h]:mm", 1.5, "36:00"],
  ])("in the 1904 system and format %s, %d is %s", async (format, value, shown) => {
    const file = cellsOf(`<c s="1"><v>${value}</v></c>`, { format, settings: '<workbookPr date1904="1"/>' });
    expect(await linesOf(file)).toEqual([shown]);
  });

  test("has the minus that a file's own text for it lacks", async () => {
    const cells = ["300.00 €", "(300)", "-300"].map(
      (text) => `<table-cell value-type="float" value="-300"><p>${text}</p></table-cell>`,
    );
    const file = odsOf(`<table name="S"><table-row>${cells.join("")}</table-row></table>`);
    expect(await linesOf(file)).toEqual(["-300.00 €\t(300)\t-300"]);
  });

  test("in a format that is not understood is plain, with a caveat", async () => {
    expect(await read(cellsOf('<c s="1"><v>5</v></c>', { format: "[[0" }))).toMatchObject({
      text: "[sheet: S]\n5",
      note: expect.stringContaining("not understood"),
    });
  });

  test("is plain without the library, with a caveat that names it", () => {
    const display = new Display(undefined);
    const show = (code, number) => display.show({ number, style: { format: formatOf(164, code) } });
    expect([show('"$"0', 12.5), show("0%", 0.125), show("0000", 7), show("yyyy/m/d", 46085)]).toEqual([
      "12.5",
      "12.5%",
      "0007",
      "2026-03-04",
    ]);
    expect([...display.caveats].map((it) => it.en)).toEqual([expect.stringContaining("numfmt")]);
  });
});

describe("an xlsx file", () => {
  test("keeps each value in its column, and gives a far cell by its address", async () => {
    const bytes = xlsxOf(
      `<row><c r="A1" t="s"><v>0</v></c><c r="C1" t="inlineStr"><is><t>two\nlines_x000D_</t></is></c><c r="D1" t="b"><v>1</v></c></row>
       <row><c r="B2" s="1"><v>46402</v></c><c t="e"><v>#DIV/0!</v></c><c><v>110101199003074512</v></c></row>
       <row><c r="A3" s="1"/></row><row r="1048576"><c r="XFD1048576"><v>7</v></c></row>`,
      ["<r><t>单</t></r><r><t>价</t></r><rPh><t>タンカ</t></rPh>"],
    );
    expect(await parseFile(bytes)).toMatchObject({
      text: "[sheet: 报价]\n单价\t\ttwo lines \tTRUE\n\t2027-01-15\t#DIV/0!\t110101199003074512\n\t[XFD1048576] 7",
      isCut: false,
    });
  });

  test("that is plain has no caveat", async () => {
    expect(await readSheetFile(bookOf({ S: rowsOf([["a"], [1]]) }))).not.toHaveProperty("caveats");
  });

  test("marks what is hidden or struck, and has its links and comments", async () => {
    const { text, note } = await read(sample("quote.xlsx"));
    expect(text.split("\n")).toEqual([
      "[sheet: Quote]",
      "Dept\tItem\tPrice\t[hidden: Cost (internal)]",
      "Sales\tDesk (https://example.com/desk)\t100 [comment by Ann: Valid until 31 March only]\t[hidden: 61]",
      "\t~~Chair~~\t50\t[hidden: 28]",
      "[hidden: Ops]\t[hidden: Old lamp (withdrawn)]\t[hidden: 30]\t[hidden: 12]",
      "\tLamp\t35\t[hidden: 14]",
      "Total\t\t[not calculated: =SUBTOTAL(109,C2:C5)]",
      "row nine",
      "",
      "[hidden sheet: Secret]",
      "x",
    ]);
    expect(note).toMatch(/struck.*hidden.*not calculated/);
  });

  test("gives a thread of comments once, also on an empty cell", async () => {
    const parts = {
      "xl/_rels/s0.xml.rels": linksTo(["threadedComment", "t.xml"], ["comments", "c.xml"]),
      "xl/p.xml": '<personList><person id="1" displayName="Ann"/><person id="2" displayName="Bo"/></personList>',
      "xl/t.xml": `<all>${["Why?", "Tax"].map((it, at) => `<threadedComment ref="A1" personId="${at + 1}"><text>${it}</text></threadedComment>`).join("")}</all>`,
      "xl/c.xml": `<comments><author>Cy</author><comment ref="A1" authorId="0"><t>copy</t></comment><comment ref="C5" authorId="0"><t>Cy:\nFill in</t></comment></comments>`,
    };
    expect(await linesOf(cellsOf("<c><v>5</v></c>", { parts, links: [["person", "p.xml"]] }))).toEqual([
      "5 [comment by Ann: Why?] [comment by Bo: Tax]",
      "[C5] [comment by Cy: Fill in]",
    ]);
  });

  test("is read with prefixes, CDATA, UTF-16 and rows out of order", async () => {
    const xml = `\ufeff<x:worksheet><x:sheetData><x:row r = '2'><x:c t="inlineStr"><x:is><x:t><![CDATA[a<b]]> &#20013;文</x:t></x:is></x:c></x:row><!-- <c> --><x:row r="1"><x:c><x:v>1</x:v></x:c></x:row></x:sheetData></x:worksheet>`;
    const file = bookOf({ S: "" }, { parts: { "xl/s0.xml": Buffer.from(xml, "utf16le") } });
    expect(await linesOf(file)).toEqual(["1", "a<b 中文"]);
  });

  test("says which sheet was cut short, and a query refuses that one alone", async () => {
    const file = bookOf({ Cut: rowsOf([["n"], [1], [2]]).slice(0, -30), Whole: rowsOf([["n"], [3]]) });
    expect(await read(file)).toMatchObject({ isCut: true, note: expect.stringContaining('"Cut" is damaged') });
    expect(await ask(file, "SELECT sum(n) FROM Cut")).toMatchObject({ fault: "damaged" });
    expect(await ask(file, "SELECT sum(n) FROM Whole")).toMatchObject({ rows: ["3"] });
  });

  test("ends a large sheet's text at a whole row, says where, and keeps the sheets after it", async () => {
    const rows = Array.from({ length: 2500 }, (_, at) => [`${"x".repeat(990)}`, at + 1]);
    const { text, isCut, note, outline } = await read(bookOf({ Big: rowsOf(rows), Later: rowsOf([["a"], [1]]) }));
    const [, last] = /\t(\d+)\n\n\[sheet: Later\]\na\n1$/.exec(text);
    expect(text).toMatch(/^\[sheets: Big \| Later\]\n/);
    expect(text.length).toBeLessThanOrEqual(MAX_TEXT_LENGTH);
    expect(isCut).toBe(true);
    expect(note).toBe(`The text ends after row ${last} of sheet "Big". sql covers all rows.`);
    expect(outline).toMatch(/"Big"\] 2,500 rows[^]*"Later"\] 1 row/);
  });
});

describe("a formula", () => {
  test("with a writer's 0 is no result, in text or in a sum", async () => {
    const file = sample("xw-formula.xlsx");
    expect(await linesOf(file)).toEqual([
      "Qty\tPrice\tTotal",
      "3\t100\t[not calculated: =A2*B2]",
      "Sum\t\t[not calculated: =SUM(C2:C2)]",
      "[text box: Prices exclude VAT]",
    ]);
    expect(await ask(file, "SELECT sum(Total) FROM Sheet1")).toMatchObject({
      rows: ["NULL"],
      note: expect.stringContaining("never calculated"),
    });
  });

  const zero = "<c><f>1-1</f><v>0</v></c>";
  test.each([
    ["that Excel calculated as 0", zero, { links: [["calcChain", "c.xml"]] }, "0"],
    ["with 0 beside one with a result", `${zero}<c><f>1+1</f><v>2</v></c>`, {}, "0\t2"],
    ["with 0 and no sign of a calculation", zero, {}, "[not calculated: =1-1]"],
    ["with an empty text", '<c t="str"><f>""</f><v></v></c><c><f>2</f><v>2</v></c>', {}, "\t2"],
    [
      "that fills an array with 0",
      '<c r="A1"><f t="array" ref="A1:B1">C1:D1</f><v>0</v></c><c r="B1"><v>0</v></c>',
      { settings: '<calcPr fullCalcOnLoad="1"/>' },
      "[not calculated: =C1:D1]\t[not calculated]",
    ],
    [
      "that makes a link",
      '<c t="str"><f>HYPERLINK("https://a.example","Go")</f><v>Go</v></c>',
      {},
      "Go (https://a.example)",
    ],
  ])("%s", async (_what, xml, options, line) => {
    expect(await linesOf(cellsOf(xml, options))).toEqual([line]);
  });
});

describe("the same workbook", () => {
  test.each(["ledger.xlsx", "ledger.xls", "ledger.ods"])("reads alike as %s", async (name) => {
    const { text, note } = await read({ ...sample(name), name: "" });
    expect(text.replace(" by Ann", "").split("\n").slice(0, 9)).toEqual([
      "[sheet: 销售]",
      "2026 年销售明细",
      "区域\t编号\t日期\t金额\t\t备注\t[hidden: 成本]",
      "\t\t\t收入\t折扣",
      "华东\t000123\t2026-03-04\t¥1,200.50\t12.5%\t~~1000~~800 m²\t[hidden: 61]",
      "\t000124\t2026-03-15\t¥800.00 [comment: Valid until March]\t10.0%\tDesk (https://example.com/desk)\t[hidden: 28]",
      "[hidden: 华北]\t[hidden: 000125]\t[hidden: 2026-04-01]\t[hidden: ¥30.00]\t[hidden: 5.0%]\t\t[hidden: 12]",
      "West\t000126\t2026-12-25\t-¥5.50\t20.0%\t~~withdrawn~~\t[hidden: 14]",
      "\t\t\t¥2,025.00",
    ]);
    expect(text).toMatch(/\[text box: Prices exclude VAT\]\n\n\[hidden sheet: Secret\]\nkey\ton\nx\tTRUE$/);
    expect(note).toMatch(/charts/i);
    const sql = `SELECT 区域, min(编号), sum("金额 收入") FROM 销售 WHERE 日期 < '2026-04-01' GROUP BY 1`;
    expect(await ask(sample(name), sql)).toMatchObject({ rows: ["华东\t000123\t2000.504"] });
  });

  test("gives its chart's data as xlsx", async () => {
    expect((await read(sample("ledger.xlsx"))).text).toContain("[chart: Sales]\n\tIncome\n123\t1200.504");
  });
});

describe("a file named .xls", () => {
  test("may be a real one, with strings that run over several records", async () => {
    expect(await parseFile(sample("real.xls").bytes)).toMatchObject({ text: "[sheet: a]\nhello" });
    const lines = await linesOf(sample("xlwt.xls"));
    expect(lines[1]).toBe("Desk\t3\t[not calculated]");
    expect(lines.slice(-2)).toEqual([`${"长".repeat(5000)}end2\t3`, `${"x".repeat(5000)}end3\t4.5`]);
  });

  test("may be HTML in GBK", async () => {
    expect(await read(sample("html-named.xls"))).toMatchObject({
      text: "[sheet: html-named]\n姓名\t金额\n张三\t1200",
      note: "",
    });
  });

  test("may be loose HTML with spans, marks and true values", async () => {
    const file = fileOf(
      `<style>.gone{text-decoration:line-through}</style><script>if (a<b) "<td>x"</script><h1>Report</h1>
       <TABLE><TR><TH>Team<TH colspan=2>Amount<TH>Note
       <tr><td rowspan=2>A&amp;B<td x:num="1.234">1.23<td>&nbsp;<td class=gone>old
       <tr><td>2<td>1 < 2<td>m<sup>2</sup><br>net
       <tr style="display: none"><td>C<td>4</table>End`,
      "r.xls",
    );
    expect(await linesOf(file)).toEqual([
      "Report",
      "Team\tAmount\t\tNote",
      "A&B\t1.23\t\t~~old~~",
      "\t2\t1 < 2\tm² net",
      "[hidden: C]\t[hidden: 4]",
      "End",
    ]);
    expect(await ask(file, "SELECT sum(Amount) FROM r WHERE Team = 'A&B'")).toMatchObject({ rows: ["3.234"] });
  });

  test("may be the XML of Excel 2003", async () => {
    const cell = (type, value, more = "") => `<Cell ${more}><Data ss:Type="${type}">${value}</Data></Cell>`;
    const file = fileOf(
      `<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">
       <Styles><Style ss:ID="m"><NumberFormat ss:Format="&quot;$&quot;0.00"/></Style></Styles>
       <Worksheet ss:Name="One"><Table><Column ss:Index="2" ss:Hidden="1"/>
       <Row>${cell("String", "Day")}${cell("String", "Cost")}${cell("String", "Price")}</Row>
       <Row>${cell("DateTime", "2026-03-04T00:00:00.000")}<Cell ss:Index="3" ss:StyleID="m"><Data ss:Type="Number">1.005</Data><Comment ss:Author="Ann"><ss:Data><B>Check</B></ss:Data></Comment></Cell></Row>
       <Row><Cell ss:Index="3" ss:Formula="=SUM(R[-2]C:R[-1]C)"/></Row></Table></Worksheet>
       <Worksheet ss:Name="Two"><Table><Row>${cell("String", "<S>1000</S>800")}</Row></Table><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>`,
      "a.xls",
    );
    expect(await linesOf(file)).toEqual([
      "Day\t[hidden: Cost]\tPrice",
      "2026-03-04\t\t$1.01 [comment by Ann: Check]",
      "\t\t[not calculated: =SUM(R[-2]C:R[-1]C)]",
      "",
      "[hidden sheet: Two]",
      "~~1000~~800",
    ]);
    expect(await ask(file, "SELECT Day, Price FROM One")).toMatchObject({ rows: ["2026-03-04\t1.005"] });
  });

  test("may be text with tabs", async () => {
    const file = fileOf(Buffer.from("\ufeff姓名\t金额\r\n张三\t1,200\r\n", "utf16le"), "工资.xls");
    expect(await read(file)).toMatchObject({ text: "姓名\t金额\n张三\t1,200\n" });
    expect(await ask(file, "SELECT sum(金额) FROM 工资")).toMatchObject({ rows: ["1200"] });
  });
});

test("an ods file's repeated cells and rows are all there, and its empty ones cost nothing", async () => {
  const row = (cells, count) => `<table-row number-rows-repeated="${count}">${cells}</table-row>`;
  const five = '<table-cell number-columns-repeated="2" value-type="float" value="5"><p>5.0</p></table-cell>';
  const file = odsOf(
    `<table name="S">${row(five, 2)}${row('<table-cell number-columns-repeated="16384"/>', 1e6)}</table>`,
  );
  expect(await linesOf(file)).toEqual(["5.0\t5.0", "5.0\t5.0"]);
});

describe("a CSV", () => {
  test("keeps its own text, and gains an outline", async () => {
    expect(await read(fileOf('\ufeffname,paid\r\n"Li, Na","1,200"\r\n'))).toMatchObject({
      text: 'name,paid\n"Li, Na","1,200"\n',
      outline: '[table: "t"] 1 row, 2 columns\nColumns: "name" TEXT, "paid" REAL\nFirst rows:\nLi, Na\t1200',
      note: "",
    });
  });

  test("is known by its content too", async () => {
    expect((await read(fileOf("a;b\n1;2\n3;4\n", "export"))).outline).toContain("2 rows, 2 columns");
  });

  test("that is too long ends at a whole line, and says so", async () => {
    const { text, isCut, note } = await read(fileOf(`a,b\n${`${"x".repeat(990)},12345\n`.repeat(2100)}`));
    expect([text.slice(-6), isCut]).toEqual([",12345", true]);
    expect(note).toBe(`The text ends after line ${text.split("\n").length}. sql covers all rows.`);
  });
});

test.each([
  ["prose", fileOf("Well, it rains.\nYes, it does.\nSo, we stay.\n", "a.txt")],
  ["a log", fileOf("09:00:01,120 start\n09:00:02,130 go\n09:00:03,140 end\n", "a.txt")],
  ["a web page", fileOf("<table><tr><td>1</td></tr></table>", "a.html")],
  ["a PDF under a CSV's name", fileOf("%PDF-1.4\na,b\n")],
  ["a Word file", fileOf(docxOf(paragraph("a")), "a.xlsx")],
  ["an archive", fileOf(zipOf({ "a.csv": "a,b" }), "a.zip")],
])("%s is left to other readers", async (_what, file) => {
  expect(await readSheetFile(file)).toBeUndefined();
});
