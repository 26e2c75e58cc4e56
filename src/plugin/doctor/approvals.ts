import { resolveAgentConfig } from "openclaw/plugin-sdk/agent-scope-runtime";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { quote } from "../../util/text.ts";
import { fault, type Finding } from "./finding.ts";

/** The host sends a request for approval to a chat only if it is set to forward them. */
export function checkApprovals(cfg: OpenClawConfig, agentId: string): Finding[] {
  const { mode, ask = "off" } = { ...cfg.tools?.exec, ...resolveAgentConfig(cfg, agentId)?.tools?.exec };
  const { enabled, mode: route, targets = [], agentFilter = [] } = cfg.approvals?.exec ?? {};
  const isForwarded =
    enabled &&
    (route !== "targets" || targets.length > 0) &&
    (agentFilter.length === 0 || agentFilter.includes(agentId));
  if (isForwarded || (mode !== "ask" && mode !== "auto" && ask === "off")) return [];
  const setting = '{ enabled: true, mode: "session" }';
  return [
    fault(
      "warn",
      "approvals",
      {
        zh: `智能体 ${quote(agentId)} 的命令可能需要批准，但请求不会发到聊天中，对话会一直等待。`,
        en: `Commands of agent ${quote(agentId)} can need approval, but no chat is asked, so the turn waits in silence.`,
      },
      { zh: `请把 approvals.exec 设为 ${setting}。`, en: `Set approvals.exec to ${setting}.` },
    ),
  ];
}
