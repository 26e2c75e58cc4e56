import type { StateName } from "../../../src/cli/verify-states/index.ts";
import type { DmworkClient } from "../../../src/client/client.ts";
import type { OperationId } from "../../../src/client/transport/operation.ts";

export interface FormFile {
  field: string;
  name: string;
  type: string;
  data: Uint8Array;
}

export interface Contract {
  operation: OperationId;
  description: string;
  /** For the older generation's file. */
  older?: boolean;
  /** For the file of what later servers add. */
  later?: boolean;
  given?: StateName[];
  request?: {
    /** Each parameter is a state's value (`groupNo`, `shortId`, `webhookId`) unless it is set here. */
    path?: Record<string, string>;
    query?: Record<string, string | Matcher>;
    headers?: Record<string, string | Matcher>;
    body?: unknown;
    file?: FormFile;
    token?: string;
  };
  response: { status?: number; headers?: Record<string, string | Matcher>; body?: unknown; text?: string };
  call: (client: DmworkClient) => Promise<unknown>;
  /** Part of what the call must give, or of the error that it must throw. */
  outcome: { gives: unknown } | { throws: Record<string, unknown> };
}

export interface Matcher {
  "pact:matcher:type": string;
  value: unknown;
  [setting: string]: unknown;
}

/** The examples of the states' values. The 19-digit ids are odd, so that no double holds them. */
export const EXAMPLE = {
  groupNo: "76de18630ca243d495d40c03f0bf04af",
  groupName: "Architecture",
  shortId: "2134465640377880577",
  webhookId: "iwh_31cc520fdcff5b15abe4722d71eadd26",
  peerUid: "ann",
  memberUid: "bob",
  senderUid: "ann",
  spaceId: "6a1f91cf54624ac98a60a2b5138d8c37",
  messageId: "2134466936967172097",
  firstId: "2134466936937811969",
  firstSeq: 7,
  secondSeq: 8,
  thirdSeq: 9,
  cursor: 1_000_027,
  eventId: 1_000_028,
  lastEventId: 1_000_030,
  content: "Kafka, PostgreSQL",
  version: 3,
  secretName: "deploy",
  secretValue: "placeholder",
} as const;

type ValueName = keyof typeof EXAMPLE;

export const GROUP = `group:${EXAMPLE.groupNo}`;
export const THREAD = `${GROUP}____${EXAMPLE.shortId}`;

/** A number written digit for digit, which `JSON.stringify` cannot do for 19 digits. */
function bare(digits: string | number): unknown {
  return (JSON as JSON & { rawJSON: (text: string) => unknown }).rawJSON(String(digits));
}

function fromState(match: string, expression: string, asNumber: boolean): Matcher {
  const text = expression.replace(/\$\{(\w+)\}/g, (_placeholder, name: ValueName) => String(EXAMPLE[name]));
  const generator = { "pact:generator:type": "ProviderState", expression, ...(asNumber && { dataType: "INTEGER" }) };
  return { "pact:matcher:type": match, ...generator, value: asNumber ? bare(text) : text };
}

/** Text in a request, made of states' values. The client must send exactly the example. */
export function sentText(expression: string): Matcher {
  return fromState("equality", expression, false);
}

export function sent(name: ValueName, asNumber = typeof EXAMPLE[name] === "number"): Matcher {
  return fromState("equality", `\${${name}}`, asNumber);
}

/** A state's value in an answer. */
export function echoed(name: ValueName, asNumber = typeof EXAMPLE[name] === "number"): Matcher {
  return fromState(asNumber ? "integer" : "type", `\${${name}}`, asNumber);
}

export function like(value: string | boolean): Matcher {
  return { "pact:matcher:type": "type", value };
}

export function integer(value: number | string): Matcher {
  return { "pact:matcher:type": "integer", value: bare(value) };
}

export function exactly(value: string | number): Matcher {
  return { "pact:matcher:type": "equality", value };
}

export function matching(pattern: RegExp, value: string): Matcher {
  return { "pact:matcher:type": "regex", regex: pattern.source, value };
}

/** One item or more, or exactly `count`. */
export function listOf(item: unknown, count?: number): Matcher {
  const bounds = { min: count ?? 1, ...(count && { max: count }) };
  return { "pact:matcher:type": "type", ...bounds, value: Array.from({ length: count ?? 1 }, () => item) };
}

/** An empty list where the spec allows `null` for it too. Pact matches the pattern against the value's JSON. */
export const NONE: Matcher = { "pact:matcher:type": "regex", regex: String.raw`^(null|\[\])$`, value: null };

/** The same for a list that may have items. `verify` holds those to the spec. */
export const ANY_LIST: Matcher = { ...NONE, regex: String.raw`^(null|\[.*\])$` };

export const inGroup = { channel_id: sent("groupNo"), channel_type: 2 };
export const inThread = { channel_id: sentText("${groupNo}____${shortId}"), channel_type: 5 };

export const done = { response: { body: { status: 200 } }, outcome: { gives: undefined } };

/** An error of the current generation: the HTTP status (an example: any error's will do), the one that it stands for, and its code after `err.server.`. */
export function refused(status: number, httpStatus: number, code: string, details?: object): Pick<Contract, "response" | "outcome"> {
  const message = like("请求被拒绝。");
  const serverCode = code.startsWith("err.") ? code : `err.server.${code}`;
  const error = { code: serverCode, http_status: httpStatus, message, details };
  return {
    response: { status, body: { error, msg: message } },
    outcome: { throws: { code: httpStatus === 429 ? "rate_limited" : code.split(".").at(-1), serverCode } },
  };
}
