import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import type { Account } from "../config/accounts.ts";
import { CHANNEL } from "../ids.ts";
import { fault, type Finding } from "./finding.ts";
import { uidsIn } from "./sessions.ts";

const NAME_THE_OWNER = {
  zh: '请把 commands.ownerAllowFrom 设为 ["dmwork:<你的用户ID>"]。',
  en: 'Set commands.ownerAllowFrom to ["dmwork:<your uid>"].',
};

/** Who among an account's senders the host treats as its own owner. It names no uid: they may own other bots. */
export function checkOwners(
  { commands }: OpenClawConfig,
  { settings }: Account,
  ownerUid: string | undefined,
): Finding[] {
  const findings: Finding[] = [];
  const listed = (commands?.ownerAllowFrom ?? []).filter((entry) => String(entry).trim() !== "*");
  const others = new Set(uidsIn(listed).filter((uid) => uid !== ownerUid)).size;
  if (others > 0 && ownerUid !== undefined) {
    findings.push(
      fault(
        "warn",
        "host_owners",
        {
          zh: `commands.ownerAllowFrom 让 Bot 主人之外的 ${others} 位用户成为 OpenClaw 的所有者，他们可以通过命令管理网关、导出会话。`,
          en: `commands.ownerAllowFrom makes ${others} sender(s) besides the bot's owner an owner of OpenClaw, whose commands run the gateway and export sessions.`,
        },
        {
          zh: "只保留可以查看所有聊天的人，并给其他渠道的 ID 加上渠道前缀。",
          en: "Keep only people who may see every chat, and give each id of another channel that channel's prefix.",
        },
      ),
    );
  }
  if (listed.length === 0 && settings.dmPolicy === "pairing") {
    const message = {
      zh: "commands.ownerAllowFrom 为空，第一个通过配对的人会成为 OpenClaw 的所有者。",
      en: "commands.ownerAllowFrom is empty, so the first sender whose pairing you approve becomes OpenClaw's owner.",
    };
    findings.push(fault("warn", "host_owners", message, NAME_THE_OWNER));
  }
  const commanders = commands?.allowFrom?.[CHANNEL] ?? commands?.allowFrom?.["*"];
  if (commanders?.includes("*")) {
    const message = {
      zh: 'commands.allowFrom 含有 "*"，每个发送者都能使用 /allowlist、/exec、/tts 等命令。',
      en: 'commands.allowFrom holds "*", which gives every sender commands such as /allowlist, /exec and /tts.',
    };
    const fix = {
      zh: "请在 commands.allowFrom.dmwork 中逐个列出用户。",
      en: "List the uids in commands.allowFrom.dmwork.",
    };
    findings.push(fault("warn", "host_commands", message, fix));
  }
  return findings;
}
