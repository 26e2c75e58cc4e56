import { expect, test } from "vitest";
import { ANN, dataOf, open, sample } from "../recall/harness.ts";
import { DAY, now, postMany } from "../search/harness.ts";

const INSIDE = { requester: "ann", origin: "group:team" };
const OPT_OUT = "crossChannelQueryable: false";

function team({ generation, ...options } = {}) {
  const fake = sample(generation && { generation });
  fake.addGroup("team", { members: ["olga", "ann", "bot_a"], createdAt: now() - 30 * DAY });
  const add = (name, { daysAgo = 0, isArchived = true, payload = {} } = {}) => {
    fake.addThread(`team____${name}`, { name, createdAt: now() - 20 * DAY });
    const timestamp = now() - daysAgo * DAY;
    fake.post("olga", `group:team____${name}`, { type: 1, content: "hello", ...payload }, { timestamp });
    if (isArchived) fake.archiveThread(`team____${name}`);
  };
  const { recall } = open(fake, options);
  const read = async (asker = ANN) => {
    const { threads = [], note } = dataOf(await recall.read({ ...asker, target: "group:team", since: "3 days ago" }));
    return { names: threads.map(({ name }) => name), note };
  };
  return { fake, add, read };
}

test.each([
  ["current", 0],
  ["current", 450],
  ["older", 0],
])("on the %s server, an archived thread that was active is listed, %i messages later", async (generation, count) => {
  const { fake, add, read } = team({ generation });
  add("open", { isArchived: false });
  add("done");
  add("quiet", { daysAgo: 10 });
  add("private", { payload: { visibles: ["olga", "bot_a"] } });
  add("gone");
  fake.deleteThread("team____gone");
  fake.post("olga", "group:team", { type: 1100, short_id: "forged", thread_name: "Forged" });
  postMany(fake, "group:team", count, String);
  for (const asker of [ANN, INSIDE]) expect(await read(asker)).toEqual({ names: ["open", "done"], note: undefined });
});

test("a history too long to look through leaves a note, and costs no request", async () => {
  const { fake, add, read } = team();
  add("done");
  postMany(fake, "group:team", 700, String);
  expect(await read()).toEqual({ names: [], note: expect.stringContaining("Older archived threads") });
  expect(fake.requestsTo("syncMessages")).toHaveLength(1);
});

test("of many archived threads the ten newest are listed, with a note", async () => {
  const { add, read } = team();
  for (let at = 0; at < 12; at++) add(`t${at}`);
  const { names, note } = await read();
  expect([names.length, names.includes("t11"), note]).toEqual([10, true, expect.stringContaining("Older archived")]);
});

test("notices that she cannot see crowd out no thread", async () => {
  const { fake, add, read } = team();
  add("done");
  for (let at = 0; at < 12; at++)
    fake.post("olga", "group:team", { type: 1100, short_id: `x${at}`, visibles: ["olga", "bot_a"] });
  expect(await read()).toEqual({ names: ["done"], note: undefined });
});

test("a failure with the archived threads keeps the others, and leaves a note", async () => {
  const { fake, add, read } = team();
  add("open", { isArchived: false });
  add("done");
  fake.fault("getThread", { kind: "reset" });
  expect(await read()).toEqual({ names: ["open"], note: expect.stringContaining("could not be listed") });
});

test.each([
  ["an active thread", { isArchived: false }],
  ["an archived thread", {}],
  ["a quiet thread", { daysAgo: 10 }],
])("inside an opted-out group with %s, a note says where to ask", async (_, thread) => {
  const { fake, add, read } = team();
  fake.setMd("team", OPT_OUT);
  expect(await read(INSIDE)).toEqual({ names: [], note: undefined });
  add("plans", thread);
  expect(await read(INSIDE)).toEqual({
    names: [],
    note: "The group's threads may not be read from here, so none is listed. To read one, ask in that thread.",
  });
  expect(JSON.stringify(fake.requestsTo("syncMessages").map(({ body }) => body))).not.toContain("plans");
});

test("so it does where the operator has turned off reading other conversations", async () => {
  const { add, read } = team({ enabled: false, locale: "zh" });
  add("plans");
  expect(await read(INSIDE)).toEqual({ names: [], note: expect.stringContaining("请在该子区里提问") });
});

test("a read of the latest messages fetches no more history for archived threads, and says so", async () => {
  const { fake } = team();
  postMany(fake, "group:team", 300, String);
  const { note } = dataOf(await open(fake).recall.read({ ...ANN, target: "group:team" }));
  expect([note, fake.requestsTo("syncMessages").length]).toEqual([expect.stringContaining("Older archived"), 1]);
});
