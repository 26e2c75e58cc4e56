import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import type { ReplyPayload } from "openclaw/plugin-sdk/reply-payload";
import { ChannelType, dmChannel, formatTarget } from "../../client/target.ts";
import { conversationOfSession } from "../asker.ts";
import { resolveAccount } from "../config/accounts.ts";

import { describeSource, isLocalSource, NO_LOCAL_FILES } from "../media/outbound.ts";

import { ownerOf } from "../state.ts";
import { type AllowedTools, mayAttachLocalFiles, toolsFor } from "./tool-policy.ts";

// The host also runs a conversation's session by itself, and then without the turn's tool policy: after a restart it
// resumes an interrupted turn with every tool, the shell included. These checks hold the same limits for such runs.

/** Starts the id of each run that this plugin dispatches, which the host already limits. */
export const OWN_RUN_PREFIX = "dmwork-";

/** They only lead to other tools, each of which is checked in turn. */
const TOOL_SEARCH = ["tool_search", "tool_describe", "tool_call"];

export interface Run {
  sessionKey?: string | undefined;
  runId?: string | undefined;
  accountId?: string | undefined;
  /** The other party of a DM, where the host says. The session key has it only in lower case. */
  person?: string | undefined;
}

export function toolsInRun(cfg: OpenClawConfig, { sessionKey = "", runId, accountId, person }: Run): AllowedTools {
  const session = conversationOfSession(sessionKey);
  if (!session || runId?.startsWith(OWN_RUN_PREFIX)) return "all";
  const account = resolveAccount(cfg, session.accountId ?? accountId);
  const isDm = session.channel.channel_type === ChannelType.DM;
  const uid = person ?? (isDm ? session.channel.channel_id : "");
  const origin = formatTarget(isDm ? dmChannel(uid) : session.channel);
  return toolsFor(account.settings, { kind: "person", uid, origin }, ownerOf(account));
}

export function mayUseTool(cfg: OpenClawConfig, run: Run, toolName: string): boolean {
  const tools = toolsInRun(cfg, run);
  return tools === "all" || [...tools, ...TOOL_SEARCH].some((name) => name.toLowerCase() === toolName.toLowerCase());
}

/** The reply without the local files that its run may not attach, or `undefined` if it can go as it is. */
export function withoutLocalFiles<Payload extends ReplyPayload>(
  cfg: OpenClawConfig,
  run: Run,
  payload: Payload,
): Payload | undefined {
  const sources = [...new Set([...(payload.mediaUrls ?? []), ...(payload.mediaUrl ? [payload.mediaUrl] : [])])];
  const local = sources.filter(isLocalSource);
  if (local.length === 0 || mayAttachLocalFiles(toolsInRun(cfg, run))) return undefined;
  const why = NO_LOCAL_FILES[resolveAccount(cfg, run.accountId).settings.locale];
  const text = [payload.text, ...local.map((source) => `${describeSource({ source })}: ${why}`)]
    .filter(Boolean)
    .join("\n");
  const mediaUrls = sources.filter((source) => !isLocalSource(source));
  return { ...payload, text, mediaUrl: undefined, mediaUrls, attachments: undefined };
}
