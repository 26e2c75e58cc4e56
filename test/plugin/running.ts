import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, vi } from "vitest";
import { resolveStableChannelMessageIngress } from "openclaw/plugin-sdk/channel-ingress-runtime";
import { eventually } from "../../harness/loopback.ts";
import { actions } from "../../src/plugin/agent/actions.ts";
import { createTools } from "../../src/plugin/agent/tools.ts";
import { runningBots } from "../../src/plugin/bot.ts";
import { listAccountIds, resolveAccount } from "../../src/plugin/config/accounts.ts";
import { runAccount } from "../../src/plugin/monitor.ts";
import { FakeDmwork } from "../../src/testing/index.ts";

// The plugin's own loop against the fake server, with the host's real admission rules and a stand-in for its agent.
// `freshForEachTest` gives each test a new server and state directory, which these variables then name.

export const WAIT = { timeoutMs: 25_000 };
export let fake;
export let stateDir;
export let stopping;
let running;
export let turns;
export let cfg;

export async function start(dmwork, run = (turn) => turn.delivery.deliver({ text: "done" })) {
  cfg = {
    channels: {
      dmwork: { apiUrl: fake.apiUrl, botToken: fake.botToken, debounceMs: 0, search: { backend: "off" }, ...dmwork },
    },
  };
  const inbound = {
    ingress: {
      resolveStable: (params) => resolveStableChannelMessageIngress({ ...params, useDefaultPairingStore: false }),
    },
    buildContext: (context) => context,
    async dispatch(turn) {
      turns.push(turn.ctxPayload);
      await run(turn);
      return { dispatched: true, dispatchResult: {} };
    },
  };
  const runtime = { config: { current: () => cfg }, channel: { inbound } };
  running = listAccountIds(cfg).map((accountId) =>
    runAccount(
      {
        cfg,
        accountId,
        account: resolveAccount(cfg, accountId),
        abortSignal: stopping.signal,
        getStatus: () => ({}),
        setStatus: () => {},
      },
      runtime,
    ),
  );
  await eventually("the accounts to start", () => runningBots().size === running.length);
}

export const mention = (from, to, text, bot = "bot_a") => fake.post(from, to, `@${bot} ${text}`, { mention: [bot] });
/** What was sent, without the lines that only keep the app from folding it. */
export const said = () => fake.sent.filter(({ payload }) => !payload.bot_caption);
export const turnAbout = (text) =>
  eventually(`a turn about ${text}`, () => turns.find(({ message }) => message.rawBody.includes(text)), WAIT.timeoutMs);
export const aborted = ({ replyOptions: { abortSignal } }) =>
  new Promise((resolve) => abortSignal.addEventListener("abort", resolve));
export const act = async (action, params) =>
  (await actions.handleAction({ cfg, action, params, conversationReadOrigin: "direct-operator" })).details;

export const readAs = (requesterSenderId, to, target) => callAs(requesterSenderId, to, "dmwork_read", { target });

export function callAs(requesterSenderId, to, tool, args) {
  const context = {
    config: cfg,
    messageChannel: "dmwork",
    agentAccountId: "default",
    requesterSenderId,
    deliveryContext: { to },
  };
  return createTools(context)
    .find(({ name }) => name === tool)
    .execute("id", args);
}

/** The `message` tool's send, as a model would call it in a person's turn. */
export async function sendAs(requesterSenderId, currentChannelId, params) {
  const toolContext = { currentChannelProvider: "dmwork", currentChannelId };
  const context = { cfg, action: "send", params, requesterSenderId, requesterAccountId: "default", toolContext };
  return (await actions.handleAction(context)).details;
}

/** Stops the accounts, as a gateway that goes down would. `start` brings them back on the same state. */
export async function stop() {
  stopping.abort();
  await Promise.all(running);
  stopping = new AbortController();
}

/** Replaces the test's server with one of other options. Call it before `start`. */
export async function restartAs(options) {
  await fake.close();
  fake = await FakeDmwork.sample(options).listen();
}

export function withSecondBot() {
  const botToken = fake.addBot("bot_b", { owner: "olga" });
  fake.addMember("g2", "bot_b");
  return { accounts: { default: {}, b: { botToken } } };
}

export function freshForEachTest() {
  beforeEach(async () => {
    fake = await FakeDmwork.sample().listen();
    stateDir = mkdtempSync(join(tmpdir(), "dmwork-state-"));
    vi.stubEnv("OPENCLAW_STATE_DIR", stateDir);
    [stopping, running, turns] = [new AbortController(), [], []];
  });

  afterEach(async () => {
    stopping.abort();
    await Promise.all(running);
    await fake.close();
    rmSync(stateDir, { recursive: true, force: true, maxRetries: 5 });
  });
}
