import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { passagesIn, searchable } from "../../../src/search/text/file-passages.ts";
import { Matcher } from "../../../src/search/text/matcher.ts";
import { contextAfter } from "../../../src/files/marks.ts";
import { parseQuery } from "../../../src/search/text/query.ts";
import { addToSieve, emptySieve, fingerprintOf, mayHold } from "../../../src/search/text/sieve.ts";
import { recallTools } from "../../../src/tools/index.ts";
import { ANN, controlClock, dataOf } from "../../recall/harness.ts";
import { docxOf, paragraph } from "../../support/office.ts";
import { pdfOf } from "../../support/pdf.ts";
import { allPages, BACKENDS, now, start } from "../harness.ts";
import { allRead, filler, library, namesFound, reading, search, withTexts } from "./harness.ts";

const SENTENCE = "The portal runs on Tomcat 9 behind the proxy.";
const LONG = `${filler(300)}\n${SENTENCE}\n${filler(300)}`;

describe("which document mentions Tomcat", () => {
  test("has the file, its passage and where to read on, by query and by question", async () => {
    const { fake, share } = library();
    share("deploy.docx", docxOf(LONG.split("\n").map(paragraph).join("")));
    share("other.pdf", Buffer.from(pdfOf("Nothing of the kind"), "latin1"));
    const opened = await allRead(reading(fake));
    const [, tool] = recallTools(opened.recall, ANN);
    const requests = [
      { query: "ＴＯＭＣＡＴ" },
      { query: "tomcat", has: "file" },
      { question: "Which document mentions Tomcat?" },
      { question: "哪个文档提到了Tomcat？", has: ["file"] },
    ];
    for (const request of requests) {
      const { messages, note, partial } = dataOf(await tool.execute(request));
      const [{ fileName, content, weak, target, seq, offset }] = messages;
      expect([fileName, weak, note, partial]).toEqual(["deploy.docx", undefined, undefined, undefined]);
      expect(content).toContain(SENTENCE);
      expect(content.length).toBeLessThanOrEqual(500);
      const [{ text }] = dataOf(await opened.recall.read({ ...ANN, target, seq, offset })).files;
      expect(text.slice(0, 900)).toContain(SENTENCE);
    }
    expect(opened.records.filter(({ action }) => action === "search:hits")).toMatchObject(
      requests.map(() => ({ target: "g1", result: "allowed" })),
    );
  });

  test("names the right one of a forward's files, whose offset no recording or burnt part shifts", async () => {
    const { fake, fileOf } = library();
    fake.setFeatures({ speech: true });
    const parts = [
      { ...fileOf("words.mp3", "周五上线".repeat(500)), type: 4 },
      { ...fileOf("burnt.txt", "Tomcat zqsecret"), flame: 1 },
      fileOf("first.txt", filler(100)),
      fileOf("second.txt", LONG),
    ];
    fake.post("olga", "group:g1", {
      type: 11,
      msgs: parts.map((payload) => ({ from_uid: "olga", timestamp: 1, payload })),
    });
    const opened = await allRead(reading(fake));
    const { messages } = await search(opened, { query: "Tomcat" });
    expect(messages).toMatchObject([{ fileName: "second.txt", mediaUrl: expect.stringMatching(/second\.txt$/) }]);
    const [{ target, seq, offset }] = messages;
    const [{ name, text }] = dataOf(await opened.recall.read({ ...ANN, target, seq, offset })).files;
    expect([name, text.slice(0, 900).includes(SENTENCE)]).toEqual(["second.txt", true]);
    expect((await search(opened, { query: "zqsecret" })).messages).toEqual([]);
  });

  test.each(BACKENDS)(
    "says that contents are not searched, with the %s backend and no search.files",
    async (backend) => {
      const { fake, share, downloads } = library();
      share("deploy.txt", LONG);
      const opened = await start(backend, fake);
      for (const request of [{ query: "Tomcat" }, { question: "Who runs Tomcat?" }])
        expect((await search(opened, request)).note).toMatch(/not by their contents|what files contain/);
      expect(downloads()).toEqual([]);
    },
  );
});

test("a query matches in a file as it does in a message", async () => {
  const shelf = library();
  shelf.share(
    "报价.txt",
    `${filler(20)}\n本期的部\n署方案：总價 42,000 元，用 v1.2.3 的 C++ 库。\n${filler(90)}\nSigned by Zoë, INC-4821.`,
  );
  shelf.share("ledger.txt", "Date\tDebit\tCredit\n2026-01-02\t\t750 refund");
  const opened = await withTexts(shelf);
  const found = ["部署方案", "总价", "42,000", "1.2.3", "c++", "zoe", '"signed by zoë"', "总价 zoe", "报价 zoe"];
  const loosely = ["42000", "INC4821", "signing"];
  for (const query of [...found, ...loosely]) {
    const { messages, note } = await search(opened, { query, has: "file" });
    expect([query, messages.map((it) => it.fileName), note?.includes("loosely") ?? false]).toEqual([
      query,
      ["报价.txt"],
      loosely.includes(query),
    ]);
  }
  for (const query of ['"zoe signed"', "总价 refund", "c#", "okapi"])
    expect(await namesFound(opened, { query })).toEqual([]);
  expect(await namesFound(opened, { query: "okapi", also: ["refund"] })).toEqual(["ledger.txt"]);
  expect((await search(opened, { query: "refund" })).messages[0].content).toContain("2026-01-02\t\t750");
});

test("words are found as a reader joins them, and our own labels are none", async () => {
  const shelf = library();
  const lines = [
    "[page 1]",
    "甲    方：青禾",
    "合 同 编 号\t8",
    "违约[inserted: 赔偿]金为[inserted: 3]0%",
    "质[deleted: 量][inserted: 保]期",
    "[deleted: okapi clause] [hidden: zebra]",
  ];
  shelf.share("合同.txt", lines.join("\n"));
  const opened = await withTexts(shelf);
  const countOf = async (query) => [query, (await search(opened, { query: `"${query}"` })).count];
  for (const query of ["甲方", "合同编号", "违约赔偿金", "30%", "质保期", "okapi clause", "zebra"])
    expect(await countOf(query)).toEqual([query, 1]);
  for (const query of ["page", "deleted", "hidden", "inserted"]) expect(await countOf(query)).toEqual([query, 0]);
});

test("a file with the very words does not hide a message that has them in another form", async () => {
  const shelf = library();
  shelf.fake.post("ann", "group:g1", "The price is 42,000");
  shelf.share("near.txt", "price 42000");
  shelf.share("apart.txt", `price\n${filler(90)}\n42000`);
  const opened = await withTexts(shelf);
  expect(await namesFound(opened, { query: "price 42000" })).toEqual(["The price is 42,000", "near.txt", "apart.txt"]);
  expect((await search(opened, { query: "price 42000", has: "file" })).note).toBeUndefined();
});

test("loose words are found on both sides of a cut", async () => {
  const shelf = library();
  shelf.share("a.txt", `${"pad ".repeat(90)}okapi\nrhinoceros ${"pad ".repeat(200)}`);
  expect(await namesFound(await withTexts(shelf), { query: "okapis rhinoceros" })).toEqual(["a.txt"]);
});

test("a hit in a table begins with the row that has all the words", async () => {
  const shelf = library();
  const rows = Array.from(
    { length: 300 },
    (_, at) => `${at}\t${at % 7 === 0 ? "West" : "East"}\t${at % 30 === 3 ? "lamp" : "desk"}\t${100 + at}`,
  );
  shelf.share("sales.txt", rows.join("\n"));
  const [{ content }] = (await search(await withTexts(shelf), { query: "lamp west" })).messages;
  expect(content.split("\n")[0]).toBe("[文件: sales.txt] 63\tWest\tlamp\t163");
});

test("a passage says which page it is on, and keeps the marks that began before it", async () => {
  const shelf = library();
  const clause = "The buyer pays for everything [as agreed] and more. ".repeat(20);
  const marked = { okapi: ["~~", "~~"], zebra: ["[hidden: ", "]"], tapir: ["[deleted: ~~", "~~]"], koala: ["", ""] };
  const pages = Object.entries(marked).map(
    ([word, [opening, closing]], at) =>
      `[page ${at + 1}]\n~~old~~ [hidden: a] ${opening}${clause}${word} ${clause}${closing}`,
  );
  shelf.share("terms.txt", pages.join("\n\n"));
  const opened = await withTexts(shelf);
  for (const [at, [word, [opening]]] of Object.entries(marked).entries()) {
    for (const request of [{ query: word }, { question: `${word}?` }]) {
      const [{ content }] = (await search(opened, request)).messages;
      expect(content).toContain(word);
      const lead = `[文件: terms.txt] [page ${at + 1}]\n${opening}`;
      expect([content.slice(0, lead.length), /~~|hidden|deleted/.test(content.slice(lead.length))]).toEqual([
        lead,
        false,
      ]);
    }
  }
});

test("a query that has no time for all files gives what it has, and says so", async () => {
  const shelf = library();
  for (let at = 0; at < 260; at++)
    shelf.share(`${at}.txt`, `${"red the and ".repeat(200)}${at === 259 ? "the red" : ""}`, {
      silent: true,
      timestamp: now() - 900 + at,
    });
  const opened = await withTexts(shelf);
  const { file } = opened.parts.search.indexer;
  const [passTime, during] = [controlClock(), file.during.bind(file)];
  vi.spyOn(file, "during").mockImplementation((signal) => ({
    call: (operation, ...values) => (
      passTime(operation === "findInFiles" ? 60_000 : 0),
      during(signal).call(operation, ...values)
    ),
  }));
  expect(await search(opened, { query: '"the red"' })).toMatchObject({
    messages: [{ fileName: "259.txt" }],
    partial: true,
  });
});

test("the filters, the short forms and a count apply to what files say", async () => {
  const shelf = library();
  shelf.share("old.txt", SENTENCE, { timestamp: now() - 40 * 86_400, target: "group:g2", from: "bob" });
  shelf.share("new.txt", SENTENCE);
  shelf.fake.post("ann", "group:g1", "Tomcat again");
  const opened = await withTexts(shelf);
  for (const words of [{ query: "Tomcat" }, { question: "Tomcat?" }]) {
    const names = (filter) => namesFound(opened, { ...words, has: "file", ...filter });
    expect([await names({ from: "bob" }), await names({ since: "7d" }), await names({ exclude: "g1" })]).toEqual([
      ["old.txt"],
      ["new.txt"],
      ["old.txt"],
    ]);
    expect(await namesFound(opened, { ...words, has: "link" })).toEqual([]);
  }
  const [{ offset }] = (await search(opened, { query: "portal", target: "g1" })).messages;
  const short = (compact) => search(opened, { query: "portal", target: "g1", compact });
  expect((await short(true)).conversations[0].messages[0].offset).toBe(offset);
  expect((await short("lines")).conversations[0].lines).toContain(`[文件: new.txt] ${SENTENCE} (offset ${offset})`);
  expect(await search(opened, { query: "Tomcat", countBy: "from" })).toMatchObject({ total: 3 });
});

describe("a short answer in the chat", () => {
  const ANSWER = "We upgrade Tomcat on Friday";

  test("comes before any number of newer documents, whose pages give each once", async () => {
    const shelf = library();
    for (const text of [ANSWER, "Tomcat is old"]) shelf.fake.post("ann", "group:g2", text, { timestamp: now() - 9000 });
    for (let at = 0; at < 230; at++)
      shelf.share(`${at}.txt`, "When to upgrade Tomcat, and how to upgrade Tomcat.\n".repeat(12), {
        target: "group:g2",
        timestamp: now() - 5000 + at,
        silent: true,
      });
    const opened = await withTexts(shelf);
    expect((await namesFound(opened, { query: "upgrade Tomcat" })).slice(0, 2)).toEqual([ANSWER, "229.txt"]);
    expect((await namesFound(opened, { question: "When do we upgrade Tomcat?" })).slice(0, 2)).toContain(ANSWER);
    for (const limit of [1, 2, 50]) {
      const request = { ...ANN, query: "Tomcat", limit, ...(limit < 50 && { until: now() - 4995 }) };
      const seqs = (await allPages(opened.recall, request)).flatMap(({ messages }) => messages.map(({ seq }) => seq));
      expect(new Set(seqs).size).toBe(seqs.length);
      expect(limit === 50 ? seqs.length === 232 : seqs.length >= 7).toBe(true);
    }
  });

  test("is shown as it was written, though its own file has a word of the question", async () => {
    const shelf = library();
    shelf.share("notes.txt", `${filler(30)}\nTomcat`, { marks: { caption: ANSWER } });
    const [hit] = (await search(await withTexts(shelf), { question: "When do we upgrade Tomcat?" })).messages;
    expect([hit.content, hit.offset]).toEqual([`[文件: notes.txt] ${ANSWER}`, undefined]);
  });
});

test("a question finds the one passage of a long file that has its words together", async () => {
  const shelf = library();
  const scattered = ["The warranty is void.", "Payment is by transfer.", "The period is open."].join(
    `\n${filler(60)}\n`,
  );
  shelf.share("scattered.txt", scattered);
  shelf.share("contract.txt", `${scattered}\n${filler(60)}\nThe warranty period is 24 months.\n${filler(60)}`, {
    target: "group:g2",
  });
  const [best, other] = (await search(await withTexts(shelf), { question: "How long is the warranty period?" }))
    .messages;
  expect([best.fileName, best.content.includes("24 months"), best.weak]).toEqual(["contract.txt", true, undefined]);
  expect([other.fileName, other.weak]).toEqual(["scattered.txt", true]);
});

describe("for any text", () => {
  const pieces = [
    "okapi ",
    "Okapis ",
    "run",
    "ning ",
    "部",
    "署",
    "方案",
    "\n",
    "\t",
    "v1.2 ",
    "c++ ",
    "。",
    "😀",
    "\0",
    "~~ ",
    "[hidden: ",
    "] ",
    "\n[page 2]\n",
    "x".repeat(150),
    "的".repeat(130),
  ];
  const texts = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 70, size: "max" })
    .map((parts) => parts.join(""));

  test("its passages make it up whole, and keep to their lengths", () => {
    const property = fc.property(
      fc.oneof(texts, fc.string({ unit: "grapheme", maxLength: 900, size: "max" })),
      (text) => {
        const passages = [...passagesIn(text)];
        expect(passages.map((it) => it.text).join("")).toBe(text.replace(/(?![\t\n])\p{Cc}/gu, " "));
        for (const [at, { start, context, text: own }] of passages.entries()) {
          expect(start).toBe(passages.slice(0, at).reduce((sum, it) => sum + it.text.length, 0));
          expect(context).toBe(contextAfter(text.slice(0, start)));
          expect(own.length <= 400 && (own.length >= 200 || at === passages.length - 1)).toBe(true);
        }
      },
    );
    fc.assert(property, { numRuns: 300 });
  });

  test("a query finds the file exactly if it matches the whole text, wherever that is cut", async () => {
    const shelf = library();
    const samples = fc.sample(texts, 45).map((text) => text.replaceAll("\0", " "));
    for (const [at, text] of samples.entries()) shelf.share(`${at}.txt`, text, { silent: true });
    const opened = await withTexts(shelf);
    for (const words of ["okapi", "running", "部署", "署方案部", "的部", "1.2", "c++ okapi", "😀", "okapis running"]) {
      const query = `"${words}"`;
      const matcher = new Matcher(parseQuery(query));
      const expected = samples.flatMap((text, at) => (matcher.score(searchable(text)) > 0 ? `${at}.txt` : []));
      const found = await namesFound(opened, { query, limit: 50, has: "file" });
      expect([query, found.sort()]).toEqual([query, expected.sort()]);
    }
  });

  test("a sieve holds every word that was put in, and few others", () => {
    const property = fc.property(
      fc.uniqueArray(fc.string({ unit: "grapheme" }), { maxLength: 400, size: "max" }),
      (words) => {
        const sieve = emptySieve(words.length);
        for (const word of words) addToSieve(sieve, fingerprintOf(word));
        expect(words.filter((word) => !mayHold(sieve, fingerprintOf(word)))).toEqual([]);
        const strangers = Array.from({ length: 500 }, (_, at) => `stranger ${at}`);
        expect(strangers.filter((word) => mayHold(sieve, fingerprintOf(word))).length).toBeLessThan(25);
      },
    );
    fc.assert(property, { numRuns: 50 });
  });
});
