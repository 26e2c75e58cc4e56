/** In messages. More would hold up the event loop here, and searches in the worker. */
const MAX_BATCH = 800;

interface Waiting<Item, Answer> {
  item: Item;
  size: number;
  resolve: (answer: Answer | undefined) => void;
  reject: (error: unknown) => void;
}

/**
 * Batches writes, because a commit costs more than a row. A write starts at once when idle, and what arrives meanwhile
 * goes into the next.
 */
export class WriteQueue<Item, Answer> {
  readonly #write: (items: Item[]) => Promise<Answer[]>;
  readonly #waiting: Waiting<Item, Answer>[] = [];
  #last: Promise<unknown> = Promise.resolve();
  #isWriting = false;

  constructor(write: (items: Item[]) => Promise<Answer[]>) {
    this.#write = write;
  }

  get length(): number {
    return this.#waiting.length;
  }

  /** Resolves when all that has been added so far is written, or has failed. */
  get written(): Promise<unknown> {
    return this.#last;
  }

  add(item: Item, size: number): Promise<Answer | undefined> {
    const answer = new Promise<Answer | undefined>((resolve, reject) =>
      this.#waiting.push({ item, size, resolve, reject }),
    );
    this.#last = answer.catch(() => undefined);
    if (!this.#isWriting) void this.#drain();
    return answer;
  }

  async #drain(): Promise<void> {
    this.#isWriting = true;
    while (this.#waiting.length > 0) {
      let room = MAX_BATCH;
      const end = this.#waiting.findIndex(({ size }) => (room -= size) < 0);
      const batch = this.#waiting.splice(0, end === -1 ? Infinity : Math.max(1, end));
      try {
        const answers = await this.#write(batch.map(({ item }) => item));
        batch.forEach(({ resolve }, at) => resolve(answers[at]));
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
    }
    this.#isWriting = false;
  }
}
