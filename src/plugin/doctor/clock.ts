import type { DmworkClient } from "../../client/client.ts";
import { isAppToken } from "../../client/options.ts";
import { listedSkew } from "../../recall/internal.ts";
import type { UsableAccount } from "../config/accounts.ts";
import { fault, type Finding, fine } from "./finding.ts";

const TOLERANCE_SECONDS = 60;
const MAX_GROUPS = 3;

/** By an answer's Date header. Without one there is nothing to say. */
export async function checkClock(client: DmworkClient): Promise<Finding[]> {
  const answer = await client.raw.GET("/v1/bot/groups", { parseAs: "text" }).catch(() => undefined);
  const ahead = Math.round((Date.now() - Date.parse(answer?.response.headers.get("date") ?? "")) / 1000);
  if (Number.isNaN(ahead)) return [];
  const seconds = Math.abs(ahead);
  if (seconds <= TOLERANCE_SECONDS) {
    return [fine("clock", { zh: "本机时钟与服务器一致。", en: "This machine's clock agrees with the server's." })];
  }
  const message = {
    zh: `本机时钟比服务器${ahead > 0 ? "快" : "慢"} ${seconds} 秒，定时任务、按时间搜索和消息过期的判断都会有偏差。`,
    en: `This machine's clock is ${seconds} s ${ahead > 0 ? "ahead of" : "behind"} the server's, which shifts schedules, searches by time and the expiry of messages.`,
  };
  const fix = {
    zh: "请在两台机器上都开启时间同步（NTP）。",
    en: "Turn time synchronization (NTP) on, on both machines.",
  };
  return [fault("warn", "clock", message, fix)];
}

/** The offset shows only in a group with a notice of joining, so finding none proves nothing and is not reported. */
export async function checkCreatedAt({ settings }: UsableAccount, client: DmworkClient): Promise<Finding[]> {
  const groups = isAppToken(settings.botToken) ? [] : await client.groups.list().catch(() => []);
  const skews = await Promise.all(
    groups.slice(0, MAX_GROUPS).map(({ group_no }) => listedSkew(client, group_no).catch(() => undefined)),
  );
  const skew = skews.find(Boolean);
  if (!skew) return [];
  const hours = Math.abs(skew) / 3600;
  const message = {
    zh: `服务器给出的 created_at 比实际时间${skew > 0 ? "早" : "晚"} ${hours} 小时。recall.sinceJoin 会按入群通知校正，但群和成员信息里显示的时间不准。`,
    en: `The server's created_at is ${hours} hour(s) too ${skew > 0 ? "early" : "late"}. recall.sinceJoin corrects that by the notices of joining, but the times shown for groups and members are off.`,
  };
  const fix = {
    zh: "请让服务器管理员把服务器、数据库和 DSN 的 loc 设为同一个时区。",
    en: "Ask the server's operator to give the server, its database and the DSN's loc one time zone.",
  };
  return [fault("info", "created_at", message, fix)];
}
