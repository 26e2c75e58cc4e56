import { json } from "node:stream/consumers";
import { inspect } from "node:util";
import { assert, expect, onTestFinished, test, vi } from "vitest";
import { toyVector } from "../../../harness/embeddings.ts";
import { serve } from "../../../harness/loopback.ts";
import { EmbeddingModel } from "../../../src/search/vectors/model.ts";
import { embeddingsShape } from "../../../src/search/vectors/settings.ts";
import { ANN, dataOf } from "../../recall/harness.ts";
import { embedded, eventually, filled, indexing, post, postMany, world } from "../harness.ts";

const HOUR = 3_600_000;
const status = (code, headers) => (response) => response.writeHead(code, headers).end("{}");
const has = (input, word) => input.some((text) => text.includes(word));

/** A service whose `fault` gives a function that answers a request in its place. */
async function serveFaulty() {
  const service = { requests: [], fault: () => undefined };
  const answer = async (request, response) => {
    const { input } = await json(request);
    service.requests.push(input);
    const fault = service.fault(input);
    if (fault) fault(response, input);
    else response.end(JSON.stringify({ data: input.map((text) => ({ embedding: toyVector(text) })) }));
  };
  const { url, close } = await serve((request, response) => void answer(request, response));
  onTestFinished(close);
  return Object.assign(service, { url });
}

async function setUp() {
  const [service, fake] = [await serveFaulty(), world()];
  fake.post("ann", "group:g1", "faulty automobile");
  const run = async (options) => {
    const opened = indexing(fake, { search: { embeddings: { url: service.url, model: "toy" } }, ...options });
    await filled(opened);
    // The first search adds the asker's DM to the index.
    await opened.recall.search({ ...ANN, query: "okapi" });
    return opened;
  };
  return { service, fake, run };
}

const vectorsOf = async ({ parts }) => (await parts.search.admin.status()).vectors;
const noteOf = async ({ recall }, question) => dataOf(await recall.search({ ...ANN, question })).note ?? "";

function skipAhead(ms) {
  const now = Date.now() + ms;
  vi.useFakeTimers({ toFake: ["Date"], now, shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
}

test.each([
  ["HTTP 500", status(500)],
  ["HTTP 403", status(403)],
  ["a dropped connection", (response) => response.destroy()],
  ["NaN", (response, input) => response.end(JSON.stringify({ data: input.map(() => ({ embedding: [NaN] })) }))],
])("a text that always gets %s is skipped and reported, and is not sent after a restart", async (_, fault) => {
  const { service, fake, run } = await setUp();
  postMany(fake, "group:g2", 50, (at) => (at === 40 ? "poison" : `okapi ${at}`));
  const accepted = new Set();
  service.fault = (input) => (has(input, "poison") ? fault : input.forEach((text) => accepted.add(text)));
  const first = await run();
  await embedded(first);
  expect([...accepted].filter((text) => text.includes("okapi"))).toHaveLength(49);
  expect(first.errors).toMatchObject([{ code: "embeddings_skipped" }]);
  expect(inspect(first.errors)).not.toContain("poison");
  await first.recall.close();

  service.requests.length = 0;
  fake.post("ann", "group:g2", "zebra");
  const second = await run({ stateDir: first.stateDir });
  await eventually(() => assert.isTrue(has(service.requests.flat(), "zebra")));
  await embedded(second);
  expect(has(service.requests.flat(), "poison")).toBe(false);
});

test.each([500, 400])("messages outlast a service that answers %d to everything", async (code) => {
  const { service, fake, run } = await setUp();
  const first = await run();
  await embedded(first);
  const before = await vectorsOf(first);
  service.fault = () => status(code);
  first.recall.observe(await post(fake, "ann", "group:g1", "zebra"));
  await eventually(() => assert.isNotEmpty(first.errors));
  expect(await vectorsOf(first)).toEqual({ ...before, waiting: 1 });
  await first.recall.close();
  service.fault = () => undefined;
  const second = await run({ stateDir: first.stateDir });
  await embedded(second);
  expect((await vectorsOf(second)).embedded).toBe(before.embedded + 1);
});

test.each([
  [10, 400],
  [4, 413],
  [1, 422],
  [10, 500],
])("a limit of %d texts, told by HTTP %d, is learned once", async (limit, code) => {
  const { service, fake, run } = await setUp();
  postMany(fake, "group:g2", 150, (at) => `okapi ${at}`);
  service.fault = (input) => input.length > limit && status(code);
  const opened = await run();
  await embedded(opened);
  const refused = service.requests.filter((input) => input.length > limit);
  expect(refused.length).toBeLessThanOrEqual(code === 500 ? 7 : 3);
  expect([opened.errors, (await vectorsOf(opened)).embedded > 150]).toEqual([[], true]);
});

test.each([
  ["a message", 429, () => "3600", HOUR],
  ["a message", 503, () => new Date(Date.now() + 2 * HOUR).toUTCString(), 2 * HOUR],
  ["a question", 429, () => "3600", HOUR],
  ["a question", 429, () => "99999999", 24 * HOUR],
])("after %s gets %d with Retry-After, nothing is sent until it is over (%#)", async (what, code, header, waitMs) => {
  const { service, fake, run } = await setUp();
  const opened = await run();
  await embedded(opened);
  const say = async (text) => opened.recall.observe(await post(fake, "ann", "group:g1", text));
  service.fault = () => status(code, { "retry-after": header() });
  service.requests.length = 0;
  await (what === "a message" ? say("zebra") : noteOf(opened, "Any car?"));
  await eventually(() => assert.isNotEmpty(opened.errors));
  service.fault = () => undefined;

  skipAhead(waitMs - 300_000);
  await say("gnu");
  expect(await noteOf(opened, "What is faulty?")).toContain("words alone");
  expect([service.requests.length, opened.errors.length]).toEqual([1, 1]);

  skipAhead(301_000);
  await say("yak");
  await eventually(() => assert.isTrue(has(service.requests.flat(), "gnu")));
  await embedded(opened);
  expect(await noteOf(opened, "What is faulty?")).not.toContain("words alone");
});

test.each([400, 413, 403, 500])("a question that gets %d affects no other", async (code) => {
  const { service, run } = await setUp();
  const opened = await run();
  await embedded(opened);
  service.fault = (input) => has(input, "poison") && status(code);
  expect(await noteOf(opened, "faulty poison?")).toContain("words alone");
  expect(await noteOf(opened, "汽车坏了")).toBe("");
});

test("questions leave a service alone once it has failed for an ordinary text too", async () => {
  const { service, run } = await setUp();
  const opened = await run();
  await embedded(opened);
  service.fault = () => status(500);
  for (const question of ["faulty gnu?", "faulty yak?"])
    expect(await noteOf(opened, question)).toContain("words alone");
  expect(has(service.requests.flat(), "yak")).toBe(false);
});

test.each([
  "https://r.openai.azure.com/openai/deployments/e/embeddings?api-version=2024-02-01",
  "https://r.openai.azure.com/openai/deployments/e",
  ' "https://R.cognitiveservices.AZURE.com/openai/deployments/e/" ',
  "https://r.openai.azure.com/openai/v1?API-Version=preview",
  "https://gateway.example/e?key=secret&api-version=1",
])("the setting %s is refused with Azure's other route", (url) => {
  const messages = embeddingsShape.url.safeParse(url).error.issues.map(({ message }) => message);
  expect(messages).toEqual([expect.stringContaining("/openai/v1")]);
});

test("a deployment's route on another host is tried, and its 404 names Azure's other route", async () => {
  const service = await serveFaulty();
  const url = embeddingsShape.url.parse(`${service.url}/openai/deployments/e`);
  const measure = () => EmbeddingModel.of({ embeddings: { url, model: "e" } }).measure(new AbortController().signal);
  expect((await measure()).centre).toHaveLength(128);
  service.fault = () => status(404);
  await expect(measure()).rejects.toThrow("/openai/v1");
  expect(embeddingsShape.url.parse("https://r.openai.azure.com/openai/v1/")).toMatch(/v1$/);
});
