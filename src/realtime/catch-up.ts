import { hasErrorCode } from "../client/errors.ts";
import type { Schemas } from "../client/operation.ts";
import type { Priority } from "../client/pacer.ts";
import { formatTarget, groupChannel } from "../client/target.ts";
import { type Attempt, Chores } from "./chores.ts";
import type { Context } from "./context.ts";
import { Hints } from "./hints.ts";
import type { Store } from "./positions.ts";
import type { Queue } from "./queue.ts";
import { isBusyOrAway } from "./registration.ts";
import { isNoAccess, parentOf, Repair } from "./repair.ts";
import type { Sequencer } from "./sequencer.ts";
import { asDmworkError } from "./status.ts";

/** An event is queued a moment after its message, so the read made on connecting can miss the last ones. */
const EVENT_LAG_MS = 5000;
/** Thread times have no zone, so they can be this far from what they seem. */
const ZONE_SLACK_MS = 24 * 60 * 60 * 1000;
const THREAD_LIST_RETRIES = 2;

export interface CatchUpParts {
  botId: string;
  store: Store;
  sequencer: Sequencer;
  queue: Queue;
}

/** Decides which conversations to read after a time offline, and in what order. */
export class CatchUp {
  readonly #context: Context;
  readonly #parts: CatchUpParts;
  readonly #repair: Repair;
  readonly #hints: Hints;
  readonly #chores: Chores;
  /** The conversations that have been read since the last connection was made. */
  #current = new Set<string>();
  #isCatchingUp = false;
  #eventsTimer: NodeJS.Timeout | undefined;

  constructor(context: Context, parts: CatchUpParts) {
    this.#context = context;
    this.#parts = parts;
    this.#repair = new Repair(context, { ...parts, positions: parts.store.positions });
    this.#chores = new Chores(context, () => this.#finish());
    this.#hints = new Hints(context, {
      store: parts.store,
      startOf: (target) => this.#repair.startOf(target),

      onNews: (target) => this.check(target, "normal"),
    });
  }

  connected(clockOffset: number): void {
    const { sequencer } = this.#parts;
    this.#repair.clockOffset = clockOffset;
    this.#current = new Set();
    this.#isCatchingUp = true;
    this.#scheduleEvents(Math.min(EVENT_LAG_MS, this.#context.settings.timing.eventsIntervalMs));
    // A first start has missed nothing, so it costs no request however many groups there are.
    if (!sequencer.interrupted) return this.#finish();
    this.#readEvents();
    for (const target of sequencer.waitingTargets) this.check(target, "normal");
    this.#chores.add("groups", "normal", (attempt) => this.#sweepGroups(attempt));
    for (const target of this.#knownTargets()) if (target.startsWith("user:")) this.check(target, "background");
  }

  disconnected(): void {
    clearTimeout(this.#eventsTimer);
    this.#isCatchingUp = false;
  }

  check(target: string, priority: Priority): void {
    this.#chores.add(target, priority, async (attempt) => {
      // The group's history says when the bot was added, and its threads' earlier talk is not the bot's.
      const parent = this.#parts.sequencer.interrupted ? parentOf(target) : undefined;
      if (parent !== undefined && !this.#current.has(parent)) await this.#read(parent, attempt);
      if (priority === "normal" || !this.#current.has(target)) await this.#read(target, attempt);
    });
  }

  async #read(target: string, attempt: Attempt): Promise<void> {
    const current = this.#current;
    await this.#hints.covering(target, () => this.#repair.run(target, attempt));
    current.add(target);
  }

  /** The most recently active come first, as the likeliest to have news. */
  #knownTargets(): string[] {
    const cursors = [...this.#parts.store.positions.cursors];
    return cursors.sort(([, a], [, b]) => b.timestamp - a.timestamp).map(([target]) => target);
  }

  async #listGroups({ priority }: Attempt): Promise<Map<string, string>> {
    const { client, signal } = this.#context;
    const groups = await client.groups.list({ priority, signal }).catch((error: unknown) => {
      if (isNoAccess(error)) return [];
      throw error;
    });
    return new Map(groups.map(({ group_no }) => [formatTarget(groupChannel(group_no)), group_no]));
  }

  async #sweepGroups(attempt: Attempt): Promise<void> {
    const groups = await this.#listGroups(attempt);
    // Also those that the list lacks: newer servers leave some groups out of it, though they bring messages.
    const known = this.#knownTargets().filter((target) => target.startsWith("group:"));
    for (const target of new Set([...known, ...groups.keys()])) this.check(target, "background");
    for (const groupNo of groups.values()) {
      this.#chores.add(`threads:${groupNo}`, "background", (attempt) => this.#sweepThreads(groupNo, attempt));
    }
  }

  /** Talk in a thread with no cursor shows nowhere else, unless it names the bot. */
  async #sweepThreads(groupNo: string, { priority, failures }: Attempt): Promise<void> {
    const { client, report, signal } = this.#context;
    let threads: Schemas["Thread"][] = [];
    try {
      threads = await client.threads.list(groupNo, { priority, signal });
    } catch (error) {
      // A group whose id predates threads is refused as invalid, and has none.
      if (isNoAccess(error) || hasErrorCode(error, "request_invalid")) return;
      // The older generation words a passing fault like a lasting one, so those get a few tries and a report.
      if (isBusyOrAway(error) || failures < THREAD_LIST_RETRIES) throw error;
      report({ type: "error", error: asDmworkError(error) });
    }
    for (const { channel_id, channel_type, last_message_at } of threads) {
      const target = formatTarget({ channel_id, channel_type });
      const isQuiet = Date.parse(`${last_message_at}Z`) + ZONE_SLACK_MS < this.#repair.floorOf(target);
      if (!isQuiet) this.check(target, "background");
    }
  }

  #readEvents(): void {
    this.#chores.add("events", "normal", (attempt) => this.#hints.read(attempt));
  }

  #scheduleEvents(delayMs: number): void {
    this.#eventsTimer = setTimeout(() => {
      this.#readEvents();
      this.#scheduleEvents(this.#context.settings.timing.eventsIntervalMs);
    }, delayMs);
  }

  #finish(): void {
    if (!this.#isCatchingUp) return;
    this.#isCatchingUp = false;
    this.#context.report({ type: "caught_up", count: this.#repair.count });
    this.#repair.count = 0;
  }
}
