import { requireStillQueued } from "./messages.ts";
import { eventually } from "./probing.ts";
import type { State, Turn } from "./state.ts";
import { THREAD, threadValues, type Values } from "./values.ts";
import { LABEL, NO_PEER, text } from "./workshop.ts";

// What only later servers have. Each state gives a value, so that a handler which answers `{}` to a state that it does
// not know is not taken to have set it up.

const MAX_TRIED = 5;
const NONE_SHOWN = "no message that the server shows was found";
const NO_SPACE = "the bot has no group that shows its space";

/** History also holds what was revoked or is for others, so the newest few are tried. */
async function shownIn({ client }: Turn, target: string, values: Values): Promise<Values | undefined> {
  const { messages } = await client.historyPage(target, { limit: MAX_TRIED });
  for (const { message_id: messageId } of messages.reverse())
    if (await client.message(target, messageId)) return { ...values, messageId };
  return undefined;
}

async function posted({ client, workshop }: Turn, channelId: string): Promise<string> {
  const messageId = await workshop.post(channelId, text(LABEL));
  if (await eventually(async () => !!(await client.message(`group:${channelId}`, messageId)))) return messageId;
  throw new Error("the server never showed the message that was sent.");
}

async function spaceOf({ survey }: Turn): Promise<string | undefined> {
  return (await survey.groups()).find((group) => group.space_id)?.space_id;
}

function queued(type: string): State {
  return {
    gives: ["cursor", "eventId"],
    async find(turn) {
      const event = (await turn.client.events.list({ limit: 100 })).find(({ event_type }) => event_type === type);
      if (!event) return `no ${type}, which only later servers send, is in the bot's event queue`;
      turn.checkStillHolds = (): Promise<void> => requireStillQueued(turn, event.event_id);
      return { cursor: event.event_id - 1, eventId: event.event_id };
    },
  };
}

export const laterStates = {
  "a shown message in a group": {
    gives: ["groupNo", "messageId"],
    find: async (turn) =>
      (await turn.survey.inGroups((groupNo) => shownIn(turn, `group:${groupNo}`, { groupNo }))) ?? NONE_SHOWN,
    async make(turn) {
      const groupNo = await turn.workshop.group();
      return { groupNo, messageId: await posted(turn, groupNo) };
    },
  },
  "a shown message in a thread": {
    gives: [...THREAD, "messageId"],
    async find(turn) {
      const look = async (groupNo: string): Promise<Values | undefined> => {
        const [thread] = await turn.client.threads.list(groupNo);
        return thread && shownIn(turn, `group:${thread.channel_id}`, threadValues(thread));
      };
      return (await turn.survey.inGroups(look)) ?? NONE_SHOWN;
    },
    async make(turn) {
      const thread = await turn.workshop.thread();
      return { ...threadValues(thread), messageId: await posted(turn, thread.channel_id) };
    },
  },
  "a shown message in a DM": {
    gives: ["peerUid", "messageId"],
    async find(turn) {
      const peerUid = await turn.survey.peer();
      return peerUid === undefined ? NO_PEER : ((await shownIn(turn, `user:${peerUid}`, { peerUid })) ?? NONE_SHOWN);
    },
  },
  "a shown message that was edited": {
    gives: ["groupNo", "messageId"],
    async make(turn) {
      const groupNo = await turn.workshop.group();
      const messageId = await posted(turn, groupNo);
      await turn.client.edit(`group:${groupNo}`, messageId, `${LABEL}, edited`);
      return { groupNo, messageId };
    },
  },
  "a revoked message": { gives: ["groupNo", "messageId"] },
  "a space with the bot, its owner and a friend": {
    gives: ["spaceId", "peerUid"],
    async find(turn) {
      const [spaceId, peerUid] = [await spaceOf(turn), await turn.survey.peer()];
      if (spaceId === undefined || peerUid === undefined) return spaceId === undefined ? NO_SPACE : NO_PEER;
      const isIn = await turn.client.users.inSpace(peerUid, spaceId);
      return isIn ? { spaceId, peerUid } : "the bot's owner or friend is not in its space";
    },
  },
  "a space whose members come in pages": {
    gives: ["spaceId"],
    async find(turn) {
      const spaceId = await spaceOf(turn);
      if (spaceId === undefined) return NO_SPACE;
      const firstOf = async (page: number): Promise<string | undefined> => {
        const params = { query: { space_id: spaceId, limit: 1, page } };
        return (await turn.client.raw.GET("/v1/bot/space/members", { params })).data?.[0]?.uid;
      };
      return (await firstOf(1)) === (await firstOf(2))
        ? "this server ignores page: only later servers read it"
        : { spaceId };
    },
  },
  "a bot with a grant from its owner": { gives: ["botToken", "spaceId"] },
  "a bot with switches for its cards": {
    gives: ["botToken"],
    find: async ({ client }) =>
      (await client.cards.profile()).config ? {} : "the card profile has no config: only later servers give one",
  },
  "a bot whose uploads are checked by extension": { gives: ["botToken"] },
  "a bot over its overall limit": { gives: ["botToken"], isFleeting: true },
  "a queued mention in a document": queued("doc_comment_mention"),
  "a queued task": queued("bot_task"),
  "a queued change of the bot's settings": queued("bot_setting_updated"),
  "a group that the list leaves out": { gives: ["botToken", "groupNo"] },
  "an avatar": { gives: ["botToken"] },
} satisfies Record<string, State>;
