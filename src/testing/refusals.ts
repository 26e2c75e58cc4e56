import type { Generation } from "./world.ts";

const INTERNAL = ["服务器内部错误。", "Internal server error."] as const;

/** Each code's `http_status`, Chinese text and English text. A code with a dot is outside `bot_api`. */
const REFUSALS = {
  auth_failed: [401, "机器人认证失败。", "Bot authentication failed."],
  request_invalid: [400, "请求参数有误。", "Invalid request."],
  limit_exceeded: [400, "请求数量超过上限。", "The request exceeds the maximum allowed items."],
  content_too_large: [400, "内容大小超过限制。", "The content exceeds the maximum allowed size."],
  file_too_large: [400, "文件大小超过限制。", "The file exceeds the maximum allowed size."],
  file_type_unsupported: [400, "不支持的文件类型。", "Unsupported file type."],
  member_not_human: [400, "仅可通过机器人 API 添加真人成员。", "Only human members can be added through the bot API."],
  thread_channel_not_accepted: [
    400,
    "此处不接受子区频道 ID，请使用子区 GROUP.md 接口。",
    "A thread channel id is not accepted here; use the thread GROUP.md endpoint instead.",
  ],
  card_disabled: [400, "当前部署未启用卡片消息。", "Card messages are not enabled on this server."],
  card_invalid: [400, "卡片内容不合法。", "Invalid card payload."],
  card_obo_forbidden: [400, "卡片消息不支持以用户身份代发。", "Card messages cannot be sent on behalf of a user."],
  card_seq_conflict: [409, "卡片更新被拒绝：card_seq 已过期。", "Card update rejected: stale card_seq."],
  card_revision_clear_forbidden: [
    403,
    "只能清除自己发送的卡片的修订历史。",
    "You can only clear revisions of your own cards.",
  ],
  bot_not_provisioned: [
    400,
    "机器人尚未完成配置，无法执行该操作。",
    "The bot is not fully provisioned for this operation.",
  ],
  bot_unavailable: [403, "机器人不可用。", "The bot is not available."],
  not_group_member: [403, "机器人不是该群成员。", "The bot is not a member of this group."],
  not_group_admin: [403, "机器人不是该群管理员。", "The bot is not an admin of this group."],
  not_friend: [403, "机器人不是该用户的好友。", "The bot is not a friend of this user."],
  not_space_member: [403, "不是该空间成员。", "Not a member of this space."],
  group_disbanded: [403, "群聊已解散，无法发送消息。", "The group has been disbanded; messages can no longer be sent."],
  cannot_remove_privileged: [
    403,
    "群主和管理员不能通过机器人 API 移除。",
    "The group owner and managers cannot be removed through the bot API.",
  ],
  app_bot_unsupported: [403, "应用机器人不支持该操作。", "This operation is not supported for app bots."],
  app_bot_dm_only: [403, "应用机器人仅支持私聊频道操作。", "App bots can only operate on direct message channels."],
  avatar_unsupported: [403, "该类型的机器人不支持该操作。", "This operation is not supported for avatars."],
  conversation_not_started: [
    403,
    "用户尚未与该机器人发起会话。",
    "The user has not started a conversation with this bot.",
  ],
  message_edit_forbidden: [403, "只能编辑自己发送的消息。", "You can only edit messages you sent."],
  obo_not_authorized: [403, "无权代表该用户操作。", "Not authorized to act on behalf of this user."],
  obo_grant_not_found: [404, "OBO 授权不存在。", "OBO grant not found."],
  message_not_found: [404, "消息不存在。", "Message not found."],
  user_not_found: [404, "用户不存在。", "User not found."],
  payload_too_large: [413, "上传文件大小超过限制。", "The uploaded file exceeds the maximum allowed size."],
  query_failed: [500, ...INTERNAL],
  store_failed: [500, ...INTERNAL],
  send_failed: [500, ...INTERNAL],
  upload_failed: [500, ...INTERNAL],
  im_token_failed: [500, ...INTERNAL],
  upstream_failed: [502, ...INTERNAL],
  "rate.limited": [429, "请求过于频繁，请稍后再试。", "Too many requests, please try again later."],
  "message.not_found": [404, "消息不存在或已删除。", "Message not found or already deleted."],
  "message.request_invalid": [400, "请求参数有误。", "Invalid request."],
  "messages_search.disabled": [503, "当前部署未启用搜索功能。", "Search is not enabled on this deployment."],
  "messages_search.internal": [500, ...INTERNAL],
  "messages_search.upstream_unavailable": [503, ...INTERNAL],
  "messages_search.not_found": [404, "未找到对应频道或资源。", "Channel or resource not found for search."],
  "messages_search.validation_failed": [400, "搜索请求参数无效。", "Invalid search request."],
  "messages_search.rate_limited": [429, "搜索请求过于频繁，请稍后再试。", "Search rate limit exceeded."],
  "usersecret.not_found": [404, "未找到对应的密钥。", "Secret not found."],
  "usersecret.request_invalid": [400, "请求无效。", "Invalid request."],
  "usersecret.unauthorized": [401, "认证失败。", "Authentication failed."],
  "usersecret.ambiguous": [
    422,
    "该名称匹配到多个密钥，请进一步指明。",
    "The name matches multiple secrets. Please disambiguate.",
  ],
  "incomingwebhook.mgmt_request_invalid": [400, "请求参数无效。", "Invalid request."],
  "incomingwebhook.mgmt_forbidden": [
    403,
    "你没有权限管理此 webhook。",
    "You do not have permission to manage this webhook.",
  ],
  "incomingwebhook.mgmt_not_found": [404, "webhook 不存在。", "The webhook does not exist."],
  "incomingwebhook.mgmt_group_not_found": [
    404,
    "群不存在或已解散。",
    "The group does not exist or has been disbanded.",
  ],
  "incomingwebhook.mgmt_thread_not_found": [
    404,
    "子区不存在或不可用。",
    "The thread does not exist or is not available.",
  ],
  "incomingwebhook.mgmt_quota_exceeded": [409, "每个群最多 10 个 webhook。", "Each group allows at most 10 webhooks."],
  "incomingwebhook.mgmt_creator_quota_exceeded": [
    409,
    "你在该群最多可创建 5 个 webhook。",
    "You can create at most 5 webhooks in this group.",
  ],
} as const;

export type RefusalCode = keyof typeof REFUSALS;

const OLDER_TEXTS: Partial<Record<RefusalCode, string>> = {
  not_group_member: "bot is not a member of this group",
  not_friend: "bot is not a friend of this user",
};

export const JSON_TYPE = { "content-type": "application/json; charset=utf-8" };

interface RefusalOptions {
  /** The HTTP status. Most routes say 400 whatever happened. */
  status?: number | undefined;
  details?: Record<string, unknown> | undefined;
  headers?: Record<string, string> | undefined;
}

/** Thrown by a route to answer with one of the server's errors. */
export class Refusal extends Error {
  readonly code: RefusalCode;
  readonly #options: RefusalOptions;

  constructor(code: RefusalCode, options: RefusalOptions = {}) {
    if (!Object.hasOwn(REFUSALS, code)) {
      throw new Error(`"${code}" is not a refusal code. Use one of: ${Object.keys(REFUSALS).join(", ")}.`);
    }
    super(code);
    this.code = code;
    this.#options = options;
  }

  toResponse(generation: Generation, english: boolean): Response {
    const { status = 400, details = {}, headers } = this.#options;
    const [http_status, chinese, inEnglish] = REFUSALS[this.code];
    const message = english ? inEnglish : chinese;
    const older = { msg: OLDER_TEXTS[this.code] ?? chinese, ...(status === 400 && { status }) };
    const current = { error: { code: this.#fullCode(), details, http_status, message }, msg: message, status };
    const body = JSON.stringify(generation === "older" ? older : current);
    return new Response(body, { status, headers: { ...JSON_TYPE, ...headers } });
  }

  #fullCode(): string {
    if (this.code === "rate.limited") return `err.shared.${this.code}`;
    return `err.server.${this.code.includes(".") ? "" : "bot_api."}${this.code}`;
  }
}

export function refuse(code: RefusalCode, status?: number, details?: RefusalOptions["details"]): never {
  throw new Refusal(code, { status, details });
}

export function invalid(field?: string): never {
  refuse("request_invalid", 400, field === undefined ? {} : { field });
}
