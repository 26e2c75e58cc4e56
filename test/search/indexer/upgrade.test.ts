import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { assert, describe, expect, test } from "vitest";
import { toyVector } from "../../../harness/embeddings.ts";
import { ANN, clientOf, codeOf, dataOf, temporaryFolder, textsOf } from "../../recall/harness.ts";
import { bytesOnDisk, embedded, eventually, filled, indexing, textOnDisk, world } from "../harness.ts";

const LUNCH = "Lunch at noon, anyone?";
const fileIn = (stateDir) => join(stateDir, "search", "index.sqlite");
const statusOf = ({ parts }) => parts.search.admin.status();
const cutHistory = (fake, id) =>
  fake.fault("syncMessages", { kind: "reset" }, { when: ({ body }) => (id ?? body.channel_id) === body.channel_id });

function copyOf(sample) {
  const stateDir = temporaryFolder();
  mkdirSync(join(stateDir, "search"));
  copyFileSync(new URL(`../../samples/${sample}`, import.meta.url), fileIn(stateDir));
  return stateDir;
}

function inFile(stateDir, work) {
  const database = new DatabaseSync(fileIn(stateDir));
  try {
    return work(database);
  } finally {
    database.close();
  }
}

/**
 * The sample of format 2, and a server with the same eight messages. The file in g1, which the sample has with its
 * vector, is `last` there. `then` changes the sample further.
 */
async function released(last, then = "") {
  const [fake, stateDir] = [world(), copyOf("search-index-v2.sqlite")];
  fake.post("olga", "group:g1", last);
  const pages = ["group:g1", "group:g1____t7", "group:g2"].map((target) => clientOf(fake).historyPage(target));
  const messages = (await Promise.all(pages)).flatMap((page) => page.messages);
  inFile(stateDir, (database) => {
    const sql = `UPDATE messages SET message_id = ?
      WHERE seq = ? AND conversation = (SELECT id FROM conversations WHERE target = ?)`;
    for (const { message_id, message_seq, target } of messages)
      database.prepare(sql).run(message_id, message_seq, target);
    database.exec(then);
  });
  const sent = [];
  const embed = (texts) => texts.map((text) => sent.push(text) && toyVector(text));
  const run = (options) => indexing(fake, { stateDir, search: { embed }, ...options });
  return { fake, stateDir, sent: (pattern) => sent.filter((text) => pattern.test(text)), run };
}

const BURNT = { type: 8, url: "file/preview/chat/a.pdf", name: "报价单.pdf", caption: "请看", flame: 1 };
const PLACE = 2 * 2 ** 32 + 6;
const vectorOfFile = (stateDir) =>
  Buffer.from(inFile(stateDir, (it) => it.prepare("SELECT data FROM vectors WHERE place = ?").get(PLACE).data));

describe("an index that an earlier release wrote", () => {
  test("loses a burn-after-reading message's text and vector, and keeps the other vectors", async () => {
    const { stateDir, run, sent } = await released(BURNT);
    const vector = vectorOfFile(stateDir);
    expect([textOnDisk(stateDir).includes("报价单"), bytesOnDisk(stateDir).includes(vector)]).toEqual([true, true]);
    const opened = run();
    await filled(opened);
    await embedded(opened);
    expect(await statusOf(opened)).toMatchObject({ messages: 7, upgrading: 0, vectors: { embedded: 7 } });
    expect(sent(/Kafka|Lunch|报价单/)).toEqual([]);
    expect(textsOf(await opened.recall.search({ ...ANN, question: "lunch at noon", limit: 1 }))).toEqual([LUNCH]);
    await opened.recall.close();
    expect([textOnDisk(stateDir).includes("报价单"), bytesOnDisk(stateDir).includes(vector)]).toEqual([false, false]);
  });

  test("does not keep a forward's vector, which may stem from a burnt part", async () => {
    const msgs = [{ payload: BURNT }, { payload: { type: 1, content: "okapi" } }];
    const { stateDir, run, sent } = await released({ type: 11, msgs }, "UPDATE messages SET type = 11 WHERE seq = 6");
    const vector = vectorOfFile(stateDir);
    const opened = run();
    await filled(opened);
    await embedded(opened);
    await opened.recall.close();
    expect(sent(/okapi|报价单/)).toEqual([expect.stringMatching(/: okapi$/)]);
    expect([textOnDisk(stateDir).includes("报价单"), bytesOnDisk(stateDir).includes(vector)]).toEqual([false, false]);
  });

  test("neither shows nor embeds a conversation until it is fetched again, and goes on after a stop", async () => {
    const waits = `INSERT INTO unembedded SELECT (timestamp << 31) + id, conversation FROM messages WHERE seq = 6;
      DELETE FROM vectors WHERE place = ${PLACE}`;
    const { fake, run, sent } = await released(BURNT, waits);
    const cut = cutHistory(fake, "g1");
    const stopped = run();
    await eventually(async () => assert.include(await statusOf(stopped), { messages: 4, upgrading: 3 }));
    await embedded(stopped);
    for (const args of [{ query: "报价单" }, { mentions: "me" }])
      expect(codeOf(await stopped.recall.search({ ...ANN, ...args }))).toBe("unavailable");
    const data = dataOf(await stopped.recall.search({ ...ANN, question: "报价单 lunch" }));
    expect([data.partial, JSON.stringify(data).includes("报价单")]).toEqual([true, false]);
    await stopped.recall.close();

    cut.clear();
    const resumed = run();
    await filled(resumed);
    await embedded(resumed);
    expect((await statusOf(resumed)).upgrading).toBe(0);
    expect(sent(/请看|Kafka|Lunch/)).toEqual([]);
    expect(textsOf(await resumed.recall.search({ ...ANN, query: "decided kafka" }))).toHaveLength(1);
  });

  test("is cleaned by a process that only searches", async () => {
    const { stateDir, run } = await released(BURNT);
    const { recall } = run({ preload: false });
    expect(textsOf(await recall.search({ ...ANN, query: "报价单" }))).toEqual([]);
    expect(textsOf(await recall.search({ ...ANN, query: "lunch" }))).toEqual([LUNCH]);
    await recall.close();
    expect(textOnDisk(stateDir)).not.toContain("报价单");
  });

  test.each([
    ["the bot has left the group", (fake) => fake.removeMember("g1", "bot_a", { silent: true }), {}],
    ["the thread is deleted", (fake) => fake.deleteThread("g1____t7"), {}],
    ["the messages are past the retention", () => undefined, { retentionDays: 1 }],
  ])("keeps no vector waiting when %s", async (_cause, cause, search) => {
    const { fake, run } = await released(BURNT);
    cause(fake);
    const opened = run({ search: { embed: (texts) => texts.map((text) => toyVector(text)), ...search } });
    await filled(opened);
    await eventually(async () => assert.equal((await statusOf(opened)).upgrading, 0));
  });

  test.each([
    ["whose server has lost its history", "UPDATE messages SET message_id = '1' || message_id"],
    [
      "with messages past the server's last",
      `UPDATE vectors SET place = place + 50; UPDATE messages SET seq = seq + 50`,
    ],
  ])("%s gives no vector to another message", async (_what, change) => {
    const { run, sent } = await released(BURNT, change);
    const opened = run();
    await filled(opened);
    await embedded(opened);
    expect([sent(/Lunch/).length, (await statusOf(opened)).upgrading]).toEqual([1, 0]);
  });

  test.each(["search-index-v1.sqlite", "search-index-v2.sqlite"])(
    "opens with its conversations and none of its text, and fills again: %s",
    async (sample) => {
      const [fake, stateDir] = [world(), copyOf(sample)];
      const reader = indexing(fake, { stateDir, preload: false });
      const { messages, conversations } = await statusOf(reader);
      expect([messages, conversations.map(({ target }) => target)]).toEqual([
        0,
        expect.arrayContaining(["group:g1____t7", expect.stringMatching(/^user:/)]),
      ]);
      await reader.recall.close();
      expect(textOnDisk(stateDir)).not.toMatch(/postgres/i);
      const opened = indexing(fake, { stateDir });
      await filled(opened);
      cutHistory(fake);
      expect([reader.errors, opened.errors]).toEqual([[], []]);
      expect(textsOf(await opened.recall.search({ ...ANN, query: "postgresql" }))).toHaveLength(1);
    },
  );
});

test("a stored index of format 3 opens, with its mentions, file names and waiting vectors", async () => {
  const fake = world();
  cutHistory(fake);
  const opened = indexing(fake, { stateDir: copyOf("search-index-v3.sqlite"), preload: false });
  expect(dataOf(await opened.recall.search({ ...ANN, mentions: "me" })).messages).toMatchObject([
    { content: "[文件: 报价单.pdf] 请看", fileName: "报价单.pdf" },
  ]);
  expect((await statusOf(opened)).upgrading).toBe(2);
});
