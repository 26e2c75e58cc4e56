interface Share {
  waiting: (() => void)[];
  running: number;
}

/** Runs at most `total` pieces of work at once, and `each` of one person's. People who wait take turns. */
export class FairShares {
  readonly #total: number;
  readonly #each: number;
  /** In the order in which people are served next. */
  readonly #shares = new Map<string, Share>();
  #running = 0;

  constructor({ total, each }: { total: number; each: number }) {
    this.#total = total;
    this.#each = each;
  }

  get hasWaiting(): boolean {
    return [...this.#shares.values()].some(({ waiting }) => waiting.length > 0);
  }

  async run<Value>(person: string, work: () => Promise<Value>): Promise<Value> {
    const share = this.#shares.get(person) ?? { waiting: [], running: 0 };
    this.#shares.set(person, share);
    await new Promise<void>((start) => {
      share.waiting.push(start);
      this.#startNext();
    });
    try {
      return await work();
    } finally {
      share.running--;
      this.#running--;
      this.#moveBack(person, share);
      this.#startNext();
    }
  }

  #startNext(): void {
    if (this.#running >= this.#total) return;
    for (const [person, share] of this.#shares) {
      const start = share.running < this.#each ? share.waiting.shift() : undefined;
      if (!start) continue;
      share.running++;
      this.#running++;
      this.#moveBack(person, share);
      return start();
    }
  }

  #moveBack(person: string, share: Share): void {
    this.#shares.delete(person);
    if (share.running > 0 || share.waiting.length > 0) this.#shares.set(person, share);
  }
}
