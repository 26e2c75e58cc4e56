/**
 * Whose turn it is at the worker. Quick calls keep their order. Slow calls join that line one at a time, so a quick call
 * waits for one of them at most, no stream of quick calls holds a slow one back, and no call passes an earlier quick one.
 */
export class CallQueue<Call> {
  readonly #line = new Set<Call>();
  /** The first of these is in the line. */
  readonly #slow = new Set<Call>();

  /** The call whose turn it is, until it is removed. */
  get first(): Call | undefined {
    return this.#line.values().next().value;
  }

  add(call: Call, isSlow: boolean): void {
    if (!isSlow || this.#slow.size === 0) this.#line.add(call);
    if (isSlow) this.#slow.add(call);
  }

  remove(call: Call): void {
    this.#line.delete(call);
    this.#slow.delete(call);
    const [next] = this.#slow;
    if (next !== undefined) this.#line.add(next);
  }
}
