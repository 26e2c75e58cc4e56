import { DmworkRateLimitError } from "../client/errors.ts";
import type { Timing } from "./options.ts";

/** So that a mistaken `Retry-After` cannot silence a bot for days. */
const MAX_RETRY_AFTER_MS = 60 * 60 * 1000;

export function retryAfterMs(error: unknown): number {
  return error instanceof DmworkRateLimitError ? Math.min(error.retryAfterMs, MAX_RETRY_AFTER_MS) : 0;
}

/** The wait after so many failures in a row. Jitter takes off up to half, so that bots do not return in step. */
export function backoffMs({ minBackoffMs, maxBackoffMs }: Timing, failures: number, error?: unknown): number {
  const ceiling = Math.min(maxBackoffMs, minBackoffMs * 2 ** (failures - 1));
  return Math.ceil(retryAfterMs(error) + ceiling * (1 - Math.random() / 2));
}
