import { randomBytes } from "node:crypto";
import pLimit from "p-limit";
import { UNCUT_LENGTH } from "../../chat/compose.ts";
import { dmChannel, formatTarget, groupOf, parseTarget } from "../../client/target.ts";
import {
  activeMember,
  type CheckedMatches,
  type Members,
  type MessagePlace,
  WatchIndex,
} from "../../recall/internal.ts";
import { askerOfSchedule, rightsOf } from "../asker.ts";
import type { Pipeline } from "../inbound/pipeline.ts";
import type { RunningAccount } from "../inbound/running-account.ts";
import { standInMessage } from "../inbound/stand-in.ts";
import { cannotPost, postFor, tellMaker, wasPosted } from "../schedules/posting.ts";
import type { Job } from "../schedules/store.ts";
import { isSlowed } from "./pace.ts";
import type { AlertQueue } from "./queue.ts";
import { ALERT_FIELD, watchOf } from "./stored.ts";
import { type Alert, alertText, isWatchPaused, type Match } from "./wording.ts";

const CONCURRENCY = 4;

/** One person's watches. */
export interface Due {
  maker: string;
  /** Those that may bring an alert now. */
  jobs: Job[];
  allIds: string[];
}

/** A conversation whose matches have passed her check. */
interface Checked extends CheckedMatches {
  target: string;
  /** Those that were asked about. More may have come since. */
  seqs: Set<number>;
}

/** One round of alerts, which checks what is waiting and tells each maker in one message. */
export class AlertRound {
  readonly #running: RunningAccount;
  readonly #pipeline: Pipeline;
  readonly #queue: AlertQueue;
  readonly #startedAt = Date.now();
  /** By group. Most who watch a word are not in the group where it came up, and one list rules them all out. */
  readonly #members = new Map<string, Promise<Members | "absent" | void>>();

  constructor(running: RunningAccount, pipeline: Pipeline, queue: AlertQueue) {
    this.#running = running;
    this.#pipeline = pipeline;
    this.#queue = queue;
  }

  /** Resolves to false if something could not be settled, and must be tried again. So must it if this throws. */
  async attend(due: Due): Promise<boolean> {
    if (await this.#wasToldAlready(due)) return true;
    const targets = new Set(due.jobs.flatMap(({ id }) => this.#queue.backlogsOf(id).map(({ target }) => target)));
    const [mayServe, outcomes] = await Promise.all([
      this.#mayServe(due.jobs),
      pLimit(CONCURRENCY).map(targets, (target) => this.#check(due, target)),
    ]);
    const checked = outcomes.filter((it) => typeof it === "object");
    // One may have been cancelled during those checks.
    const jobs = due.jobs.filter(({ id }) => this.#running.bot.schedules.find(id));
    const alert = this.#alertOf(
      jobs.filter((job) => mayServe.has(job)),
      checked,
    );
    // A pause is told only for a match that she may see, or the notice would give a hidden one away.
    const paused = this.#alertOf(
      jobs.filter((job) => !mayServe.has(job)),
      checked,
    ).watches;
    const isTold = alert.matches.length > 0 && (await this.#tell(due, alert));
    for (const job of jobs) {
      const hasMatched = [...alert.watches, ...paused].some(({ id }) => id === job.id);
      if (hasMatched) await this.#notePause(job, !isTold || !mayServe.has(job));
    }
    const ids = due.jobs.map(({ id }) => id);
    for (const { target, seqs, doubtful } of checked) {
      this.#queue.remove(ids, target, ({ seq }) => seqs.has(seq) && !doubtful.includes(seq));
      this.#queue.noteDoubts(ids, target, doubtful);
    }
    return !outcomes.includes("unavailable") && checked.every(({ doubtful }) => doubtful.length === 0);
  }

  /** Settles an alert that a kill or an outage has left in doubt. */
  async #wasToldAlready({ maker, allIds }: Due): Promise<boolean> {
    const { bot, identity, signal } = this.#running;
    const sending = this.#queue.sending.get(maker);
    if (!sending) return false;
    const run = { target: formatTarget(dmChannel(maker)), botId: identity.botId, due: sending.at };
    const isPosted = await wasPosted(bot, run, sending.mark, signal);
    if (isPosted) this.#queue.markTold(sending, allIds);
    else this.#queue.abandon(maker);
    return isPosted;
  }

  /** The watches whose maker still passes the allow-lists where she made them. */
  async #mayServe(jobs: readonly Job[]): Promise<Set<Job>> {
    const served = new Set<Job>();
    for (const job of this.#running.bot.settings.schedules.enabled ? jobs : []) {
      const target = job.watch?.madeIn ?? job.target;
      const standIn = { kind: "job" as const, id: `watch-${job.id}`, text: "watch", seq: 0 };
      const candidate = standInMessage(askerOfSchedule({ ...job, target }), parseTarget(target), standIn);
      if (await this.#pipeline.admitStandIn(candidate)) served.add(job);
    }
    return served;
  }

  async #check({ maker, jobs }: Due, target: string): Promise<Checked | "refused" | "unavailable"> {
    const { bot, signal } = this.#running;
    const channel = parseTarget(target);
    // The round's member lists are from its start, and cannot speak for anything later.
    const heard = jobs
      .flatMap(({ id }) => this.#queue.backlogOf(id, target)?.waiting ?? [])
      .filter(({ heardAt }) => heardAt <= this.#startedAt || heardAt > Date.now());
    const waiting = [...new Map(heard.map((it) => [it.seq, it])).values()].sort((a, b) => b.seq - a.seq);
    const seqs = new Set(waiting.map(({ seq }) => seq));
    const isNamed = jobs.some(({ id, watch }) => watch?.places && this.#queue.backlogOf(id, target));
    const asker = rightsOf(askerOfSchedule({ maker, target: formatTarget(dmChannel(maker)) }), "read");
    const isWorthChecking = waiting.length > 0 && (isNamed || (await this.#mayBeIn(groupOf(channel) ?? "", maker)));
    const result = isWorthChecking ? await bot.recall.checkMatches(asker, channel, waiting, signal) : undefined;
    if (result?.ok) return { ...result.data, target, seqs };
    if (result?.code === "unavailable") return "unavailable";
    this.#queue.remove(
      jobs.map(({ id }) => id),
      target,
      ({ seq }) => seqs.has(seq),
    );
    return "refused";
  }

  async #mayBeIn(groupNo: string, uid: string): Promise<boolean> {
    const { bot } = this.#running;
    const listing =
      this.#members.get(groupNo) ?? bot.recall.directory.members.fresh(groupNo).then(({ value }) => value, bot.report);
    this.#members.set(groupNo, listing);
    const members = await listing;
    return members === undefined || activeMember(members, uid) !== undefined;
  }

  /** The matches are found anew, since an edit may have taken the words out. */
  #alertOf(jobs: readonly Job[], checked: readonly Checked[]): Alert {
    const index = new WatchIndex(jobs.map(watchOf));
    const alert: Alert = { matches: [], watches: [], isCut: false, isSlowing: false };
    for (const { target, conversation, names, current } of checked) {
      for (const message of current()) {
        const watches = index
          .matching(message)
          .filter(({ id }) =>
            this.#queue.backlogOf(id, target)?.waiting.some(({ seq }) => seq === message.message_seq),
          );
        const [watch] = watches;
        if (watch) alert.matches.push({ message, watch, conversation, from: names.get(message.from_uid) ?? "" });
        alert.watches.push(...watches.filter((it) => !alert.watches.includes(it)));
        alert.isCut ||= watches.some(({ id }) => this.#queue.backlogOf(id, target)?.isCut);
      }
    }
    const byTime = ({ message: a }: Match, { message: b }: Match): number =>
      a.timestamp - b.timestamp || a.message_seq - b.message_seq;
    alert.matches.sort(byTime);
    alert.isSlowing = alert.watches.some(({ id }) => isSlowed(this.#queue.toldAt(id).length + 1));
    return alert;
  }

  /** Resolves to false if the bot can no longer write to her. */
  async #tell({ maker, allIds }: Due, alert: Alert): Promise<boolean> {
    const { bot } = this.#running;
    const placeOf = ({ message }: Match): MessagePlace => ({
      target: message.target,
      seq: message.message_seq,
    });
    const { text, quoted } = alertText(bot, alert);
    const mark = `alert-${randomBytes(6).toString("hex")}`;
    const sending = {
      maker,
      mark,
      at: Date.now(),
      watches: alert.watches.map(({ id }) => id),
      messages: alert.matches.map(placeOf),
    };
    this.#queue.begin(sending);
    try {
      // A stop of the account does not abort this send, whose outcome would then be unknown.
      const content = { text, plain: true, limit: UNCUT_LENGTH, fields: { [ALERT_FIELD]: quoted.map(placeOf) } };
      await postFor(bot, { maker }, dmChannel(maker), content, mark);
    } catch (error) {
      if (!cannotPost(error)) throw error;
      this.#queue.abandon(maker);
      return false;
    }
    this.#queue.markTold(sending, allIds);
    return true;
  }

  async #notePause(job: Job, isPaused: boolean): Promise<void> {
    const { bot, signal } = this.#running;
    if (isPaused === (job.paused ?? false)) return;
    // Stored first, or a disk that fails would bring the notice again with each try.
    await bot.schedules.update(job.id, { paused: isPaused || undefined });
    if (isPaused) await tellMaker(bot, job, isWatchPaused(job), { signal });
  }
}
