import { setTimeout as sleep } from "node:timers/promises";
import createClient, { type Client, defaultPathSerializer } from "openapi-fetch";
import type { paths } from "../../generated/types.ts";
import {
  DmworkApiError,
  DmworkError,
  DmworkInputError,
  DmworkNetworkError,
  DmworkRateLimitError,
  DmworkResponseError,
} from "./errors.ts";
import { parseJson, quoteIds } from "./json.ts";
import { networkFailure, readText, timeoutFailure } from "./network.ts";
import {
  type Answer,
  type Operation,
  operationById,
  operationByRoute,
  type OperationId,
  type OperationInput,
} from "./operation.ts";
import { type CallOptions, describeIssue, type Settings } from "./options.ts";
import { Pacer } from "./pacer.ts";
import { classifyRefusal, foreignAnswer, type HttpReply } from "./refusal.ts";
import { quote } from "./text.ts";

/** The server allows 2 a second with a burst of 60, per bot, on search and webhooks. */
const BOT_RATE = { perSecond: 1.8, burst: 50 };
const FIRST_BACKOFF_MS = 200;

type UntypedRequest = (method: string, path: string, init: object) => Promise<unknown>;
type Outcome = { reply: HttpReply; error?: undefined } | { reply?: HttpReply; error: DmworkError };

// URL parsing resolves `..`, and the server decodes `%2F` before it routes, so escaping is not enough.
function serializePath(path: string, params: Record<string, unknown>): string {
  for (const [name, value] of Object.entries(params)) {
    const segments = name === "path" ? String(value).split("/") : [String(value)];
    if (value === undefined || value === null || segments.some((segment) => /^\.{0,2}$|[/\\]/.test(segment))) {
      throw new DmworkInputError("invalid_argument", `${name} cannot be ${quote(value)}: give a plain id.`);
    }
  }
  return defaultPathSerializer(path, params);
}

function mayRepeat(operation: Operation, error: DmworkError): boolean {
  if (error instanceof DmworkRateLimitError || error.code === "unreachable") return true;
  const passing = error instanceof DmworkNetworkError || (error instanceof DmworkApiError && error.transient);
  return passing && operation.safeToRepeat;
}

/** The one way to the server: the token, pacing, time-outs, retries, exact ids and checked answers. */
export class Transport {
  readonly raw: Client<paths>;
  readonly #builder: Client<paths>;
  readonly #settings: Settings;
  readonly #origin: string;
  readonly #pacers: Record<Operation["rateLimit"], Pacer>;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#origin = new URL(settings.apiUrl).origin;
    this.#pacers = { address: new Pacer(settings.rateLimit), bot: new Pacer(BOT_RATE) };
    const clientOptions = { baseUrl: settings.apiUrl, pathSerializer: serializePath };
    this.#builder = createClient<paths>(clientOptions);
    this.raw = createClient<paths>(clientOptions);
    this.raw.use({ onRequest: ({ request, schemaPath }) => this.#answerRaw(request, schemaPath) });
  }

  /** Runs an operation and gives its checked answer, or throws a `DmworkError`. */
  async call<Id extends OperationId>(
    id: Id,
    input: OperationInput<Id>,
    options: CallOptions = {},
  ): Promise<Answer<Id>> {
    const operation = operationById(id);
    const outcome = await this.#exchange(operation, await this.#build(operation, input), options);
    if (outcome.error) throw outcome.error;
    const body = parseJson(outcome.reply.text);
    if (body === undefined) throw foreignAnswer(operation, outcome.reply);
    const checked = operation.answer?.safeParse(body);
    if (checked?.error) {
      const message = `the answer does not match the Bot API (${describeIssue(checked.error)}). Run \`dmwork-bot verify\` against this server.`;
      throw new DmworkResponseError("bad_response", message, { operation: id });
    }
    // The schema and the type come from the same place in the spec.
    return body as Answer<Id>;
  }

  /** Lets openapi-fetch write the request, and takes it back instead of a second copy of the answer. */
  #build(operation: Operation, input: object): Promise<Request> {
    return new Promise((resolve, reject) => {
      const capture = (request: Request): Promise<Response> => {
        resolve(request);
        return Promise.resolve(new Response(null, { status: 204 }));
      };
      const init = { ...input, fetch: capture };
      (this.#builder.request as UntypedRequest)(operation.method, operation.path, init).catch(reject);
    });
  }

  async #answerRaw(request: Request, schemaPath: string): Promise<Response> {
    const operation = operationByRoute(request.method, schemaPath);
    const { reply, error } = await this.#exchange(operation, request, { signal: request.signal });
    if (!reply) throw error;
    const headers = new Headers(reply.headers);
    headers.delete("content-length");
    headers.delete("content-encoding");
    return new Response(quoteIds(reply.text) || null, { status: reply.status, headers });
  }

  async #exchange(operation: Operation, request: Request, options: CallOptions): Promise<Outcome> {
    if (new URL(request.url).origin !== this.#origin) {
      throw new DmworkInputError(
        "invalid_argument",
        "The bot token goes to apiUrl only. Make a client for that server.",
      );
    }
    const body = request.body === null ? null : await request.arrayBuffer();
    for (let attempt = 0; ; attempt++) {
      await this.#pace(operation, options);
      const outcome = await this.#attempt(operation, request, body, options);
      const { error } = outcome;
      if (!error || attempt >= this.#settings.retries || !mayRepeat(operation, error)) return outcome;
      if (error instanceof DmworkRateLimitError) {
        if (error.retryAfterMs > this.#settings.maxRetryAfterMs) return outcome;
      } else {
        const backoffMs = FIRST_BACKOFF_MS * 2 ** attempt * (0.5 + Math.random());
        await sleep(backoffMs, undefined, { signal: options.signal }).catch(() => options.signal?.throwIfAborted());
      }
    }
  }

  async #pace(operation: Operation, { priority = "normal", signal }: CallOptions): Promise<void> {
    for (const scope of new Set([operation.rateLimit, "address"] as const)) {
      const pacer = this.#pacers[scope];
      if (pacer.pausedForMs > this.#settings.maxRetryAfterMs) {
        throw new DmworkRateLimitError(pacer.pausedForMs, { operation: operation.id, status: 429 });
      }
      await pacer.take(priority, signal);
    }
  }

  async #attempt(
    operation: Operation,
    request: Request,
    body: ArrayBuffer | null,
    options: CallOptions,
  ): Promise<Outcome> {
    const { botToken, maxResponseBytes, fetch = globalThis.fetch } = this.#settings;
    const { signal, timeoutMs = this.#settings.timeoutMs } = options;
    signal?.throwIfAborted();
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, timeoutMs);
    signal?.addEventListener("abort", abort, { once: true });
    try {
      const headers = { ...Object.fromEntries(request.headers), authorization: `Bearer ${botToken}` };
      const init = { method: request.method, headers, body, redirect: "manual", signal: controller.signal } as const;
      const response = await fetch(request.url, init);
      const text = await readText(operation, response, maxResponseBytes);
      const reply = { status: response.status, headers: response.headers, text };
      this.#followServerCount(response.headers);
      if (response.ok) return { reply };
      // A proxy's error page may repeat the request's headers.
      const error = classifyRefusal(operation, { ...reply, text: text.replaceAll(botToken, "<token>") });
      if (error instanceof DmworkRateLimitError) {
        const byAddress = response.headers.get("x-ratelimit-scope") === "ip";
        this.#pacers[byAddress ? "address" : operation.rateLimit].pause(error.retryAfterMs);
      }
      return { reply, error };
    } catch (cause) {
      signal?.throwIfAborted();
      if (cause instanceof DmworkError) return { error: cause };
      if (controller.signal.aborted) return { error: timeoutFailure(operation, this.#origin, timeoutMs) };
      return { error: networkFailure(operation, this.#origin, cause) };
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    }
  }

  #followServerCount(headers: Headers): void {
    if (headers.get("x-ratelimit-scope") !== "ip") return;
    // The margin is for requests that are on their way and not yet in the count.
    const spare = Number(headers.get("x-ratelimit-remaining") ?? NaN) - Number(headers.get("x-ratelimit-limit")) / 10;
    if (Number.isFinite(spare)) this.#pacers.address.lowerTo(spare);
  }
}
