import type { Message } from "../client/message.ts";
import { MAX_QUEUED_TEXT } from "../realtime/queue.ts";
import { FairShares } from "../util/fair-shares.ts";
import { Serial } from "../util/serial.ts";

/** How many of one sender's messages can stand before someone else's. Her others wait until one of those is done. */
const MAX_AHEAD = 5;
/** About what a waiting message holds beyond its text, so that the limit on text also bounds short ones. */
const OVERHEAD = 500;

/**
 * Runs each conversation's work in order, and several conversations side by side. One sender cannot keep others
 * waiting: she gets half of the conversations at most, and only a few places in any line.
 */
export class Lanes {
  readonly #places = new FairShares({ total: Infinity, each: MAX_AHEAD });
  readonly #lines = new Serial();
  readonly #shares: FairShares;
  readonly #maxWaiting: number;
  readonly #unfinishedBySender = new Map<string, number>();
  /** Only each sender's first few messages count, or one sender's flood would stop everyone else's from being read. */
  #counted = 0;
  #size = 0;
  #onFinished = (): void => undefined;

  constructor(concurrency: number, maxWaiting: number) {
    this.#shares = new FairShares({ total: concurrency, each: Math.ceil(concurrency / 2) });
    this.#maxWaiting = maxWaiting;
  }

  /** Resolves when there is room for more, so await it before adding the next. `work` must not reject. */
  async add({ target, from_uid, payload }: Message, work: () => Promise<void>): Promise<void> {
    const size = JSON.stringify(payload).length + OVERHEAD;
    this.#account(from_uid, 1, size);
    void this.#places
      .run(`${from_uid} ${target}`, () => this.#lines.run(target, () => this.#shares.run(from_uid, work)))
      .finally(() => {
        this.#account(from_uid, -1, -size);
        this.#onFinished();
      });
    while (this.#counted >= this.#maxWaiting || this.#size >= MAX_QUEUED_TEXT) {
      await new Promise<void>((resolve) => (this.#onFinished = resolve));
    }
  }

  #account(sender: string, change: 1 | -1, size: number): void {
    const before = this.#unfinishedBySender.get(sender) ?? 0;
    const after = before + change;
    if (after === 0) this.#unfinishedBySender.delete(sender);
    else this.#unfinishedBySender.set(sender, after);
    this.#counted += Math.min(after, MAX_AHEAD) - Math.min(before, MAX_AHEAD);
    this.#size += size;
  }
}
