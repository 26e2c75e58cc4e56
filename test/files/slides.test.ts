import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FAULTS } from "../../src/files/documents/outcome.ts";
import { zipOf } from "../support/office.ts";
import { corrupted, links, mangled, read, readParts, sample } from "./office-reading.ts";

const r = (text, format = "", inner = "") => `<a:r><a:rPr ${format}>${inner}</a:rPr><a:t>${text}</a:t></a:r>`;
const p = (inner, bullet = "", level = 0) =>
  `<a:p><a:pPr lvl="${level}">${bullet}</a:pPr>${inner.startsWith("<") ? inner : r(inner)}</a:p>`;
const body = (text) =>
  text.startsWith("<")
    ? text
    : text
        .split("\n")
        .map((line) => p(line))
        .join("");
const place = ([x, y, width = 100, height = 20], more = "") =>
  `<a:xfrm><a:off x="${x}" y="${y}"/><a:ext cx="${width}" cy="${height}"/>${more}</a:xfrm>`;
const box = (text, at, { role = "", properties = "" } = {}) =>
  `<p:sp><p:nvSpPr><p:cNvPr ${properties}/><p:nvPr>${role && `<p:ph ${role}/>`}</p:nvPr></p:nvSpPr><p:spPr>${at ? place(at) : ""}</p:spPr><p:txBody>${body(text)}</p:txBody></p:sp>`;
const group = (at, [width, height], shapes) =>
  `<p:grpSp><p:grpSpPr>${place(at, `<a:chOff x="0" y="0"/><a:chExt cx="${width}" cy="${height}"/>`)}</p:grpSpPr>${shapes}</p:grpSp>`;
const frame = (inner) =>
  `<p:graphicFrame><a:graphic><a:graphicData>${inner}</a:graphicData></a:graphic></p:graphicFrame>`;
const tree = (shapes) => `<p:cSld><p:spTree>${shapes}</p:spTree></p:cSld>`;
/** Stored from the last box to the first. */
const grid = (...rows) =>
  rows
    .flatMap((row, y) => row.map((text, x) => (text ? box(text, [200 * x, 100 + 30 * y]) : "")))
    .toReversed()
    .join("");

/** One slide. Each of `more` is a part, by its kind, which is also its link's id. */
function partsOf(shapes, { slideMaster = "", ...more } = {}) {
  const names = Object.keys(more);
  return {
    "ppt/presentation.xml": `<p:presentation><p:sldIdLst><p:sldId id="256" r:id="a"/></p:sldIdLst><p:sldSz cx="1000" cy="1000"/></p:presentation>`,
    "ppt/_rels/presentation.xml.rels": links(["a", "slide", "slide.xml"], ["b", "authors", "authors.xml"]),
    "ppt/authors.xml": '<list><p188:author id="1" name="Bob"/><p188:author id="2" name="李雷"/></list>',
    "ppt/slide.xml": `<p:sld>${tree(shapes)}</p:sld>`,
    "ppt/_rels/slide.xml.rels": links(
      ["site", "hyperlink", "https://example.com"],
      ...names.map((it) => [it, it, `${it}.xml`]),
    ),
    "ppt/_rels/slideLayout.xml.rels": links(["a", "slideMaster", "master.xml"]),
    "ppt/master.xml": `<root>${slideMaster}</root>`,
    ...Object.fromEntries(names.map((name) => [`ppt/${name}.xml`, `<root>${more[name]}</root>`])),
  };
}
const open = (shapes, more) => read(zipOf(partsOf(shapes, more)));
const textOf = async (shapes, more) => (await open(shapes, more)).text.replace("[slide 1]\n", "");

describe("files from real writers", () => {
  test("a deck keeps its order, columns, chart, hidden slide and each plan's price", async () => {
    const { text, note } = await read(sample("deck.pptx"));
    expect(text.split("\n\n")).toEqual([
      "[slide 1]\n\tQ1\tQ2\nSales\t10\t20",
      "[slide 2]\nQ3 revenue\n[chart]\n\tRevenue\nEast\t19.2\nWest\t21.4\n[notes]\nSpeaker note",
      "[hidden slide 3]\nHidden old price",
      "[slide 4]\nPlan A\n$500\nPlan B\n$900",
    ]);
    expect(note).toMatch(/skipped in the show.*guessed from their positions.*given as their data/);
  });

  test("charts show dates, shares and amounts as formatted, and gaps stay gaps", async () => {
    expect((await read(sample("charts.pptx"))).text.split("\n\n")).toEqual([
      "[slide 1]\nDates\n[chart: Margin]\n[axis: Share]\n\tEast\tWest\n2026-01-31\t12.5%\t30.0%\n2026-02-28\t\t45.0%",
      "[slide 2]\nLevels\n[chart]\n\t\tSales\n2025\tH1\t¥1,200\n\tH2\t¥2\n2026\tH1\t¥3\n\tH2\t¥4",
      "[slide 3]\nBubbles\n[chart]\n\tA\t[size]\n1\t2\t3\n\tB\t[size]\n4\t5\t6",
      "[slide 4]\nMerged\n\tDebit\tCredit\nRent\t5 00\t\nTotal\t\t900",
    ]);
  });

  test("pandoc's two columns, with their lists, link and equation", async () => {
    expect((await read(sample("pandoc.pptx"))).text).toBe(
      "[slide 1]\nPlans\nPlan A\n1. ~~$600~~ $500\n2. 10 m²\nPlan B\n• $900 (https://example.com/b)\n  • (a+b)/2\n[notes]\nSay it slowly",
    );
  });
});

const card = (x, y, name) =>
  box("", [x, y, 120, 100]) + box(name, [x + 10, y + 5]) + box(`${name} text`, [x + 10, y + 50]);
const pair = (name, price) => box(price, [0, 500, 1000, 400]) + box(name, [0, 0, 1000, 400]);
const ORDERS = [
  [
    "the title first, wherever it is",
    box("text", [0, 0]) + box("Title", [0, 900], { role: 'type="title"' }),
    "Title\ntext",
  ],
  [
    "plans above their prices",
    grid(["A", "B", "C"], ["¥5", "USD 9/month", "3万元"], ["1 user", "9 users", "any"]),
    "A\n¥5\n1 user\nB\nUSD 9/month\n9 users\nC\n3万元\nany",
  ],
  ["headings above lists", grid(["Pros", "Cons"], ["a\nb", "c\nd"]), "Pros\na\nb\nCons\nc\nd"],
  ["labels beside their values", grid(["Rent", "$500"], ["Food", "$90"]), "Rent\t$500\nFood\t$90"],
  [
    "a grid of words with a gap",
    grid(["", "Owner", "State"], ["API", "Ann", "Done"], ["App", "", "Late"]),
    "\tOwner\tState\nAPI\tAnn\tDone\nApp\t\tLate",
  ],
  ["rows of figures", grid(["Year", "Sales"], ["2025", "5"], ["2026", "6"]), "Year\tSales\n2025\t5\n2026\t6"],
  [
    "columns between lines across them",
    box("end", [0, 300, 300]) + grid(["A", "B"], ["$1", "$2"]) + box("start", [0, 0, 300]),
    "start\nA\n$1\nB\n$2\nend",
  ],
  ["columns under a short line", grid(["", "start"], ["A", "B"], ["$1", "$2"]), "start\nA\n$1\nB\n$2"],
  [
    "columns that overlap a little",
    box("$2", [95, 19]) + box("$1", [0, 18]) + box("B", [95, 2]) + box("A", [0, 0]),
    "A\n$1\nB\n$2",
  ],
  ["columns of unequal length", grid(["A", "B"], ["a1", ""], ["a2", ""], ["a3", ""]), "A\na1\na2\na3\nB"],
  ["steps that go from side to side", grid(["", "first"], ["second", ""], ["", "third"]), "first\nsecond\nthird"],
  ["cards", card(200, 0, "B") + card(0, 0, "A"), "A\nA text\nB\nB text"],
  [
    "groups with their own scale",
    group([200, 0], [1000, 1000], pair("B", "dear")) + group([0, 0], [1000, 1000], pair("A", "cheap")),
    "A\ncheap\nB\ndear",
  ],
  [
    "rows that are groups",
    group([0, 50, 300], [300, 20], box("$1", [0, 0]) + box("$2", [200, 0])) +
      group([0, 0, 300], [300, 20], box("A", [0, 0]) + box("B", [200, 0])),
    "A\n$1\nB\n$2",
  ],
];

describe("reading order", () => {
  test.each(ORDERS)("%s", async (_what, shapes, text) => {
    expect(await textOf(shapes)).toBe(text);
  });

  test("placeholders take their places and bullets from the layout and the master", async () => {
    const slideLayout = tree(
      box("Click", [500, 0], { role: 'idx="1"' }) + box("Click", undefined, { role: 'idx="2"' }),
    );
    const bullets = '<p:txStyles><p:bodyStyle><a:lvl1pPr><a:buChar char="–"/></a:lvl1pPr></p:bodyStyle></p:txStyles>';
    const slideMaster = tree(box("Click", [0, 0], { role: 'type="body"' }) + box("Confidential", [0, 900])) + bullets;
    const shapes =
      box("Acme", [0, 0], { role: 'type="ftr"' }) +
      box("1", [0, 0], { role: 'type="sldNum"' }) +
      box("right", undefined, { role: 'idx="1"' }) +
      box(p("left", "<a:buNone/>"), undefined, { role: 'idx="2"' });
    expect(await textOf(shapes, { slideLayout, slideMaster })).toBe(
      "left\n• right\nAcme\n[on every slide with this layout: Confidential]",
    );
  });

  test("every box is read once, however they lie", async () => {
    const at = fc.tuple(fc.nat(900), fc.nat(900), fc.nat(400), fc.nat(400));
    const property = fc.asyncProperty(
      fc.array(at, { minLength: 1, maxLength: 25 }),
      fc.array(at),
      async (places, grounds) => {
        const shapes = [...places.map((it, id) => box(`box${id}`, it)), ...grounds.map((it) => box("", it))];
        const words = (await textOf(shapes.join(""))).match(/box\d+/g);
        expect(words.toSorted((a, b) => a.slice(3) - b.slice(3))).toEqual(places.map((_, id) => `box${id}`));
      },
    );
    await fc.assert(property);
  });
});

const numbered = (type, start = 1) => `<a:buAutoNum type="${type}" startAt="${start}"/>`;
const [ARABIC, ALPHA] = [numbered("arabicPeriod"), numbered("alphaLcParenR")];
const TEXTS = [
  [
    "marks",
    p(
      r("9", 'strike="sngStrike"') +
        r("8", 'strike="noStrike"') +
        r("2", 'baseline="30000"') +
        r("x", 'baseline="-25%"'),
    ),
    "~~9~~8²_(x)",
  ],
  ["a link", p(r("here", "", '<a:hlinkClick r:id="site"/>')), "here (https://example.com)"],
  ["symbols", p(r("\uf0fe Yes \uf0a8 No", "", '<a:sym typeface="Wingdings"/>')), "☑ Yes ☐ No"],
  ["ticks as bullets", p("done", '<a:buFont typeface="Wingdings"/><a:buChar char="þ"/>'), "☑ done"],
  [
    "numbers on two levels",
    p("a", ARABIC) + p("b", ALPHA, 1) + p("", ARABIC) + p("c", ARABIC) + p("d", ALPHA, 1),
    "1. a\n  a) b\n2. c\n  a) d",
  ],
  ["numbers that start anew", p("a", ARABIC) + p("b") + p("c", ARABIC), "1. a\nb\n1. c"],
  ["other numbers", p("a", numbered("romanUcParenBoth", 4)) + p("b", numbered("ea1ChsPeriod", 11)), "(IV) a\n十一. b"],
];

test.each(TEXTS)("text with %s", async (_what, paragraphs, text) => {
  expect(await textOf(box(paragraphs))).toBe(text);
});

test("a shape that is switched off, or lies beside the slide, is hidden", async () => {
  const shapes =
    box("off", [0, 0], { properties: 'hidden="1"' }) + box("beside", [1200, 100]) + box("edge", [-50, 200]);
  expect(await textOf(shapes)).toBe("[hidden: off]\n[hidden: beside]\nedge");
});

const said = (text) => `<p188:txBody>${p(text)}</p188:txBody>`;
const COMMENTS = `<p:cm authorId="2"><p:text>Too long</p:text></p:cm><p188:cm authorId="1"><ac:spMk id="7"/><p188:replyLst><p188:reply authorId="2">${said("Yes")}</p188:reply></p188:replyLst>${said("Sure?")}</p188:cm>`;

test("comments follow their shape or their slide, and notes come without the page's number", async () => {
  const notesSlide = tree(
    box("Slowly", undefined, { role: 'type="body"' }) + box("1", undefined, { role: 'type="sldNum"' }),
  );
  const shapes = box("$5", [0, 0], { properties: 'id="7"' }) + box("end", [0, 50]);
  expect(await textOf(shapes, { comments: COMMENTS, notesSlide })).toBe(
    "$5\n[comment by Bob: Sure?]\n[comment by 李雷: Yes]\nend\n[comment by 李雷: Too long]\n[notes]\nSlowly",
  );
});

const point = (id) => `<dgm:pt modelId="${id}"><dgm:t>${p(id)}</dgm:t></dgm:pt>`;
const under = (parent, id, order) => `<dgm:cxn srcId="${parent}" destId="${id}" srcOrd="${order}"/>`;
const DIAGRAM = `${["Sales", "R&amp;D", "CEO"].map(point).join("")}<dgm:pt modelId="0" type="doc"/>${under("CEO", "Sales", 1) + under("CEO", "R&amp;D", 0) + under(0, "CEO", 0) + under("Sales", "CEO", 0)}`;

test("SmartArt is an outline, even if its connections make a ring", async () => {
  expect(await textOf(frame('<dgm:relIds r:dm="diagramData"/>'), { diagramData: DIAGRAM })).toBe(
    "[diagram]\n• CEO\n  • R&D\n  • Sales",
  );
});

const CHART = frame('<c:chart r:id="chart"/>');
const values = (name, value, format = "General") =>
  `<c:${name}><c:numCache><c:formatCode>${format}</c:formatCode><c:pt idx="4000000000"><c:v>${value}</c:v></c:pt></c:numCache></c:${name}>`;
const plot = (series, { beside = "", inside = "" } = {}) =>
  `<c:chart><c:plotArea><c:barChart>${inside}<c:ser>${series}</c:ser></c:barChart>${beside}</c:plotArea></c:chart>`;
const PERCENT_AXIS = '<c:valAx><c:numFmt formatCode="0%"/></c:valAx>';
const CHARTS = [
  [
    "dates from 1904",
    `<c:date1904 val="1"/>${plot(values("cat", 1, "m/d/yyyy") + values("val", "0.30000000000000004"))}`,
    "1904-01-02\t0.3",
  ],
  ["an axis of percentages", plot(values("val", 0.125), { beside: PERCENT_AXIS }), "12.5%"],
  [
    "bars stacked to 100%",
    plot(values("val", 7), { beside: PERCENT_AXIS, inside: '<c:grouping val="percentStacked"/>' }),
    "7",
  ],
  [
    "labels that show shares",
    plot(`<c:dLbls><c:numFmt formatCode="0%"/><c:showPercent val="1"/></c:dLbls>${values("val", 7)}`),
    "7",
  ],
  [
    "its data apart, as a waterfall has",
    `<cx:chartData><cx:data id="0"><cx:strDim><cx:lvl><cx:pt idx="0">Cost</cx:pt></cx:lvl></cx:strDim><cx:numDim><cx:lvl formatCode="0.0"><cx:pt idx="0">-3</cx:pt></cx:lvl></cx:numDim></cx:data></cx:chartData><cx:chart><cx:plotArea><cx:plotAreaRegion><cx:series><cx:dataId val="0"/></cx:series></cx:plotAreaRegion></cx:plotArea></cx:chart>`,
    "Cost\t-3.0",
  ],
];

test.each(CHARTS)("a chart with %s", async (_what, chart, text) => {
  expect(await textOf(CHART, { chart })).toBe(`[chart]\n${text}`);
});

const picture = (properties, inner = "") =>
  `<p:pic><p:nvPicPr><p:cNvPr ${properties}/><p:nvPr>${inner}</p:nvPr></p:nvPicPr></p:pic>`;

test("what cannot be shown is counted", async () => {
  const line = "<p:cxnSp><p:nvCxnSpPr><a:stCxn/></p:nvCxnSpPr></p:cxnSp>";
  const shapes =
    picture('descr="A map"') + picture("").repeat(2) + picture("", "<a:videoFile/>") + frame("<p:oleObj/>") + line;
  const { text, note } = await open(shapes + CHART + frame('<c:chart r:id="lost"/>'), { chart: plot("") });
  expect(text).toBe("[slide 1]\n[picture: A map]\n[embedded object]\n[chart]\n[picture]\n[sound or video]");
  expect(note).toContain(
    "Left out: 3 picture(s); 1 sound or video clip(s); 1 embedded object(s); 1 line(s) between shapes; 1 chart series whose data is not in the file; 1 part(s) that the file lacks.",
  );
});

test("slides of pictures have no text, and a missing slide makes the file damaged", async () => {
  expect(await open(picture(""))).toMatchObject({ text: "empty", note: expect.stringContaining("1 picture(s)") });
  const { "ppt/slide.xml": _, ...rest } = partsOf("");
  expect((await read(zipOf(rest))).text).toBe("damaged");
});

test("thousands of boxes are read as they are stored, and groups without end are refused", async () => {
  const names = Array.from({ length: 2000 }, (_, at) => `box${at}`);
  expect(await textOf(names.map((name, at) => box(name, [0, 900 - (at % 900)])).join(""))).toBe(names.join("\n"));
  expect(await textOf("<p:grpSp>".repeat(300))).toBe("too_complex");
});

describe("fuzzed", () => {
  const shapes = [
    ...ORDERS.slice(-3).map(([, it]) => it),
    ...TEXTS.map(([, it]) => box(it, [0, 0], { role: 'idx="1"' })),
  ];
  const parts = partsOf(`${shapes.join("")}${CHART}${frame('<dgm:relIds r:dm="diagramData"/>')}`, {
    chart: CHARTS[0][1],
    diagramData: DIAGRAM,
    comments: COMMENTS,
    slideLayout: tree(box("Click", [0, 0], { role: 'idx="1"' })),
  });

  test("changed markup gives text or a stated fault", async () => {
    let readable = 0;
    const property = fc.asyncProperty(mangled(parts), async (changed) => {
      const result = await readParts(changed);
      if (result?.text.includes("cheap")) readable++;
    });
    await fc.assert(property, { numRuns: 200 });
    expect(readable).toBeGreaterThan(100);
  });

  test("changed bytes give text or a fault", async () => {
    let readable = 0;
    const property = fc.asyncProperty(corrupted(zipOf(partsOf(grid(["A", "B"], ["1", "2"])))), async (file) => {
      const { text } = await read(file);
      expect(text.trim()).not.toBe("");
      if (!FAULTS.includes(text)) readable++;
    });
    await fc.assert(property, { numRuns: 500 });
    expect(readable).toBeGreaterThan(50);
  });
});
