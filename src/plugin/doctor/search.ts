import type { DmworkClient } from "../../client/client.ts";
import { describeError, hasErrorCode, lacksSearch } from "../../client/errors.ts";
import { isAppToken } from "../../client/options.ts";
import { whyNoIndex } from "../../recall/internal.ts";
import { keepsIndex } from "../../recall/options.ts";
import type { UsableAccount } from "../config/accounts.ts";
import { fault, type Finding, fine } from "./finding.ts";

/** A server with no index takes five seconds to refuse. That is waited out only where its search is the one in use. */
const PATIENT_MS = 8000;
const BRIEF_MS = 2000;

const ANSWERS = fine("server_search", { zh: "服务端搜索可用。", en: "The server's search answers." });
const NOT_NEEDED = fine("server_search", {
  zh: "服务器没有为此 Bot 提供搜索，搜索在本机完成。",
  en: "The server offers this bot no search, so searches are done on this machine.",
});
const FIX = {
  zh: '请让服务器管理员启用搜索并部署索引，或把 search.backend 设为 "local"。',
  en: 'Ask the server\'s operator to turn search on and deploy its index, or set search.backend to "local".',
};

/** Searches for a word that nobody writes. Hits are not looked at. */
export async function checkServerSearch({ settings }: UsableAccount, client: DmworkClient): Promise<Finding[]> {
  const isNeeded = settings.search.backend === "server";
  if (!isNeeded && (settings.search.backend !== "auto" || isAppToken(settings.botToken))) return [];
  const timeoutMs = isNeeded ? PATIENT_MS : BRIEF_MS;
  try {
    await client.search.globalMessages({ keyword: "dmworkdoctortrial", page_size: 1 }, { timeoutMs });
    return [ANSWERS];
  } catch (error) {
    const isAbsent = lacksSearch(error);
    if (isAbsent && !isNeeded) return [NOT_NEEDED];
    const guess = hasErrorCode(error, "timeout", "upstream_unavailable")
      ? { zh: "，多半是没有部署索引", en: ", probably for want of an index" }
      : { zh: "", en: "" };
    const effect = isNeeded
      ? { zh: "搜索只能扫描最近的历史消息", en: "Searches only scan recent history" }
      : { zh: "本地索引尚未建完时，搜索会变慢", en: "Searches are slower while the local index is incomplete" };
    const message = {
      zh: `服务端搜索不可用${guess.zh}。${effect.zh}。`,
      en: `The server's search does not work${guess.en}. ${effect.en}: ${describeError(error).replace(/^\w+: /, "")}`,
    };
    return [fault(isNeeded ? "warn" : "info", "server_search", message, FIX)];
  }
}

export function checkSqlite({ settings }: UsableAccount): Finding[] {
  const lack = keepsIndex(settings.search) && whyNoIndex();
  if (!lack) return [];
  const message = {
    zh: `Node ${process.versions.node} 没有带 FTS5 的 SQLite，无法建立本地索引，只能用服务端搜索或扫描最近的历史消息。`,
    en: `Searches use the server or scan recent history. No index can be kept, because ${lack}.`,
  };
  const fix = {
    zh: "请改用 Node 24 或更高的官方版本运行网关。",
    en: "Run the gateway on an official build of Node 24 or later.",
  };
  return [fault("warn", "fts5", message, fix)];
}
