import { ROUND_MS } from "../src/util/recurring.ts";
import { eventually } from "./loopback.ts";

/** Lets minutes pass at once for recall's background work. Shorter timers, such as time limits, stay real. */
export class SkippingClock {
  readonly #real = { setTimeout, date: Date.now, performance: performance.now.bind(performance) };
  readonly #waiting: (() => void)[] = [];
  #skippedMs = 0;

  constructor() {
    const real = this.#real;
    Date.now = () => real.date() + this.#skippedMs;
    performance.now = () => real.performance() + this.#skippedMs;
    const capturing = (work: () => void, ms?: number, ...args: []): NodeJS.Timeout => {
      if (ms !== ROUND_MS) return real.setTimeout(work, ms, ...args);
      this.#waiting.push(work);
      return real.setTimeout(() => undefined, 0);
    };
    Object.assign(globalThis, { setTimeout: capturing });
  }

  /** Waits until this many recurring jobs have finished their round. */
  async settled(jobs: number): Promise<void> {
    await eventually("the background work to rest", () => this.#waiting.length >= jobs, 600_000);
  }

  /** Runs each resting job once for every minute. */
  async pass(minutes: number, eachMinute?: () => Promise<unknown>): Promise<void> {
    for (let minute = 0; minute < minutes; minute++) {
      this.#skippedMs += ROUND_MS;
      await eachMinute?.();
      const due = this.#waiting.splice(0);
      for (const work of due) work();
      await this.settled(due.length);
    }
  }

  close(): void {
    Date.now = this.#real.date;
    performance.now = this.#real.performance;
    Object.assign(globalThis, { setTimeout: this.#real.setTimeout });
  }
}
