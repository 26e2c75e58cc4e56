import { inspect } from "node:util";
import type { Client } from "openapi-fetch";
import type { paths } from "../../../generated/types.ts";
import { Deadline, pause } from "../../util/deadline.ts";
import { quoteIds } from "../../util/json.ts";
import { checkedAnswer } from "./answer.ts";
import { whyWrongAddress } from "./connection-faults.ts";
import {
  DmworkApiError,
  type DmworkError,
  DmworkInputError,
  DmworkNetworkError,
  DmworkRateLimitError,
  DmworkResponseError,
} from "../errors.ts";
import { explainFailure, readText } from "./network.ts";
import {
  type Answer,
  type Operation,
  operationById,
  operationByRoute,
  type OperationId,
  type OperationInput,
} from "./operation.ts";
import { type CallOptions, checkCallOptions, type Settings } from "../options.ts";
import { oddityOf, withoutToken } from "../pasted.ts";
import { classifyRefusal, foreignAnswer, type HttpReply } from "./refusal.ts";
import { buildRequest, createApiClient, type Draft } from "./request.ts";
import { Throttle } from "./throttle.ts";
import { type StreamBody, streamingInit } from "./upload-body.ts";

const FIRST_BACKOFF_MS = 200;

type Outcome = { reply: HttpReply; error?: undefined } | { reply?: HttpReply; error: DmworkError };

interface Outgoing {
  headers: Record<string, string>;
  body: Draft["body"];
  /** Sent in place of `body`. */
  stream: StreamBody | undefined;
}

function mayRepeat(operation: Operation, error: DmworkError): boolean {
  if (error instanceof DmworkRateLimitError || error.code === "unreachable") return true;
  const passing = error instanceof DmworkNetworkError || (error instanceof DmworkApiError && error.transient);
  return passing && operation.safeToRepeat;
}

/** A login page's address may repeat the request's headers. */
function locationOnly(headers: Headers, botToken: string): Headers {
  return new Headers({ location: withoutToken(headers.get("location") ?? "", botToken, "token") });
}

function replyOf({ reply, error }: Outcome): HttpReply {
  if (error) throw error;
  return reply;
}

/** The one way to the server: the token, pacing, time-outs, retries, exact ids and checked answers. */
export class Transport {
  readonly raw: Client<paths>;
  readonly #builder: Client<paths>;
  readonly #settings: Settings;
  readonly #origin: string;
  readonly #throttle: Throttle;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#origin = new URL(settings.apiUrl).origin;
    this.#throttle = new Throttle(settings);
    this.#builder = createApiClient(settings.apiUrl);
    this.raw = createApiClient(settings.apiUrl);
    this.raw.use({ onRequest: ({ request, schemaPath }) => this.#answerRaw(request, schemaPath) });
  }

  /** The limit for one attempt, unless a call gives its own. */
  get timeoutMs(): number {
    return this.#settings.timeoutMs;
  }

  /** Runs an operation and gives its checked answer, or throws a `DmworkError`. `answer` replaces the spec's check. */
  async call<Id extends OperationId>(
    id: Id,
    input: OperationInput<Id>,
    options: CallOptions = {},
    answer?: Operation["answer"],
  ): Promise<Answer<Id>> {
    const operation = { ...operationById(id), ...(answer && { answer }) };
    const request = await buildRequest(this.#builder, operation, input);
    return checkedAnswer<Id>(operation, replyOf(await this.#exchange(operation, request, options)));
  }

  /** Like `call`, with a body that is read while it is sent. */
  async stream<Id extends "uploadFile" | "transcribe">(
    id: Id,
    body: StreamBody,
    options: CallOptions,
  ): Promise<Answer<Id>> {
    const operation = operationById(id);
    const request = await buildRequest(this.#builder, operation, {});
    return checkedAnswer<Id>(operation, replyOf(await this.#exchange(operation, request, options, body)));
  }

  /** Runs an operation whose answer is a redirect, and gives its `Location`. */
  async locate<Id extends "downloadFile" | "downloadBotFile">(
    id: Id,
    input: OperationInput<Id>,
    options: CallOptions,
  ): Promise<string | null> {
    const operation = operationById(id);
    const request = await buildRequest(this.#builder, operation, input);
    const outcome = await this.#exchange(operation, request, options);
    if (outcome.reply?.status === 302) return outcome.reply.headers.get("location");
    throw outcome.error ? outcome.error : foreignAnswer(operation, outcome.reply);
  }

  async #answerRaw(request: Request, schemaPath: string): Promise<Response> {
    const operation = operationByRoute(request.method, schemaPath);
    const body = request.body === null ? null : await request.arrayBuffer();
    const draft = { url: request.url, headers: request.headers, body };
    const { reply, error } = await this.#exchange(operation, draft, { signal: request.signal });
    if (!reply) throw error;
    const headers = new Headers(reply.headers);
    headers.delete("content-length");
    headers.delete("content-encoding");
    return new Response(quoteIds(reply.text) || null, { status: reply.status, headers });
  }

  async #exchange(operation: Operation, request: Draft, options: CallOptions, stream?: StreamBody): Promise<Outcome> {
    if (new URL(request.url).origin !== this.#origin) {
      throw new DmworkInputError(
        "invalid_argument",
        "The bot token goes to apiUrl only. Make a client for that server.",
      );
    }
    checkCallOptions(options);
    const { botToken, retries, maxRetryAfterMs } = this.#settings;
    const { body } = request;
    const headers = { ...Object.fromEntries(request.headers), authorization: `Bearer ${botToken}` };
    const lastAttempt = stream?.replayable === false ? 0 : retries;
    for (let attempt = 0; ; attempt++) {
      await this.#throttle.admit(operation, options);
      const outcome = await this.#attempt(operation, request.url, { headers, body, stream }, options);
      const { error } = outcome;
      if (!error || attempt >= lastAttempt || !mayRepeat(operation, error)) return outcome;
      if (error instanceof DmworkRateLimitError) {
        if (error.retryAfterMs > maxRetryAfterMs) return outcome;
      } else {
        const backoffMs = FIRST_BACKOFF_MS * 2 ** attempt * (0.5 + Math.random());
        await pause(backoffMs, options.signal);
        options.signal?.throwIfAborted();
      }
    }
  }

  async #attempt(
    operation: Operation,
    url: string,
    { headers, body, stream }: Outgoing,
    options: CallOptions,
  ): Promise<Outcome> {
    const { apiUrl, botToken, maxResponseBytes, fetch = globalThis.fetch } = this.#settings;
    const { signal, timeoutMs = this.#settings.timeoutMs } = options;
    const deadline = new Deadline(timeoutMs, signal);
    try {
      const init: RequestInit = stream
        ? await streamingInit(stream, headers, deadline.signal)
        : { headers, body, redirect: "manual" };
      const response = await fetch(url, { ...init, method: operation.method, signal: deadline.signal });
      const text = await readText(operation, response, maxResponseBytes);
      const reply = { status: response.status, headers: response.headers, text };
      this.#throttle.followServerCount(response.headers);
      if (response.ok) return { reply };
      const route = new URL(url).pathname.slice(apiUrl.length - this.#origin.length);
      const misdirection = whyWrongAddress(apiUrl, route, { ...reply, headers: locationOnly(reply.headers, botToken) });
      if (misdirection) {
        return { reply, error: new DmworkResponseError("bad_response", misdirection, { operation: operation.id }) };
      }
      // A proxy's error page may repeat the request's headers.
      const error = classifyRefusal(
        operation,
        { ...reply, text: withoutToken(text, botToken, "<token>") },
        oddityOf(botToken),
      );
      if (error instanceof DmworkRateLimitError) this.#throttle.backOff(operation, error, response.headers);
      return { reply, error };
    } catch (thrown) {
      signal?.throwIfAborted();
      // So may the error of an HTTP parser, or of the caller's own `fetch`.
      const cause = inspect(thrown, { depth: 8 }).includes(botToken) ? undefined : thrown;
      const advice = "Check apiUrl, and that the server is running.";
      const timedOutAfterMs = deadline.signal.aborted && timeoutMs;
      return { error: explainFailure(operation, { url, cause, advice, timedOutAfterMs, isUpload: !!stream }) };
    } finally {
      deadline.release();
    }
  }
}
