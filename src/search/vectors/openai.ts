import { z } from "zod";
import { DmworkError, DmworkNetworkError } from "../../client/errors.ts";
import { explainFailure, readText } from "../../client/transport/network.ts";
import { retryAfterMs } from "../../client/transport/refusal.ts";
import { Deadline, pause } from "../../util/deadline.ts";
import { parseJson } from "../../util/json.ts";
import type { Embed, EmbeddingsOptions } from "./settings.ts";

const OPERATION = { id: "embeddings", safeToRepeat: true };
/** A local service may first have to load its model. */
const TIMEOUT_MS = 60_000;
const MAX_RESPONSE_BYTES = 32 * 1024 * 1024;
const RETRY_WAITS_MS = [500, 2000];
const MAX_RETRY_AFTER_MS = 60_000;

const answerSchema = z.object({
  data: z.array(z.object({ index: z.int().optional(), embedding: z.array(z.number()) })),
});

/** People write the base, the whole route, or only the host. */
export function endpointOf(url: string): string {
  return url.endsWith("/embeddings") ? url : `${url}${new URL(url).pathname === "/" ? "/v1" : ""}/embeddings`;
}

function adviceFor(status: number): string {
  if (status === 401 || status === 403) return "Check search.embeddings.apiKey.";
  if (status === 429) return "It is throttling, or the key has no quota left.";
  if (status >= 300 && status < 400)
    return "Redirects are not followed. Write the new address in search.embeddings.url.";
  return status < 500 ? "Check search.embeddings.url and model." : "Check the service's own log.";
}

/** The answer's text is never passed on, because a service may repeat the key or a message in it. */
class Refused extends DmworkError {
  readonly waitMs: number | undefined;

  constructor({ status, headers }: Response, origin: string) {
    const code = [400, 413, 422].includes(status) ? "embeddings_input_refused" : "embeddings_failed";
    super(code, `${origin} answered HTTP ${status}. ${adviceFor(status)}`, { operation: OPERATION.id });
    const passes = status >= 500 || [408, 409, 429].includes(status);
    this.waitMs = passes ? (headers.has("retry-after") ? retryAfterMs(headers, undefined) : 0) : undefined;
  }
}

async function post(
  { url, model, apiKey }: EmbeddingsOptions,
  input: string[],
  signal: AbortSignal,
): Promise<number[][]> {
  const { origin } = new URL(url);
  const deadline = new Deadline(TIMEOUT_MS, signal);
  try {
    const response = await fetch(endpointOf(url), {
      method: "POST",
      headers: { "content-type": "application/json", ...(apiKey && { authorization: `Bearer ${apiKey}` }) },
      body: JSON.stringify({ model, input, encoding_format: "float" }),
      redirect: "manual",
      signal: deadline.signal,
    });
    const text = await readText(OPERATION, response, MAX_RESPONSE_BYTES);
    if (!response.ok) throw new Refused(response, origin);
    const answer = answerSchema.safeParse(parseJson(text)).data;
    if (answer) return answer.data.sort((a, b) => (a.index ?? 0) - (b.index ?? 0)).map(({ embedding }) => embedding);
    const message = `${origin} did not answer with embeddings. search.embeddings.url usually ends in /v1.`;
    throw new DmworkError("embeddings_failed", message, { operation: OPERATION.id });
  } catch (cause) {
    signal.throwIfAborted();
    const advice = "Check that the service is running, and search.embeddings.url.";
    throw explainFailure(OPERATION, { url, cause, advice, timedOutAfterMs: deadline.signal.aborted && TIMEOUT_MS });
  } finally {
    deadline.release();
  }
}

/** Embeds through a service that follows OpenAI's API. A question is asked only once, since someone is waiting. */
export function embedThrough(options: EmbeddingsOptions): Embed {
  return async (texts, { kind, signal }) => {
    const prefix = (kind === "query" ? options.queryPrefix : options.passagePrefix) ?? "";
    const input = texts.map((text) => prefix + text);
    for (const backOffMs of kind === "query" ? [] : RETRY_WAITS_MS) {
      try {
        return await post(options, input, signal);
      } catch (error) {
        const waitMs = error instanceof Refused ? error.waitMs : error instanceof DmworkNetworkError ? 0 : undefined;
        if (waitMs === undefined || waitMs > MAX_RETRY_AFTER_MS) throw error;
        await pause(waitMs || backOffMs, signal);
      }
    }
    return post(options, input, signal);
  };
}
