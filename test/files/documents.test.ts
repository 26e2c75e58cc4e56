import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { extractText } from "../../src/files/documents/extract.ts";

import { parseFile } from "../../src/files/documents/parse.ts";
import { temporaryFolder } from "../recall/harness.ts";
import { docxOf, paragraph, zipOf } from "../support/office.ts";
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

  test.each([
    ["d6a3ceb0", "郑伟"],
    ["d0bbceb0", "谢伟"],
    ["d2b6c7bf", "叶强"],
    ["c7aed1a7c9ad", "钱学森"],
    ["c2bdd2bb", "陆一"],
    ["c4aad1a9", "莫雪"],
    ["c5aed7b0", "女装"],
    ["d7b4ccac", "状态"],
    ["cfb5cdb3", "系统"],
  ])("in GBK that is valid UTF-8 by accident (%s) reads %s, with the caveat", async (digits, text) => {
    const outcome = await parseFile(Buffer.concat([bytes("name: "), hex(digits)]));
    expect(outcome).toMatchObject({ text: `name: ${text}`, caveats: [{ en: expect.stringContaining("gb18030") }] });
  });

  test.each([
    "да",
    "книга",
    "Иван",
    "үй",
    "שלום",
    "שקר",
    "και",
    "Ελλάδα",
    "5 μΩ",
    "α β",
    "20 °С",
    "café à 5 £",
    "þá",
    "«да»",
    "½ ± ¼",
    "ư",
    "Ștefan",
    "m²",
  ])("in UTF-8 that says %s is left alone", async (text) => {
    expect(await parseFile(Buffer.from(text))).toEqual({ text, isCut: false });
  });

  test("a list with one Chinese name, and a log from a crash, are read", async () => {
    const sample = (name) => parseFile(readFileSync(new URL(`samples/${name}`, import.meta.url)), name);
    expect(await sample("gbk-onename.csv")).toMatchObject({
      text: expect.stringContaining("郑伟"),
      caveats: [{ en: expect.stringContaining("gb18030") }],
    });
    expect(await sample("log-with-nul.log")).toMatchObject({
      text: expect.stringMatching(/\nafter crash\n$/),
      caveats: [{ en: expect.stringContaining("NUL") }],
    });
  });

  test.each([
    ["zeros before it", `${"\0".repeat(5000)}rotated at noon`, "rotated at noon"],
    ["controls between words", "started\x01pid 7\x0f and then stopped", "started pid 7 and then stopped"],
    ["zeros among GBK", "2027-01-02 \xd6\xdc\xb1\xa8\n\0\0\0ok", "2027-01-02 周报\nok"],
    ["nothing but zeros", "\0".repeat(5000), "unsupported"],
    ["controls all through", "name\0\x01\x02".repeat(100), "unsupported"],
    ["the header of a tar file", `${"a.txt".padEnd(257, "\0")}ustar\0${"words ".repeat(500)}`, "unsupported"],
  ])("with %s", async (_what, content, text) => {
    expect(await textOf(bytes(content))).toBe(text);
  });

  test("is never found in random bytes", async () => {
    const noise = fc.nat().map((seed) =>
      createHash("shake256", { outputLength: 200 + (seed % 2000) })
        .update(String(seed))
        .digest(),
    );
    await fc.assert(
      fc.asyncProperty(noise, async (file) => {
        expect(await parseFile(file)).toHaveProperty("fault");
      }),
    );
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

const DOCX = docxOf(paragraph("words"));

test.each([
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
  ["the start of an old Word file", hex("d0cf11e0a1b11ae10000"), "damaged"],
  [
    "an Office file with a password",
    Buffer.concat([hex("d0cf11e0a1b11ae1"), Buffer.from("EncryptedPackage", "utf16le")]),
    "encrypted",
  ],
  ["half a Word file", DOCX.subarray(0, 300), "damaged"],
  ["a Word file of pictures", docxOf("<w:p><w:drawing/></w:p>"), "empty"],

  ["a picture", PNG, "unsupported"],
  ["an empty file", Buffer.alloc(0), "empty"],
])("%s", async (_what, file, text) => {
  expect(await textOf(file)).toBe(text);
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
