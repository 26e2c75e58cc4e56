import { parseTarget } from "../../client/target.ts";
import { denial } from "../../recall/internal.ts";
import { askerOfSchedule, rightsOf } from "../asker.ts";
import type { Admitted } from "../inbound/admit.ts";
import { markPosted } from "../inbound/context-mark.ts";
import { standInMessage, newestSeqIfOpen } from "../inbound/stand-in.ts";
import type { Pipeline } from "../inbound/pipeline.ts";
import type { RunningAccount } from "../inbound/running-account.ts";
import { cannotPost, confirmationMarkOf, postFor, tellMaker, wasPosted } from "./posting.ts";
import { runIdOf } from "./run-id.ts";
import type { Job } from "./store.ts";
import { dueRun, runAfter, timeOf } from "./timing.ts";
import { isLate, isNotSet, isPaused, isSet, wasNotRun } from "./wording.ts";

const RETRY_FOR_MS = 3_600_000;
/** A reminder that comes later than this says when it was due. */
const LATE_MS = 15 * 60_000;

/** Why a schedule has to be tried again. */
export type Setback = "server" | "model" | "paused";

function instructionFor({ prompt, timeZone, due, sources = [] }: Job): string {
  const header = [
    `[This person scheduled the task below for ${timeOf(due, timeZone)}. It is now ${timeOf(Date.now(), timeZone)}.`,
    ...(sources.length > 0 ? [`It may also read these groups, each as a target: ${sources.join(", ")}.`] : []),
    "Do it, and answer with the message to post. If it turns out that there is nothing to say, answer only NO_REPLY.]",
  ];
  return `${header.join(" ")}\n${prompt}`;
}

/**
 * Does what a schedule needs when its time has come. It moves on to its next run only once this one has been posted, or
 * its maker has been told why not. The exception is a prompt that the host resumes after a crash, which is left to the host.
 */
export class Runs {
  /** A run that was due before this time may have been posted without the file knowing. */
  doubtsBefore: number = Date.now();
  readonly #running: RunningAccount;
  readonly #pipeline: Pipeline;
  /** The runs that are over, and whose end could not be stored. */
  readonly #unstored = new Set<string>();

  /** By run, a failure that could not be stored. Without it a retry would reuse its id, and the host would drop it. */
  readonly #unstoredFailures = new Map<string, Job["failing"]>();

  constructor(running: RunningAccount, pipeline: Pipeline) {
    this.#running = running;
    this.#pipeline = pipeline;
  }

  /** If it throws, the server or the disk has failed, and the schedule is as it was. */
  async attend(stored: Job): Promise<Setback | void> {
    const runId = runIdOf(stored.id, stored.due);
    const job = { ...stored, failing: this.#unstoredFailures.get(runId) ?? stored.failing };
    if (job.unconfirmed) return this.#confirm(job);
    const now = Date.now();
    if (job.watch || job.due > now) return;
    const latest = dueRun(job, now);
    const next = latest === job.due ? runAfter(job, job.due) : (latest ?? runAfter(job, now));
    if (latest !== job.due) return (await this.#isOver(job)) ? this.#moveTo(job, next) : this.#giveUp(job, next);
    const setback = await this.#run(job).catch((error: unknown) => {
      this.#running.bot.report(error);
      return "server" as const;
    });
    if (this.#running.signal.aborted && setback === "server") return setback;
    if (setback === undefined) return this.#moveTo({ ...job, paused: undefined, isToldOfPause: undefined }, next);
    if (setback === "paused") return this.#pause(job, next);
    const { since = now, retry = 0 } = job.failing ?? {};
    const failing = { since, retry: retry + (setback === "model" ? 1 : 0) };
    this.#unstoredFailures.set(runId, failing);
    await this.#running.bot.schedules.update(job.id, { failing });
    this.#unstoredFailures.delete(runId);
    if (Date.now() - since < RETRY_FOR_MS) return setback;
    return (await this.#isOver(job)) ? this.#moveTo(job, next) : this.#giveUp({ ...job, paused: undefined }, next);
  }

  /** For a schedule whose turn was cut off, or could not post. */
  async #confirm(job: Job): Promise<void> {
    const { bot, signal } = this.#running;
    const mark = confirmationMarkOf(job);
    try {
      const content = { text: bot.say(isSet(job)), signal };
      if (!(await wasPosted(bot, job, mark, signal))) await postFor(bot, job, parseTarget(job.target), content, mark);
    } catch (error) {
      if (!cannotPost(error)) throw error;
      await tellMaker(bot, job, isNotSet(job), { prefersDm: true, signal });
      return bot.schedules.remove(job.id);
    }
    await bot.schedules.update(job.id, { unconfirmed: undefined });
  }

  async #isOver(job: Job): Promise<boolean> {
    const { bot, signal } = this.#running;
    const runId = runIdOf(job.id, job.due);
    const isInDoubt = job.failing !== undefined || job.due < this.doubtsBefore;
    return this.#unstored.has(runId) || (isInDoubt && wasPosted(bot, job, runId, signal));
  }

  async #run(job: Job): Promise<Setback | undefined> {
    const { bot } = this.#running;
    if (await this.#isOver(job)) return undefined;
    const asker = rightsOf(askerOfSchedule(job), "read");
    const admission = await bot.recall.audited("schedule:run", asker, (limited) => this.#admit(job, limited));
    if (!admission.ok) return admission.code === "unavailable" ? "server" : "paused";
    // It may have been cancelled during those checks.
    if (!bot.schedules.find(job.id)) return undefined;
    const { channel } = admission.data;
    if (job.isText) {
      const postscript = Date.now() - job.due > LATE_MS ? bot.say(isLate(job)) : undefined;
      // A stop of the account does not abort this send, whose outcome would then be unknown.
      await postFor(bot, job, channel, { text: job.prompt, postscript }, runIdOf(job.id, job.due));
      return undefined;
    }
    const outcome = await this.#pipeline.runStandIn(admission.data);
    if (!outcome) return "server";
    markPosted(bot, channel, outcome.messageIds);
    return outcome.hasFailed && outcome.messageIds.length === 0 ? "model" : undefined;
  }

  /** A message proves that its sender is in the conversation. Nothing proves that for a job, so it is checked anew. */
  async #admit(job: Job, signal: AbortSignal): Promise<Admitted> {
    const { bot } = this.#running;
    if (!bot.settings.schedules.enabled) throw denial("disabled");
    const [asker, channel] = [askerOfSchedule(job), parseTarget(job.target)];
    const standing = await bot.recall.confirmAsker(rightsOf(asker, "read"), signal);
    if (!standing.ok) throw denial(standing.code === "unavailable" ? "unavailable" : "not_member");
    if ((await newestSeqIfOpen(bot, channel, signal)) === undefined) throw denial("not_member");
    const standIn = { id: runIdOf(job.id, job.due, job.failing?.retry), text: instructionFor(job), seq: 0 };
    const admitted = await this.#pipeline.admitStandIn(standInMessage(asker, channel, { kind: "job", ...standIn }));
    if (!admitted) throw denial("disabled");
    return admitted;
  }

  async #pause(job: Job, next: number | undefined): Promise<Setback | void> {
    const { bot, signal } = this.#running;
    bot.log.info(`schedule ${job.id} is paused: it may not run in ${job.target} for its maker`);
    const notice = isPaused(job, bot.settings.schedules.enabled);
    const isTold = job.isToldOfPause || (await tellMaker(bot, job, notice, { prefersDm: true, signal }));
    const pause = { paused: true, isToldOfPause: isTold || undefined };
    if (next !== undefined) return this.#moveTo({ ...job, ...pause }, next);
    await bot.schedules.update(job.id, pause);
    return "paused";
  }

  async #giveUp(job: Job, next: number | undefined): Promise<void> {
    const { bot, signal } = this.#running;
    // The notice of a pause stands for the runs that are skipped during it, but not for the schedule's end.
    if (!job.isToldOfPause || next === undefined)
      await tellMaker(bot, job, wasNotRun(job, next), { runId: runIdOf(job.id, job.due), signal });
    bot.log.warn(`a run of schedule ${job.id} is given up: it ${job.failing ? "kept failing" : "is too late"}`);
    await bot.recall.audited("schedule:skip", rightsOf(askerOfSchedule(job), "read"), async () => undefined);
    await this.#moveTo(job, next);
  }

  /** Stores the schedule's next run, or removes it if it has none. */
  async #moveTo({ id, due, paused, isToldOfPause }: Job, next: number | undefined): Promise<void> {
    const { schedules } = this.#running.bot;
    this.#unstoredFailures.delete(runIdOf(id, due));
    this.#unstored.add(runIdOf(id, due));
    await (next === undefined
      ? schedules.remove(id)
      : schedules.update(id, { due: next, paused, isToldOfPause, failing: undefined }));
    this.#unstored.delete(runIdOf(id, due));
  }
}
