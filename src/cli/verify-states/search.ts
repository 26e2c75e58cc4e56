import type { Schemas } from "../../client/transport/operation.ts";
import type { State, Turn } from "./state.ts";
import type { Values } from "./values.ts";

// Each look costs one of the few searches that a bot is allowed, so a run tries only some groups.
const MAX_GROUPS = 3;

function searchIs(wanted: string | undefined): State {
  const words = (code: string | undefined): string =>
    code === undefined ? "search works" : code === "disabled" ? "search is off" : "the search index is down";
  return {
    gives: [],
    async find({ survey }) {
      const refusal = await survey.searchRefusal();
      return refusal === wanted ? {} : `${words(refusal)} on this server`;
    },
  };
}

type Hit = Pick<Schemas["MessageHit"], "message_id" | "sender_id">;

function indexed(kind: string, search: (turn: Turn, groupNo: string) => Promise<{ data: Hit[] }>): State {
  const look = async (turn: Turn, groupNo: string): Promise<Values | undefined> => {
    const [hit] = (await search(turn, groupNo)).data;
    return hit && { groupNo, messageId: hit.message_id, senderUid: hit.sender_id };
  };
  return {
    gives: ["groupNo", "messageId", "senderUid"],
    async find(turn) {
      const { survey } = turn;
      if (!survey.hits.has(kind))
        survey.hits.set(kind, await survey.inGroups((groupNo) => look(turn, groupNo), MAX_GROUPS));
      return survey.hits.get(kind) ?? `search found no ${kind}`;
    },
    async make(turn) {
      const found = await look(turn, (await turn.workshop.indexed()).groupNo);
      if (!found) throw new Error(`search did not find the ${kind} that was sent.`);
      turn.survey.hits.set(kind, found);
      return found;
    },
  };
}

export const searchStates = {
  "search is on": searchIs(undefined),
  "search is off": searchIs("disabled"),
  "the search index is down": { ...searchIs("upstream_unavailable"), isFleeting: true },
  "an indexed message": indexed("message", ({ client }, groupNo) =>
    client.search.messages(`group:${groupNo}`, { filters: { sent_at_from: "2000-01-01" }, page_size: 1 }),
  ),
  "an indexed file": indexed("file", ({ client }, groupNo) =>
    client.search.files(`group:${groupNo}`, { page_size: 1 }),
  ),
  "an indexed image": indexed("image", ({ client }, groupNo) =>
    client.search.media(`group:${groupNo}`, { page_size: 1 }),
  ),
  "one indexed message says quokka": { gives: ["groupNo", "messageId"], make: ({ workshop }) => workshop.indexed() },
  "a bot over its search limit": { gives: ["botToken"], isFleeting: true },
} satisfies Record<string, State>;
