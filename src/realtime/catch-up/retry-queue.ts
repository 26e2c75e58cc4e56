import type { Priority } from "../../client/transport/pacer.ts";
import { pause } from "../../util/deadline.ts";
import { backoffMs } from "../backoff.ts";
import type { Context } from "../context.ts";
import { asDmworkError } from "../status.ts";

const WORKERS_PER_LANE = 8;

export interface Attempt {
  priority: Priority;
  /** How often this task has failed since it last succeeded. */
  failures: number;
}

type Work = (attempt: Attempt) => Promise<void>;

interface Lane {
  waiting: Map<string, Work>;
  running: Set<string>;
}

/**
 * Work that is retried until it succeeds. A key waits once however often it is added, and runs again if it is added
 * while it runs. Background work has a lane of its own, so that thousands of groups never delay a person's message.
 */
export class RetryQueue {
  readonly #context: Context;
  readonly #onIdle: () => void;
  readonly #lanes: Record<Priority, Lane> = {
    normal: { waiting: new Map(), running: new Set() },
    background: { waiting: new Map(), running: new Set() },
  };
  readonly #failures = new Map<string, number>();
  readonly #resting = new Set<string>();
  #failuresInARow = 0;

  constructor(context: Context, onIdle: () => void = () => undefined) {
    this.#context = context;
    this.#onIdle = onIdle;
  }

  add(key: string, priority: Priority, work: Work): void {
    if (this.#resting.has(key)) return;
    if (priority === "normal") this.#lanes.background.waiting.delete(key);
    this.#lanes[priority].waiting.set(key, work);
    this.#startWaiting(priority);
  }

  #startWaiting(priority: Priority): void {
    const { waiting, running } = this.#lanes[priority];
    for (const [key, work] of waiting) {
      if (running.size >= WORKERS_PER_LANE || this.#context.signal.aborted) return;
      if (running.has(key)) continue;
      waiting.delete(key);
      running.add(key);
      void this.#run(key, priority, work);
    }
  }

  async #run(key: string, priority: Priority, work: Work): Promise<void> {
    const { settings, report, signal } = this.#context;
    const { running } = this.#lanes[priority];
    const failures = this.#failures.get(key) ?? 0;
    try {
      await work({ priority, failures });
      this.#failures.delete(key);
      this.#failuresInARow = 0;
      running.delete(key);
    } catch (error) {
      report({ type: "error", error: asDmworkError(error) });
      this.#failures.set(key, failures + 1);
      const rounds = Math.ceil(++this.#failuresInARow / WORKERS_PER_LANE);
      // After a failure, a background worker waits before it takes any other task, so that a struggling server is not
      // sent the rest of the list.
      if (priority === "normal") {
        this.#resting.add(key);
        this.#lanes.normal.waiting.delete(key);
        running.delete(key);
        this.#startWaiting(priority);
      }
      await pause(backoffMs(settings.timing, Math.max(failures + 1, rounds), error), signal);
      if (priority === "normal") this.#resting.delete(key);
      else running.delete(key);
      this.add(key, priority, work);
    }
    this.#startWaiting(priority);
    const isBusy = Object.values(this.#lanes).some((lane) => lane.waiting.size + lane.running.size > 0);
    if (!isBusy && this.#resting.size === 0) this.#onIdle();
  }
}
