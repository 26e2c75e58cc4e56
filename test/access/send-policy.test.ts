import { expect, test } from "vitest";
import type { Asker } from "../../src/access/call.ts";
import { OPERATOR } from "../../src/access/policy.ts";
import { ANN, BOB, codeOf, maySend, OLGA, open, sample } from "../recall/harness.ts";

function sender() {
  const fake = sample();
  fake.addGroup("g3", { members: ["bob", "bot_a"] });
  const opened = open(fake);
  const send = async (asker: Asker, target: string) => codeOf(await maySend(opened, asker, target));
  return { fake, records: opened.records, send };
}

test.each([
  [ANN, "group:g1", "ok", false],
  [ANN, "group:G1____t7", "ok", false],
  [{ requester: "ann", origin: "group:g2" }, "user:ann", "ok", false],
  [ANN, "user:bob", "foreign_dm", false],
  [ANN, "bob", "not_member", false],
  [BOB, "group:g1", "not_member", false],
  [BOB, "group:g1____t7", "not_member", false],
  [BOB, "group:nowhere", "not_member", false],
  [OLGA, "group:g1", "ok", false],
  [OLGA, "group:g3", "ok", true],
  [{ requester: "olga", origin: "group:g2" }, "user:bob", "ok", true],
  [{ origin: "group:g2" }, "group:g1", "unknown_requester", false],
  [{ requester: OPERATOR }, "user:bob", "ok", false],
] as const)("%j sends to %s: %s", async (asker, target, code, ownerPrivilege) => {
  const { send, records } = sender();
  expect(await send(asker, target)).toBe(code);
  expect(records).toMatchObject([{ action: "send", result: code === "ok" ? "allowed" : "denied", ownerPrivilege }]);
});

test("the current conversation needs no requester and no record", async () => {
  const { send, records } = sender();
  expect([await send({ origin: "group:g1" }, "group:g1"), records]).toEqual(["ok", []]);
});

test("each send needs a fresh member list", async () => {
  const { send, fake } = sender();
  expect(await send(ANN, "group:g1")).toBe("ok");
  fake.fault("listGroupMembers", { kind: "reset" }, { times: 1 });
  expect(await send(ANN, "group:g1")).toBe("unavailable");
  fake.removeMember("g1", "ann", { silent: true });
  expect(await send(ANN, "group:g1")).toBe("not_member");
});
