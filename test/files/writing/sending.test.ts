import { expect, test, vi } from "vitest";
import { Files } from "../../../src/client/routes/files.ts";
import { writtenFile } from "../../../src/files/writing/write-file.ts";
import { nextQuestion, startWithModel, turn, type } from "../../plugin/consent/turns.ts";
import { fake, freshForEachTest, sendAs, start } from "../../plugin/running.ts";
import { paragraphsOf, rowsOf } from "./read-back.ts";

freshForEachTest();

const send = (filename, fileText) => sendAs("ann", "user:ann", { to: "user:ann", filename, fileText });
const lastFile = () => {
  const { name, url } = fake.sent.findLast(({ payload }) => payload.url).payload;
  return { name, bytes: Buffer.from(fake.readFile(url).bytes) };
};

test("Markdown arrives as a Word file, however its name is typed", async () => {
  await start({});
  for (const filename of ["周报.docx", "a/周报.DOCX  ", "周报．docx", "周报。ｄｏｃｘ", "周报.docx.\u200b"]) {
    expect((await send(filename, "\ufeff# 本周")).ok).toBe(true);
    expect([lastFile().name, paragraphsOf(lastFile().bytes)]).toMatchObject(["周报.docx", [{ style: "Heading1" }]]);
  }
});

test("CSV arrives as a workbook, or with one byte-order mark and no formula", async () => {
  await start({});
  await send("a.xlsx", "\ufeff名,数\n=1+1,-2");
  expect(rowsOf(lastFile().bytes)).toEqual([
    ["名", "数"],
    ["=1+1", [-2, "0"]],
  ]);
  for (const [filename, text] of [
    ["a.csv", "=1+1,名"],
    ["a.CSV", "\ufeff\ufeff=1+1,名"],
    ["a.tsv", "\ufeff=1+1,名"],
  ]) {
    await send(filename, text);
    expect(lastFile().bytes.toString()).toBe("\ufeff'=1+1,名");
  }
});

test("other text arrives byte for byte", async () => {
  await start({});
  const names = ["a.md", "a.ts", "a.dot", "a.svg", "a.zig", "a.pdf.txt", "a.rtf", "a.constructor"];
  for (const [filename, name] of [...names.map((it) => [it, it]), [undefined, "file.txt"], ["docx", "docx.txt"]]) {
    await send(filename, "{\\rtf =1\r\n中");
    expect([lastFile().name.startsWith(name), lastFile().bytes.toString()]).toEqual([true, "{\\rtf =1\r\n中"]);
  }
});

test.each([
  ["a.docx", "application/vnd.openxmlformats-officedocument.wordprocessingml.document"],
  ["a.xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"],
  ["a.csv", "text/csv; charset=utf-8"],
])("%s is uploaded as %s", async (filename, mediaType) => {
  await start({});
  const upload = vi.spyOn(Files.prototype, "upload");
  await send(filename, "a");
  const types = upload.mock.calls.map(([{ data }]) => data.type);
  upload.mockRestore();
  expect(types).toEqual([mediaType]);
});

test("what cannot be made is refused before anyone is asked and anything is sent", async () => {
  await startWithModel();
  const formats = ["pdf", "PPTX", "doc", "xls", "zip", "tar.gz", "png", "odt", "wps", "mp3", "rtf", "key", "pdf. "];
  const refused = [
    ...formats.map((format) => [`a．${format}`, "text", /file cannot be made from it.*\.docx/]),
    ["a.docx", "a".repeat(200_001), /at most 200000 characters/],
    ["a.csv", "a".repeat(5_000_001), /at most 5000000 characters/],
    ["a.xlsx", "a,".repeat(1001), /at most 1000 columns/],
  ];
  const results = await turn("ann", "dm", async (tools) => {
    const all = [];
    for (const [filename, fileText] of refused)
      all.push(await tools.send({ to: "group:g2", message: "Here it is", filename, fileText }));
    return all;
  });
  expect(results).toMatchObject(
    refused.map(([, , error]) => ({ ok: false, code: "invalid_argument", error: expect.stringMatching(error) })),
  );
  expect(
    fake.sent.filter(({ target, payload }) => target === "group:g2" || JSON.stringify(payload).includes("Here")),
  ).toEqual([]);
});

test("a refusal is in Chinese where the bot speaks it", async () => {
  await start({ locale: "zh" });
  expect((await send("a.pdf", "text")).error).toContain("无法生成 .pdf 文件");
});

test.each([
  ["a．docx", "# Plan\n\n**Kafka**", "# Plan\n\n**Kafka**", (bytes) => paragraphsOf(bytes)[1].text, "Kafka"],
  ["a.xlsx", "name\nKafka", "name\nKafka", (bytes) => rowsOf(bytes)[1][0], "Kafka"],
  ["a.csv", "name\n=1+1", "name\n'=1+1", String, "\ufeffname\n'=1+1"],
])("the asker is shown the text of %s, and that is sent", async (filename, fileText, shown, read, expected) => {
  fake.setFeatures({ cards: false });
  await startWithModel();
  const params = { to: "group:g2", filename, fileText };
  const outcome = turn("ann", "dm", (tools) => tools.send(params));
  const question = await nextQuestion();
  params.fileText = "changed meanwhile";
  type("ann", question, "1");
  expect((await outcome).ok).toBe(true);
  for (const part of [lastFile().name, shown]) expect(question.text).toContain(`\`\`\`\n${part}\n\`\`\``);
  expect(read(lastFile().bytes)).toBe(expected);
});

test("a text that takes too long to parse is given up, while this thread goes on", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  const outcome = writtenFile(`${"*a ".repeat(30_000)}${"a* ".repeat(30_000)}`, "a.docx").catch((error) => error);
  await vi.advanceTimersByTimeAsync(10_000).finally(() => vi.useRealTimers());
  expect((await outcome).phrase.en).toContain("within 10 seconds");
});
