import type { OpenClawConfig, OpenClawPluginApi } from "openclaw/plugin-sdk/channel-core";
import { isBlank } from "../../recall/arguments.ts";
import { resolveAccount, usable } from "../config/accounts.ts";
import { isRecord } from "../config/fields.ts";
import { CHANNEL, TOOL_NAMES } from "../ids.ts";
import { currentConfig } from "../runtime.ts";
import { storedIdentity } from "../state.ts";
import { PERSONAL } from "./results.ts";

const NOT_KEPT = JSON.stringify({
  stored: false,
  note: "This result was for the person who asked, and is not kept in a group's transcript. Call the tool again if it is needed.",
});

const OWN_PREFIXES = /^(dmwork|octo|user|group|channel|[0-9a-f]+)$/i;

function isSharedSession(sessionKey: string | undefined): boolean {
  return !sessionKey?.includes(":direct:") && (sessionKey === undefined || sessionKey.includes(`:${CHANNEL}:group:`));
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
  return /cross-session-history|dmworkPersonal|\bsharedGroups\b/.test(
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

function isBotOwner(cfg: OpenClawConfig, accountId: string | undefined, senderId: string): boolean {
  const account = resolveAccount(cfg, accountId);
  return !!accountId && account.configured && storedIdentity(usable(account))?.ownerUid === senderId;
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

  api.on("before_tool_call", ({ toolName, params }, { requester }) => {
    if (toolName !== "message" || requester?.channel !== CHANNEL || !requester.senderId) return undefined;
    const blockReason = reasonToBlock(params);
    if (blockReason === undefined || isBotOwner(currentConfig(api.runtime), requester.accountId, requester.senderId))
      return undefined;
    return { block: true, blockReason };
  });
}
