import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import {
  defaultAccountId,
  describeProblem,
  listAccountIds,
  resolveAccount,
  usable,
} from "../../../src/plugin/config/accounts.ts";
import { configAdapter } from "../../../src/plugin/config/adapter.ts";
import { settingsForGroup } from "../../../src/plugin/config/groups.ts";
import { ACCOUNT_FIELDS } from "../../../src/plugin/config/settings.ts";

const config = (dmwork) => ({ channels: { dmwork } });
const read = (section, id) => resolveAccount(config({ botToken: "bf_x", ...section }), id);
const said = (account) => account.problems.map((problem) => describeProblem(account, problem));
const REFERENCE = { source: "env", provider: "default", id: "WORK_TOKEN" };

beforeEach(() => {
  vi.stubEnv("DMWORK_BOT_TOKEN", undefined);
  vi.stubEnv("DMWORK_API_URL", undefined);
});
afterEach(() => vi.unstubAllEnvs());

describe("layers", () => {
  test("an account wins over the top level key by key, also inside a section and a group", () => {
    const { settings, problems } = read(
      {
        historyLimit: 5,
        locale: "en",
        recall: { audience: "everyone", ownerAccess: "none" },
        groups: { g1: { requireMention: false, historyLimit: 1 } },
        accounts: { work: { historyLimit: 7, recall: { ownerAccess: "groups" }, groups: { g1: { historyLimit: 2 } } } },
      },
      "work",
    );
    expect(problems).toEqual([]);
    expect(settings).toMatchObject({
      botToken: "bf_x",
      historyLimit: 7,
      locale: "en",
      recall: { audience: "everyone", ownerAccess: "groups" },
      groups: { g1: { requireMention: false, historyLimit: 2 } },
    });
  });

  test('a group wins over "*", in any spelling of its id', () => {
    const { settings } = read({
      groups: { "*": { historyLimit: 1, systemPrompt: "all" }, "group:G1": { historyLimit: 2 } },
    });
    expect(settingsForGroup(settings, "g1")).toMatchObject({ historyLimit: 2, systemPrompt: "all", listed: true });
  });

  test("the environment serves the default account alone, and the config wins over it", () => {
    vi.stubEnv("DMWORK_BOT_TOKEN", "bf_env");
    vi.stubEnv("DMWORK_API_URL", "https://env.example");
    const cfg = config({ accounts: { default: {}, work: {} } });
    expect(resolveAccount(cfg)).toMatchObject({
      tokenSource: "env",
      settings: { botToken: "bf_env", apiUrl: "https://env.example" },
    });
    expect(resolveAccount(cfg, "work")).toMatchObject({ configured: false, tokenSource: "none" });
    expect(read({})).toMatchObject({ tokenSource: "config", settings: { botToken: "bf_x" } });
  });

  test("the channel's switch turns every account off", () => {
    expect(read({ enabled: false, accounts: { work: { enabled: true } } }, "work").enabled).toBe(false);
  });

  test("the default account is the named one, else default, else the first", () => {
    expect(defaultAccountId(config({ defaultAccount: "b", accounts: { default: {}, B: {} } }))).toBe("B");
    expect(defaultAccountId(config({ accounts: { a: {}, default: {} } }))).toBe("default");
    expect(defaultAccountId(config({ accounts: { a: {}, b: {} } }))).toBe("a");
  });
});

test("values as people type them work like clean ones", () => {
  const { settings, problems } = read({
    botToken: "\ufeff Bearer bf_x\r\n",
    apiUrl: " ｈｔｔｐｓ://Chat.example/api/ ",
    dmPolicy: " Pairing",
    historyLimit: "３０",
    allowFrom: [" ann ", 42],
    senderTools: "*",
  });
  expect(problems).toEqual([]);
  expect(settings).toMatchObject({
    botToken: "bf_x",
    apiUrl: "https://chat.example/api",
    dmPolicy: "pairing",
    historyLimit: 30,
    allowFrom: ["ann", "42"],
    senderTools: ["*"],
  });
});

test.each([
  [{ dmPolicy: "friends" }, { dmPolicy: "disabled" }],
  [{ groupPolicy: true }, { groupPolicy: "disabled" }],
  [{ allowFrom: "ann" }, { allowFrom: [] }],
  [{ groupAllowFrom: {} }, { groupAllowFrom: [] }],
  [{ senderTools: "exec" }, { senderTools: [] }],
  [{ requireMention: "no" }, { requireMention: true }],
  [{ recall: { enabled: "false" } }, { recall: { enabled: false } }],
  [{ recall: { ownerAccess: "some" } }, { recall: { ownerAccess: "none" } }],
  [{ recall: false }, { recall: { enabled: false, ownerAccess: "none", audience: "everyone", sinceJoin: true } }],
  [{ search: { backend: "none" } }, { search: { backend: "off" } }],
  [{ groups: { g1: false } }, { groups: { g1: { enabled: false, allowFrom: [], recall: { enabled: false } } } }],
  [{ groups: ["g1"] }, { groups: { "*": { enabled: false } } }],
])("the bad value in %j falls to the strict side, and the account still runs", (section, expected) => {
  const account = read(section);
  expect(account).toMatchObject({ configured: true, settings: expected });
  expect(account.problems).toHaveLength(1);
});

describe("a problem names the account, the key and the fix", () => {
  test.each([
    [
      { historyLimit: 500 },
      /^channels\.dmwork\.accounts\.work\.historyLimit must be a whole number from 0 to 100\. Using 20/,
    ],
    [{ requiremention: false }, /\.work\.requiremention has no effect\. Write it as requireMention/],
    [{ apiUrl: "chat.example" }, /\.work\.apiUrl must be an http\(s\) address/],
    [{ botToken: " " }, /\.work\.botToken is not set\. Give it the token/],
    [{ botToken: "bf_a secret" }, /\.work\.botToken must be the token from BotFather/],
    [{ botToken: REFERENCE }, /\.work\.botToken refers to the env secret "WORK_TOKEN".*Set that variable/],
    [{ botToken: "${WORK_TOKEN}" }, /\.work\.botToken refers to the env secret "WORK_TOKEN"/],
  ])("%j", (own, expected) => {
    const cfg = config({ accounts: { work: { botToken: "bf_w", ...own }, other: { botToken: "bf_o" } } });
    const [line, ...rest] = said(resolveAccount(cfg, "work"));
    expect(line.replace('DMWork account "work": ', "")).toMatch(expected);
    expect(line).not.toContain("a secret");
    expect(rest).toEqual([]);
    expect(resolveAccount(cfg, "other")).toMatchObject({ configured: true, problems: [] });
  });

  test("a bad variable is called by its name", () => {
    vi.stubEnv("DMWORK_API_URL", "nowhere");
    expect(said(read({}))).toEqual([expect.stringContaining(": DMWORK_API_URL must be")]);
  });

  test("accounts as a list, and a default account that is not there, are reported", () => {
    expect(read({ accounts: [{ botToken: "bf_y" }] })).toMatchObject({
      configured: false,
      problems: [{ key: "channels.dmwork.accounts" }],
    });
    expect(read({ defaultAccount: "gone" })).toMatchObject({
      configured: true,
      problems: [{ key: "channels.dmwork.defaultAccount" }],
    });
  });

  test("an unknown account is never served by another", () => {
    expect(() => usable(read({}, "work"))).toThrow('has no account "work". Use one of: default.');
  });

  test("of two accounts with one token, or one id, only the first runs", () => {
    const cfg = config({ botToken: "bf_x", accounts: { a: {}, b: {}, A: { botToken: "bf_y" } } });
    expect(resolveAccount(cfg, "a").configured).toBe(true);
    expect(() => usable(resolveAccount(cfg, "b"))).toThrow('is also the token of "a"');
    expect(() => usable(resolveAccount(cfg, "A"))).toThrow('is the same id as "a"');
  });
});

test("the host's read-only commands see an unresolved SecretRef as set up, and never see a token", () => {
  const inspected = configAdapter.inspectAccount(config({ botToken: REFERENCE }));
  expect(inspected).toMatchObject({ configured: true, tokenStatus: "configured_unavailable" });
  expect(JSON.stringify(configAdapter.inspectAccount(config({ botToken: "bf_secret" })))).not.toContain("bf_secret");
});

test("a config written for openclaw-channel-dmwork 0.6.3 is read whole, at the top and in an account", () => {
  const kept = {
    botToken: "bf_old",
    wsUrl: "wss://chat.example/ws",
    cdnUrl: "https://cdn.example/files",
    name: "Old bot",
    enabled: true,
    requireMention: false,
    ignoreMentionAll: true,
    historyLimit: 100,
    historyPromptTemplate: "{count}: {messages}",
    heartbeatIntervalMs: 5000,
    dispatchTimeoutMs: 300_000,
  };
  const withoutEffect = {
    pollIntervalMs: 500,
    botUid: "old_bot",
    onBehalfOf: "olga",
    eventWaitSeconds: 30,
    docTasks: true,
    botTasks: true,
    docsApiUrl: "https://docs.example",
    docsCliPath: "/usr/bin/docs",
    docTaskProgress: true,
    commands: { fork: { scope: "owner" } },
  };
  const old = { ...kept, ...withoutEffect, apiUrl: "https://chat.example/api/" };
  const expected = { configured: true, problems: [], settings: { ...kept, apiUrl: "https://chat.example/api" } };
  expect(resolveAccount(config(old))).toMatchObject(expected);
  expect(resolveAccount(config({ accounts: { Old_Bot: old } }), "old_bot")).toMatchObject({
    ...expected,
    accountId: "Old_Bot",
  });
  expect(read({}).settings).toMatchObject({
    apiUrl: "http://localhost:8090",
    requireMention: true,
    ignoreMentionAll: false,
    historyLimit: 20,
    heartbeatIntervalMs: 30_000,
  });
});

test("no config makes the reader throw, and an account that cannot run always says why", () => {
  const namesIn = (fields) =>
    Object.entries(fields).flatMap(([name, { fields: inner }]) => [name, ...(inner ? namesIn(inner) : [])]);
  const key = fc.constantFrom(
    ...namesIn(ACCOUNT_FIELDS),
    "accounts",
    "defaultAccount",
    "default",
    "*",
    "",
    "__proto__",
    "constructor",
  );
  const leaf = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom("bf_x", "https://a.example", "${A}", REFERENCE));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 4 }, leaf, fc.dictionary(key, tie("value"), { maxKeys: 5 })),
  }));
  const section = fc.oneof(value, fc.record({ botToken: leaf, accounts: fc.dictionary(key, value, { maxKeys: 3 }) }));
  fc.assert(
    fc.property(section, (dmwork) => {
      for (const id of listAccountIds(config(dmwork))) {
        const account = resolveAccount(config(dmwork), id);
        if (account.configured) expect(usable(account).settings.botToken).toMatch(/^\S+$/);
        else expect(() => usable(account)).toThrow(/^DMWork account/);
      }
    }),
    { numRuns: 1000 },
  );
});
