import { setImmediate as nextTurn } from "node:timers/promises";

export interface Timed<Value> {
  value: Value;
  /** When the request left, on the `performance.now()` clock. The value is at least this recent. */
  sentAt: number;
}

interface Line<Value> {
  inFlight: Set<Promise<unknown>>;
  next: Promise<Timed<Value>> | undefined;
}

/** If only one request could be in flight, a caller who arrived just after it left would wait for two round trips. */
const MAX_IN_FLIGHT = 2;

/**
 * Lets callers share one request, but only one that was sent after they called. No caller gets an answer that is older
 * than its call.
 */
export class SharedRequest<Value> {
  readonly #fetch: (key: string) => Promise<Value>;
  readonly #lines = new Map<string, Line<Value>>();

  constructor(fetch: (key: string) => Promise<Value>) {
    this.#fetch = fetch;
  }

  fetch(key: string): Promise<Timed<Value>> {
    const line = this.#lines.get(key) ?? { inFlight: new Set(), next: undefined };
    this.#lines.set(key, line);
    line.next ??= this.#send(key, line);
    return line.next;
  }

  async #send(key: string, line: Line<Value>): Promise<Timed<Value>> {
    await nextTurn();
    while (line.inFlight.size >= MAX_IN_FLIGHT) await Promise.race(line.inFlight);
    line.next = undefined;
    const sentAt = performance.now();
    const request = this.#fetch(key);
    const leave = (): void => {
      line.inFlight.delete(settled);
      if (line.inFlight.size === 0 && !line.next) this.#lines.delete(key);
    };
    const settled = request.then(leave, leave);
    line.inFlight.add(settled);
    return { value: await request, sentAt };
  }
}
