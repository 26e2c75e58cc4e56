import { describe, expect, test } from "vitest";
import { recallTools } from "../../src/tools/index.ts";
import { ANN, BOB, codeOf, dataOf, live, open, revokeCommand, sample } from "../recall/harness.ts";
import { docxOf, linksTo, paragraph, zipOf } from "../support/office.ts";

const REGIONS = ["North", "West", "South"];
const orders = (count) => Array.from({ length: count }, (_, at) => [`A-${at}`, REGIONS[at % 3], at + 0.25]);
const westOf = (rows) => rows.reduce((sum, [, region, amount]) => sum + (region === "West" ? amount : 0), 0);

function workbookOf(sheets) {
  const cell = (value) =>
    typeof value === "number" ? `<c><v>${value}</v></c>` : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  const names = Object.keys(sheets);
  const parts = names.map((name, at) => [
    `xl/${at}.xml`,
    `<worksheet><sheetData>${sheets[name].map((row) => `<row>${row.map(cell).join("")}</row>`).join("")}</sheetData></worksheet>`,
  ]);
  return zipOf({
    "xl/workbook.xml": `<workbook><sheets>${names.map((name, at) => `<sheet name="${name}" r:id="r${at + 1}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": linksTo(...names.map((_, at) => ["worksheet", `${at}.xml`])),
    ...Object.fromEntries(parts),
  });
}

const ORDERS = orders(10_194);
const SALES = workbookOf({
  Orders: [["Sales in 2026"], ["Order", "Region", "Amount"], ...ORDERS],
  Targets: [
    ["Region", "Target"],
    ["West", 9],
  ],
  备注: [
    ["事项", "负责人"],
    ["对账", "王芳"],
  ],
});
const WEST = "SELECT sum(Amount) AS sales FROM Orders WHERE Region = 'West'";

function setUp(name, content, options) {
  const fake = sample();
  const opened = open(fake, { files: true, ...options });
  const message = fake.post(
    "olga",
    "group:g1",
    { type: 8, name, url: fake.addFile(`chat/1/${name}`, content) },
    { timestamp: Math.floor(Date.now() / 1000) - 50 },
  );
  const read = (more, callOptions) =>
    opened.recall.read({ ...ANN, target: "g1", seq: message.message_seq, ...more }, callOptions);
  return { fake, message, read, downloads: () => fake.requestsTo("getObject").length, ...opened };
}

test("a large workbook opens as an outline, is added up by one query, and is downloaded once for all that", async () => {
  const { read, downloads } = setUp("sales.xlsx", SALES);
  const first = dataOf(await read());
  const [{ outline, note }] = first.files;
  for (const part of ["Orders", "Targets", "备注", "Amount", "A-0", "王芳"]) expect(outline).toContain(part);
  expect([outline.length < 3000, /10,?194/.test(outline), note]).toEqual([true, true, expect.stringContaining("sql")]);

  expect(dataOf(await read({ sql: WEST }))).toMatchObject({
    files: [{ text: `sales\n${westOf(ORDERS)}` }],
    hasMore: false,
  });
  const pages = [first];
  while (pages.at(-1).hasMore) pages.push(dataOf(await read({ offset: pages.at(-1).nextOffset })));
  const rows = pages
    .map(({ files }) => files[0].text)
    .join("")
    .split("\n");
  expect([rows.filter((row) => row.startsWith("A-")).length, pages.length > 3, downloads()]).toEqual([10_194, true, 1]);
});

test("a CSV that fits is shown whole, and as an outline where it does not", async () => {
  const csv = ["Order,Region,Amount", ...orders(300).map(String)].join("\n");
  const { read } = setUp("Orders.csv", csv);
  expect(dataOf(await read()).files).toEqual([{ name: "Orders.csv", text: csv }]);
  const small = dataOf(await read({}, { maxResultSize: 5000 }));
  expect([small.files[0].note, JSON.stringify(small).length < 5000]).toEqual([
    expect.stringContaining("outline"),
    true,
  ]);
  const [{ text, note }] = dataOf(await read({ sql: "SELECT * FROM Orders" }, { maxResultSize: 4000 })).files;
  expect([text, note]).toEqual([expect.stringMatching(/\.25$/), expect.stringMatching(/first/)]);
});

describe("a query that has no answer is a failure that names its cause", () => {
  test.each([
    [{ sql: "SELECT Revenue FROM Orders" }, /Revenue[^]*Orders[^]*Amount[^]*Targets/],
    [{ sql: "DELETE FROM Orders" }, /SELECT/],
    [{ sql: WEST, seq: undefined }, /needs the seq/],
    [{ sql: WEST, offset: 5 }, /no offset/],
    [{ sql: WEST, seq: 3 }, /no file/],
    [{ sql: "SELECT 1,".repeat(2000) }, /at most 10000 characters/],
    [{ sql: { select: 1 } }, /as text/],
  ])("%#", async (request, cause) => {
    expect(await setUp("sales.xlsx", SALES).read(request)).toMatchObject({
      code: "invalid_argument",
      error: expect.stringMatching(cause),
    });
  });

  test("for a Word file, a failed download, or a recall that opens no files", async () => {
    expect((await setUp("a.docx", docxOf(paragraph("a"))).read({ sql: WEST })).error).toContain("workbook");
    const { fake, read } = setUp("sales.xlsx", SALES);
    fake.fault("getObject", { kind: "reset" });
    expect(await read({ sql: WEST })).toMatchObject({
      code: "unavailable",
      error: expect.stringContaining("not downloaded"),
    });
    const closed = setUp("sales.xlsx", SALES, { files: false });
    expect((await closed.read({ sql: WEST })).error).toContain("option files");
    expect(recallTools(closed.recall, ANN)[0].parameters.properties).not.toHaveProperty("sql");
  });
});

test("a query downloads nothing for an outsider or without an audit record, and a kept file grants nothing", async () => {
  let canAudit = false;
  const audit = () => (canAudit ? undefined : Promise.reject(new Error("full")));
  const { fake, read, downloads } = setUp("sales.xlsx", SALES, { audit });
  expect([
    codeOf(await read({ sql: WEST, origin: "group:g1" })),
    codeOf(await read({ sql: WEST, ...BOB })),
    downloads(),
  ]).toEqual(["unavailable", "not_member", 0]);
  canAudit = true;
  expect([codeOf(await read()), codeOf(await read({ sql: WEST, ...BOB }))]).toEqual(["ok", "not_member"]);
  fake.removeMember("g1", "ann", { silent: true });
  expect([codeOf(await read()), codeOf(await read({ sql: WEST }))]).toEqual(["not_member", "not_member"]);
});

describe.each([
  ["revoked", (_fake, message) => revokeCommand("olga", "group:g1", message)],
  [
    "cleared",
    (fake) => ({
      ...live("olga", "group:g1", { type: 99, cmd: "messageErase", param: { erase_type: "all" } }),
      ...fake.imitateCommand("olga", "group:g1", "messageErase"),
    }),
  ],
])("a message that is %s", (_how, commandFor) => {
  const isKept = ({ parts, message }, { attachments: [{ url }] }) =>
    Object.values(parts.openedFiles.get({ target: "group:g1", messageId: message.message_id, url })).some(Boolean);

  test("takes its kept text with it", async () => {
    const world = setUp("a.csv", "code,count\nzqsecret,1");
    const data = dataOf(await world.read());
    expect(isKept(world, data)).toBe(true);
    await world.recall.learnFrom(commandFor(world.fake, world.message));
    expect([isKept(world, data), codeOf(await world.read())]).toEqual([false, "invalid_argument"]);
  });

  test.each([{}, { sql: "SELECT * FROM a" }, { sql: "SELECT * FROM none" }])(
    "during its download shows nothing for %j",
    async (request) => {
      const { fake, recall, message, read } = setUp("a.csv", "zqsecret,count\nzqsecret,1");
      const hold = fake.hold("getObject");
      const reading = read(request);
      await hold.arrived;
      await recall.learnFrom(commandFor(fake, message));
      hold.release();
      expect(await reading).toMatchObject({ ok: false, error: expect.stringContaining("no message with that seq") });
    },
  );
});
