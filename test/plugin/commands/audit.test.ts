import { appendFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { AuditLog } from "../../../src/access/audit.ts";
import { audit } from "../../../src/plugin/commands/audit.ts";
import { stateDirOf } from "../../../src/plugin/state.ts";
import { freshHome, run } from "./support.ts";

const cfg = { channels: { dmwork: { search: { timeZone: "Asia/Shanghai" }, accounts: { default: {}, idle: {} } } } };
const BASE = {
  v: 1,
  action: "read",
  channelType: 2,
  result: "allowed",
  code: "allowed",
  account: "default",
  origin: "user:ann",
  ownerPrivilege: false,
};
const denied = (code) => ({ result: "denied", code });

function write(record) {
  const whole = { ...BASE, ...record };
  new AuditLog(stateDirOf(whole.account), { maxBytes: 300 }).write(whole);
}

beforeEach(() => {
  freshHome();
  write({ count: 1, ts: "2026-01-30T15:59:59.900Z", requester: "ann", target: "g1" });
  write({
    count: 2,
    ts: "2026-01-30T16:00:00.000Z",
    requester: "bob",
    target: "g1____t7",
    channelType: 5,
    ...denied("not_member"),
  });
  write({
    count: 3,
    ts: "2026-01-31T08:00:00.000Z",
    requester: "bob",
    target: "g1",
    channelType: 1,
    account: "Gone",
    ...denied("foreign_dm"),
  });
  write({ count: 4, ts: "2026-02-01T00:00:00.000Z", requester: "(operator)", target: "g2" });
  write({
    count: 5,
    ts: new Date().toISOString(),
    requester: "olga",
    target: "ann",
    channelType: 1,
    ownerPrivilege: true,
  });
});

test.each([
  [{}, [1, 2, 3, 4, 5]],
  [{ requester: " user:BOB" }, [2, 3]],
  [{ requester: "operator" }, [4]],
  [{ target: "group:G1" }, [1, 2]],
  [{ target: "g1" }, [1, 2, 3]],
  [{ target: "user:g1" }, [3]],
  [{ target: "g1____t7" }, [2]],
  [{ result: "Denied" }, [2, 3]],
  [{ result: "not-member" }, [2]],
  [{ result: "opted_out" }, []],
  [{ since: "2026-01-31", until: "2026年1月31日" }, [2, 3]],
  [{ until: "2026/1/30" }, [1]],
  [{ since: "1 hour ago" }, [5]],
  [{ account: "gone" }, [3]],
  [{ account: "idle" }, []],
  [{ limit: "２" }, [4, 5]],
  [{ limit: "all", requester: "bob", result: "foreign_dm" }, [3]],
])("%j finds records %j, over rotated files and removed accounts", async (flags, expected) => {
  const { exit, data } = await run(audit, cfg, { ...flags, json: true });
  expect([exit, data.records.map(({ count }) => count)]).toEqual([0, expected]);
});

test("the table is in the account's zone, and says what it left out", async () => {
  const { out, err } = await run(audit, cfg, { until: "2026-01-31", limit: "2" });
  expect(out.split("\n")).toEqual([
    "TIME                       ACCOUNT  REQUESTER  ORIGIN    ACTION  TARGET          RESULT              COUNT",
    "2026-01-31T00:00:00+08:00  default  bob        user:ann  read    group:g1____t7  denied: not_member  2",
    "2026-01-31T16:00:00+08:00  Gone     bob        user:ann  read    user:g1         denied: foreign_dm  3",
    "",
  ]);
  expect(err).toContain("newest 2 of 3");
});

test("a damaged line is reported with its place, and the rest is shown", async () => {
  const file = join(stateDirOf("gone"), "audit.jsonl");
  appendFileSync(file, '{"v":1,"ts');
  const { exit, data, err } = await run(audit, cfg, { json: true });
  expect([exit, data.total, data.damaged]).toEqual([1, 5, [{ file, line: 2 }]]);
  expect(err).toContain(`${file}:2`);
});

test("a log that cannot be read is a failure, not an empty list", async () => {
  mkdirSync(join(stateDirOf("idle"), "audit.jsonl"), { recursive: true });
  expect(await run(audit, cfg, {})).toMatchObject({ exit: 3, out: "", err: expect.stringContaining("EISDIR") });
});

test("what a user controls cannot reach the terminal as a control", async () => {
  const requester = "eve\u001b[2J\n\u009b\u202e";
  write({ ts: "not a time", requester, target: "g1" });
  const [asTable, asJson] = [await run(audit, cfg, {}), await run(audit, cfg, { json: true })];
  expect(asTable.out).toContain("eve\\u001b[2J\\u000a\\u009b\\u202e");
  expect((asTable.out + asJson.out).replaceAll("\n", "")).toMatch(/^[ -~]+$/);
  expect(asJson.data.records.at(-1).requester).toBe(requester);
});

test.each([
  [{ since: "whenever" }, "since is not a date"],
  [{ since: "01/02/2026" }, "ambiguous"],
  [{ since: "2026-02-01", until: "2026-01-01" }, "later than"],
  [{ result: "refused" }, "Use one of: allowed, denied"],
  [{ target: "group:" }, "is not a conversation"],
  [{ requester: "" }, "needs a uid"],
  [{ limit: "-1" }, "--limit must be a whole number"],
  [{ account: "nope" }, "There is no account"],
])("%j is wrong use", async (flags, expected) => {
  expect(await run(audit, cfg, flags)).toMatchObject({ exit: 2, out: "", err: expect.stringContaining(expected) });
});
