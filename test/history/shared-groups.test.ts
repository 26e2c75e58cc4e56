import { expect, test, vi } from "vitest";
import type { Result } from "../../src/access/result.ts";
import { sizeOf } from "../../src/util/result-size.ts";
import type { SharedGroupsData } from "../../src/history/shared-groups.ts";
import { OPERATOR } from "../../src/recall/index.ts";
import { ANN, BOB, codeOf, controlClock, dataOf, live, OLGA, open, sample } from "../recall/harness.ts";

const listOf = (result: Result<object>) => dataOf(result) as SharedGroupsData;
const numbersOf = (result: Result<object>) => listOf(result).sharedGroups.map((group) => group.groupNo);
const inGroup = (no: string) => ({
  when: ({ params }: { params: Record<string, string> }) => params["group_no"] === no,
});

function withGroups(count: number, name = "Project") {
  const fake = sample();
  for (let index = 0; index < count; index++)
    fake.addGroup(`p${index}`, { name, members: ["ann", "bot_a"], silent: true });
  return fake;
}

test.each([undefined, "", "shared-groups", " Shared Groups "])(
  "the query %j lists the requester's groups",
  async (query) => {
    const { recall, records } = open(sample());
    expect(dataOf(await recall.search({ ...BOB, query }))).toEqual({
      sharedGroups: [{ groupNo: "g2", groupName: "General", memberCount: 4 }],
      total: 1,
    });
    expect(records).toMatchObject([{ action: "search:shared-groups", requester: "bob", count: 1 }]);
  },
);

test("the owner gets only the owner's groups, the operator all, and nobody none", async () => {
  const { recall } = open(withGroups(1));
  expect(numbersOf(await recall.search(OLGA))).toEqual(["g1", "g2"]);
  expect(numbersOf(await recall.search({ requester: OPERATOR }))).toEqual(["g1", "g2", "p0"]);
  expect(numbersOf(await recall.search({ requester: "zed" }))).toEqual([]);
  expect(codeOf(await recall.search({ origin: "user:ann" }))).toBe("unknown_requester");
});

test("exclusions and the audience leave groups out, of the total too", async () => {
  const fake = sample();
  const inG2 = { requester: "ann", origin: "group:g2" };
  expect(numbersOf(await open(fake).recall.search(inG2))).toEqual(["g1", "g2"]);
  for (const options of [{ audience: "everyone" }, { groups: { G1: { enabled: false } } }] as const) {
    expect(listOf(await open(fake, options).recall.search(inG2))).toMatchObject({
      sharedGroups: [{ groupNo: "g2" }],
      total: 1,
    });
  }
  expect(codeOf(await open(fake, { enabled: false }).recall.search(ANN))).toBe("disabled");
});

test("from cold, 64 member lists are fetched at once, each once however many ask", async () => {
  const fake = withGroups(100);
  const { recall } = open(fake, { preload: true });
  const hold = fake.hold("listGroupMembers", { times: Infinity });
  const searches = Promise.all([recall.search(ANN), recall.search(BOB)]);
  await vi.waitUntil(() => fake.requestsTo("listGroupMembers").length >= 64, 20_000);
  expect(fake.requestsTo("listGroupMembers")).toHaveLength(64);
  hold.release();
  expect((await searches).map((result) => listOf(result).total)).toEqual([102, 1]);
  expect(fake.requestsTo("listGroupMembers")).toHaveLength(102);
});

test("the cache answers until an event drops a list or five minutes pass", async () => {
  const fake = sample();
  const advance = controlClock();
  const { recall } = open(fake);
  await recall.search(ANN);
  fake.clearRecords();
  fake.removeMember("g1", "ann");
  await recall.search(ANN);
  expect(fake.requests).toEqual([]);
  recall.observe(live("", "group:g1", { type: 99, cmd: "memberUpdate" }));
  expect(numbersOf(await recall.search(ANN))).toEqual(["g2"]);
  fake.addGroup("g3", { members: ["ann", "bot_a"], silent: true });
  advance(5 * 60_000);
  expect(numbersOf(await recall.search(ANN))).toEqual(["g2", "g3"]);
});

test("a group that could not be checked makes the list partial, and is tried again", async () => {
  const fake = sample();
  const { recall } = open(fake);
  const fault = fake.fault("listGroupMembers", { kind: "status", status: 502 }, inGroup("g2"));
  expect(listOf(await recall.search(ANN))).toMatchObject({
    total: 1,
    partial: true,
    note: expect.stringContaining("incomplete"),
  });
  expect(codeOf(await recall.search(BOB))).toBe("unavailable");
  fault.clear();
  expect(listOf(await recall.search(ANN))).toEqual({ sharedGroups: expect.any(Array), total: 2 });
});

test("a group that hangs leaves time for a partial answer", async () => {
  const fake = sample();
  const { recall } = open(fake);
  await recall.read({ ...ANN, target: "group:g1" });
  fake.fault("listGroupMembers", { kind: "hang" }, inGroup("g2"));
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  try {
    const searching = recall.search(ANN);
    await fake.waitForRequest(inGroup("g2").when, { timeoutMs: Infinity });
    await vi.advanceTimersByTimeAsync(14_000);
    expect(listOf(await searching)).toMatchObject({ total: 1, partial: true });
  } finally {
    vi.useRealTimers();
  }
});

test.each([{ limit: 7 }, { maxResultSize: 5000 }])(
  "paging with %j gives each group once",
  async ({ limit, maxResultSize }) => {
    const { recall } = open(withGroups(40, "很长的群名".repeat(100)));
    const found = [];
    let cursor: string | undefined;
    do {
      const result = await recall.search({ ...ANN, limit, cursor }, { maxResultSize });
      expect(sizeOf(result)).toBeLessThanOrEqual(maxResultSize ?? 5000);
      found.push(...numbersOf(result));
      ({ cursor } = listOf(result));
      expect(listOf(result).hasMore).toBe(cursor ? true : undefined);
    } while (cursor);
    expect([found.length, new Set(found).size]).toEqual([42, 42]);
    expect(codeOf(await recall.search({ ...ANN, cursor: "2" }))).toBe("invalid_argument");
  },
);
