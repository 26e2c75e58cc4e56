import fs, { appendFileSync, copyFileSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { AuditLog, type AuditRecord, formatAuditLine } from "../../src/access/audit.ts";
import { OPERATOR } from "../../src/access/policy.ts";
import { ANN, BOB, codeOf, OLGA, open, sample, temporaryFolder } from "../recall/harness.ts";

const READ = { ...ANN, target: "group:g1" };
const RECORD: AuditRecord = {
  v: 1,
  ts: "2026-07-21T08:00:00.000Z",
  action: "read",
  requester: "ann",
  target: "g1",
  channelType: 2,
  result: "allowed",
  code: "allowed",
  count: 5,
  account: "default",
  origin: "user:ann",
  ownerPrivilege: false,
};

async function stored(folder: string) {
  const [records, damaged]: [AuditRecord[], number[]] = [[], []];
  for await (const record of new AuditLog(folder).read((_, line) => damaged.push(line))) records.push(record);
  return { records, damaged };
}

test("each decision outside the current conversation is one record, in the file and the callback", async () => {
  const stateDir = temporaryFolder();
  const { recall, records } = open(sample(), { stateDir, accountId: "work", locale: "zh" });
  await recall.read(READ);
  await recall.read({ ...ANN, target: "user:ann" });
  await recall.read({ ...BOB, target: "user:ann" });
  await recall.read({ ...OLGA, target: "user:ann" });
  await recall.read({ requester: OPERATOR, target: "g1____t7" });
  await recall.read({ target: "" });
  expect(records).toMatchObject([
    { ...RECORD, account: "work", ts: expect.stringMatching(/^\d{4}-.*Z$/) },
    {
      requester: "bob",
      target: "ann",
      channelType: 1,
      result: "denied",
      code: "foreign_dm",
      reason: "无权查询他人与Bot的私信",
    },
    { requester: "olga", result: "allowed", ownerPrivilege: true },
    { requester: "(operator)", target: "g1____t7", channelType: 5, origin: "" },
    { requester: "(unknown)", target: "", channelType: 0, code: "invalid_target" },
  ]);
  expect(await stored(stateDir)).toEqual({ records, damaged: [] });
});

test("a record holds no message text, no token and no bad argument, and is one line", async () => {
  const [fake, stateDir] = [sample(), temporaryFolder()];
  const { recall, records } = open(fake, { stateDir });
  await recall.read(READ);
  await recall.read({ ...READ, limit: fake.botToken });
  await recall.read({ ...ANN, target: `we use Kafka ${fake.botToken}` });
  await recall.read({ ...READ, requester: `x\n[AUDIT] forged${"y".repeat(9000)}` });
  const text = readFileSync(join(stateDir, "audit.jsonl"), "utf8");
  expect(text).not.toMatch(new RegExp(`Kafka|${fake.botToken}`));
  expect(text.trimEnd().split("\n")).toHaveLength(4);
  expect(formatAuditLine(records[3]!)).toMatch(/^\[AUDIT\] dmwork-query \{.{1,600}\}$/);
});

test("the folder and its files are private", async () => {
  const [fake, stateDir] = [sample(), join(temporaryFolder(), "new", "state")];
  fake.setMd("g1", "crossChannelQueryable: false");
  await open(fake, { stateDir }).recall.read(READ);
  const modes = ["", "audit.jsonl", "opt-outs.jsonl"].map((name) => statSync(join(stateDir, name)).mode & 0o777);
  expect(modes).toEqual([0o700, 0o600, 0o600]);
});

test("rotation keeps the newest files and their order, with two writers", async () => {
  const folder = temporaryFolder();
  const logs = [0, 1].map(() => new AuditLog(folder, { maxBytes: 1000, keptFiles: 3 }));
  for (let count = 0; count < 100; count++) logs[count % 2]!.write({ ...RECORD, count });
  const counts = (await stored(folder)).records.map((record) => record.count);
  expect(readdirSync(folder).map((name) => statSync(join(folder, name)).mode & 0o777)).toEqual([
    0o600, 0o600, 0o600, 0o600,
  ]);
  expect(counts.length).toBeGreaterThan(15);
  expect(counts).toEqual(counts.map((_, index) => 100 - counts.length + index));
});

test("a half-written last line is reported, and swallows no later record", async () => {
  const folder = temporaryFolder();
  const log = new AuditLog(folder);
  log.write(RECORD);
  appendFileSync(join(folder, "audit.jsonl"), '{"v":1,"ts":"20');
  log.write(RECORD);
  expect(await stored(folder)).toEqual({ records: [RECORD, RECORD], damaged: [2] });
});

test("with an unwritable folder an allow is unavailable, a denial stays itself, and the log line tells", async () => {
  const stateDir = join(temporaryFolder(), "state");
  writeFileSync(stateDir, "a file in the folder's place");
  const { recall, records } = open(sample(), { stateDir });
  expect(await recall.read(READ)).toMatchObject({ code: "unavailable", error: expect.stringContaining("audit log") });
  expect(codeOf(await recall.read({ ...BOB, target: "group:g1" }))).toBe("not_member");
  expect(codeOf(await recall.read({ ...READ, origin: "group:g1" }))).toBe("ok");
  expect(records.map((record) => record.code)).toEqual(["unavailable", "not_member"]);
});

test("a disk that fills in mid-line stops the answer, and the log recovers", async () => {
  const stateDir = temporaryFolder();
  const { recall } = open(sample(), { stateDir });
  const spy = vi.spyOn(fs, "writeFileSync").mockImplementationOnce((file, text) => {
    fs.writeSync(file as number, (text as string).slice(0, 20));
    throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
  });
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
  expect([codeOf(await recall.read(READ)), codeOf(await recall.read(READ))]).toEqual(["unavailable", "ok"]);
  expect(await stored(stateDir)).toMatchObject({
    records: [{ code: "unavailable" }, { code: "allowed" }],
    damaged: [1],
  });
});

test.each([
  ["rejects", () => Promise.reject(new Error("down")), 20_000],
  ["never ends", () => new Promise(() => undefined), 200],
])("an audit callback that %s stops an allow, and no call hangs", async (_, audit, timeoutMs) => {
  const { recall } = open(sample(), { audit, timeoutMs });
  expect(codeOf(await recall.read(READ))).toBe("unavailable");
  expect(codeOf(await recall.read({ ...ANN, target: "" }))).toBe("invalid_target");
});

test("work that outlives its call cannot record an allow, and so changes nothing", async () => {
  const { parts, records } = open(sample(), { timeoutMs: 1 });
  let call;
  const result = await parts.calls.run(
    "send",
    ANN,
    undefined,
    (started) => ((call = started), new Promise(() => undefined)),
  );
  expect(codeOf(result)).toBe("unavailable");
  await expect(call.recordAllow()).rejects.toMatchObject({ code: "unavailable" });
  expect(records).toMatchObject([{ result: "denied" }]);
});

test("the stored sample opens", async () => {
  const folder = temporaryFolder();
  copyFileSync(new URL("../samples/audit-v1.jsonl", import.meta.url), join(folder, "audit.jsonl"));
  expect(await stored(folder)).toMatchObject({
    records: [RECORD, { code: "foreign_dm" }, { action: "management:add-members", requester: "(operator)" }],
    damaged: [],
  });
});
