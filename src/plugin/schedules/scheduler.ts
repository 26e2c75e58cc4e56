import { AsyncResource } from "node:async_hooks";
import { describeError } from "../../client/errors.ts";
import { parseTarget } from "../../client/target.ts";
import { denial } from "../../recall/internal.ts";
import { askerOfSchedule, rightsOf } from "../asker.ts";
import type { Admitted } from "../inbound/admit.ts";
import { madeUp, reach } from "../inbound/made-up.ts";
import type { Pipeline } from "../inbound/pipeline.ts";
import type { RunningAccount } from "../inbound/running-account.ts";
import { jobsOf } from "./manage.ts";
import { runIdOf } from "./run-id.ts";
import type { Job } from "./store.ts";
import { dueRun, runAfter, timeOf } from "./timing.ts";

/** Many people choose nine o'clock. The rest wait their turn, so that the model's rate limit is left for the chat. */
const MAX_AT_ONCE = 3;
/** The file is read at least this often, for changes by another process and for a clock that has jumped. */
const LOOK_MS = 60_000;
const RETRY_MS = { outage: 60_000, paused: 15 * 60_000 };

function instructionFor({ prompt, timeZone, sources = [] }: Job, due: number): string {
  const header = [
    `[This person scheduled the task below for ${timeOf(due, timeZone)}. It is now ${timeOf(Date.now(), timeZone)}.`,
    ...(sources.length > 0 ? [`It may also read these groups, each as a target: ${sources.join(", ")}.`] : []),
    "Do it, and answer with the message to post. If it turns out that there is nothing to say, answer only NO_REPLY.]",
  ];
  return `${header.join(" ")}\n${prompt}`;
}

/** Runs an account's schedules, each as a turn of its maker, until the account stops. */
export class Scheduler {
  readonly #running: RunningAccount;
  readonly #pipeline: Pipeline;
  readonly #active = new Set<string>();
  /** When each job that could not run may be tried again. */
  readonly #retryAt = new Map<string, number>();
  /** The last due time that ran, in case it could not be stored. */
  readonly #ran = new Map<string, number>();
  #timer: NodeJS.Timeout | undefined;

  constructor(running: RunningAccount, pipeline: Pipeline) {
    this.#running = running;
    this.#pipeline = pipeline;
  }

  start(): void {
    // A change comes from a tool call. A job that inherited that call's context would be refused, since its run is over.
    this.#running.bot.schedules.onChange = AsyncResource.bind(() => this.#look());
    this.#running.signal.addEventListener("abort", () => clearTimeout(this.#timer));
    this.#look();
  }

  #look(): void {
    const { bot, signal } = this.#running;
    clearTimeout(this.#timer);
    if (signal.aborted) return;
    let waitMs = LOOK_MS;
    try {
      const jobs = jobsOf(bot).sort((a, b) => a.due - b.due);
      for (const map of [this.#retryAt, this.#ran])
        for (const id of map.keys()) if (!jobs.some((job) => job.id === id)) map.delete(id);
      for (const job of jobs.filter(({ id }) => !this.#active.has(id))) {
        const leftMs = Math.max(job.due, this.#retryAt.get(job.id) ?? 0) - Date.now();
        if (leftMs > 0) waitMs = Math.min(waitMs, leftMs);
        else if (this.#active.size < MAX_AT_ONCE) void this.#attend(job);
      }
    } catch (error) {
      bot.log.error(`no schedule runs: ${describeError(error)}`);
    }
    this.#timer = setTimeout(() => this.#look(), waitMs).unref();
  }

  async #attend(job: Job): Promise<void> {
    const { bot } = this.#running;
    this.#active.add(job.id);
    // Whatever goes wrong, the job waits before it is tried again.
    this.#retryAt.set(job.id, Date.now() + RETRY_MS.outage);
    await this.#run(job).catch(bot.report);
    this.#active.delete(job.id);
    this.#look();
  }

  async #run(job: Job): Promise<void> {
    const { bot } = this.#running;
    const asker = rightsOf(askerOfSchedule(job), "read");
    const due = dueRun(job, Date.now());
    if (due === undefined) {
      bot.log.warn(`a run of schedule ${job.id} is skipped: it is over a day late`);
      await bot.recall.audited("schedule:skip", asker, async () => undefined);
      return this.#moveOn(job, Date.now(), job.paused);
    }
    if (this.#ran.get(job.id) === due) return this.#moveOn(job, due);
    const admission = await bot.recall.audited("schedule:run", asker, (signal) => this.#admit(job, due, signal));
    if (admission.ok) {
      let moved: Promise<void> | undefined;
      // It may have been cancelled during those checks.
      if (!jobsOf(bot).some(({ id }) => id === job.id)) return;
      await this.#pipeline.runMadeUp(admission.data, () => {
        this.#ran.set(job.id, due);
        moved ??= this.#moveOn(job, due).catch(bot.report);
      });
      await moved;
    } else if (admission.code !== "unavailable") {
      bot.log.info(`schedule ${job.id} is paused: its maker has left ${job.target} or cannot be reached there`);
      if (job.cron !== undefined) return this.#moveOn(job, due, true);
      this.#retryAt.set(job.id, Date.now() + RETRY_MS.paused);
      await bot.schedules.update(job.id, { paused: true });
    }
  }

  /** A message proves that its sender is in the conversation. Nothing proves that for a job, so it is checked anew. */
  async #admit(job: Job, due: number, signal: AbortSignal): Promise<Admitted> {
    const { bot } = this.#running;
    const [asker, channel] = [askerOfSchedule(job), parseTarget(job.target)];
    const standing = await bot.recall.confirmAsker(rightsOf(asker, "read"), signal);
    if (!standing.ok) throw denial(standing.code === "unavailable" ? "unavailable" : "not_member");
    if ((await reach(bot, channel, signal)) === undefined) throw denial("not_member");
    const making = { id: runIdOf(job.id, due), text: instructionFor(job, due), seq: 0 };
    const admitted = await this.#pipeline.admitMadeUp(madeUp(asker, channel, { kind: "job", ...making }));
    if (!admitted) throw denial("disabled");
    return admitted;
  }

  /** Stores the job's first run after this time, or removes it if it has none. */
  async #moveOn(job: Job, afterMs: number, paused?: boolean): Promise<void> {
    const due = runAfter(job, afterMs);
    await this.#running.bot.schedules.change((jobs) =>
      jobs.flatMap((it) => (it.id !== job.id ? it : due === undefined ? [] : { ...it, due, paused })),
    );
    this.#retryAt.delete(job.id);
  }
}
