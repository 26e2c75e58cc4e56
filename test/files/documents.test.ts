import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { extractText } from "../../src/files/documents/extract.ts";
import { FAULTS } from "../../src/files/documents/outcome.ts";
import { parseFile } from "../../src/files/documents/parse.ts";
import { temporaryFolder } from "../recall/harness.ts";
import { docxOf, linksTo, paragraph, pptxOf, xlsxOf, zipOf } from "../support/office.ts";
import { chinesePdfOf, pdfOf, pdfWith } from "../support/pdf.ts";
import { PNG } from "../support/png.ts";

const hex = (digits) => Buffer.from(digits, "hex");
const bytes = (text) => Buffer.from(text, "latin1");
const extract = (file, options) => extractText({ name: "", bytes: file }, options);
const textOf = async (file) => {
  const { text, fault } = await parseFile(file);
  return text ?? fault;
};

describe("a text file", () => {
  const utf16 = Buffer.from("\ufeff周报\r\nok", "utf16le");
  test.each([
    ["UTF-8", Buffer.from("周报\nok"), "周报\nok"],
    ["UTF-8 with a BOM and CRLF", Buffer.from("\ufeff周报\r\nok"), "周报\nok"],
    [
      "UTF-8 that is cut inside a character",
      Buffer.from("一二三四五六七八九十百千").subarray(0, -1),
      "一二三四五六七八九十百\ufffd",
    ],
    ["UTF-16 LE", utf16, "周报\nok"],
    ["UTF-16 BE", Buffer.from(utf16).swap16(), "周报\nok"],
    ["UTF-16 without a BOM", Buffer.from("name,周报\r\n", "utf16le"), "name,周报\n"],
    ["GBK", hex("d6dcb1a80a6f6b"), "周报\nok"],
    [
      "GBK after a long run of ASCII",
      Buffer.concat([Buffer.alloc(300_000, "1"), hex("d6dcb1a8")]),
      `${"1".repeat(300_000)}周报`,
    ],
    [
      "GBK with rare characters",
      hex("d0d5c3fb2cb2bfc3c52ccdf586b42cd1d0b7a22cc0eeab682ccad0b3a1"),
      "姓名,部门,王喆,研发,李玥,市场",
    ],
    ["GBK between Latin words", hex("d3c34b61666b61bacd5265646973d7f64d51"), "用Kafka和Redis做MQ"],
    [
      "Big5",
      hex("a5bbb667b77cc4b3a7efa8ecac50b4c1a4ada141bdd0b7c7aec9b0d1a55ba143"),
      "本週會議改到星期五，請準時參加。",
    ],
    [
      "Shift JIS",
      hex("89ef8b6382cd8be0976a93fa82c995cf8d5882c982c882e882dc82b582bd8142"),
      "会議は金曜日に変更になりました。",
    ],
    [
      "EUC-KR",
      hex(
        "bfc0b4c320c8b8c0c7b4c220bfc0c8c420bcbcbdc3bfa120bdc3c0dbc7d5b4cfb4d920b8f0b5e720c6c0bff8c0ba20c0dab7e1b8a620c1d8baf1c7d8bcad20c2fcbcaec7d820c1d6bdc3b1e220b9d9b6f8b4cfb4d9",
      ),
      "오늘 회의는 오후 세시에 시작합니다 모든 팀원은 자료를 준비해서 참석해 주시기 바랍니다",
    ],
    ["Windows-1252", hex("52656ee9652c5afc72696368"), "Renée,Zürich"],
    [
      "Windows-1252 with signs and double accents",
      hex("93496e666f726d61e7f56573943a203520802c204772f6df65"),
      "“Informações”: 5 €, Größe",
    ],
    [
      "an encoding that is not known",
      hex("c2f1f2f0e5f7e020efe5f0e5ede5f1e5ede020ede020effff2ede8f6f3"),
      "unknown_encoding",
    ],
  ])("in %s", async (_encoding, file, text) => {
    expect(await textOf(file)).toBe(text);
  });

  test("comes back as it was written, in any Unicode encoding", async () => {
    const encodings = [(text) => Buffer.from(text), (text) => Buffer.from(`\ufeff${text}`, "utf16le")];
    const property = fc.asyncProperty(
      fc.string({ unit: "grapheme" }),
      fc.constantFrom(...encodings),
      async (text, encode) => {
        expect(await textOf(encode(`a${text}`))).toBe(`a${text}`);
      },
    );
    await fc.assert(property);
  });
});

const cell = (text) => `<w:tc>${paragraph(text)}</w:tc>`;
const DOCX = docxOf(
  `<w:p><w:pPr><w:tabs><w:tab w:pos="1"/></w:tabs></w:pPr><w:r><w:t>报价</w:t></w:r><w:del><w:r><w:delText>old</w:delText></w:r></w:del><w:r><w:tab/><w:t>R&amp;D &#x4E2D;</w:t></w:r></w:p>
   <w:tbl><w:tr>${cell("item")}${cell("")}${cell("price")}</w:tr></w:tbl>
   <mc:Choice>${paragraph("box")}</mc:Choice><mc:Fallback>${paragraph("box")}</mc:Fallback>`,
  {
    "word/_rels/document.xml.rels": linksTo(["footnotes", "footnotes.xml"]),
    "word/footnotes.xml": paragraph("before tax"),
  },
);
const XLSX = xlsxOf(
  `<row><c r="A1" t="s"><v>0</v></c><c r="C1" t="inlineStr"><is><t>two\nlines</t></is></c><c r="D1" t="b"><v>1</v></c></row>
   <row><c r="B2" s="1"><v>46402</v></c><c s="2"><v>46402.5</v></c><c s="3"><v>0.125</v></c><c s="4"><v>0.75</v></c><c s="5"><v>0.30000000000000004</v></c></row>
   <row><c r="A3" s="1"/></row><row><c r="A1048576"><f>SUM(B1:B9)</f></c><c r="XFD1048576"><v>7</v></c></row>`,
  ["<r><t>单</t></r><r><t>价</t></r><rPh><t>タンカ</t></rPh>"],
);
const PPTX = pptxOf("Plan", "Risks", "Say it slowly");

test.each([
  ["a Word file", DOCX, "报价\tR&D 中\nitem\t\tprice\nbox\n\n[footnotes]\nbefore tax"],
  [
    "an Excel file",
    XLSX,
    "[sheet: 报价]\n单价\t\ttwo lines\tTRUE\n\t2027-01-15\t2027-01-15 12:00:00\t12.5%\t18:00:00\t0.3\n=SUM(B1:B9)\t[XFD1048576] 7",
  ],
  [
    "an Excel file from a Mac",
    xlsxOf('<row><c s="1"><v>1</v></c></row>', [], '<workbookPr date1904="1"/>'),
    "[sheet: 报价]\n1904-01-02",
  ],
  ["a PowerPoint file", PPTX, "[slide 1]\nPlan\n\n[slide 2]\nRisks\n[notes]\nSay it slowly"],
  ["a PDF", bytes(pdfOf("Total: 420")), "Total: 420"],
  ["a Chinese PDF without its font", bytes(chinesePdfOf("总价四万二")), "总价四万二"],
  ["a PDF with no text", bytes(pdfWith("0 0 9 9 re f")), "scanned"],
  [
    "a PDF with a password",
    bytes(
      pdfWith("", {
        trailer: `/ID[<01><01>]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<${"ab".repeat(32)}>/U<${"cd".repeat(32)}>>>`,
      }),
    ),
    "encrypted",
  ],
  ["a broken PDF", bytes("%PDF-1.4\n"), "damaged"],
  ["an old Word file", hex("d0cf11e0a1b11ae10000"), "old_format"],
  [
    "an Office file with a password",
    Buffer.concat([hex("d0cf11e0a1b11ae1"), Buffer.from("EncryptedPackage", "utf16le")]),
    "encrypted",
  ],
  ["half a Word file", DOCX.subarray(0, 300), "damaged"],
  ["a Word file of pictures", docxOf("<w:p><w:drawing/></w:p>"), "empty"],
  ["an archive", zipOf({ "a.txt": "hello" }), "unsupported"],
  ["a picture", PNG, "unsupported"],
  ["an empty file", Buffer.alloc(0), "empty"],
])("%s", async (_what, file, text) => {
  expect(await textOf(file)).toBe(text);
});

describe("fuzzed", () => {
  const expectOutcome = async (file) => {
    const { text, fault } = await parseFile(file);
    expect(fault === undefined ? text.trim() !== "" : FAULTS.includes(fault)).toBe(true);
    return text;
  };

  test("a file with changed bytes gives text or a fault", async () => {
    let readable = 0;
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(fc.constantFrom(DOCX, XLSX, PPTX), edits, async (original, changes) => {
      const file = Buffer.from(original);
      for (const [at, byte] of changes) file[at % file.length] = byte;
      if (await expectOutcome(file)) readable++;
    });
    await fc.assert(property, { numRuns: 1500 });
    expect(readable).toBeGreaterThan(50);
  });

  test("broken XML loses none of the text before it", async () => {
    const pieces = [
      "<",
      ">",
      "/>",
      '"',
      "&#99999999;",
      "&",
      "<w:tc>",
      "</w:tr>",
      "<![CDATA[",
      '<c r="ZZZZ9" s="1">',
      "<v>1e999",
      "<v>-5",
      "</c>",
      "</row>",
      "x",
    ];
    const junk = fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" }).map((parts) => parts.join(""));
    const property = fc.asyncProperty(junk, async (xml) => {
      expect(await expectOutcome(docxOf(paragraph("first") + xml))).toMatch(/^first/);
      expect(await expectOutcome(xlsxOf(`<row><c><v>41</v></c></row>${xml}`))).toContain("\n41");
    });
    await fc.assert(property, { numRuns: 500 });
  });
});

describe("in a process of its own", () => {
  test("a file is read", async () => {
    expect(await extract(bytes(chinesePdfOf("总价")))).toMatchObject({ text: "总价" });
  });

  test("it gets none of this process's environment", async () => {
    const folder = temporaryFolder();
    const [script, mark] = [join(folder, "preload.cjs"), join(folder, "inherited")];
    writeFileSync(script, `require("node:fs").writeFileSync(${JSON.stringify(mark)}, "")`);
    vi.stubEnv("NODE_OPTIONS", `--require ${JSON.stringify(script)}`);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await extract(Buffer.from("words"))).toMatchObject({ text: "words" });
    expect(existsSync(mark)).toBe(false);
    // Any process that does inherit it leaves the mark.
    execFileSync(process.execPath, ["-e", ""]);
    expect(existsSync(mark)).toBe(true);
  });

  test("a zip bomb and a PDF bomb are refused", async () => {
    const zip = zipOf({ "word/document.xml": Buffer.alloc(150 * 1024 * 1024, "<w:p/>") });
    const stream = deflateSync(deflateSync(Buffer.alloc(700 * 1024 * 1024, " "), { level: 1 }));
    const pdf = bytes(pdfWith(stream.toString("latin1"), { filter: "/Filter[/FlateDecode/FlateDecode]" }));
    for (const bomb of [zip, pdf]) expect(await extract(bomb)).toEqual({ fault: "too_complex" });
  });

  test("the time limit ends it, and a caller's signal rejects", async () => {
    expect(await extract(DOCX, { timeoutMs: 1 })).toEqual({ fault: "too_complex" });
    await expect(extract(DOCX, { signal: AbortSignal.abort(new Error("stopped")) })).rejects.toThrow("stopped");
  });
});
