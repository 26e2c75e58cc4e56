import { UNKNOWN_ID } from "../../../src/cli/verify-states/survey.ts";
import { type Contract, like } from "./contract.ts";

const newest = { start_message_seq: 0, end_message_seq: 0, pull_mode: 0, limit: 50 };
const notMember = {
  response: { status: 400, body: { msg: "bot is not a member of this group" } },
  outcome: { throws: { code: "not_group_member" } },
};

// The older generation has no codes, so the client reads its statuses and two of its texts.
const CASES: Contract[] = [
  {
    operation: "listGroups",
    description: "a wrong token is 401",
    request: { token: "bf_wrong" },
    response: { status: 401, body: { msg: like("无效的 token") } },
    call: (client) => client.groups.list(),
    outcome: { throws: { code: "auth_failed" } },
  },
  {
    operation: "listGroupMembers",
    description: "an unknown group's members are refused in fixed words",
    request: { path: { group_no: UNKNOWN_ID } },
    call: (client) => client.groups.members(UNKNOWN_ID),
    ...notMember,
  },
  {
    operation: "syncMessages",
    description: "an unknown group's history is refused in fixed words",
    request: { body: { channel_id: UNKNOWN_ID, channel_type: 2, ...newest } },
    call: (client) => client.historyPage(`group:${UNKNOWN_ID}`),
    ...notMember,
  },
  {
    operation: "syncMessages",
    description: "a stranger's DM is refused in fixed words",
    request: { body: { channel_id: UNKNOWN_ID, channel_type: 1, ...newest } },
    response: { status: 400, body: { msg: "bot is not a friend of this user" } },
    call: (client) => client.historyPage(`user:${UNKNOWN_ID}`),
    outcome: { throws: { code: "not_friend" } },
  },
  {
    operation: "getUser",
    description: "an unknown user is 404",
    request: { query: { uid: UNKNOWN_ID } },
    response: { status: 404, body: { msg: like("user not found") } },
    call: (client) => client.users.get(UNKNOWN_ID),
    outcome: { throws: { code: "not_found" } },
  },
  {
    operation: "getCardProfile",
    description: "a route that it lacks is a plain 404",
    response: { status: 404, text: "404 page not found" },
    call: (client) => client.cards.profile(),
    outcome: { throws: { code: "unsupported" } },
  },
];

export const olderContracts: Contract[] = CASES.map((contract) => ({ ...contract, older: true }));
