import { DmworkError, DmworkInputError, DmworkResponseError, hasErrorCode, isOutOfReach } from "../../client/errors.ts";
import { MAX_PAGE_SIZE } from "../../client/routes/history.ts";
import { sentAt } from "../../client/message-time.ts";
import type { Message } from "../../client/message.ts";
import { ChannelType, readTarget, rootOf } from "../../client/target.ts";
import { Serial } from "../../util/serial.ts";
import { quote } from "../../util/text.ts";
import type { Context } from "../context.ts";
import type { Arrival, Queue } from "../queue.ts";
import { normalizeDm } from "../socket/to-message.ts";
import type { Positions } from "../state/positions.ts";
import { type MissedQuery, readMissed } from "./missed-pages.ts";
import type { Ordering } from "./ordering.ts";
import type { Attempt } from "./retry-queue.ts";

/** One less than the server's cap, because each request asks for one extra message to learn whether there are more. */
const PAGE_SIZE = MAX_PAGE_SIZE - 1;
/** How often to ask again when history lacks a message that the socket has delivered. */
const LAG_RETRIES = 3;
const LARGEST_PAYLOAD = 1024 * 1024;

/** True if the bot may not read the conversation, so that retrying is useless. Every other failure is retried. */
export function isNoAccess(error: unknown): boolean {
  return (
    error instanceof DmworkInputError ||
    isOutOfReach(error) ||
    hasErrorCode(error, "group_disbanded", "app_bot_unsupported")
  );
}

export function parentOf(target: string): string | undefined {
  const channel = readTarget(target);
  return channel?.channel_type === ChannelType.THREAD ? rootOf(channel) : undefined;
}

function sizeOf({ payload }: Message): number {
  try {
    return JSON.stringify(payload).length;
  } catch {
    // Anyone can post JSON that is nested too deeply to write out again.
    return LARGEST_PAYLOAD;
  }
}

export interface GapFillerParts {
  botId: string;
  positions: Positions;
  ordering: Ordering;
  queue: Queue;
}

/** Fetches a conversation's missed messages from its history, and hands them to `Ordering`. */
export class GapFiller {
  /** How far the server's clock is ahead of ours, in milliseconds. */
  clockOffset = 0;
  /** Missed messages queued so far. */
  count = 0;
  readonly #context: Context;
  readonly #parts: GapFillerParts;
  readonly #serial = new Serial();

  constructor(context: Context, parts: GapFillerParts) {
    this.#context = context;
    this.#parts = parts;
  }

  /**
   * The time, in milliseconds, from which the bot must deliver this conversation's messages. Earlier ones are skipped.
   */
  startOf(target: string): number {
    const { since = 0, floors } = this.#parts.positions;
    return Math.max(since, floors.get(target) ?? 0, floors.get(parentOf(target) ?? target) ?? 0);
  }

  /** Like `startOf`, but also skips messages that are older than the age limit. */
  floorOf(target: string): number {
    return Math.max(this.startOf(target), this.#ageLimit);
  }

  /** Fills the conversation's gap. If that is already under way, this run starts after it. */
  run(target: string, attempt: Attempt): Promise<void> {
    return this.#serial.run(target, () => this.#gapFiller(target, attempt));
  }

  get #ageLimit(): number {
    return Date.now() + this.clockOffset - this.#context.settings.maxAgeMs;
  }

  async #gapFiller(target: string, { priority, failures }: Attempt): Promise<void> {
    const { client, signal } = this.#context;
    const { ordering } = this.#parts;
    const fetchPage: MissedQuery["fetchPage"] = (bounds) => client.historyPage(target, { ...bounds, priority, signal });
    // A page of very large messages can be too big or too slow, so each failure asks for less.
    const pageSize = Math.ceil(PAGE_SIZE / 4 ** Math.min(failures, 4));
    const heard = ordering.heardIn(target);
    const isBehind = (): boolean => (ordering.cursorOf(target) ?? 0) < heard;
    ordering.expectHistory(target);
    try {
      await this.#resumeUnfinished(target, fetchPage, pageSize);
      await this.#readMissed(target, fetchPage, pageSize);
      if (isBehind()) {
        const lag = `The history of ${quote(target)} lacks messages that the socket has delivered.`;
        if (failures < LAG_RETRIES) throw new DmworkResponseError("history_behind", lag);
        this.#reportSkip(target, "unreadable");
      }
      ordering.settle(target, heard);
    } catch (error) {
      if (!isNoAccess(error)) throw error;
      const hadUnfinished = ordering.unfinishedIn(target).length > 0;
      while (ordering.unfinishedIn(target).length > 0) ordering.resume(target, undefined);
      ordering.settle(target, heard);
      if (hadUnfinished || isBehind()) this.#reportSkip(target, "unreadable", error);
    }
  }

  async #resumeUnfinished(target: string, fetchPage: MissedQuery["fetchPage"], pageSize: number): Promise<void> {
    const { ordering } = this.#parts;
    const unfinished = ordering.unfinishedIn(target);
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
      ordering.resume(target, message && (await this.#admit(message)));
      const reason = isOld ? "too_old" : "unreadable";
      if (message) this.count++;
      else if (!reported.has(reason)) this.#reportSkip(target, reason);
      if (!message) reported.add(reason);
    }
  }

  async #readMissed(target: string, fetchPage: MissedQuery["fetchPage"], pageSize: number): Promise<void> {
    const { ordering, botId } = this.#parts;
    const start = this.startOf(target);
    const query = { fetchPage, pageSize, botId, cursor: ordering.cursorOf(target), floor: this.floorOf(target) };
    for await (const { messages, lastOld } of readMissed(query)) {
      if (lastOld && lastOld.message_seq > (ordering.cursorOf(target) ?? 0)) {
        if (sentAt(lastOld) >= start) this.#reportSkip(target, "too_old");
        ordering.skipTo(target, lastOld.message_seq, lastOld.timestamp);
      }
      for (const message of messages) if (ordering.fetched(await this.#admit(message))) this.count++;
    }
    if (ordering.cursorOf(target) === undefined) ordering.skipTo(target, 0, 0);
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
