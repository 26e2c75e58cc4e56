import { randomUUID } from "node:crypto";
import { accessSync, constants, existsSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describeError } from "../../client/errors.ts";
import type { UsableAccount } from "../config/accounts.ts";
import { ScheduleStore } from "../schedules/store.ts";
import { stateDirOf, storedIdentity } from "../state.ts";
import { fault, type Finding, fine } from "./finding.ts";

/** Really writes, since permissions say nothing of a full disk. A folder that is not there yet is not made. */
function tryOut(folder: string): void {
  let nearest = folder;
  while (!existsSync(nearest)) nearest = dirname(nearest);
  const trial = join(nearest, `doctor-${randomUUID()}.tmp`);
  try {
    writeFileSync(trial, "\n", { mode: 0o600 });
  } finally {
    if (existsSync(trial)) rmSync(trial);
  }
  for (const name of nearest === folder ? readdirSync(folder) : []) {
    // A running gateway's drafts come and go.
    if (existsSync(join(folder, name))) accessSync(join(folder, name), constants.R_OK | constants.W_OK);
  }
}

export function checkStateDir(accountId: string): Finding {
  const folder = stateDirOf(accountId);
  try {
    tryOut(folder);
  } catch (error) {
    return fault(
      "error",
      "state_dir",
      {
        zh: `状态目录 ${folder} 无法读写，消息进度和审计日志都无法保存。`,
        en: `The state directory ${folder} cannot be used, so neither cursors nor audit records are kept: ${describeError(error)}`,
      },
      {
        zh: "请腾出磁盘空间，并让运行网关的用户拥有该目录及其中的文件。",
        en: "Free some space, and give the directory and its files to the user who runs the gateway.",
      },
    );
  }
  const mode = statSync(folder, { throwIfNoEntry: false })?.mode ?? 0;
  if (process.platform === "win32" || (mode & 0o077) === 0) {
    return fine("state_dir", { zh: `状态目录 ${folder} 可写。`, en: `The state directory ${folder} is writable.` });
  }
  return fault(
    "warn",
    "state_dir",
    {
      zh: `本机其他用户可以访问状态目录 ${folder}，其中存有聊天内容。`,
      en: `Other users of this machine can open the state directory ${folder}, which holds chat messages.`,
    },
    { zh: "请对该目录运行 chmod 700。", en: "Run chmod 700 on it." },
  );
}

export function checkSchedules(accountId: string): Finding[] {
  const store = new ScheduleStore(accountId);
  try {
    store.all();
    return [];
  } catch {
    const message = {
      zh: `${store.path} 无法读取，定时任务都不会运行。`,
      en: `${store.path} cannot be read, so no schedule runs.`,
    };
    const fix = {
      zh: "请修复该文件；把它移走则会清空所有定时任务。",
      en: "Repair it, or move it away to start with no schedules.",
    };
    return [fault("error", "schedules", message, fix)];
  }
}

export function checkIdentity(account: UsableAccount): Finding {
  const identity = storedIdentity(account);
  if (identity) {
    const { botName, botId, ownerUid } = identity;
    return fine("identity", {
      zh: `Bot 是 ${botName}（${botId}），主人是 ${ownerUid || "（无）"}。`,
      en: `The bot is ${botName} (${botId}), and its owner is ${ownerUid || "nobody"}.`,
    });
  }
  return fault(
    "warn",
    "identity",
    {
      zh: "没有与此令牌对应的身份记录，因此还不知道 Bot 的主人是谁。",
      en: "No identity is stored for this token, so the bot's owner is not known yet.",
    },
    { zh: "请启动或重启网关。", en: "Start or restart the gateway: an account stores it when it connects." },
  );
}
