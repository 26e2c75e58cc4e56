import { groupOf, readTarget } from "../../client/target.ts";
import type { Sources } from "../../history/sources.ts";
import { Recurring, ROUND_MS } from "../../util/recurring.ts";
import type { Coverage } from "../sqlite/coverage.ts";
import { backfill } from "./backfill.ts";
import type { Indexer } from "./indexer.ts";
import { screen } from "./screen.ts";

/** How soon a conversation may be asked again for messages that did not arrive live, and how often old ones are deleted. */
const SWEEP_MS = 15 * 60_000;
/** How many requests a minute may go to that asking. A large bot's conversations take turns, the longest unasked first. */
const SWEEP_REQUESTS = 14;

/** The index's background work. Fetching and deleting run apart, so that a long backfill never delays a deletion. */
export class Background {
  readonly #sources: Sources;
  readonly #report: (error: unknown) => void;
  readonly #index: Indexer;
  readonly #jobs: Recurring[];
  readonly #startedAt = Date.now();
  #sweptAt = Date.now();
  /** The requests that sweeping may still make. A group with many threads leaves it below zero for some rounds. */
  #allowance = 0;
  /** When each root was last swept, with success or not, so that one that keeps failing does not hold up the others. */
  readonly #triedAt = new Map<string, number>();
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
    await this.#index.upgrade(this.#sources.signal);
    const errors = await backfill(this.#sources, this.#index, {
      signal: this.#sources.signal,
      freshSince: this.#startedAt,
      sweep: (known) => this.#dueForSweep(known),
    });
    errors.push(...(await screen(this.#sources, this.#index)));
    if (errors.length > 0) throw errors[0];
  }

  #dueForSweep(known: readonly Coverage[]): Set<string> {
    const now = Date.now();
    const earned = (SWEEP_REQUESTS * (now - this.#sweptAt)) / ROUND_MS;
    this.#allowance = Math.min(2 * SWEEP_REQUESTS, this.#allowance + earned);
    this.#sweptAt = now;
    // A group or a thread costs its newest page, and a list of threads or a look-up. A DM costs only the page.
    const costs = new Map<string, number>();
    for (const { root } of known) costs.set(root, (costs.get(root) ?? 0) + (root.startsWith("user:") ? 1 : 2));
    const due = new Set<string>();
    const waiting = known.filter(
      ({ target, root, checkedAt }) => target === root && checkedAt >= this.#startedAt && now - checkedAt >= SWEEP_MS,
    );
    for (const { root } of waiting.sort((a, b) => this.#lastAsked(a) - this.#lastAsked(b))) {
      if (this.#allowance <= 0) break;
      this.#allowance -= costs.get(root) ?? 0;
      this.#triedAt.set(root, now);
      due.add(root);
    }
    return due;
  }

  #lastAsked({ root, checkedAt }: Coverage): number {
    return Math.max(checkedAt, this.#triedAt.get(root) ?? 0);
  }

  async #remove(): Promise<void> {
    await this.#index.eraser.catchUp();
    await this.#index.forget(this.#index.threads.takeDeleted());
    await this.#forgetLeftGroups().catch(this.#report);
    const prune = Date.now() - this.#prunedAt >= SWEEP_MS;
    await this.#index.clear({ prune });
    if (prune) this.#prunedAt = Date.now();
  }

  /** Nothing announces that the bot was removed from a group, and later servers do not list all that it is in. */
  async #forgetLeftGroups(): Promise<void> {
    const { groups, members } = this.#sources.directory;
    const { conversations } = await this.#index.file.call("survey");
    await groups.refresh();
    const left: string[] = [];
    for (const root of new Set(conversations.map((conversation) => conversation.root))) {
      const groupNo = groupOf(readTarget(root));
      if (groupNo === undefined || groups.known(groupNo)) continue;
      const listing = await members.fresh(groupNo).catch(this.#report);
      if (listing?.value === "absent") left.push(root);
    }
    await this.#index.forget(left);
  }
}
