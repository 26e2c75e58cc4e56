import { formatTarget, groupChannel } from "../../client/target.ts";
import type { Sources } from "../../history/sources.ts";
import { backfill } from "./backfill.ts";
import type { Indexer } from "./indexer.ts";

const ROUND_MS = 60_000;
/** How often each conversation is asked for messages that did not arrive live, and old messages are deleted. */
export const SWEEP_MS: number = 15 * 60_000;

/** Work that runs now and then, never twice at once. Its timer does not keep the process alive. */
class Recurring {
  readonly #work: () => Promise<void>;
  readonly #signal: AbortSignal;
  #timer: NodeJS.Timeout | undefined;
  #state: "idle" | "running" | "wanted again" = "idle";

  /** `work` must not reject. */
  constructor(signal: AbortSignal, work: () => Promise<void>) {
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
    await this.#work();
    const waitMs = this.#state === "running" ? ROUND_MS : 0;
    this.#state = "idle";
    if (!this.#signal.aborted) this.#timer = setTimeout(() => this.wake(), waitMs).unref();
  }
}

/** The index's background work. Fetching and deleting run apart, so that a long backfill never delays a deletion. */
export class Background {
  readonly #sources: Sources;
  readonly #report: (error: unknown) => void;
  readonly #index: Indexer;
  readonly #jobs: Recurring[];
  #sweptAt = 0;
  #prunedAt = 0;

  constructor(sources: Sources, index: Indexer, report: (error: unknown) => void) {
    this.#sources = sources;
    this.#index = index;
    this.#report = report;
    this.#jobs = [() => this.#fill(), () => this.#remove()].map(
      (work) => new Recurring(sources.signal, () => work().catch(report)),
    );
  }

  wake(): void {
    for (const job of this.#jobs) job.wake();
  }

  async #fill(): Promise<void> {
    if (Date.now() - this.#sweptAt >= SWEEP_MS) this.#sweptAt = Date.now();
    const errors = await backfill(this.#sources, this.#index, {
      signal: this.#sources.signal,
      freshSince: this.#sweptAt,
    });
    if (errors.length > 0) throw errors[0];
  }

  async #remove(): Promise<void> {
    await this.#index.eraser.catchUp();
    await this.#forgetLeftGroups().catch(this.#report);
    const prune = Date.now() - this.#prunedAt >= SWEEP_MS;
    await this.#index.clear({ prune });
    if (prune) this.#prunedAt = Date.now();
  }

  /** Nothing announces that the bot was removed from a group. */
  async #forgetLeftGroups(): Promise<void> {
    const { groups } = this.#sources.directory;
    const { conversations } = await this.#index.file.call("survey");
    await groups.refresh();
    const joined = new Set(groups.numbers().map((groupNo) => formatTarget(groupChannel(groupNo))));
    const left = conversations.map(({ root }) => root).filter((root) => root.startsWith("group:") && !joined.has(root));
    if (left.length > 0) await this.#index.file.call("forget", left);
  }
}
