import { normalizeAccountId } from "openclaw/plugin-sdk/account-id";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import { quote } from "../../util/text.ts";
import type { Account } from "../config/accounts.ts";
import { CHANNEL } from "../ids.ts";
import { holdersPath, readHolders, serverOf } from "../inbound/session-servers.ts";
import { fault, type Finding } from "./finding.ts";

/** The uids in one of the host's lists. An entry without a channel's prefix holds for every channel. */
export function uidsIn(entries: readonly (string | number)[] = []): string[] {
  return entries.flatMap(
    (entry) => new RegExp(`^(?:${CHANNEL}:)?\\s*([\\w.-]+)$`, "i").exec(String(entry).trim())?.[1] ?? [],
  );
}

/** A link files a person's DM under the link's name, which may also be another person's uid. */
export function checkIdentityLinks(cfg: OpenClawConfig): Finding[] {
  return Object.entries(cfg.session?.identityLinks ?? {}).flatMap(([name, entries]) => {
    const uids = new Set(uidsIn(entries).map((uid) => uid.toLowerCase()));
    if (uids.size === 0 || (uids.size === 1 && uids.has(name.trim().toLowerCase()))) return [];
    const key = `session.identityLinks[${quote(name)}]`;
    const message =
      uids.size > 1
        ? {
            zh: `${key} 让 ${uids.size} 个 DMWork 用户共用一个私信会话。`,
            en: `${key} gives ${uids.size} DMWork users one DM session.`,
          }
        : {
            zh: `${key} 让一位用户与 ID 为 ${quote(name)} 的用户（如果存在）共用私信会话。`,
            en: `${key} makes a person share their DM session with whoever has the uid ${quote(name)}.`,
          };
    return fault(uids.size > 1 ? "error" : "warn", "identity_links", message, {
      zh: "每个链接只保留一个 DMWork 用户，并用该用户的 ID 命名。",
      en: "Keep one DMWork uid in a link, and name the link after that uid.",
    });
  });
}

/** A server that has only moved to another address looks like a second one, and its bot seems to have forgotten everything. */
export function checkSessionServer(cfg: OpenClawConfig, account: Account): Finding[] {
  const [holders, path] = [readHolders(cfg), holdersPath()];
  if (holders === "damaged") {
    const message = {
      zh: `${path} 无法读取，因此不会使用此前的会话。`,
      en: `${path} cannot be read, so earlier sessions are not used.`,
    };
    const fix = {
      zh: "请修复该文件；如果一直只用一台服务器，也可以删除它。",
      en: "Repair it, or delete it if this gateway has only ever used one server.",
    };
    return [fault("error", "sessions", message, fix)];
  }
  const server = serverOf(account);
  const other = [holders.groups, holders.accounts[normalizeAccountId(account.accountId)]].find(
    (holder) => holder !== undefined && holder !== server,
  );
  if (other === undefined) return [];
  const [id, here, there] = [quote(account.accountId), JSON.stringify(server), JSON.stringify(other)];
  const message = {
    zh: `账号 ${id} 的会话与${other === null ? "一台未知服务器" : ` ${there} `}的会话是分开的。`,
    en: `Account ${id} has sessions apart from those of ${other === null ? "an unknown earlier server" : there}.`,
  };
  const fix = {
    zh: `仅当两者是同一台服务器时，请在 ${path} 中把 ${there} 改为 ${here}。`,
    en: `Only if that is the same server, write ${here} in place of ${there} in ${path}.`,
  };
  return [fault("info", "sessions", message, fix)];
}

export function checkSessionMemory({ hooks }: OpenClawConfig): Finding[] {
  if (hooks?.internal?.enabled === false || hooks?.internal?.entries?.["session-memory"]?.enabled !== true) return [];
  return [
    fault(
      "warn",
      "session_memory",
      {
        zh: "session-memory 钩子会把每个人的对话摘录写进所有人共用的工作区。",
        en: "The session-memory hook copies excerpts of each person's chat into the workspace, which all senders share.",
      },
      { zh: "请运行 openclaw hooks disable session-memory。", en: "Run: openclaw hooks disable session-memory" },
    ),
  ];
}
