import { UNKNOWN_ID } from "../../../src/cli/verify-states/survey.ts";
import { LABEL } from "../../../src/cli/verify-states/workshop.ts";
import { type Contract, done, EXAMPLE, GROUP, inGroup, inThread, integer, refused, sent, THREAD } from "./contract.ts";

const { messageId, peerUid, spaceId } = EXAMPLE;
const payload = { type: 1, content: LABEL };
const accepted = {
  response: { body: { message_id: integer(messageId) } },
  outcome: { gives: { message_id: messageId } },
};

export const messageContracts: Contract[] = [
  {
    operation: "sendMessage",
    description: "a message to a group gets a 64-bit id",
    given: ["a group to write in"],
    request: { body: { ...inGroup, payload } },
    call: (client) => client.sendText(GROUP, LABEL),
    ...accepted,
  },
  {
    operation: "sendMessage",
    description: "a message goes to a thread",
    given: ["a thread to write in"],
    request: { body: { ...inThread, payload } },
    call: (client) => client.sendText(THREAD, LABEL),
    ...accepted,
  },
  {
    operation: "sendMessage",
    description: "a DM goes to a friend, in a named space",
    given: ["a friend who may be written to"],
    request: { headers: { "X-Space-ID": sent("spaceId") }, body: { channel_id: sent("peerUid"), channel_type: 1, payload } },
    call: (client) => client.sendText(`user:${peerUid}`, LABEL, { spaceId }),
    ...accepted,
  },
  {
    operation: "sendMessage",
    description: "a DM to a stranger is refused",
    request: { body: { channel_id: UNKNOWN_ID, channel_type: 1, payload } },
    call: (client) => client.sendText(`user:${UNKNOWN_ID}`, LABEL),
    ...refused(400, 403, "bot_api.not_friend"),
  },
  {
    operation: "sendMessage",
    description: "a message to an unknown group is a failed query",
    request: { body: { channel_id: UNKNOWN_ID, channel_type: 2, payload } },
    response: refused(400, 500, "bot_api.query_failed").response,
    call: (client) => client.sendText(`group:${UNKNOWN_ID}`, LABEL),
    outcome: { throws: { code: "query_failed", transient: false, outcomeUnknown: false } },
  },
  {
    operation: "sendMessage",
    description: "a message to a group that removed the bot is refused",
    given: ["a group that the bot was removed from"],
    request: { body: { ...inGroup, payload } },
    call: (client) => client.sendText(GROUP, LABEL),
    ...refused(400, 403, "bot_api.not_group_member"),
  },
  {
    operation: "sendMessage",
    description: "a message to a disbanded group is refused",
    given: ["a disbanded group"],
    request: { body: { ...inGroup, payload } },
    call: (client) => client.sendText(GROUP, LABEL),
    ...refused(400, 403, "bot_api.group_disbanded"),
  },
  {
    operation: "sendTyping",
    description: "typing is shown",
    given: ["a group to write in"],
    request: { body: inGroup },
    call: (client) => client.typing(GROUP),
    ...done,
  },
  {
    operation: "sendReadReceipt",
    description: "a read receipt takes ids as strings",
    given: ["a message from the bot"],
    request: { body: { ...inGroup, message_ids: [sent("messageId")] } },
    call: (client) => client.markRead(GROUP, [messageId]),
    ...done,
  },
  {
    operation: "editMessage",
    description: "an edit takes the new payload as JSON text",
    given: ["a message from the bot"],
    request: { body: { ...inGroup, message_id: sent("messageId"), content_edit: '{"type":1,"content":"edited"}' } },
    call: (client) => client.edit(GROUP, messageId, "edited"),
    ...done,
  },
];
