import { cardOf, type cardStates as known } from "../verify-states/cards.ts";
import { queuedEvent } from "./messages.ts";
import type { MockState, MockStates } from "./state.ts";

function editedCard(card_seq?: number): MockState {
  return async (stage) => {
    const { groupNo, target } = stage.group();
    stage.fake.setFeatures({ cards: true });
    const { message_id } = await stage.client.send(target, cardOf("first"));
    await stage.client.edit(target, message_id, { ...cardOf("second"), card_seq });
    return { groupNo, messageId: message_id };
  };
}

export const cardStates: MockStates<typeof known> = {
  "a card that the bot has edited": editedCard(),
  "a card whose last frame has card_seq 2": editedCard(2),
  async "a queued press"(stage) {
    stage.newBot();
    stage.fake.setFeatures({ cards: true });
    const card = await stage.client.cards.send("user:ann", { actions: [{ type: "Action.Submit", id: "go" }] });
    stage.fake.press("ann", card, "go");
    return { ...(await queuedEvent(stage)), messageId: card.message_id };
  },
};
