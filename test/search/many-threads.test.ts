import { describe, expect, onTestFinished, test, vi } from "vitest";
import { LiveBot } from "../../harness/live-bot.ts";
import { parseTarget } from "../../src/client/target.ts";
import { Pacer } from "../../src/client/transport/pacer.ts";
import { ThreadDirectory } from "../../src/history/threads.ts";
import { clientOf, dataOf } from "../recall/harness.ts";
import { eventually, post, start, world } from "./harness.ts";

const HERE = { requester: "ann", origin: "group:g0" };
const KINDS = [
  { ...HERE, query: "quagga" },
  { ...HERE, question: "Where does the quagga graze?" },
  { ...HERE, since: "1d" },
  { requester: "ann", origin: "user:ann", target: "group:g0", query: "quagga" },
  { requester: "ann", origin: "group:g0____t199", query: "quagga" },
];
const BY_WORDS = KINDS.filter(({ since }) => !since);
const idOf = (at) => `g0____t${at}`;
const range = (length) => Array.from({ length }, (_, at) => at);
const quietly = (fake, at, text) => fake.post("bob", `group:${idOf(at)}`, text, { silent: true });

/** Twenty threads have a quagga, at even distances. The oldest `archived` are archived. */
async function started({ threads = 200, archived = 0, isLive = true } = {}) {
  // At its own pace the backfill would take most of a minute for 2,000 threads.
  const pacing = vi.spyOn(Pacer.prototype, "take").mockResolvedValue();
  onTestFinished(() => pacing.mockRestore());
  const bot = new LiveBot({
    groups: 2,
    shared: 2,
    threads,
    prepare(fake) {
      for (const at of range(20)) quietly(fake, (at * threads) / 20, "a quagga grazes");
      for (const at of range(archived)) fake.archiveThread(idOf(at));
    },
  });
  onTestFinished(() => bot.close());
  await bot.filled();
  if (isLive) await bot.say("g1", "live talk");
  return bot;
}

/** The most requests that any kind of search takes for a whole page. */
async function costOfPages(bot, search = (request) => bot.recall.search(request), kinds = KINDS) {
  const costs = [];
  for (const request of kinds) {
    let data;
    costs.push(await bot.requestsFor(async () => (data = dataOf(await search(request)))));
    expect(data.messages).toHaveLength(20);
    expect(data.partial).toBeUndefined();
  }
  return Math.max(...costs);
}

describe("a page of hits in twenty threads", () => {
  test("takes few requests, also in a listing that counts all 200", async () => {
    expect(await costOfPages(await started())).toBeLessThanOrEqual(15);
  });

  test.each([
    { threads: 200, archived: 150 },
    { threads: 200, archived: 150, isLive: false },
    { threads: 2000, archived: 1000 },
  ])("takes few requests by its words, and a listing counts up to 250 threads: %o", async (size) => {
    const bot = await started(size);
    expect(await costOfPages(bot, undefined, BY_WORDS)).toBeLessThanOrEqual(15);
    const { total, totalAtLeast } = dataOf(await bot.recall.search({ ...HERE, since: "1d" }));
    expect([total, totalAtLeast >= 250]).toEqual(size.threads === 200 ? [221, false] : [undefined, true]);
  });

  test("takes few requests in a process that has just started", async () => {
    const bot = await started({ isLive: false });
    const search = (request) => bot.asCommand((recall) => recall.search(request));
    expect(await costOfPages(bot, search)).toBeLessThanOrEqual(15);
  });

  test("takes one more request for each hundred threads when there are no live messages", async () => {
    expect(await costOfPages(await started({ threads: 2000, isLive: false }))).toBeLessThanOrEqual(20 + 10);
  });
});

describe.each([true, false])("with live messages: %s", (isLive) => {
  test("a message that the socket missed is found, in an old thread and in a new one, and then costs nothing", async () => {
    const bot = await started({ isLive });
    const usual = await bot.requestsFor(() => bot.find("quagga", "group:g0"));
    quietly(bot.fake, 3, "a missed tapir");
    bot.fake.addThread(idOf("new"), { silent: true });
    quietly(bot.fake, "new", "a new tapir");
    expect((await bot.find("tapir", "group:g0")).toSorted()).toEqual(["a missed tapir", "a new tapir"]);
    expect(await bot.requestsFor(() => bot.find("quagga", "group:g0"))).toBeLessThanOrEqual(usual + 1);
  });

  test("a deleted thread is never shown, whether it was active or archived", async () => {
    const bot = await started({ archived: 100, isLive });
    for (const at of [0, 10, 50, 150, 190]) bot.fake.deleteThread(idOf(at));
    for (const request of KINDS.slice(0, 3)) {
      const targets = dataOf(await bot.recall.search(request)).messages.map(({ target }) => target);
      expect(targets).toContain(`group:${idOf(20)}`);
      for (const at of [0, 10, 50, 150, 190]) expect(targets).not.toContain(`group:${idOf(at)}`);
    }
    await bot.clock.pass(1);
    expect(await bot.requestsFor(() => bot.find("quagga", "group:g0"))).toBeLessThanOrEqual(15);
  });

  test("a removal counts at once", async () => {
    const bot = await started({ isLive });
    expect(await bot.find("quagga")).toHaveLength(20);
    bot.fake.removeMember("g0", "ann", { silent: true });
    expect(await bot.find("quagga")).toEqual([]);
  });
});

test("a thread's last message before it was archived is found without live messages", async () => {
  const bot = await started({ archived: 100, isLive: false });
  quietly(bot.fake, 150, "a last tapir");
  bot.fake.archiveThread(idOf(150));
  expect(await bot.find("tapir", "group:g0")).toEqual(["a last tapir"]);
});

test("a process that adds nothing to the index finds a missed message each time", async () => {
  const bot = await started({ isLive: false });
  quietly(bot.fake, 3, "a missed tapir");
  const found = await bot.asCommand(async (recall) => {
    const search = async () => dataOf(await recall.search({ ...HERE, query: "tapir" })).messages.length;
    return [await search(), await search()];
  });
  expect(found).toEqual([1, 1]);
});

test("a list that fails makes the answer partial", async () => {
  const bot = await started();
  bot.fake.fault("listThreads", { kind: "reset" });
  expect(dataOf(await bot.recall.search({ ...HERE, query: "okapi" })).partial).toBe(true);
});

test("archived threads are looked up where the server cannot find them by name", async () => {
  const bot = await started({ archived: 200 });
  bot.fake.fault("resolveTargets", { kind: "reset" });
  bot.fake.deleteThread(idOf(10));
  expect(await bot.find("quagga", "group:g0")).toHaveLength(19);
});

test("a fault that begins after the list was read does not make an archived thread a deleted one", async () => {
  const { fake } = await started({ threads: 20, archived: 20 });
  const threads = new ThreadDirectory(clientOf(fake));
  await threads.list("g0", {});
  for (const route of ["getThread", "listThreads"]) fake.fault(route, { kind: "refuse", code: "query_failed" });
  await expect(threads.exists(parseTarget(`group:${idOf(0)}`), undefined)).rejects.toMatchObject({
    code: "query_failed",
  });
});

test("threads that are asked about in small batches cost their group's list, and no look-up each", async () => {
  const bot = await started({ threads: 400 });
  const threads = new ThreadDirectory(clientOf(bot.fake));
  const requests = await bot.requestsFor(async () => {
    for (const at of range(200)) {
      const batch = [at, 399 - at].map((it) => parseTarget(`group:${idOf(it)}`));
      await threads.learnOf(batch, new AbortController().signal);
      for (const thread of batch) expect(await threads.exists(thread, undefined)).toBe(true);
    }
  });
  expect(requests).toBeLessThanOrEqual(8);
});

test("the index knows the names of archived and new threads, and not of deleted ones or those of a group that it left", async () => {
  const fake = world();
  fake.addThread("g1____old", { name: "旧计划" });
  fake.post("ann", "group:g1____old", "an okapi");
  fake.archiveThread("g1____old");
  const { parts, recall } = await start("local", fake);
  const nameOf = (id) => parts.search.indexer.threads.sightingOf(parseTarget(`group:${id}`))?.name;
  const search = () => recall.search({ requester: "ann", origin: "group:g1", query: "okapi" });
  expect(nameOf("g1____old")).toBe("旧计划");
  fake.addThread("g1____new", { name: "Billing migration" });
  await parts.observe(await post(fake, "ann", "group:g1____new", "We go live on Friday"));
  fake.deleteThread("g1____old");
  await search();
  expect([nameOf("g1____old"), nameOf("g1____new")]).toEqual([undefined, "Billing migration"]);
  fake.removeMember("g1", "bot_a", { silent: true });
  parts.search.wake();
  await eventually(() => expect(nameOf("g1____new")).toBeUndefined());
});
