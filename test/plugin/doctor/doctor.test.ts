import { chmodSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { serveEmbeddings } from "../../../harness/embeddings.ts";
import { doctor } from "../../../src/plugin/commands/doctor.ts";
import { resolveAccount } from "../../../src/plugin/config/accounts.ts";
import { checkAccount } from "../../../src/plugin/doctor/examine.ts";
import { hostDoctor, hostSecurity } from "../../../src/plugin/doctor/host-checks.ts";
import { checkAccountRisks } from "../../../src/plugin/doctor/settings.ts";
import { status } from "../../../src/plugin/doctor/status.ts";
import { serve } from "../../client/servers.ts";
import { named, startProxy, TLS_FAULTS, useProxyVariables } from "../../support/network.ts";
import { withoutFts5 } from "../../support/sqlite.ts";
import { run, sampleSetup, started } from "../commands/support.ts";

const gatewaySays = (live) => async () => [{ accountId: "default", running: true, connected: true, ...live }];

/** Everything that is not fine, each of which must have its fix. */
async function faults(cfg, gateway = gatewaySays({})) {
  const { data } = await run(doctor, cfg, { json: true }, gateway);
  const found = data.findings.filter(({ severity }) => severity !== "ok");
  for (const { fix } of found) expect(fix).toMatch(/\w/);
  return found.map(({ severity, id, message, fix }) => `${severity} ${id}: ${message} ${fix}`);
}

const only = (pattern) => [expect.stringMatching(pattern)];

test("a healthy bot passes, with requests that only read and nothing left on disk", async () => {
  const { fake, home, configWith } = await sampleSetup();
  const { exit, out } = await run(doctor, configWith(), { strict: true }, gatewaySays({}));
  expect(exit).toBe(0);
  expect(out).toMatch(/accepts the token[^]*current generation[^]*Pip \(bot_a\)[^]*0 error\(s\), 0 warning\(s\)/);
  const reads = /^(heartbeat|downloadFile|syncMessages|searchGlobalMessages|get\w+|list\w+)$/;
  expect(fake.requests.filter(({ operation }) => !reads.test(operation))).toEqual([]);
  expect(readdirSync(join(home, "dmwork/default"))).toEqual(["identity.json"]);
});

test("the exit code tells errors, warnings under --strict, and wrong use apart", async () => {
  const { configWith } = await sampleSetup();
  const exitOf = async (section, flags) => (await run(doctor, configWith(section), flags, gatewaySays({}))).exit;
  expect(await exitOf({ botToken: "bf_wrong" }, {})).toBe(1);
  expect(await exitOf({ historyLimit: -1 }, {})).toBe(0);
  expect(await exitOf({ historyLimit: -1 }, { strict: true })).toBe(1);
  expect(await exitOf({}, { account: "nope" })).toBe(2);
  expect(await exitOf({ accounts: { default: {}, broken: { botToken: "a b" } } }, { account: "DEFAULT" })).toBe(0);
});

describe("the embedding service", () => {
  async function setUp() {
    const service = await serveEmbeddings();
    onTestFinished(() => service.close());
    return { service, embeddings: { url: service.url, model: "toy", apiKey: "sk-secret" }, ...(await sampleSetup()) };
  }

  test("is tried with no chat text, and doctor says where text goes", async () => {
    const { service, embeddings, configWith } = await setUp();
    const { exit, out } = await run(doctor, configWith({ search: { embeddings } }), { strict: true }, gatewaySays({}));
    expect([exit, out]).toEqual([0, expect.stringMatching(/vectors of 128 numbers[^]*are sent to http:\/\/127.0.0.1/)]);
    expect(JSON.stringify(service.requests)).not.toContain("Kafka");
  });

  test("a refusal is an error that names the setting, and not the key", async () => {
    const { service, embeddings, configWith } = await setUp();
    service.refuse = () => 401;
    const found = await faults(configWith({ search: { embeddings } }));
    expect(found).toEqual(only(/^error embeddings: .*HTTP 401. Check search.embeddings.apiKey/));
    expect(found.join()).not.toContain("sk-secret");
  });

  test("settings that cannot work are named, and nothing is sent", async () => {
    const { service, embeddings, configWith } = await setUp();
    const unread = { ...embeddings, apiKey: { source: "env", provider: "default", id: "NOT_SET" } };
    expect(await faults(configWith({ search: { embeddings, backend: "off" } }))).toEqual(only(/has no effect/));
    expect(await faults(configWith({ search: { embeddings: { url: service.url } } }))).toEqual(only(/model/));
    expect(service.requests).toEqual([]);
    expect(await faults(configWith({ search: { embeddings: unread } }))).toEqual(only(/could not be read/));
  });

  test("the top level's key is not sent to an account's own service", async () => {
    const { service, embeddings, configWith } = await setUp();
    const own = { search: { embeddings: { url: service.url, model: "toy" } } };
    await faults(configWith({ search: { embeddings }, accounts: { default: own } }));
    expect(new Set(service.requests.map(({ authorization }) => authorization))).toEqual(new Set([undefined]));
  });
});

describe("the server", () => {
  test.each([
    [{ kind: "reset" }, /^error connection: .*Check apiUrl, the network/],
    [{ kind: "html" }, /^error connection: .*an HTML page/],
    [{ kind: "status", status: 502 }, /^error connection: .*HTTP 502/],
    [{ kind: "refuse", code: "auth_failed", status: 401 }, /^error token: .*BotFather/],
  ])("%j", async (fault, expected) => {
    const { fake, configWith } = await sampleSetup();
    fake.fault("heartbeat", fault);
    expect(await faults(configWith())).toEqual(only(expected));
  });

  test("the older generation is named", async () => {
    const { configWith } = await sampleSetup({ generation: "older" });
    expect(await faults(configWith())).toEqual(only(/^info generation: .*older/));
  });

  test("a failure is not taken for a generation", async () => {
    const { fake, configWith } = await sampleSetup();
    fake.fault("getCardProfile", { kind: "reset" });
    expect(await faults(configWith())).toEqual(only(/^info generation: .*could not be told/));
  });

  test("a persona is said not to be served", async () => {
    const { fake, configWith } = await sampleSetup();
    fake.grantPersona("olga");
    expect(await faults(configWith())).toEqual(only(/^warn persona: .*personas are not served/));
  });

  test("an app's token has DMs only", async () => {
    const { fake, configWith } = await sampleSetup();
    const cfg = configWith({ botToken: fake.addBot("helper", { owner: "olga", token: "app_1" }) });
    started(cfg);
    expect(await faults(cfg)).toEqual(only(/^info app_token/));
  });
});

describe("the way to the server", () => {
  const findingsOf = (cfg) => checkAccount(resolveAccount(cfg));
  const CHINESE_FIXES = [/NODE_EXTRA_CA_CERTS/, /已过期/, /证书上的域名/, /改用 http:/, /改用 https:/];

  test.each(TLS_FAULTS.map((row, at) => [...row, CHINESE_FIXES[at]]))(
    "%s is named in both languages",
    async (_name, addressOf, en, zh) => {
      const { fake, configWith } = await sampleSetup();
      const found = await findingsOf(configWith({ apiUrl: await addressOf(fake.apiUrl) }));
      expect(found.filter(({ severity }) => severity === "error")).toMatchObject([
        { id: "connection", message: { en: expect.stringMatching(en) }, fix: { zh: expect.stringMatching(zh) } },
      ]);
    },
  );

  test.each([
    [401, { "www-authenticate": "Basic" }, /免除这项检查/],
    [403, {}, /防火墙/],
    [407, {}, /HTTPS_PROXY/],
    [431, {}, /大小限制/],
    [502, {}, /连不上它后面的服务器/],
    [504, {}, /等待超时/],
  ])("a proxy's %i is blamed on neither the token nor apiUrl", async (status, headers, zh) => {
    const { fake, configWith } = await sampleSetup();
    fake.fault("heartbeat", { kind: "status", status, headers });
    const [found] = await findingsOf(configWith());
    expect(found.fix.zh).toMatch(zh);
    expect(found.message.zh).not.toContain("令牌");
  });

  test("a server that has moved", async () => {
    const { fake, configWith } = await sampleSetup();
    const headers = { location: "https://new.test/api/v1/bot/heartbeat" };
    fake.fault("heartbeat", { kind: "status", status: 301, headers });
    expect((await findingsOf(configWith()))[0].fix.zh).toContain('apiUrl 设为 "https://new.test/api"');
  });

  test("the proxy in use is shown without its login, and one that the socket cannot use is a warning", async () => {
    const [{ fake, configWith }, proxy] = [await sampleSetup(), await startProxy()];
    useProxyVariables({ HTTP_PROXY: proxy.url, NO_PROXY: "127.0.0.1" });
    const apiUrl = named(fake.apiUrl);
    const { out } = await run(doctor, configWith({ apiUrl }), {}, gatewaySays({ socketOrigin: "ws://127.0.0.1:5" }));
    expect(out).toContain(
      `${apiUrl} is reached through the proxy ${proxy.origin}, and ws://127.0.0.1:5 is reached dir`,
    );
    expect(out).not.toContain("hunter");
    useProxyVariables({ HTTPS_PROXY: "socks5://pip:hunter@proxy.test" }, { forFetch: false });
    expect(await faults(configWith())).toEqual(only(/^warn proxy: (?!.*hunter)/));
  });
});

describe("what the bot relies on", () => {
  test("a healthy account's findings", async () => {
    const { configWith } = await sampleSetup({ features: { search: "on" } });
    const { data } = await run(doctor, configWith(), { json: true }, gatewaySays({}));
    expect(data.findings.map(({ id }) => id).join(" ")).toBe(
      "connection token generation download server_search clock socket identity state_dir",
    );
  });

  test.each([
    [{ kind: "status", status: 403 }, []],
    [{ kind: "status", status: 502 }, only(/^error download: .*HTTP 502/)],
    [{ kind: "status", status: 200, body: "<html>" }, only(/^error download: .*probably not the storage/)],
  ])("storage that answers %j", async (fault, expected) => {
    const { fake, configWith } = await sampleSetup();
    fake.fault("getObject", fault);
    expect(await faults(configWith())).toEqual(expected);
  });

  test("a cdnUrl that is down", async () => {
    const [{ configWith }, cdn] = [await sampleSetup(), await serve(() => undefined)];
    await cdn.close();
    expect(await faults(configWith({ cdnUrl: cdn.url }))).toEqual(only(/^error download: .*ECONNREFUSED/));
  });

  test.each([
    ["down", "auto", only(/^info server_search: .*for want of an index/)],
    ["down", "server", only(/^warn server_search: .*for want of an index/)],
    ["disabled", "server", only(/^warn server_search: .*search.backend/)],
    ["down", "local", []],
  ])("the server's search is %s, with the backend %s", async (search, backend, expected) => {
    const { configWith } = await sampleSetup({ features: { search } });
    expect(await faults(configWith({ search: { backend } }))).toEqual(expected);
  });

  test.each([
    [600, /^warn clock: .* \d{3} s behind/],
    [-600, /^warn clock: .* \d{3} s ahead of/],
  ])("a server's clock that is %i s off", async (seconds, expected) => {
    const { fake, configWith } = await sampleSetup();
    const headers = { date: new Date(Date.now() + seconds * 1000).toUTCString() };
    fake.fault("listGroups", { kind: "status", status: 200, body: "[]", headers });
    expect(await faults(configWith())).toEqual(only(expected));
  });

  test("a database in another zone than the server", async () => {
    const { fake, configWith } = await sampleSetup();
    fake.setZones({ server: 8 });
    fake.addMember("g1", "zed");
    expect(await faults(configWith())).toEqual(only(/^info created_at: .*8 hour\(s\) too early/));
  });

  test("a SQLite without FTS5, where an index is wanted", async () => {
    const { configWith } = await sampleSetup();
    withoutFts5();
    expect(await faults(configWith())).toEqual(only(/^warn fts5: .*without FTS5/));
    expect(await faults(configWith({ search: { backend: "off" } }))).toEqual([]);
  });
});

test.each([
  [gatewaySays({ connected: false, lastError: "with disableEncryption" }), /^error socket: .*WuKongIM's config/],
  [gatewaySays({ connected: false, lastDisconnect: { error: "no CONNACK" } }), /^error socket: .*no CONNACK/],
  [gatewaySays({ running: false }), /^error socket/],
  [async () => [], /^error socket/],
  [gatewaySays({ lastError: "this token is in use elsewhere" }), /^warn socket: .*in use elsewhere/],
  [gatewaySays({ socketOrigin: "ws://chat.example:5200" }), /^warn cleartext: ws:\/\/chat.example:5200.*Set wsUrl/],
  [() => Promise.reject(new Error("refused\nmore")), /^warn gateway: .*refused Start it/],
])("the gateway's word on the socket, case %#", async (gateway, expected) => {
  const { configWith } = await sampleSetup();
  expect(await faults(configWith(), gateway)).toEqual(only(expected));
});

test.each([
  ["http://chat.example/api", 1],
  ["http://10.0.0.5", 1],
  ["https://chat.example", 0],
  ["http://localhost:8090", 0],
  ["http://[::1]:8090", 0],
])("the address %s gets %i warning(s) about TLS", (apiUrl, count) => {
  expect(checkAccountRisks(resolveAccount({ channels: { dmwork: { apiUrl } } }))).toHaveLength(count);
});

test.each([
  [{ historyLimit: "many" }, /^warn config: channels.dmwork.historyLimit must be/],
  [{ botToken: undefined }, /^error config: channels.dmwork.botToken is not set/],
  [{ botToken: { source: "env", provider: "default", id: "GONE" } }, /^error config: .*"GONE"/],
  [{ enabled: false, botToken: "bf_wrong" }, /^info disabled/],
  [{ wsUrl: "ws://chat.example" }, /^warn cleartext/],
  [{ senderTools: ["web_search", "exec"] }, /^warn sender_tools: senderTools gives every sender "exec"\./],
  [{ groups: { g1: { senderTools: "*" } } }, /^warn sender_tools: groups\["g1"\].senderTools .*"\*"/],
  [{ dmPolicy: "allowlist" }, /^warn nobody_allowed/],
])("the account's setting %j", async (section, expected) => {
  const { configWith } = await sampleSetup();
  expect(await faults(configWith(section))).toEqual(only(expected));
});

describe("the state directory", () => {
  test("that others can open", async () => {
    const { home, configWith } = await sampleSetup();
    chmodSync(join(home, "dmwork/default"), 0o755);
    expect(await faults(configWith())).toEqual(only(/^warn state_dir: .*chmod 700/));
  });

  test("that cannot be written", async () => {
    const { home, configWith } = await sampleSetup();
    rmSync(join(home, "dmwork"), { recursive: true });
    writeFileSync(join(home, "dmwork"), "");
    expect(await faults(configWith())).toContainEqual(expect.stringMatching(/^error state_dir: .*ENOTDIR/));
  });

  test("with a damaged identity", async () => {
    const { home, configWith } = await sampleSetup();
    writeFileSync(join(home, "dmwork/default/identity.json"), "{");
    expect(await faults(configWith())).toEqual(only(/^warn identity/));
  });
});

describe("the host's settings", () => {
  const OLD = "openclaw-channel-dmwork";
  const bound = (more, match = {}) => ({
    bindings: [{ agentId: "main", match: { channel: "dmwork", ...match }, ...more }],
  });
  const linked = (identityLinks) => ({ session: { dmScope: "per-peer", identityLinks } });
  const model = (id) => ({
    agents: { defaults: { model: "fast", models: { "anthropic/x": { alias: "Fast", agentRuntime: { id } } } } },
  });

  test.each([
    [
      { plugins: { entries: { [OLD]: { enabled: true } } } },
      /^error old_plugin: .*plugins disable openclaw-channel-dmwork/,
    ],
    [linked({ ann: ["dmwork:ann", "bob"] }), /^error identity_links: .*2 DMWork users/],
    [linked({ ann: ["dmwork:bob"] }), /^warn identity_links/],
    [{ session: {} }, /^warn shared_memory: .*session.dmScope/],
    [{ memory: { search: { rememberAcrossConversations: true } } }, /^warn shared_memory: .*to false/],
    [{ hooks: { internal: { entries: { "session-memory": { enabled: true } } } } }, /^warn session_memory/],
    [{ commands: { ownerAllowFrom: ["dmwork:olga", "dmwork:bob", "ann"] } }, /^warn host_owners: .* 2 sender/],
    [{ commands: { allowFrom: { "*": ["*"] } } }, /^warn host_commands/],
    [
      { tools: { profile: "minimal" } },
      /^warn tools_hidden: .*hides dmwork_read, dmwork_search, dmwork_management, dmwork_schedule, message .*tools.alsoAllow/,
    ],
    [{ tools: { profile: "coding" } }, /^warn tools_hidden: .*hides message from/],
    [{ tools: { deny: ["DMWORK_s*"] } }, /^warn tools_hidden: tools.deny hides dmwork_search, dmwork_schedule from/],
    [{ tools: { allow: ["group:messaging"] } }, /^warn tools_hidden: tools.allow hides dmwork_read/],
    [{ tools: { byProvider: { x: { deny: ["group:plugins"] } } } }, /^warn tools_hidden: tools.byProvider\["x"\].deny/],
    [{ tools: { toolsBySender: { "*": { deny: ["dmwork"] } } } }, /^warn tools_hidden: tools.toolsBySender/],
    [
      { agents: { entries: { main: { tools: { deny: ["message"] } } } } },
      /^warn tools_hidden: agents.entries.main.tools.deny/,
    ],
    [{ agents: { defaults: { sandbox: { mode: "all" } } } }, /^warn tools_hidden: .*tools.sandbox.tools.alsoAllow/],
    [model("claude-cli"), /^warn agent_backend: .*"claude-cli"/],
    [bound({ type: "acp" }), /^warn agent_backend: .*ACP/],
    [{ agents: { ownership: "explicit", entries: { a: {}, b: {} } } }, /^error no_agent: .*agents bind/],
  ])("%j is reported", async (host, expected) => {
    const { configWith } = await sampleSetup();
    expect(await faults(configWith({}, host))).toEqual(only(expected));
  });

  test.each([
    { plugins: { entries: { [OLD]: { enabled: false } } } },
    { plugins: { entries: { [OLD]: {} }, allow: ["dmwork"] } },
    bound({ type: "acp" }, { channel: "slack" }),
    bound({ type: "acp" }, { accountId: "other" }),
    linked({ ann: ["dmwork:Ann", "slack:U1"], bob: ["slack:U2", "slack:U3"] }),
    { commands: { ownerAllowFrom: ["slack:U1"] } },
    { tools: { profile: "minimal", alsoAllow: ["dmwork", "message"] } },
    { tools: { profile: "messaging", deny: ["group:sessions"] } },
    model("openclaw"),
  ])("%j is not", async (host) => {
    const { configWith } = await sampleSetup();
    expect(await faults(configWith({}, host))).toEqual([]);
  });

  test("without an owner, pairing would make one", async () => {
    const { configWith } = await sampleSetup();
    expect(await faults(configWith({ dmPolicy: "pairing", allowFrom: ["ann"] }, { commands: {} }))).toEqual([
      expect.stringMatching(/^warn host_owners: .*first sender/),
    ]);
  });

  test("the old plugin is found on disk without an entry", async () => {
    const { home, configWith } = await sampleSetup();
    mkdirSync(join(home, "extensions", OLD), { recursive: true });
    expect(await faults(configWith())).toEqual(only(/^error old_plugin/));
  });

  test("MEMORY.md and USER.md count when they hold something, in the workspace of an agent that the account reaches", async () => {
    const { home, configWith } = await sampleSetup();
    const entries = { chat: { workspace: join(home, "chat") }, mine: { workspace: join(home, "mine") } };
    for (const { workspace } of Object.values(entries)) {
      mkdirSync(workspace);
      writeFileSync(join(workspace, "MEMORY.md"), "a secret");
      writeFileSync(join(workspace, "USER.md"), "");
    }
    const cfg = configWith({}, { agents: { ownership: "explicit", entries }, ...bound({ agentId: "chat" }) });
    expect(await faults(cfg)).toEqual(only(/^warn workspace_memory: .*chat.MEMORY.md/));
    writeFileSync(join(home, "chat/USER.md"), "a name");
    expect(await faults(cfg)).toHaveLength(2);
  });
});

test("the host's audit and doctor get the same warnings, with no request to the server", async () => {
  const { fake, configWith } = await sampleSetup();
  const botToken = { source: "env", provider: "default", id: "PIP_TOKEN" };
  const cfg = configWith(
    { botToken, senderTools: "*", locale: "fr" },
    { session: { dmScope: "per-peer", identityLinks: { a: ["a", "b"] } } },
  );
  expect(await hostSecurity.collectWarnings({ cfg, accountId: "default" })).toMatchObject([
    { checkId: "channels.dmwork.sender_tools", severity: "warn", remediation: expect.stringContaining("senderTools") },
    { checkId: "channels.dmwork.identity_links", severity: "critical" },
  ]);
  expect(hostDoctor.collectPreviewWarnings({ cfg })).toEqual(only(/"default": channels.dmwork.locale must be/));
  expect(fake.requests).toEqual([]);
});

test("a status probe names the bot, and a failed one becomes an issue", async () => {
  const { fake, configWith } = await sampleSetup();
  const probeOf = (section, timeoutMs = 20_000) =>
    status.probeAccount({ account: resolveAccount(configWith(section)), timeoutMs });
  expect(await probeOf({})).toMatchObject({ ok: true, generation: "current", bot: { username: "bot_a" } });
  const probe = await probeOf({ botToken: "bf_wrong" });
  expect(status.collectStatusIssues([{ accountId: "default", probe }])).toMatchObject([{ kind: "auth" }]);
  fake.fault("heartbeat", { kind: "hang" });
  expect(await probeOf({}, 50)).toMatchObject({ ok: false, code: "timeout" });
  expect(fake.requestsTo("register")).toEqual([]);
});
