import { setMaxListeners } from "node:events";

// Made once: `abort()` without a reason builds one, stack and all, and every read ends several deadlines.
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
