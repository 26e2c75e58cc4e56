import { DmworkError, DmworkInputError, DmworkResponseError, hasErrorCode, isOutOfReach } from "../client/errors.ts";
import { MAX_PAGE_SIZE } from "../client/history.ts";
import { sentAt } from "../client/message-time.ts";
import type { Message } from "../client/message.ts";
import { ChannelType, formatTarget, groupChannel, readTarget, splitThread } from "../client/target.ts";
import { quote } from "../client/text.ts";
import { type BacklogQuery, readBacklog } from "./backlog.ts";
import type { Attempt } from "./chores.ts";
import type { Context } from "./context.ts";
import { normalizeDm } from "./incoming.ts";
import type { Positions } from "./positions.ts";
import type { Arrival, Queue } from "./queue.ts";
import type { Sequencer } from "./sequencer.ts";

/** One under the cap leaves room for the extra message that shows whether there is more. */
const PAGE_SIZE = MAX_PAGE_SIZE - 1;
/** How often to ask again when history lacks a message that the socket has delivered. */
const LAG_RETRIES = 3;
const LARGEST_PAYLOAD = 1024 * 1024;

/** The bot may not read this, and asking again will not change that. Every other failure is retried. */
export function isNoAccess(error: unknown): boolean {
  return (
    error instanceof DmworkInputError ||
    isOutOfReach(error) ||
    hasErrorCode(error, "group_disbanded", "app_bot_unsupported")
  );
}

export function parentOf(target: string): string | undefined {
  const channel = readTarget(target);
  if (channel?.channel_type !== ChannelType.THREAD) return undefined;
  return formatTarget(groupChannel(splitThread(channel.channel_id).groupNo));
}

function sizeOf({ payload }: Message): number {
  try {
    return JSON.stringify(payload).length;
  } catch {
    // Anyone can post JSON that is nested too deeply to write out again.
    return LARGEST_PAYLOAD;
  }
}

export interface RepairParts {
  botId: string;
  positions: Positions;
  sequencer: Sequencer;
  queue: Queue;
}

/** Brings one conversation at a time up to date from its history. */
export class Repair {
  /** How far the server's clock is ahead of ours, in milliseconds. */
  clockOffset = 0;
  /** Missed messages queued so far. */
  count = 0;
  readonly #context: Context;
  readonly #parts: RepairParts;
  readonly #running = new Map<string, Promise<void>>();

  constructor(context: Context, parts: RepairParts) {
    this.#context = context;
    this.#parts = parts;
  }

  /** Before this millisecond, the conversation's messages were never the bot's to deliver. */
  startOf(target: string): number {
    const { since = 0, floors } = this.#parts.positions;
    return Math.max(since, floors.get(target) ?? 0, floors.get(parentOf(target) ?? target) ?? 0);
  }

  /** The same, with the age limit. */
  floorOf(target: string): number {
    return Math.max(this.startOf(target), this.#ageLimit);
  }

  /** Runs after any repair of the same conversation that is under way. */
  async run(target: string, attempt: Attempt): Promise<void> {
    const repair = (): Promise<void> => this.#repair(target, attempt);
    const current = this.#running.get(target)?.then(repair, repair) ?? repair();
    this.#running.set(target, current);
    try {
      await current;
    } finally {
      if (this.#running.get(target) === current) this.#running.delete(target);
    }
  }

  get #ageLimit(): number {
    return Date.now() + this.clockOffset - this.#context.settings.maxAgeMs;
  }

  async #repair(target: string, { priority, failures }: Attempt): Promise<void> {
    const { client, signal } = this.#context;
    const { sequencer } = this.#parts;
    const fetchPage: BacklogQuery["fetchPage"] = (bounds) =>
      client.historyPage(target, { ...bounds, priority, signal });
    // A page of very large messages can be too big or too slow, so each failure asks for less.
    const pageSize = Math.ceil(PAGE_SIZE / 4 ** Math.min(failures, 4));
    const heard = sequencer.heardIn(target);
    const isBehind = (): boolean => (sequencer.cursorOf(target) ?? 0) < heard;
    sequencer.expectHistory(target);
    try {
      await this.#resumeUnfinished(target, fetchPage, pageSize);
      await this.#readMissed(target, fetchPage, pageSize);
      if (isBehind()) {
        const lag = `The history of ${quote(target)} lacks messages that the socket has delivered.`;
        if (failures < LAG_RETRIES) throw new DmworkResponseError("history_behind", lag);
        this.#reportSkip(target, "unreadable");
      }
      sequencer.settle(target, heard);
    } catch (error) {
      if (!isNoAccess(error)) throw error;
      const hadUnfinished = sequencer.unfinishedIn(target).length > 0;
      while (sequencer.unfinishedIn(target).length > 0) sequencer.resume(target, undefined);
      sequencer.settle(target, heard);
      if (hadUnfinished || isBehind()) this.#reportSkip(target, "unreadable", error);
    }
  }

  async #resumeUnfinished(target: string, fetchPage: BacklogQuery["fetchPage"], pageSize: number): Promise<void> {
    const { sequencer } = this.#parts;
    const unfinished = sequencer.unfinishedIn(target);
    const reported = new Set<string>();
    let page: Message[] = [];
    for (let open; (open = unfinished[0]);) {
      const { id, seq, timestamp } = open;
      const isOld = sentAt({ message_id: id, timestamp }) < this.#ageLimit;
      if (!isOld && seq > (page.at(-1)?.message_seq ?? 0)) {
        const span = (unfinished.at(-1)?.seq ?? seq) - seq + 1;
        page = (await fetchPage({ after: seq - 1, limit: Math.min(span, pageSize) })).messages;
      }
      const message = isOld ? undefined : page.find(({ message_id }) => message_id === id);
      sequencer.resume(target, message && (await this.#admit(message)));
      const reason = isOld ? "too_old" : "unreadable";
      if (message) this.count++;
      else if (!reported.has(reason)) this.#reportSkip(target, reason);
      if (!message) reported.add(reason);
    }
  }

  async #readMissed(target: string, fetchPage: BacklogQuery["fetchPage"], pageSize: number): Promise<void> {
    const { sequencer, botId } = this.#parts;
    const start = this.startOf(target);
    const query = { fetchPage, pageSize, botId, cursor: sequencer.cursorOf(target), floor: this.floorOf(target) };
    for await (const { messages, lastOld } of readBacklog(query)) {
      if (lastOld && lastOld.message_seq > (sequencer.cursorOf(target) ?? 0)) {
        if (sentAt(lastOld) >= start) this.#reportSkip(target, "too_old");
        sequencer.skipTo(target, lastOld.message_seq, lastOld.timestamp);
      }
      for (const message of messages) if (sequencer.fetched(await this.#admit(message))) this.count++;
    }
    if (sequencer.cursorOf(target) === undefined) sequencer.skipTo(target, 0, 0);
  }

  async #admit(stored: Message): Promise<Arrival> {
    await this.#parts.queue.room();
    this.#context.signal.throwIfAborted();
    const message = normalizeDm(stored, this.#parts.botId);
    return { message, caughtUp: true, size: sizeOf(message) };
  }

  #reportSkip(target: string, reason: "too_old" | "unreadable", cause?: unknown): void {
    const why = reason === "too_old" ? "they are older than maxAgeMs" : "the server no longer gives them to the bot";
    const error = new DmworkError(reason, `Messages in ${quote(target)} were skipped: ${why}.`, { cause });
    this.#context.report({ type: "skipped", target, reason, error });
  }
}
