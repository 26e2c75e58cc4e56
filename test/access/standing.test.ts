import { describe, expect, test } from "vitest";
import { ANN, BOB, codeOf, dataOf, maySend, OLGA, open, sample, textsOf } from "../recall/harness.ts";

const BOB_IN_G2 = { requester: "bob", origin: "group:g2" };

/** Every way in which a person reaches g2, and how each ends. */
async function reach({ recall, parts }, asker) {
  const results = {
    read: await recall.read({ ...asker, target: "group:g2" }),
    search: await recall.search({ ...asker, target: "group:g2", query: "lunch" }),
    members: await recall.manage(asker, { action: "group-members", groupId: "g2" }),
    change: await recall.manage(asker, { action: "create-thread", groupId: "g2", name: "x" }),
    ...(asker.origin !== "group:g2" && {
      send: await maySend({ parts }, asker, "group:g2"),
    }),
  };
  return [...new Set(Object.values(results).map(codeOf))];
}

test("someone who is removed after asking in a group gets nothing of it, and that is audited", async () => {
  const fake = sample();
  const opened = open(fake);
  expect(await reach(opened, BOB_IN_G2)).toEqual(["ok"]);
  fake.removeMember("g2", "bob", { silent: true });
  opened.records.length = 0;
  expect(await reach(opened, BOB_IN_G2)).toEqual(["not_member"]);
  expect(codeOf(await opened.recall.search({ ...BOB_IN_G2, query: "lunch" }))).toBe("not_member");
  expect(opened.records[0]).toMatchObject({ action: "read", requester: "bob", target: "g2", code: "not_member" });
});

test("the current group is unavailable to a person while its member list is, and stays open to its webhook", async () => {
  const fake = sample();
  const { recall } = open(fake);
  fake.fault("listGroupMembers", { kind: "status", status: 502 });
  const read = async (requester, target) => codeOf(await recall.read({ requester, origin: "group:g2", target }));
  expect([await read("bob", "group:g2"), await read("iwh_7", "group:g2")]).toEqual(["unavailable", "ok"]);
  fake.clearFaults();
  expect(await read("iwh_7", "group:g1")).toBe("not_member");
});

describe("after a removal from the space", () => {
  test.each([
    [false, "ok", 1],
    [true, "not_member", 0],
  ])("with requireSpace %s, every way to its groups gives %s", async (requireSpace, code, count) => {
    const fake = sample();
    const opened = open(fake, { requireSpace });
    expect([await reach(opened, BOB), await reach(opened, BOB_IN_G2)]).toEqual([["ok"], ["ok"]]);
    fake.removeFromSpace("bob");
    expect([await reach(opened, BOB), await reach(opened, BOB_IN_G2)]).toEqual([[code], [code]]);
    expect(dataOf(await opened.recall.search(BOB)).total).toBe(count);
    expect(textsOf(await opened.recall.search({ ...BOB, query: "lunch" }))).toHaveLength(count);
    expect(await reach(opened, ANN)).toEqual(["ok"]);
  });

  test("it is the group's own space that counts, and a namesake there does not", async () => {
    const fake = sample();
    fake.addSpace("other", ["bob", "bot_a"]);
    fake.addPerson("bob2", { name: "Bob" });
    fake.removeFromSpace("bob");
    expect(await reach(open(fake, { requireSpace: true }), BOB)).toEqual(["not_member"]);
  });

  test("a space that cannot be checked refuses, and does not pass for an empty answer", async () => {
    const fake = sample();
    const opened = open(fake, { requireSpace: true });
    fake.fault("listSpaceMembers", { kind: "status", status: 502 });
    expect(await reach(opened, BOB)).toEqual(["unavailable"]);
    expect(codeOf(await opened.recall.search(BOB))).toBe("unavailable");
  });

  test("an audience of everyone must be in the space too", async () => {
    const fake = sample();
    const { recall } = open(fake, { requireSpace: true, audience: "everyone" });
    const read = async () => codeOf(await recall.read({ requester: "olga", origin: "group:g1", target: "group:g2" }));
    expect(await read()).toBe("ok");
    fake.removeFromSpace("ann");
    expect(await read()).toBe("audience");
  });
});

test("with recall turned off, nobody looks people up, makes a group or sends elsewhere", async () => {
  const opened = open(sample({ features: { speech: true } }), { enabled: false });
  const codeFor = async (asker, args) => codeOf(await opened.recall.manage(asker, args));
  for (const asker of [ANN, OLGA]) {
    expect(await codeFor(asker, { action: "search-members", keyword: "o" })).toBe("disabled");
    expect(await codeFor(asker, { action: "create-group", members: ["bob"] })).toBe("disabled");
    expect(await reach(opened, asker)).toEqual(["disabled"]);
  }
  expect(await codeFor(OLGA, { action: "voice-context-read" })).toBe("ok");
  expect(await reach(opened, BOB_IN_G2)).toEqual(["ok"]);
});
