import type { Message } from "../../client/message.ts";
import { pause } from "../../util/deadline.ts";

const MAX_MESSAGES = 10;

export interface Taken {
  message: Message;
  /** True for a message that was missed and fetched later. */
  caughtUp: boolean;
  done: () => Promise<void>;
}

/** One sender's messages that follow each other closely, such as a picture and its caption. They make one turn. */
export class Burst {
  readonly parts: Taken[];
  readonly #windowMs: number;
  #openUntil: number;
  #sealed = false;

  constructor(first: Taken, arrivedAt: number, windowMs: number) {
    this.parts = [first];
    this.#windowMs = windowMs;
    this.#openUntil = arrivedAt + windowMs;
    // Missed messages arrive together however far apart they were written.
    if (first.caughtUp || windowMs === 0) this.seal();
  }

  isOpenAt(arrivedAt: number): boolean {
    return !this.#sealed && arrivedAt <= this.#openUntil && this.parts.length < MAX_MESSAGES;
  }

  add(part: Taken, arrivedAt: number): void {
    this.parts.push(part);
    this.#openUntil = arrivedAt + this.#windowMs;
  }

  seal(): void {
    this.#sealed = true;
  }

  /** Resolves when nothing more can join. */
  async complete(signal: AbortSignal): Promise<void> {
    while (this.isOpenAt(performance.now()) && !signal.aborted) {
      await pause(this.#openUntil - performance.now() + 1, signal);
    }
    this.seal();
  }
}
