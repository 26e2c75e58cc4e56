import type { Message } from "../client/message.ts";

/** The most payload text, in characters, that may wait in one place. */
export const MAX_QUEUED_TEXT = 32 * 1024 * 1024;

export interface Arrival {
  message: Message;
  /** It was fetched from history, not heard live. */
  caughtUp: boolean;
  /** The length of its payload's text. */
  size: number;
}

/** Messages that wait for the consumer. It refuses none: producers hold back while it is full. */
export class Queue {
  readonly #limit: number;
  readonly #onFull: (full: boolean) => void;
  #items: (Arrival | undefined)[] = [];
  #head = 0;
  #size = 0;
  #full = false;
  #ended = false;
  readonly #readers: ((arrival: Arrival | undefined) => void)[] = [];
  readonly #writers: (() => void)[] = [];

  constructor(limit: number, onFull: (full: boolean) => void) {
    this.#limit = limit;
    this.#onFull = onFull;
  }

  push(arrival: Arrival): void {
    if (this.#ended) return;
    const reader = this.#readers.shift();
    if (reader) return reader(arrival);
    this.#items.push(arrival);
    this.#size += arrival.size;
    if (!this.#full && this.#load() >= 1) this.#setFull(true);
  }

  /** The next message, or `undefined` once the queue has ended and is empty. */
  shift(): Arrival | undefined | Promise<Arrival | undefined> {
    const arrival = this.#items[this.#head];
    if (!arrival) return this.#ended ? undefined : new Promise((resolve) => this.#readers.push(resolve));
    this.#items[this.#head++] = undefined;
    this.#size -= arrival.size;
    if (this.#head >= 1024 && this.#head * 2 >= this.#items.length) {
      this.#items = this.#items.slice(this.#head);
      this.#head = 0;
    }
    if (this.#full && this.#load() <= 0.5) this.#setFull(false);
    return arrival;
  }

  async room(): Promise<void> {
    while (this.#full && !this.#ended) await new Promise<void>((resolve) => this.#writers.push(resolve));
  }

  /** Takes no more, and drops what waits. */
  end(): void {
    this.#ended = true;
    this.#items = [];
    for (const reader of this.#readers.splice(0)) reader(undefined);
    for (const writer of this.#writers.splice(0)) writer();
  }

  #load(): number {
    return Math.max((this.#items.length - this.#head) / this.#limit, this.#size / MAX_QUEUED_TEXT);
  }

  #setFull(full: boolean): void {
    this.#full = full;
    this.#onFull(full);
    if (!full) for (const writer of this.#writers.splice(0)) writer();
  }
}
