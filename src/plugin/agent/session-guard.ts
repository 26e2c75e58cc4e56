import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { describeError } from "../../client/errors.ts";
import { ChannelType, dmChannel, formatTarget } from "../../client/target.ts";
import { conversationOfSession, isJobSession } from "../asker.ts";
import { listAccountIds, resolveAccount } from "../config/accounts.ts";
import { withoutImagePaths } from "../inbound/image-paths.ts";
import { logFor } from "../log.ts";

import { ownerOf } from "../state.ts";
import { runningTurns } from "../turn-state.ts";
import { holdLocalFiles } from "./held-files.ts";
import { type AllowedTools, JOB_TOOLS, mayAttachLocalFiles, toolsFor } from "./tool-policy.ts";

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

function toolsInRun(cfg: OpenClawConfig, { sessionKey = "", runId, accountId, person }: Run): AllowedTools {
  const session = conversationOfSession(sessionKey);
  if (!session || runId?.startsWith(OWN_RUN_PREFIX)) return "all";
  if (isJobSession(sessionKey)) return JOB_TOOLS;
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

function holdUnlessAllowed(cfg: OpenClawConfig, run: Run, mayNameFile: boolean): void {
  const session = conversationOfSession(run.sessionKey);
  if (!session) return;
  // A group's session key names no account, so any of them may be the one that answers.
  for (const accountId of session.accountId === undefined ? listAccountIds(cfg) : [session.accountId]) {
    if (mayAttachLocalFiles(toolsInRun(cfg, { ...run, accountId }))) continue;
    try {
      holdLocalFiles(accountId, session.channel, mayNameFile);
    } catch (error) {
      logFor(accountId).error(describeError(error));
    }
  }
}

/** Call it with what a model says in a session. It keeps a run without file tools from attaching a local file or having an address fetched. */
export function noteAnswer(cfg: OpenClawConfig, sessionKey: string | undefined, text: string): void {
  if ([...runningTurns()].some((turn) => turn.sessionKey === sessionKey && turn.deliversItself)) return;
  holdUnlessAllowed(cfg, { sessionKey }, /MEDIA\s*:|!\[/i.test(text));
}

/**
 * Call it when a run starts a sub-agent, whose task is a prompt too and whose answer the host may post by itself.
 * Gives the call's arguments for a run without file tools, and `undefined` if they can stay as they are.
 */
export function limitSubAgent(
  cfg: OpenClawConfig,
  run: Omit<Run, "runId">,
  params: Record<string, unknown>,
): Record<string, unknown> | undefined {
  if (mayAttachLocalFiles(toolsInRun(cfg, run))) return undefined;
  holdUnlessAllowed(cfg, run, true);
  return withoutImagePaths(params);
}
