import type { OpenClawPluginApi } from "openclaw/plugin-sdk/channel-core";
import { readTarget } from "../../client/target.ts";
import { isBlank } from "../../recall/arguments.ts";
import { resolveAccount } from "../config/accounts.ts";
import { isRecord } from "../config/fields.ts";
import { CHANNEL, TOOL_NAMES } from "../ids.ts";
import { currentConfig } from "../runtime.ts";
import { ownerOf } from "../state.ts";
import { PERSONAL } from "./results.ts";
import { mayUseTool, withoutLocalFiles } from "./session-guard.ts";
import { isOperatorRun } from "./tool-policy.ts";

const NOT_KEPT = JSON.stringify({
  stored: false,
  note: "This result was for the person who asked, and is not kept in a group's transcript. Call the tool again if it is needed.",
});

const OWN_PREFIXES = /^(dmwork|octo|user|group|channel|[0-9a-f]+)$/i;

function isSharedSession(sessionKey: string | undefined): boolean {
  return sessionKey === undefined || sessionKey.includes(`:${CHANNEL}:group:`);
}

/** A group has one transcript, so what one member was allowed to fetch would be in the next member's prompt. */
export function isPersonalResult(
  toolName: string | undefined,
  message: { content: unknown; details?: unknown },
): boolean {
  const mark = isRecord(message.details) ? message.details[PERSONAL] : undefined;
  if (typeof mark === "boolean") return mark;
  if (TOOL_NAMES.some((name) => name === toolName)) return true;
  // The host's Tool Search and code mode wrap a result, or several, in one of their own.
  return /cross-session-history|dmworkPersonal\W+true|\bsharedGroups\b/.test(
    JSON.stringify([message.content, message.details]),
  );
}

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

export function registerHooks(api: OpenClawPluginApi): void {
  api.on("tool_result_persist", ({ toolName, message }, { sessionKey }) => {
    if (
      message.role !== "toolResult" ||
      !isSharedSession(sessionKey) ||
      !isPersonalResult(toolName ?? message.toolName, message)
    )
      return undefined;
    return { message: { ...message, content: [{ type: "text", text: NOT_KEPT }], details: undefined } };
  });

  api.on("before_tool_call", ({ toolName, params }, { requester = {}, sessionKey, runId }) => {
    const { channel, accountId, senderId } = requester;
    if (isOperatorRun(requester)) return undefined;
    const cfg = currentConfig(api.runtime);
    const person = channel === CHANNEL ? senderId : undefined;
    if (!mayUseTool(cfg, { sessionKey, runId, accountId, person }, toolName)) {
      return { block: true, blockReason: `${toolName} is not available in this DMWork conversation.` };
    }
    const blockReason = toolName === "message" && person ? reasonToBlock(params) : undefined;
    const isBotOwner = (): boolean => !!accountId && ownerOf(resolveAccount(cfg, accountId)) === person;
    return blockReason === undefined || isBotOwner() ? undefined : { block: true, blockReason };
  });

  api.on("reply_payload_sending", ({ payload, sessionKey, runId }, { accountId, conversationId = "" }) => {
    const run = { sessionKey, runId, accountId, person: readTarget(conversationId)?.channel_id };
    const limited = withoutLocalFiles(currentConfig(api.runtime), run, payload);
    return limited && { payload: limited };
  });
}
