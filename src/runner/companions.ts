import { DmworkError } from "../client/errors.ts";
import type { Companion } from "./handlers.ts";
import { endsInTime, type HandlingParts } from "./handling.ts";

const START_GRACE_MS = 5000;

type Limit = Pick<HandlingParts, "timeoutMs" | "givenUp">;

/** One run's companions. Each is closed only once its start has ended, or what that went on to open would stay open. */
export class Companions {
  readonly #all: readonly Companion[];
  readonly #limit: Limit;
  readonly #report: (error: unknown) => Promise<void>;
  readonly #starts = new Map<Companion, Promise<unknown>>();
  #isClosing = false;

  constructor(all: readonly Companion[], limit: Limit, report: (error: unknown) => Promise<void>) {
    this.#all = all;
    this.#limit = limit;
    this.#report = report;
  }

  /** Starts those that have not been started yet. */
  start(): void {
    const report = (error: unknown): void => void this.#report(error);
    for (const companion of this.#all) {
      if (this.#isClosing || this.#starts.has(companion)) continue;
      this.#starts.set(companion, (async () => companion.start?.(report))().catch(report));
    }
  }

  /** It never rejects. */
  async close(): Promise<void> {
    this.#isClosing = true;
    await Promise.all(this.#all.map((companion) => this.#close(companion)));
  }

  async #close(companion: Companion): Promise<void> {
    // A start that runs for as long as the bot does, such as a loop, ends only by its close.
    await endsInTime(this.#starts.get(companion) ?? Promise.resolve(), { ...this.#limit, timeoutMs: START_GRACE_MS });
    const closed = (async () => companion.close?.())().catch(this.#report);
    if (await endsInTime(closed, this.#limit)) return;
    const message = `A close that was given to use() has not ended in ${this.#limit.timeoutMs} ms, so the bot stops without it.`;
    await this.#report(new DmworkError("handler_timeout", message));
  }
}
