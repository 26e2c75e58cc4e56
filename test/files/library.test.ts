import { describe, expect, onTestFinished, test } from "vitest";
import { DmworkClient } from "../../src/client/client.ts";
import { kindOfFile } from "../../src/files/file-kind.ts";
import { serve } from "../client/servers.ts";
import { ANN, BOB, codeOf, dataOf, open, sample } from "../recall/harness.ts";
import { docxOf, paragraph } from "../support/office.ts";
import { pdfOf } from "../support/pdf.ts";
import { PNG } from "../support/png.ts";

const QUOTE = docxOf(paragraph("总价 42,000 元"));

function setUp(options) {
  const fake = sample();
  const { recall, ...rest } = open(fake, { files: true, ...options });
  const stored = (name, content) => fake.addFile(`chat/1/${name}`, content);
  const postPayload = (payload) => ({ ...ANN, target: "g1", seq: fake.post("olga", "group:g1", payload).message_seq });
  const postFile = (name, content, more) => postPayload({ type: 8, name, url: stored(name, content), ...more });
  const filesOf = async (request, callOptions) => dataOf(await recall.read(request, callOptions)).files;
  const downloads = () => fake.requests.filter(({ path }) => path.includes("chat/1/"));
  return { fake, recall, stored, postPayload, postFile, filesOf, downloads, ...rest };
}

test.each([
  ["报价.docx", QUOTE, "总价 42,000 元"],
  ["a.pdf", Buffer.from(pdfOf("total"), "latin1"), "total"],
  ["a.csv", "\ufeffID3,BM\r\n1,2", "ID3,BM\n1,2"],
  ["renamed.png", QUOTE, "总价 42,000 元"],
])("%s is read by its seq", async (name, content, text) => {
  const { postFile, filesOf } = setUp();
  expect(await filesOf({ ...postFile(name, content), compact: true })).toEqual([{ name, text }]);
});

test("nothing is downloaded without the option, for a list, for an outsider or without an audit record", async () => {
  const { fake, recall, postFile, filesOf, downloads } = setUp();
  const request = postFile("a.docx", QUOTE);
  const audit = () => Promise.reject(new Error("full"));
  expect(dataOf(await open(fake).recall.read(request)).files).toBeUndefined();
  expect(await filesOf({ ...request, seq: undefined })).toBeUndefined();
  expect(codeOf(await recall.read({ ...request, ...BOB }))).toBe("not_member");
  expect(codeOf(await open(fake, { files: true, audit }).recall.read({ ...request, origin: "group:g1" }))).toBe(
    "unavailable",
  );
  expect(downloads()).toEqual([]);
  expect([(await filesOf(request)).length, downloads().length > 0]).toEqual([1, true]);
});

test("pages go through a message's own text and then each file's, and keep to the size", async () => {
  const { recall, stored, postPayload } = setUp();
  const texts = ["周报😀".repeat(900), "b".repeat(5000)];
  const parts = [
    ...texts.map((text, at) => ({ type: 8, name: `${at}.txt`, url: stored(`${at}.txt`, text) })),
    { type: 5, url: "v.mp4" },
  ];
  const request = postPayload({
    type: 11,
    users: [],
    msgs: parts.map((payload) => ({ from_uid: "olga", timestamp: 1, payload })),
  });
  const pages = [];
  do pages.push(dataOf(await recall.read({ ...request, offset: pages.at(-1)?.nextOffset }, { maxResultSize: 8000 })));
  while (pages.at(-1).hasMore);
  const textOf = (name) =>
    pages
      .flatMap(({ files }) => files.filter((file) => file.name === name).map((file) => file.text ?? file.note))
      .join("");
  expect(["0.txt", "1.txt", "video"].map(textOf)).toEqual([...texts, "A video cannot be watched."]);
  expect([pages.length > 3, pages.every((page) => JSON.stringify(page).length < 8000)]).toEqual([true, true]);
  expect(codeOf(await recall.read({ ...request, offset: pages[0].length }))).toBe("invalid_argument");
});

test("struck text is marked on each of its lines, and a page that begins inside it says so", async () => {
  const { postFile, recall } = setUp();
  const request = postFile(
    "a.docx",
    docxOf("<w:p><w:r><w:rPr><w:strike/></w:rPr><w:t>old fee</w:t><w:br/><w:t>old term</w:t></w:r></w:p>"),
  );
  const { files, length } = dataOf(await recall.read(request));
  expect(files[0].text).toBe("~~old fee~~\n~~old term~~");
  const noteAt = async (fromEnd) => dataOf(await recall.read({ ...request, offset: length - fromEnd })).files[0].note;
  expect(
    [await noteAt(6), await noteAt(12)].map((note) => note.includes('begins inside text that is marked "~~"')),
  ).toEqual([true, false]);
});

test("a later page says so if one of the message's files could not be fetched", async () => {
  const { fake, recall, stored, postPayload } = setUp();
  const parts = ["0.txt", "1.txt"].map((name) => ({ type: 8, name, url: stored(name, "word ".repeat(200)) }));
  const request = postPayload({
    type: 11,
    msgs: parts.map((payload) => ({ from_uid: "olga", timestamp: 1, payload })),
  });
  fake.fault("getObject", { kind: "reset" }, { when: ({ path }) => path.endsWith("0.txt") });
  const notFetched = expect.stringContaining("could not be fetched");
  expect(dataOf(await recall.read({ ...request, offset: 500 })).files[0]).toEqual({ name: "0.txt", note: notFetched });
  expect(await recall.read({ ...request, offset: 1500 })).toMatchObject({ code: "unavailable", error: notFetched });
});

describe("an image", () => {
  test("goes to onImage, and never into the result", async () => {
    const { postFile, filesOf } = setUp();
    const [request, images] = [postFile("a.png", PNG, { type: 2 }), []];
    expect(await filesOf(request)).toEqual([{ name: "a.png", note: "This is an image, which cannot be shown here." }]);
    expect(await filesOf(request, { onImage: (image) => images.push(image) })).toEqual([
      { name: "a.png", note: "The image follows this result." },
    ]);
    expect(images).toEqual([{ mimeType: "image/png", data: PNG.toString("base64") }]);
  });

  test.each([["no picture"], [Buffer.concat([PNG, Buffer.alloc(4e6)])], [Buffer.from("II*\0 a scan")]])(
    "that a model's service would refuse gets a sentence (%#)",
    async (content) => {
      const { postFile, filesOf } = setUp();
      const images = [];
      const [{ note }] = await filesOf(postFile("a.png", content), { onImage: (image) => images.push(image) });
      expect([note, images]).toEqual([expect.stringContaining("damaged, too large"), []]);
    },
  );
});

test("a recording is transcribed where the server can", async () => {
  const { fake, postFile, filesOf } = setUp();
  const request = postFile("a.mp3", "周五上线", { type: 4 });
  expect((await filesOf(request))[0].note).toContain("could not be transcribed");
  fake.setFeatures({ speech: true });
  expect((await filesOf(request))[0].text).toBe("周五上线");
});

describe("a download", () => {
  test("from a private address is refused with a sentence, unless mediaOrigins names it", async () => {
    const wiki = await serve((response) => response.end("inside"));
    const payload = { type: 8, name: "a.txt", url: `${wiki.url}/a.txt` };
    const closed = setUp();
    const [{ note }] = await closed.filesOf(closed.postPayload(payload));
    expect([note, closed.errors[0].code, wiki.requests]).toEqual([
      expect.stringContaining("mediaOrigins"),
      "private_address",
      [],
    ]);
    const fake = await sample().listen();
    onTestFinished(() => fake.close());
    const client = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken });
    const { recall } = open(fake, { client, files: true, mediaOrigins: [`${wiki.url.toUpperCase()}/wiki/`] });
    const { message_seq: seq } = fake.post("olga", "group:g1", payload);
    expect(dataOf(await recall.read({ ...ANN, target: "g1", seq })).files[0].text).toBe("inside");
    expect(wiki.requests[0].headers.authorization).toBeUndefined();
  });

  test("that is too large or absent gets a sentence", async () => {
    const { postFile, postPayload, filesOf } = setUp({ mediaMaxMb: 1 });
    expect((await filesOf(postFile("a.txt", Buffer.alloc(2 ** 20 + 1, "a"))))[0].note).toContain("over 1 MB");
    expect((await filesOf(postPayload({ type: 8, url: "chat/1/gone.txt" })))[0].note).toContain("could not be fetched");
  });

  test.each(["the caller's signal", "the recall's closing"])("ends with %s, as a failure", async (ending) => {
    const { fake, recall, postFile } = setUp();
    const [hold, stop] = [fake.hold("downloadFile"), new AbortController()];
    const reading = recall.read(postFile("a.txt", "text"), { signal: stop.signal });
    await hold.arrived;
    await (ending.includes("signal") ? stop.abort() : recall.close());
    expect(codeOf(await reading)).toBe("unavailable");
    hold.release();
  });
});

test.each([
  { mediaMaxMb: 0 },
  { mediaMaxMb: 101 },
  { mediaOrigins: ["wiki.example"] },
  { mediaOrigins: "*" },
  { files: "all" },
])("the option %j is named as wrong", (options) => {
  expect(() => setUp(options)).toThrow(Object.keys(options)[0]);
});

test.each([
  ["\xff\xd8\xff\xe0", "a.txt", undefined, "image"],
  ["%PDF-1.7", "a.jpg", "image/jpeg", "file"],
  ["\xff\xfen\0a\0", "a", undefined, "file"],
  ["BMW sales, 2026", "a", undefined, "file"],
  ["<svg/>", "a", "image/svg+xml", "file"],
  ["export {};", "a.txt", "video/mp2t", "file"],
  ["\0\0\0 ftypisom", "a.mp4", undefined, "video"],
  ["\0\0\0 ftypisom", "A.M4A", undefined, "voice"],
  ["\x1aE\xdf\xa3", "a", "audio/webm", "voice"],
  ["#!AMR\n", "a", undefined, "voice"],
  ["unknown", "a", "AUDIO/silk", "voice"],
])("%j, named %s and served as %s, is of the kind %s", (start, name, header, kind) => {
  expect(kindOfFile(Buffer.from(start, "latin1"), name, header)).toBe(kind);
});
