import { Refusal } from "./refusals.ts";

export interface RateLimit {
  perSecond: number;
  burst: number;
}

/** `false` lifts a limit. */
export interface RateLimits {
  /** Every route. Default 500 a second, burst 1,000. */
  address?: RateLimit | false;
  /** Search and webhooks, for each bot. Default 2 a second, burst 60. */
  bot?: RateLimit | false;
  /** Search, for each bot. Default 5 a second, burst 20. */
  search?: RateLimit | false;
  /** On a later server, every route but register and heartbeat, for each bot. Off by default, as it is there. */
  botOverall?: RateLimit | false;
}

type Scope = keyof RateLimits;

const DEFAULTS: Record<Scope, RateLimit> = {
  address: { perSecond: 500, burst: 1000 },
  bot: { perSecond: 2, burst: 60 },
  search: { perSecond: 5, burst: 20 },
  botOverall: { perSecond: 20, burst: 200 },
};

const SCOPE_NAMES: Record<Scope, string> = { address: "ip", bot: "uid", search: "uid", botOverall: "bot" };

function rateHeaders(scope: Scope, burst: number, remaining: number): Record<string, string> {
  return {
    "x-ratelimit-limit": String(burst),
    "x-ratelimit-remaining": String(remaining),
    "x-ratelimit-scope": SCOPE_NAMES[scope],
  };
}

export function tooManyRequests(scope: Scope, retryAfter: number, burst = DEFAULTS[scope].burst): Refusal {
  const details = { retry_after: retryAfter };
  if (scope === "search") return new Refusal("messages_search.rate_limited", { details });
  const headers = { ...rateHeaders(scope, burst, 0), "retry-after": String(retryAfter) };
  return new Refusal("rate.limited", { status: 429, details, headers });
}

/** The server's token buckets. */
export class RateLimiter {
  #limits: RateLimits = {};
  readonly #buckets = new Map<string, { tokens: number; at: number }>();

  set(limits: RateLimits | false): void {
    this.#limits = limits === false ? { address: false, bot: false, search: false } : { ...this.#limits, ...limits };
    this.#buckets.clear();
  }

  /** Spends one request and gives the headers that report it, or throws the refusal. */
  take(scope: Scope, bot = ""): Record<string, string> {
    const limit = this.#limits[scope] ?? (scope !== "botOverall" && DEFAULTS[scope]);
    if (limit === false) return {};
    const key = `${scope} ${bot}`;
    const at = performance.now() / 1000;
    const last = this.#buckets.get(key) ?? { tokens: limit.burst, at };
    const tokens = Math.min(limit.burst, last.tokens + (at - last.at) * limit.perSecond);
    if (tokens < 1) throw tooManyRequests(scope, Math.ceil((1 - tokens) / limit.perSecond), limit.burst);
    this.#buckets.set(key, { tokens: tokens - 1, at });
    return rateHeaders(scope, limit.burst, Math.floor(tokens - 1));
  }
}
