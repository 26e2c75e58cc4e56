import { DmworkClient } from "../src/client/client.ts";
import { createRecall, type Recall, type RecallOptions, type Result } from "../src/recall/index.ts";
import { type Server, startServer } from "./servers/process.ts";

export const TOKEN = "bf_bench";
export const MEMBERS = 50;
export const ASKER = { requester: "ann", origin: "user:ann" };
/** Ann is in every tenth group, from g0, which is the one with history. */
export const ANN_EVERY = 10;

export interface ApiOptions {
  groups: number;
  latencyMs: number;
  /** Whether the real server's rate limit applies. */
  limited?: boolean;
  /** Answers each route with the bytes of its first answer, so that the server's own time is next to none. */
  canned?: boolean;
}

export interface ApiReport {
  memberLists: number;
  tooManyRequests: number;
}

export type Api = Server<ApiReport>;
export type Address = Pick<Api, "url">;

export const startApi = (options: ApiOptions): Promise<Api> => startServer("api.ts", options);

/** An id as long as the server's own. */
export const uidOf = (person: number): string => person.toString(16).padStart(32, "0");

/** The people of one group. Each is in about ten groups, however many there are. */
export function peopleIn(group: number, groups: number): number[] {
  const population = Math.max(MEMBERS, (groups * MEMBERS) / 10);
  return Array.from({ length: MEMBERS }, (_, seat) => (group * 35 + seat) % population);
}

export function recallOn(api: Address, options: Partial<RecallOptions> = {}): Recall {
  const client = new DmworkClient({ apiUrl: api.url, botToken: TOKEN });
  return createRecall({ client, preload: false, search: { backend: "off" }, ...options });
}

export function dataOf<Data>(result: Result<Data>): Data {
  if (!result.ok) throw new Error(`Recall refused with ${result.code}: ${result.error}`);
  return result.data;
}

/** The baseline of every HTTP row: `fetch` and `JSON.parse`, with nothing checked or decoded. */
export async function bareRequest<Answer>(api: Address, path: string, body?: object): Promise<Answer> {
  const headers = { authorization: `Bearer ${TOKEN}`, ...(body && { "content-type": "application/json" }) };
  const init = body ? { method: "POST", headers, body: JSON.stringify(body) } : { headers };
  const response = await fetch(`${api.url}/v1/bot${path}`, init);
  if (!response.ok) throw new Error(`${path} answered ${response.status}.`);
  return JSON.parse(await response.text());
}

export async function bareHistory(api: Api, limit: number): Promise<{ payload: string }[]> {
  const body = { channel_id: "g0", channel_type: 2, start_message_seq: 0, end_message_seq: 0, pull_mode: 0, limit };
  return (await bareRequest<{ messages: { payload: string }[] }>(api, "/messages/sync", body)).messages;
}
