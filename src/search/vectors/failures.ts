import { DmworkError, DmworkNetworkError, hasErrorCode } from "../../client/errors.ts";
import { retryAfterMs } from "../../client/transport/refusal.ts";

/** A daily quota asks for up to a day. A longer `Retry-After` is more likely a mistake. */
const MAX_RETRY_AFTER_MS = 24 * 3_600_000;

/** An HTTP error of the service. Its text is never passed on, because a service may repeat the key or a message in it. */
export class Refused extends DmworkError {
  readonly status: number;
  /** What `Retry-After` asked for, or 0. */
  readonly waitMs: number;

  constructor({ status, headers }: Response, origin: string, advice: string) {
    const code = [400, 413, 422].includes(status) ? "embeddings_input_refused" : "embeddings_failed";
    const waitMs = headers.has("retry-after") ? Math.min(retryAfterMs(headers, undefined), MAX_RETRY_AFTER_MS) : 0;
    const wait = waitMs > 0 ? ` It is left alone for ${Math.ceil(waitMs / 1000)} s, following its Retry-After.` : "";
    super(code, `${origin} answered HTTP ${status}. ${advice}${wait}`, { operation: "embeddings" });
    this.status = status;
    this.waitMs = waitMs;
  }
}

export const isInputRefused = (error: unknown): boolean => hasErrorCode(error, "embeddings_input_refused");

export const isThrottled = (error: unknown): boolean => error instanceof Refused && error.status === 429;

/** A bad key or a quota. Any other failure can come from one text: a firewall answers 403, and a model hangs or gives NaN. */
export function isNeverTheText(error: unknown): boolean {
  return isThrottled(error) || (error instanceof Refused && error.status === 401);
}

export function mayPass(error: unknown): boolean {
  if (error instanceof Refused) return error.status >= 500 || [408, 409, 429].includes(error.status);
  return error instanceof DmworkNetworkError;
}
