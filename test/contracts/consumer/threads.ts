import { UNKNOWN_ID } from "../../../src/cli/verify-states/survey.ts";
import { LABEL } from "../../../src/cli/verify-states/workshop.ts";
import { type Contract, done, echoed, exactly, EXAMPLE, integer, like, listOf, matching, refused, sent } from "./contract.ts";

const { groupNo, shortId, messageId } = EXAMPLE;
const UNKNOWN_THREAD = "1000000000000000001";
const unknownThread = { path: { short_id: UNKNOWN_THREAD } };
const thread = {
  short_id: matching(/^\w+$/, shortId),
  group_no: echoed("groupNo"),
  channel_id: matching(/^.+____\w+$/, `${groupNo}____${shortId}`),
  channel_type: exactly(5),
  name: like("Storage"),
  creator_uid: like("ann"),
  status: integer(1),
};

export const threadContracts: Contract[] = [
  {
    operation: "listThreads",
    description: "threads come in counted pages",
    given: ["a thread"],
    request: { query: { page_index: "1", page_size: "100" } },
    response: { body: { count: integer(1), list: listOf(thread) } },
    call: (client) => client.threads.list(groupNo),
    outcome: { gives: [{ short_id: shortId }] },
  },
  {
    operation: "listThreads",
    description: "an unknown group's threads are refused as not a member",
    request: { path: { group_no: UNKNOWN_ID }, query: { page_index: "1", page_size: "100" } },
    call: (client) => client.threads.list(UNKNOWN_ID),
    ...refused(400, 403, "bot_api.not_group_member"),
  },
  {
    operation: "createThread",
    description: "a thread starts from a message, whose id goes both ways as an exact number",
    given: ["a message from the bot"],
    request: { body: { name: LABEL, source_message_id: sent("messageId", true) } },
    response: { body: { ...thread, name: LABEL, source_message_id: echoed("messageId", true) } },
    call: (client) => client.threads.create(groupNo, LABEL, { sourceMessageId: messageId }),
    outcome: { gives: { short_id: shortId, source_message_id: messageId } },
  },
  {
    operation: "getThread",
    description: "a thread has its record",
    given: ["a thread"],
    response: { body: { ...thread, short_id: echoed("shortId") } },
    call: (client) => client.threads.get(groupNo, shortId),
    outcome: { gives: { name: "Storage" } },
  },
  {
    operation: "getThread",
    description: "an unknown thread is a failed query",
    given: ["a group"],
    request: unknownThread,
    response: refused(400, 500, "bot_api.query_failed").response,
    call: (client) => client.threads.get(groupNo, UNKNOWN_THREAD),
    outcome: { throws: { code: "query_failed", transient: false } },
  },
  {
    operation: "deleteThread",
    description: "the bot deletes its own thread",
    given: ["a thread that the bot may delete"],
    call: (client) => client.threads.delete(groupNo, shortId),
    ...done,
  },
  {
    operation: "deleteThread",
    description: "deleting an unknown thread fails for good",
    given: ["a group to write in"],
    request: unknownThread,
    response: refused(400, 500, "bot_api.store_failed").response,
    call: (client) => client.threads.delete(groupNo, UNKNOWN_THREAD),
    outcome: { throws: { code: "store_failed", transient: false } },
  },
  {
    operation: "listThreadMembers",
    description: "those who take part in a thread are listed",
    given: ["a thread"],
    response: { body: listOf({ uid: "ann", name: "Ann", role: integer(1) }) },
    call: (client) => client.threads.members(groupNo, shortId),
    outcome: { gives: [{ uid: "ann" }] },
  },
  {
    operation: "joinThread",
    description: "the bot joins a thread, also one that it is in",
    given: ["a thread to write in"],
    call: (client) => client.threads.join(groupNo, shortId),
    ...done,
  },
  {
    operation: "leaveThread",
    description: "the bot leaves a person's thread",
    given: ["a person's thread that the bot has joined"],
    call: (client) => client.threads.leave(groupNo, shortId),
    ...done,
  },
  {
    operation: "leaveThread",
    description: "the bot cannot leave a thread that it made",
    given: ["a thread to write in"],
    response: refused(400, 500, "bot_api.store_failed").response,
    call: (client) => client.threads.leave(groupNo, shortId),
    outcome: { throws: { code: "store_failed", transient: false } },
  },
  {
    operation: "getThreadMd",
    description: "THREAD.md has content and a version, even when there is none",
    given: ["a thread"],
    response: { body: { content: like(""), version: integer(0) } },
    call: (client) => client.threads.readMd(groupNo, shortId),
    outcome: { gives: { content: "", version: 0 } },
  },
  {
    operation: "updateThreadMd",
    description: "writing THREAD.md gives its version",
    given: ["a thread to write in"],
    request: { body: { content: LABEL } },
    response: { body: { version: integer(1) } },
    call: (client) => client.threads.writeMd(groupNo, shortId, LABEL),
    outcome: { gives: { version: 1 } },
  },
];
