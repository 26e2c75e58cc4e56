export const ROUND_MS = 60_000;

/** Work that runs once a minute, and never twice at once. Its timer does not keep the process alive. */
export class Recurring {
  readonly #work: () => Promise<number | void>;
  readonly #signal: AbortSignal;
  #timer: NodeJS.Timeout | undefined;
  #state: "idle" | "running" | "wanted again" = "idle";

  /** `work` must not reject. It first runs at the first `wake`, and may give another wait: `Infinity` for the next `wake`. */
  constructor(signal: AbortSignal, work: () => Promise<number | void>) {
    this.#signal = signal;
    this.#work = work;
    signal.addEventListener("abort", () => clearTimeout(this.#timer));
  }

  wake(): void {
    if (this.#signal.aborted) return;
    if (this.#state === "idle") void this.#run();
    else this.#state = "wanted again";
  }

  async #run(): Promise<void> {
    clearTimeout(this.#timer);
    this.#state = "running";
    const wantedMs = (await this.#work()) ?? ROUND_MS;
    const waitMs = this.#state === "running" ? wantedMs : 0;
    this.#state = "idle";
    if (!this.#signal.aborted && waitMs < Infinity) this.#timer = setTimeout(() => this.wake(), waitMs).unref();
  }
}
