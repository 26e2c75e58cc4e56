import { hasErrorCode } from "../../client/errors.ts";
import type { Schemas } from "../../client/transport/operation.ts";
import type { Priority } from "../../client/transport/pacer.ts";
import { formatTarget, groupChannel, groupOf, readTarget } from "../../client/target.ts";
import type { Context } from "../context.ts";
import type { EventDispatcher } from "../event-dispatcher.ts";
import type { Queue } from "../queue.ts";
import { isBusyOrAway } from "../socket/registration.ts";
import type { Store } from "../state/positions.ts";
import { asDmworkError } from "../status.ts";
import { isNoAccess, parentOf, GapFiller } from "./fill-gap.ts";
import type { Ordering } from "./ordering.ts";
import { type Attempt, RetryQueue } from "./retry-queue.ts";
import { ServerEvents } from "./server-events.ts";

/**
 * The server queues an event a moment after its message. Read the queue again after this long, or the last events
 * before a reconnect could be missed.
 */
const EVENT_LAG_MS = 5000;
/** The server gives a thread's times without a time zone, so they can be wrong by this much. */
const ZONE_SLACK_MS = 24 * 60 * 60 * 1000;
const THREAD_LIST_RETRIES = 2;
/** The event queue reports what friends write in DMs. This many recent DMs are read as well, for what it leaves out. */
const RECENT_DMS = 100;
/** The server drops its queue seven days after the last event. */
const EVENTS_KEPT_MS = 6 * 24 * 60 * 60 * 1000;

export interface CatchUpParts {
  botId: string;
  store: Store;
  ordering: Ordering;
  queue: Queue;
  dispatcher: EventDispatcher | undefined;
}

/** Decides which conversations to read after a time offline, and in what order. */
export class CatchUp {
  readonly #context: Context;
  readonly #parts: CatchUpParts;
  readonly #gapFiller: GapFiller;
  readonly #events: ServerEvents;
  readonly #retries: RetryQueue;
  /** The conversations that have been read since the last connection was made. */
  #current = new Set<string>();
  #isCatchingUp = false;
  /** DMs that need not be read if the event queue answers. */
  #leftToEvents: string[] = [];
  #eventsTimer: NodeJS.Timeout | undefined;

  constructor(context: Context, parts: CatchUpParts) {
    this.#context = context;
    this.#parts = parts;
    this.#gapFiller = new GapFiller(context, { ...parts, positions: parts.store.positions });
    this.#retries = new RetryQueue(context, () => this.#finish());
    this.#events = new ServerEvents(context, {
      store: parts.store,
      dispatcher: parts.dispatcher,
      startOf: (target) => this.#gapFiller.startOf(target),

      onNews: (target) => this.check(target, "normal"),
    });
  }

  connected(clockOffset: number): void {
    const { ordering } = this.#parts;
    this.#gapFiller.clockOffset = clockOffset;
    this.#current = new Set();
    this.#isCatchingUp = true;
    this.#scheduleEvents(Math.min(EVENT_LAG_MS, this.#context.settings.timing.eventsIntervalMs));
    // A first start has missed nothing, so it costs no request however many groups there are.
    if (!ordering.interrupted) return this.#finish();
    this.#readEvents();
    for (const target of ordering.waitingTargets) this.check(target, "normal");
    this.#retries.add("groups", "normal", (attempt) => this.#sweepGroups(attempt));
    const dms = this.#knownTargets().filter((target) => target.startsWith("user:"));
    if (this.#mayTrustEvents()) this.#leftToEvents = dms.splice(RECENT_DMS);
    for (const target of dms) this.check(target, "background");
  }

  disconnected(): void {
    clearTimeout(this.#eventsTimer);
    this.#isCatchingUp = false;
  }

  check(target: string, priority: Priority): void {
    this.#retries.add(target, priority, async (attempt) => {
      // Read the group before its thread: only the group's history says when the bot was added, and earlier talk in its
      // threads must be skipped.
      const parent = this.#parts.ordering.interrupted ? parentOf(target) : undefined;
      if (parent !== undefined && !this.#current.has(parent)) await this.#read(parent, attempt);
      if (priority === "normal" || !this.#current.has(target)) await this.#read(target, attempt);
    });
  }

  async #read(target: string, attempt: Attempt): Promise<void> {
    const current = this.#current;
    await this.#events.covering(target, () => this.#gapFiller.run(target, attempt));
    current.add(target);
  }

  /** The most recently active come first, as the likeliest to have news. */
  #knownTargets(): string[] {
    const cursors = [...this.#parts.store.positions.cursors];
    return cursors.sort(([, a], [, b]) => b.timestamp - a.timestamp).map(([target]) => target);
  }

  async #listGroups({ priority }: Attempt): Promise<string[]> {
    const { client, signal } = this.#context;
    const groups = await client.groups.list({ priority, signal }).catch((error: unknown) => {
      if (isNoAccess(error)) return [];
      throw error;
    });
    return groups.map(({ group_no }) => formatTarget(groupChannel(group_no)));
  }

  async #sweepGroups(attempt: Attempt): Promise<void> {
    const groups = await this.#listGroups(attempt);
    // Add the groups that we have a cursor for. Newer servers leave some of the bot's groups out of the list, but still
    // deliver their messages.
    const known = this.#knownTargets().filter((target) => target.startsWith("group:"));
    const targets = [...new Set([...known, ...groups])];
    for (const target of targets) this.check(target, "background");
    for (const groupNo of new Set(targets.flatMap((target) => groupOf(readTarget(target)) ?? []))) {
      this.#retries.add(`threads:${groupNo}`, "background", (attempt) => this.#sweepThreads(groupNo, attempt));
    }
  }

  /**
   * Lists a group's threads to find missed messages in those that we have no cursor for. The event queue reports only
   * messages that mention the bot.
   */
  async #sweepThreads(groupNo: string, { priority, failures }: Attempt): Promise<void> {
    const { client, report, signal } = this.#context;
    let threads: Schemas["Thread"][] = [];
    try {
      threads = await client.threads.list(groupNo, { priority, signal });
    } catch (error) {
      // A group whose id predates threads is refused as invalid, and has none.
      if (isNoAccess(error) || hasErrorCode(error, "request_invalid")) return;
      // Older servers give the same error for a passing fault and a lasting one. Try a few times, and then report it.
      if (isBusyOrAway(error) || failures < THREAD_LIST_RETRIES) throw error;
      report({ type: "error", error: asDmworkError(error) });
    }
    for (const { channel_id, channel_type, last_message_at } of threads) {
      const target = formatTarget({ channel_id, channel_type });
      const isQuiet = Date.parse(`${last_message_at}Z`) + ZONE_SLACK_MS < this.#gapFiller.floorOf(target);
      if (!isQuiet) this.check(target, "background");
    }
  }

  #readEvents(): void {
    this.#retries.add("events", "normal", async (attempt) => {
      try {
        await this.#events.read(attempt);
        this.#leftToEvents = [];
      } catch (error) {
        for (const target of this.#leftToEvents.splice(0)) this.check(target, "background");
        throw error;
      }
    });
  }

  /** False if messages are wanted from so long ago, and the bot was away so long, that their events may have expired. */
  #mayTrustEvents(): boolean {
    const [latest = ""] = this.#knownTargets();
    const lastHeardAt = (this.#parts.store.positions.cursors.get(latest)?.timestamp ?? 0) * 1000;
    return Math.min(this.#context.settings.maxAgeMs, Date.now() - lastHeardAt) < EVENTS_KEPT_MS;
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
    this.#context.report({ type: "caught_up", count: this.#gapFiller.count });
    this.#gapFiller.count = 0;
  }
}
