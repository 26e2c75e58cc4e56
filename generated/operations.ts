// Generated from spec/dmwork-bot.yaml by `npm run generate`. Do not edit.

import * as schemas from "./schemas.ts";

export const OPERATIONS = {
  register: {"method":"POST","path":"/v1/bot/register","safeToRepeat":false,"permanentCodes":[],"currentOnly":false,"rateLimit":"address","answer":schemas.zRegisterResponse},
  heartbeat: {"method":"POST","path":"/v1/bot/heartbeat","safeToRepeat":true,"permanentCodes":[],"currentOnly":false,"rateLimit":"address","answer":schemas.zHeartbeatResponse},
  sendMessage: {"method":"POST","path":"/v1/bot/sendMessage","safeToRepeat":false,"permanentCodes":["query_failed"],"currentOnly":false,"rateLimit":"address","answer":schemas.zSendMessageResponse},
  sendTyping: {"method":"POST","path":"/v1/bot/typing","safeToRepeat":true,"permanentCodes":["query_failed"],"currentOnly":false,"rateLimit":"address","answer":schemas.zSendTypingResponse},
  sendReadReceipt: {"method":"POST","path":"/v1/bot/readReceipt","safeToRepeat":true,"permanentCodes":["query_failed"],"currentOnly":false,"rateLimit":"address","answer":schemas.zSendReadReceiptResponse},
  syncMessages: {"method":"POST","path":"/v1/bot/messages/sync","safeToRepeat":true,"permanentCodes":[],"currentOnly":false,"rateLimit":"address","answer":schemas.zSyncMessagesResponse},
  listGroups: {"method":"GET","path":"/v1/bot/groups","safeToRepeat":true,"permanentCodes":[],"currentOnly":false,"rateLimit":"address","answer":schemas.zListGroupsResponse},
  getGroup: {"method":"GET","path":"/v1/bot/groups/{group_no}","safeToRepeat":true,"permanentCodes":[],"currentOnly":false,"rateLimit":"address","answer":schemas.zGetGroupResponse},
  listGroupMembers: {"method":"GET","path":"/v1/bot/groups/{group_no}/members","safeToRepeat":true,"permanentCodes":[],"currentOnly":false,"rateLimit":"address","answer":schemas.zListGroupMembersResponse},
  getGroupMd: {"method":"GET","path":"/v1/bot/groups/{group_no}/md","safeToRepeat":true,"permanentCodes":[],"currentOnly":false,"rateLimit":"address","answer":schemas.zGetGroupMdResponse},
  getUser: {"method":"GET","path":"/v1/bot/user/info","safeToRepeat":true,"permanentCodes":["query_failed"],"currentOnly":false,"rateLimit":"address","answer":schemas.zGetUserResponse},
} as const;
