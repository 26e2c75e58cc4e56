import { readdirSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { ANN, BOB, clientOf, dataOf, open, temporaryFolder, textsOf } from "../../recall/harness.ts";
import { DAY, filled, indexing, now, postMany, start, world } from "../harness.ts";

const SEARCH = ["searchGlobalMessages", "searchAll"];
const KAFKA = { ...ANN, query: "kafka" };
const asked = (fake) => fake.requestsTo("searchGlobalMessages").length;

test.each([
  [["getThread"], { kind: "refuse", code: "query_failed", status: 500 }, "active", "found"],
  [["getThread"], { kind: "refuse", code: "query_failed" }, "active", "found"],
  [["getThread"], { kind: "refuse", code: "query_failed", status: 500 }, "archived", "unavailable"],
  [["getThread"], { kind: "status", status: 500 }, "active", "unavailable"],
  [["getThread", "listThreads"], { kind: "refuse", code: "query_failed" }, "active", "unavailable"],
])(
  "while %j fail with %j, a hit in an %s thread is %s, and never silently dropped",
  async (operations, fault, state, outcome) => {
    const fake = world();
    if (state === "archived") fake.archiveThread("g1____t7");
    const { recall } = await start("server", fake);
    fake.fault(operations, fault);
    const result = await recall.search({ ...ANN, query: "PostgreSQL" });
    expect(result.ok ? result.data.count === 1 && "found" : result.code).toBe(outcome);
  },
);

test.each(["on", "down"])(
  "auto does not wait for a server whose search is %s while the index can answer",
  async (search) => {
    const fake = world({ features: { search } });
    const opened = indexing(fake, { search: { backend: "auto" } });
    await filled(opened);
    fake.fault(SEARCH, { kind: "hang" });
    for (const request of [KAFKA, { ...ANN, question: "Who wants Kafka?" }]) {
      const data = dataOf(await opened.recall.search(request));
      expect([data.count > 1, data.partial, asked(fake), opened.errors]).toEqual([true, undefined, 0, []]);
    }
  },
);

test("auto with no index asks the server, and says what that can miss", async () => {
  const fake = world();
  const revoked = fake.post("ann", "group:g1", "kafka, revoked while the bot was away", { timestamp: now() - DAY });
  fake.recall(revoked, { silent: true });
  const data = dataOf(await open(fake).recall.search(KAFKA));
  expect([data.count, data.partial, asked(fake)]).toEqual([2, undefined, 1]);
  expect(data.note).toContain("server's index");
});

test.each([{ query: "okapi" }, { question: "Where is the okapi?" }])(
  "%j finds a message that the server's index does not have yet",
  async (request) => {
    const fake = world({ features: { search: "on", searchLagSeconds: 600 } });
    fake.post("ann", "group:g2", "an okapi long ago", { timestamp: now() - DAY });
    fake.post("ann", "group:g1____t7", "an okapi just now");
    const { recall } = await start("server", fake);
    expect(textsOf(await recall.search({ ...ANN, ...request }))).toEqual(
      expect.arrayContaining(["an okapi just now", "an okapi long ago"]),
    );
    expect(asked(fake)).toBeGreaterThan(0);
  },
);

test.each([
  ["has search turned off", { features: { search: "disabled" } }],
  ["is of the older generation", { generation: "older" }],
])("auto does without a server that %s, quietly, and does not keep asking", async (_, options) => {
  const fake = world(options);
  const { recall, errors } = open(fake);
  const searches = () => fake.requests.filter(({ path }) => path.includes("_search")).length;
  expect(textsOf(await recall.search(KAFKA))).toHaveLength(2);
  const first = searches();
  expect(dataOf(await recall.search(KAFKA)).note).toBeUndefined();
  expect([first > 0, searches(), errors]).toEqual([true, first, []]);
});

test.each([
  [
    "throttled by search's own limit",
    { kind: "refuse", code: "messages_search.rate_limited", details: { retry_after: 0 } },
  ],
  ["throttled with HTTP 429", { kind: "rateLimit", retryAfter: 0 }],
  ["down", { kind: "refuse", code: "messages_search.upstream_unavailable" }],
  ["answering nonsense", { kind: "html" }],
  [
    "naming messages that history lacks",
    { kind: "rewrite", change: (body) => body.replace(/"message_seq":\d+/g, '"message_seq":1') },
  ],
])("a server that is %s is replaced, reported, rested and then asked again", async (_, fault) => {
  const fake = world();
  const { recall, errors } = await start("server", fake);
  fake.fault(SEARCH, fault);
  expect(textsOf(await recall.search(KAFKA))).toHaveLength(2);
  expect(errors).toHaveLength(1);
  fake.clearFaults();
  fake.clearRecords();
  expect(textsOf(await recall.search(KAFKA))).toHaveLength(2);
  expect(asked(fake)).toBe(0);
  const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 31_000);
  onTestFinished(() => clock.mockRestore());
  expect(dataOf(await recall.search(KAFKA)).note).toContain("server's index");
});

test("a server that never answers leaves time for the scan", async () => {
  const fake = world();
  const opened = open(fake, { timeoutMs: 8000 });
  fake.fault(SEARCH, { kind: "hang" });
  expect(textsOf(await opened.recall.search(KAFKA))).toHaveLength(2);
});

test("every search in a burst past the server's real limits is answered", async () => {
  const fake = world({ rateLimits: {} });
  const { recall } = await start("server", fake, { client: clientOf(fake) });
  const results = await Promise.all(Array.from({ length: 15 }, () => recall.search(KAFKA)));
  expect(results.map((result) => textsOf(result).length)).toEqual(results.map(() => 2));
});

test("a cursor goes on after the backend has changed", async () => {
  const fake = world();
  const { recall } = await start("server", fake);
  const first = dataOf(await recall.search({ ...KAFKA, limit: 1 }));
  fake.setFeatures({ search: "down" });
  const second = dataOf(await recall.search({ ...KAFKA, cursor: first.cursor }));
  expect([first, second].map(({ messages }) => messages.map(({ from }) => from))).toEqual([["Olga"], ["Ann"]]);
});

test("a server that ignores the conversations asked for leaks nothing", async () => {
  const fake = world();
  const fetch = (url, init) => {
    if (!url.includes("_search_global")) return fake.fetch(url, init);
    return fake.fetch(url, { ...init, body: JSON.stringify({ keyword: "部署方案" }) });
  };
  const { recall } = await start("server", fake, { client: clientOf(fake, { fetch }) });
  expect(dataOf(await recall.search({ ...BOB, query: "部署方案" })).messages).toMatchObject([{ target: "group:g2" }]);
  expect(asked(fake)).toBe(1);
});

test("a match behind more near misses than the server may be asked for is still found", async () => {
  const fake = world();
  postMany(fake, "group:g1", 1200, (at) => (at === 0 ? "c++" : "c"));
  const { recall } = await start("server", fake);
  expect(textsOf(await recall.search({ ...ANN, query: "c++" }))).toEqual(["c++"]);
  expect(asked(fake)).toBeLessThanOrEqual(10);
});

test.each(["server", "off"])("the %s backend stores nothing", async (backend) => {
  const stateDir = temporaryFolder();
  const { recall } = open(world(), { stateDir, preload: true, search: { backend } });
  expect(textsOf(await recall.search(KAFKA))).toHaveLength(2);
  expect(readdirSync(stateDir)).toEqual(["audit.jsonl"]);
});
