import { randomUUID } from "node:crypto";
import type { OpenClawConfig, PluginRuntime } from "openclaw/plugin-sdk/channel-core";
import type { Result } from "../../src/access/result.ts";
import type { ReadData } from "../../src/history/read.ts";
import { createTools } from "../../src/plugin/agent/tools.ts";
import {
  formatAnswer,
  formatReminder,
  type Line,
  linesIn,
  type Reading,
  reminderIn,
  type Wish,
  wishesIn,
} from "./wire.ts";

interface TurnContext {
  accountId: string;
  messageId: string;
  sender: { id: string };
  reply: { to: string };
  message: { rawBody: string };
}

interface Dispatch {
  ctxPayload: TurnContext;
  delivery: {
    deliver: (payload: { text: string; isError?: boolean }) => Promise<unknown>;
    onError: (error: unknown) => void;
  };
  replyPipeline: { typing: { start: () => Promise<void>; onStartError: (error: unknown) => void } };
  replyOptions: { abortSignal: AbortSignal; onAgentRunTerminalOutcome: (outcome: string) => void };
}

function toolOf(config: OpenClawConfig, turn: Dispatch, toolName: string): ReturnType<typeof createTools>[number] {
  const { accountId, sender, reply } = turn.ctxPayload;
  return createTools({
    config,
    messageChannel: "dmwork",
    agentAccountId: accountId,
    requesterSenderId: sender.id,
    deliveryContext: { channel: "dmwork", to: reply.to },
  }).find(({ name }) => name === toolName)!;
}

async function setReminders(config: OpenClawConfig, turn: Dispatch, wishes: Wish[]): Promise<void> {
  for (const wish of wishes) {
    const words = { [wish.failures === undefined ? "text" : "prompt"]: formatReminder(wish, randomUUID()) };
    const args = { action: "create", at: `in ${wish.seconds} seconds`, ...words };
    await toolOf(config, turn, "dmwork_schedule").execute("call", args);
  }
  await turn.delivery.deliver({ text: "OK" }).catch(turn.delivery.onError);
}

/** A model that is down answers with an error's text, or with nothing. */
async function runSchedule({ ctxPayload, delivery, replyOptions }: Dispatch): Promise<void> {
  const { words, n, failures } = reminderIn(ctxPayload.message.rawBody)!;
  const retry = Number(/retry(\d+)/.exec(ctxPayload.messageId)?.[1] ?? 0);
  if (retry < failures && n % 4 === 1) return replyOptions.onAgentRunTerminalOutcome("failed");
  const reply = retry < failures ? { text: "HTTP 503", isError: true } : { text: words + (retry ? " on a retry" : "") };
  await delivery.deliver(reply).catch(delivery.onError);
}

async function read(config: OpenClawConfig, turn: Dispatch, question: Line): Promise<Reading> {
  const tool = toolOf(config, turn, "dmwork_read");
  const startedAt = Date.now();
  const { content } = await tool.execute("call", { target: question.read }, turn.replyOptions.abortSignal);
  const result: Result<ReadData> = JSON.parse(content.map((part) => (part.type === "text" ? part.text : "")).join(""));
  const seen = result.ok ? result.data.messages.flatMap((message) => linesIn(message.content)) : [];
  return {
    n: question.n,
    startedAt,
    code: result.ok ? "ok" : result.code,
    homes: [...new Set(seen.map(({ home }) => home))],
    newest: Math.max(0, ...seen.map(({ n }) => n)),
  };
}

/** As much of OpenClaw's runtime as the inbound pipeline uses. It admits everyone, and `run` is the turn. */
export function runtimeWith(config: OpenClawConfig, run: (turn: Dispatch) => Promise<void>): PluginRuntime {
  const inbound = {
    ingress: { resolveStable: async () => ({ ingress: { admission: "dispatch" } }) },
    buildContext: (context: TurnContext) => context,
    dispatch: (turn: Dispatch) => run(turn).then(() => ({ dispatched: true, dispatchResult: {} })),
  };
  return { config: { current: () => config }, channel: { inbound } } as unknown as PluginRuntime;
}

/**
 * Stands in for OpenClaw and its model: a turn calls `dmwork_read` for each question in it, and answers with what it
 * saw. Unlike OpenClaw it runs a message id as often as it is given one, so that a doubled turn shows.
 */
export function standInRuntime(config: OpenClawConfig, life: number): PluginRuntime {
  const ended: string[] = [];
  return runtimeWith(config, async (turn) => {
    const { ctxPayload, delivery, replyPipeline } = turn;
    replyPipeline.typing.start().catch(replyPipeline.typing.onStartError);
    if (ctxPayload.messageId.startsWith("sched-")) return runSchedule(turn);
    const wishes = wishesIn(ctxPayload.message.rawBody);
    if (wishes.length > 0) return setReminders(config, turn, wishes);
    const questions = linesIn(ctxPayload.message.rawBody).filter(({ bot }) => bot === ctxPayload.accountId);
    const readings = await Promise.all(questions.map((question) => read(config, turn, question)));
    const run = randomUUID();
    const text = formatAnswer({ run, life, readings, ended: ended.splice(0) });
    await delivery.deliver({ text }).catch(delivery.onError);
    // By then the plugin has had its chance to note that the turn is over.
    setImmediate(() => ended.push(run));
  });
}
