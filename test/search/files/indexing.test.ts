import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { deflateSync } from "node:zlib";
import { assert, describe, expect, test } from "vitest";
import { toyVector } from "../../../harness/embeddings.ts";
import { serve } from "../../client/servers.ts";
import { ANN, live, revokeCommand, temporaryFolder } from "../../recall/harness.ts";
import { docxOf, zipOf } from "../../support/office.ts";
import { pdfOfPages, pdfWith, textAt } from "../../support/pdf.ts";
import { PNG } from "../../support/png.ts";
import { embedded, eventually, filled, indexing, now, post, start, textOnDisk } from "../harness.ts";
import { allRead, filesOf, filler, library, namesFound, reading, search } from "./harness.ts";

const SECRET = `${filler(40)}\nThe code is zqsecret.`;
const OKAPI = { query: "okapi" };

function inIndex(stateDir, work) {
  const database = new DatabaseSync(join(stateDir, "search", "index.sqlite"));
  try {
    return work(database);
  } finally {
    database.close();
  }
}

function copyOf(sample) {
  const stateDir = temporaryFolder();
  mkdirSync(join(stateDir, "search"));
  copyFileSync(new URL(`../../samples/${sample}`, import.meta.url), join(stateDir, "search", "index.sqlite"));
  return stateDir;
}

test("files are read newest first and one at a time, a search says what is left, and a restart goes on", async () => {
  const { fake, share, downloads } = library();
  for (const [at, name] of ["old.txt", "middle.txt", "new.txt"].entries())
    share(name, "okapi", { timestamp: now() - 50 + at });
  const { recall, stateDir } = await start("local", fake);
  await recall.close();
  const hold = fake.hold("getObject", { when: ({ path }) => path.endsWith("middle.txt") });
  const first = reading(fake, { stateDir });
  await hold.arrived;
  expect(await filesOf(first)).toMatchObject({ read: 1, waiting: 2 });
  for (const request of [OKAPI, { question: "okapi?" }, { ...OKAPI, countBy: "day" }])
    expect(await search(first, request)).toMatchObject({
      partial: true,
      note: expect.stringContaining("not indexed yet"),
    });
  expect((await search(first, { ...OKAPI, target: "g2" })).partial).toBeUndefined();
  expect(downloads()).toEqual(["new.txt", "middle.txt"]);
  await first.recall.close();
  hold.release();

  const second = await allRead(reading(fake, { stateDir }));
  expect(await search(second, OKAPI)).toMatchObject({ count: 3 });
  expect((await search(second, OKAPI)).note).toBeUndefined();
  expect(downloads()).toEqual(["new.txt", "middle.txt", "middle.txt", "old.txt"]);
});

test("a live file is read, but not while a person's call is running", async () => {
  const { fake, fileOf, downloads } = library();
  const opened = await allRead(reading(fake));
  const message = await post(fake, "ann", "group:g2", fileOf("live.txt", "okapi"));
  const hold = fake.hold("syncMessages", { when: ({ body }) => body.channel_id === "g1" });
  const asking = opened.recall.read({ ...ANN, target: "g1" });
  await hold.arrived;
  opened.recall.observe(message);
  await eventually(async () => assert.equal((await filesOf(opened)).waiting, 1));
  await new Promise((resolve) => setTimeout(resolve, 300));
  expect(downloads()).toEqual([]);
  hold.release();
  await asking;
  expect(await namesFound(await allRead(opened), OKAPI)).toEqual(["live.txt"]);
});

test("bombs and other hopeless files are tried once, hold nothing up, and are owned up to after a miss", async () => {
  const { fake, share, downloads } = library();
  const elsewhere = await serve((response) => response.end("okapi"));
  const stream = deflateSync(deflateSync(Buffer.alloc(700 * 1024 * 1024, " "), { level: 1 }));
  share("good.txt", "okapi", { timestamp: now() - 50 });
  share("bomb.docx", zipOf({ "word/document.xml": Buffer.alloc(150 * 1024 * 1024, "<w:p/>") }));
  share(
    "bomb.pdf",
    Buffer.from(pdfWith(stream.toString("latin1"), { filter: "/Filter[/FlateDecode/FlateDecode]" }), "latin1"),
  );
  share("large.txt", Buffer.alloc(2 ** 20 + 1, "okapi "));
  share("photo.png", PNG);
  for (const url of ["chat/1/gone.txt", `${elsewhere.url}/a.txt`])
    fake.post("olga", "group:g1", { type: 8, name: "a.txt", url });
  const first = await allRead(reading(fake, { mediaMaxMb: 1 }));
  expect(await filesOf(first)).toMatchObject({ read: 2, incomplete: 5 });
  expect([(await search(first, OKAPI)).note, await namesFound(first, OKAPI)]).toEqual([undefined, ["good.txt"]]);
  for (const request of [{ query: "zebra" }, { ...OKAPI, has: "file" }])
    expect((await search(first, request)).note).toContain("could not be read whole");
  expect([downloads().sort(), elsewhere.requests]).toEqual([
    ["bomb.docx", "bomb.pdf", "gone.txt", "good.txt", "large.txt"],
    [],
  ]);
  await first.recall.close();

  fake.clearRecords();
  await allRead(reading(fake, { stateDir: first.stateDir, mediaMaxMb: 1 }));
  expect(downloads()).toEqual([]);
});

test.each([
  ["pack.zip", zipOf({ "inner.txt": "zebra" })],
  ["half-scanned.pdf", pdfOfPages([textAt(50, 100, "cover"), "0 0 9 9 re f"])],
  [
    "screenshots.docx",
    docxOf(
      "<w:p><w:r><w:drawing><wp:inline><a:graphic><a:graphicData><pic:pic/></a:graphicData></a:graphic></wp:inline></w:drawing></w:r></w:p>",
    ),
  ],
  [
    "mail.eml",
    'From: a@example.com\nContent-Type: multipart/mixed; boundary=b\n\n--b\n\nHello\n--b\nContent-Disposition: attachment; filename="a.pdf"\nContent-Type: application/pdf\n\n%PDF-1.4\n--b--\n',
  ],
])("a miss says that %s was not searched whole", async (name, content) => {
  const { fake, share } = library();
  share(name, content);
  expect((await search(await allRead(reading(fake)), { query: "zebra" })).note).toContain("could not be read whole");
});

test("a file that was too large is read once the limit is raised", async () => {
  const { fake, share } = library();
  share("large.txt", `okapi${" ".repeat(2 ** 20)}`);
  const first = await allRead(reading(fake, { mediaMaxMb: 1 }));
  await first.recall.close();
  const second = reading(fake, { stateDir: first.stateDir, mediaMaxMb: 2 });
  await eventually(async () => assert.deepEqual(await namesFound(second, OKAPI), ["large.txt"]));
});

test("a download that keeps failing is given up after six tries, and one that recovers is read", async () => {
  const { fake, share, downloads } = library();
  share("broken.txt", "okapi");
  share("flaky.txt", "okapi");
  fake.fault("getObject", { kind: "status", status: 503 }, { when: ({ path }) => path.endsWith("broken.txt") });
  fake.fault("getObject", { kind: "reset" }, { when: ({ path }) => path.endsWith("flaky.txt"), times: 1 });
  const triesAt = (name) => downloads().filter((it) => it === name).length;
  const stateDir = temporaryFolder();
  // A start makes every waiting file due at once.
  for (let starts = 1; starts <= 6; starts++) {
    const opened = reading(fake, { stateDir });
    await eventually(() => assert.isAtLeast(triesAt("broken.txt"), starts));
    if (starts === 2) await eventually(async () => assert.deepEqual(await namesFound(opened, OKAPI), ["flaky.txt"]));
    await opened.recall.close();
  }
  expect(await filesOf(await allRead(reading(fake, { stateDir })))).toMatchObject({ read: 1, incomplete: 1 });
  expect(triesAt("broken.txt")).toBe(6);
});

test("a download that fails once is tried again by itself", async () => {
  const { fake, share, downloads } = library();
  share("flaky.txt", "okapi");
  fake.fault("getObject", { kind: "status", status: 503 }, { times: 1 });
  const opened = await allRead(reading(fake));
  expect([await namesFound(opened, OKAPI), downloads().length]).toEqual([["flaky.txt"], 2]);
  expect(opened.errors.map(({ code }) => code)).toEqual(["file_not_indexed"]);
});

describe("a file's text leaves the disk", () => {
  const clearing = (fake) => ({
    ...live("olga", "group:g1", { type: 99, cmd: "messageErase", param: { erase_type: "all" } }),
    ...fake.imitateCommand("olga", "group:g1", "messageErase"),
  });
  const isOnDisk = ({ stateDir }) => textOnDisk(stateDir).includes("zqsecret");

  test.each([
    ["revoked", (_fake, { recall }, message) => recall.learnFrom(revokeCommand("olga", "group:g1", message))],
    ["cleared", (fake, { recall }) => recall.learnFrom(clearing(fake))],
    ["in a group that the bot has left", (fake, { parts }) => (fake.removeMember("g1", "bot_a"), parts.search.wake())],
    ["purged", (fake, { parts }) => (fake.fault("getObject", { kind: "hang" }), parts.search.admin.purge())],
  ])("when its message is %s", async (_how, withdraw) => {
    const { fake, share } = library();
    const message = share("a.txt", SECRET, { timestamp: now() - 50 });
    const opened = await allRead(reading(fake));
    expect(await namesFound(opened, { query: "zqsecret" })).toEqual(["a.txt"]);
    await withdraw(fake, opened, message);
    await eventually(() => assert.isFalse(isOnDisk(opened)));
    expect(await namesFound(opened, { query: "zqsecret" })).toEqual([]);
  });

  test("when search.files is turned off, and comes back when it is turned on", async () => {
    const { fake, share } = library();
    share("a.txt", SECRET);
    const first = await allRead(reading(fake));
    await first.recall.close();
    expect(isOnDisk(first)).toBe(true);
    const second = indexing(fake, { stateDir: first.stateDir });
    await filled(second);
    await second.recall.close();
    expect(isOnDisk(first)).toBe(false);
    const third = await allRead(reading(fake, { stateDir: first.stateDir }));
    expect(await namesFound(third, { query: "zqsecret" })).toEqual(["a.txt"]);
  });

  test("or never reaches it, if the message is burnt, or is revoked during the download", async () => {
    const { fake, share, downloads } = library();
    share("last.txt", "okapi", { timestamp: now() - 50 });
    share("burnt.txt", SECRET, { marks: { flame: 1 } });
    const message = share("revoked.txt", SECRET);
    const hold = fake.hold("getObject");
    const opened = reading(fake);
    await hold.arrived;
    await opened.recall.learnFrom(revokeCommand("olga", "group:g1", message));
    hold.release();
    await allRead(opened);
    expect([downloads(), isOnDisk(opened)]).toEqual([["revoked.txt", "last.txt"], false]);
  });
});

test("a file that an edit has taken out of its message is no hit", async () => {
  const { fake, fileOf } = library({ generation: "later" });
  const richText = (...files) => ({
    type: 14,
    content: [{ type: "text", text: "see" }, ...files.map((it) => ({ ...it, type: "file" }))],
  });
  const [kept, dropped] = [fileOf("kept.txt", "okapi"), fileOf("dropped.txt", "zebra")];
  const message = fake.post("bot_a", "group:g1", richText(kept, dropped));
  const opened = await allRead(reading(fake));
  expect(await namesFound(opened, { query: "zebra" })).toEqual(["dropped.txt"]);
  fake.editMessage(message, richText(kept));
  expect([await namesFound(opened, { query: "zebra" }), await namesFound(opened, OKAPI)]).toEqual([[], ["kept.txt"]]);
  const [{ target, seq, offset }] = (await search(opened, OKAPI)).messages;
  expect((await opened.recall.read({ ...ANN, target, seq, offset })).data.files[0].text).toBe("okapi");
  expect(JSON.stringify(await search(opened, { question: "zebra?" }))).not.toContain("dropped");
});

test("passages are embedded only where their message is, and are then found by their meaning", async () => {
  const { fake, share } = library();
  share("report.txt", `${filler(30)}\n${"faulty automobile ".repeat(40)}\n${filler(30)}`);
  share("restricted.txt", SECRET, { marks: { visibles: ["ann", "bot_a"] } });
  share("expiring.txt", SECRET, { expire: 9000 });
  share("opted-out.txt", SECRET, { target: "group:g2" });
  fake.setMd("g2", "crossChannelQueryable: false", { silent: true });
  const sent = [];
  const embed = async (texts) => texts.map((text) => (sent.push(text), toyVector(text)));
  const opened = await allRead(reading(fake, { search: { embed } }));
  await embedded(opened);
  const [hit] = (await search(opened, { question: "汽车坏了" })).messages;
  expect([hit.fileName, hit.content.includes("faulty automobile"), hit.weak]).toEqual(["report.txt", true, undefined]);
  expect(sent.filter((text) => /zqsecret|restricted|expiring|opted/.test(text))).toEqual([]);
  expect(await namesFound(opened, { query: "zqsecret" })).toEqual(["expiring.txt", "restricted.txt"]);
});

describe("a stored index", () => {
  const versionOf = (stateDir) => inIndex(stateDir, (it) => it.prepare("PRAGMA user_version").get().user_version);
  const rowsOf = (stateDir) =>
    inIndex(stateDir, (it) => it.prepare("SELECT seq, message_id, text, url, details FROM messages ORDER BY id").all());

  test("of format 2 becomes format 3 with no request, keeps every message and queues its file", async () => {
    const { fake } = library();
    const stateDir = copyOf("search-index-v2.sqlite");
    const before = rowsOf(stateDir);
    const { indexer } = reading(fake, { stateDir, preload: false }).parts.search;
    expect(await indexer.file.call("fileCounts")).toMatchObject({ waiting: 1, read: 0 });
    expect([versionOf(stateDir), rowsOf(stateDir), fake.requests]).toEqual([3, before, []]);
  });

  test("of format 2 stays whole if its upgrade is cut off, and is upgraded the next time", async () => {
    const { fake } = library();
    const stateDir = copyOf("search-index-v2.sqlite");
    const schemaOf = () => inIndex(stateDir, (it) => it.prepare("SELECT sql FROM sqlite_schema").all());
    // The upgrade makes a trigger of this name near its end, and so fails there.
    inIndex(stateDir, (it) => it.exec("CREATE TRIGGER erase_passages AFTER DELETE ON meta BEGIN SELECT 1; END"));
    const before = schemaOf();
    const { file } = reading(fake, { stateDir, preload: false }).parts.search.indexer;
    await expect(file.call("fileCounts")).rejects.toMatchObject({ code: "index_failed" });
    expect([versionOf(stateDir), schemaOf()]).toEqual([2, before]);
    inIndex(stateDir, (it) => it.exec("DROP TRIGGER erase_passages"));
    expect(await file.call("fileCounts")).toMatchObject({ waiting: 1 });
  });

  test("of format 3 opens, and its passages are found with no download", async () => {
    const { fake, downloads } = library();
    fake.fault("syncMessages", { kind: "reset" });
    const opened = reading(fake, { stateDir: copyOf("search-index-v3.sqlite"), preload: false });
    for (const request of [{ query: "Tomcat 质保" }, { query: "42,000" }, { question: "质保期是多久？" }]) {
      const [hit] = (await search(opened, request)).messages;
      expect([hit.fileName, hit.offset > 0]).toEqual(["合同.txt", true]);
    }
    expect(downloads()).toEqual([]);
  });
});
