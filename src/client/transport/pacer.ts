export type Priority = "normal" | "background";

export interface Rate {
  perSecond: number;
  burst: number;
}

interface Waiter {
  start: () => void;
  fail: (error: unknown) => void;
}

/** Background work leaves this share of the bucket, so that a person's request never has to wait for a refill. */
const RESERVE = 0.05;

/** A token bucket. It holds a timer only while a request waits. */
export class Pacer {
  readonly #rate: Rate;
  readonly #waiting: Record<Priority, Set<Waiter>> = { normal: new Set(), background: new Set() };
  #tokens: number;
  #refilledAt = performance.now();
  #pausedUntil = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(rate: Rate) {
    this.#rate = rate;
    this.#tokens = rate.burst;
  }

  get pausedForMs(): number {
    return Math.max(0, this.#pausedUntil - performance.now());
  }

  pause(ms: number): void {
    this.#pausedUntil = Math.max(this.#pausedUntil, performance.now() + ms);
  }

  /** Fails every request that is waiting. */
  turnAway(error: Error): void {
    clearTimeout(this.#timer);
    for (const waiting of Object.values(this.#waiting)) {
      for (const waiter of waiting) waiter.fail(error);
      waiting.clear();
    }
  }

  /** Follows the server's count where it is lower, as when other bots share the address. */
  lowerTo(tokens: number): void {
    this.#refill();
    this.#tokens = Math.min(this.#tokens, Math.max(0, tokens));
  }

  take(priority: Priority, signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const leave = (): void => {
        this.#waiting[priority].delete(waiter);
        this.#release();
        reject(signal?.reason);
      };
      const waiter: Waiter = {
        start: () => {
          signal?.removeEventListener("abort", leave);
          resolve();
        },
        fail: (error) => {
          signal?.removeEventListener("abort", leave);
          reject(error);
        },
      };
      this.#waiting[priority].add(waiter);
      this.#release();
      if (this.#waiting[priority].has(waiter)) signal?.addEventListener("abort", leave, { once: true });
    });
  }

  #refill(): void {
    const now = performance.now();
    this.#tokens = Math.min(this.#rate.burst, this.#tokens + ((now - this.#refilledAt) * this.#rate.perSecond) / 1000);
    this.#refilledAt = now;
  }

  #release(): void {
    clearTimeout(this.#timer);
    this.#refill();
    for (const priority of ["normal", "background"] as const) {
      const needed = 1 + (priority === "background" ? Math.floor(this.#rate.burst * RESERVE) : 0);
      for (const waiter of this.#waiting[priority]) {
        const waitMs = Math.max(this.pausedForMs, ((needed - this.#tokens) * 1000) / this.#rate.perSecond);
        if (waitMs > 0) {
          this.#timer = setTimeout(() => this.#release(), Math.ceil(waitMs));
          return;
        }
        this.#tokens -= 1;
        this.#waiting[priority].delete(waiter);
        waiter.start();
      }
    }
  }
}
