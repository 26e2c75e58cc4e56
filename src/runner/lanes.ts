import pLimit, { type LimitFunction } from "p-limit";
import { MAX_QUEUED_TEXT } from "../realtime/queue.ts";
import { Serial } from "../util/serial.ts";

/** Runs each conversation's work in order, and several conversations side by side. */
export class Lanes {
  readonly #lines = new Serial();
  readonly #limit: LimitFunction;
  readonly #maxWaiting: number;
  #count = 0;
  #size = 0;
  #onFinished = (): void => undefined;

  constructor(concurrency: number, maxWaiting: number) {
    this.#limit = pLimit(concurrency);
    this.#maxWaiting = maxWaiting;
  }

  /** Resolves when there is room for more, so await it before adding the next. `work` must not reject. */
  async add(conversation: string, size: number, work: () => Promise<void>): Promise<void> {
    this.#count++;
    this.#size += size;
    void this.#lines
      .run(conversation, () => this.#limit(work))
      .finally(() => {
        this.#count--;
        this.#size -= size;
        this.#onFinished();
      });
    while (this.#count >= this.#maxWaiting || this.#size >= MAX_QUEUED_TEXT) {
      await new Promise<void>((resolve) => (this.#onFinished = resolve));
    }
  }
}
