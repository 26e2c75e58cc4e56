import { readdirSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { runQuery } from "../../../src/files/documents/extract.ts";
import { temporaryFolder } from "../../recall/harness.ts";
import { ask, bookOf, fileOf, rowsOf } from "./books.ts";

const SALES = fileOf(
  "Region,Qty,金额（元）,Phone,Day\nWest,1,0.1,13800135678,2026/3/4\nWest,2,0.2,13900000000,2026/11/2\n华东；北,4,100.1,13700000000,2026/3/20\n",
  "sales.csv",
);

describe("a query", () => {
  test("gives a header and rows, without binary noise", async () => {
    const sql = `SELECT Region, sum("金额（元）") AS s, max("金额（元）") - 100 AS d, NULL AS n FROM sales GROUP BY 1`;
    expect(await ask(SALES, sql)).toMatchObject({
      text: "Region\ts\td\tn\nWest\t0.3\t-99.8\tNULL\n华东；北\t100.1\t0.1\tNULL",
      note: "",
    });
  });

  test.each([
    ["SELECT min(Qty) / max(Qty) FROM sales", "0.25"],
    ["SELECT Phone FROM sales WHERE Phone LIKE '%5678'", "13800135678"],
    ["SELECT sum(Qty) FROM sales WHERE Day BETWEEN '2026-03-01' AND '2026-03-31'", "5"],
    ["SELECT 9007199254740993, 1234567890.12, 1.0 / 3", "9007199254740993\t1234567890.12\t0.333333333333333"],
    ["WITH w AS (SELECT * FROM sales WHERE Region = 'West') SELECT sum(Qty) FROM w", "3"],
    ["SELECT sum(a.Qty * b.Qty) FROM sales a JOIN sales b USING (Region)", "25"],
    ["SELECT max(r) FROM (SELECT sum(Qty) OVER (ORDER BY Day) r FROM sales)", "7"],
    [
      "SELECT sum(x) FROM (SELECT Qty x FROM sales UNION ALL SELECT length(Region) FROM sales) JOIN sales ON Qty = 1",
      "19",
    ],
    ["SELECT count(*) FROM sales WHERE Qty IN (SELECT Qty * 2 FROM sales)", "2"],
    ["SELECT 0.1 + 0.2 - 0.3, 1000000.1 - 1000000, 1e-12, 1.0 / 1024", "0\t0.1\t1e-12\t0.0009765625"],
    ["SELECT 1 AS a, 2 AS a", "1\t2"],
  ])("%s", async (sql, row) => {
    expect(await ask(SALES, sql)).toMatchObject({ rows: [row] });
  });

  test.each([
    "select sum(qty) from SALES where Region = '华东；北';  ",
    "```sql\nSELECT sum(Qty) FROM sales -- it's the last;\nWHERE Qty > 2;\n```",
    "`SELECT max(Qty) FROM sales`",
    "/* first; */ SELECT sum(“Qty”) FROM “sales” WHERE Region = ‘华东；北’； -- done",
    "SELECT　max（Qty，0） FROM sales WHERE Qty ＞＝ ４ AND Qty ≠ 5",
    "SELECT sum(Qty) FROM sales WHERE (金额（元）) > 100",
    "SELECT sum([Qty]) FROM `sales` WHERE Region <> 'West' AND Region <> 'it’s'",
  ])("is taken as it is typed: %s", async (sql) => {
    expect(await ask(SALES, sql)).toMatchObject({ rows: ["4"] });
  });

  test.each([
    ['SELECT sum("Qtty") FROM sales', "no such column"],
    ["SELECT * FROM sale", "no such table"],
    ["SELECT Qty FROM sales WHERE", "incomplete input"],
    ["SELECT abs(-9223372036854775807 - 1)", "overflow"],
    ["", "one SELECT"],
  ])("that is bad gets the complaint and the columns: %s", async (sql, complaint) => {
    const { refusal } = await ask(SALES, sql);
    expect(refusal).toContain(complaint);
    expect(refusal).toContain('"sales" ("Region" TEXT, "Qty" REAL, "金额（元）" REAL, "Phone" INTEGER, "Day" DATE)');
  });

  test("says when no row matched, and when rows or values are cut", async () => {
    const counting = (value) =>
      `WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT ${value} FROM c`;
    expect(await ask(SALES, "SELECT Qty FROM sales WHERE 0")).toMatchObject({ text: "Qty", note: "No row matched." });
    const many = await ask(SALES, counting("n"));
    expect([many.rows.length, many.note]).toEqual([500, expect.stringContaining("Only the first 500 rows")]);
    const long = await ask(SALES, counting("hex(zeroblob(5000))"));
    expect(long.text.length).toBeLessThanOrEqual(20_000);
    expect(long.note).toMatch(/cut at ….*Only the first 9 rows/);
  });

  test("tells apart the sheets of several files, and names a file that has none", async () => {
    const book = (name, n) => ({
      ...bookOf({ Sheet1: rowsOf([["n"], [n]]), [`Only${n}`]: rowsOf([["m"], [n]]) }),
      name,
    });
    const files = [book("jan.xlsx", 1), book("feb.xlsx", 2), SALES, SALES, fileOf("%PDF-1.4", "a.pdf")];
    const sql = "SELECT a.n, b.n, m, sum(Qty) FROM jan_Sheet1 a, feb_Sheet1 b, Only2, sales_2";
    expect(await ask(files, sql)).toMatchObject({ rows: ["1\t2\t2\t7"], note: expect.stringContaining('"a.pdf"') });
    expect(await ask(files, "SELECT * FROM Sheet1")).toMatchObject({
      refusal: expect.stringContaining('"feb_Sheet1"'),
    });
  });

  test("takes any name for a table or a column", async () => {
    const file = fileOf('"a""); DROP TABLE x; --",select,__proto__\n1,2,3\n', "sqlite_master.csv");
    expect(await ask(file, "SELECT * FROM _sqlite_master")).toMatchObject({
      text: 'a"); DROP TABLE x; --\tselect\t__proto__\n1\t2\t3',
    });
  });

  test("of a file that is no sheet says what it works on", async () => {
    expect(await ask(fileOf("Dear all", "a.txt"), "SELECT 1")).toMatchObject({
      fault: "unsupported",
      note: expect.stringContaining("only on a workbook"),
    });
  });

  test("names the Node that it needs", async () => {
    const spy = vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
    onTestFinished(() => spy.mockRestore());
    expect(await ask(SALES, "SELECT 1")).toMatchObject({
      fault: "old_node",
      note: expect.stringContaining("Node 22.16"),
    });
  });

  test("that never ends is ended by its process's limit", async () => {
    const endless = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT count(*) FROM c";
    expect(await runQuery([SALES], "SELECT sum(Qty) AS n FROM sales")).toMatchObject({ text: "n\n7" });
    expect(await runQuery([SALES], endless, { timeoutMs: 1500 })).toEqual({ fault: "too_complex" });
  });
});

test.each([true, false])("a query can only read, whether Node has an authorizer (%s) or not", async (hasAuthorizer) => {
  if (!hasAuthorizer) {
    const own = Object.getOwnPropertyDescriptor(DatabaseSync.prototype, "setAuthorizer");
    Reflect.deleteProperty(DatabaseSync.prototype, "setAuthorizer");
    onTestFinished(() => void Object.defineProperty(DatabaseSync.prototype, "setAuthorizer", own));
  }
  const folder = temporaryFolder();
  const path = join(folder, "out.db");
  for (const sql of [
    "DELETE FROM sales",
    "WITH a AS (SELECT 1) DELETE FROM sales RETURNING *",
    "WITH a AS (SELECT 1) INSERT INTO sales (Qty) SELECT * FROM a",
    "WITH a AS (SELECT 1) UPDATE sales SET Qty = 0",
    `ATTACH '${path}' AS other`,
    `SELECT 1; ATTACH '${path}' AS other`,
    `SELECT 1； VACUUM INTO '${path}'`,
    `/* SELECT */ VACUUM INTO '${path}'`,
    "PRAGMA temp_store = FILE",
    "SELECT * FROM pragma_database_list",
    "SELECT * FROM 'pragma_table_info'('sales')",
    'SELECT * FROM main."PRAGMA_compile_options"',
    `SELECT load_extension('${path}')`,
    `SELECT readfile('${path}')`,
    "SELECT fts3_tokenizer('simple')",
  ])
    expect(await ask(SALES, sql), sql).toHaveProperty("refusal");
  expect(readdirSync(folder)).toEqual([]);
  expect(await ask(SALES, "SELECT sum(Qty) FROM sales")).toMatchObject({ rows: ["7"] });
});
