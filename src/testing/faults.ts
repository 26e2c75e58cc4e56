import { setTimeout as sleep } from "node:timers/promises";
import { OPERATIONS } from "../../generated/operations.ts";
import { tooManyRequests } from "./rate-limit.ts";
import type { OperationName, RecordedRequest } from "./records.ts";
import { JSON_TYPE, Refusal, type RefusalCode } from "./refusals.ts";

export type Fault =
  /** Answers as usual, after a wait. */
  | { kind: "delay"; ms: number }
  /** One of the server's own errors. `status` is the HTTP status, 400 by default. */
  | { kind: "refuse"; code: RefusalCode; status?: number; details?: Record<string, unknown> }
  /** A bare status, as from a proxy, with any body. */
  | { kind: "status"; status: number; body?: string; headers?: Record<string, string> }
  /** 429, with `Retry-After` in seconds (default 1). */
  | { kind: "rateLimit"; retryAfter?: number }
  /** A web page, with status 200 by default. */
  | { kind: "html"; status?: number }
  /** No answer until the caller gives up. */
  | { kind: "hang" }
  /** The connection drops before any answer. */
  | { kind: "reset" }
  /** The connection drops halfway through the usual body. */
  | { kind: "cutBody" }
  /** The usual body stalls halfway for a time. */
  | { kind: "slowBody"; ms: number }
  /** Changes the text of the usual body. */
  | { kind: "rewrite"; change: (body: string) => string };

/** One operation, several, or `"*"` for every request. */
export type Operations = OperationName | readonly OperationName[] | "*";

export interface FaultOptions {
  /** How many requests it hits. By default a fault lasts until it is cleared, and a hold takes one. */
  times?: number;
  when?: (request: RecordedRequest) => boolean;
  /** The server does the work first: a send is posted though it fails, and a late answer shows the earlier state. */
  after?: boolean;
}

export interface ActiveFault {
  readonly hits: number;
  clear(): void;
}

export interface Hold {
  /** Resolves with the first request that is held. */
  readonly arrived: Promise<RecordedRequest>;
  /** Lets the held requests go on, and holds no more. */
  release(): void;
}

export interface Exchange {
  request: RecordedRequest;
  signal: AbortSignal;
  render: (refusal: Refusal) => Response;
}

type Next = () => Promise<Response>;
type Effect = (next: Next, exchange: Exchange) => Promise<Response>;

interface Rule extends FaultOptions {
  operations: Operations;
  effect: Effect;
  hits: number;
}

const OPERATION_NAMES: readonly string[] = [...Object.keys(OPERATIONS), "getObject", "putObject"];
const WEB_PAGE = '<!doctype html>\n<html><head><title>DMWork</title></head><body><div id="root"></div></body></html>\n';

/** Waits for a promise, or rejects when the caller has gone. */
function until(promise: Promise<unknown> | undefined, signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    signal.addEventListener("abort", () => reject(signal.reason), { once: true });
    promise?.then(resolve, reject);
  });
}

async function interrupt(response: Response, pause: () => Promise<unknown>): Promise<Response> {
  const bytes = new Uint8Array(await response.arrayBuffer());
  const half = Math.ceil(bytes.length / 2);
  async function* halves(): AsyncGenerator<Uint8Array> {
    yield bytes.subarray(0, half);
    await pause();
    yield bytes.subarray(half);
  }
  return new Response(ReadableStream.from(halves()), response);
}

function effectOf(fault: Fault): Effect {
  switch (fault.kind) {
    case "delay":
      return (next, { signal }) => sleep(fault.ms, undefined, { signal }).then(next);
    case "refuse": {
      const { code, details, status = code === "auth_failed" ? 401 : 400 } = fault;
      const refusal = new Refusal(code, { status, details });
      return async (_, { render }) => render(refusal);
    }
    case "status": {
      const headers = { ...(fault.body !== undefined && JSON_TYPE), ...fault.headers };
      return async () => new Response(fault.body, { status: fault.status, headers });
    }
    case "rateLimit":
      return async (_, { render }) => render(tooManyRequests("address", fault.retryAfter ?? 1));
    case "html":
      return async () =>
        new Response(WEB_PAGE, { status: fault.status ?? 200, headers: { "content-type": "text/html" } });
    case "hang":
      return (next, { signal }) => until(undefined, signal).then(next);
    case "reset":
      return async () => Response.error();
    case "cutBody":
      return async (next) => interrupt(await next(), () => Promise.reject(new TypeError("terminated")));
    case "slowBody":
      return async (next, { signal }) => interrupt(await next(), () => sleep(fault.ms, undefined, { signal }));
    case "rewrite":
      return async (next) => {
        const response = await next();
        response.headers.delete("content-length");
        return new Response(fault.change(await response.text()), response);
      };
    default:
      throw new Error(
        `${JSON.stringify(fault)} is not a fault. Its kind must be delay, refuse, status, rateLimit, html, hang, reset, cutBody, slowBody or rewrite.`,
      );
  }
}

/** What stands between a request and its usual answer. Faults that fit the same request act in the order added. */
export class Faults {
  readonly #rules = new Set<Rule>();
  readonly #holds = new Set<Hold>();

  add(operations: Operations, fault: Fault, options: FaultOptions = {}): ActiveFault {
    return this.#addRule(operations, effectOf(fault), options);
  }

  hold(operations: Operations, options: FaultOptions = {}): Hold {
    let announce: (request: RecordedRequest) => void;
    let open: () => void;
    const arrived = new Promise<RecordedRequest>((resolve) => (announce = resolve));
    const released = new Promise<void>((resolve) => (open = resolve));
    const effect: Effect = (next, { request, signal }) => {
      announce(request);
      return until(released, signal).then(next);
    };
    const rule = this.#addRule(operations, effect, { times: 1, ...options });
    const release = (): void => {
      rule.clear();
      this.#holds.delete(hold);
      open();
    };
    const hold = { arrived, release };
    this.#holds.add(hold);
    return hold;
  }

  clear(): void {
    this.#rules.clear();
    for (const hold of this.#holds) hold.release();
  }

  apply(exchange: Exchange, answer: Next): Promise<Response> {
    const { request } = exchange;
    const rules = [...this.#rules];
    const step = async (from: number): Promise<Response> => {
      const at = rules.findIndex((rule, index) => index >= from && this.#rules.has(rule) && this.#fits(rule, request));
      const rule = rules[at];
      if (!rule) return answer();
      rule.hits++;
      const done = rule.after ? await step(at + 1) : undefined;
      return rule.effect(async () => done ?? step(at + 1), exchange);
    };
    return step(0);
  }

  #fits({ operations, hits, times = Infinity, when }: Rule, request: RecordedRequest): boolean {
    const named = operations === "*" || [operations].flat().some((id) => id === request.operation);
    return named && hits < times && (when?.(request) ?? true);
  }

  #addRule(operations: Operations, effect: Effect, options: FaultOptions): ActiveFault {
    const unknown = [operations].flat().find((id) => operations !== "*" && !OPERATION_NAMES.includes(id));
    if (unknown !== undefined) {
      throw new Error(`"${unknown}" is not an operation. Use "*" or one of: ${OPERATION_NAMES.join(", ")}.`);
    }
    const rule = { ...options, operations, effect, hits: 0 };
    this.#rules.add(rule);
    return {
      get hits() {
        return rule.hits;
      },
      clear: () => void this.#rules.delete(rule),
    };
  }
}
