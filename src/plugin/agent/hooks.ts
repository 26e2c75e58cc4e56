import type { OpenClawPluginApi } from "openclaw/plugin-sdk/channel-core";
import { isBlank } from "../../recall/internal.ts";
import { askerOfRun, conversationOfSession } from "../asker.ts";
import { resolveAccount } from "../config/accounts.ts";
import { CHANNEL } from "../ids.ts";
import { currentConfig } from "../runtime.ts";
import { ownerOf } from "../state.ts";
import { limitSubAgent, mayUseTool, noteAnswer } from "./session-guard.ts";
import { argumentsToKeep, isPersonalResult, isSharedSession, mayBeShared, RESULT_NOT_KEPT } from "./transcript.ts";

const OWN_PREFIXES = /^(dmwork|octo|user|group|channel|[0-9a-f]+)$/i;

/** Why a `message` call may not go ahead. The plugin's own gate sees only calls that stay on this channel. */
export function reasonToBlock(params: Record<string, unknown>): string | undefined {
  const named = [params["channel"], params["provider"]].filter((value) => !isBlank(value));
  const targets = [params["target"], params["to"], params["channelId"], params["targets"]].flat();
  const prefixes = targets.flatMap((target) =>
    typeof target === "string" ? (/^\s*([a-z][\w-]*)\s*:/i.exec(target)?.[1] ?? []) : [],
  );
  const staysHere =
    named.every((name) => String(name).trim().toLowerCase() === CHANNEL) &&
    prefixes.every((prefix) => OWN_PREFIXES.test(prefix));
  if (!staysHere) return "From a DMWork chat, only the bot's owner may use other channels.";
  if (!isBlank(params["gatewayUrl"]) || !isBlank(params["gatewayToken"]))
    return "From a DMWork chat, only the bot's owner may name a gateway.";
  return params["action"] === "broadcast" ? "From a DMWork chat, only the bot's owner may broadcast." : undefined;
}

/** Each hook leaves other channels' sessions alone. The host changes how it treats every channel if a plugin hooks outgoing messages. */
export function registerHooks(api: OpenClawPluginApi): void {
  api.on("tool_result_persist", ({ toolName, message }, { sessionKey }) => {
    if (
      message.role !== "toolResult" ||
      !mayBeShared(sessionKey, message) ||
      !isPersonalResult(toolName ?? message.toolName, message)
    )
      return undefined;
    return { message: { ...message, content: [{ type: "text", text: RESULT_NOT_KEPT }], details: undefined } };
  });

  api.on("before_message_write", ({ message }, { sessionKey }) => {
    if (message.role !== "assistant") return undefined;
    // The host also copies what it has sent, such as a job's report, into the transcript, under its own name.
    if (message.provider !== "openclaw") {
      const text = message.content.map((part) => (part.type === "text" ? part.text : "")).join("");
      noteAnswer(currentConfig(api.runtime), sessionKey, text);
    }
    if (!isSharedSession(sessionKey)) return undefined;
    if (!message.content.some(({ type }) => type === "toolCall")) return undefined;
    const content = message.content.map((part) =>
      part.type === "toolCall" ? { ...part, arguments: argumentsToKeep(part.name, part.arguments) } : part,
    );
    return { message: { ...message, content } };
  });

  api.on("before_tool_call", ({ toolName, params }, { requester = {}, sessionKey, runId }) => {
    const { accountId } = requester;
    const cfg = currentConfig(api.runtime);
    const asker = askerOfRun(cfg, { ...requester, sessionKey });
    if (asker.kind === "operator") return undefined;
    const person = asker.kind === "person" ? asker.uid : undefined;
    if (!mayUseTool(cfg, { sessionKey, runId, accountId, person }, toolName)) {
      return { block: true, blockReason: `${toolName} is not available in this DMWork conversation.` };
    }
    if (toolName === "ask_user" && conversationOfSession(sessionKey)) {
      // An unanswered question must end well before its turn does, so that the model can go on without the answer.
      const most = Math.floor(resolveAccount(cfg, accountId).settings.dispatchTimeoutMs / 2000);
      return { params: { ...params, timeoutSeconds: Math.min(Number(params["timeoutSeconds"]) || most, most) } };
    }
    if (toolName === "sessions_spawn") {
      const limited = limitSubAgent(cfg, { sessionKey, accountId, person }, params);
      return limited && { params: limited };
    }
    // A run that has lost its sender, or a sender's sub-agent, must not reach further than the sender could.
    const isInDmwork = requester.channel === CHANNEL || conversationOfSession(sessionKey) !== undefined;
    const isFromSender = isInDmwork && asker.kind !== "job";
    const blockReason = toolName === "message" && isFromSender ? reasonToBlock(params) : undefined;
    const isBotOwner = (): boolean => !!accountId && !!person && ownerOf(resolveAccount(cfg, accountId)) === person;
    return blockReason === undefined || isBotOwner() ? undefined : { block: true, blockReason };
  });
}
