import type { Message } from "../client/message.ts";
import { MAX_QUEUED_TEXT } from "../realtime/queue.ts";
import { FairShares } from "../util/fair-shares.ts";
import { Serial } from "../util/serial.ts";

/** Runs each conversation's work in order, and several conversations side by side. One sender gets half of them at most. */
export class Lanes {
  readonly #lines = new Serial();
  readonly #shares: FairShares;
  readonly #maxWaiting: number;
  #count = 0;
  #size = 0;
  #onFinished = (): void => undefined;

  constructor(concurrency: number, maxWaiting: number) {
    this.#shares = new FairShares({ total: concurrency, each: Math.ceil(concurrency / 2) });
    this.#maxWaiting = maxWaiting;
  }

  /** Resolves when there is room for more, so await it before adding the next. `work` must not reject. */
  async add({ target, from_uid, payload }: Message, work: () => Promise<void>): Promise<void> {
    const size = JSON.stringify(payload).length;
    this.#count++;
    this.#size += size;
    void this.#lines
      .run(target, () => this.#shares.run(from_uid, work))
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
