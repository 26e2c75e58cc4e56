import { DmworkApiError, DmworkAuthError, DmworkNetworkError } from "../../client/errors.ts";
import type { Schemas } from "../../client/transport/operation.ts";
import { pause } from "../../util/deadline.ts";
import { backoffMs, retryAfterMs } from "../backoff.ts";
import type { Context } from "../context.ts";
import { asDmworkError } from "../status.ts";

export type Registration = Schemas["Registration"];

/** The server answered, and the same request may succeed later. */
export function isBusy(error: unknown): boolean {
  return error instanceof DmworkApiError && error.transient;
}

export function isBusyOrAway(error: unknown): boolean {
  return isBusy(error) || error instanceof DmworkNetworkError;
}

/** Registers unless the client has, since each registration kicks the bot's socket wherever that is. */
export async function ensureRegistered(context: Context, waitsOut: (error: unknown) => boolean): Promise<Registration> {
  const { client, settings, report, signal } = context;
  const launchedAt = Date.now();
  for (let failures = 1; ; failures++) {
    signal.throwIfAborted();
    try {
      return client.registration ?? (await client.register({}, { signal }));
    } catch (error) {
      if (!waitsOut(error)) throw error;
      context.waitingSince = launchedAt;
      report({ type: "error", error: asDmworkError(error) });
      await pause(backoffMs(settings.timing, failures, error), signal);
    }
  }
}

/**
 * Registers again when the socket refuses its token. Registering passes the token to the socket's server, which may
 * have lost it.
 */
export class TokenRefresh {
  readonly #context: Context;
  #notBefore = 0;

  constructor(context: Context) {
    this.#context = context;
  }

  /** Does nothing if the last try was too recent. Throws if the token itself is refused. */
  async attempt(): Promise<void> {
    const { client, settings, report, signal } = this.#context;
    const { refreshIntervalMs } = settings.timing;
    if (performance.now() < this.#notBefore) return;
    try {
      await client.register({}, { signal });
      this.#notBefore = performance.now() + refreshIntervalMs;
    } catch (error) {
      if (error instanceof DmworkAuthError) throw error;
      this.#notBefore = performance.now() + Math.max(retryAfterMs(error), refreshIntervalMs / 5);
      report({ type: "error", error: asDmworkError(error) });
    }
  }
}
