import type { OpenClawConfig, OpenClawPluginApi } from "openclaw/plugin-sdk/channel-core";
import type { PluginCommandContext } from "openclaw/plugin-sdk/core";
import type { Phrase } from "../../recall/options.ts";
import { tidy } from "../../util/text.ts";
import { askerOfCommand, isOwnerInOwnDm } from "../asker.ts";
import { resolveAccount, usable, type UsableAccount } from "../config/accounts.ts";
import type { Finding } from "../doctor/finding.ts";
import { liveHere } from "../doctor/live.ts";
import { checkOldPlugin } from "../doctor/old-plugin.ts";
import { probe } from "../doctor/probe.ts";
import { CHANNEL } from "../ids.ts";
import { type Identity, storedIdentity } from "../state.ts";
import { harmless } from "./terminal.ts";

const OWNER_ONLY: Phrase = {
  zh: "只有 Bot 的主人可以使用这个命令，并且只能在私信里使用。",
  en: "Only the bot's owner may use this command, and only in a private chat.",
};
const NOT_YOURS: Phrase = { zh: "你名下没有这个账号。", en: "You have no account of that name." };
const MARKS = { ok: "✅", info: "ℹ️", warn: "⚠️", error: "❌" } as const;
const GENERATIONS = {
  current: { zh: "当前版本", en: "current generation" },
  older: { zh: "旧版本", en: "older generation" },
  unknown: { zh: "版本未知", en: "generation unknown" },
} as const;

type Asked = Pick<PluginCommandContext, "channel" | "accountId" | "senderId" | "to" | "args" | "config">;

interface Owned {
  account: UsableAccount;
  identity: Identity;
}

function ownedBy(cfg: OpenClawConfig, accountId: string, uid: string | undefined): Owned | undefined {
  const found = resolveAccount(cfg, accountId);
  const account = found.configured ? usable(found) : undefined;
  const identity = account && storedIdentity(account);
  return account && identity && !!uid && identity.ownerUid === uid ? { account, identity } : undefined;
}

/** Answers only the owner of the bot that was asked, in their own DM, and in that account's language. */
async function forOwner(asked: Asked, answer: (owned: Owned) => Promise<Phrase[]>): Promise<{ text: string }> {
  const { config, accountId } = asked;
  const asker = askerOfCommand(asked);
  const owned = asker && accountId ? ownedBy(config, accountId, asker.uid) : undefined;
  const isHome = isOwnerInOwnDm(asker, owned?.identity.ownerUid);
  const phrases = owned && isHome ? await answer(owned) : [OWNER_ONLY];
  const { locale } = resolveAccount(config, accountId).settings;
  return { text: phrases.map((phrase) => harmless(phrase[locale])).join("\n") };
}

function listed({ severity, message, fix }: Finding): Phrase {
  const mark = MARKS[severity];
  return {
    zh: `- ${mark} ${message.zh}${fix?.zh ?? ""}`,
    en: `- ${mark} ${message.en}${fix ? ` Fix: ${fix.en}` : ""}`,
  };
}

export function doctorCommand(asked: Asked): Promise<{ text: string }> {
  return forOwner(asked, async (here) => {
    const named = tidy(asked.args ?? "");
    const owned = named ? ownedBy(asked.config, named, here.identity.ownerUid) : here;
    // The same uid on another server is another person. An account that does not exist gets the same answer.
    if (owned?.account.settings.apiUrl !== here.account.settings.apiUrl) return [NOT_YOURS];
    const { account } = owned;
    const { checkAccount, checkHost } = await import("../doctor/examine.ts");
    const findings = [
      ...(await checkAccount(account, { live: liveHere(account.accountId) })),
      ...checkOldPlugin(asked.config),
      ...checkHost(asked.config, account),
    ];
    const title = { zh: `DMWork 诊断：账号 ${account.accountId}`, en: `DMWork doctor: account ${account.accountId}` };
    return [title, ...findings.map(listed)];
  });
}

export function infoCommand(asked: Asked, versions: { plugin: string; host: string }): Promise<{ text: string }> {
  return forOwner(asked, async ({ account: { accountId, settings }, identity: { botId, botName } }) => {
    const probed = await probe(settings);
    const server = probed.ok ? GENERATIONS[probed.generation] : { zh: "检查失败", en: "the check failed" };
    const software = `dmwork-bot ${versions.plugin}, OpenClaw ${versions.host}, Node ${process.versions.node}`;
    return [
      { zh: `- 版本：${software}`, en: `- Versions: ${software}` },
      { zh: `- 账号：${accountId}`, en: `- Account: ${accountId}` },
      { zh: `- Bot：${botName}（${botId}）`, en: `- Bot: ${botName} (${botId})` },
      { zh: `- 服务器：${settings.apiUrl} （${server.zh}）`, en: `- Server: ${settings.apiUrl} (${server.en})` },
    ];
  });
}

export function registerChatCommands(api: OpenClawPluginApi): void {
  // The host's own check is for OpenClaw's owner, who need not be the bot's.
  const common = { channels: [CHANNEL], requireAuth: false, acceptsArgs: true };
  api.registerCommand({
    ...common,
    name: "dmwork_doctor",
    description: "Check this DMWork bot (its owner only)",
    handler: doctorCommand,
  });
  api.registerCommand({
    ...common,
    name: "dmwork_info",
    description: "Show this DMWork bot's versions (its owner only)",
    handler: (asked) => infoCommand(asked, { plugin: api.version ?? "?", host: api.runtime.version }),
  });
}
