import type { Grant } from "../access/check.ts";
import type { TimeRange } from "../access/time-range.ts";
import type { DmworkClient } from "../client/client.ts";
import { lastSeqUntil, MAX_PAGE_SIZE } from "../client/routes/history.ts";
import type { Message } from "../client/message.ts";
import type { Channel } from "../client/target.ts";

/** A few more than asked for, so that a hidden message seldom costs a second request. */
const SLACK = 5;
/** How far one call looks past hidden messages. */
const MAX_PAGES = 5;

/** Which messages a read wants. With `after` it goes forward from there, and otherwise back from the newest. */
export interface Window extends TimeRange {
  limit: number;
  before: number | undefined;
  after: number | undefined;
}

/** Messages of the raw log in the direction of travel: newest first, or oldest first when reading forward. */
export interface FetchedWindow {
  messages: Message[];
  hasMore: boolean;
  fetchedAt: number;
}

export function isInRange({ timestamp }: Message, { since = 0, until = Infinity }: TimeRange): boolean {
  return timestamp >= since && timestamp <= until;
}

/** Fetches one window of a conversation's history. */
export class WindowFetcher {
  readonly #client: DmworkClient;
  readonly #channel: Channel;
  readonly #window: Window;
  readonly #signal: AbortSignal;

  constructor(client: DmworkClient, channel: Channel, window: Window, signal: AbortSignal) {
    this.#client = client;
    this.#channel = channel;
    this.#window = window;
    this.#signal = signal;
  }

  /** It needs no grant, so it can be fetched while the asker is being checked. */
  first(): Promise<FetchedWindow> {
    const { limit, before, after } = this.#window;
    return this.#page({ limit: Math.min(limit + SLACK, MAX_PAGE_SIZE - 1), before, after });
  }

  /** Goes on from the first page, past hidden messages and those outside the period, until the window is full. */
  async fill(first: FetchedWindow, { decision, shows }: Grant): Promise<FetchedWindow> {
    const window = this.#window;
    const { since = 0, until = Infinity, before } = window;
    const goingBack = window.after === undefined;
    let fetched = first;
    for (let page = 1; ; page++) {
      const edge = fetched.messages.at(-1);
      const isPastEnd =
        !edge || (goingBack ? edge.timestamp < Math.max(since, decision.notBefore) : edge.timestamp > until);
      if (isPastEnd) return { ...fetched, hasMore: false };
      const shown = fetched.messages.filter((message) => isInRange(message, window) && shows(message));
      if (!fetched.hasMore || shown.length > window.limit || page === MAX_PAGES) return fetched;
      const bounds = goingBack
        ? { before: await this.#nextBefore(edge) }
        : { before, after: await this.#nextAfter(edge) };
      const next = await this.#page({ ...bounds, limit: MAX_PAGE_SIZE - 1 });
      fetched = { ...next, messages: [...fetched.messages, ...next.messages] };
    }
  }

  /** Jumps over what was said after the period, however much that is. */
  async #nextBefore({ timestamp, message_seq }: Message): Promise<number> {
    const { until = Infinity } = this.#window;
    return timestamp > until ? (await this.#seek(until, [1, message_seq - 1])) + 1 : message_seq;
  }

  /** Jumps over what was said before the period. */
  async #nextAfter({ timestamp, message_seq }: Message): Promise<number> {
    const { since = 0 } = this.#window;
    if (timestamp >= since) return message_seq;
    const newest = (await this.#page({ limit: 1 })).messages[0]?.message_seq ?? message_seq;
    return Math.max(message_seq, (await this.#seek(since - 1, [message_seq, newest])) - MAX_PAGE_SIZE);
  }

  #seek(time: number, range: [number, number]): Promise<number> {
    return lastSeqUntil(time, range, async (seq) => (await this.#page({ limit: 1, before: seq + 1 })).messages[0]);
  }

  async #page(bounds: {
    limit: number;
    before?: number | undefined;
    after?: number | undefined;
  }): Promise<FetchedWindow> {
    const { messages, hasMore } = await this.#client.historyPage(this.#channel, { ...bounds, signal: this.#signal });
    return {
      messages: bounds.after === undefined ? messages.reverse() : messages,
      hasMore,
      fetchedAt: performance.now(),
    };
  }
}
