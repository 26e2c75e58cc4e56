import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ask, bookOf, fileOf, read, rowsOf } from "./books.ts";

const csv = (lines) => fileOf(lines.replaceAll(" / ", "\n"));

/** The outline's text is given too, since it must have the same warnings. */
async function answerOf(lines, sql) {
  return { ...(await ask(csv(lines), sql)), outline: (await read(csv(lines))).outline };
}

/** Without a warning, a result must have no note at all. */
function answer(rows, warning) {
  const said = expect.stringContaining(warning);
  return { rows: [rows].flat(), note: warning && said, outline: said };
}

describe("a point before three figures", () => {
  const [THOUSANDS, DECIMALS] = ["read as 1200, though", "read as 1.2, though"];
  test.each([
    ["between semicolons", "k;n / a;1.200 / b;2.500 / c;300", "4000", THOUSANDS],
    ["in euros", 'k,n / a,"€ 1.200" / b,"€ 2.500" / c,"€ 300"', "4000", THOUSANDS],
    ["in pesos", "k,n / a,$1.200 / b,$300", "1500", THOUSANDS],
    ["beside decimal commas", "k;n;m / a;1.234;0,5 / b;2.001;1,25", "3235", "comma was read as the decimal"],
    ["beside decimal commas, between tabs", "k\tn\tm / a\t1.200\t0,5 / b\t300\t1,25", "1500", THOUSANDS],
    ["beside millions", "k,n / a,1.200 / b,1.000.000", "1001200", "comma was read as the decimal"],
    ["beside whole numbers", "k,n / a,1.200 / b,300", "301.2", DECIMALS],
    ["in prices of fuel", "k,n / a,€1.659 / b,€1.701", "3.36", DECIMALS],
    ["in measurements between semicolons", "k;n / a;1.234 / b;2.001", "3.235", DECIMALS],
    ["in measurements", "k,n / a,1.200 / b,2.500 / c,3.125 / d,0", "6.825", ""],
    ["in measurements without their last zeros", "k,n / a,1.234 / b,2", "3.234", ""],
    ["beside decimal points", "k;n;m / a;1.200;0.5 / b;2.500;1.25", "3.7", ""],
    ["under a smaller one", "k;n / a;0.125 / b;2.500", "2.625", ""],
    ["that is a comma, between semicolons", "k;n / a;1,250 / b;2,500", "3.75", "1,200 was read as 1.2"],
    ["in another column only", "k;n;m / a;1;0,5 / b;2;1,25", "3", ""],
  ])("%s", async (_what, lines, sum, warning) => {
    expect(await answerOf(lines, "SELECT sum(n) FROM t")).toMatchObject(answer(sum, warning));
  });
});

describe("a first row with what could be a year", () => {
  test.each([
    ["among like amounts", "Ann,Sales,2000 / Bob,Ops,2500 / Cy,Ops,3000", "3", ""],
    ["whose words recur", "Ann,Ops,2025 / Bob,Ops,25", "2", ""],
    ["that is money", "Rent,$2025 / Tea,$5", "2", ""],
    ["three times", "Ann,2000,1950,2100 / Bob,2500,2600,2700", "2", ""],
    ["that is recent, among like amounts", "Ann,2024 / Bob,2500", "2", "row 1 was taken for data"],
    ["among small amounts", "Rent,2000 / Tea,5", "2", "row 1 was taken for data"],
    ["that is recent, over small amounts", "Fruit,2025 / Apple,5", "1", "row 1 was taken for a header"],
    ["beside a usual heading", "Region,2025 / West,2500", "1", ""],
    ["beside a word over figures", "Fruit,Weight,2000 / Apple,5,2500", "1", ""],
    ["for each census", "Country,2000,2010,2020 / Peru,2600,2900,3300", "1", ""],
  ])("%s", async (_what, lines, count, warning) => {
    expect(await answerOf(lines, "SELECT count(*) FROM t")).toMatchObject(answer(count, warning));
  });
});

describe("a row that adds up others", () => {
  const BILL = "k,q,p,n / 甲,1,100,100 / 乙,2,100,200";
  const EAST = "k,w,n / East,A,100 / East,B,200 / East,,300";
  test.each([
    ["closes a bill", `${BILL} / 不含税金额,,,300 / 税额,,,39 / 含税总价,,,339`, "300", "row(s) 5 are tax"],
    [
      "has an unknown label",
      `${BILL} / Goods,,,300 / Discount,,,30 / VAT,,,54 / To pay,,,324`,
      "300",
      "4, 5, 6, 7, as",
    ],
    ["comes before an unknown charge", `${BILL} / Total,,,300 / Tip,,,30 / To pay,,,330`, "330", "5, which may be"],
    ["comes before a last sparse row", `${BILL} / Total,,,300 / Paid,,,50`, "350", "5, which may be"],
    [
      "closes each month",
      "d,k,n,m / 2026-01-02,货款,100, / 2026-01-05,房租,,40 / 2026-01-31,本月发生额,100,40 / 2026-02-02,货款,200, / 2026-02-28,本月发生额,200,0",
      "300",
      "row(s) 4, 6, as totals",
    ],
    ["has both sides of a ledger", "k,n,m / a,100, / b,,40 / Jan,100,40 / c,5, / d,,7 / Feb,5,7", "105", "4, 7, as"],
    ["has no label", `${EAST} / West,C,50 / West,D,70 / West,,120`, "420", "row(s) 4, 7, as totals"],
    ["has one row to add", "k,w,n / a,A,9 / a,,9 / b,C,50 / b,D,70 / b,,120 / ,,129", "129", "3, 6, 7, as"],
    [
      "adds up totals",
      `${EAST} / ,,300 / West,C,5 / West,D,7 / West,,12 / Far,E,1 / Far,F,3 / Far,,4 / ,,16 / ,,316`,
      "316",
      "leaves out",
    ],
    ["is among two columns", "k,n / a,100 / b,200 / Amount due,300", "300", "row(s) 4, as totals"],
    ["may be a person", "k,w,n / Ann,Ops,100 / Bo,Ops,200 / Cy,,300 / Di,Ops,50", "650", "4, which may be"],
    ["is full", "k,q,n / a,1,100 / b,2,200 / c,3,300", "600", ""],
    ["lacks what others lack", "k,n,note / a,1,x / b,1,y / c,2, / d,7, / e,5,z", "16", ""],
    ["only equals the one above", "k,w,n / a,x,5 / b,,5 / c,y,7", "17", ""],
    ["lacks only a table at the side", "k,n,,s,v / a,100,,Low,1 / b,200,,High,2 / c,300", "600", ""],
    ["starts a run without names", "k,n / a,1 / b,2 / ,3 / ,4 / ,5", "15", ""],
    ["is only sparser than one long row", "k,n,a,b / a,1,x,y / b,2 / c,4 / d,7 / e,8 / f,9 / g,17 / h,1", "49", ""],
    ["is one of many alike", `k,w,n / a,x,5${" / b,,5".repeat(6)} / c,,7 / d,,9`, "51", ""],
    ["has other figures too", "k,w,n,m / a,x,1,5 / b,y,2,6 / c,,3,4", "6", ""],
  ])("and %s", async (_what, lines, sum, warning) => {
    expect(await answerOf(lines, "SELECT sum(n) FROM t")).toMatchObject(answer(sum, warning));
  });

  test("leaves a sparse row of the next group in the table", async () => {
    const file = csv("k,w,n / a,x,1 / b,y,2 / Subtotal,,3 / Shipping,,10 / c,z,4 / Subtotal,,14");
    expect(await ask(file, "SELECT sum(n) FROM t")).toMatchObject({ rows: ["17"] });
  });

  test("is found after groups of any size", async () => {
    const group = fc.array(fc.integer({ min: 1, max: 9999 }), { minLength: 2, maxLength: 5 });
    const sum = (amounts) => amounts.reduce((a, b) => a + b);
    const property = fc.asyncProperty(fc.array(group, { minLength: 1, maxLength: 5 }), async (groups) => {
      const lines = groups.flatMap((it, at) => [...it.map((n) => `g${at},x,${n}`), `g${at},,${sum(it)}`]);
      const file = csv(["k,w,n", ...lines].join("\n"));
      expect(await ask(file, "SELECT sum(n) FROM t")).toMatchObject({ rows: [String(sum(groups.flat()))] });
    });
    await fc.assert(property, { numRuns: 100 });
  });
});

describe("tables on one sheet", () => {
  const FIRST = "Item,Qty,Amount / A,1,1000 / B,2,500";
  test.each([
    ["after a gap", `${FIRST} /  / Person,Age,Salary / Ann,30,3000`, "Ann\t30\t3000", '"t" (1–3), "t_2" (5–6)'],
    ["after a title", `${FIRST} / Staff / Person,Salary / Ann,3000`, "Ann\t3000", '"t_2" (4–6, "Staff")'],
    [
      "after many rows",
      `Item,Qty,Amount${" / A,1,50".repeat(30)} / Staff / Person,Salary / Ann,3`,
      "Ann\t3",
      '(32–34, "Staff")',
    ],
    ["after a total", `${FIRST} / Total,3,1500 /  / 姓名,工资 / 张三,3000`, "张三\t3000", "2 separate tables"],
    ["headed by years", `${FIRST} /  / Region,2025,2026 / West,1,2`, "West\t1\t2", "2 separate tables"],
    ["of words", `${FIRST} /  / Name,City / Ann,Oslo`, "Ann\tOslo", "2 separate tables"],
    [
      "under a narrower one",
      "Item,Amount / A,1000 / B,500 /  / k,a,b,c,d / x,1,2,3,4 / y,1,2,3,4",
      ["x\t1\t2\t3\t4", "y\t1\t2\t3\t4"],
      "2 separate tables",
    ],
  ])("are parted %s", async (_what, lines, rows, warning) => {
    expect(await answerOf(lines, "SELECT * FROM t_2")).toMatchObject(answer(rows, warning));
    expect(await answerOf(lines, "SELECT sum(Amount) FROM t")).toMatchObject(answer("1500", warning));
  });

  test.each([" /  / ", " / "])("with one header are sections, after %j", async (gap) => {
    expect(
      await answerOf(
        `Income, / Item,Amount / Sales,1000 / Service,500${gap}Expenses, / Item,Amount / Rent,300 / Wages,400`,
        "SELECT _section, sum(Amount), count(*) FROM t GROUP BY 1",
      ),
    ).toMatchObject(
      answer(
        ["Expenses\t700\t2", "Income\t1500\t2"],
        '2 sections with different titles, in these sheet rows: "Income" (1–',
      ),
    );
  });

  test.each([
    ["Sales", "Sales"],
    ["Sales", "Sales (continued)"],
    ["Sales - Page 1 of 2", "Sales - Page 2 of 2"],
    ["销售表", "第 2 页"],
  ])("are one if a page repeats the header: %s, %s", async (first, second) => {
    const file = csv(`${first}, / k,n / a,1 / b,2 /  / ${second}, / k,n / c,4`);
    expect(await ask(file, "SELECT * FROM t")).toMatchObject({ text: "k\tn\na\t1\nb\t2\nc\t4" });
  });

  test.each(["Cy,Ops,waived", "Cy,Art,TBD", "Cy,Art,", "Cy,Art,2000"])(
    "are not started by %s after a gap",
    async (row) => {
      const file = csv(`k,w,n / Ann,Ops,1 / Bo,Ops,2 /  / ${row} / Di,Ops,4`);
      expect(await ask(file, "SELECT count(*) FROM t")).toMatchObject({ rows: ["4"] });
    },
  );

  test("are one under a line with a balance", async () => {
    expect(
      await answerOf("Ann,1986-06-27,375 /  / Date,Item,Amount / 2026-01-02,x,45", "SELECT sum(Amount) FROM t"),
    ).toMatchObject(answer("45", "row(s) 1, above its header"));
  });

  test("keep a last row of a page that has a colon", async () => {
    const file = csv("Sales, / k,n / a,1 / Re: rent,2 / k,n / c,4");
    expect(await ask(file, "SELECT sum(n) FROM t")).toMatchObject({ rows: ["7"] });
  });

  test("leave another sheet its name", async () => {
    const stacked = rowsOf([["k", "n"], ["a", 1], [], ["Name", "Salary"], ["b", 2]]);
    const file = bookOf({ S: stacked, S_2: rowsOf([["m"], [7]]) });
    expect(await ask(file, "SELECT m, Salary FROM S_2, S_3")).toMatchObject({ rows: ["7\t2"] });
  });

  test("that are too many to part have a warning", async () => {
    const file = csv(Array.from({ length: 52 }, (_, at) => `Item,c${at} / x,1 / `).join(" / "));
    expect((await ask(file, "SELECT count(*) FROM t_50")).note).toContain("row(s) 151, 154 head other tables");
  });
});

describe("times with zones", () => {
  test("are converted if a column has several", async () => {
    expect(
      await answerOf(
        "k,d / a,2026-03-04T09:00:00+08:00 / b,2026-03-04T02:00:00Z / c,2026-03-03 22:30:00 -0500 / d,2026-03-04 00:00 GMT+5:30",
        "SELECT d FROM t ORDER BY d",
      ),
    ).toMatchObject(
      answer(
        ["2026-03-03 18:30:00", "2026-03-04 01:00:00", "2026-03-04 02:00:00", "2026-03-04 03:30:00"],
        "converted to UTC",
      ),
    );
  });

  test("stay as written if it has one, which the outline names", async () => {
    const lines = "k,d / a,2026-03-04T01:00:00+08:00 / b,2026-03-04 02:00:00+08";
    expect(await answerOf(lines, "SELECT min(d) FROM t")).toMatchObject(answer("2026-03-04 01:00:00", ""));
    expect((await read(csv(lines))).outline).toContain('"d" DATETIME (UTC+08:00)');
  });

  test("have a warning if two columns differ", async () => {
    const file = csv("a,b / 2026-03-04T09:00:00+08:00,2026-03-04T02:00:00Z");
    expect((await ask(file, "SELECT a < b FROM t")).note).toContain('"a" UTC+08:00, "b" UTC');
  });

  test("are not taken from the end of a span", async () => {
    expect(await answerOf("k,d / a,2026-03-04 09:00-10:00", "SELECT d FROM t")).toMatchObject(
      answer("2026-03-04 09:00-10:00", ""),
    );
  });
});
