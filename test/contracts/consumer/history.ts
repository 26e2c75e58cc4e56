import { UNKNOWN_ID } from "../../../src/cli/verify-states/survey.ts";
import { type Contract, echoed, EXAMPLE, GROUP, inGroup, inThread, integer, like, matching, NONE, refused, sent, THREAD } from "./contract.ts";

const { groupNo, peerUid, messageId, firstId, firstSeq, secondSeq, thirdSeq } = EXAMPLE;

function stored(fields: object): object {
  return {
    message_id: integer(firstId),
    from_uid: like("ann"),
    channel_id: like(groupNo),
    channel_type: integer(2),
    timestamp: integer(1_797_731_300),
    payload: matching(/^[A-Za-z0-9+/]*={0,2}$/, btoa('{"type":1,"content":"hello"}')),
    ...fields,
  };
}

function window(start_message_seq: unknown, pull_mode: number, limit: number): object {
  return { start_message_seq, end_message_seq: 0, pull_mode, limit };
}

function page(...sequences: unknown[]): Contract["response"] {
  return { body: { messages: sequences.map((message_seq) => stored({ message_seq })) } };
}

function givesPage(hasMore: boolean, ...sequences: number[]): Contract["outcome"] {
  return { gives: { hasMore, messages: sequences.map((message_seq) => ({ message_seq, payload: { content: "hello" } })) } };
}

const firstTwo = page(echoed("firstSeq"), echoed("secondSeq"));

// Those on any group run in the default mode. Those on a thread of five name their sequences, so Pact's own verifier checks the order too.
const CASES: Omit<Contract, "operation">[] = [
  {
    description: "going back, the start is inclusive and the page is oldest first",
    given: ["a group with three messages"],
    request: { body: { ...inGroup, ...window(sent("secondSeq"), 0, 2) } },
    response: firstTwo,
    call: (client) => client.historyPage(GROUP, { before: thirdSeq, limit: 2 }),
    outcome: givesPage(true, firstSeq, secondSeq),
  },
  {
    description: "going forward, the start is inclusive and the page is oldest first",
    given: ["a group with three messages"],
    request: { body: { ...inGroup, ...window(sent("firstSeq"), 1, 2) } },
    response: firstTwo,
    call: (client) => client.historyPage(GROUP, { after: firstSeq - 1, limit: 1 }),
    outcome: givesPage(true, firstSeq),
  },
  {
    description: "the end is an exclusive bound",
    given: ["a group with three messages"],
    request: { body: { ...inGroup, ...window(sent("firstSeq"), 1, 10), end_message_seq: sent("thirdSeq") } },
    response: firstTwo,
    async call(client) {
      const bounds = { start_message_seq: firstSeq, end_message_seq: thirdSeq, pull_mode: 1, limit: 10 };
      const body = { channel_id: groupNo, channel_type: 2 as const, ...bounds };
      return (await client.raw.POST("/v1/bot/messages/sync", { body })).data;
    },
    outcome: { gives: { messages: [{ message_seq: firstSeq }, { message_seq: secondSeq }] } },
  },
  {
    description: "an id is the same as a number and as a string",
    given: ["the current generation", "a group with three messages"],
    request: { body: { ...inGroup, ...window(sent("firstSeq"), 0, 1) } },
    response: {
      body: { messages: [stored({ message_seq: echoed("firstSeq"), message_id: echoed("firstId", true), message_idstr: echoed("firstId") })] },
    },
    call: (client) => client.historyPage(GROUP, { before: secondSeq, limit: 1 }),
    outcome: { gives: { messages: [{ message_id: firstId }] } },
  },
  {
    description: "a start of 0 gives the newest messages, oldest first",
    given: ["a thread of five messages"],
    request: { body: { ...inThread, ...window(0, 0, 3) } },
    response: page(3, 4, 5),
    call: (client) => client.historyPage(THREAD, { limit: 3 }),
    outcome: givesPage(true, 3, 4, 5),
  },
  {
    description: "history begins at sequence 1",
    given: ["a thread of five messages"],
    request: { body: { ...inThread, ...window(2, 0, 10) } },
    response: page(1, 2),
    call: (client) => client.historyPage(THREAD, { before: 3, limit: 10 }),
    outcome: givesPage(false, 1, 2),
  },
  {
    description: "a short page is the end, and has the id that sending gave",
    given: ["a thread of five messages"],
    request: { body: { ...inThread, ...window(4, 1, 11) } },
    response: { body: { messages: [stored({ message_seq: 4 }), stored({ message_seq: 5, message_id: echoed("messageId", true) })] } },
    call: (client) => client.historyPage(THREAD, { after: 3, limit: 10 }),
    outcome: { gives: { hasMore: false, messages: [{ message_seq: 4 }, { message_id: messageId }] } },
  },
  {
    description: "a friend's DM is read by uid, and is empty past its end",
    given: ["a friend"],
    request: { body: { channel_id: sent("peerUid"), channel_type: 1, ...window(2_000_000_001, 1, 2) } },
    response: { body: { messages: NONE } },
    call: async (client) => (await client.historyPage(`user:${peerUid}`, { after: 2_000_000_000, limit: 1 })).messages,
    outcome: { gives: [] },
  },
  {
    description: "a stranger's DM is refused, not empty",
    request: { body: { channel_id: UNKNOWN_ID, channel_type: 1, ...window(0, 0, 50) } },
    call: (client) => client.historyPage(`user:${UNKNOWN_ID}`),
    ...refused(400, 403, "bot_api.not_friend"),
  },
  {
    description: "an unknown group's history is refused, not empty",
    request: { body: { channel_id: UNKNOWN_ID, channel_type: 2, ...window(0, 0, 50) } },
    call: (client) => client.historyPage(`group:${UNKNOWN_ID}`),
    ...refused(400, 403, "bot_api.not_group_member"),
  },
  {
    description: "a group that removed the bot refuses its history",
    given: ["a group that the bot was removed from"],
    request: { body: { ...inGroup, ...window(0, 0, 50) } },
    call: (client) => client.historyPage(GROUP),
    ...refused(400, 403, "bot_api.not_group_member"),
  },
];

export const historyContracts: Contract[] = CASES.map((contract) => ({ operation: "syncMessages", ...contract }));
