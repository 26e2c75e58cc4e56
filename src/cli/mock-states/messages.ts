import type { messageStates as known } from "../verify-states/messages.ts";
import type { Stage } from "./stage.ts";
import type { MockStates } from "./state.ts";

/** The id of the event at this place in the bot's queue, and the cursor that reads it first. */
export async function queuedEvent({ client }: Stage, place = 0): Promise<{ cursor: number; eventId: number }> {
  const event = (await client.events.list())[place];
  if (!event) throw new Error("The event did not reach the bot's queue.");
  return { cursor: event.event_id - 1, eventId: event.event_id };
}

export const messageStates: MockStates<typeof known> = {
  "a group with three messages"(stage) {
    const { groupNo, target } = stage.group();
    const first = stage.fake.post("olga", target, "one");
    const secondSeq = stage.fake.post("olga", target, "two").message_seq;
    const thirdSeq = stage.fake.post("olga", target, "three").message_seq;
    return { groupNo, firstId: first.message_id, firstSeq: first.message_seq, secondSeq, thirdSeq };
  },
  "a thread of five messages"(stage) {
    const thread = stage.thread();
    for (const word of ["one", "two", "three", "four"]) stage.fake.post("olga", thread.target, word);
    return { ...thread, messageId: stage.fake.post("olga", thread.target, "five").message_id };
  },
  "a message from the bot": (stage) => stage.message(stage.bot, "hello"),
  async "a queued message"(stage) {
    const { message_id } = stage.fake.post("ann", `user:${stage.newBot()}`, "hello");
    return { ...(await queuedEvent(stage)), messageId: message_id };
  },
  async "four queued events, the third acknowledged"(stage) {
    const bot = stage.newBot();
    for (const word of ["one", "two", "three", "four"]) stage.fake.post("ann", `user:${bot}`, word);
    const idAt = async (place: number): Promise<number> => (await queuedEvent(stage, place)).eventId;
    const values = { cursor: await idAt(0), eventId: await idAt(1), lastEventId: await idAt(3) };
    await stage.client.events.ack(await idAt(2));
    return values;
  },
};
