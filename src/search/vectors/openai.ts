import { z } from "zod";
import { DmworkError } from "../../client/errors.ts";
import { explainFailure, readText } from "../../client/transport/network.ts";
import { Deadline } from "../../util/deadline.ts";
import { parseJson } from "../../util/json.ts";
import { Refused } from "./failures.ts";
import { AZURE_ADVICE, type Embed, type EmbeddingsOptions, isOtherAzureRoute } from "./settings.ts";

const OPERATION = { id: "embeddings", safeToRepeat: true };
/** A local service may first have to load its model. */
const TIMEOUT_MS = 60_000;
const MAX_RESPONSE_BYTES = 32 * 1024 * 1024;

const answerSchema = z.object({
  data: z.array(z.object({ index: z.int().optional(), embedding: z.array(z.number()) })),
});

/** People write the base, the whole route, or only the host. */
export function endpointOf(url: string): string {
  return url.endsWith("/embeddings") ? url : `${url}${new URL(url).pathname === "/" ? "/v1" : ""}/embeddings`;
}

function adviceFor(status: number, url: string): string {
  if ([400, 404].includes(status) && isOtherAzureRoute(url))
    return `For Azure, search.embeddings.url must be ${AZURE_ADVICE}.`;
  if (status === 401 || status === 403) return "Check search.embeddings.apiKey.";
  if (status === 429) return "It is throttling, or the key has no quota left.";
  if (status >= 300 && status < 400)
    return "Redirects are not followed. Write the new address in search.embeddings.url.";
  return status < 500 ? "Check search.embeddings.url and model." : "Check the service's own log.";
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
    if (!response.ok) throw new Refused(response, origin, adviceFor(response.status, url));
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

/** Embeds through a service that follows OpenAI's API. */
export function embedThrough(options: EmbeddingsOptions): Embed {
  return (texts, { kind, signal }) => {
    const prefix = (kind === "query" ? options.queryPrefix : options.passagePrefix) ?? "";
    const input = texts.map((text) => prefix + text);
    return post(options, input, signal);
  };
}
