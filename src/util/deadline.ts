import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

/**
 * The signal for one HTTP attempt, which fires when the time is up or the caller gives up. Unlike `withDeadline` it
 * lasts until it is released, because a download's body is read after the call that opened it has returned.
 */
export class Deadline {
  readonly #controller = new AbortController();
  readonly #caller: AbortSignal | undefined;
  readonly #timer: NodeJS.Timeout;
  readonly #abort = (): void => {
    this.#controller.abort();
    this.release();
  };

  constructor(timeoutMs: number, caller: AbortSignal | undefined) {
    caller?.throwIfAborted();
    this.#caller = caller;
    this.#timer = setTimeout(this.#abort, timeoutMs);
    caller?.addEventListener("abort", this.#abort, { once: true });
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** For a body that may never be read, which must not keep the process alive. */
  unref(): void {
    this.#timer.unref();
  }

  release(): void {
    clearTimeout(this.#timer);
    this.#caller?.removeEventListener("abort", this.#abort);
  }
}

// One shared reason. `abort()` without a reason builds a new error with a stack trace, which is slow, and every read
// ends several deadlines.
const OVER = new DOMException("The work that this belongs to is over.", "AbortError");

/** Stops waiting when the signal ends, and leaves the work to others who may share it. */
export function until<Value>(signal: AbortSignal, work: Promise<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener("abort", abort, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** Runs work under a signal that ends with any parent, after `ms`, or with the work, so that nothing outlives it. */
export async function withDeadline<Value>(
  ms: number,
  parents: readonly (AbortSignal | undefined)[],
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  const follow = (): void => controller.abort(parents.find((parent) => parent?.aborted)?.reason);
  const timer = setTimeout(() => controller.abort(new DOMException(`No answer within ${ms} ms.`, "TimeoutError")), ms);
  for (const parent of parents) parent?.addEventListener("abort", follow);
  if (parents.some((parent) => parent?.aborted)) follow();
  try {
    return await until(controller.signal, work(controller.signal));
  } finally {
    clearTimeout(timer);
    for (const parent of parents) parent?.removeEventListener("abort", follow);
    controller.abort(OVER);
  }
}

/** Waits, or returns early once the signal fires. It never throws. */
export async function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => undefined);
}
