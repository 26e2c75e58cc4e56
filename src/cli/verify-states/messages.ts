import { skip } from "./skip.ts";
import type { State, Turn } from "./state.ts";
import type { Values } from "./values.ts";
import { LABEL, text } from "./workshop.ts";

async function lastThree({ client }: Turn, groupNo: string): Promise<Values | undefined> {
  const [first, second, third] = (await client.historyPage(`group:${groupNo}`, { limit: 3 })).messages;
  if (!first || !second || !third) return undefined;
  const { message_seq: firstSeq, message_id: firstId } = first;
  return { groupNo, firstSeq, secondSeq: second.message_seq, thirdSeq: third.message_seq, firstId };
}

export async function requireStillQueued({ client }: Turn, eventId: number): Promise<void> {
  const isQueued = (await client.events.list({ limit: 100 })).some((event) => event.event_id === eventId);
  if (!isQueued) skip("the running bot acknowledged the event meanwhile");
}

export const messageStates = {
  "a group with three messages": {
    gives: ["groupNo", "firstSeq", "secondSeq", "thirdSeq", "firstId"],
    find: async (turn) =>
      (await turn.survey.inGroups((groupNo) => lastThree(turn, groupNo))) ?? "no group with three messages was found",
    async make(turn) {
      const groupNo = await turn.workshop.group();
      for (const word of ["one", "two", "three"]) await turn.workshop.post(groupNo, text(word));
      const values = await lastThree(turn, groupNo);
      if (!values) throw new Error("history gave fewer than the three messages that were sent.");
      return values;
    },
  },
  "a thread of five messages": {
    gives: ["groupNo", "shortId", "messageId"],
    async make({ workshop }) {
      const { thread, ids } = await workshop.history();
      return { groupNo: thread.group_no, shortId: thread.short_id, messageId: ids.at(-1) ?? "" };
    },
  },
  "a message from the bot": {
    gives: ["groupNo", "messageId"],
    async make({ workshop }) {
      const groupNo = await workshop.group();
      return { groupNo, messageId: await workshop.post(groupNo, text(LABEL)) };
    },
  },
  "a queued message": {
    gives: ["cursor", "eventId", "messageId"],
    async find(turn) {
      const { events } = turn.client;
      const { event_id, message } = (await events.list({ limit: 100 })).find((event) => event.message) ?? {};
      if (event_id === undefined || !message) return "no message is in the bot's event queue";
      turn.checkStillHolds = (): Promise<void> => requireStillQueued(turn, event_id);
      return { cursor: event_id - 1, eventId: event_id, messageId: message.message_id };
    },
  },
  "four queued events, the third acknowledged": { gives: ["cursor", "eventId", "lastEventId"] },
} satisfies Record<string, State>;
