import { DmworkRateLimitError } from "../errors.ts";
import type { Operation } from "./operation.ts";
import type { CallOptions, Settings } from "../options.ts";
import { Pacer } from "./pacer.ts";

/** Under both of a bot's limits: 2 a second (burst 60) on search and webhooks, and 5 a second (burst 20) on search. */
const BOT_RATE = { perSecond: 1.8, burst: 18 };

/** The limit per address, and the one that a later server can put on all of a bot's requests. */
const SCOPES_OF_EVERY_ROUTE = ["ip", "bot"];

/** Keeps one client under the server's limits: the one per address, and the tighter one per bot. */
export class Throttle {
  readonly #pacers: Record<Operation["rateLimit"], Pacer>;
  readonly #maxWaitMs: number;

  constructor({ rateLimit, maxRetryAfterMs }: Settings) {
    this.#pacers = { address: new Pacer(rateLimit), bot: new Pacer(BOT_RATE) };
    this.#maxWaitMs = maxRetryAfterMs;
  }

  async admit(operation: Operation, { priority = "normal", signal }: CallOptions): Promise<void> {
    for (const scope of new Set([operation.rateLimit, "address"] as const)) {
      const pacer = this.#pacers[scope];
      if (pacer.pausedForMs > this.#maxWaitMs) {
        throw new DmworkRateLimitError(pacer.pausedForMs, { operation: operation.id, status: 429 });
      }
      await pacer.take(priority, signal);
    }
  }

  followServerCount(headers: Headers): void {
    if (headers.get("x-ratelimit-scope") !== "ip") return;
    // The margin is for requests that are on their way and not yet in the count.
    const spare = Number(headers.get("x-ratelimit-remaining") ?? NaN) - Number(headers.get("x-ratelimit-limit")) / 10;
    if (Number.isFinite(spare)) this.#pacers.address.lowerTo(spare);
  }

  backOff(operation: Operation, error: DmworkRateLimitError, headers: Headers): void {
    // Search's own limit answers HTTP 400, and that may carry the headers of a limit that was not reached.
    const coversAll = error.status === 429 && SCOPES_OF_EVERY_ROUTE.includes(headers.get("x-ratelimit-scope") ?? "");
    const pacer = this.#pacers[coversAll ? "address" : operation.rateLimit];
    pacer.pause(error.retryAfterMs);
    if (error.retryAfterMs > this.#maxWaitMs)
      pacer.turnAway(new DmworkRateLimitError(error.retryAfterMs, { status: 429 }));
  }
}
