import { WANTS_LOGIN } from "../../client/transport/proxy-answers.ts";
import type { DmworkClient } from "../../client/client.ts";
import type { Phrase } from "../../recall/options.ts";
import type { UsableAccount } from "../config/accounts.ts";
import { fault, type Finding, fine } from "./finding.ts";
import type { Live } from "./live.ts";
import type { Generation, Probe } from "./probe.ts";
import { checkCleartext } from "./settings.ts";
import { fixFor } from "./network-path.ts";

const UNREACHABLE = {
  id: "connection",
  zh: "无法连接服务器。",
  fix: {
    zh: "请检查 apiUrl、网络和代理，并确认服务器正在运行。",
    en: "Check apiUrl, the network and any proxy, and that the server is running.",
  },
};
const FAILING = {
  id: "connection",
  zh: "服务器出错或正在限流。",
  fix: {
    zh: "请稍后再试；若持续如此，请查看服务器日志。",
    en: "Try again later. If it lasts, look at the server's log.",
  },
};
const FAILURES = new Map<string, { id: string; zh: string; fix: Phrase }>([
  ["unreachable", UNREACHABLE],
  ["connection_lost", UNREACHABLE],
  ["timeout", UNREACHABLE],
  [
    "auth_failed",
    {
      id: "token",
      zh: "服务器拒绝了 Bot 的令牌。",
      fix: {
        zh: "请向 BotFather 获取令牌，再运行 openclaw channels add --channel dmwork。",
        en: "Get the token from BotFather, then run: openclaw channels add --channel dmwork",
      },
    },
  ],
  [
    "bad_response",
    {
      id: "connection",
      zh: "应答不是来自 Bot API。",
      fix: { zh: "请把 apiUrl 设为 API 的地址（通常以 /api 结尾）。", en: "Set apiUrl to the API's address." },
    },
  ],
]);

const GENERATIONS: Record<Generation, Finding> = {
  current: fine("generation", { zh: "服务器是当前版本。", en: "The server is of the current generation." }),
  older: fault(
    "info",
    "generation",
    {
      zh: "服务器是旧版本，没有服务端搜索、卡片和群的免 @ 设置。",
      en: "The server is of the older generation, without server search, cards or a group's mention preference.",
    },
    { zh: "如需这些功能，请升级服务器。", en: "Upgrade the server if you need those." },
  ),
  unknown: fault(
    "info",
    "generation",
    { zh: "未能判断服务器的版本。", en: "The server's generation could not be told." },
    { zh: "请稍后再试。", en: "Try again later." },
  ),
};

export function checkServer({ settings: { apiUrl } }: UsableAccount, probe: Probe): Finding[] {
  if (!probe.ok) {
    // A proxy that wants a login answers 401 too, and then the token is not at fault.
    const code = probe.error.includes(WANTS_LOGIN) ? "bad_response" : probe.code;
    const { id, zh, fix } = FAILURES.get(code) ?? FAILING;
    return [fault("error", id, { zh: `${apiUrl}：${zh}`, en: `${apiUrl}: ${probe.error}` }, fixFor(probe.error, fix))];
  }
  return [
    fine("connection", {
      zh: `${apiUrl} 在 ${probe.elapsedMs} 毫秒内应答。`,
      en: `${apiUrl} answers in ${probe.elapsedMs} ms.`,
    }),
    fine("token", { zh: "令牌有效。", en: "The server accepts the token." }),
    GENERATIONS[probe.generation],
  ];
}

/** Someone who has granted the bot a persona expects it to answer in their name, and would otherwise wait in vain. */
export async function checkPersona(client: DmworkClient): Promise<Finding[]> {
  const grant = await client.personas.grant().catch(() => undefined);
  if (!grant) return [];
  const message = {
    zh: "有人把此 Bot 设为了自己的分身，但本插件不支持分身：服务器转来的消息不会得到回复。",
    en: "Someone has made this bot their persona, but personas are not served: the messages that the server copies to it get no answer.",
  };
  const fix = {
    zh: "请在应用中撤销该授权，或为分身另建一个 Bot。",
    en: "Withdraw the grant in the app, or give the persona a bot of its own.",
  };
  return [fault("warn", "persona", message, fix)];
}

/**
 * Reports on the socket from what the gateway says. Doctor cannot open one itself, because that would kick the
 * gateway's.
 */
export function checkSocket({ settings }: UsableAccount, live: Live | undefined): Finding[] {
  const cleartext = settings.wsUrl === undefined ? checkCleartext("wsUrl", live?.socketOrigin) : [];
  if (live?.running && live.connected !== false && !live.lastError) {
    const message = live.connected
      ? { zh: "网关已连接。", en: "The gateway's socket is connected." }
      : { zh: "账号正在网关中运行。", en: "The account is running in the gateway." };
    return [fine("socket", message), ...cleartext];
  }
  const isUp = !!live?.running && live.connected !== false;
  const reason = live?.lastError ?? live?.lastDisconnect?.error;
  const state = isUp
    ? { zh: "网关已连接，但报告了故障。", en: "The gateway's socket is connected, but it reports a fault." }
    : { zh: "账号未连接，收不到消息。", en: "The gateway has no socket for this account, so it gets no messages." };
  const finding = fault(
    isUp ? "warn" : "error",
    "socket",
    { zh: state.zh, en: reason ? `${state.en} Its last error: ${reason}` : state.en },
    fixFor(reason ?? "", {
      zh: "请查看 openclaw logs，检查 wsUrl，并确认没有其他程序在使用同一个令牌。",
      en: "Look at openclaw logs, check wsUrl, and make sure that no other program uses this token.",
    }),
  );
  return [finding, ...cleartext];
}

export function gatewayUnreachable(reason: string): Finding {
  return fault(
    "warn",
    "gateway",
    { zh: "无法连接网关，未能检查连接状态。", en: `The gateway did not answer, so no socket was checked: ${reason}` },
    { zh: "请运行 openclaw gateway status。", en: "Start it, or see why not with: openclaw gateway status" },
  );
}
