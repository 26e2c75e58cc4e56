import { describe, expect, test } from "vitest";
import { ask, bookOf, fileOf, mergesOf, read, rowsOf, sample } from "./books.ts";

const csv = (lines) => fileOf(lines.replaceAll(" / ", "\n"));
const tableOf = async (file) => (await ask(file, "SELECT * FROM t")).text.replaceAll("\t", "|").replaceAll("\n", " / ");

describe("the header", () => {
  test.each([
    ["under a title and a blank row", "Sales 2026,, / ,, / a,b,c / x,1,2", "a|b|c / x|1|2"],
    [
      "under a line of a form",
      "部门：,销售,日期：,2026-03-04 / 姓名,岗位,工资,奖金 / 张三,经理,1,2",
      "姓名|岗位|工资|奖金 / 张三|经理|1|2",
    ],
    ["under remarks", "Made by Ann,,Unit CNY / a,b,c / x,1,2 / y,3,4", "a|b|c / x|1|2 / y|3|4"],
    ["under settings", "Account,123 / Currency,USD /  / a,b,c,d / x,1,2,3 / y,4,5,6", "a|b|c|d / x|1|2|3 / y|4|5|6"],
    ["with blank and repeated names", "a,,A,a / x,1,2,3", "a|B|A_2|a_3 / x|1|2|3"],
    ["with an empty corner", ",a,b / x,1,2", "A_2|a|b / x|1|2"],
    ["of years", "Region,2025,2026 / West,10,20", "Region|2025|2026 / West|10|20"],
    ["of dates", "Who,2026-03-01,2026-03-02 / Ann,1,2", "Who|2026-03-01|2026-03-02 / Ann|1|2"],
    [
      "in two rows",
      "Region,Q1,,Q2, / ,in,out,in,out / West,1,2,3,4",
      "Region|Q1 in|Q1 out|Q2 in|Q2 out / West|1|2|3|4",
    ],
    ["over words alone", "name,city / Ann,Oslo / Bo,Rome", "name|city / Ann|Oslo / Bo|Rome"],
    ["over a first row with a gap", "name,city,n / Ann,Oslo, / Bo,Rome,2", "name|city|n / Ann|Oslo|NULL / Bo|Rome|2"],
    ["of one column", "n / 1 / 2", "n / 1 / 2"],
    ["of one column under a title", "My list /  / n / 1 / 2", "n / 1 / 2"],
    ["with a line break", '"Net\n price",b / 1,2', "Net price|b / 1|2"],
    ["missing", "Ann,10 / Bo,20", "A|B / Ann|10 / Bo|20"],
    ["missing over years", "Ann,2025,7 / Bo,2026,8", "A|B|C / Ann|2025|7 / Bo|2026|8"],
    ["missing over words that recur", "Ann,Oslo / Bo,Oslo", "A|B / Ann|Oslo / Bo|Oslo"],
    ["again on a later page", "a,b / x,1 / a,b / y,2", "a|b / x|1 / y|2"],
  ])("%s", async (_what, lines, table) => {
    expect(await tableOf(csv(lines))).toBe(table);
  });

  test("merged in two rows under a merged title", async () => {
    const rows = [["Plan"], ["Team", 2025, null, 2026], [null, "in", "out", "in", "out"], ["A", 1, 2, 3, 4]];
    const file = bookOf({ t: rowsOf(rows) + mergesOf("A1:E1", "A2:A3", "B2:C2", "D2:E2") });
    expect(await tableOf(file)).toBe("Team|2025 in|2025 out|2026 in|2026 out / A|1|2|3|4");
    expect((await read(file)).outline).toContain("Header: row 2 and 3. Above the table: Plan");
  });
});

describe("a total", () => {
  test.each([
    ["合计", "a,x,1 / b,y,2 / 合 计,,3"],
    ["a subtotal for each group", "a,x,1 / a小计,,1 / b,y,2 / b Total,,2 / Grand Total,,3"],
    ["in the second column", "1,x,1 / 2,y,2 / ,总计：,3"],
    ["at the top", "Total,,3 / a,x,1 / b,y,2"],
    ["with a unit", "a,x,1 / b,y,2 / 合计（元）,-,3"],
    ["without a label", "a,x,1 / b,y,1 / c,z,1 / ,,3"],
    ["before remarks", "a,x,1 / b,y,2 / Total,,3 / Made by Ann,,"],
  ])("is kept out of a sum: %s", async (_what, lines) => {
    const file = csv(`k,w,n / ${lines}`);
    expect(await ask(file, "SELECT sum(n), count(*) = count(n) FROM t")).toMatchObject({
      rows: ["3\t1"],
      note: expect.stringContaining("leaves out sheet row"),
    });
    expect(await ask(file, "SELECT max(n) FROM t_totals")).toMatchObject({ rows: ["3"] });
    expect((await read(file)).outline).toContain('"t_totals"');
  });

  test("is known by its formula, while a sum across a row is data", async () => {
    const rows = [
      ["k", "a", "n"],
      ["x", 1, ["SUM(B2:B2)", 1]],
      ["y", 2, ["SUM(A3:B3)", 2]],
      ["All", 3, ["SUBTOTAL(9,C2:C3)", 3]],
    ];
    expect(await ask(bookOf({ t: rowsOf(rows) }), "SELECT sum(n), count(*) FROM t")).toMatchObject({ rows: ["3\t2"] });
  });

  test("that may be a name stays, with a warning", async () => {
    const file = csv("firm,country,n / Shell,UK,5 / Total,France,7 / Total Wine,US,1");
    expect(await ask(file, "SELECT sum(n) FROM t")).toMatchObject({
      rows: ["13"],
      note: expect.stringContaining("row(s) 3, which may be totals"),
    });
  });
});

test.each(["其中：产品", "of which goods", "davon Waren"])(
  "a row such as %s gets a warning that it may count twice",
  async (label) => {
    const { note } = await ask(csv(`item,n / sales,1000 / ${label},600 / rent,200`), "SELECT sum(n) FROM t");
    expect(note).toMatch(/row\(s\) 3, .* parts of the row above/);
  },
);

test.each(["Version", "App release", "条款"])("a column named %s tells 1.10 from 1.1", async (name) => {
  expect(await tableOf(csv(`${name},n / 1.1,1.10 / 1.10,2.5`))).toBe(`${name}|n / 1.1|1.1 / 1.10|2.5`);
});

describe("a CSV's", () => {
  test.each([
    ["1,200.50", "1200.5"],
    ["¥1,200", "1200"],
    ["-$5", "-5"],
    ["(300)", "-300"],
    ["$(1,300.25)", "-1300.25"],
    ["300-", "-300"],
    ["12%", "0.12"],
    ["１，２００．５", "1200.5"],
    ["￥１２", "12"],
    ["−4", "-4"],
    ["1200元", "1200"],
    ["1.5万", "15000"],
    ["USD 7", "7"],
    ["1 200", "1200"],
    ["12,34,567", "1234567"],
    ["1.5E+3", "1500"],
    [".5", "0.5"],
    ["1.200,50 €", "1200.5"],
  ])("%s is the number %s", async (written, value) => {
    expect(await ask(fileOf(`k,n\nx,"${written}"`), "SELECT typeof(n), n FROM t")).toMatchObject({
      rows: [`real\t${value}`],
    });
  });

  test.each([
    ["2026/3/4", "2026-03-04"],
    ["2026.03.31", "2026-03-31"],
    ["2026年3月4日", "2026-03-04"],
    ["2026年3月4日 下午3:05", "2026-03-04 15:05:00"],
    ["2026-03-04T09:30:00.120Z", "2026-03-04 09:30:00"],
    ["3/14/2026 9:30 PM", "2026-03-14 21:30:00"],
    ["14/3/26", "2026-03-14"],
    ["04.03.2026", "2026-03-04"],
    ["4-Mar-26", "2026-03-04"],
    ["March 4, 2026", "2026-03-04"],
    ["9:05", "09:05:00"],
    ["2026/2/30", "2026/2/30"],
    ["000123", "000123"],
    ["110101199003074512", "110101199003074512"],
    ["+8613800138000", "+8613800138000"],
    ["10²", "10²"],
    ["1.2.3", "1.2.3"],
    ["12E3", "12E3"],
  ])("%s is the text %s", async (written, value) => {
    expect(await ask(fileOf(`k,n\nx,"${written}"`), "SELECT typeof(n), n FROM t")).toMatchObject({
      rows: [`text\t${value}`],
    });
  });

  test("order of day and month comes from its whole column, or is said to be a guess", async () => {
    const sql = "SELECT min(d) FROM t";
    expect(await ask(csv("d / 3/4/2026 / 25/12/2026"), sql)).toMatchObject({ rows: ["2026-04-03"], note: "" });
    expect(await ask(csv("d / 3/4/2026"), sql)).toMatchObject({
      rows: ["2026-03-04"],
      note: expect.stringContaining("month/day/year"),
    });
  });

  test.each([
    ["semicolons and decimal commas", "a;b\nx;1,5\ny;1.200\n", "a|b / x|1.5 / y|1200"],
    ["named delimiter", "sep=|\na|b\nx,y|1\n", "a|b / x,y|1"],
    ["quotes", 'a,b\n"say ""hi"",\nok",1\n', 'a|b / say "hi", ok|1'],
    ["stray quotes", 'a,b\n"5 inch,1\n6" disk,2\n"open,3\n', 'a|b / "5 inch|1 / 6" disk|2 / "open|3'],
    ["guarded ids", 'a,b\n="007",1\n12,2\n', "a|b / 007|1 / 12|2"],
    ["spaces after commas", 'a, b\nx, "1,200"\n', "a|b / x|1200"],
  ])("%s are understood", async (_what, text, table) => {
    expect(await tableOf(fileOf(text))).toBe(table);
  });

  test("GBK is read, and said to be a guess", async () => {
    expect(await ask(sample("gbk-onename.csv"), 'SELECT name FROM "gbk-onename"')).toMatchObject({
      rows: ["郑伟"],
      note: expect.stringContaining("gb18030"),
    });
  });
});

describe("a result warns", () => {
  test.each([
    [
      "of text among numbers",
      "k,n / a,1 / b,12 boxes / c,3 / d,-",
      "SELECT sum(n), avg(n), max(n_text) FROM t",
      "4\t2\t12 boxes",
      '1 value other than numbers, such as "12 boxes"',
    ],
    ["of a sum of text", "k,n / a,1 / b,tbd / c,soon", "SELECT sum(t.n) FROM t", "1", '"n" is text'],
    [
      "of a sum of text under another name",
      "k,n / a,1 / b,tbd / c,soon",
      "SELECT sum(v) FROM (SELECT n v FROM t)",
      "1",
      '"n" is text',
    ],
    ["of mixed currencies", "k,n / a,$1 / b,€2", "SELECT sum(n) FROM t", "3", "mixes currencies ($ €)"],
    [
      "of a row with a stray comma",
      "k,n / a,1 / b,1,200 / c,1",
      "SELECT sum(n) FROM t",
      "3",
      "more cells than the header",
    ],
    [
      "of a day compared with times",
      "d / 2026-03-31 09:00",
      "SELECT count(*) FROM t WHERE d <= '2026-03-31'",
      "0",
      'date("d")',
    ],
    ["of a date in another spelling", "d / 2026/3/4", "SELECT count(*) FROM t WHERE d = '2026/3/4'", "0", "YYYY-MM-DD"],
  ])("%s", async (_what, lines, sql, row, warning) => {
    expect(await ask(csv(lines), sql)).toMatchObject({ rows: [row], note: expect.stringContaining(warning) });
  });

  test("of figures above the header, which it leaves out", async () => {
    expect(await ask(csv("Carried over,10.50 /  / k,a,b,n / x,1,1,1 / y,1,1,2"), "SELECT sum(n) FROM t")).toMatchObject(
      {
        rows: ["3"],
        note: expect.stringContaining("row(s) 1, above its header"),
      },
    );
  });

  test("only of the columns that it reads", async () => {
    expect(await ask(csv("k,n,m / a,1,5 / b,tbd,6 / c,2,7"), "SELECT sum(m) FROM t")).toMatchObject({
      rows: ["18"],
      note: "",
    });
  });

  test("of hidden rows, which a query can leave out", async () => {
    const sql = "SELECT Dept, sum(Price), sum(Price * (1 - _hidden)) FROM Quote GROUP BY 1";
    expect(await ask(sample("quote.xlsx"), sql)).toMatchObject({
      rows: ["Ops\t65\t35", "Sales\t150\t150"],
      note: expect.stringContaining("includes 1 hidden row"),
    });
  });

  test("of an amount merged over two rows, which counts once", async () => {
    const file = bookOf({ t: rowsOf([["k", "n"], ["a", 5], ["b"]]) + mergesOf("B2:B3") });
    expect(await ask(file, "SELECT sum(n) FROM t")).toMatchObject({
      rows: ["5"],
      note: expect.stringContaining("merged"),
    });
  });
});

describe("an outline", () => {
  const sheetsOf = (count, name) =>
    Object.fromEntries(
      Array.from({ length: count }, (_, at) => [
        name(at),
        rowsOf([
          [`a${at}`, "b"],
          ["x", 1],
        ]),
      ]),
    );

  test("has whole ids as integers, and whole amounts as reals", async () => {
    expect((await read(csv("userId,Paid,Per month,工号 / 1,2,3,4"))).outline).toContain(
      '"userId" INTEGER, "Paid" REAL, "Per month" REAL, "工号" INTEGER',
    );
  });

  test("tells each column's unit", async () => {
    expect((await read(sample("ledger.xlsx"))).outline).toContain(
      '"日期" DATE, "金额 收入" REAL (1200.504 is shown as ¥1,200.50), "金额 折扣" REAL (0.125 is shown as 12.5%), "备注" TEXT, "成本" REAL (hidden)',
    );
  });

  test.each([40, 150, 200])("names each of %d sheets, and says what it leaves out", async (count) => {
    const sheets = sheetsOf(count, (at) => `Branch office number ${at}`);
    const { outline } = await read(bookOf(sheets));
    expect(outline.length).toBeLessThanOrEqual(8000);
    expect(Object.keys(sheets).filter((name) => !outline.includes(`"${name}"`))).toEqual([]);
    expect(outline).toContain('Columns: "a0" TEXT, "b" REAL');
    expect(outline.includes("are left out")).toBe(count > 40);
  });

  test("says how to list the sheets that it has no room for", async () => {
    const file = bookOf(sheetsOf(600, (at) => `Branch office number ${at}`));
    const { outline } = await read(file);
    expect(outline.length).toBeLessThanOrEqual(8000);
    expect(outline).toMatch(/and \d+ more, which SELECT name FROM sqlite_master lists/);
    expect(await ask(file, "SELECT count(*) FROM sqlite_master")).toMatchObject({ rows: ["600"] });
  });

  test("of 1,000 columns leaves room for the next sheet", async () => {
    const rows = [(at) => `column ${at}`, (at) => at * 7].map((cell) =>
      Array.from({ length: 1000 }, (_, at) => cell(at)),
    );
    const file = bookOf({ Wide: rowsOf(rows), Next: rowsOf([["a"], [1]]), Empty: "" });
    const { outline } = await read(file);
    expect(outline.length).toBeLessThanOrEqual(8000);
    expect(outline).toMatch(
      /1,000 columns\n.* and \d+ more.*\nFirst rows:\n0\t7\t[^]*"a" REAL[^]*without cells: "Empty"/,
    );
    expect(await ask(file, 'SELECT "column 999" FROM Wide')).toMatchObject({ rows: ["6993"] });
  });
});
