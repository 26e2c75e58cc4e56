import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { inspect } from "node:util";
import { assert, describe, expect, onTestFinished, test } from "vitest";
import { serveEmbeddings, toyVector } from "../../../harness/embeddings.ts";
import { endpointOf } from "../../../src/search/vectors/openai.ts";
import { ANN, dataOf, live, open, revokeCommand, textsOf } from "../../recall/harness.ts";
import { embedded, eventually, filled, indexing, post, postMany, world } from "../harness.ts";

const KEY = "sk-very-secret";
const ANSWER = "faulty automobile";
const QUESTION = { ...ANN, question: "汽车坏了", limit: 1 };

async function setUp() {
  const service = await serveEmbeddings();
  onTestFinished(() => service.close());
  const fake = world();
  const answer = fake.post("ann", "group:g1", ANSWER);
  const run = async ({ embeddings, ...options } = {}) => {
    const search = { embeddings: { url: service.url, model: "toy", apiKey: KEY, ...embeddings } };
    const opened = indexing(fake, { search, ...options });
    await filled(opened);
    return opened;
  };
  const sent = (pattern) => service.requests.flatMap(({ input }) => input).filter((text) => pattern.test(text));
  return { service, fake, answer, run, sent };
}

const vectorsOf = async ({ parts }) => (await parts.search.admin.status()).vectors;

function storedVectors({ stateDir }) {
  const database = new DatabaseSync(join(stateDir, "search", "index.sqlite"), { readOnly: true });
  onTestFinished(() => database.close());
  return database.prepare("SELECT count(*) AS count FROM vectors").get().count;
}

test("a message is found by its meaning, through the service's documented request", async () => {
  const { service, run, sent } = await setUp();
  const opened = await run({ embeddings: { queryPrefix: "q: ", passagePrefix: "p: " } });
  // The first search adds the asker's DM to the index.
  await opened.recall.search({ ...ANN, query: "okapi" });
  await embedded(opened);
  const data = dataOf(await opened.recall.search(QUESTION));
  expect([data.messages[0].content, data.messages[0].weak, data.note]).toEqual([ANSWER, undefined, undefined]);
  expect(sent(/faulty|汽车/)).toEqual([expect.stringMatching(/^p: .+: faulty automobile$/), "q: 汽车坏了"]);
  expect(service.requests.at(-1)).toMatchObject({ path: "/v1/embeddings", authorization: `Bearer ${KEY}` });
});

test("a function can take the service's place, and a live message gets its vector", async () => {
  const fake = world();
  const opened = indexing(fake, { search: { embed: async (texts) => texts.map((text) => toyVector(text)) } });
  await filled(opened);
  await embedded(opened);
  opened.recall.observe(await post(fake, "ann", "group:g2", ANSWER));
  await eventually(async () => assert.deepEqual(textsOf(await opened.recall.search(QUESTION)), [ANSWER]));
});

test.each([
  ["http://h:1", "http://h:1/v1/embeddings"],
  ["http://h/api/v3", "http://h/api/v3/embeddings"],
  ["http://h/v1/embeddings", "http://h/v1/embeddings"],
])("%s is asked at %s", (url, endpoint) => {
  expect(endpointOf(url)).toBe(endpoint);
});

test.each([
  [{ embeddings: { url: "http://127.0.0.1:1" } }, "model"],
  [{ embeddings: { url: "nowhere", model: "m" } }, "url"],
  [{ embed: "e5" }, "must be a function"],
])("%j is refused with what to write", (search, advice) => {
  expect(() => open(world(), { search })).toThrow(advice);
});

describe("what is never sent", () => {
  test("excluded and opted-out groups, restricted and expiring messages, and questions asked in such a group", async () => {
    const { fake, run, sent } = await setUp();
    for (const no of ["excluded", "opted"]) {
      fake.addGroup(no, { members: ["ann", "bot_a"] });
      fake.addThread(`${no}____t`);
      for (const to of [`group:${no}`, `group:${no}____t`]) fake.post("ann", to, "secret plan");
    }
    fake.setMd("opted", "crossChannelQueryable: false", { silent: true });
    fake.post("ann", "group:g1", { type: 1, content: "secret for one", visibles: ["ann", "bot_a"] });
    fake.post("ann", "group:g1", "secret for an hour", { expire: 3600 });
    const opened = await run({ groups: { excluded: { enabled: false } } });
    await embedded(opened);
    for (const origin of ["group:opted", "group:excluded"])
      expect(textsOf(await opened.recall.search({ ...ANN, origin, question: "secret?" }))).toContain("secret plan");
    expect([sent(/secret/), sent(/faulty/).length, (await vectorsOf(opened)).withheld]).toEqual([[], 1, 4]);
  });

  test("a message after an opt-out that no event announced", async () => {
    const { fake, run, sent } = await setUp();
    const opened = await run();
    await embedded(opened);
    fake.setMd("g1", "crossChannelQueryable: false", { silent: true });
    opened.recall.observe(await post(fake, "ann", "group:g1", "secret plan"));
    await eventually(async () => assert.equal((await vectorsOf(opened)).withheld, 1));
    expect(sent(/secret/)).toEqual([]);
  });

  test.each(["group:g1", "group:g1____t7", "group:G1"])(
    "a question asked in %s after an opt-out that no event announced",
    async (origin) => {
      const { fake, run, sent } = await setUp();
      const opened = await run();
      await embedded(opened);
      await opened.recall.search({ ...ANN, origin, question: "open question?" });
      fake.setMd("g1", "crossChannelQueryable: false", { silent: true });
      dataOf(await opened.recall.search({ ...ANN, origin, question: "secret question?" }));
      expect(sent(/question/)).toEqual(["open question?"]);
    },
  );

  test("a question about another group, asked in one that has just opted out", async () => {
    const { fake, run, sent } = await setUp();
    const opened = await run();
    await embedded(opened);
    fake.setMd("g2", "crossChannelQueryable: false", { silent: true });
    dataOf(await opened.recall.search({ ...ANN, origin: "group:g2", target: "group:g1", question: "secret?" }));
    expect(sent(/secret/)).toEqual([]);
  });

  test.each([{ kind: "reset" }, { kind: "status", status: 502 }])(
    "a question asked in a group whose GROUP.md gives $kind, which the note explains",
    async (fault) => {
      const { fake, run, sent } = await setUp();
      const opened = await run();
      await embedded(opened);
      fake.fault("getGroupMd", fault);
      const data = dataOf(await opened.recall.search({ ...ANN, origin: "group:g1", question: "secret Kafka?" }));
      expect([sent(/secret/), data.count > 0, data.note]).toEqual([[], true, expect.stringContaining("GROUP.md")]);
      await opened.recall.search(QUESTION);
      expect(sent(/汽车/)).toHaveLength(1);
    },
  );

  test("a burn-after-reading message, or a question that was asked in one", async () => {
    const { fake, run, sent } = await setUp();
    const origin = await post(fake, "ann", "group:g1", { type: 1, content: "secret?", flame: 1 });
    const opened = await run();
    await embedded(opened);
    dataOf(await opened.recall.search({ ...ANN, origin, question: "secret?" }));
    expect(sent(/secret/)).toEqual([]);
  });

  test("a group whose GROUP.md cannot be read", async () => {
    const { fake, run, sent } = await setUp();
    fake.fault("getGroupMd", { kind: "reset" }, { when: ({ path }) => path.includes("/g1/") });
    const opened = await run();
    await eventually(() => assert.isNotEmpty(opened.errors));
    expect(sent(/faulty/)).toEqual([]);
  });
});

test("a revoked or cleared message's vector is erased with it", async () => {
  const { fake, answer, run } = await setUp();
  const opened = await run();
  await opened.recall.search({ ...ANN, query: "okapi" });
  await embedded(opened);
  const before = storedVectors(opened);
  opened.recall.observe(revokeCommand("ann", "group:g1", answer));
  await eventually(async () => assert.equal((await vectorsOf(opened)).embedded, before - 1));
  expect(textsOf(await opened.recall.search(QUESTION))).not.toContain(ANSWER);
  const clearing = live("olga", "group:g2", { type: 99, cmd: "messageErase", param: { erase_type: "all" } });
  opened.recall.observe({ ...clearing, ...fake.imitateCommand("olga", "group:g2", "messageErase") });
  await eventually(async () => assert.equal((await vectorsOf(opened)).embedded, before - 3));
  expect(storedVectors(opened)).toBe(before - 3);
});

test("embedding goes newest first, resumes after a restart, and starts over for another model", async () => {
  const { service, fake, run, sent } = await setUp();
  postMany(fake, "group:g2", 100, (at) => `okapi ${at}`);
  const unembedded = indexing(fake);
  await filled(unembedded);
  await unembedded.recall.close();
  const { stateDir } = unembedded;

  service.refuse = (input) => (input.some((text) => text.endsWith("okapi 50")) ? 401 : undefined);
  const first = await run({ stateDir });
  await eventually(() => assert.isNotEmpty(first.errors));
  const { embedded: done } = await vectorsOf(first);
  expect([done, sent(/okapi/)[0]]).toEqual([32, expect.stringMatching(/okapi 99$/)]);
  service.refuse = () => undefined;
  expect(dataOf(await first.recall.search(QUESTION)).note).toContain("no vector yet");
  await first.recall.close();

  for (const [model, times] of [
    ["toy", 1],
    ["other", 2],
  ]) {
    const next = await run({ stateDir, embeddings: { model } });
    await embedded(next);
    expect([sent(/okapi 99$/).length, sent(/okapi 0$/).length]).toEqual([times, times]);
    expect(textsOf(await next.recall.search(QUESTION))).toEqual([ANSWER]);
    await next.recall.close();
  }
});

test("a passing failure is tried again, and a batch that is too large is halved", async () => {
  const { service, fake, run } = await setUp();
  postMany(fake, "group:g2", 40, (at) => `okapi ${at}`);
  const passing = [429, 503];
  service.refuse = (input) => passing.shift() ?? (input.length > 10 ? 400 : undefined);
  const opened = await run();
  await embedded(opened);
  expect([opened.errors, (await vectorsOf(opened)).embedded > 40]).toEqual([[], true]);
});

test("with the service down the words answer, with a note, and no error has the key", async () => {
  const { service, run } = await setUp();
  const opened = await run();
  await embedded(opened);
  service.refuse = () => 401;
  const data = dataOf(await opened.recall.search({ ...QUESTION, question: "What is faulty?" }));
  expect([data.messages[0].content, data.note]).toEqual([ANSWER, expect.stringContaining("words alone")]);
  expect(opened.errors).toMatchObject([{ message: expect.stringContaining("Check search.embeddings.apiKey") }]);
  expect(inspect([opened.errors, data], { depth: 9 })).not.toContain(KEY);
});

test("a message that is revoked after the index has offered it is not sent to the service", async () => {
  const fake = world();
  const sent = [];
  const embed = (texts) => (sent.push(...texts), texts.map((text) => toyVector(text)));
  const opened = indexing(fake, { search: { embed } });
  await filled(opened);
  await embedded(opened);
  // A new message waits for a look at its group's GROUP.md, after it has been read from the index.
  const hold = fake.hold("getGroupMd");
  const mistake = await post(fake, "ann", "group:g1", "a zebra, by mistake");
  opened.recall.observe(mistake);
  await hold.arrived;
  await opened.recall.learnFrom(revokeCommand("ann", "group:g1", mistake));
  hold.release();
  opened.recall.observe(await post(fake, "ann", "group:g1", "a zebra, on purpose"));
  await eventually(() => assert.match(sent.join(), /on purpose/));
  expect(sent.join()).not.toContain("by mistake");
});
