import { DmworkClient } from "../../client/client.ts";
import { describeError, DmworkApiError, DmworkError, hasErrorCode } from "../../client/errors.ts";
import type { ClientOptions } from "../../client/options.ts";

const PROBE_TIMEOUT_MS = 10_000;

export type Generation = "current" | "older" | "unknown";

export type Probe =
  | { ok: true; elapsedMs: number; generation: Generation }
  | { ok: false; elapsedMs: number; code: string; error: string };

/** Only the current generation has the card routes, and only it puts a code in a refusal. */
function generationOf(client: DmworkClient, signal: AbortSignal): Promise<Generation> {
  return client.cards.profile({ signal }).then(
    () => "current",
    (error: unknown) => {
      if (hasErrorCode(error, "unsupported")) return "older";
      return error instanceof DmworkApiError && error.serverCode !== undefined ? "current" : "unknown";
    },
  );
}

/** Checks a server and a token. It never registers, which would kick the bot's live socket, and it never throws. */
export async function probe(
  login: Pick<ClientOptions, "apiUrl" | "botToken" | "fetch">,
  timeoutMs = PROBE_TIMEOUT_MS,
): Promise<Probe> {
  const startedAt = performance.now();
  const elapsed = (): number => Math.round(performance.now() - startedAt);
  try {
    const { apiUrl, botToken, fetch } = login;
    const client = new DmworkClient({ apiUrl, botToken, fetch, timeoutMs, retries: 0, maxRetryAfterMs: 0 });
    await client.heartbeat();
    const elapsedMs = elapsed();
    const generation = await generationOf(client, AbortSignal.timeout(Math.max(1, timeoutMs - elapsedMs)));
    return { ok: true, elapsedMs, generation };
  } catch (error) {
    const code = error instanceof DmworkError ? error.code : "internal";
    return { ok: false, elapsedMs: elapsed(), code, error: describeError(error).replace(/^heartbeat: /, "") };
  }
}
