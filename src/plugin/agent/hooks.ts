import type { OpenClawPluginApi } from "openclaw/plugin-sdk/channel-core";
import { isBlank } from "../../recall/internal.ts";
import { ChannelType } from "../../client/target.ts";
import { beginWait } from "../consent/waiting.ts";
import { askerOfRun, conversationOfSession } from "../asker.ts";
import { resolveAccount } from "../config/accounts.ts";
import { CHANNEL } from "../ids.ts";
import { currentConfig } from "../runtime.ts";
import { ownerOf } from "../state.ts";
import { limitSubAgent, mayUseTool } from "./session-guard.ts";
import { registerTranscriptHooks } from "./transcript-hooks.ts";

const TOO_MANY_WAITING =
  "Too many conversations are waiting for an answer just now. Put the question in your reply, and end the turn.";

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
  if (!staysHere) return "From a DMWork chat, only the bot's owner may use other channels, from their private chat.";
  if (!isBlank(params["gatewayUrl"]) || !isBlank(params["gatewayToken"]))
    return "From a DMWork chat, only the bot's owner may name a gateway, from their private chat.";
  return params["action"] === "broadcast"
    ? "From a DMWork chat, only the bot's owner may broadcast, from their private chat."
    : undefined;
}

/** Each hook leaves other channels' sessions alone. The host changes how it treats every channel if a plugin hooks outgoing messages. */
export function registerHooks(api: OpenClawPluginApi): void {
  registerTranscriptHooks(api);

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
      const timeoutSeconds = Math.min(Number(params["timeoutSeconds"]) || most, most);
      // The host waits half a minute at least, whatever it is told.
      return beginWait(cfg, sessionKey ?? "", "ask_user", Math.max(timeoutSeconds, 30) * 1000)
        ? { params: { ...params, timeoutSeconds } }
        : { block: true, blockReason: TOO_MANY_WAITING };
    }
    if (toolName === "sessions_spawn") {
      const limited = limitSubAgent(cfg, { sessionKey, accountId, person }, params);
      return limited && { params: limited };
    }
    // A run that has lost its sender, or a sender's sub-agent, must not reach further than the sender could.
    const isInDmwork = requester.channel === CHANNEL || conversationOfSession(sessionKey) !== undefined;
    const isFromSender = isInDmwork && asker.kind !== "job";
    const blockReason = toolName === "message" && isFromSender ? reasonToBlock(params) : undefined;
    if (blockReason === undefined) return undefined;
    const account = resolveAccount(cfg, accountId);
    // A hook cannot wait for a yes. In her own DM the owner has the host's tools, which need none either.
    const isInDm = conversationOfSession(sessionKey)?.channel.channel_type === ChannelType.DM;
    const isBotOwner = !!accountId && !!person && ownerOf(account) === person;
    return isBotOwner && (isInDm || !account.settings.confirmActions) ? undefined : { block: true, blockReason };
  });
}
