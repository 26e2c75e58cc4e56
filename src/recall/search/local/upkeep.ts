import { formatTarget, groupChannel } from "../../../client/target.ts";
import type { RecallContext } from "../../context.ts";
import { backfill } from "./backfill.ts";
import type { LocalIndex } from "./local-index.ts";

const ROUND_MS = 60_000;
/** How often each conversation is asked for messages that did not arrive live, and old messages are deleted. */
export const SWEEP_MS: number = 15 * 60_000;

/** Work that runs now and then, never twice at once. Its timer does not keep the process alive. */
class Chore {
  readonly #work: () => Promise<void>;
  readonly #context: RecallContext;
  #timer: NodeJS.Timeout | undefined;
  #state: "idle" | "running" | "wanted again" = "idle";

  constructor(context: RecallContext, work: () => Promise<void>) {
    this.#context = context;
    this.#work = work;
    context.signal.addEventListener("abort", () => clearTimeout(this.#timer));
  }

  wake(): void {
    if (this.#context.signal.aborted) return;
    if (this.#state === "idle") void this.#run();
    else this.#state = "wanted again";
  }

  async #run(): Promise<void> {
    clearTimeout(this.#timer);
    this.#state = "running";
    await this.#work().catch(this.#context.search.report);
    const waitMs = this.#state === "running" ? ROUND_MS : 0;
    this.#state = "idle";
    if (!this.#context.signal.aborted) this.#timer = setTimeout(() => this.wake(), waitMs).unref();
  }
}

/** The index's background work. Removing is a chore of its own, so that a long backfill never delays it. */
export class Upkeep {
  readonly #context: RecallContext;
  readonly #index: LocalIndex;
  readonly #chores: Chore[];
  #sweptAt = 0;
  #prunedAt = 0;

  constructor(context: RecallContext, index: LocalIndex) {
    this.#context = context;
    this.#index = index;
    this.#chores = [new Chore(context, () => this.#fill()), new Chore(context, () => this.#remove())];
  }

  wake(): void {
    for (const chore of this.#chores) chore.wake();
  }

  async #fill(): Promise<void> {
    if (Date.now() - this.#sweptAt >= SWEEP_MS) this.#sweptAt = Date.now();
    const errors = await backfill(this.#context, this.#index, {
      signal: this.#context.signal,
      freshSince: this.#sweptAt,
    });
    if (errors.length > 0) throw errors[0];
  }

  async #remove(): Promise<void> {
    await this.#index.recalls.catchUp();
    await this.#forgetLeftGroups().catch(this.#context.search.report);
    const prune = Date.now() - this.#prunedAt >= SWEEP_MS;
    await this.#index.clear({ prune });
    if (prune) this.#prunedAt = Date.now();
  }

  /** Nothing announces that the bot was removed from a group. */
  async #forgetLeftGroups(): Promise<void> {
    const { groups } = this.#context.membership;
    const { conversations } = await this.#index.file.call("survey");
    await groups.refresh();
    const joined = new Set(groups.numbers().map((groupNo) => formatTarget(groupChannel(groupNo))));
    const left = conversations.map(({ root }) => root).filter((root) => root.startsWith("group:") && !joined.has(root));
    if (left.length > 0) await this.#index.file.call("forget", left);
  }
}
