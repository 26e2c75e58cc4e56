import { statSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_ACCOUNT_ID, normalizeAccountId } from "openclaw/plugin-sdk/account-id";
import { resolveAgentConfig } from "openclaw/plugin-sdk/agent-scope-runtime";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { resolveEffectiveAgentRuntime } from "openclaw/plugin-sdk/command-auth-native";
import { resolveAgentWorkspaceDir } from "openclaw/plugin-sdk/health";
import { dmChannel, groupChannel } from "../../client/target.ts";
import { quote } from "../../util/text.ts";
import { CHANNEL } from "../ids.ts";
import { agentRouteOf } from "../inbound/route.ts";
import { checkApprovals } from "./approvals.ts";
import { fault, type Finding } from "./finding.ts";
import { checkTools } from "./tools.ts";

/** An id that no binding names, to find where everyone else is routed. */
const ANYONE = "(anyone)";

function hasContent(path: string): boolean {
  try {
    return statSync(path).size > 0;
  } catch {
    return false;
  }
}

function checkWorkspace(cfg: OpenClawConfig, agentId: string): Finding[] {
  const paths = ["MEMORY.md", "USER.md"].map((name) => join(resolveAgentWorkspaceDir(cfg, agentId), name));
  return paths.filter(hasContent).map((path) =>
    fault(
      "warn",
      "workspace_memory",
      { zh: `${path} 会出现在每个发送者的提示词里。`, en: `${path} is put into every sender's prompt.` },
      {
        zh: "请清空其中的私人内容，或把此账号绑定到一个有独立工作区的智能体。",
        en: "Keep nothing private in it, or bind this account to an agent with a workspace of its own.",
      },
    ),
  );
}

function checkRecollection(cfg: OpenClawConfig, agentId: string): Finding[] {
  const key = "memory.search.rememberAcrossConversations";
  const said =
    resolveAgentConfig(cfg, agentId)?.memory?.search?.rememberAcrossConversations ??
    cfg.memory?.search?.rememberAcrossConversations;
  const isolated =
    (cfg.session?.dmScope ?? "main") !== "main" ||
    (cfg.bindings ?? []).some((binding) => "session" in binding && binding.session?.dmScope !== undefined);
  if (!(said ?? !isolated)) return [];
  return [
    fault(
      "warn",
      "shared_memory",
      {
        zh: `智能体 ${quote(agentId)} 的跨会话记忆已开启，宿主可能把一个人的私信带进另一个人的对话。`,
        en: `Agent ${quote(agentId)} remembers across conversations, so the host may bring one person's DM into another's.`,
      },
      said
        ? { zh: `请把 ${key} 设为 false。`, en: `Set ${key} to false.` }
        : {
            zh: "请运行 openclaw config set session.dmScope per-account-channel-peer。",
            en: "Run: openclaw config set session.dmScope per-account-channel-peer",
          },
    ),
  ];
}

/** The agent's model and its fallbacks, each as `provider/model`. */
function modelsOf(cfg: OpenClawConfig, agentId: string): string[] {
  const agent = resolveAgentConfig(cfg, agentId);
  const choice = agent?.model ?? cfg.agents?.defaults?.model;
  const names = typeof choice === "string" ? [choice] : [choice?.primary ?? [], choice?.fallbacks ?? []].flat();
  const known = Object.entries({ ...cfg.agents?.defaults?.models, ...agent?.models });
  return names.map((name) => known.find(([, { alias }]) => alias?.toLowerCase() === name.toLowerCase())?.[0] ?? name);
}

function foreignBackend(agentId: string, backend: string): Finding {
  return fault(
    "warn",
    "agent_backend",
    {
      zh: `智能体 ${quote(agentId)} 运行在 ${backend} 上，它自己保存会话记录，一位群成员查到的内容可能被下一位看到。`,
      en: `Agent ${quote(agentId)} runs on ${backend}, which keeps its own transcript: what one member of a group fetched can reach the next.`,
    },
    {
      zh: '请改用内置运行时（模型的 agentRuntime.id 设为 "openclaw"），或把 recall.audience 设为 "everyone"。',
      en: 'Use the built-in runtime (the model\'s agentRuntime.id "openclaw"), or set recall.audience to "everyone".',
    },
  );
}

/** Only the built-in runtime lets the plugin's hook take a result out of a group's transcript. */
function checkBackends(cfg: OpenClawConfig, agentId: string): Finding[] {
  if (resolveAgentConfig(cfg, agentId)?.runtime?.type === "acp") return [foreignBackend(agentId, "ACP")];
  return modelsOf(cfg, agentId).flatMap((model) => {
    const [, provider, modelId] = /^([^/]+)\/(.+)$/.exec(model) ?? [];
    const runtime =
      provider && modelId ? resolveEffectiveAgentRuntime({ cfg, provider, modelId, agentId }) : "openclaw";
    return runtime === "openclaw" ? [] : foreignBackend(agentId, `${quote(runtime)} (${model})`);
  });
}

/** Checks each agent that the account's messages can reach. */
export function checkAgents(cfg: OpenClawConfig, accountId: string): Finding[] {
  const bindings = bindingsOf(cfg, accountId);
  const agentIds = new Set(bindings.map(({ agentId }) => agentId.trim().toLowerCase()));
  const findings = bindings.flatMap(({ type, agentId }) => (type === "acp" ? foreignBackend(agentId, "ACP") : []));
  try {
    for (const channel of [dmChannel(ANYONE), groupChannel(ANYONE)])
      agentIds.add(agentRouteOf(cfg, accountId, channel).agentId);
  } catch {
    const command = `openclaw agents bind --agent <id> --bind dmwork:${accountId}`;
    const message = {
      zh: `账号 ${quote(accountId)} 的部分消息没有智能体接收。`,
      en: `Some messages of account ${quote(accountId)} reach no agent.`,
    };
    findings.push(fault("error", "no_agent", message, { zh: `请运行 ${command}。`, en: `Run: ${command}` }));
  }
  const checks = [checkWorkspace, checkRecollection, checkBackends, checkTools, checkApprovals];
  return [...findings, ...[...agentIds].flatMap((agentId) => checks.flatMap((check) => check(cfg, agentId)))];
}

/** The bindings that can match an account's messages. */
function bindingsOf(cfg: OpenClawConfig, accountId: string): NonNullable<OpenClawConfig["bindings"]> {
  return (cfg.bindings ?? []).filter(({ match }) => {
    const named = match.accountId?.trim() || DEFAULT_ACCOUNT_ID;
    const isOurs = named === "*" || normalizeAccountId(named) === normalizeAccountId(accountId);
    return isOurs && match.channel.trim().toLowerCase() === CHANNEL;
  });
}
