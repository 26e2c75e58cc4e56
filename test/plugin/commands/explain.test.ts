import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { explain } from "../../../src/plugin/commands/explain.ts";
import { run, sampleSetup } from "./support.ts";

test.each([
  [{ requester: "ann", target: "group:" }, {}, 1, "invalid_target", "no target"],
  [{ requester: "bob", origin: "G2", target: "group:g2" }, {}, 2, "allowed", "came from"],
  [{ operator: true, target: "user:ann" }, {}, 3, "allowed", "operator"],
  [{ target: "g1" }, {}, 4, "unknown_requester", "No person"],
  [
    { requester: "ann", target: "g1" },
    { groups: { g1: { recall: { enabled: false } } } },
    5,
    "disabled",
    "recall.enabled",
  ],
  [
    { requester: "user:ann", origin: "g1", target: "ann" },
    { recall: { audience: "requester" } },
    6,
    "allowed",
    "own DM",
  ],
  [{ requester: "user:ann", origin: "g1", target: "ann" }, {}, 6, "audience", "requester's yes"],
  [{ requester: "olga", target: "user:ann" }, {}, 7, "allowed", "owner"],
  [{ requester: "olga", origin: "g1", target: "user:ann" }, {}, 7, "foreign_dm", "another person's"],
  [{ requester: "bob", target: "g1____t7" }, {}, 9, "not_member", "requester is not in"],
  [{ requester: "bob", target: "group:nowhere" }, {}, 9, "not_member", "bot is not in"],
  [{ requester: "olga", target: "group:theirs" }, {}, 9, "allowed", "ownerAccess"],
  [{ requester: "ann", target: "group:closed" }, {}, 10, "opted_out", "GROUP.md"],
  [{ requester: "ａｎｎ", target: "Group： G1" }, {}, 11, "allowed", "in the group now"],
  [{ requester: "ann", origin: "g2", target: "g1" }, { recall: { audience: "everyone" } }, 11, "audience", "everyone"],
])("%j with %j is decided by row %i as %s, and no message is fetched", async (flags, section, row, code, why) => {
  const { fake, home, configWith } = await sampleSetup();
  fake.addGroup("theirs", { members: ["ann", "bot_a"] });
  fake.addGroup("closed", { members: ["ann", "bot_a"] });
  fake.setMd("closed", "crossChannelQueryable: false");
  const { exit, data } = await run(explain, configWith(section), { ...flags, json: true });
  expect(data).toMatchObject({ row, code, why: expect.stringContaining(why) });
  expect(exit).toBe(code === "allowed" ? 0 : 1);
  expect(fake.requests.filter(({ method }) => method !== "GET")).toEqual([]);
  expect(existsSync(join(home, "dmwork/default/audit.jsonl"))).toBe(false);
});

test("it says in words what was asked, and what sinceJoin hides", async () => {
  const { configWith } = await sampleSetup();
  const { out } = await run(explain, configWith({ recall: { sinceJoin: true } }), { requester: "ann", target: "g1" });
  expect(out).toMatch(
    /^Account default: Ann \(ann\) asks in Ann \(user:ann\) for Architecture \(group:g1\)\.\nAllowed by row 11\. .*\nrecall.sinceJoin hides .* 20\d\d-/,
  );
});

test("a server that fails is neither an allow nor a refusal", async () => {
  const { fake, configWith } = await sampleSetup();
  const flags = { requester: "ann", target: "g1", json: true };
  fake.fault("listGroupMembers", { kind: "html" });
  expect(await run(explain, configWith(), flags)).toMatchObject({
    exit: 3,
    data: { row: 8, notes: [expect.stringContaining("HTML")] },
  });
  fake.fault("*", { kind: "html" });
  expect(await run(explain, configWith(), flags)).toMatchObject({ exit: 3, data: { ok: false } });
});

test("it says so when the owner is not known yet", async () => {
  const { fake, configWith } = await sampleSetup();
  const cfg = configWith({ botToken: fake.addBot("new_bot", { owner: "olga" }) });
  expect((await run(explain, cfg, { requester: "olga", target: "user:ann" })).out).toMatch(
    /foreign_dm[^]*nobody counts as the owner/,
  );
});

test.each([
  [{ requester: "ann" }, "Give --target"],
  [{ requester: "group:g1", target: "g1" }, "is not a uid"],
  [{ requester: "ann", operator: true, target: "g1" }, "not both"],
  [{ requester: "ann", origin: "a b", target: "g1" }, "no person or conversation"],
  [{ account: "work", target: "g1" }, "Use one of: default"],
])("%j is wrong use", async (flags, expected) => {
  const { configWith } = await sampleSetup();
  expect(await run(explain, configWith(), flags)).toMatchObject({
    exit: 2,
    out: "",
    err: expect.stringContaining(expected),
  });
});
