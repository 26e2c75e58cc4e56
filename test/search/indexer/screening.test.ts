import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { assert, describe, expect, test, vi } from "vitest";
import { toyVector } from "../../../harness/embeddings.ts";
import { parsePayload } from "../../../src/client/payloads/payload.ts";
import { screen } from "../../../src/search/indexer/screen.ts";
import { ANN, clientOf, dataOf, temporaryFolder, textsOf } from "../../recall/harness.ts";
import {
  bytesOnDisk,
  embedded,
  eventually,
  filled,
  indexing,
  post,
  postMany,
  start,
  textOnDisk,
  world,
} from "../harness.ts";

const target = "group:g1";
const BURNT = { type: 1, content: "okapi zqsecret", flame: 1 };
const OPEN = { type: 1, content: "okapi in the open" };
const forwardOf = (...payloads) => ({ type: 11, msgs: payloads.map((payload) => ({ from_uid: "ann", payload })) });
const NOT_CHECKED = "Not all messages could be checked";

const fileIn = (stateDir) => join(stateDir, "search", "index.sqlite");
const isSecretOnDisk = (stateDir) => textOnDisk(stateDir).includes("zqsecret");
const statusOf = ({ parts }) => parts.search.admin.status();
const screened = (opened) => eventually(async () => assert.equal((await statusOf(opened)).unscreened, 0));
const search = async ({ recall }, args) => dataOf(await recall.search({ ...ANN, ...args }));
const isForward = ({ body }) => body.pull_mode === 1;
const startsInG1 = (fake) =>
  fake
    .requestsTo("syncMessages")
    .flatMap((it) => (isForward(it) && it.body.channel_id === "g1" ? it.body.start_message_seq : []));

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

const rowsOf = (stateDir, sql) => inFile(stateDir, (database) => database.prepare(sql).all());
const vectorsOf = (stateDir) =>
  rowsOf(stateDir, "SELECT text, data FROM messages JOIN vectors ON place = (conversation << 32) + seq ORDER BY place");

/** A client that overlooks the flag, as earlier releases did. */
function blindClient(fake) {
  const client = clientOf(fake);
  const historyPage = client.historyPage.bind(client);
  const unflagged = (payload) => JSON.parse(JSON.stringify(payload, (key, it) => (key === "flame" ? undefined : it)));
  vi.spyOn(client, "historyPage").mockImplementation(async (...args) => {
    const page = await historyPage(...args);
    return { ...page, messages: page.messages.map((it) => ({ ...it, payload: parsePayload(unflagged(it.payload)) })) };
  });
  return client;
}

/** The tables of a released sample, filled with the rows of another index. */
function inTablesOf(format, source) {
  const stateDir = copyOf(`search-index-v${format}.sqlite`);
  inFile(stateDir, (database) => {
    database.enableDefensive?.(false);
    database.exec("PRAGMA secure_delete = ON");
    database.prepare("ATTACH ? AS source").run(fileIn(source));
    const tables = database.prepare("SELECT name FROM sqlite_schema WHERE type = 'table' AND name != 'words'").all();
    for (const { name } of tables) {
      const columns = database.prepare("SELECT name FROM pragma_table_info(?, 'main')").all(name);
      const list = columns.map((column) => column.name).join();
      database.exec(`DELETE FROM main.${name}; INSERT INTO main.${name} SELECT ${list} FROM source.${name}`);
    }
  });
  return stateDir;
}

/** An index of this format with all that `fill` posts. Its talk lies too far back for a search's look at the newest page. */
async function earlier(format, fill, { hasVectors = false, ...options } = {}) {
  const fake = world(options);
  fill(fake);
  for (let at = 0; at < 25; at++) fake.post("olga", target, `later talk ${at}`);
  const sent = [];
  const embed = (texts) => texts.map((text) => sent.push(text) && toyVector(text));
  const writer = await start("local", fake, { client: blindClient(fake), search: hasVectors ? { embed } : {} });
  if (hasVectors) await embedded(writer);
  const { messages } = await statusOf(writer);
  await writer.recall.close();
  const stateDir = inTablesOf(format, writer.stateDir);
  sent.length = 0;
  const run = (more) => indexing(fake, { stateDir, ...more });
  return { fake, stateDir, messages, embed, run, sent: (pattern) => sent.filter((text) => pattern.test(text)) };
}

function talk(fake) {
  const forward = forwardOf(OPEN, forwardOf(BURNT));
  for (const payload of [forwardOf({ type: 1, content: "a gnu" }), forward, BURNT, "so be it, okapi"])
    fake.post("ann", target, payload);
}

describe.each([1, 2])("an index that an earlier release wrote in format %i", (format) => {
  test.each([{ query: "okapi" }, { question: "What of the okapi?" }, { since: "1 hour ago", limit: 50 }])(
    "shows nothing burnt for %j, and erases it, with nothing running in the background",
    async (args) => {
      const { messages, run } = await earlier(format, talk);
      const opened = run({ preload: false });
      const told = JSON.stringify(await search(opened, args));
      const has = ["in the open", "so be it", "zqsecret", NOT_CHECKED].map((text) => told.includes(text));
      expect([has, opened.errors]).toEqual([[true, true, false, false], []]);
      expect((await statusOf(opened)).messages).toBe(messages - 1);
    },
  );

  test("has no hit for words that only burnt text has, and takes them off the disk with one request", async () => {
    const { fake, stateDir, run } = await earlier(format, talk);
    expect(isSecretOnDisk(stateDir)).toBe(true);
    expect(await search(run({ preload: false }), { query: "zqsecret" })).toMatchObject({ count: 0, hasMore: false });
    expect([startsInG1(fake).length, isSecretOnDisk(stateDir)]).toEqual([1, false]);
  });

  test("neither counts nor surveys what is burnt", async () => {
    const { run } = await earlier(format, talk);
    const opened = run({ preload: false });
    const totals = [];
    for (const query of ["zqsecret", "okapi"]) totals.push((await search(opened, { query, countBy: "day" })).total);
    const { total, ...overview } = await search(opened, { target, overview: true });
    expect([...totals, total, JSON.stringify(overview).includes("zqsecret")]).toEqual([0, 2, 33, false]);
  });

  test("gives no burnt message as a hit's context", async () => {
    const { run } = await earlier(format, (fake) => {
      fake.post("olga", target, { ...BURNT, content: "Which okapi enclosure gets the zqsecret heater?" });
      fake.post("ann", target, "The northern paddock, by the tall acacia");
    });
    const question = "okapi northern paddock tall acacia";
    const { messages } = await search(run({ preload: false }), { question, limit: 1 });
    expect(messages).toMatchObject([{ content: "The northern paddock, by the tall acacia" }]);
    expect(JSON.stringify(messages)).not.toContain("zqsecret");
  });

  test("shows a hit with a note while history cannot be fetched", async () => {
    const { fake, run } = await earlier(format, talk);
    fake.fault("syncMessages", { kind: "reset" }, { when: isForward });
    expect(await search(run({ preload: false }), { query: "so be it" })).toMatchObject({
      messages: [{ content: "so be it, okapi" }],
      note: expect.stringContaining(NOT_CHECKED),
    });
  });

  test("loses burnt text in the background, keeps the rest, and is then never asked about again", async () => {
    const { fake, stateDir, messages, run } = await earlier(format, talk);
    const opened = run();
    await screened(opened);
    expect(isSecretOnDisk(stateDir)).toBe(false);
    expect([(await statusOf(opened)).messages, opened.errors]).toEqual([messages - 1, []]);
    await opened.recall.close();

    const asked = startsInG1(fake).length;
    const again = run();
    await filled(again);
    expect((await search(again, { query: "so be it" })).count).toBe(1);
    // A hit of format 1 is still fetched for what it quotes.
    expect(startsInG1(fake).length - asked).toBe(format === 1 ? 1 : 0);
    expect(rowsOf(stateDir, "PRAGMA user_version")).toEqual([{ user_version: 3 }]);
  });

  test("sends a message to the embedding service only once it is screened", async () => {
    const { fake, run, embed, sent } = await earlier(format, talk);
    const when = (request) => isForward(request) && request.body.channel_id === "g1";
    const cut = fake.fault("syncMessages", { kind: "reset" }, { when });
    const opened = run({ search: { embed } });
    await eventually(() => assert.lengthOf(sent(/Lunch/), 1));
    expect(sent(/okapi|Kafka/)).toEqual([]);
    cut.clear();
    opened.parts.search.wake();
    await screened(opened);
    await embedded(opened);
    expect([sent(/okapi/).length, sent(/zqsecret/)]).toEqual([2, []]);
  });
});

describe("screening", () => {
  test("erases the vectors of burnt text, and embeds nothing again but the rest of its forward", async () => {
    const { stateDir, run, embed, sent } = await earlier(2, talk, { hasVectors: true });
    const before = vectorsOf(stateDir);
    const burnt = before.filter(({ text }) => text.includes("zqsecret"));
    const areOnDisk = () => burnt.map(({ data }) => bytesOnDisk(stateDir).includes(Buffer.from(data)));
    expect(areOnDisk()).toEqual([true, true]);
    // With the service down, no new vector can take the old one's place.
    const down = run({ search: { embed: () => Promise.reject(new Error("The service is down.")) } });
    await screened(down);
    await down.recall.close();
    expect(areOnDisk()).toEqual([false, false]);
    const opened = run({ search: { embed } });
    await embedded(opened);
    await opened.recall.close();
    expect(sent(/okapi|gnu|Kafka|Lunch|later talk/)).toEqual([expect.stringMatching(/: okapi in the open$/)]);
    const others = vectorsOf(stateDir).filter(({ text }) => text !== OPEN.content);
    expect(others).toEqual(before.filter((it) => !burnt.includes(it)));
  });

  test("goes forward, and after a failure and a stop goes on from the page that failed", async () => {
    const { fake, stateDir, messages, run } = await earlier(2, (it) =>
      postMany(it, target, 500, (at) => (at % 200 === 50 ? BURNT : `line ${at}`)),
    );
    const when = (request) => isForward(request) && request.body.start_message_seq > 100;
    const cut = fake.fault("syncMessages", { kind: "reset" }, { when });
    const stopped = run();
    await eventually(() => assert.isNotEmpty(stopped.errors));
    expect((await statusOf(stopped)).messages).toBe(messages - 1);
    await stopped.recall.close();
    expect(startsInG1(fake)).toEqual([3, 202]);

    cut.clear();
    const resumed = run();
    await screened(resumed);
    expect(startsInG1(fake)).toEqual([3, 202, 202, 401]);
    expect((await statusOf(resumed)).messages).toBe(messages - 3);
    expect(isSecretOnDisk(stateDir)).toBe(false);
  });

  test.each([
    ["has pruned its oldest messages", (messages) => messages.filter(({ message_seq }) => message_seq > 300)],
    ["gives short pages", (messages) => messages.slice(0, 90)],
  ])("keeps the others and misses no burnt message if the server %s", async (_how, cut) => {
    const { fake, stateDir, messages, run } = await earlier(2, (it) =>
      postMany(it, target, 400, (at) => (at === 330 ? BURNT : `line ${at}`)),
    );
    const change = (body) => {
      const page = JSON.parse(body, (key, value, { source }) => (key === "message_id" ? JSON.rawJSON(source) : value));
      return JSON.stringify({ ...page, messages: cut(page.messages) });
    };
    fake.fault("syncMessages", { kind: "rewrite", change }, { when: isForward });
    const opened = run();
    await screened(opened);
    expect([(await statusOf(opened)).messages, opened.errors]).toEqual([messages - 1, []]);
    expect(isSecretOnDisk(stateDir)).toBe(false);
    expect(textsOf(await opened.recall.search({ ...ANN, query: "line 7" }))).toEqual(["line 7"]);
  });

  test("fills a page whose first hits were all burnt, and erases any number of them", async () => {
    const { stateDir, run } = await earlier(2, (fake) =>
      postMany(fake, target, 151, (at) => (at === 0 ? OPEN : BURNT)),
    );
    const opened = run({ preload: false });
    expect(textsOf(await opened.recall.search({ ...ANN, query: "okapi", limit: 50 }))).toEqual([OPEN.content]);
    expect(isSecretOnDisk(stateDir)).toBe(false);
  });

  test("erases a whole page of burnt messages from the disk", async () => {
    const { stateDir, run } = await earlier(2, (fake) => postMany(fake, target, 190, () => BURNT));
    await screened(run());
    expect(isSecretOnDisk(stateDir)).toBe(false);
  });

  test("hides a burnt hit that cannot be erased just then", async () => {
    const { run } = await earlier(2, talk);
    const opened = run({ preload: false });
    const { file } = opened.parts.search.indexer;
    const call = file.call.bind(file);
    const failure = new Error("The disk is full.");
    vi.spyOn(file, "call").mockImplementation((name, ...values) =>
      name === "screen" ? Promise.reject(failure) : call(name, ...values),
    );
    expect((await search(opened, { query: "zqsecret" })).count).toBe(0);
    const told = JSON.stringify(await search(opened, { query: "okapi" }));
    expect([told.includes("in the open"), told.includes("zqsecret"), opened.errors]).toEqual([true, false, [failure]]);
  });

  test("takes a later server's word that a hit is burnt while history cannot be fetched", async () => {
    const { fake, run } = await earlier(2, (it) => it.post("ann", target, BURNT), { generation: "later" });
    fake.fault("syncMessages", { kind: "reset" }, { when: isForward });
    expect((await search(run({ preload: false }), { query: "zqsecret" })).count).toBe(0);
  });

  test("covers what an earlier release adds to an index that was screened", async () => {
    const fake = world();
    const first = await start("local", fake);
    await first.recall.close();
    const { message_seq, message_id, timestamp } = await post(fake, "ann", target, BURNT);
    for (let at = 0; at < 25; at++) fake.post("olga", target, `later talk ${at}`);
    inFile(first.stateDir, (database) => {
      const sql = `INSERT INTO messages (conversation, seq, message_id, from_uid, timestamp, expire, type, text)
        SELECT id, ?, ?, 'ann', ?, 0, 1, ? FROM conversations WHERE target = ?`;
      database.prepare(sql).run(message_seq, message_id, timestamp, BURNT.content, target);
    });
    expect(await statusOf(indexing(fake, { stateDir: first.stateDir, preload: false }))).toMatchObject({
      unscreened: 1,
    });
  });

  test("starts over for an index that an earlier release has emptied and filled again", async () => {
    const stateDir = copyOf("search-index-v2.sqlite");
    inFile(stateDir, (it) => it.exec("CREATE TABLE unscreened (conversation INTEGER PRIMARY KEY, low, high)"));
    expect(await statusOf(indexing(world(), { stateDir, preload: false }))).toMatchObject({ unscreened: 8 });
  });

  test("makes no request for an index that this release made", async () => {
    const fake = world();
    talk(fake);
    const first = await start("local", fake);
    await first.recall.close();
    const opened = indexing(fake, { stateDir: first.stateDir });
    await filled(opened);
    expect((await search(opened, { query: "okapi" })).count).toBe(2);
    expect([(await statusOf(opened)).unscreened, fake.requestsTo("syncMessages").filter(isForward)]).toEqual([0, []]);
  });
});

test("a hit that format 1 stored gets its quote from history, or a note that it may have one", async () => {
  const { fake, run } = await earlier(1, (it) =>
    it.post("ann", target, { type: 1, content: "okapi", reply: it.post("olga", target, "which animal?") }),
  );
  const opened = run({ preload: false });
  expect((await search(opened, { query: "okapi" })).messages).toMatchObject([
    { replyTo: { content: "which animal?" } },
  ]);
  fake.fault("syncMessages", { kind: "reset" }, { when: isForward });
  expect((await search(opened, { query: "okapi" })).note).toContain("replyTo may be missing");
});

test("a stored index of format 2 that is partly screened opens, and only the rest is read again", async () => {
  const [fake, stateDir] = [world(), copyOf("search-index-v2-unscreened.sqlite")];
  const cut = fake.fault("syncMessages", { kind: "reset" });
  const reader = indexing(fake, { stateDir, preload: false });
  expect(await statusOf(reader)).toMatchObject({ messages: 8, unscreened: 2 });
  expect((await search(reader, { query: "lunch" })).note).not.toContain(NOT_CHECKED);
  expect(await search(reader, { mentions: "me" })).toMatchObject({
    messages: [{ content: "[文件: 报价单.pdf] 请看", fileName: "报价单.pdf" }],
    note: expect.stringContaining(NOT_CHECKED),
  });
  await reader.recall.close();

  cut.clear();
  const asked = startsInG1(fake).length;
  const opened = indexing(fake, { stateDir, preload: false });
  const { sources, search: service } = opened.parts;
  expect(await screen(sources, service.indexer)).toEqual([]);
  expect(startsInG1(fake).slice(asked)).toEqual([5, 6]);
  expect(await statusOf(opened)).toMatchObject({ messages: 8, unscreened: 0 });
});
