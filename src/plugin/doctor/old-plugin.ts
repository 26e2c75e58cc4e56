import { existsSync } from "node:fs";
import { join } from "node:path";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { resolveStateDir } from "openclaw/plugin-sdk/state-paths";
import { fault, type Finding } from "./finding.ts";

const OLD = "openclaw-channel-dmwork";

export function checkOldPlugin({ plugins = {} }: OpenClawConfig): Finding[] {
  const { entries, allow = [], deny = [], load } = plugins;
  const isThere =
    entries?.[OLD] !== undefined ||
    existsSync(join(resolveStateDir(), "extensions", OLD)) ||
    (load?.paths ?? []).some((path) => path.includes(OLD));
  const isOff = entries?.[OLD]?.enabled === false || deny.includes(OLD) || (allow.length > 0 && !allow.includes(OLD));
  if (!isThere || isOff) return [];
  const command = `openclaw plugins disable ${OLD}`;
  return [
    fault(
      "error",
      "old_plugin",
      {
        zh: `旧插件 ${OLD} 仍然启用，它会争用同一个渠道和令牌。`,
        en: `The old plugin ${OLD} is still enabled, and claims the same channel and tokens.`,
      },
      { zh: `请运行 ${command}，然后重启网关。`, en: `Run ${command}, then restart the gateway.` },
    ),
  ];
}
