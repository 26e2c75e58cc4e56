import { UNKNOWN_ID } from "../../../src/cli/verify-states/survey.ts";
import { ANY_LIST, type Contract, echoed, EXAMPLE, GROUP, inGroup, integer, like, listOf, matching, refused, sent } from "./contract.ts";

const { groupNo, messageId, senderUid } = EXAMPLE;
const TIME = matching(/^\d{4}-\d\d-\d\dT.+$/, "2026-07-21T08:00:00Z");
const pagination = { has_more: like(false), next_cursor: like("") };
const bySender = { sender_ids: [senderUid] };
const sentBySender = { sender_ids: [sent("senderUid")] };

const hit = { message_id: matching(/^\d+$/, messageId), message_seq: integer(6), sender_id: like(senderUid), sent_at: TIME };
const messageHit = { ...hit, message_kind: like("text"), channel_id: like(groupNo) };
const fileHit = { ...hit, file_name: like("plan.pdf") };
const mixedHit = { result_type: like("message"), sorted_at: TIME };

function hits(item: object): Contract["response"] {
  return { body: { data: listOf(item), pagination } };
}

const findsMessage = { gives: { data: [{ message_id: messageId }] } };
const findsMixed = { gives: { data: [{ result_type: "message" }] } };
const nonsense = { keyword: UNKNOWN_ID };
const searchesEverywhere: Pick<Contract, "operation" | "request" | "call"> = {
  operation: "searchGlobalMessages",
  request: { body: nonsense },
  call: (client) => client.search.globalMessages(nonsense),
};

export const searchContracts: Contract[] = [
  {
    operation: "searchMessages",
    description: "a sender's messages are found in the named group alone",
    given: ["search is on", "an indexed message"],
    request: { body: { ...inGroup, filters: sentBySender } },
    response: hits({ ...messageHit, sender_id: echoed("senderUid"), channel_id: echoed("groupNo") }),
    call: (client) => client.search.messages(GROUP, { filters: bySender }),
    outcome: findsMessage,
  },
  {
    operation: "searchMessages",
    description: "a keyword finds its message, with the exact id and a marked snippet",
    given: ["search is on", "one indexed message says quokka"],
    request: { body: { ...inGroup, keyword: "quokka" } },
    response: {
      body: {
        data: [{ ...messageHit, message_id: echoed("messageId"), snippet: matching(/^.*<mark>quokka<\/mark>.*$/, "A <mark>quokka</mark>") }],
        pagination: { has_more: false, next_cursor: like("") },
      },
    },
    call: (client) => client.search.messages(GROUP, { keyword: "quokka" }),
    outcome: findsMessage,
  },
  {
    operation: "searchMessages",
    description: "no hits is an empty list",
    given: ["search is on", "a group"],
    request: { body: { ...inGroup, ...nonsense } },
    response: { body: { data: [], pagination: { has_more: false, next_cursor: like("") } } },
    call: async (client) => (await client.search.messages(GROUP, nonsense)).data,
    outcome: { gives: [] },
  },
  {
    operation: "searchMessages",
    description: "searching a stranger's DM is refused, not empty", given: ["search is on"], request: { body: { channel_id: UNKNOWN_ID, channel_type: 1, ...nonsense } }, call: (client) => client.search.messages(`user:${UNKNOWN_ID}`, nonsense),
...refused(400, 404, "messages_search.not_found"), }, {
operation: "searchMessages", description: "a group that removed the bot refuses a search", given: ["search is on", "a group that the bot was removed from"], request: { body: { ...inGroup, ...nonsense } }, call: (client) => client.search.messages(GROUP, nonsense),
    ...refused(400, 404, "messages_search.not_found"),
  },
  {
    operation: "searchMessages",
    description: "a search needs a keyword or a filter",
    given: ["search is on", "a group"],
    request: { body: inGroup },
    call: (client) => client.search.messages(GROUP, {}),
    ...refused(400, 400, "messages_search.validation_failed"),
  },
  {
    operation: "searchAll",
    description: "messages and files are searched together",
    given: ["search is on", "an indexed message"],
    request: { body: { ...inGroup, filters: sentBySender } },
    response: hits(mixedHit),
    call: (client) => client.search.all(GROUP, { filters: bySender }),
    outcome: findsMixed,
  },
  {
    operation: "searchAround",
    description: "the window around a message has it as its anchor",
    given: ["search is on", "an indexed message"],
    request: { body: { ...inGroup, anchor_message_id: sent("messageId") } },
    response: {
      body: { before: ANY_LIST, anchor: { ...messageHit, message_id: echoed("messageId") }, after: ANY_LIST, has_more_before: like(false), has_more_after: like(false) },
    },
    call: (client) => client.search.around(GROUP, { anchor_message_id: messageId }),
    outcome: { gives: { anchor: { message_id: messageId } } },
  },
  {
    operation: "searchFiles",
    description: "a group's files are found",
    given: ["search is on", "an indexed file"],
    request: { body: inGroup },
    response: hits(fileHit),
    call: (client) => client.search.files(GROUP),
    outcome: findsMessage,
  },
  {
    operation: "searchMedia",
    description: "a group's images are found",
    given: ["search is on", "an indexed image"],
    request: { body: inGroup },
    response: hits({ ...hit, media_kind: like("image"), month_bucket: like("2026-07") }),
    call: (client) => client.search.media(GROUP),
    outcome: findsMessage,
  },
  {
    operation: "searchGlobalMessages",
    description: "a sender's messages are found in every conversation",
    given: ["search is on", "an indexed message"],
    request: { body: { filters: sentBySender } },
    response: hits(mixedHit),
    call: (client) => client.search.globalMessages({ filters: bySender }),
    outcome: findsMixed,
  },
  {
    description: "search that is off is refused as such",
    given: ["search is off"],
    ...searchesEverywhere,
    ...refused(400, 503, "messages_search.disabled"),
  },
  {
    description: "an index that is down is refused as such, not empty",
    given: ["the search index is down"],
    ...searchesEverywhere,
    ...refused(400, 503, "messages_search.upstream_unavailable"),
  },
  {
    description: "too many searches give HTTP 400 and retry_after",
    given: ["search is on", "a bot over its search limit"],
    ...searchesEverywhere,
    response: refused(400, 429, "messages_search.rate_limited", { retry_after: integer(2) }).response,
    outcome: { throws: { code: "rate_limited", retryAfterMs: 2000 } },
  },
  {
    operation: "searchGlobalFiles",
    description: "a sender's files are found in every conversation",
    given: ["search is on", "an indexed file"],
    request: { body: { filters: sentBySender } },
    response: hits(fileHit),
    call: (client) => client.search.globalFiles({ filters: bySender }),
    outcome: findsMessage,
  },
  {
    operation: "searchGlobalGroups",
    description: "hits are counted by conversation",
    given: ["search is on", "an indexed message"],
    request: { body: { filters: sentBySender } },
    response: {
      body: {
        data: {
          sequence: integer(0),
          query_id: like("0a77c11f"),
          total_groups: integer(1),
          total_groups_approx: like(true),
          groups: listOf({ channel_id: groupNo, channel_type: integer(2), group_name: "Architecture", match_count: integer(3), match_count_approx: false, latest_at: TIME, preview: ANY_LIST }),
        },
        pagination,
      },
    },
    call: (client) => client.search.globalGroups({ filters: bySender }),
    outcome: { gives: { data: { groups: [{ channel_id: groupNo, match_count: 3 }] } } },
  },
];
