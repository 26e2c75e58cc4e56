export interface WaitOptions {
  /** Default 10,000. `Infinity` waits until the fake is closed. */
  timeoutMs?: number | undefined;
}

const DEFAULT_WAIT_MS = 10_000;

interface Waiter<Item> {
  matches: (item: Item) => boolean;
  resolve: (item: Item) => void;
  reject: (error: unknown) => void;
}

/** A growing record that a test can wait on. Each item ends one wait, so waits in a row see items in a row. */
export class Journal<Item extends object> {
  readonly items: Item[] = [];
  readonly #taken = new WeakSet<Item>();
  readonly #waiters = new Set<Waiter<Item>>();

  add(item: Item): void {
    this.items.push(item);
    for (const waiter of this.#waiters) {
      try {
        if (!waiter.matches(item)) continue;
      } catch (error) {
        this.#waiters.delete(waiter);
        waiter.reject(error);
        continue;
      }
      this.#waiters.delete(waiter);
      this.#taken.add(item);
      return waiter.resolve(item);
    }
  }

  /** Ends every wait that fits, and keeps nothing. */
  announce(item: Item): void {
    for (const waiter of this.#waiters) {
      if (waiter.matches(item) && this.#waiters.delete(waiter)) waiter.resolve(item);
    }
  }

  /** `likelyCause` is asked only if the wait is in vain, for a sentence to add to the error. */
  async take(
    what: string,
    matches: (item: Item) => boolean,
    options: WaitOptions = {},
    likelyCause?: () => string,
  ): Promise<Item> {
    const found = this.items.find((item) => !this.#taken.has(item) && matches(item));
    if (found) {
      this.#taken.add(found);
      return found;
    }
    const { timeoutMs = DEFAULT_WAIT_MS } = options;
    let timer: NodeJS.Timeout | undefined;
    return new Promise<Item>((resolve, reject) => {
      const waiter = { matches, resolve, reject };
      this.#waiters.add(waiter);
      if (timeoutMs === Infinity) return;
      timer = setTimeout(() => {
        this.#waiters.delete(waiter);
        reject(new Error(`Waited ${timeoutMs} ms for ${what}, in vain. ${likelyCause?.() ?? ""}`.trim()));
      }, timeoutMs);
    }).finally(() => clearTimeout(timer));
  }

  clear(): void {
    this.items.length = 0;
  }

  close(): void {
    for (const waiter of this.#waiters) waiter.reject(new Error("The fake was closed during a wait."));
    this.#waiters.clear();
  }
}
