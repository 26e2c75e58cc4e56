import { resolveAgentConfig } from "openclaw/plugin-sdk/agent-scope-runtime";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { quote } from "../../util/text.ts";
import { CHANNEL, TOOL_NAMES } from "../ids.ts";
import { fault, type Finding } from "./finding.ts";

interface Policy {
  profile?: string | undefined;
  allow?: readonly string[] | undefined;
  alsoAllow?: readonly string[] | undefined;
  deny?: readonly string[] | undefined;
}

const TOOLS = [...TOOL_NAMES, "message"];

/** As the host matches: in any letter case, with `*`, by group, and by a plugin's id. */
function covers(patterns: readonly string[] | undefined, tool: string): boolean {
  const groups = tool === "message" ? ["group:messaging", "group:openclaw"] : ["group:plugins", CHANNEL];
  return (patterns ?? []).some((pattern) => {
    const name = pattern.trim().toLowerCase();
    const parts = name.split("*").map((part) => part.replace(/\W/g, "\\$&"));
    return groups.includes(name) || new RegExp(`^${parts.join(".*")}$`).test(tool);
  });
}

function hiding(key: string, hides: (tool: string) => boolean, list: string | undefined): Finding[] {
  const names = TOOLS.filter(hides);
  if (names.length === 0) return [];
  const entries = names.map((name) => `"${name}"`).join(", ");
  return [
    fault(
      "warn",
      "tools_hidden",
      { zh: `${key} 使智能体看不到 ${names.join("、")}。`, en: `${key} hides ${names.join(", ")} from the agent.` },
      list === undefined
        ? { zh: `请从 ${key} 中去掉匹配的条目。`, en: `Take what matches them out of ${key}.` }
        : { zh: `请把 ${entries} 加入 ${list}。`, en: `Add ${entries} to ${list}.` },
    ),
  ];
}

function checkLists(key: string, { allow, alsoAllow, deny }: Policy = {}): Finding[] {
  const isLeftOut = (tool: string): boolean => !!allow?.length && !covers([...allow, ...(alsoAllow ?? [])], tool);
  return [
    ...hiding(`${key}.deny`, (tool) => covers(deny, tool), undefined),
    ...hiding(`${key}.allow`, isLeftOut, `${key}.allow`),
  ];
}

/** The manifest puts the plugin's own tools in `coding` and `messaging`. */
function checkProfile(key: string, { profile, alsoAllow }: Policy, list = `${key}.alsoAllow`): Finding[] {
  const lacks = (tool: string): boolean => profile === "minimal" || (profile === "coding" && tool === "message");
  return hiding(`${key}.profile "${profile}"`, (tool) => lacks(tool) && !covers(alsoAllow, tool), list);
}

function checkScope(
  key: string,
  tools: Policy & { byProvider?: Record<string, Policy>; toolsBySender?: Record<string, Policy> } = {},
): Finding[] {
  return [
    ...checkLists(key, tools),
    ...Object.entries(tools.byProvider ?? {}).flatMap(([provider, policy]) => {
      const inner = `${key}.byProvider[${quote(provider)}]`;
      return [...checkProfile(inner, policy), ...checkLists(inner, policy)];
    }),
    ...checkLists(`${key}.toolsBySender["*"]`, tools.toolsBySender?.["*"]),
  ];
}

/** The host's tool policies that keep the agent from recalling or sending. */
export function checkTools(cfg: OpenClawConfig, agentId: string): Finding[] {
  const agent = resolveAgentConfig(cfg, agentId);
  const ownKey = `agents.entries.${agentId}.tools`;
  const [own, shared] = [agent?.tools, cfg.tools];
  const profile = { profile: own?.profile ?? shared?.profile, alsoAllow: own?.alsoAllow ?? shared?.alsoAllow };
  const findings = [
    ...checkProfile(
      own?.profile ? ownKey : "tools",
      profile,
      `${own?.profile || own?.alsoAllow ? ownKey : "tools"}.alsoAllow`,
    ),
    ...checkScope("tools", shared),
    ...checkScope(ownKey, own),
  ];
  if ((agent?.sandbox?.mode ?? cfg.agents?.defaults?.sandbox?.mode ?? "off") === "off") return findings;
  // A sandbox has an allow-list of its own, which holds no plugin's tools until they are added.
  const key = `${own?.sandbox?.tools ? ownKey : "tools"}.sandbox.tools`;
  const gate: Policy = { ...shared?.sandbox?.tools, ...own?.sandbox?.tools };
  const isLeftOut = (tool: string): boolean =>
    gate.allow?.length !== 0 && !covers([...(gate.allow ?? []), ...(gate.alsoAllow ?? [])], tool);
  return [
    ...findings,
    ...hiding(key, isLeftOut, `${key}.${gate.allow ? "allow" : "alsoAllow"}`),
    ...checkLists(key, { deny: gate.deny }),
  ];
}
