import { AsyncResource } from "node:async_hooks";
import { describeError } from "../../client/errors.ts";
import { DAY_MS } from "../../util/dates/zone.ts";
import { FairShares } from "../../util/fair-shares.ts";
import type { Pipeline } from "../inbound/pipeline.ts";
import type { RunningAccount } from "../inbound/running-account.ts";
import { jobsOf } from "./listing.ts";
import { Runs, type Setback } from "./runs.ts";
import type { Job } from "./store.ts";
import { soundDue } from "./timing.ts";

/** The file is read at least this often, for changes by another process and for a clock that has jumped. */
const LOOK_MS = 60_000;
/** A clock that has jumped by over a day is believed once it has kept its new time for this long. */
const STEADY_MS = 15_000;
/** The wait before a retry starts at the first of these and doubles up to the second. */
const RETRY_MS: Record<Setback, readonly [number, number]> = {
  server: [5000, 60_000],
  model: [10_000, 10 * 60_000],
  paused: [15 * 60_000, 15 * 60_000],
};

/** Decides when each of an account's schedules is attended to, until the account stops. */
export class Scheduler {
  readonly #running: RunningAccount;
  readonly #runs: Runs;
  readonly #texts = new FairShares({ total: 8, each: 1 });
  /** Many people choose nine o'clock. The rest wait their turn, so that the model's rate limit is left for the chat. */
  readonly #prompts = new FairShares({ total: 3, each: 1 });
  /** By the schedule's id: how often in a row it could not run, and when it may be tried again. */
  readonly #retries = new Map<string, { count: number; at: number }>();
  /** The wall clock less the steady one, which changes only when the wall clock is set. */
  #clockOffset = Date.now() - performance.now();
  /** By the steady clock. */
  #believedFrom = 0;
  #mustCheckDues = true;
  #timer: NodeJS.Timeout | undefined;
  // A change comes from a tool call. A run that inherited that call's context would be refused, since its turn is over.
  readonly #lookSoon: (waitMs?: number) => void = AsyncResource.bind((waitMs: number = 0) => {
    clearTimeout(this.#timer);
    if (!this.#running.signal.aborted) this.#timer = setTimeout(() => this.#look(), waitMs).unref();
  });

  constructor(running: RunningAccount, pipeline: Pipeline) {
    this.#running = running;
    this.#runs = new Runs(running, pipeline);
  }

  start(): void {
    this.#running.bot.schedules.watch(() => this.#lookSoon(), this.#running.signal);
    this.#running.signal.addEventListener("abort", () => clearTimeout(this.#timer));
    this.#look();
  }

  /** How long the wall clock is still in doubt. Believing a wrong one would skip every reminder. */
  #doubtMs(): number {
    const offset = Date.now() - performance.now();
    const jumpMs = Math.abs(offset - this.#clockOffset);
    this.#clockOffset = offset;
    if (jumpMs > DAY_MS) this.#believedFrom = performance.now() + STEADY_MS;
    if (jumpMs > LOOK_MS) {
      this.#mustCheckDues = true;
      this.#runs.doubtsBefore = Date.now();
      this.#retries.clear();
    }
    return Math.max(0, this.#believedFrom - performance.now());
  }

  #look(): void {
    const { bot } = this.#running;
    const doubtMs = this.#doubtMs();
    this.#lookSoon(doubtMs || LOOK_MS);
    if (doubtMs > 0) return;
    try {
      const jobs = jobsOf(bot)
        .filter(({ watch, unconfirmed }) => !watch || unconfirmed)
        .sort((a, b) => a.due - b.due);
      const ids = new Set(jobs.map(({ id }) => id));
      for (const id of this.#retries.keys()) if (!ids.has(id)) this.#retries.delete(id);
      const timeOf = (job: Job): number => Math.max(job.unconfirmed ? 0 : job.due, this.#retries.get(job.id)?.at ?? 0);
      const [now, free] = [Date.now(), jobs.filter(({ id }) => !bot.schedules.isHeld(id))];
      const due = free.filter((job) => timeOf(job) <= now);
      for (const job of due) if (job.isText) void this.#attend(job, this.#texts);
      // Plain reminders go first, and the last of them to end brings another look.
      if (!this.#texts.hasWaiting) for (const job of due) if (!job.isText) void this.#attend(job, this.#prompts);
      this.#lookSoon(free.reduce((ms, job) => (timeOf(job) > now ? Math.min(ms, timeOf(job) - now) : ms), LOOK_MS));
      if (this.#mustCheckDues) void this.#bringBackDues(jobs).catch(bot.report);
    } catch (error) {
      bot.log.error(`no schedule runs: ${describeError(error)}`);
    }
  }

  /** A clock that was ahead has moved repeating schedules on too far. */
  async #bringBackDues(jobs: Job[]): Promise<void> {
    this.#mustCheckDues = false;
    const dues = new Map(jobs.map((job) => [job.id, soundDue(job, Date.now())]));
    const wrong = new Set(jobs.filter(({ id, due }) => dues.get(id) !== due).map(({ id }) => id));
    if (wrong.size === 0) return;
    await this.#running.bot.schedules.change((all) =>
      all.map((job) => (wrong.has(job.id) ? { ...job, due: dues.get(job.id) ?? job.due, failing: undefined } : job)),
    );
  }

  async #attend({ id, maker }: Job, shares: FairShares): Promise<void> {
    const { bot, signal } = this.#running;
    const release = bot.schedules.hold(id);
    const setback = await shares
      .run(maker, async () => {
        // It may have been changed or cancelled while it waited.
        const job = signal.aborted || this.#doubtMs() > 0 ? undefined : bot.schedules.find(id);
        return job && this.#runs.attend(job);
      })
      .catch((error: unknown) => {
        bot.report(error);
        return "server" as const;
      });
    if (setback) {
      const [count, [firstMs, mostMs]] = [this.#retries.get(id)?.count ?? 0, RETRY_MS[setback]];
      this.#retries.set(id, { count: count + 1, at: Date.now() + Math.min(mostMs, firstMs * 2 ** count) });
    } else this.#retries.delete(id);
    release();
  }
}
