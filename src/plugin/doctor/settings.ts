import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { isLoopbackHost } from "openclaw/plugin-sdk/gateway-runtime";
import { isAppToken } from "../../client/options.ts";
import { quote } from "../../util/text.ts";
import { toolsFor } from "../agent/tool-policy.ts";
import type { Account } from "../config/accounts.ts";
import { twoZones } from "../host-zone.ts";
import { fault, type Finding } from "./finding.ts";

export function checkProblems({ problems }: Account): Finding[] {
  return problems.map(({ key, message, zh, vital }) =>
    fault(
      vital ? "error" : "warn",
      "config",
      { zh: `${key} ${zh}`, en: `${key} ${message}` },
      {
        zh: "请在 openclaw.json 中改正；可用的取值见 docs/settings.md。",
        en: "Change it in openclaw.json. docs/settings.md lists every setting.",
      },
    ),
  );
}

/** A socket's own encryption is not authenticated, so only TLS protects the token and the messages. */
export function checkCleartext(key: string, address: string | undefined): Finding[] {
  const url = address !== undefined && URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^(http|ws):$/.test(url.protocol) || isLoopbackHost(url.hostname)) return [];
  const secure = key === "wsUrl" ? "wss:" : "https:";
  return [
    fault(
      "warn",
      "cleartext",
      {
        zh: `${url.origin} 未使用 TLS，途经网络的人可以看到传输的内容。`,
        en: `${url.origin} has no TLS, so anyone on the network between can read what goes there.`,
      },
      { zh: `请把 ${key} 设为 ${secure} 地址。`, en: `Set ${key} to an address that starts with ${secure}` },
    ),
  ];
}

function checkSenderTools({ settings }: Account): Finding[] {
  const safe = toolsFor({ ...settings, senderTools: [] }, { kind: "person", uid: "", origin: undefined }, undefined);
  const lists = [
    ["senderTools", settings.senderTools] as const,
    ...Object.entries(settings.groups).map(
      ([no, group]) => [`groups[${quote(no)}].senderTools`, group.senderTools] as const,
    ),
  ];
  return lists.flatMap(([key, names = []]) => {
    const extra = names.filter((name) => safe !== "all" && !safe.includes(name)).map((name) => quote(name));
    if (extra.length === 0) return [];
    return fault(
      "warn",
      "sender_tools",
      {
        zh: `${key} 让每个发送者都能使用 ${extra.join("、")}。会话、文件、命令行、浏览器和记忆工具可以绕过权限规则读到别人的聊天。`,
        en: `${key} gives every sender ${extra.join(", ")}. Session, file, shell, browser and memory tools read other people's chats, whatever the access rules say.`,
      },
      {
        zh: `请从 ${key} 中去掉这类工具；Bot 的主人在自己的私信里始终拥有全部工具。`,
        en: `Take such tools out of ${key}. The bot's owner has every tool in their own DM anyway.`,
      },
    );
  });
}

/** Settings of the account itself that let others read what they should not. */
export function checkAccountRisks(account: Account): Finding[] {
  const { apiUrl, wsUrl, cdnUrl } = account.settings;
  return [
    ...checkCleartext("apiUrl", apiUrl),
    ...checkCleartext("wsUrl", wsUrl),
    ...checkCleartext("cdnUrl", cdnUrl),
    ...checkSenderTools(account),
  ];
}

export function checkReach({ settings: { botToken, dmPolicy, allowFrom } }: Account): Finding[] {
  const app = fault(
    "info",
    "app_token",
    { zh: "这是应用令牌（app_…），Bot 只能私信。", en: "The token is an app's (app_…), so the bot has DMs only." },
    { zh: "如需群聊，请改用 BotFather 的 bf_… 令牌。", en: "For groups, use a bf_… token from BotFather." },
  );
  const nobody = fault(
    "warn",
    "nobody_allowed",
    { zh: "allowFrom 中没有任何人，Bot 不会回复私信。", en: "allowFrom names nobody, so the bot answers no DM." },
    {
      zh: '请把用户 ID 加入 allowFrom；若确实不需要私信，请把 dmPolicy 设为 "disabled"。',
      en: 'Add uids to allowFrom, or set dmPolicy to "disabled" if that is meant.',
    },
  );
  const admitsNobody = dmPolicy === "allowlist" ? !allowFrom?.length : dmPolicy === "open" && allowFrom?.length === 0;
  return [...(isAppToken(botToken) ? [app] : []), ...(admitsNobody ? [nobody] : [])];
}

export function checkZones(cfg: OpenClawConfig, { settings }: Account): Finding[] {
  const zones = twoZones(cfg, settings);
  if (!zones) return [];
  const { hosts, ours } = zones;
  const message = {
    zh: `search.timeZone 是 ${ours}，而 OpenClaw 在系统提示词里写的是 ${hosts}。插件会在每轮对话中告诉模型以 ${ours} 为准。`,
    en: `search.timeZone is ${ours}, but OpenClaw's system prompt names ${hosts}. The plugin tells the model in each turn to go by ${ours}.`,
  };
  const fix = {
    zh: `如果其他渠道也适用，请把 agents.defaults.userTimezone 设为 "${ours}"。`,
    en: `Set agents.defaults.userTimezone to "${ours}", if that also suits your other channels.`,
  };
  return [fault("info", "time_zone", message, fix)];
}
