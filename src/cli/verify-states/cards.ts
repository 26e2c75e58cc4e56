import { type CardPayload, PayloadType } from "../../client/payloads/payload.ts";
import { toServerEvent } from "../../client/server-event.ts";
import { requireStillQueued } from "./messages.ts";
import type { State } from "./state.ts";
import { LABEL } from "./workshop.ts";

export function cardOf(words: string): CardPayload {
  const card = { type: "AdaptiveCard", version: "1.5", body: [{ type: "TextBlock", text: words }] };
  return { type: PayloadType.CARD, card_version: "1.5", profile: "octo/v1", card };
}

function editedCard(card_seq?: number): State {
  return {
    gives: ["groupNo", "messageId"],
    async make({ client, workshop }) {
      const groupNo = await workshop.group();
      const messageId = await workshop.post(groupNo, cardOf(LABEL));
      await client.edit(`group:${groupNo}`, messageId, { ...cardOf(`${LABEL}, edited`), card_seq });
      return { groupNo, messageId };
    },
  };
}

export const cardStates = {
  "a card that the bot has edited": editedCard(),
  "a card whose last frame has card_seq 2": editedCard(2),
  "a queued press": {
    gives: ["cursor", "eventId", "messageId"],
    async find(turn) {
      const events = await turn.client.events.list({ limit: 100 });
      // The raw type decides, so that a press of another shape fails its contract and is not skipped.
      const queued = events.find(({ event_type }) => event_type === "card_action");
      if (!queued) return "no press is in the bot's event queue: stop the bot, and press one of its buttons";
      const event = toServerEvent(queued);
      turn.checkStillHolds = (): Promise<void> => requireStillQueued(turn, event.event_id);
      const messageId = event.type === "press" ? event.message_id : "";
      return { cursor: event.event_id - 1, eventId: event.event_id, messageId };
    },
  },
} satisfies Record<string, State>;
