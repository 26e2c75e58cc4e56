import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { groupChannel } from "../../src/client/target.ts";
import { Bot } from "../../src/plugin/bot.ts";
import { resolveAccount, usable } from "../../src/plugin/config/accounts.ts";
import { markOf, markPath } from "../../src/plugin/inbound/context-mark.ts";
import { groupContext } from "../../src/plugin/inbound/group-context.ts";
import { stateDirOf, storedIdentity, storeIdentity } from "../../src/plugin/state.ts";
import { FakeDmwork } from "../../src/testing/index.ts";

const identity = { botId: "bot_a", botName: "Pip", ownerUid: "olga" };
const accountWith = (botToken) =>
  usable(
    resolveAccount({ channels: { dmwork: { apiUrl: "http://dmwork.invalid", botToken, search: { backend: "off" } } } }),
  );
let root;

beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), "dmwork-state-"));
  vi.stubEnv("OPENCLAW_STATE_DIR", root);
  mkdirSync(join(stateDirOf("default"), "context"), { recursive: true });
});

afterEach(() => {
  vi.unstubAllGlobals();
  rmSync(root, { recursive: true });
});

test("an identity of format 1 opens, for its own token only", () => {
  copyFileSync("test/samples/identity-v1.json", join(stateDirOf("default"), "identity.json"));
  expect(storedIdentity(accountWith("bf_bot_a_token"))).toEqual(identity);
  expect(storedIdentity(accountWith("bf_another"))).toBeUndefined();
});

test("a stored identity is private and holds no token; a damaged one names no owner", () => {
  const path = join(stateDirOf("default"), "identity.json");
  storeIdentity(accountWith("bf_secret"), identity);
  expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(readFileSync(path, "utf8")).not.toContain("bf_secret");
  writeFileSync(path, '{"v":1,"ownerUid":"ol');
  expect(storedIdentity(accountWith("bf_secret"))).toBeUndefined();
});

test("a context mark with what schedules posted opens whole", async () => {
  const bot = new Bot(accountWith("bf_token"));
  copyFileSync("test/samples/context-v1-posted.json", markPath(bot, groupChannel("g1")));
  expect(markOf(bot, groupChannel("g1"))).toEqual({ v: 1, after: 3, posted: ["2138889416888811521"] });
  await bot.close();
});

test("a context mark of format 1 opens, and keeps earlier talk out", async () => {
  const fake = FakeDmwork.sample();
  vi.stubGlobal("fetch", fake.fetch);
  copyFileSync(
    "test/samples/context-v1.json",
    join(stateDirOf("default"), "context/8a79ccf56d32b1ce1401ced3a8106bc2.json"),
  );
  storeIdentity(accountWith(fake.botToken), identity);
  const bot = new Bot(accountWith(fake.botToken));
  const question = { ...fake.post("ann", "group:g1", "@Pip hi"), from_uid: "ann" };
  const { text } = await groupContext(
    { bot, identity },
    { channel: groupChannel("g1"), messages: [question], isConfirmed: true },
    new AbortController().signal,
  );
  await bot.close();
  expect(text).toContain("Decided: we use Kafka");
  expect(text).not.toContain("pick a message queue");
});
