import pLimit from "p-limit";
import { describeError } from "../../client/errors.ts";
import { sentAt } from "../../client/message-time.ts";
import type { Delivery } from "../../realtime/inbox.ts";
import { WatchIndex } from "../../recall/internal.ts";
import { groupedBy } from "../../util/lists.ts";
import { Recurring } from "../../util/recurring.ts";
import type { Pipeline } from "../inbound/pipeline.ts";
import type { RunningAccount } from "../inbound/running-account.ts";
import { jobsOf } from "../schedules/listing.ts";
import type { Job } from "../schedules/store.ts";
import { AlertRound, type Due } from "./alerts.ts";
import { quietUntil } from "./pace.ts";
import { AlertQueue } from "./queue.ts";
import { watchOf } from "./stored.ts";

const CONCURRENCY = 4;
/** A match waits this long for the rest of its burst. */
const GATHER_MS = 1000;
/** What the bot missed comes conversation by conversation. Alerts wait for a pause in it, but only so long. */
const CATCH_UP = { pauseMs: 3000, mostMs: 30_000 };
/** The wait before a retry starts at the first of these and doubles up to the second. */
const RETRY = { firstMs: 2000, mostMs: 60_000 };
const LOOK_MS = 60_000;

const byMaker = (jobs: Iterable<Job>): Map<string, Job[]> => groupedBy(jobs, ({ maker }) => maker);

/** Matches an account's messages against its people's watches, and decides when each person is told, until the account stops. */
export class Watcher {
  readonly #running: RunningAccount;
  readonly #pipeline: Pipeline;
  readonly #queue: AlertQueue;
  readonly #rounds: Recurring;
  /** By maker: how often in a row her alert could not be settled, and when to try again, by the steady clock. */
  readonly #retries = new Map<string, { count: number; at: number }>();
  #stamp: string | undefined;
  #jobs = new Map<string, Job>();
  #index = new WatchIndex([]);
  /** By the steady clock. */
  #catchUp = { since: -Infinity, until: -Infinity };

  constructor(running: RunningAccount, pipeline: Pipeline) {
    const { bot, signal } = running;
    this.#running = running;
    this.#pipeline = pipeline;
    this.#queue = new AlertQueue(bot);
    this.#rounds = new Recurring(signal, () => this.#round().catch(bot.report));
    signal.addEventListener("abort", () => {
      try {
        this.#queue.close();
      } catch (error) {
        bot.report(error);
      }
    });
    // What was waiting before a restart goes out together with what came during it.
    if (this.#queue.busy.length > 0) this.#noteCatchUp();
    this.#rounds.wake();
  }

  /** Gives the delivery back with a `done` that first stores its matches, so that a kill in between loses none. */
  hear(delivery: Delivery): Delivery {
    const { message, caughtUp, done } = delivery;
    if (caughtUp) this.#noteCatchUp();
    if ([message.from_uid, message.payload.actual_sender_uid].includes(this.#running.identity.botId)) return delivery;
    this.#refresh();
    // The server's clock may differ from ours, so a live message counts whatever its time.
    const isNew = (id: string): boolean => !caughtUp || sentAt(message) >= (this.#jobs.get(id)?.due ?? 0);
    const watches =
      caughtUp && this.#queue.wasHeard(message) ? [] : this.#index.matching(message).filter(({ id }) => isNew(id));
    if (watches.length === 0) return delivery;
    this.#queue.add(
      message,
      watches.map(({ id }) => id),
    );
    this.#rounds.wake();
    const storeAndFinish = async (): Promise<void> => {
      this.#queue.save();
      await done();
    };
    return { ...delivery, done: storeAndFinish };
  }

  #noteCatchUp(): void {
    const now = performance.now();
    const since = now - this.#catchUp.until > CATCH_UP.pauseMs ? now : this.#catchUp.since;
    this.#catchUp = { since, until: Math.min(now + CATCH_UP.pauseMs, since + CATCH_UP.mostMs) };
  }

  /** The command line can change the file too. While it cannot be read, the last watches that it had stay in force. */
  #refresh(): boolean {
    const { bot } = this.#running;
    try {
      const stamp = bot.schedules.stamp();
      if (stamp === this.#stamp) return true;
      const jobs = jobsOf(bot).filter(({ watch }) => watch);
      this.#stamp = stamp;
      this.#jobs = new Map(jobs.map((job) => [job.id, job]));
      this.#index = new WatchIndex(jobs.map(watchOf));
      return true;
    } catch {
      // The scheduler reports it each minute.
      return false;
    }
  }

  /** How long a watch that has something waiting must still wait. */
  #waitOf({ id, maker, unconfirmed }: Job): number {
    if (unconfirmed || this.#running.bot.schedules.isHeld(id)) return GATHER_MS;
    const firstHeardAt = Math.min(...this.#queue.backlogsOf(id).map(({ waiting }) => waiting[0]?.heardAt ?? 0));
    const gatherMs = firstHeardAt > Date.now() ? 0 : firstHeardAt + GATHER_MS - Date.now();
    const steadyAt = Math.max(this.#catchUp.until, this.#retries.get(maker)?.at ?? 0);
    return Math.max(gatherMs, quietUntil(this.#queue.toldAt(id)) - Date.now(), steadyAt - performance.now());
  }

  /** Gives the time until the next round. */
  async #round(): Promise<number> {
    if (!this.#refresh()) return LOOK_MS;
    this.#queue.keepOnly((id) => this.#jobs.has(id));
    const waits = this.#queue.busy
      .flatMap((id) => this.#jobs.get(id) ?? [])
      .map((job) => ({ job, ms: this.#waitOf(job) }));
    const due = byMaker(waits.flatMap(({ job, ms }) => (ms <= 0 ? job : [])));
    if (due.size === 0) {
      this.#queue.save();
      return waits.reduce((least, { ms }) => Math.min(least, ms, LOOK_MS), Infinity);
    }
    const round = new AlertRound(this.#running, this.#pipeline, this.#queue);
    const own = byMaker(this.#jobs.values());
    await pLimit(CONCURRENCY).map(due, ([maker, jobs]) =>
      this.#attend(round, { maker, jobs, allIds: own.get(maker)?.map(({ id }) => id) ?? [] }),
    );
    return 0;
  }

  async #attend(round: AlertRound, due: Due): Promise<void> {
    const { bot, signal } = this.#running;
    if (signal.aborted) return;
    // An alert outlasts a restart of its account, whose new watcher must wait for its outcome.
    const releases = due.allIds.filter((id) => !bot.schedules.isHeld(id)).map((id) => bot.schedules.hold(id));
    const isSettled = await round.attend(due).catch((error: unknown) => {
      if (!signal.aborted) bot.log.warn(`an alert for ${due.maker} is tried again: ${describeError(error)}`);
      return false;
    });
    for (const release of releases) release();
    const count = this.#retries.get(due.maker)?.count ?? 0;
    if (isSettled) this.#retries.delete(due.maker);
    else
      this.#retries.set(due.maker, {
        count: count + 1,
        at: performance.now() + Math.min(RETRY.mostMs, RETRY.firstMs * 2 ** count),
      });
  }
}
