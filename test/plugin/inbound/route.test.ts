import { copyFileSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeEach, describe, expect, test } from "vitest";
import { dmChannel, parseTarget } from "../../../src/client/target.ts";
import { isSharedSession } from "../../../src/plugin/agent/transcript.ts";
import { conversationOfSession, isJobSession, jobSessionKey } from "../../../src/plugin/asker.ts";
import { routeOf } from "../../../src/plugin/inbound/route.ts";
import { settleSessionServers } from "../../../src/plugin/inbound/session-servers.ts";
import { messaging } from "../../../src/plugin/outbound/messaging.ts";
import { stateDirOf } from "../../../src/plugin/state.ts";
import { statePath } from "../../../src/realtime/state/file-format.ts";
import { freshHome, sampleSetup, started } from "../commands/support.ts";

const LIVE = "https://chat.example.com/api";
const STAGING = "https://staging.example.com/api";
const GROUP = "agent:main:dmwork:group:g1";
const DM = "agent:main:dmwork:a:direct:ann";
const apartFrom = (key) => expect.stringMatching(new RegExp(`^${key}:server:[0-9a-f]{16}$`));

function configOf(servers, host = {}) {
  const accounts = Object.entries(servers).map(([id, apiUrl]) => [id, { apiUrl, botToken: `bf_${id}` }]);
  return { ...host, channels: { dmwork: { accounts: Object.fromEntries(accounts) } } };
}
const keyOf = (cfg, accountId, target = "group:g1") => routeOf(cfg, accountId, parseTarget(target)).sessionKey;
const keysOf = (cfg, accountId) => [keyOf(cfg, accountId), keyOf(cfg, accountId, "user:ann")];

let path;
beforeEach(() => {
  const folder = join(freshHome(), "dmwork");
  mkdirSync(folder);
  path = join(folder, "sessions.json");
});

describe("groups of the same id", () => {
  test("share a session on one server, under the key that they always had", () => {
    const cfg = configOf({ a: LIVE, b: LIVE });
    expect([keyOf(cfg, "a"), keyOf(cfg, "b"), keyOf(cfg, "a", "user:ann")]).toEqual([GROUP, GROUP, DM]);
    expect(statSync(path).mode & 0o777).toBe(0o600);
  });

  test.each([STAGING, "https://chat.example.com:8443/api", "https://chat.example.com/staging/api"])(
    "have another on %s, which that server's bots share",
    (other) => {
      const cfg = configOf({ a: LIVE, b: other, c: other, d: "https://third.example.com" });
      const [a, b, c, d] = ["a", "b", "c", "d"].map((id) => keyOf(cfg, id));
      expect([a, b, c, new Set([a, b, d]).size]).toEqual([GROUP, apartFrom(GROUP), b, 3]);
      expect(keyOf(cfg, "b", "user:ann")).toBe("agent:main:dmwork:b:direct:ann");
    },
  );

  test("keep their sessions as accounts are added, reordered, renamed and removed", () => {
    keyOf(configOf({ a: LIVE }), "a");
    const staging = keyOf(configOf({ default: STAGING, a: LIVE }), "default");
    expect(staging).toEqual(apartFrom(GROUP));
    expect(keyOf(configOf({ b: STAGING }), "b")).toBe(staging);
    expect(keyOf(configOf({ b: STAGING, renamed: LIVE }), "renamed")).toBe(GROUP);
  });
});

test.each([
  [LIVE, "HTTPS://Chat.Example.com:443/api/"],
  [LIVE, "http://chat.example.com/api"],
  [LIVE, "https://chat.example.com.//api"],
  ["http://localhost:8090", "http://127.0.0.1:8090/"],
  ["http://localhost:8090", "http://[::1]:8090"],
])("the sessions of %s stay when it is spelled %s", (before, after) => {
  keysOf(configOf({ a: before }), "a");
  expect(keysOf(configOf({ a: after }), "a")).toEqual([GROUP, DM]);
});

test("an account that is pointed at another server leaves its groups' and its DMs' sessions behind, until it is back", () => {
  keysOf(configOf({ a: LIVE }), "a");
  expect(keysOf(configOf({ a: STAGING }), "a")).toEqual([apartFrom(GROUP), apartFrom(DM)]);
  expect(keysOf(configOf({ a: LIVE }), "a")).toEqual([GROUP, DM]);
});

test("a mistyped address that never connected takes no sessions", () => {
  settleSessionServers(configOf({ a: "https://chat.example.com" }));
  expect(keysOf(configOf({ a: LIVE }), "a")).toEqual([GROUP, DM]);
});

describe("the sessions of an earlier release", () => {
  beforeEach(() => started(configOf({ a: LIVE }), "a"));

  test("stay with their server, though a new account is listed and asked first", async () => {
    const cfg = configOf({ default: STAGING, a: LIVE });
    await sleep(30);
    started(cfg, "default");
    expect([keyOf(cfg, "default"), ...keysOf(cfg, "a")]).toEqual([apartFrom(GROUP), GROUP, DM]);
  });

  test("stay with it when the account was renamed meanwhile", () => {
    const accounts = { b: { apiUrl: STAGING, botToken: "bf_a" }, renamed: { apiUrl: LIVE, botToken: "bf_a" } };
    const cfg = { channels: { dmwork: { accounts } } };
    expect([keyOf(cfg, "b"), keyOf(cfg, "renamed")]).toEqual([apartFrom(GROUP), GROUP]);
  });

  test("stay with it when the token was changed meanwhile", () => {
    writeFileSync(statePath(stateDirOf("a"), { apiUrl: LIVE, botId: "bot_a" }), "");
    const cfg = { channels: { dmwork: { accounts: { a: { apiUrl: LIVE, botToken: "bf_new" } } } } };
    expect(keysOf(cfg, "a")).toEqual([GROUP, DM]);
  });

  test("go to nobody when the account was pointed elsewhere meanwhile", () => {
    const cfg = configOf({ a: STAGING });
    settleSessionServers(cfg);
    started(cfg, "a");
    expect(keysOf(cfg, "a")).toEqual([apartFrom(GROUP), apartFrom(DM)]);
  });
});

describe("the record of whose sessions they are", () => {
  test("opens in format 1", () => {
    copyFileSync("test/samples/sessions-v1.json", path);
    const cfg = configOf({ b: STAGING, default: LIVE, old: LIVE });
    expect([keyOf(cfg, "b"), ...keysOf(cfg, "default"), keyOf(cfg, "old", "user:ann")]).toEqual([
      apartFrom(GROUP),
      GROUP,
      "agent:main:dmwork:default:direct:ann",
      apartFrom("agent:main:dmwork:old:direct:ann"),
    ]);
  });

  test.each(['{"v":1,"gro', '{"v":2}'])("gives them to nobody, and is left alone, while it reads %s", (text) => {
    writeFileSync(path, text);
    expect(keysOf(configOf({ a: LIVE }), "a")).toEqual([apartFrom(GROUP), apartFrom(DM)]);
    expect(readFileSync(path, "utf8")).toBe(text);
  });
});

describe("a session on another server", () => {
  beforeEach(() => void keysOf(configOf({ a: LIVE }), "a"));

  test.each(["group:g1", "group:g1____t1", "user:ann", "user:server"])("is known as %s's, and so is a job's", (to) => {
    const key = keyOf(configOf({ a: STAGING }), "a", to);
    const job = jobSessionKey(key, "sched-1");
    expect(key).toContain(":server:");
    for (const each of [key, job]) {
      expect(conversationOfSession(each).channel).toEqual(parseTarget(to));
      expect(isSharedSession(each)).toBe(to.startsWith("group:"));
    }
    expect([key, job].map(isJobSession)).toEqual([false, true]);
  });

  test("is known as a person's in a space", () => {
    const qualified = { space: "ab12", from_uid: "sab12_ann" };
    const { sessionKey } = routeOf(configOf({ a: STAGING }), "a", dmChannel("ann"), qualified);
    expect(conversationOfSession(sessionKey)).toEqual({ channel: dmChannel("ann"), accountId: "a" });
  });

  test("follows a binding by the group's id, in a thread too", () => {
    const match = { channel: "dmwork", accountId: "*", peer: { kind: "group", id: "g1" } };
    const host = { agents: { entries: { main: { default: true }, ops: {} } }, bindings: [{ agentId: "ops", match }] };
    expect(keyOf(configOf({ a: STAGING }, host), "a", "group:g1____t1")).toEqual(
      apartFrom("agent:ops:dmwork:group:g1____t1"),
    );
  });

  test("is explained to the host as its group's", () => {
    const rawId = keyOf(configOf({ a: STAGING }), "a").split(":group:")[1];
    expect(messaging.resolveSessionTarget({ kind: "group", id: rawId })).toBe("group:g1");
    expect(messaging.resolveSessionConversation({ kind: "group", rawId })).toEqual({
      id: rawId,
      baseConversationId: "g1",
      parentConversationCandidates: ["g1"],
    });
    expect(messaging.resolveSessionConversation({ kind: "group", rawId: "g1" })).toBeNull();
  });

  test("gets the host's copy of what is sent there", async () => {
    const { configWith } = await sampleSetup();
    keyOf({ channels: { dmwork: { apiUrl: LIVE, botToken: "bf_a" } } }, "default");
    const cfg = configWith();
    const route = await messaging.resolveOutboundSessionRoute({ cfg, agentId: "main", target: "group:g1" });
    expect([route.sessionKey, route.sessionKey, route.to]).toEqual([
      apartFrom(GROUP),
      keyOf(cfg, "default"),
      "group:g1",
    ]);
  });
});
