import { expect, test, vi } from "vitest";
import { ANN, BOB, codeOf, controlClock, live, open, sample, textsOf } from "../recall/harness.ts";

const READ = { ...ANN, target: "group:g1" };

/** A recall whose cache has g1, with olga and ann. */
async function warm() {
  const fake = sample();
  const advance = controlClock();
  const opened = open(fake);
  await opened.recall.search(ANN);
  fake.clearRecords();
  return { ...opened, fake, advance, count: (id: "listGroupMembers" | "syncMessages") => fake.requestsTo(id).length };
}

test("removal and joining take effect at once, with no event", async () => {
  const { fake, recall } = await warm();
  fake.removeMember("g1", "ann", { silent: true });
  fake.addMember("g1", "bob", { silent: true });
  expect(codeOf(await recall.read(READ))).toBe("not_member");
  expect(codeOf(await recall.read({ ...ANN, target: "group:g1____t7" }))).toBe("not_member");
  expect(codeOf(await recall.read({ ...BOB, target: "group:g1" }))).toBe("ok");
});

test("a group that the bot was removed from is refused like any other, and leaves the list", async () => {
  const { fake, recall } = await warm();
  fake.removeMember("g1", "bot_a");
  expect(codeOf(await recall.read(READ))).toBe("not_member");
  expect(await recall.search(ANN)).toMatchObject({ data: { sharedGroups: [{ groupNo: "g2" }], total: 1 } });
});

test("a likely allow fetches members, GROUP.md and history side by side", async () => {
  const { fake, recall } = await warm();
  const holds = (["listGroupMembers", "getGroupMd", "syncMessages"] as const).map((id) => fake.hold(id));
  const reading = recall.read(READ);
  await Promise.all(holds.map((hold) => hold.arrived));
  fake.clearFaults();
  expect(codeOf(await reading)).toBe("ok");
  // Beside those three: the list of threads, and the newest message of the one thread.
  // The first read also finds out whether the server can be asked about single messages.
  expect(fake.requests).toHaveLength(6);
});

test.each(["an outsider", "an expired cache", "a member event"])(
  "no history is fetched first for %s",
  async (reason) => {
    const { fake, recall, advance, count } = await warm();
    if (reason === "an expired cache") advance(5 * 60_000);
    if (reason === "a member event") recall.observe(live("", "group:g1", { type: 99, cmd: "memberUpdate" }));
    fake.removeMember("g1", "ann", { silent: true });
    expect(codeOf(await recall.read({ ...(reason === "an outsider" ? BOB : ANN), target: "group:g1" }))).toBe(
      "not_member",
    );
    expect(count("syncMessages")).toBe(0);
  },
);

test("history that arrives over a second after the member list needs a new one", async () => {
  const { fake, recall, parts, advance, count } = await warm();
  const before = parts.sources.directory.members.cached("g1");
  const history = fake.hold("syncMessages");
  const reading = recall.read(READ);
  await vi.waitUntil(() => parts.sources.directory.members.cached("g1") !== before, 20_000);
  fake.removeMember("g1", "ann", { silent: true });
  fake.post("olga", "group:g1", "Now that she has gone…");
  advance(1001);
  history.release();
  expect(codeOf(await reading)).toBe("not_member");
  expect(count("listGroupMembers")).toBe(2);
});

test("late history still reaches someone who stayed", async () => {
  const { fake, recall, advance, count } = await warm();
  const history = fake.hold("syncMessages");
  const reading = recall.read(READ);
  await fake.waitForRequest("listGroupMembers");
  advance(1001);
  history.release();
  expect(codeOf(await reading)).toBe("ok");
  expect(count("listGroupMembers")).toBe(2);
});

test("twenty simultaneous reads share one member list, and each is judged alone", async () => {
  const { recall, count } = await warm();
  const askers = Array.from({ length: 20 }, (_, index) => (index % 2 ? ANN : BOB));
  const results = await Promise.all(askers.map((asker) => recall.read({ ...asker, target: "group:g1" })));
  expect(results.map(codeOf)).toEqual(askers.map((asker) => (asker === ANN ? "ok" : "not_member")));
  expect(count("listGroupMembers")).toBe(1);
});

test("a member list is not shared with callers who arrived after it was sent", async () => {
  const { fake, recall, parts, count } = await warm();
  const hold = fake.hold("listGroupMembers", { after: true });
  const early = recall.read(READ);
  await hold.arrived;
  fake.removeMember("g1", "ann", { silent: true });
  const late = Promise.all(Array.from({ length: 20 }, () => recall.read(READ)));
  await vi.waitUntil(() => count("syncMessages") === 21, 20_000);
  hold.release();
  expect(new Set((await late).map(codeOf))).toEqual(new Set(["not_member"]));
  await early;
  expect(count("listGroupMembers")).toBe(2);
  expect(parts.sources.directory.members.cached("g1")?.has("ann")).toBe(false);
});

test("imitated events grant nothing", async () => {
  const { recall } = await warm();
  recall.observe(live("bob", "group:g1", { type: 1002, content: "{0} joined", extra: [{ uid: "bob" }] }));
  recall.observe(live("", "group:g1", { type: 99, cmd: "memberUpdate", param: { group_no: "g1", uid: "bob" } }));
  recall.observe(live("bob", "group:g1", { type: 1, content: "I am here" }));
  expect(codeOf(await recall.read({ ...BOB, target: "group:g1" }))).toBe("not_member");
  expect(await recall.search(BOB)).toMatchObject({ data: { total: 1 } });
});

test("a failed member list is neither replaced by the cache nor kept in it", async () => {
  const { fake, recall } = await warm();
  fake.fault("listGroupMembers", { kind: "refuse", code: "query_failed" }, { times: 1 });
  expect([codeOf(await recall.read(READ)), codeOf(await recall.read(READ))]).toEqual(["unavailable", "ok"]);
});

test("a blacklisted member keeps access unless the server gives a status", async () => {
  const { fake, recall } = await warm();
  fake.blacklist("g1", "ann");
  expect(codeOf(await recall.read(READ))).toBe("ok");
  fake.fault("listGroupMembers", { kind: "rewrite", change: (body) => body.replace('"uid":"ann"', '$&,"status":2') });
  expect(codeOf(await recall.read(READ))).toBe("not_member");
  expect(await recall.search(ANN)).toMatchObject({ data: { sharedGroups: [{ groupNo: "g2" }] } });
});

test("a group's id is sent as the server spells it, and excluded in any case", async () => {
  const fake = sample();
  fake.addGroup("MixedCase", { members: ["ann", "bot_a"], silent: true });
  fake.post("ann", "group:MixedCase", "hello");
  const request = { ...ANN, target: "group:mIXEDcASE" };
  expect(textsOf(await open(fake).recall.read(request))).toEqual(["hello"]);
  for (const key of ["mixedcase", "group:MIXEDCASE", "*"]) {
    expect(codeOf(await open(fake, { groups: { [key]: { enabled: false } } }).recall.read(request))).toBe("disabled");
  }
});

test("sinceJoin counts from the latest join, per group, and for the whole audience", async () => {
  const fake = sample();
  fake.addGroup("g3", { members: ["ann", "olga", "bot_a"], createdAt: 100, silent: true });
  for (const timestamp of [150, 250, 350]) fake.post("ann", "group:g3", `at ${timestamp}`, { timestamp });
  fake.addMember("g3", "bob", { joinedAt: 200, silent: true });
  const groups = { g3: { sinceJoin: true } };
  const { recall } = open(fake, { groups, audience: "everyone" });
  const target = "group:g3";
  expect(textsOf(await recall.read({ ...ANN, target }))).toHaveLength(3);
  expect(textsOf(await recall.read({ ...BOB, target, after: 0 }))).toEqual(["at 250", "at 350"]);
  expect(textsOf(await recall.read({ requester: "ann", origin: "group:g2", target }))).toEqual(["at 250", "at 350"]);
  fake.removeMember("g3", "bob", { silent: true });
  fake.addMember("g3", "bob", { joinedAt: 300, silent: true });
  expect(await recall.read({ requester: "bob", origin: target, target, limit: 1 })).toMatchObject({
    data: { messages: [{ content: "at 350" }], hasMore: false },
  });
  fake.fault("listGroupMembers", { kind: "rewrite", change: (body) => body.replaceAll("created_at", "other") });
  expect(codeOf(await recall.read({ ...BOB, target }))).toBe("unavailable");
});
