import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseFile } from "../../src/files/documents/parse.ts";
import { lineFrom, pdfOfPages, textAt, widthOf } from "../support/pdf.ts";

const sample = (name) => readFileSync(new URL(`samples/${name}`, import.meta.url));
const read = async (...args) => {
  const { text, fault, caveats = [] } = await parseFile(pdfOfPages(...args));
  return { text: text ?? fault, note: caveats.map(({ en }) => en).join(" ") };
};
const textOf = async (...pages) => (await read(pages)).text;
const tabbed = (rows) => rows.map((row) => row.join("\t")).join("\n");

const WIDTH = 110;
const INDENTS = {
  left: () => 6,
  right: (text) => WIDTH - 6 - widthOf(text),
  centre: (text) => (WIDTH - widthOf(text)) / 2,
};
const cellsOf = (rows, { header = "left", body = header, top = 100 } = {}) =>
  rows.map((row, y) =>
    row.map((text, x) => text && textAt(50 + WIDTH * x + INDENTS[y === 0 ? header : body](text), top + 16 * y, text)),
  );
const table = (...args) =>
  cellsOf(...args)
    .flat()
    .join("");
const uprights = (rows) =>
  [0, ...rows[0]].map((_, x) => lineFrom(50 + WIDTH * x, 88, 50 + WIDTH * x, 88 + 16 * rows.length)).join("");
const levels = (rows, at = [0, ...rows].keys()) =>
  [...at].map((y) => lineFrom(50, 88 + 16 * y, 50 + WIDTH * rows[0].length, 88 + 16 * y)).join("");

const STATEMENT = [
  ["Date", "Debit", "Credit", "Balance"],
  ["1 Mar", "500", "", "1500"],
  ["2 Mar", "", "300", "1800"],
  ["3 Mar", "", "7", ""],
];

describe("a table's values stay in their columns", () => {
  test("in a statement from a real writer, with no caveat", async () => {
    expect(await parseFile(sample("table.pdf"))).toMatchObject({ text: tabbed(STATEMENT.slice(0, 3)), caveats: [] });
  });

  test.each([
    ["with numbers at the right under headings at the left", table(STATEMENT, { body: "right" })],
    ["with headings in the centre", table(STATEMENT, { header: "centre", body: "right" })],
    ["with lines only between its columns", table(STATEMENT) + uprights(STATEMENT) + levels(STATEMENT, [0, 1, 4])],
    [
      "with no level lines in its first column",
      table(STATEMENT) + uprights(STATEMENT) + levels(STATEMENT).replaceAll(/^50 /gm, "160 "),
    ],
    ["with lines only between its rows", table(STATEMENT) + levels(STATEMENT)],
    ["drawn column by column", [0, 1, 2, 3].flatMap((x) => cellsOf(STATEMENT).map((row) => row[x])).join("")],
    ["on a page that is turned", `0 1 -1 0 800 0 cm\n${table(STATEMENT)}`],
  ])("%s", async (_how, page) => {
    expect(await textOf(page)).toBe(tabbed(STATEMENT));
  });

  test("in Chinese, with an empty corner", async () => {
    const rows = [
      ["", "收入", "支出"],
      ["一月", "1200", ""],
      ["二月", "", "300"],
    ];
    expect(await textOf(table(rows, { header: "centre" }))).toBe(tabbed(rows));
  });

  test.each([[3], [1]])("on a next page that has no header, no debit and %i row(s)", async (length) => {
    const rest = Array.from({ length }, (_, day) => [`${day + 4} Mar`, "", "25", "1900"]);
    expect(await textOf(table(STATEMENT, { body: "right" }), table(rest, { header: "right" }))).toBe(
      `[page 1]\n${tabbed(STATEMENT)}\n\n[page 2]\n${tabbed(rest)}`,
    );
  });

  test("when a drawn cell wraps, and between paragraphs", async () => {
    const rows = [
      ["Item", "Note"],
      ["Desk", "运费由买方"],
      ["", "承担"],
    ];
    const page =
      textAt(50, 60, "Before") + table(rows) + uprights(rows) + levels(rows, [0, 1, 3]) + textAt(50, 160, "After");
    expect(await textOf(page)).toBe("Before\nItem\tNote\nDesk\t运费由买方承担\nAfter");
  });

  test("whatever is empty, however it is aligned and ruled", async () => {
    const amount = fc.nat(9_999_999).map(String);
    const row = fc
      .array(fc.option(amount, { nil: "", freq: 2 }), { minLength: 3, maxLength: 3 })
      .filter((it) => it.some(Boolean));
    const alignment = fc.constantFrom(
      ["left", "left"],
      ["left", "right"],
      ["right", "right"],
      ["centre", "centre"],
      ["centre", "right"],
    );
    const property = fc.asyncProperty(
      fc.array(row, { minLength: 1, maxLength: 8 }),
      alignment,
      fc.boolean(),
      async (amounts, [header, body], isRuled) => {
        const rows = [STATEMENT[0], ...amounts.map((it, day) => [`${day + 1} Mar`, ...it])];
        expect(await textOf(table(rows, { header, body }) + (isRuled ? uprights(rows) + levels(rows) : ""))).toBe(
          tabbed(rows),
        );
      },
    );
    await fc.assert(property, { numRuns: 40 });
  });
});

describe("a font that is not embedded", () => {
  const oneByOne = (text, font = "Song", y = 100) =>
    Array.from(text, (it, at) => textAt(50 + 10 * at, y, it, 10, font)).join("");
  const ANSWERS = [
    ["姓名", "同意", "方向"],
    ["张三", "是", "借"],
    ["李四", "", "贷"],
    ["王", "否", "贷"],
  ];

  test("keeps a lone character in its sentence", async () => {
    const page = textAt(50, 100, "乙方") + textAt(70, 100, "不") + textAt(80, 100, "承担违约责任");
    expect(await read([page])).toEqual({ text: "乙方不承担违约责任", note: "" });
  });

  test.each([
    ["Song", "谢谢，共1100元A座"],
    ["Sung", "乙方不負責7B"],
    ["Mincho", "支払わないカ7B"],
    ["Myeongjo", "안된다7B"],
  ])("keeps every character of %s that is drawn by itself", async (font, text) => {
    expect(await read([oneByOne(text, font) + oneByOne(text, font, 112)])).toEqual({
      text: `${text}\n${text}`,
      note: "",
    });
  });

  test.each([
    ["with no lines", table(ANSWERS)],
    ["with lines", table(ANSWERS, { header: "centre" }) + uprights(ANSWERS) + levels(ANSWERS)],
    ["drawn column by column", [0, 1, 2].flatMap((x) => cellsOf(ANSWERS).map((row) => row[x])).join("")],
    ["on a page that is turned", `0 1 -1 0 800 0 cm\n${table(ANSWERS)}`],
  ])("keeps lone characters in the columns of a table %s", async (_how, page) => {
    expect(await read([page])).toEqual({ text: tabbed(ANSWERS), note: "" });
  });

  test("keeps lone characters inside nested form XObjects", async () => {
    const page = `${textAt(50, 100, "乙方")}q 1 0 0 1 20 0 cm /Part0 Do Q ${textAt(80, 100, "承担")}`;
    expect(await read([page], [], ["/Part1 Do", textAt(50, 100, "不")])).toEqual({ text: "乙方不承担", note: "" });
  });

  test("keeps text that runs downwards", async () => {
    expect(await read([textAt(50, 100, "不承担", 10, "SongDownwards")])).toEqual({ text: "不承担", note: "" });
  });

  test("keeps a line that repeats the one above it", async () => {
    const line = "乙方不承担由此产生的任何违约责任";
    expect(await textOf(textAt(50, 100, line) + textAt(50, 112, line))).toBe(`${line}\n${line}`);
  });

  test("reads once what is drawn twice to look bold", async () => {
    const page =
      textAt(50, 100, "不") + textAt(50.3, 100.3, "不") + textAt(60, 100, "承担") + textAt(60.3, 100.3, "承担");
    expect(await read([page])).toEqual({ text: "不承担", note: "" });
  });

  test.each([["1 g"], ["3 Tr"]])("marks a lone character that `%s` hides", async (style) => {
    expect(await textOf(`${textAt(50, 100, "乙方")}${style} ${textAt(70, 100, "不")}`)).toBe("乙方[hidden: 不]");
  });
});

describe("prose", () => {
  const lines = (side) => Array.from({ length: 6 }, (_, at) => `and the ${side} column goes on in line ${at}`);
  const [left, right] = [lines("first"), lines("other")];
  const drawn = (texts, x) => texts.map((text, at) => textAt(x, 100 + 12 * at, text));

  test.each([
    ["one after the other", [...drawn(left, 50), ...drawn(right, 300)]],
    ["line by line across the page", drawn(left, 50).flatMap((line, at) => [line, drawn(right, 300)[at]])],
  ])("in two columns that are drawn %s is read one column at a time", async (_how, parts) => {
    expect(await textOf(parts.join(""))).toBe([...left, ...right].join("\n"));
  });

  test("a list is no table, and a divided word is made whole", async () => {
    const page =
      textAt(50, 100, "1.") +
      textAt(80, 100, "Pay the in-") +
      textAt(80, 112, "voice") +
      textAt(50, 124, "2.") +
      textAt(80, 124, "Ship");
    expect(await textOf(page)).toBe("1. Pay the invoice\n2. Ship");
  });

  test("struck, raised and lowered text is marked, and underlined text is not", async () => {
    const { text } = await parseFile(sample("terms.pdf"));
    expect(text).toContain("Price ~~1000~~800 for 10² of H₂O\n");
    expect(text).toContain("\tDebit\tCredit\nRent\t500\t\nRefund\t\t300\nTotal\t\t800\n");
    expect(await textOf(textAt(50, 100, "Total") + lineFrom(50, 101, 80, 101))).toBe("Total");
  });

  test("white text is hidden unless something is behind it", async () => {
    const page = `50 690 90 20 re f 1 g ${textAt(50, 100, "Heading")}${textAt(50, 200, "secret")}`;
    expect(await textOf(page)).toBe("Heading\n[hidden: secret]");
  });
});

test.each([
  ["a link's address", "/Subtype/Link/A<</S/URI/URI(https://example.com/a)>>", "Pay here (https://example.com/a) now"],
  ["a comment", "/Subtype/Highlight/T(Li Lei)/Contents(Why?)", "Pay here [comment by Li Lei: Why?] now"],
  ["a reviewer's strike", "/Subtype/StrikeOut", "Pay ~~here~~ now"],
  ["nothing of a hidden annotation", "/Subtype/Text/F 2/Contents(Why?)", "Pay here now"],
])("a page shows %s", async (_what, entries, text) => {
  expect((await read([textAt(50, 100, "Pay here now")], [`<<${entries}/Rect[73 697 99 710]>>`])).text).toBe(text);
});

test("a form shows what was filled in and ticked", async () => {
  const field = (entries, x, y) => `<</Subtype/Widget${entries}/Rect[${x} ${797 - y} ${x + 10} ${809 - y}]>>`;
  const page = textAt(50, 100, "Name:") + textAt(64, 200, "Yes") + textAt(64, 212, "No");
  const fields = [
    field("/FT/Tx/T(buyer)/V(Li Lei)", 84, 100),
    field("/FT/Btn/T(y)/V/Yes/AS/Yes", 50, 200),
    field("/FT/Btn/T(n)/AS/Off", 50, 212),
  ];
  expect((await read([page], fields)).text).toBe("Name: [buyer: Li Lei]\n☑ Yes\n☐ No");
});

describe("a caveat names", () => {
  const picture = "q 200 0 0 200 0 600 cm BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q\n";

  test("the pages with pictures, with no text, and with recognized text", async () => {
    const words = textAt(50, 100, "words");
    expect((await read([picture + words, picture, picture, `${picture}3 Tr ${words}`])).note).toBe(
      "The pictures on page(s) 1 were not read. Page(s) 2-3 have no text, and may be scanned. Page(s) 4 are pictures whose text was recognized by a machine, and may be wrong.",
    );
  });

  const sentence = textAt(50, 100, "The seller pays for all of the damage");

  test.each([["Song"], ["Courier"]])("a page where something in %s gives no character", async (font) => {
    const unnamed = font === "Song" ? textAt(50, 200, "\u0001", 10, font) : textAt(50, 200, "\u0081");
    expect((await read([sentence, sentence + unnamed])).note).toBe(
      "Some characters on page(s) 2 could not be read, so text may be missing.",
    );
  });

  test.each([
    ["lone spaces", [50, 150, 250].map((x) => textAt(x, 200, " ") + textAt(x, 300, " ", 10, "Song")).join("")],
    ["stroked spaces", `2 Tr ${[50, 150, 250].map((x) => textAt(x, 200, " ")).join("")}`],
    ["a shadow", textAt(51, 101, "The seller pays for all of the damage")],
    ["replaced text", `/Span<</ActualText(ab)>>BDC ${textAt(50, 200, "x")}${textAt(90, 200, "y")}EMC`],
  ])("no page for %s", async (_what, more) => {
    expect((await read([sentence + more])).note).toBe("");
  });

  test("the pages beyond the limit", async () => {
    const { text, note } = await read(Array.from({ length: 502 }, () => textAt(50, 100, "x")));
    expect([text.slice(-12), note]).toEqual(["[page 500]\nx", "Only the first 500 of its 502 pages were read."]);
  });
});

test("no character is lost or doubled, wherever text and lines are drawn", async () => {
  const place = fc.nat(30).map((step) => 50 + 8 * step);
  const rule = fc
    .tuple(place, place, place, fc.boolean())
    .map(([a, b, c, isLevel]) => (isLevel ? lineFrom(a, b, c, b) : lineFrom(a, b, a, c)));
  const places = fc.uniqueArray(fc.tuple(fc.nat(7), fc.nat(20)), {
    minLength: 1,
    maxLength: 40,
    size: "max",
    selector: String,
  });
  const property = fc.asyncProperty(places, fc.array(rule, { maxLength: 30, size: "max" }), async (all, rules) => {
    const text = await textOf(
      all.map(([x, y], at) => textAt(50 + 31 * x, 50 + 11 * y, `${100 + at}`)).join("") + rules.join(""),
    );
    expect(text.replace(/\D/g, "").match(/.{3}/g).sort()).toEqual(all.map((_, at) => `${100 + at}`));
  });
  await fc.assert(property, { numRuns: 25 });
});
