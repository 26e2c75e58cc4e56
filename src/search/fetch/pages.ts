import type { DmworkClient } from "../../client/client.ts";
import { lastSeqUntil, MAX_PAGE_SIZE } from "../../client/routes/history.ts";
import type { Message } from "../../client/message.ts";
import type { CallOptions } from "../../client/options.ts";
import type { Channel } from "../../client/target.ts";
import { joinSpans, newestGap, type Span, topOf } from "./seq-ranges.ts";

/** Enough to find the end of a conversation that is already indexed. */
const HEAD_SIZE = 20;

export interface PagePlan {
  /** What need not be fetched. */
  spans: readonly Span[];
  /** Whether there may be messages above the spans. */
  checksHead: boolean;
  /** In seconds. */
  since: number;
  until: number | undefined;
}

export interface Stretch {
  /** Oldest first. */
  messages: Message[];
  span: Span | undefined;
  /** For the stretch that ends with the newest message: when it was asked for. */
  checkedAt?: number;
  isNewLog?: boolean;
}

/** Fetches the pages of one conversation that the index lacks, newest first. */
export class PageFetcher {
  readonly #client: DmworkClient;
  readonly #channel: Channel;
  readonly #plan: PagePlan;
  readonly #nextRequest: () => Promise<CallOptions>;
  #spans: readonly Span[];
  #checksHead: boolean;
  /** Nothing above the ceiling or below the floor is in the time range. */
  #ceiling = Infinity;
  #floor = 1;
  #oldestSeen = Infinity;

  constructor(client: DmworkClient, channel: Channel, plan: PagePlan, nextRequest: () => Promise<CallOptions>) {
    this.#client = client;
    this.#channel = channel;
    this.#plan = plan;
    this.#nextRequest = nextRequest;
    this.#spans = plan.spans;
    this.#checksHead = plan.checksHead;
  }

  get isDone(): boolean {
    return !this.#checksHead && this.#gap() === undefined;
  }

  /** Whether all of the conversation is covered, and not only the time range. */
  get isWhole(): boolean {
    return !this.#checksHead && newestGap(this.#spans) === undefined;
  }

  cover(spans: readonly Span[]): void {
    this.#spans = joinSpans([...this.#spans, ...spans]);
  }

  async step(): Promise<Stretch> {
    const stretch = this.#checksHead ? await this.#head() : await this.#older();
    this.#checksHead = false;
    if (stretch.isNewLog) this.#spans = [];
    if (stretch.span) this.cover([stretch.span]);
    const [oldest] = stretch.messages;
    this.#oldestSeen = oldest?.timestamp ?? this.#oldestSeen;
    if (oldest && oldest.timestamp < this.#plan.since) this.#floor = oldest.message_seq;
    return stretch;
  }

  #gap(): Span | undefined {
    const gap = newestGap(this.#spans, Math.min(this.#ceiling, topOf(this.#spans)));
    return gap && gap[1] >= this.#floor ? gap : undefined;
  }

  async #fetch(limit: number, before?: number): Promise<Message[]> {
    return (await this.#client.historyPage(this.#channel, { ...(await this.#nextRequest()), limit, before })).messages;
  }

  async #head(): Promise<Stretch> {
    const checkedAt = Date.now();
    const messages = await this.#fetch(this.#spans.length > 0 ? HEAD_SIZE : MAX_PAGE_SIZE);
    const [first, last] = [messages[0]?.message_seq, messages.at(-1)?.message_seq ?? 0];
    const span = first === undefined ? undefined : ([first, last] as const);
    return { messages, span, checkedAt, isNewLog: last < topOf(this.#spans) };
  }

  async #older(): Promise<Stretch> {
    const [first, top] = this.#gap() ?? [1, 0];
    const last = await this.#skipNewerThanRange(first, top);
    const limit = Math.min(MAX_PAGE_SIZE, last - first + 1);
    const messages = await this.#fetch(limit, last + 1);
    // A server may send fewer messages than were asked for. Record only the range that it did send.
    return { messages, span: [messages[0]?.message_seq ?? last - limit + 1, last] };
  }

  /** Finds `until` by halving, so that a search of last spring does not read all that was said since. */
  async #skipNewerThanRange(first: number, last: number): Promise<number> {
    const { until = Infinity } = this.#plan;
    if (this.#oldestSeen <= until) return last;
    const high = await lastSeqUntil(until, [first, last], async (seq) => (await this.#fetch(1, seq + 1))[0]);
    if (high < last) this.#ceiling = high;
    return high;
  }
}
