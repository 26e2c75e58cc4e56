import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readOffice } from "../../src/files/documents/office.ts";
import { FAULTS, MAX_TEXT_LENGTH } from "../../src/files/documents/outcome.ts";
import { Zip } from "../../src/files/documents/zip.ts";
import { zipOf } from "../support/office.ts";
import { corrupted, links, mangled, read, readParts, sample } from "./office-reading.ts";

const val = (name, value) => `<w:${name} w:val="${value}"/>`;
const raw = (inner, format = "") => `<w:r><w:rPr>${format}</w:rPr>${inner}</w:r>`;
const r = (text, format) => raw(`<w:t>${text}</w:t>`, format);
const p = (inner, format = "") => `<w:p><w:pPr>${format}</w:pPr>${inner.startsWith("<") ? inner : r(inner)}</w:p>`;
const tc = (inner, format = "") => `<w:tc><w:tcPr>${format}</w:tcPr>${inner.startsWith("<") ? inner : p(inner)}</w:tc>`;
const tr = (cells, format = "") => `<w:tr><w:trPr>${format}</w:trPr>${cells}</w:tr>`;
const tbl = (...rows) => `<w:tbl><w:tblPr/>${rows.join("")}</w:tbl>`;
const style = (id, inner) => `<w:style w:styleId="${id}">${inner}</w:style>`;
const mark = (kind, inner = "") => raw(`<w:fldChar w:fldCharType="${kind}">${inner}</w:fldChar>`);
const code = (text) => raw(`<w:instrText>${text}</w:instrText>`);
const field = (text, result) => mark("begin") + code(text) + (result ? mark("separate") + result : "") + mark("end");
const form = (inner) => mark("begin", `<w:ffData>${inner}</w:ffData>`) + code("FORM") + mark("end");
const sym = (font, char) => raw(`<w:sym w:font="${font}" w:char="${char}"/>`);
const tick = (state, inner) =>
  `<w:sdt><w:sdtPr><w14:checkbox><w14:checked w14:val="${state}"/></w14:checkbox></w:sdtPr><w:sdtContent>${inner}</w:sdtContent></w:sdt>`;
const drawing = (inner, properties = "") => raw(`<w:drawing><wp:docPr ${properties}/>${inner}</w:drawing>`);
const textBox = (inner) => `<w:txbxContent>${inner}</w:txbxContent>`;
const [STRUCK, HIDDEN] = ["<w:strike/>", "<w:vanish/>"];
const [RAISED, LOWERED] = [val("vertAlign", "superscript"), val("vertAlign", "subscript")];

/** Each of `more` is a part, by its kind. Its link's id is its key, which may end in a digit. */
function partsOf(body, more = {}) {
  const names = Object.keys(more);
  return {
    "word/document.xml": `<w:document><w:body>${body}</w:body></w:document>`,
    "word/_rels/document.xml.rels": links(
      ["site", "hyperlink", "https://example.com/?a=1&amp;b=2"],
      ...names.map((name) => [name, name.replace(/\d$/, ""), `${name}.xml`]),
    ),
    ...Object.fromEntries(names.map((name) => [`word/${name}.xml`, `<root>${more[name]}</root>`])),
  };
}
const open = (body, more) => read(zipOf(partsOf(body, more)));
const textOf = async (body, more) => (await open(body, more)).text;

describe("files from real writers", () => {
  test("a contract keeps its numbers, marks, ticks, link, columns and comment", async () => {
    const { text, note } = await read(sample("contract.docx"));
    expect(text.split("\n")).toEqual([
      "Contract",
      "1. Payment is due in 30 days.",
      "2. Late fees are 2%.",
      "3. Clause 2 does not apply to deposits.",
      "Price: ~~1000~~800",
      "Area 10² m; fee 500¹",
      "Visible. [hidden: HIDDEN floor price is 600]",
      "Tracked: [deleted: 30][inserted: 60] days",
      "Approved: ☐Yes ☑No",
      "See here (https://example.com/spec)",
      "Item\tQty\tUnit price\tTotal",
      "Desk\t3\t100\t300",
      "Discount\t\t\t20",
      "The deadline is May. [comment by Bob: This is wrong]",
    ]);
    expect(note).toMatch(/struck-out.*does not see.*tracked changes/);
  });

  test("an empty corner keeps its column, and a plain file has no caveat", async () => {
    expect(await read(sample("corner.docx"))).toEqual({ text: "\tQ1\tQ2\nSales\t10\t20", note: "" });
  });

  test("pandoc's notes, lists and equations", async () => {
    const { text } = await read(sample("pandoc.docx"));
    expect(text).toContain("Water is H₂O, and area is 10² m.[footnote 1: Before tax.] The price");
    expect(text).toContain("3. Third\n4. Fourth\n  a. inner\n  b. other\n    i. deep\n");
    expect(text).toContain("x= (−b±√(b²−4ac))/(2a)\nSum ∑_(i=1)ⁿ x_(i) and 2 1/2, sin x, (1, 2; 3, 4).");
  });

  test("LibreOffice's hidden style, merged and nested cells, header and footer", async () => {
    expect((await read(sample("libreoffice.docx"))).text).toBe(
      "Offer 800. [hidden: Floor 600]\nRegion\tQ1\tQ2\nEast\t1\t2\n\t3\t[table: a | b // c | d]\n\n[header]\nAcme\n\n[footer]\nSecret",
    );
  });
});

const LINES = [
  ["tabs and entities", r("报价") + raw("<w:tab/><w:t>R&amp;D &#x4E2D;</w:t><w:noBreakHyphen/>"), "报价\tR&D 中-"],
  ["one mark over split runs", r("10", STRUCK) + r("00 ", "<w:dstrike/>") + r("800"), "~~1000~~ 800"],
  ["a switch that is off", r("a", val("strike", "false") + val("vanish", "0")), "a"],
  ["raised and lowered text", r("1") + r("st", RAISED) + r(" CO") + r("2", LOWERED), "1^(st) CO₂"],
  ["a figure raised by hand", r("10") + r("3", val("position", 8)) + r("4", val("position", 1)), "10³4"],
  ["marks inside marks", r("was ", HIDDEN) + r("9", HIDDEN + STRUCK), "[hidden: was ~~9~~]"],
  ["moved text", `<w:moveFrom>${r("a")}</w:moveFrom><w:moveTo>${r("a")}</w:moveTo>`, "[deleted: a][inserted: a]"],
  ["an insertion that was deleted", `<w:ins><w:del>${r("a")}</w:del></w:ins>`, "[deleted: a]"],
  ["a format that was changed", r("a", `<w:rPrChange><w:rPr>${STRUCK}</w:rPr></w:rPrChange>`), "a"],
  ["tick box controls", tick(1, r("☒")) + tick(0, r("☐")) + tick(1, sym("Other", "F0FE")), "☑☐☑"],
  [
    "tick boxes in an old form",
    [val("default", 0), "<w:checked/>", val("default", 1), val("default", 1) + val("checked", 0)]
      .map((state) => form(`<w:checkBox>${state}</w:checkBox>`))
      .join(""),
    "☐☑☑☐",
  ],
  [
    "an old list box",
    form(`<w:ddList>${val("result", 1) + val("listEntry", "No") + val("listEntry", "Yes")}</w:ddList>`),
    "Yes",
  ],
  [
    "symbols",
    sym("Wingdings", "F0FE") + sym("Wingdings", "00A8") + sym("Symbol", "F0B3") + sym("Symbol", "6D"),
    "☑☐≥μ",
  ],
  ["text in a symbol font", r("R是 £否", '<w:rFonts w:ascii="Wingdings 2"/>'), "☑是 ☐否"],
  [
    "fields that draw",
    field('SYMBOL 254 \\f "Wingdings"') + field("eq \\o\\ac(□,√)") + field("EQ \\f(1,2)"),
    "☑☑(1)/(2)",
  ],
  [
    "a link",
    `<w:hyperlink r:id="site" w:anchor="c">${r("a") + r("b")}</w:hyperlink>`,
    "ab (https://example.com/?a=1&b=2#c)",
  ],
  [
    "a link field",
    field('HYPERLINK \\o "tip" "https://a.example" \\l "b"', r("a")) + r("."),
    "a (https://a.example#b).",
  ],
  [
    "a simple link field",
    `<w:fldSimple w:instr="HYPERLINK mailto:a@b.example">${r("me")}</w:fldSimple>`,
    "me (mailto:a@b.example)",
  ],
  ["a link that shows its address", field('HYPERLINK "https://a.example/"', r("a.example")), "a.example"],
  ["a link within the document", field('HYPERLINK \\l "_Toc1"', r("Terms")), "Terms"],
  ["a link to a bookmark", field('HYPERLINK "#top"', r("Top")), "Top"],
  [
    "a field inside another's code",
    mark("begin") + code("IF") + field("REF a", r("7")) + mark("separate") + r("yes") + mark("end"),
    "yes",
  ],
  [
    "a picture's description",
    drawing("<pic:pic/>", 'descr="A&#10;map"') + drawing("<pic:pic/>", 'descr="a.png"'),
    "[picture: A map][picture]",
  ],
  [
    "a watermark",
    raw('<w:pict><v:shape id="PowerPlusWaterMarkObject1"><v:textpath string="DRAFT"/></v:shape></w:pict>'),
    "[watermark: DRAFT]",
  ],
  [
    "a text box, once and after its sentence",
    `${r("Be")}<w:r><mc:AlternateContent><mc:Choice><w:drawing>${textBox(p("box"))}</w:drawing></mc:Choice><mc:Fallback><w:pict>${textBox(p("box"))}</w:pict></mc:Fallback></mc:AlternateContent></w:r>${r("fore")}`,
    "Before\n[text box: box]",
  ],
  ["a table in a text box", drawing(textBox(tbl(tr(tc("") + tc("1"))))), "[text box]\n\t1\n[end of text box]"],
  ["a hidden text box", drawing(textBox(p("a")), 'hidden="1"'), "[text box: [hidden: a]]"],
];

test.each(LINES)("a paragraph with %s", async (_what, runs, text) => {
  expect(await textOf(p(runs, "<w:tabs><w:tab/></w:tabs>"))).toBe(text);
});

test("a large first letter is part of its word", async () => {
  expect(await textOf(p("O", '<w:framePr w:dropCap="drop"/>') + p("nce"))).toBe("Once");
});

const WHITE = val("color", "FFFFFF");
const BLUE_GROUND = '<w:shd w:val="clear" w:fill="0000FF"/>';

test.each([
  ["white on the page", p(r("a", WHITE)), "[hidden: a]"],
  ["one point high", p(r("a", val("sz", 2))), "[hidden: a]"],
  ["a picture in such a run", p(r("a") + raw("<w:drawing><pic:pic/></w:drawing>", val("sz", 2))), "a[picture]"],
  ["white on a shade", p(r("a", WHITE + BLUE_GROUND)) + p(r("b", WHITE), BLUE_GROUND), "a\nb"],
  ["white in a table, whose style may shade it", tbl(tr(tc(p(r("a", WHITE))))), "a"],
  ["white where a shape may be behind it", p(r("a", WHITE) + drawing('<wp:anchor behindDoc="1"/>')), "a"],
])("text is hidden only if it is sure that nobody sees it: %s", async (_what, body, text) => {
  expect(await textOf(body)).toBe(text);
});

test("floating text boxes are read by where they lie", async () => {
  const floating = (text, x, y) =>
    drawing(
      `<wp:anchor><wp:positionH><wp:posOffset>${x}</wp:posOffset></wp:positionH><wp:positionV><wp:posOffset>${y}</wp:posOffset></wp:positionV><wps:wsp><wps:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="9" cy="9"/></a:xfrm></wps:spPr><wps:txbx>${textBox(p(text))}</wps:txbx></wps:wsp></wp:anchor>`,
    );
  expect(
    await textOf(p(floating("A", 0, 0) + floating("B", 20, 0) + floating("$9", 20, 10) + floating("$5", 0, 10))),
  ).toBe("[text box: A]\t[text box: B]\n[text box: $5]\t[text box: $9]");
});

const STYLES =
  style("Secret", `<w:rPr>${HIDDEN}</w:rPr>`) +
  style("Child", val("basedOn", "Secret")) +
  style("Loop", `${val("basedOn", "Loop")}<w:rPr>${RAISED}</w:rPr>`) +
  style("Clause", `<w:pPr><w:numPr>${val("numId", 1)}</w:numPr></w:pPr>`) +
  style("Subclause", `<w:pPr><w:numPr>${val("numId", 1)}</w:numPr></w:pPr>`) +
  style("Linked", `<w:pPr><w:numPr>${val("numId", 1)}</w:numPr></w:pPr>`);

test.each([
  ["a paragraph's, by inheritance", p("a", val("pStyle", "Child")), "[hidden: a]"],
  ["a run's, which is based on itself", p(r("2", val("rStyle", "Loop"))), "²"],
  ["one that the run undoes", p(r("a", val("vanish", 0)), val("pStyle", "Secret")), "a"],
  ["two that undo each other", p(r("a", val("rStyle", "Child")), val("pStyle", "Secret")), "a"],
  [
    "a table's",
    `<w:tbl><w:tblPr>${val("tblStyle", "Secret")}</w:tblPr>${tr(tc("a"))}</w:tbl>${p("b")}`,
    "[hidden: a]\nb",
  ],
])("text has the look of its style: %s", async (_what, body, text) => {
  expect(await textOf(body, { styles: STYLES })).toBe(text);
});

const level = (at, format, pattern, more = val("start", 1)) =>
  `<w:lvl w:ilvl="${at}">${more}${val("numFmt", format)}${val("lvlText", pattern)}</w:lvl>`;
const definition = (id, levels) => `<w:abstractNum w:abstractNumId="${id}">${levels}</w:abstractNum>`;
const list = (id, of, more = "") => `<w:num w:numId="${id}">${val("abstractNumId", of)}${more}</w:num>`;
const item = (id, at, inner = "x", more = "") =>
  p(inner, `<w:numPr>${val("ilvl", at)}${val("numId", id)}</w:numPr>${more}`);
const NUMBERING =
  definition(
    0,
    level(0, "chineseCounting", "第%1条") +
      level(1, "decimal", "%1.%2", `${val("start", 1) + val("pStyle", "Subclause")}<w:isLgl/>`) +
      level(2, "lowerRoman", "(%3)", val("start", 1) + val("lvlRestart", 1)),
  ) +
  definition(1, val("numStyleLink", "Linked")) +
  list(1, 0) +
  list(2, 0) +
  list(3, 0, `<w:lvlOverride w:ilvl="0">${val("startOverride", 5)}</w:lvlOverride>`) +
  list(4, 0, `<w:lvlOverride w:ilvl="0">${level(0, "upperLetter", "%1)")}</w:lvlOverride>`) +
  list(5, 1);

describe("a list", () => {
  test.each([
    [
      "counts each level anew",
      item(1, 0) + item(1, 1) + item(1, 1) + item(1, 0) + item(1, 1),
      "第一条 1.1 1.2 第二条 2.1",
    ],
    ["counts a skipped level", item(1, 1) + item(1, 0), "1.1 第二条"],
    [
      "restarts a level only where it says",
      item(1, 2) + item(1, 1) + item(1, 2) + item(1, 0) + item(1, 2),
      "(i) 1.2 (ii) 第二条 (i)",
    ],
    ["goes on from another with its definition", item(1, 0) + item(2, 0) + item(5, 0), "第一条 第二条 第三条"],
    ["starts anew once", item(1, 0) + item(3, 0) + item(3, 0), "第一条 第五条 第六条"],
    ["has a level of its own", item(1, 0) + item(4, 0), "第一条 B)"],
    ["comes from styles", p("x", val("pStyle", "Clause")) + p("x", val("pStyle", "Subclause")), "第一条 1.1"],
    ["is turned off for one paragraph", item(0, 0, "x", val("pStyle", "Clause")) + item(1, 0), "第一条"],
    ["goes on in a table", item(1, 0) + tbl(tr(tc(item(1, 0)))), "第一条 第二条"],
    [
      "skips a deleted clause",
      item(1, 0, `<w:del>${r("x")}</w:del>`, "<w:rPr><w:del/></w:rPr>") + item(1, 0),
      "[deleted: ] 第一条",
    ],
    ["skips a hidden clause", item(1, 0, r("x", HIDDEN), `<w:rPr>${HIDDEN}</w:rPr>`) + item(1, 0), "[hidden: ] 第一条"],
  ])("%s", async (_what, body, labels) => {
    const text = await textOf(body, { styles: STYLES, numbering: NUMBERING });
    expect(text.replaceAll("x", "").trim().split(/\s+/).join(" ")).toBe(labels);
  });

  test.each([
    ["upperRoman", 1994, "MCMXCIV"],
    ["lowerLetter", 28, "bb"],
    ["decimalZero", 7, "07"],
    ["ordinal", 112, "112th"],
    ["ordinalText", 21, "Twenty-first"],
    ["chineseCountingThousand", 12, "十二"],
    ["chineseCountingThousand", 110, "一百一十"],
    ["chineseCountingThousand", 1005, "一千零五"],
    ["chineseLegalSimplified", 23, "贰拾叁"],
    ["ideographTraditional", 3, "丙"],
    ["decimalEnclosedCircleChinese", 11, "⑪"],
    ["upperRoman", 1e12, "1000000000000"],
  ])("in the style %s writes %i as %s", async (format, start, label) => {
    const numbering = definition(0, level(0, format, "%1", val("start", start))) + list(1, 0);
    expect(await open(item(1, 0), { numbering })).toEqual({ text: `${label} x`, note: "" });
  });

  test("has plain bullets unless they are ticks, and says when a style is not known", async () => {
    const font = '<w:rPr><w:rFonts w:ascii="Wingdings"/></w:rPr>';
    const levels =
      level(0, "bullet", "\uf0d8", font) + level(1, "bullet", "\uf0fe", font) + level(2, "thaiLetters", "%3.");
    const { text, note } = await open(item(1, 0) + item(1, 1) + item(1, 2), {
      numbering: definition(0, levels) + list(1, 0),
    });
    expect(text).toBe("• x\n  ☑ x\n    1. x");
    expect(note).toContain("given as digits");
  });
});

const TABLES = [
  ["skipped cells", tr(tc("a"), val("gridBefore", 2) + val("gridAfter", 1)), "\t\ta\t"],
  ["cells merged the old way", tr(tc("a", val("hMerge", "restart")) + tc("", "<w:hMerge/>") + tc("b")), "a\t\tb"],
  ["text under a merged cell", tr(tc("a", "<w:vMerge/>") + tc("b")), "[hidden: a]\tb"],
  [
    "tabs and lines in a cell",
    tr(tc(p(raw("<w:t>a</w:t><w:tab/><w:t>b</w:t><w:br/>")) + p("c")) + tc("d")),
    "a b c\td",
  ],
  [
    "rows and cells in controls",
    `<w:sdt><w:sdtContent>${tr(tick(1, tc("☒")) + tc("b"))}</w:sdtContent></w:sdt>`,
    "☑\tb",
  ],
  ["a deleted row", tr(tc("a") + tc("b"), "<w:del/>"), "[deleted: a]\t[deleted: b]"],
  ["a text box in a cell", tr(tc(p(drawing(textBox(p("a"))))) + tc("b")), "[text box: a]\tb"],
];

test.each(TABLES)("a table keeps its columns with %s", async (_what, row, text) => {
  expect(await textOf(tbl(row))).toBe(text);
});

const refer = (kind, id, more = "") => raw(`<w:${kind}Reference w:id="${id}" ${more}/>`, RAISED);
const note = (kind, id, inner, more = "") => `<w:${kind} w:id="${id}" ${more}>${inner}</w:${kind}>`;
const NOTES = {
  footnotes: note("footnote", 7, p("before tax")) + note("footnote", 3, p("net") + p("of fees")),
  endnotes: note("endnote", 7, p("source")),
  comments:
    note("comment", 1, `<w:p w14:paraId="A">${r("Why?")}</w:p>`, 'w:author="Bob"') + note("comment", 2, p("Loose")),
  commentsExtended: '<w15:commentEx w15:paraId="A" w15:done="1"/>',
};
const NOTED = p(r("500") + refer("footnote", 7) + refer("footnote", 3) + refer("endnote", 7) + refer("comment", 1));

describe("notes", () => {
  test("stand where they are referred to, numbered in that order", async () => {
    expect(await textOf(NOTED, NOTES)).toBe(
      "500[footnote 1: before tax][footnote 2: net of fees][endnote i: source] [comment by Bob: Why? (resolved)]\n\n[comment: Loose]",
    );
  });

  test("are numbered as their section says", async () => {
    const section = `<w:sectPr><w:footnotePr>${val("numFmt", "decimalEnclosedCircle") + val("numRestart", "eachSect")}</w:footnotePr></w:sectPr>`;
    const body = p(refer("footnote", 7), "<w:sectPr/>") + p(refer("footnote", 3)) + section;
    expect(await textOf(body, { footnotes: NOTES.footnotes })).toBe(
      "[footnote 1: before tax]\n[footnote ①: net of fees]",
    );
  });

  test("may refer to themselves, or be missing", async () => {
    const footnotes = note("footnote", 1, p(refer("footnote", 1)));
    expect(await open(p(refer("footnote", 1) + refer("footnote", 2)), { footnotes })).toEqual({
      text: "[footnote 1: [footnote 1]][footnote 2]",
      note: "Left out: 1 part(s) that the file lacks.",
    });
  });
});

test("each header is given once, and one that no page shows is hidden", async () => {
  const section = (id, type) => `<w:sectPr><w:headerReference r:id="${id}" w:type="${type}"/></w:sectPr>`;
  const body =
    p("a", section("header1", "default")) + p("b", section("header2", "default")) + section("header3", "first");
  expect(await textOf(body, { header1: p("Acme"), header2: p("Acme"), header3: p("Old") })).toBe(
    "a\nb\n\n[header]\nAcme\n\n[header]\n[hidden: Old]",
  );
});

test("a chart and SmartArt follow their paragraph", async () => {
  const chart = `<c:chart><c:plotArea><c:pieChart><c:ser><c:val><c:numLit><c:pt idx="0"><c:v>7</c:v></c:pt></c:numLit></c:val></c:ser></c:pieChart></c:plotArea></c:chart>`;
  const diagramData = `<dgm:pt modelId="1"><dgm:t><a:p><a:r><a:t>Step</a:t></a:r></a:p></dgm:t></dgm:pt>`;
  const body = p(drawing('<c:chart r:id="chart"/>') + drawing('<dgm:relIds r:dm="diagramData"/>') + r("See"));
  expect(await textOf(body, { chart, diagramData })).toBe("See\n[chart]\n7\n[diagram]\n• Step");
});

test("what cannot be shown is counted", async () => {
  const ruby = raw(`<w:ruby><w:rt>${r("hàn")}</w:rt><w:rubyBase>${r("汉")}</w:rubyBase></w:ruby>`);
  const shape = drawing('<a:prstGeom prst="rightArrow"/>');
  expect(await open(p(ruby + raw("<w:object/>") + shape + sym("Wingdings", "F0C0") + field("AUTONUM")))).toEqual({
    text: "汉[embedded object]\ufffd",
    note: "Left out: 1 embedded object(s); 1 drawing(s) without text; 1 unknown symbol(s), shown as \ufffd; 1 pronunciation guide(s); 1 number(s) that a field makes.",
  });
});

test("a file of pictures has no text, and says what it has", async () => {
  expect(await open(p(drawing("<pic:pic/>").repeat(2)))).toEqual({
    text: "empty",
    note: "This file holds no text that can be read. Left out: 2 picture(s).",
  });
});

test.each([
  ["a.html", "<html><body><p><s>9</s> 8</p></body></html>", "~~9~~ 8"],
  ["a.mht", "MIME-Version: 1.0\r\nContent-Type: text/html\r\n\r\n<p>page</p>", "page"],
  ["a.docx", zipOf(partsOf(p("merged"))), "merged"],
  ["a.bin", "?", "[embedded object]"],
])("a file that the document takes in stands in its place: %s", async (name, content, text) => {
  const file = zipOf({
    ...partsOf(`${p("first")}<w:altChunk r:id="a"/>${p("last")}`),
    "word/_rels/document.xml.rels": links(["a", "aFChunk", name]),
    [`word/${name}`]: content,
  });
  expect((await read(file)).text).toBe(`first\n${text}\nlast`);
});

test("the kind is told by the main part, wherever it is and whatever its prefixes", async () => {
  const file = zipOf({
    "_rels/.rels": links(["a", "officeDocument", "/main.xml"]),
    "main.xml": `<document xmlns="http://purl.oclc.org/ooxml/wordprocessingml/main"><body><p><r><rPr><strike x:val='true'/></rPr><t>a</t></r></p></body></document>`,
  });
  expect((await read(file)).text).toBe("~~a~~");
  expect(await readOffice(new Zip(zipOf({ "a.txt": "hello" })))).toBeUndefined();
});

describe("limits", () => {
  test.each([
    ["nesting", "<w:tbl><w:tr><w:tc>".repeat(100)],
    ["wide spans", tbl(tr(tc("", val("gridSpan", 1e9)).repeat(2000)))],
  ])("too much %s is refused", async (_what, body) => {
    expect(await textOf(body)).toBe("too_complex");
  });

  test("a long table is read until the text is full", async () => {
    const text = await textOf(tbl(tr(tc("x".repeat(1000))).repeat(3000)));
    expect(text.length).toBeGreaterThan(MAX_TEXT_LENGTH);
    expect(text.length).toBeLessThan(MAX_TEXT_LENGTH + 5000);
  });
});

describe("fuzzed", () => {
  const parts = partsOf(
    LINES.map(([, runs]) => p(runs)).join("") + tbl(...TABLES.map(([, row]) => row)) + NOTED + item(3, 2) + item(5, 1),
    { ...NOTES, styles: STYLES, numbering: NUMBERING },
  );

  test("changed markup gives the same text each time, or a stated fault", async () => {
    let readable = 0;
    const property = fc.asyncProperty(mangled(parts), async (changed) => {
      const result = await readParts(changed);
      expect(await readParts(changed)).toEqual(result);
      if (result?.text.includes("报价")) readable++;
    });
    await fc.assert(property, { numRuns: 150 });
    expect(readable).toBeGreaterThan(100);
  });

  test("changed bytes give text or a fault", async () => {
    let readable = 0;
    const property = fc.asyncProperty(corrupted(zipOf(partsOf(NOTED, NOTES))), async (file) => {
      const { text } = await read(file);
      expect(text.trim()).not.toBe("");
      if (!FAULTS.includes(text)) readable++;
    });
    await fc.assert(property, { numRuns: 500 });
    expect(readable).toBeGreaterThan(50);
  });

  test("broken XML loses none of the text before it", async () => {
    const pieces = ["<", ">", "/>", '"', "&#99999999;", "&", "<w:tc>", "</w:tr>", "<![CDATA[", "<w:p>", "<w:r>", "x"];
    const property = fc.asyncProperty(
      fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" }),
      async (junk) => {
        expect(await textOf(p("first") + junk.join(""))).toMatch(/^first/);
      },
    );
    await fc.assert(property, { numRuns: 300 });
  });

  test("a value stays in its column, whatever is merged or skipped before it", async () => {
    const cells = fc.array(fc.tuple(fc.integer({ min: 1, max: 4 }), fc.constantFrom("", "a", "a\tb", " ")));
    const property = fc.asyncProperty(fc.nat(3), cells, async (skipped, before) => {
      const row = before.map(([span, text]) => tc(text, val("gridSpan", span))).join("") + tc("value");
      const column = before.reduce((sum, [span]) => sum + span, skipped);
      expect((await textOf(tbl(tr(row, val("gridBefore", skipped))))).split("\t").indexOf("value")).toBe(column);
    });
    await fc.assert(property);
  });
});
