import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { assert, describe, expect, onTestFinished, test, vi } from "vitest";
import { ANN, clientOf, codeOf, dataOf, open, revokeCommand, temporaryFolder, textsOf } from "../../recall/harness.ts";
import {
  bytesOnDisk,
  DAY,
  eventually,
  filled,
  indexing,
  now,
  post,
  postMany,
  start,
  textOnDisk,
  world,
} from "../harness.ts";

const fileIn = (stateDir) => join(stateDir, "search", "index.sqlite");
const find = async ({ recall }, query, more) => textsOf(await recall.search({ ...ANN, query, ...more }));
const statusOf = async ({ parts }, target) =>
  (await parts.search.admin.status()).conversations.find((it) => it.target === target);
const leavesDisk = (stateDir, texts) =>
  eventually(() =>
    assert.deepEqual(
      texts.filter((text) => textOnDisk(stateDir).includes(text)),
      [],
    ),
  );

/** History fails from now on, so whatever is found comes from the index. */
const cutHistory = (fake) => fake.fault("syncMessages", { kind: "reset" });

async function builtIndex(fake, options) {
  const opened = await start("local", fake, options);
  await opened.recall.close();
  return opened.stateDir;
}

describe("filling", () => {
  test("a live message is searchable at once", async () => {
    const fake = world();
    const opened = await start("local", fake);
    const message = await post(fake, "olga", "group:g1", "okapi");
    cutHistory(fake);
    opened.recall.observe(message);
    opened.recall.observe(message);
    expect(await find(opened, "okapi")).toEqual(["okapi"]);
  });

  test("a message that never came live is a gap until it is fetched", async () => {
    const fake = world();
    const opened = await start("local", fake);
    fake.post("bot_a", "group:g1", "okapi, from the bot");
    opened.recall.observe(await post(fake, "olga", "group:g1", "thanks"));
    await eventually(async () =>
      expect(await statusOf(opened, "group:g1")).toMatchObject({ messages: 4, complete: false }),
    );
    opened.parts.search.wake();
    await filled(opened);
    cutHistory(fake);
    expect(await find(opened, "okapi")).toEqual(["okapi, from the bot"]);
  });

  test("history overrules a live message that it does not have", async () => {
    const fake = world();
    const opened = await start("local", fake);
    const message = await post(fake, "olga", "group:g1", "okapi, as stored");
    opened.recall.observe({ ...message, message_id: "5", payload: { type: 1, content: "okapi, never stored" } });
    expect(await find(opened, "okapi")).toEqual(["okapi, as stored"]);
  });

  test("a large scope asks only the conversations that have been active for their newest messages", async () => {
    const fake = world();
    for (let at = 0; at < 55; at++) fake.addGroup(`pad${at}`, { members: ["ann", "bot_a"] });
    const opened = await start("local", fake);
    opened.recall.observe(await post(fake, "ann", "group:pad7", "what is that animal?"));
    fake.post("bot_a", "group:pad7", "an okapi");
    fake.clearRecords();
    expect(await find(opened, "okapi")).toEqual(["an okapi"]);
    expect(new Set(fake.requestsTo("syncMessages").map(({ body }) => body.channel_id))).toEqual(
      new Set(["ann", "pad7"]),
    );
    expect(new Set(fake.requestsTo("listGroupMembers").map(({ params }) => params.group_no))).toEqual(
      new Set(["pad7"]),
    );
  });

  test("the backfill goes newest first, and after a restart goes on where it stopped", async () => {
    const fake = world();
    postMany(fake, "group:g1", 700, (at) => `okapi ${at}`);
    const startsIn = () =>
      fake.requestsTo("syncMessages").flatMap(({ body }) => (body.channel_id === "g1" ? body.start_message_seq : []));
    const hold = fake.hold("syncMessages", { when: ({ body }) => body.start_message_seq === 305 });
    const first = indexing(fake);
    await hold.arrived;
    expect(await statusOf(first, "group:g1")).toMatchObject({ messages: 400, complete: false });
    await first.recall.close();
    expect(startsIn()).toEqual([0, 505, 305]);

    fake.clearFaults();
    fake.clearRecords();
    const second = await start("local", fake, { stateDir: first.stateDir });
    expect(startsIn()).toEqual([0, 305, 105]);
    expect(await statusOf(second, "group:g1")).toMatchObject({ messages: 703, complete: true });
  });

  test("a search before the backfill ends scans what is missing", async () => {
    const fake = world();
    postMany(fake, "group:g1", 700, (at) => (at % 699 === 0 ? `okapi ${at}` : "chatter"));
    const hold = fake.hold("syncMessages", { when: ({ body }) => body.start_message_seq > 0 });
    const opened = indexing(fake);
    await hold.arrived;
    const result = await opened.recall.search({ ...ANN, query: "okapi" });
    expect([textsOf(result), result.data.partial]).toEqual([["okapi 699", "okapi 0"], undefined]);
  });

  test("the backfill stays under a tenth of the server's rate limit", async () => {
    const fake = world({ rateLimits: { address: { perSecond: 50, burst: 100 } } });
    for (let at = 0; at < 70; at++) fake.addGroup(`pad${at}`, { members: ["ann", "bot_a"] });
    const { parts } = indexing(fake, { preload: false });
    expect((await parts.search.admin.rebuild()).complete).toBe(true);
    const [first, last] = [fake.requests[0], fake.requests.at(-1)];
    expect(fake.requests.length).toBeLessThanOrEqual(50 + (50 * (last.at - first.at)) / 1000);
  });

  test("a rare word in a small group is found behind thousands of hits elsewhere", async () => {
    const fake = world();
    for (let at = 0; at < 35; at++) fake.addGroup(`pad${at}`, { members: ["bob", "bot_a"] });
    fake.post("bob", "group:pad3", "okapi", { timestamp: now() - DAY });
    postMany(fake, "group:g1", 3300, () => "okapi");
    const opened = await start("local", fake);
    cutHistory(fake);
    expect(await find(opened, "okapi", { requester: "bob", origin: "user:bob" })).toEqual(["okapi"]);
  });
});

describe("removing", () => {
  test("a revoked message leaves every byte of the files, and a rebuild does not bring it back", async () => {
    const fake = world();
    postMany(fake, "group:g1", 300, (at) => `earlier ${at}`);
    const secret = await post(fake, "ann", "group:g1", "Zyzzyva 饕餮 password");
    postMany(fake, "group:g1", 300, (at) => `later ${at}`);
    const opened = await start("local", fake);
    const traces = ["Zyzzyva", "yzzyva", "饕", "餮"];
    expect(traces.filter((text) => textOnDisk(opened.stateDir).includes(text))).toEqual(traces);
    opened.recall.observe(revokeCommand("ann", "group:g1", secret));
    await leavesDisk(opened.stateDir, traces);
    await opened.parts.search.admin.rebuild();
    expect(textOnDisk(opened.stateDir).includes("yzzyva")).toBe(false);
    expect(await find(opened, '"later 7"')).toEqual(["later 7"]);
  });

  test("a revocation that the index missed is applied at the next start", async () => {
    const fake = world();
    const secret = await post(fake, "ann", "group:g1____t7", "Zyzzyva");
    const stateDir = await builtIndex(fake);
    const away = open(fake, { stateDir, search: { backend: "off" } });
    away.recall.observe(revokeCommand("ann", "group:g1____t7", secret));
    await away.recall.close();
    expect(textOnDisk(stateDir).includes("Zyzzyva")).toBe(true);
    indexing(fake, { stateDir });
    await leavesDisk(stateDir, ["yzzyva"]);
  });

  test("an imitated recall takes nothing away, even if it could not be judged at first", async () => {
    const fake = world();
    const message = await post(fake, "ann", "group:g2", "Zyzzyva");
    const opened = await start("local", fake);
    const fault = fake.fault("listGroupMembers", { kind: "reset" });
    opened.recall.observe(revokeCommand("bob", "group:g2", message));
    await leavesDisk(opened.stateDir, ["Zyzzyva"]);
    fault.clear();
    expect(await find(opened, "zyzzyva")).toEqual(["Zyzzyva"]);
  });

  test.each([3, 1500])(
    "a group that the bot has left, with %i messages, leaves the files with its threads",
    async (count) => {
      const fake = world();
      postMany(fake, "group:g1", count, (at) => `Zyzzyva 饕餮 ${at}`);
      const opened = await start("local", fake);
      await find(opened, "kafka");
      fake.removeMember("g1", "bot_a");
      expect(await find(opened, "部署")).toHaveLength(1);
      await leavesDisk(opened.stateDir, ["yzzyva", "饕", "PostgreSQL", "ostgresql"]);
      expect(await statusOf(opened, "group:g1")).toBeUndefined();
      cutHistory(fake);
      expect(await find(opened, "部署")).toHaveLength(1);
    },
  );

  test("a deleted thread and an expired message leave the files", async () => {
    const fake = world();
    fake.post("ann", "group:g2", "Zyzzyva", { expire: 600 });
    const opened = await start("local", fake);
    expect(["Zyzzyva", "PostgreSQL"].map((text) => textOnDisk(opened.stateDir).includes(text))).toEqual([true, true]);
    fake.deleteThread("g1____t7");
    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 16 * 60_000);
    onTestFinished(() => clock.mockRestore());
    opened.parts.search.wake();
    await leavesDisk(opened.stateDir, ["yzzyva", "PostgreSQL"]);
  });

  test("retention bounds the index and the backfill, and older history is scanned only when asked for", async () => {
    const fake = world();
    fake.addGroup("g5", { members: ["ann", "bot_a"], createdAt: now() - 90 * DAY });
    for (let at = 0; at < 500; at++)
      fake.post("ann", "group:g5", at ? "chatter" : "Zyzzyva okapi", { timestamp: now() - 60 * DAY });
    fake.post("ann", "group:g5", "new okapi");
    const stateDir = await builtIndex(fake);
    const short = await start("local", fake, { stateDir, search: { retentionDays: 30 } });
    await leavesDisk(stateDir, ["yzzyva"]);
    fake.clearRecords();
    await short.parts.search.admin.rebuild();
    expect(fake.requestsTo("syncMessages").filter(({ body }) => body.channel_id === "g5")).toHaveLength(1);

    const data = dataOf(await short.recall.search({ ...ANN, query: "okapi" }));
    expect(data).toMatchObject({ count: 1, partial: true, note: expect.stringContaining("give since") });
    expect(await find(short, "okapi", { since: "100 days ago" })).toEqual(["new okapi", "Zyzzyva okapi"]);
    expect(textOnDisk(stateDir).includes("yzzyva")).toBe(false);
    await short.recall.close();

    const long = indexing(fake, { stateDir, search: { retentionDays: 365 } });
    await eventually(async () => expect(await statusOf(long, "group:g5")).toMatchObject({ messages: 501 }));
  });

  test("turning the index off removes it", async () => {
    const fake = world();
    const stateDir = await builtIndex(fake);
    indexing(fake, { stateDir, search: { backend: "off" } });
    expect(readdirSync(join(stateDir, "search"))).toEqual([]);
  });
});

describe("the file", () => {
  test("is private", async () => {
    const { stateDir } = await start("local", world());
    const folder = join(stateDir, "search");
    const modes = ["", ...readdirSync(folder)].map((name) => statSync(join(folder, name)).mode & 0o777);
    expect(modes).toEqual([0o700, 0o600, 0o600, 0o600]);
  });

  test("is searched, but neither made nor filled, without preload", async () => {
    const fake = world();
    const idle = indexing(fake, { preload: false });
    expect(fake.requests).toEqual([]);
    idle.recall.observe(await post(fake, "ann", "group:g1", "okapi"));
    expect(await find(idle, "okapi")).toEqual(["okapi"]);
    expect(await idle.parts.search.admin.status()).toMatchObject({ state: "empty", bytes: 0, complete: false });
    expect(existsSync(fileIn(idle.stateDir))).toBe(false);
    await builtIndex(fake, { stateDir: idle.stateDir });
    cutHistory(fake);
    expect(await find(idle, "okapi")).toEqual(["okapi"]);
  });

  test("never shows one bot's DMs to another, or to a process that does not know which bot it is", async () => {
    const fake = world();
    const botToken = fake.addBot("bot_b", { owner: "olga", friends: ["ann"] });
    for (let at = 0; at < 5; at++) fake.post("ann", "user:bot_b", "a review of something else");
    for (const botId of [undefined, "bot_b"]) {
      const first = await start("local", fake);
      expect(await find(first, "thursday")).toHaveLength(2);
      await first.recall.close();
      const fault = cutHistory(fake);
      const other = indexing(fake, { stateDir: first.stateDir, botId, client: clientOf(fake, { botToken }) });
      expect(codeOf(await other.recall.search({ ...ANN, query: "thursday" }))).toBe("unavailable");
      fault.clear();
    }
  });

  test.each([
    ["another server", { apiUrl: "http://other.invalid" }],
    ["a server that was reset", {}],
  ])("does not serve its messages for %s", async (_, options) => {
    const first = world();
    postMany(first, "group:g1", 30, () => "okapi");
    const stateDir = await builtIndex(first);
    expect(await find(indexing(world(options), { stateDir }), "okapi")).toEqual([]);
  });

  test.each([
    ["is not a database", (bytes) => bytes.fill("text")],
    ["is cut short", (bytes) => bytes.subarray(0, bytes.length / 2)],
    ["has its pages overwritten", (bytes) => bytes.fill(0xff, 5 * 4096)],
    ["is empty of its tables", (bytes) => bytes.fill(0, 100)],
  ])("that %s is reported and built again, and the search is answered", async (_, damage) => {
    const fake = world();
    const stateDir = await builtIndex(fake);
    writeFileSync(fileIn(stateDir), damage(readFileSync(fileIn(stateDir))));
    const opened = indexing(fake, { stateDir });
    expect(await find(opened, "kafka")).toHaveLength(2);
    await filled(opened);
    expect(opened.errors.map(({ code }) => code)).toContain("index_damaged");
    cutHistory(fake);
    expect(await find(opened, "kafka")).toHaveLength(2);
  });

  test("that cannot be made is reported, and the search is answered", async () => {
    const stateDir = temporaryFolder();
    mkdirSync(fileIn(stateDir), { recursive: true });
    const opened = indexing(world(), { stateDir });
    expect(await find(opened, "kafka")).toHaveLength(2);
    expect(opened.errors[0]).toMatchObject({ code: "index_failed", message: expect.stringContaining("permissions") });
  });

  test("of a newer release is left alone until it is purged", async () => {
    const fake = world();
    const stateDir = await builtIndex(fake);
    const database = new DatabaseSync(fileIn(stateDir));
    database.exec("PRAGMA user_version = 99");
    database.close();
    const before = readFileSync(fileIn(stateDir));
    const opened = indexing(fake, { stateDir, preload: false });
    expect(await find(opened, "kafka")).toHaveLength(2);
    expect([opened.errors[0].code, readFileSync(fileIn(stateDir)).equals(before)]).toEqual(["index_too_new", true]);
    expect(await opened.parts.search.admin.rebuild()).toMatchObject({ complete: true });
  });

  test("of format 1 opens, is searched and gives up a revoked message", async () => {
    const [fake, stateDir] = [world(), temporaryFolder()];
    mkdirSync(join(stateDir, "search"));
    copyFileSync(new URL("../../samples/search-index-v1.sqlite", import.meta.url), fileIn(stateDir));
    cutHistory(fake);
    const opened = indexing(fake, { stateDir, preload: false });
    expect(await find(opened, "署")).toEqual(["周五上线，部署方案见架构群。", "部署方案我已经写好了，建议用 Kafka。"]);
    const [hit] = dataOf(await opened.recall.search({ ...ANN, query: "用postgresql," })).messages;
    opened.recall.observe(revokeCommand("ann", hit.target, hit));
    await leavesDisk(stateDir, ["ostgreSQL", "ostgresql"]);
  });
});

describe("a stored index", () => {
  function stored(name, fake, options) {
    const stateDir = temporaryFolder();
    mkdirSync(join(stateDir, "search"));
    copyFileSync(new URL(`../../samples/${name}`, import.meta.url), fileIn(stateDir));
    return indexing(fake, { stateDir, ...options });
  }
  const mentionsIn = async ({ recall }) =>
    dataOf(await recall.search({ ...ANN, mentions: "me" })).messages.map(({ content, fileName }) => [
      content,
      fileName,
    ]);

  test("of format 2 opens, with its mentions and file names", async () => {
    const fake = world();
    cutHistory(fake);
    expect(await mentionsIn(stored("search-index-v2.sqlite", fake, { preload: false }))).toEqual([
      ["[文件: 报价单.pdf] 请看", "报价单.pdf"],
    ]);
  });

  test("of format 1 has its mentions fetched for the first search that needs them, and then keeps them", async () => {
    const [fake, stateDir] = [world(), temporaryFolder()];
    mkdirSync(join(stateDir, "search"));
    copyFileSync(new URL("../../samples/search-index-v1.sqlite", import.meta.url), fileIn(stateDir));
    const database = new DatabaseSync(fileIn(stateDir));
    const insert =
      database.prepare(`INSERT INTO messages (conversation, seq, message_id, from_uid, timestamp, expire, type, text)
      SELECT id, ?, ?, 'bob', ?, 0, 1, ? FROM conversations WHERE target = 'group:g2'`);
    // The mention is older than the newest page, which is fetched anyway.
    for (let at = 0, timestamp = now() - 100; at < 40; at++, timestamp++) {
      const options = { timestamp, silent: true, ...(at === 0 && { mention: ["ann"] }) };
      const { message_seq, message_id } = fake.post("bob", "group:g2", `line ${at}`, options);
      insert.run(message_seq, message_id, timestamp, `line ${at}`);
    }
    database.exec("UPDATE conversations SET spans = '[[1,42]]' WHERE target = 'group:g2'");
    database.close();
    const opened = indexing(fake, { stateDir });
    await filled(opened);
    expect(await mentionsIn(opened)).toEqual([["line 0", undefined]]);
    await eventually(async () => assert.equal((await opened.parts.search.admin.status()).unscreened, 0));
    fake.clearRecords();
    expect(await mentionsIn(opened)).toEqual([["line 0", undefined]]);
    expect(fake.requestsTo("syncMessages").filter(({ body }) => body.start_message_seq > 0)).toEqual([]);
  });

  test("of format 1 is searched during its upgrade, which goes on after a stop and fetches no history again", async () => {
    const [fake, stateDir] = [world(), temporaryFolder()];
    mkdirSync(join(stateDir, "search"));
    copyFileSync(new URL("../../samples/search-index-v1.sqlite", import.meta.url), fileIn(stateDir));
    // More messages than one step of the upgrade takes.
    const database = new DatabaseSync(fileIn(stateDir));
    database.exec("BEGIN");
    const insert =
      database.prepare(`INSERT INTO messages (conversation, seq, message_id, from_uid, timestamp, expire, type, text)
      SELECT id, ?, ?, 'ann', ?, 0, 1, ? FROM conversations WHERE target = 'group:g2'`);
    for (let at = 0, timestamp = now() - 6000; at < 5000; at++, timestamp++) {
      const { message_seq, message_id } = fake.post("ann", "group:g2", `Café ${at}`, { timestamp, silent: true });
      insert.run(message_seq, message_id, timestamp, `Café ${at}`);
    }
    database.exec("UPDATE conversations SET spans = '[[1,5002]]' WHERE target = 'group:g2'; COMMIT");
    database.close();
    const left = async ({ parts }) => (await parts.search.admin.status()).upgrading;

    // The upgrade stalls after one step, so the search gives up waiting for it and reads history.
    const stopped = indexing(fake, { stateDir, preload: false });
    const { indexer } = stopped.parts.search;
    await indexer.file.call("upgradeStep");
    indexer.upgrade = () => Promise.reject(new DOMException("Too slow.", "TimeoutError"));
    expect([await find(stopped, "cafe 7"), await find(stopped, "cafe 4900")]).toEqual([["Café 7"], ["Café 4900"]]);
    expect([(await left(stopped)) > 2000, stopped.errors]).toEqual([true, []]);
    await stopped.recall.close();
    fake.clearRecords();

    const resumed = indexing(fake, { stateDir });
    await eventually(async () => assert.equal(await left(resumed), 0));
    await filled(resumed);
    // The backfill asks for the newest page, or for what follows the last message. It never goes back.
    const pages = fake.requestsTo("syncMessages").map(({ body }) => body);
    expect(pages.filter((page) => page.pull_mode === 0 && page.start_message_seq > 0)).toEqual([]);
    expect(await find(resumed, undefined, { question: "Which cafes had 7?", limit: 1 })).toEqual(["Café 7"]);
    expect((await find(resumed, undefined, { question: "數據庫用什么？" })).join()).toContain("PostgreSQL");
  });
});

describe("maintenance", () => {
  test("status gives coverage and size, with the groups not yet reached", async () => {
    const fake = world();
    const { parts, stateDir } = await start("local", fake);
    fake.addGroup("g9", { members: ["ann", "bot_a"] });
    await parts.sources.directory.groups.refresh();
    const status = await parts.search.admin.status();
    expect(status).toMatchObject({
      backend: "local",
      state: "ready",
      path: fileIn(stateDir),
      messages: 7,
      complete: false,
    });
    expect(status.bytes).toBe(bytesOnDisk(stateDir).length);
    expect(status.conversations.map((it) => [it.target, it.messages, it.complete])).toEqual([
      ["group:g1", 3, true],
      ["group:g1____t7", 2, true],
      ["group:g2", 2, true],
      ["user:olga", 0, true],
      ["group:g9", 0, false],
    ]);
  });

  test("a rebuild reports its progress, and keeps the DMs that were known", async () => {
    const opened = await start("local", world());
    await find(opened, "thursday");
    const steps = [];
    const status = await opened.parts.search.admin.rebuild({ onProgress: (progress) => steps.push(progress) });
    expect([steps[0], steps.at(-1)]).toEqual([
      { done: 0, total: 4, messages: 0 },
      { done: 4, total: 4, messages: 12 },
    ]);
    expect(status).toMatchObject({ complete: true, messages: 9 });
  });

  test("a rebuild fails aloud, and keeps the index when the server is down", async () => {
    const fake = world();
    const { parts } = indexing(fake, { stateDir: await builtIndex(fake), preload: false });
    const down = fake.fault("*", { kind: "reset" });
    await expect(parts.search.admin.rebuild()).rejects.toThrow("listGroups");
    expect((await parts.search.admin.status()).messages).toBe(7);
    down.clear();
    fake.fault("syncMessages", { kind: "reset" }, { when: ({ body }) => body.channel_id === "g2" });
    await expect(parts.search.admin.rebuild()).rejects.toMatchObject({ code: "index_incomplete" });
    expect(await parts.search.admin.status()).toMatchObject({ messages: 5, complete: false });
    await expect(open(fake).parts.search.admin.rebuild()).rejects.toThrow("needs a stateDir");
  });

  test("a purge leaves no text, and a search that it interrupts loses nothing", async () => {
    const fake = world();
    postMany(fake, "group:g1", 50, (at) => (at === 0 ? "Zyzzyva" : "chatter"));
    const opened = indexing(fake, { stateDir: await builtIndex(fake), preload: false });
    const hold = fake.hold("syncMessages");
    const searching = find(opened, "zyzzyva");
    await hold.arrived;
    await opened.parts.search.admin.purge();
    expect(textOnDisk(opened.stateDir).includes("yzzyva")).toBe(false);
    hold.release();
    expect(await searching).toEqual(["Zyzzyva"]);
  });
});
