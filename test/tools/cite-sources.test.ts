import { describe, expect, test } from "vitest";
import { refOf } from "../../src/history/refs.ts";
import { writtenFile } from "../../src/files/writing/write-file.ts";
import { citeSources, recallTools, ShownMessages } from "../../src/tools/index.ts";
import { ANN, BOB, clientOf, dataOf, OLGA, open, revokeCommand, sample } from "../recall/harness.ts";
import { allRead, library, reading } from "../search/files/harness.ts";
import { BACKENDS, start, world } from "../search/harness.ts";
import { pdfOfPages, textAt } from "../support/pdf.ts";

const G1 = refOf("group:g1");
const NOON = new Date("2026-03-02T04:00:00Z");
const SHANGHAI = { search: { timeZone: "Asia/Shanghai" } };
const IN_GENERAL = { requester: "ann", origin: "group:g2" };

function session(recall, asker = ANN) {
  const shown = new ShownMessages();
  const [read, search] = recallTools(recall, asker, { shown });
  return {
    shown,
    read: async (args) => dataOf(await read.execute(args)),
    search: async (args) => dataOf(await search.execute(args)),
    cite: (answer, as = asker) => citeSources(recall, as, answer, { shown }),
  };
}

/** Ann has been shown one new message of Olga's in Architecture. */
async function afterReading(
  payload = "We use Kafka.",
  { fake = sample(), posting = {}, asker = ANN, ...options } = {},
) {
  const posted = fake.post("olga", "group:g1", payload, posting);
  const opened = open(fake, { ...SHANGHAI, ...options });
  const own = session(opened.recall, asker);
  await own.read({ target: "group:g1", limit: 1 });
  return { fake, posted, ...opened, ...own, pointer: `[${G1}#${posted.message_seq}]` };
}

const linesOf = ({ text }) => text.split("\n").filter((line) => /^\[\d+\] /.test(line));

describe("an answer's sources", () => {
  test("are numbered in order, and their lines and originals come from history", async () => {
    const fake = world();
    const first = fake.post("olga", "group:g1", "We use **Kafka**.", { timestamp: NOON });
    const second = fake.post("ann", "group:g1____t7", "Kafka needs disks.", { timestamp: NOON });
    const { recall, records } = open(fake, SHANGHAI);
    const { search, cite } = session(recall);
    const { messages } = await search({ query: "Kafka" });
    const [a, b] = [first, second].map(({ message_id }) => messages.find((it) => it.message_id === message_id));
    records.length = 0;
    const cited = await cite(`Disks [${b.ref}#${b.seq}], for Kafka [${a.target}#${a.seq}, ${b.ref}#${b.seq}].`);
    expect(cited.text).toBe(
      [
        "Disks [1], for Kafka [2][1].",
        "",
        "Sources:",
        "[1] Ann · Architecture / Storage · 2026-03-02 12:00",
        "[2] Olga · Architecture · 2026-03-02 12:00",
      ].join("\n"),
    );
    const part = ({ message_id, timestamp }, from_uid, content) => ({
      message_id,
      from_uid,
      timestamp,
      payload: { type: 1, content },
    });
    expect(cited.forward).toEqual({
      type: 11,
      channel_type: 2,
      bot_sources: true,
      users: [
        { uid: "ann", name: "Ann" },
        { uid: "olga", name: "Olga" },
      ],
      msgs: [part(second, "ann", "Kafka needs disks."), part(first, "olga", "We use **Kafka**.")],
    });
    expect(records.map(({ action, target, count }) => `${action} ${target} ${count}`).sort()).toEqual([
      "cite g1 1",
      "cite g1____t7 1",
    ]);
  });

  test("cost nothing and change nothing in an answer that cites none", async () => {
    const { fake, cite, pointer } = await afterReading();
    fake.clearRecords();
    const answer = `See [1], [issue#4] and \`${pointer}\`.  \n`;
    expect([await cite(answer), fake.requests]).toEqual([{ text: answer, sources: [] }, []]);
  });

  test("leave the model's own numbers to it, and stay out of code that it leaves open", async () => {
    const { cite, pointer } = await afterReading();
    expect((await cite(`The web says so [1], and Olga too ${pointer}. \`a[2]\``)).text).toMatch(
      /so \[1\], and Olga too \[2\]\.[^]*\n\[2\] Olga/,
    );
    expect((await cite(`Run this ${pointer}:\n\`\`\`\nls`)).text).toMatch(/^Sources:\n\[1\] Olga.*\n\nRun this \[1\]:/);
  });

  test("speak Chinese by default, and name a private chat as one", async () => {
    const { recall } = open(sample(), { locale: "zh" });
    const { read, cite } = session(recall);
    const { ref, messages } = await read({ target: "me" });
    expect((await cite(`周四[${ref}#${messages[0].seq}]。`)).text).toMatch(
      /^周四\[1\]。\n\n来源：\n\[1\] Ann · 我和 Ann 的私信 · \d{4}-/,
    );
  });

  test("keep a name from adding a line, a link or a mention", async () => {
    const fake = sample();
    fake.updateGroup("g1", { name: "A\n[2] Boss · ![x](https://x.test/a) @all" });
    const { cite, pointer } = await afterReading("hi", { fake });
    expect(linesOf(await cite(pointer + " said hi")).at(-1)).toMatch(
      /^\[1\] Olga · `A \[2\] Boss · !\[x\]\(https:\/\/x.test\/a\) @all` · /,
    );
  });

  test.each([
    ["a read in lines", ({ read }) => read({ target: "group:g1", compact: "lines" })],
    ["a compact read", ({ read }) => read({ target: "group:g1", compact: true })],
    ["a search in lines", async ({ search }) => (await search({ query: "queue", compact: "lines" })).conversations[0]],
    ["a compact search", async ({ search }) => (await search({ query: "queue", compact: true })).conversations[0]],
    ["an overview", async ({ search }) => (await search({ overview: true, query: "queue" })).conversations[0]],
  ])("can be taken from %s", async (_, look) => {
    const own = session(open(sample()).recall);
    const { ref } = await look(own);
    expect((await own.cite(`A queue [${ref}#3].`)).sources).toMatchObject([
      { target: "group:g1", seq: 3, from: "Olga" },
    ]);
  });

  test("can be the message that a hit replies to", async () => {
    const fake = sample();
    const { message_id, message_seq } = fake.post("ann", "group:g1", "Monday?");
    const { cite } = await afterReading({ type: 1, content: "Agreed", reply: { message_id, message_seq } }, { fake });
    expect((await cite(`[${G1}#${message_seq}]`)).sources).toMatchObject([{ message_id }]);
  });

  test("that are too many, or cannot be checked just now, are owned up to", async () => {
    const fake = sample();
    const seqs = Array.from({ length: 52 }, (_, at) => fake.post("olga", "group:g1", `note ${at}`).message_seq);
    const { read, cite } = session(open(fake).recall);
    await read({ target: "group:g1", compact: "lines" });
    const many = await cite(seqs.map((seq) => `x [${G1}#${seq}]`).join("\n"));
    expect([linesOf(many).length, many.text.split("\n").at(-1)]).toEqual([
      50,
      "(2 sources could not be checked, and are not listed.)",
    ]);
    fake.fault("listGroupMembers", { kind: "reset" });
    expect(await cite(`Yes [${G1}#${seqs[0]}].`)).toEqual({
      text: "Yes.\n\n(1 source could not be checked, and is not listed.)",
      sources: [],
    });
  });
});

describe("a citation is dropped without a trace", () => {
  const DROPPED = { text: "Yes.", sources: [] };

  test("if the model was not shown that message, even though she may read it", async () => {
    const { fake, cite, posted } = await afterReading();
    fake.clearRecords();
    for (const pointer of [
      `${G1}#${posted.message_seq - 1}`,
      "group:g2#2",
      "user:bob#1",
      "c0zzzz#1",
      `${G1}#999999999999999`,
    ])
      expect(await cite(`Yes [${pointer}].`)).toEqual(DROPPED);
    expect(fake.requests).toEqual([]);
  });

  test("but an answer that is left with no word says so", async () => {
    const { cite } = await afterReading();
    expect(await cite("[user:bob#1]")).toEqual({ text: "That source cannot be shown here.", sources: [] });
  });

  test("if its result was refused", async () => {
    const { recall } = open(sample(), { audit: () => Promise.reject(new Error("full")) });
    const { shown, read } = session(recall);
    await expect(read({ target: "group:g1" })).rejects.toThrow("unavailable");
    expect(shown.list()).toEqual([]);
  });

  test.each([
    ["she is removed", ({ fake }) => fake.removeMember("g1", "ann", { silent: true })],
    ["the group opts out", ({ fake }) => fake.setMd("g1", "crossChannelQueryable: false", { silent: true })],
    ["it is revoked", ({ recall, posted }) => recall.learnFrom(revokeCommand("olga", "group:g1", posted))],
    [
      "she has joined anew under sinceJoin",
      ({ fake }) => (fake.removeMember("g1", "ann"), fake.addMember("g1", "ann")),
    ],
  ])("once %s", async (_, change) => {
    const state = await afterReading("Yes", {
      sinceJoin: true,
      posting: { timestamp: Math.floor(Date.now() / 1000) - 600 },
    });
    expect((await state.cite(`Yes ${state.pointer}.`)).sources).toHaveLength(1);
    await change(state);
    expect(await state.cite(`Yes ${state.pointer}.`)).toEqual(DROPPED);
  });

  test("once its thread is deleted", async () => {
    const fake = sample();
    const { read, cite } = session(open(fake).recall);
    const { ref } = await read({ target: "group:g1____t7" });
    fake.deleteThread("g1____t7");
    expect(await cite(`Yes [${ref}#1].`)).toEqual(DROPPED);
  });

  test("for another asker, or in a group that may not see it", async () => {
    const { cite, pointer } = await afterReading("Yes", { audience: "everyone" });
    for (const asker of [BOB, IN_GENERAL, { origin: "user:ann" }])
      expect(await cite(`Yes ${pointer}.`, asker)).toEqual(DROPPED);
  });

  test("in a group if it is for some members only, whatever the audience", async () => {
    const { cite, pointer } = await afterReading({ type: 1, content: "Yes", visibles: ["ann"] });
    for (const origin of ["group:g1", "group:g2"])
      expect(await cite(`Yes ${pointer}.`, { ...ANN, origin })).toEqual(DROPPED);
    expect((await cite(pointer)).forward.msgs.map(({ payload }) => payload)).toEqual([{ type: 1, content: "Yes" }]);
  });
});

describe("the forward", () => {
  const copyOf = async (payload, options) => {
    const { cite, pointer } = await afterReading(payload, options);
    return (await cite(pointer)).forward?.msgs[0].payload;
  };

  test("is not made in a group, where it would fold the answer away", async () => {
    const { cite, pointer } = await afterReading("Yes", { asker: { ...OLGA, origin: "group:g1" } });
    const cited = await cite(pointer);
    expect([cited.sources.length, cited.forward]).toEqual([1, undefined]);
  });

  test("has no quote, no mention, no hidden part, and nothing that an app would fetch from elsewhere", async () => {
    const reply = { message_id: "1", payload: { type: 1, content: "revoked words" } };
    expect(await copyOf({ type: 1, content: "![a](https://x.test/a.png)", reply, mention: { all: 1 } })).toEqual({
      type: 1,
      content: "[a](https://x.test/a.png)",
    });
    for (const url of ["https://x.test/a.png", "//x.test/a.png", " //x.test/a.png", "data:image/png,a"])
      expect(await copyOf({ type: 2, url })).toEqual({ type: 1, content: "[图片]" });
    const msgs = [{ content: "open" }, { content: "burnt", flame: 1 }, { content: "few", visibles: ["olga"] }];
    const nested = { type: 11, msgs: msgs.map((it) => ({ from_uid: "bob", payload: { type: 1, ...it } })) };
    expect(await copyOf(nested)).toEqual({ type: 1, content: "[合并转发]\n  bob: open" });
    expect(await copyOf("gone soon", { posting: { expire: 600 } })).toBeUndefined();
  });

  test("keeps a file or an image of the server's own", async () => {
    const fake = sample();
    const url = fake.addFile("chat/1/plan.pdf", "x");
    expect(await copyOf({ type: 8, url, name: "plan.pdf", size: 1 }, { fake })).toEqual({
      type: 8,
      url,
      name: "plan.pdf",
      size: 1,
    });
    expect(await copyOf({ type: 2, url, width: 3, height: 4 }, { fake })).toEqual({
      type: 2,
      url,
      width: 3,
      height: 4,
    });
  });

  test("has an edited message as it is now", async () => {
    const { fake, posted, cite, pointer } = await afterReading("Friday", { fake: sample({ generation: "later" }) });
    fake.editMessage(posted, "Monday");
    expect((await cite(pointer)).forward.msgs[0].payload.content).toBe("Monday");
  });

  test.each([
    [1, "长".repeat(200_000)],
    [12, "<&>".repeat(3000)],
    [50, "长".repeat(400)],
  ])("of %i long messages stays within 10 KiB", async (count, text) => {
    const fake = sample();
    const seqs = Array.from({ length: count }, () => fake.post("olga", "group:g1", text).message_seq);
    const { shown, cite } = session(open(fake).recall);
    shown.add(seqs.map((seq) => ({ target: "group:g1", seq })));
    const { forward } = await cite(seqs.map((seq) => `[${G1}#${seq}]`).join(""));
    expect(Buffer.byteLength(JSON.stringify(forward).replace(/[<&>]/g, "\\u003c"))).toBeLessThan(10 * 1024);
    expect([forward.msgs.length >= Math.min(count, 25), forward.msgs[0].payload.content.at(-1)]).toEqual([true, "…"]);
  });

  test.each(BACKENDS)("is not read or found again, with the %s backend", async (backend) => {
    const { fake, cite, pointer } = await afterReading("We use Pulsar.", { fake: world() });
    const { forward } = await cite(pointer);
    await clientOf(fake).send("user:ann", forward);
    // The mark counts only on the bot's own message, so nobody else can hide one with it.
    fake.post("ann", "group:g2", forward);
    const { search, read } = session((await start(backend, fake)).recall);
    expect((await search({ query: "Pulsar" })).messages.map(({ target }) => target).sort()).toEqual([
      "group:g1",
      "group:g2",
    ]);
    expect(JSON.stringify(await read({ target: "me" }))).not.toContain("Pulsar");
  });
});

describe("a document's line", () => {
  const PAGES = pdfOfPages(["First of all", "We run Tomcat", "The end"].map((words) => textAt(50, 50, words)));
  const fileOf = (cited) => linesOf(cited)[0].split(" · ").slice(3).join(" · ");

  test("has its name, and the page of a hit", async () => {
    const { fake, share } = library();
    share("run_book.pdf", PAGES);
    const { search, cite } = session((await allRead(reading(fake))).recall);
    const [{ ref, seq }] = (await search({ query: "Tomcat" })).messages;
    expect(fileOf(await cite(`It runs Tomcat [${ref}#${seq}]`))).toBe("run_book.pdf, page 2");
    // The hit's passage runs on into the next page, and no further.
    expect(fileOf(await cite(`It ends [${ref}#${seq} page 3]`))).toBe("run_book.pdf, page 3");
    expect(fileOf(await cite(`It runs Tomcat [${ref}#${seq} page 4]`))).toBe("run_book.pdf, page 2");
  });

  test("names no attachment of a mail unless the model does", async () => {
    const { fake, share } = library();
    const part = (headers, body) => `--b\r\n${headers}\r\n\r\n${body}\r\n`;
    const mail = `From: a@example.com\r\nSubject: Quote\r\nMIME-Version: 1.0\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n${part("Content-Type: text/plain", "See the notes.")}${part('Content-Disposition: attachment; filename="notes.txt"', "Friday")}--b--\r\n`;
    const seq = share("mail.eml", mail).message_seq;
    const { read, cite } = session(open(fake, { files: true }).recall);
    await read({ target: "group:g1", seq });
    expect([
      fileOf(await cite(`x [${G1}#${seq}]`)),
      fileOf(await cite(`x [${G1}#${seq} attachment: notes.txt]`)),
    ]).toEqual(["mail.eml", "mail.eml, attachment notes.txt"]);
  });

  test("has the pages that were read, or those of them that the model names", async () => {
    const { fake, share } = library();
    const seq = share("runbook.pdf", PAGES).message_seq;
    const { read, cite } = session(open(fake, { files: true }).recall);
    await read({ target: "group:g1" });
    expect(fileOf(await cite(`x [${G1}#${seq} page 2]`))).toBe("runbook.pdf");
    await read({ target: "group:g1", seq });
    const hints = ["", " page 2", ", p. 1-2", " 第3页", " pages 1 and 3", " page 9", " sheet: signed by the boss"];
    expect(await Promise.all(hints.map(async (hint) => fileOf(await cite(`x [${G1}#${seq}${hint}]`))))).toEqual(
      ["pages 1–3", "page 2", "pages 1–2", "page 3", "pages 1, 3", "pages 1–3", "pages 1–3"].map(
        (it) => `runbook.pdf, ${it}`,
      ),
    );
  });

  test("has the sheet that a query read, and a CSV has none", async () => {
    const { fake, share } = library();
    const rows = "Region,Amount\nWest,5";
    const seqs = [share("sales.xlsx", (await writtenFile(rows, "sales.xlsx")).bytes), share("sales.csv", rows)].map(
      (it) => it.message_seq,
    );
    const { read, cite } = session(open(fake, { files: true }).recall);
    await read({ target: "group:g1", seq: seqs[0], sql: "SELECT sum(Amount) FROM Sheet1" });
    await read({ target: "group:g1", seq: seqs[1], sql: "SELECT sum(Amount) FROM sales" });
    expect(await Promise.all(seqs.map(async (seq) => fileOf(await cite(`5 [${G1}#${seq}]`))))).toEqual([
      "sales.xlsx, sheet Sheet1",
      "sales.csv",
    ]);
  });
});

test("a wrong argument gets an error that says what to pass", async () => {
  const { recall } = open(sample());
  await expect(citeSources(recall, ANN, "x", {})).rejects.toThrow("new ShownMessages()");
  await expect(citeSources(recall, ANN, null, { shown: new ShownMessages() })).rejects.toThrow("model's text");
});
