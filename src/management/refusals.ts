import { NO_THREAD, type Phrase } from "../access/phrases.ts";
import { Refusal } from "../access/result.ts";
import { DmworkApiError, DmworkError } from "../client/errors.ts";

/** The codes that management adds to those of reading. */
export const REFUSALS = {
  manager_only: { zh: "只有群主或管理员可以执行此操作", en: "Only the group's creator or a manager may do that." },
  thread_creator_only: {
    zh: "只有子区创建者、群主或管理员可以执行此操作",
    en: "Only the thread's creator, the group's creator or a manager may do that.",
  },
  owner_only: {
    zh: "只有 Bot 的所有者可以在自己与 Bot 的私信中执行此操作",
    en: "Only the bot's owner may do that, in the owner's private chat with the bot.",
  },
  foreign_creator: {
    zh: "新群的群主只能是你本人，请省略 creator",
    en: "You can only make a group with yourself as its creator. Leave creator out.",
  },
  protected_member: {
    zh: "不能通过 Bot 移除群主或管理员，没有移除任何人",
    en: "The group's creator and managers cannot be removed through the bot. Nobody was removed.",
  },
  not_in_space: {
    zh: "无法确认你是 Bot 所在空间的成员，因此不能在其中找人或建群",
    en: "You could not be confirmed as a member of the bot's space, so you may not look for people or make a group there.",
  },
  unknown_thread: NO_THREAD,
  unknown_user: {
    zh: "找不到这些用户，或他们是 Bot。请用 search-members 查到用户 ID",
    en: "Those users do not exist, or are bots. search-members gives people's uids.",
  },
  not_group_admin: {
    zh: "Bot 不是该群的管理员。请群主或管理员先将 Bot 设为管理员",
    en: "The bot is not an admin of that group. Its creator or a manager can make it one.",
  },
  not_bot_thread: {
    zh: "Bot 只能删除自己创建的子区，请在应用中删除",
    en: "The bot can only delete threads that it made. Delete this one in the app.",
  },
  group_disbanded: { zh: "该群已解散，无法修改", en: "That group is disbanded and cannot be changed." },
  too_large: { zh: "内容超过服务器的上限，请缩短后重试", en: "That is over the server's limit. Shorten it." },
  unsupported: { zh: "此 Bot 或此服务器不支持该操作", en: "This bot or this server does not support that action." },
  refused: {
    zh: "服务器拒绝了该操作，没有做任何修改。请检查参数，以及 Bot 是否为该群的管理员",
    en: "The server refused, and nothing was changed. Check the arguments, and that the bot is an admin of the group.",
  },
  outcome_unknown: {
    zh: "服务器没有给出明确结果，修改可能已经生效。请先查看，再决定是否重试",
    en: "The server gave no clear answer, so the change may have been made. Check before you repeat it.",
  },
} as const satisfies Record<string, Phrase>;

export type ManagementCode = keyof typeof REFUSALS;

export function refusal(code: ManagementCode, phrase: Phrase = REFUSALS[code]): Refusal<ManagementCode> {
  return new Refusal(code, phrase);
}

const BY_SERVER_CODE = new Map<string, ManagementCode>([
  ["not_group_admin", "not_group_admin"],
  ["group_disbanded", "group_disbanded"],
  ["content_too_large", "too_large"],
  ["limit_exceeded", "too_large"],
  ["cannot_remove_privileged", "protected_member"],
  ["member_not_human", "unknown_user"],
  ["user_not_found", "unknown_user"],
  ["app_bot_unsupported", "unsupported"],
  ["app_bot_dm_only", "unsupported"],
  ["avatar_unsupported", "unsupported"],
  ["bot_not_provisioned", "unsupported"],
  ["unsupported", "unsupported"],
  ["request_invalid", "refused"],
  ["store_failed", "refused"],
  // The older server generation has no codes.
  ["refused", "refused"],
]);

/** The code for a failed change. Without one it is an ordinary failure, which changed nothing. */
export function codeOfFailedChange(error: unknown): ManagementCode | undefined {
  if (!(error instanceof DmworkError)) return undefined;
  // An answer that is not the API's may be a proxy's page in place of a success.
  if (error.outcomeUnknown || error.code === "bad_response") return "outcome_unknown";
  return error instanceof DmworkApiError && !error.transient ? BY_SERVER_CODE.get(error.code) : undefined;
}

export function isUnsupported(error: unknown): boolean {
  return error instanceof DmworkError && BY_SERVER_CODE.get(error.code) === "unsupported";
}
