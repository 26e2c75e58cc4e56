/** Runs the work of each key one piece after another. A piece that fails does not stop the next. */
export class Serial {
  readonly #last = new Map<string, Promise<unknown>>();

  /** Work for a key that is idle starts at once. */
  run<Value>(key: string, work: () => Promise<Value>): Promise<Value> {
    const result = this.#last.get(key)?.then(work) ?? work();
    const forget = (): void => {
      if (this.#last.get(key) === ended) this.#last.delete(key);
    };
    const ended = result.then(forget, forget);
    this.#last.set(key, ended);
    return result;
  }

  /** Resolves when all the work that has been given so far is over. */
  async drained(): Promise<void> {
    await Promise.all(this.#last.values());
  }
}
