import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, inject, test } from "vitest";
import { Chat } from "../../harness/chat.ts";
import { serveEmbeddings } from "../../harness/embeddings.ts";
import { Gateway, NO_OTHER_PLUGINS } from "../../harness/gateway.ts";
import { eventually } from "../../harness/loopback.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { CONFIG_FOR_RESTARTS, describeRestarts } from "./restarts.ts";

// One install and one gateway serve the whole file, so the tests build on each other, in order. The first command
// after a change of config takes half as long again, so the changes are kept together.

const fake = FakeDmwork.sample();
const quillToken = fake.addBot("quill_bot", { name: "Quill", owner: "zed", friends: ["ann"] });
const appToken = fake.addBot("helper_app", { name: "Helper", owner: "zed", token: "app_helper", friends: ["ann"] });
const OWNER_ONLY = "只有 Bot 的主人";
let gateway;
let chat;
let embedder;
let registeredByGateway;

const registrations = (bot) => fake.requestsTo("register").filter((request) => request.bot === bot).length;
const add = (...flags) => gateway.cli("channels", "add", "--channel", "dmwork", ...flags);

async function printed(code, ...args) {
  const finished = await gateway.cli(...args, "--json");
  expect(finished.code, finished.output).toBe(code);
  for (const token of [fake.botToken, quillToken, appToken]) expect(finished.output).not.toContain(token);
  return JSON.parse(finished.stdout);
}

async function command(from, where, text, bot = "bot_a") {
  const before = fake.sent.length;
  chat.say(from, where, text, { bot });
  return (await eventually(`an answer to ${text}`, () => fake.sent[before])).text;
}

beforeAll(async () => {
  await fake.listen();
  embedder = await serveEmbeddings();
  fake.post("ann", "group:g2", "@Pip an old question", {
    mention: ["bot_a"],
    timestamp: new Date(Date.now() - 60_000),
  });
  gateway = await Gateway.install(inject("tarball"));
  Object.assign(gateway.env, NO_OTHER_PLUGINS);
  chat = new Chat(fake, gateway);
});

afterAll(async () => {
  await gateway?.close();
  await Promise.all([fake.close(), embedder?.close()]);
});

test("channels add checks the token without registering, and isolates DMs", async () => {
  gateway.env.DMWORK_BOT_TOKEN = fake.botToken;
  const { code, output } = await add("--use-env", "--api-url", `${fake.apiUrl}/`);
  expect([code, output]).toEqual([0, expect.stringContaining("The server accepts the token.")]);
  expect(await gateway.readConfig()).toMatchObject({
    session: { dmScope: "per-account-channel-peer" },
    channels: { dmwork: { apiUrl: fake.apiUrl, botToken: { source: "env", id: "DMWORK_BOT_TOKEN" } } },
  });
  expect(registrations("bot_a")).toBe(0);
});

test("a SecretRef at the top level works in the gateway and on the command line", async () => {
  await gateway.configure(CONFIG_FOR_RESTARTS);
  await gateway.start();
  await gateway.connected("default");
  const { code, stdout, output } = await gateway.cli("message", "read", "--channel", "dmwork", "--target", "group:g1");
  expect([code, stdout]).toEqual([0, expect.stringMatching(/│ Olga +│ Decided: we use Kafka, and ship on Friday\./)]);
  expect(output).not.toContain(fake.botToken);
  expect(registrations("bot_a")).toBe(1);
});

test("a first start answers no old history", async () => {
  const { reply } = await chat.ask("ann", "group:g2");
  expect(fake.sent).toEqual([reply]);
});

test("a second account, with an app's token, starts without a restart and leaves the first working", async () => {
  const { code, output } = await add("--account", "helper", "--bot-token", appToken);
  expect(code, output).toBe(0);
  await gateway.connected("helper");
  const question = chat.script();
  chat.say("ann", "dm", question.cue, { bot: "helper_app" });
  expect((await question.answered()).reply.bot).toBe("helper_app");
  const { results } = await chat.ask("bob", "dm", { tool: "dmwork_read", args: { target: "group:g1" } });
  expect(results[0].code).toBe("not_member");
});

test("an edit of the file starts an account whose token is in a file", async () => {
  const path = join(gateway.stateDir, "quill.token");
  await writeFile(path, quillToken, { mode: 0o600 });
  await gateway.configure({
    secrets: { providers: { quill: { source: "file", path, mode: "singleValue" } } },
    channels: {
      dmwork: {
        accounts: {
          quill: {
            botToken: { source: "file", provider: "quill", id: "value" },
            locale: "en",
            senderTools: ["exec"],
            historyLimit: "many",
          },
        },
      },
    },
  });
  await gateway.connected("quill");
  expect(await command("zed", "dm", "/dmwork_info", "quill_bot")).toMatch(
    /dmwork-bot \d+\.\d+\.\d+, OpenClaw \d{4}\.[^]*Quill \(quill_bot\)[^]*current generation/,
  );
});

test("a question is answered by meaning, with the embedding service's key in a file", async () => {
  const path = join(gateway.stateDir, "embeddings.key");
  await writeFile(path, "sk-toy", { mode: 0o600 });
  fake.post("olga", "group:g1", "The automobile is faulty.");
  const embeddings = { url: embedder.url, model: "toy", apiKey: { source: "file", provider: "toy", id: "value" } };
  await gateway.configure({
    secrets: { providers: { toy: { source: "file", path, mode: "singleValue" } } },
    channels: { dmwork: { accounts: { default: { search: { embeddings } } } } },
  });
  await eventually("the message to be embedded", () => JSON.stringify(embedder.requests).includes("automobile"));
  const question = "Whose car is broken?";
  const { data } = await printed(0, "dmwork", "search", "--account", "default", "--question", question);
  expect(data.messages[0].content).toBe("The automobile is faulty.");
  const { results } = await chat.ask("ann", "dm", { tool: "dmwork_search", args: { question } });
  expect(results[0].data.messages[0].content).toBe("The automobile is faulty.");
  expect(new Set(embedder.requests.map(({ authorization }) => authorization))).toEqual(new Set(["Bearer sk-toy"]));
  expect(gateway.log).not.toContain("sk-toy");
});

test("channels status probes every account", async () => {
  // From here on the shell has no token, as when the gateway is a service.
  delete gateway.env.DMWORK_BOT_TOKEN;
  await eventually("every socket", () =>
    ["bot_a", "helper_app", "quill_bot"].every((bot) => fake.sockets.isConnected(bot)),
  );
  registeredByGateway = fake.requestsTo("register").length;
  const { channelAccounts } = await printed(0, "channels", "status", "--probe");
  expect(channelAccounts.dmwork).toHaveLength(3);
  for (const account of channelAccounts.dmwork) {
    expect(account).toMatchObject({
      connected: true,
      probe: { ok: true },
      socketOrigin: fake.apiUrl.replace("http", "ws"),
    });
  }
});

test("doctor checks each account with the gateway's tokens", async () => {
  const { findings } = await printed(1, "dmwork", "doctor", "--strict");
  const about = (account) =>
    findings.flatMap((found) => (found.account === account ? `${found.severity} ${found.id}` : []));
  const tried = ["connection", "token", "generation", "download", "server_search", "clock"].map((id) => `ok ${id}`);
  const healthy = [...tried, "ok socket", "ok identity"];
  expect(about("default")).toEqual([...healthy, "ok embeddings", "ok embeddings_destination", "ok state_dir"]);
  expect(about("helper")).toEqual([
    ...healthy.filter((it) => it !== "ok server_search"),
    "info app_token",
    "ok state_dir",
  ]);
  expect(about("quill")).toEqual([...healthy, "warn config", "warn sender_tools", "ok state_dir"]);
  // Olga is OpenClaw's owner, and the other two bots are Zed's.
  expect(about(null)).toEqual(["warn host_owners"]);
});

describe("commands that change no config", { concurrent: true }, () => {
  test("the host's audit shows the plugin's warnings, and nothing in its code", async () => {
    const { findings } = await printed(0, "security", "audit", "--deep");
    const critical = findings.filter(({ severity }) => severity === "critical").map(({ checkId }) => checkId);
    expect(findings).toContainEqual(
      expect.objectContaining({
        checkId: "channels.dmwork.sender_tools",
        remediation: expect.stringContaining("senderTools"),
      }),
    );
    expect(findings.filter(({ checkId }) => checkId.startsWith("plugins.code_safety"))).toEqual([]);
    expect(critical).toEqual([]);
  });

  test("explain names the row, and no command has registered", async () => {
    const explained = await printed(1, "dmwork", "explain", "--requester", "Bob", "--target", "G1");
    expect(explained).toMatchObject({
      requester: "bob",
      target: "group:g1",
      targetName: "Architecture",
      row: 9,
      code: "not_member",
    });
    expect(fake.requestsTo("register")).toHaveLength(registeredByGateway);
  });

  test("the audit command finds the refusal", async () => {
    const { records } = await printed(0, "dmwork", "audit", "--result", "denied", "--since", "1 hour ago");
    expect(records).toMatchObject([{ requester: "bob", target: "g1", code: "not_member" }]);
  });

  test("the index is rebuilt beside the running gateway", async () => {
    const { accounts } = await printed(0, "dmwork", "index", "--account", "default", "--rebuild");
    expect(accounts[0].conversations).toContainEqual(
      expect.objectContaining({ target: "group:g1", messages: 4, complete: true }),
    );
  });

  test("a mistyped flag has an exit code of its own", async () => {
    const { code, output } = await gateway.cli("dmwork", "explain", "--taget", "g1");
    expect([code, output]).toEqual([2, expect.stringContaining("--taget")]);
  });
});

test("the chat commands answer the bot's owner in private, and nobody else", async () => {
  expect(await command("olga", "dm", "/dmwork_doctor")).toMatch(/账号 default[^]*令牌有效[^]*正在网关中运行/);
  expect(await command("zed", "dm", "/dmwork_doctor helper", "quill_bot")).toContain("DMs only");
  expect(await command("olga", "dm", "/dmwork_doctor quill")).toBe("你名下没有这个账号。");
  expect(await command("olga", "group:g2", "/dmwork_doctor")).toContain(OWNER_ONLY);
  expect(await command("ann", "dm", "/dmwork_info")).toContain(OWNER_ONLY);
});

test("the host's doctor shows them too, with the config's problems", async () => {
  const { output } = await gateway.cli("doctor", "--non-interactive");
  expect(output).toContain("historyLimit");
  expect(output).toContain("senderTools");
});

test("channels remove stops one account and leaves the others", async () => {
  const { code, output } = await gateway.cli(
    "channels",
    "remove",
    "--channel",
    "dmwork",
    "--account",
    "helper",
    "--delete",
  );
  expect(code, output).toBe(0);
  expect(Object.keys((await gateway.readConfig()).channels.dmwork.accounts)).toEqual(["default", "quill"]);
  await eventually(
    "only its socket to close",
    () => !fake.sockets.isConnected("helper_app") && fake.sockets.isConnected("bot_a"),
  );
  expect((await chat.ask("ann", "dm")).reply.bot).toBe("bot_a");
});

describeRestarts(fake, () => ({ gateway, chat }));
