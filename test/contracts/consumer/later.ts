import { UNKNOWN_ID } from "../../../src/cli/verify-states/survey.ts";
import { type Contract, done, echoed, EXAMPLE, GROUP, integer, like, listOf, matching, NONE, refused, sent, THREAD } from "./contract.ts";

const { groupNo, shortId, peerUid, spaceId, messageId, cursor, eventId } = EXAMPLE;
const inSpace = { space_id: sent("spaceId") };
const FAR_PAGE = 10_000;
const SHOWN = { message_id: echoed("messageId", true), message_seq: integer(7), from_uid: like("ann"), timestamp: integer(1_797_731_300), payload: {} };

function shown(target: string): Pick<Contract, "response" | "call" | "outcome"> {
  return {
    response: { body: SHOWN },
    call: (client) => client.message(target, messageId),
    outcome: { gives: { message_id: messageId, target } },
  };
}

const notFound = { response: refused(400, 404, "message.not_found").response, outcome: { gives: undefined } };

function queued(event_type: string, fields: string[]): Omit<Contract, "description"> {
  const event_data = Object.fromEntries(fields.map((name) => [name, like("text")]));
  return {
    operation: "listEvents",
    request: { body: { event_id: sent("cursor"), limit: 1 } },
    response: { body: { status: 1, results: [{ event_id: echoed("eventId"), event_type, event_data }] } },
    call: (client) => client.events.list({ after: cursor, limit: 1 }),
    outcome: { gives: [{ event_id: eventId, event_type }] },
  };
}

// Read from the source of later servers. None of it has been run against one.
const CASES: Contract[] = [
  { operation: "getGroupMessage", description: "a group's message is found by its id", given: ["a shown message in a group"], ...shown(GROUP) },
  { operation: "getThreadMessage", description: "a thread's message is found by its id", given: ["a shown message in a thread"], ...shown(THREAD) },
  { operation: "getDirectMessage", description: "a DM's message is found by its id", given: ["a shown message in a DM"], ...shown(`user:${peerUid}`) },
  {
    operation: "getGroupMessage",
    description: "an edited message comes with its new payload",
    given: ["a shown message that was edited"],
    response: { body: { ...SHOWN, message_extra: { content_edit: { type: 1, content: like("edited") } } } },
    call: (client) => client.message(GROUP, messageId),
    outcome: { gives: { message_id: messageId, edit: { type: 1, content: "edited" } } },
  },
  {
    operation: "getGroupMessage",
    description: "a revoked message is not found",
    given: ["a revoked message"],
    call: (client) => client.message(GROUP, messageId),
    ...notFound,
  },
  {
    operation: "getGroupMessage",
    description: "an unknown message is not found",
    given: ["a group"],
    request: { path: { message_id: "1" } },
    call: (client) => client.message(GROUP, "1"),
    ...notFound,
  },
  {
    operation: "archiveThread",
    description: "the bot archives its own thread",
    given: ["a thread that the bot may delete"],
    call: (client) => client.threads.archive(groupNo, shortId),
    ...done,
  },
  {
    operation: "getUsers",
    description: "a batch tells users from unknown uids",
    given: ["a friend"],
    request: { body: { uids: [sent("peerUid"), UNKNOWN_ID] } },
    response: { body: { users: [{ uid: echoed("peerUid"), name: like("Ann") }], missing_uids: [UNKNOWN_ID] } },
    call: (client) => client.users.getMany([peerUid, UNKNOWN_ID]),
    outcome: { gives: { users: [{ name: "Ann" }], missing_uids: [UNKNOWN_ID] } },
  },
  {
    operation: "getSpacePrincipal",
    description: "a member of a space is confirmed",
    given: ["a space with the bot, its owner and a friend"],
    request: { query: inSpace },
    response: { body: { uid: echoed("peerUid"), principal_type: like("human") } },
    call: (client) => client.users.inSpace(peerUid, spaceId),
    outcome: { gives: { uid: peerUid } },
  },
  {
    operation: "getSpacePrincipal",
    description: "someone outside a space is not found",
    request: { path: { uid: UNKNOWN_ID }, query: { space_id: UNKNOWN_ID } },
    response: refused(404, 404, "bot_api.user_not_found").response,
    call: (client) => client.users.inSpace(UNKNOWN_ID, UNKNOWN_ID),
    outcome: { gives: undefined },
  },
  {
    operation: "listSpaceMembers",
    description: "a page past a space's last member is empty",
    given: ["a space whose members come in pages"],
    request: { query: { ...inSpace, limit: "200", page: String(FAR_PAGE) } },
    response: { body: NONE },
    call: async (client) => (await client.raw.GET("/v1/bot/space/members", { params: { query: { space_id: spaceId, limit: 200, page: FAR_PAGE } } })).data ?? [],
    outcome: { gives: [] },
  },
  {
    operation: "listOwnerGrants",
    description: "an owner's grant says who gave it and whether it holds",
    given: ["a bot with a grant from its owner"],
    request: { query: inSpace },
    response: { body: listOf({ grantor_uid: "olga", grant_state: "ACTIVE" }) },
    call: (client) => client.personas.ownerGrant(spaceId),
    outcome: { gives: { grantor_uid: "olga" } },
  },
  {
    operation: "getCardProfile",
    description: "the profile has the switches of this bot",
    given: ["a bot with switches for its cards"],
    response: { body: { config: { display_enabled: like(true), interaction_enabled: like(false) } } },
    call: async (client) => (await client.raw.GET("/v1/bot/card/profile")).data?.config,
    outcome: { gives: { interaction_enabled: false } },
  },
  {
    operation: "uploadFile",
    description: "an upload through the server is refused for its extension",
    given: ["a bot whose uploads are checked by extension"],
    request: { file: { field: "file", name: "verify.exe", type: "text/plain", data: Buffer.from("x") } },
    call: (client) => client.files.uploadMultipart({ name: "verify.exe", data: new Blob(["x"], { type: "text/plain" }) }),
    ...refused(400, 400, "bot_api.file_type_unsupported"),
  },
  {
    operation: "listGroups",
    description: "a bot's overall limit gives 429 and names its scope",
    given: ["a bot over its overall limit"],
    response: { ...refused(429, 429, "err.shared.rate.limited").response, headers: { "Retry-After": matching(/^\d+$/, "1"), "X-RateLimit-Scope": "bot" } },
    call: (client) => client.groups.list(),
    outcome: { throws: { code: "rate_limited", retryAfterMs: 1000 } },
  },
  { description: "a mention in a document names the comment", given: ["a queued mention in a document"], ...queued("doc_comment_mention", ["doc_id", "comment_id", "from_uid", "text"]) },
  { description: "a task names its source and what to do", given: ["a queued task"], ...queued("bot_task", ["source", "task_type", "prompt"]) },
  { description: "a change of the bot's settings is queued", given: ["a queued change of the bot's settings"], ...queued("bot_setting_updated", ["scope"]) },
  {
    operation: "listGroupMembers",
    description: "a group that the list leaves out still gives its members",
    given: ["a group that the list leaves out"],
    response: { body: listOf({ uid: "olga", name: "Olga", role: 1, robot: 0 }) },
    call: (client) => client.groups.members(groupNo),
    outcome: { gives: [{ uid: "olga" }] },
  },
  {
    operation: "register",
    description: "an avatar registers without an owner",
    given: ["an avatar"],
    request: { body: {} },
    response: { body: { robot_id: like("bot_a"), im_token: like("bf_example"), ws_url: like("wss://chat.example.com/ws"), owner_uid: "", bot_type: "avatar" } },
    call: (client) => client.register(),
    outcome: { gives: { owner_uid: "", bot_type: "avatar" } },
  },
  {
    operation: "getUser",
    description: "an avatar is refused a route that it lacks",
    given: ["an avatar"],
    request: { query: { uid: UNKNOWN_ID } },
    response: { status: 400, body: { error: { code: "err.server.bot_api.avatar_unsupported", http_status: integer(403), message: like("请求被拒绝。") }, msg: like("请求被拒绝。") } },
    call: (client) => client.users.get(UNKNOWN_ID),
    outcome: { throws: { code: "avatar_unsupported" } },
  },
];

export const laterContracts: Contract[] = CASES.map((contract) => ({ ...contract, later: true }));
