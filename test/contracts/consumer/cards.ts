import { cardOf } from "../../../src/cli/verify-states/cards.ts";
import type { StateName } from "../../../src/cli/verify-states/index.ts";
import { UNKNOWN_ID } from "../../../src/cli/verify-states/survey.ts";
import { LABEL } from "../../../src/cli/verify-states/workshop.ts";
import { type Contract, done, echoed, EXAMPLE, GROUP, inGroup, integer, like, NONE, refused, sent } from "./contract.ts";

const { cursor, eventId, groupNo, messageId } = EXAMPLE;
const ON: StateName[] = ["the current generation", "cards are on"];
const AT_FRAME_2: StateName[] = [...ON, "a card whose last frame has card_seq 2"];
const FAR_CURSOR = Number.MAX_SAFE_INTEGER;

const textCard = (text: string): { body: object[] } => ({ body: [{ type: "TextBlock", text }] });
const question = { body: [{ type: "Input.Text", id: "note" }], actions: [{ type: "Action.Submit", id: "ok", title: LABEL, data: { ref: "r1" } }] };
const relativeLink = cardOf("[notes](notes.md)");
const accepted = { response: { body: { message_id: integer(messageId) } }, outcome: { gives: { message_id: messageId } } };

function editing(content: object): Contract["request"] {
  return { body: { ...inGroup, message_id: sent("messageId"), content_edit: JSON.stringify(content) } };
}

export const cardContracts: Contract[] = [
  {
    operation: "sendMessage",
    description: "a card that only displays is posted",
    given: [...ON, "a group to write in"],
    request: { body: { ...inGroup, payload: cardOf(LABEL) } },
    call: (client) => client.cards.send(GROUP, textCard(LABEL)),
    ...accepted,
  },
  {
    operation: "sendMessage",
    description: "a card with an input, a button and a field of the sender's is posted",
    given: [...ON, "a group to write in"],
    request: { body: { ...inGroup, payload: { ...cardOf(""), profile: "octo/v2", card: { type: "AdaptiveCard", version: "1.5", ...question }, purpose: "verify" } } },
    call: (client) => client.cards.send(GROUP, question, { fields: { purpose: "verify" } }),
    ...accepted,
  },
  {
    operation: "sendMessage",
    description: "a card with a relative link in its Markdown is refused",
    given: [...ON, "a group to write in"],
    request: { body: { ...inGroup, payload: relativeLink } },
    response: refused(400, 400, "bot_api.card_invalid").response,
    // The client's own methods would not let it out.
    call: (client) => client.raw.POST("/v1/bot/sendMessage", { body: { channel_id: groupNo, channel_type: 2, payload: { ...relativeLink } } }),
    outcome: { gives: { error: { error: { code: "err.server.bot_api.card_invalid" } } } },
  },
  {
    operation: "sendMessage",
    description: "a card in a person's name is refused",
    given: [...ON, "a group to write in"],
    request: { body: { ...inGroup, payload: cardOf(LABEL), on_behalf_of: UNKNOWN_ID } },
    call: (client) => client.send(GROUP, cardOf(LABEL), { onBehalfOf: UNKNOWN_ID }),
    ...refused(400, 400, "bot_api.card_obo_forbidden"),
  },
  {
    operation: "sendMessage",
    description: "a card is refused while cards are off",
    given: ["cards are off"],
    request: { body: { channel_id: UNKNOWN_ID, channel_type: 2, payload: cardOf(LABEL) } },
    call: (client) => client.cards.send(`group:${UNKNOWN_ID}`, textCard(LABEL)),
    ...refused(400, 400, "bot_api.card_disabled"),
  },
  {
    operation: "editMessage",
    description: "a transient frame with a higher card_seq replaces a card",
    given: AT_FRAME_2,
    request: editing({ ...cardOf("next"), card_seq: 4, transient: true }),
    call: (client) => client.cards.replace(GROUP, messageId, textCard("next"), { cardSeq: 4, transient: true }),
    ...done,
  },
  {
    operation: "editMessage",
    description: "a frame whose card_seq does not rise is refused",
    given: AT_FRAME_2,
    request: editing({ ...cardOf("late"), card_seq: 2 }),
    call: (client) => client.cards.replace(GROUP, messageId, textCard("late"), { cardSeq: 2 }),
    ...refused(400, 409, "bot_api.card_seq_conflict"),
  },
  {
    operation: "editMessage",
    description: "a frame without a card_seq always wins",
    given: AT_FRAME_2,
    request: editing(cardOf("last")),
    call: (client) => client.cards.replace(GROUP, messageId, textCard("last")),
    ...done,
  },
  {
    operation: "editMessage",
    description: "a card does not turn into text",
    given: AT_FRAME_2,
    request: editing({ type: 1, content: "text" }),
    call: (client) => client.edit(GROUP, messageId, "text"),
    ...refused(400, 400, "bot_api.request_invalid", { field: "content_edit" }),
  },
  {
    operation: "listEvents",
    description: "a press names the card, the button and the person",
    given: [...ON, "a queued press"],
    request: { body: { event_id: sent("cursor"), limit: 1 } },
    response: {
      body: {
        status: 1,
        results: [
          {
            event_id: echoed("eventId"),
            event_type: "card_action",
            event_data: { message_id: echoed("messageId"), channel_id: like(groupNo), channel_type: integer(2), action_id: like("ok"), operator_uid: like("ann"), acted_at: integer(1_797_746_390) },
          },
        ],
      },
    },
    call: (client) => client.events.list({ after: cursor, limit: 1 }),
    outcome: { gives: [{ event_id: eventId, event_data: { message_id: messageId, operator_uid: "ann" } }] },
  },
  {
    operation: "listEvents",
    description: "a read that asks to wait is answered, whether or not the server waits",
    request: { body: { event_id: FAR_CURSOR, wait: 1 } },
    response: { body: { status: 1, results: NONE } },
    call: (client) => client.events.list({ after: FAR_CURSOR, wait: 1 }),
    outcome: { gives: [] },
  },
];
