import { UNKNOWN_ID } from "../../../src/cli/verify-states/survey.ts";
import { type Contract, done, echoed, EXAMPLE, GROUP, inGroup, integer, like, listOf, matching, NONE, refused, sent } from "./contract.ts";

const { messageId, secretName, secretValue, cursor, eventId, lastEventId } = EXAMPLE;
const COMMANDS = [{ command: "/help", description: "Show what I can do" }];
const FAR_CURSOR = 2 ** 52;

export const botContracts: Contract[] = [
  {
    operation: "register",
    description: "registering gives the bot's identity and its socket",
    given: ["a bot whose socket may be kicked"],
    request: { body: {} },
    response: {
      body: { robot_id: like("bot_a"), im_token: like("bf_example"), ws_url: matching(/^wss?:\/\/.+$/, "wss://chat.example.com/ws"), owner_uid: like("olga") },
    },
    call: (client) => client.register(),
    outcome: { gives: { robot_id: "bot_a", owner_uid: "olga" } },
  },
  { operation: "heartbeat", description: "a heartbeat is taken", call: (client) => client.heartbeat(), ...done },
  {
    operation: "setCommands",
    description: "the command menu is replaced",
    given: ["a bot whose commands may be replaced"],
    request: { body: { commands: COMMANDS } },
    call: (client) => client.setCommands(COMMANDS),
    ...done,
  },
  {
    operation: "listGroups",
    description: "a wrong token is refused",
    request: { token: "bf_wrong" },
    call: (client) => client.groups.list(),
    ...refused(401, 401, "bot_api.auth_failed"),
  },
  {
    operation: "listGroupWebhooks",
    description: "too many requests give 429 and Retry-After",
    given: ["a bot over its rate limit"],
    request: { path: { group_no: UNKNOWN_ID } },
    response: {
      ...refused(429, 429, "err.shared.rate.limited").response,
      headers: { "Retry-After": matching(/^\d+$/, "3") },
    },
    call: (client) => client.webhooks.list(`group:${UNKNOWN_ID}`),
    outcome: { throws: { code: "rate_limited", retryAfterMs: 3000 } },
  },
  {
    operation: "listEvents",
    description: "nothing is queued past the last event",
    request: { body: { event_id: FAR_CURSOR } },
    response: { body: { status: 1, results: NONE } },
    call: (client) => client.events.list({ after: FAR_CURSOR }),
    outcome: { gives: [] },
  },
  {
    operation: "listEvents",
    description: "a queued message keeps its exact id",
    given: ["a queued message"],
    request: { body: { event_id: sent("cursor"), limit: 1 } },
    response: {
      body: {
        status: 1,
        results: [
          {
            event_id: echoed("eventId"),
            message: { message_id: echoed("messageId", true), message_seq: integer(10), from_uid: like("ann"), timestamp: integer(1_797_731_300), payload: {} },
          },
        ],
      },
    },
    call: (client) => client.events.list({ after: cursor, limit: 1 }),
    outcome: { gives: [{ event_id: eventId, message: { message_id: messageId, target: "user:ann" } }] },
  },
  {
    operation: "listEvents",
    description: "the cursor is exclusive, and an ack removes one event only",
    given: ["four queued events, the third acknowledged"],
    request: { body: { event_id: sent("cursor") } },
    response: { body: { status: 1, results: [{ event_id: echoed("eventId") }, { event_id: echoed("lastEventId") }] } },
    call: (client) => client.events.list({ after: cursor }),
    outcome: { gives: [{ event_id: eventId }, { event_id: lastEventId }] },
  },
  {
    operation: "ackEvent",
    description: "an ack is taken, also for an event that is not queued",
    request: { path: { event_id: "0" } },
    call: (client) => client.events.ack(0),
    ...done,
  },
  {
    operation: "getCardProfile",
    description: "the card profile says what cards may hold",
    response: {
      body: {
        enabled: like(true),
        card_version: like("1.5"),
        profiles: listOf("octo/v1"),
        elements: listOf("TextBlock"),
        inputs: listOf("Input.Text"),
        actions: listOf("Action.OpenUrl"),
        limits: { max_payload_bytes: integer(524_288), max_nodes: integer(200), max_depth: integer(16) },
      },
    },
    call: (client) => client.cards.profile(),
    outcome: { gives: { enabled: true, limits: { max_nodes: 200 } } },
  },
  {
    operation: "clearCardRevisions",
    description: "a card's earlier versions are cleared",
    given: ["cards are on", "a card that the bot has edited"],
    request: { body: { ...inGroup, message_id: sent("messageId") } },
    response: { body: { cleared: 1 } },
    call: (client) => client.cards.clearRevisions(GROUP, messageId),
    outcome: { gives: { cleared: 1 } },
  },
  {
    operation: "clearCardRevisions",
    description: "cards that are off are refused as such",
    given: ["cards are off"],
    request: { body: { channel_id: UNKNOWN_ID, channel_type: 2, message_id: "1" } },
    call: (client) => client.cards.clearRevisions(`group:${UNKNOWN_ID}`, "1"),
    ...refused(400, 400, "bot_api.card_disabled"),
  },
  {
    operation: "getPersonaGrant",
    description: "a persona names who granted it",
    given: ["a bot with a persona"],
    response: { body: { grantor_uid: like("olga"), persona_prompt: like("Be brief."), active: like(true), global_enabled: like(true) } },
    call: (client) => client.personas.grant(),
    outcome: { gives: { grantor_uid: "olga" } },
  },
  {
    operation: "getPersonaGrant",
    description: "no persona is a refusal with its own code",
    given: ["a bot with no persona"],
    response: refused(404, 404, "bot_api.obo_grant_not_found").response,
    call: (client) => client.personas.grant(),
    outcome: { gives: undefined },
  },
  {
    operation: "resolveSecret",
    description: "a secret is found by its name",
    given: ["a secret of the bot's owner"],
    request: { body: { query: sent("secretName") } },
    response: { body: { secret_id: like("f3ac7d2f"), value: echoed("secretValue") } },
    call: (client) => client.secrets.resolve(secretName),
    outcome: { gives: { value: secretValue } },
  },
  {
    operation: "resolveSecret",
    description: "a name that fits two secrets gives the candidates",
    given: ["two secrets with like names"],
    request: { body: { query: sent("secretName") } },
    call: (client) => client.secrets.resolve(secretName),
    ...refused(422, 422, "usersecret.ambiguous", { candidates: listOf({ secret_id: "f3ac7d2f", display_name: "deploy one" }, 2) }),
  },
  {
    operation: "resolveSecret",
    description: "an unknown secret is not found",
    request: { body: { query: UNKNOWN_ID } },
    call: (client) => client.secrets.resolve(UNKNOWN_ID),
    ...refused(404, 404, "usersecret.not_found"),
  },
];
