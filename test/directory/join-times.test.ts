import { describe, expect, test } from "vitest";
import { BOB, codeOf, dataOf, open, sample, textsOf } from "../recall/harness.ts";
import { BACKENDS, start, world } from "../search/harness.ts";

const HOUR = 3600;
const JOINED = Math.floor(Date.now() / 1000) - 100 * HOUR;
const READ = { ...BOB, target: "group:g3", limit: 50 };

/** A group that Bob joins in the middle of its talk. `chatter` messages go between each two that matter. */
function groupWithLateJoin(fake, { chatter = 0, join = {}, group = {} } = {}) {
  fake.addGroup("g3", { members: ["olga", "ann", "bot_a"], createdAt: JOINED - 500 * HOUR, ...group });
  const say = (text, timestamp) => {
    for (let at = 0; at < chatter; at++) fake.post("ann", "group:g3", { type: 6 }, { timestamp, silent: true });
    fake.post("olga", "group:g3", text, { timestamp });
  };
  for (const hours of [400, 9, 7, 0.01]) say(`note before ${hours}`, JOINED - hours * HOUR);
  fake.addMember("g3", "bob", { joinedAt: JOINED, ...join });
  for (const hours of [0.01, 7, 9, 90]) say(`note after ${hours}`, JOINED + hours * HOUR);
}

const AFTER = ["note after 90", "note after 9", "note after 7", "note after 0.01"];
const notes = async (recall) => textsOf(await recall.search({ ...BOB, query: "note" }));

describe.each([
  { database: 0, server: 0 },
  { database: 8, server: 8 },
  { database: 0, server: 8 },
  { database: 8, server: 0 },
  { database: -8, server: 5.75 },
])("with the zones %j, sinceJoin cuts at the true join", (zones) => {
  test.each([
    ["an invitation", {}],
    ["a link", { join: { byLink: true } }],
    ["a join that has no notice", { join: { silent: true } }],
    ["a busy group", { chatter: 300 }],
    ["a busy group whose making has no notice", { chatter: 150, group: { silent: true } }],
  ])("after %s", async (_name, shape) => {
    const fake = sample();
    fake.setZones(zones);
    groupWithLateJoin(fake, shape);
    const { recall } = await start("scan", fake, { sinceJoin: true });
    expect(await notes(recall)).toEqual(AFTER);
  });
});

test("with no notice at all, the reading that hides more stands", async () => {
  const fake = sample();
  fake.setZones({ database: 0, server: 8 });
  groupWithLateJoin(fake, { join: { silent: true }, group: { silent: true } });
  expect(await notes((await start("scan", fake, { sinceJoin: true })).recall)).toEqual(AFTER);
});

test("neither the notice of an earlier stay nor a member's imitation moves the cut back", async () => {
  const fake = sample();
  groupWithLateJoin(fake);
  fake.removeMember("g3", "bob");
  fake.addMember("g3", "bob", { joinedAt: JOINED + 8 * HOUR, silent: true });
  const extra = ["olga", "ann", "bot_a", "bob"].map((uid) => ({ uid }));
  fake.post("bob", "group:g3", { type: 1002, extra }, { timestamp: JOINED - 508 * HOUR });
  expect(await notes((await start("scan", fake, { sinceJoin: true })).recall)).toEqual(AFTER.slice(0, 2));
});

test("a join time that cannot be checked hides everything, and one that was checked costs no further request", async () => {
  const fake = sample();
  groupWithLateJoin(fake);
  const { recall } = open(fake, { sinceJoin: true });
  fake.fault("syncMessages", { kind: "status", status: 502 }, { times: 1, when: ({ body }) => body.limit === 200 });
  expect(codeOf(await recall.read(READ))).toBe("unavailable");
  expect(codeOf(await recall.read(READ))).toBe("ok");
  fake.clearRecords();
  await recall.read(READ);
  expect(fake.requestsTo("syncMessages")).toHaveLength(1);
});

describe.each(BACKENDS)("in the group itself, with the %s backend", (backend) => {
  test.each([
    ["ann", "requester", 9],
    ["ann", "everyone", 4],
    [undefined, "requester", 4],
    ["iwh_7", "requester", 4],
  ])("%s with the audience %s gets %i notes", async (requester, audience, count) => {
    const fake = world();
    groupWithLateJoin(fake);
    fake.post("olga", "group:g3", { type: 1, content: "note for ann alone", visibles: ["ann"] });
    const { recall } = await start(backend, fake, { sinceJoin: true, audience });
    const asker = { requester, origin: "group:g3" };
    const read = dataOf(await recall.read({ ...asker, target: "group:g3" })).messages;
    expect(read.filter(({ content }) => content.startsWith("note"))).toHaveLength(count);
    // The server's own search skips a message for some members only, but the scan of the last minutes finds it.
    expect(textsOf(await recall.search({ ...asker, query: "note" }))).toHaveLength(count);
  });
});
