import { DmworkError } from "../client/errors.ts";
import type { Locale } from "./rules.ts";

/** A sentence for a chat user, in both languages. */
export type Phrase = Readonly<Record<Locale, string>>;

export const DENIALS = {
  invalid_target: {
    zh: "目标格式无效。请写 group:<群ID>、group:<群ID>____<子区ID> 或 user:<用户ID>；群ID 可用 dmwork_search 查到",
    en: "That is not a valid target. Write group:<group id>, group:<group id>____<thread id> or user:<uid>; dmwork_search lists the group ids.",
  },
  unknown_requester: { zh: "无法识别调用者身份", en: "The person asking could not be identified." },
  disabled: {
    zh: "管理员已关闭对该会话的跨会话查询",
    en: "The operator has turned off access to that conversation from here.",
  },
  foreign_dm: { zh: "无权查询他人与Bot的私信", en: "You may not read another person's private chat with the bot." },
  unavailable: { zh: "暂时无法查询，请稍后再试", en: "That could not be checked just now. Try again later." },
  not_member: { zh: "你不在该群中，无权查询", en: "You are not in that group, so you may not read it." },
  opted_out: { zh: "该群已禁止从其他会话查询", en: "That group does not allow being read from other conversations." },
  audience: {
    zh: "本群有成员无权查看该内容，请私信我查询",
    en: "Not everyone in this group may read that. Ask me in a private chat.",
  },
} as const satisfies Record<string, Phrase>;

/** The one answer to a bare id or a name, whether it is someone else's or nobody's. */
export const NOT_YOURS: Phrase = {
  zh: "你可用的会话中没有这个 ID 或名称。不带参数调用 dmwork_search 可列出你的群",
  en: "No conversation that is open to you has that id or name. dmwork_search with no arguments lists your groups.",
};

export const NO_THREAD: Phrase = { zh: "该群中没有这个子区", en: "That group has no such thread." };

const NO_CONNECTION: Phrase = { zh: "无法连接 DMWork 服务器", en: "the DMWork server cannot be reached" };
const TOO_SLOW: Phrase = { zh: "DMWork 服务器响应超时", en: "the DMWork server did not answer in time" };
const SERVER_FAILED: Phrase = { zh: "DMWork 服务器出错", en: "the DMWork server failed" };

const CAUSES = new Map<string, Phrase>([
  ["unreachable", NO_CONNECTION],
  ["connection_lost", NO_CONNECTION],
  ["timeout", TOO_SLOW],
  ["rate_limited", { zh: "DMWork 服务器正在限流", en: "the DMWork server is limiting requests" }],
  [
    "auth_failed",
    {
      zh: "服务器拒绝了 Bot 的令牌，请管理员检查 botToken，以及服务器前面的代理是否要求登录",
      en: "the server refused the bot's token; the operator should check botToken, and that no proxy wants a login",
    },
  ],
  [
    "bad_response",
    {
      zh: "服务器的应答不是 Bot API 的格式，请管理员检查 apiUrl 和服务器前面的代理",
      en: "the answer did not come from the Bot API; the operator should check apiUrl, and any proxy before the server",
    },
  ],
  [
    "not_friend",
    {
      zh: "该用户还不是 Bot 的好友，服务器不提供这段私信",
      en: "that user is not the bot's friend, so the server withholds the private chat",
    },
  ],
  [
    "audit_failed",
    {
      zh: "审计日志无法写入，请管理员检查状态目录",
      en: "the audit log cannot be written; the operator should check the state directory",
    },
  ],
  [
    "space_list_cut",
    {
      zh: "空间中名字相近的人太多，服务器列不全，无法确认成员身份。改用更长的昵称或升级服务器即可解决",
      en: "so many people have a similar name that the server cannot confirm who is in the space; a longer display name or a newer server mends that",
    },
  ],
  [
    "space_unknown",
    {
      zh: "服务器没有说明该群属于哪个空间，而 requireSpace 需要核对空间",
      en: "the server does not say which space that group is in, and requireSpace needs to know",
    },
  ],
  [
    "avatar_unsupported",
    {
      zh: "服务器不允许 avatar 类型的 Bot 搜索消息或查找用户",
      en: "the server lets no bot of the type avatar search messages or look people up",
    },
  ],
  [
    "state_unreadable",
    {
      zh: "状态文件无法读取，请管理员检查状态目录",
      en: "a state file cannot be read; the operator should check the state directory",
    },
  ],
]);

/** Names the kind of failure. The details, which may hold addresses and paths, go to the log alone. */
export function unavailableBecause(error: unknown): Phrase {
  const timedOut = error instanceof Error && error.name === "TimeoutError";
  const cause =
    error instanceof DmworkError ? (CAUSES.get(error.code) ?? SERVER_FAILED) : timedOut ? TOO_SLOW : undefined;
  return cause ? { zh: `暂时无法查询：${cause.zh}`, en: `That is unavailable: ${cause.en}.` } : DENIALS.unavailable;
}
