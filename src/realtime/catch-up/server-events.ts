import { sentAt } from "../../client/message-time.ts";
import type { Message } from "../../client/message.ts";
import type { Context } from "../context.ts";
import type { EventDispatcher } from "../event-dispatcher.ts";
import type { Store } from "../state/positions.ts";
import { type Attempt, RetryQueue } from "./retry-queue.ts";

/** Each acknowledgement is one request, so a very long queue is cleared over several reads. */
const MAX_ACKS_PER_READ = 2000;

export interface ServerEventsParts {
  store: Store;
  /** Takes over the events that are no messages. Without it they are acknowledged unseen. */
  dispatcher: EventDispatcher | undefined;
  startOf: (target: string) => number;

  onNews: (target: string) => void;
}

/**
 * Reads the server's event queue, the only trace of a first DM that came while the bot was offline. A message's event says
 * where to look and is never delivered itself: the queue also takes mentions from groups that the bot is not in.
 * Only history can tell those apart, because newer servers leave some of the bot's groups out of its list.
 */
export class ServerEvents {
  readonly #context: Context;
  readonly #parts: ServerEventsParts;
  readonly #acks: RetryQueue;
  /**
   * For each conversation with events: the id of its newest event, and of the newest one whose message has been fetched
   * from history.
   */
  #news = new Map<string, { newest: number; covered: number }>();

  constructor(context: Context, parts: ServerEventsParts) {
    this.#context = context;
    this.#parts = parts;
    this.#acks = new RetryQueue(context);
  }

  /**
   * Runs a read of a conversation's history. When it succeeds, the events that were known before it began count as
   * handled.
   */
  async covering(target: string, read: () => Promise<void>): Promise<void> {
    const newest = this.#news.get(target)?.newest ?? 0;
    await read();
    const news = this.#news.get(target);
    if (news) news.covered = Math.max(news.covered, newest);
  }

  async read(attempt: Attempt): Promise<void> {
    const { client, signal } = this.#context;
    const settled: number[] = [];
    const news = new Map<string, { newest: number; covered: number }>();

    for await (const event of client.events.all({ priority: attempt.priority, signal })) {
      const { event_id, message } = event;
      if (!message && this.#parts.dispatcher) {
        // This read starts from 0, so it also finds an event that was queued behind the poller's cursor.
        this.#parts.dispatcher.offer(event);
      } else if (message && this.#isUnread(event_id, message)) {
        news.set(message.target, { newest: event_id, covered: 0 });
      } else if (settled.length < MAX_ACKS_PER_READ) {
        settled.push(event_id);
      }
    }
    this.#news = news;
    for (const target of news.keys()) this.#parts.onNews(target);
    this.#acks.add("flush", "normal", () => this.#acknowledge(settled));
  }

  #isUnread(eventId: number, message: Message): boolean {
    const { target } = message;
    if (eventId <= (this.#news.get(target)?.covered ?? 0)) return false;
    const cursor = this.#parts.store.positions.cursors.get(target);
    return message.message_seq > (cursor?.seq ?? 0) && sentAt(message) >= this.#parts.startOf(target);
  }

  /**
   * Save our read position before acknowledging: the server then deletes the event, and a crash could lose the message.
   */
  async #acknowledge(eventIds: number[]): Promise<void> {
    const { client, signal } = this.#context;
    await this.#parts.store.flush();
    for (const id of eventIds) {
      this.#acks.add(String(id), "background", ({ priority }) => client.events.ack(id, { priority, signal }));
    }
  }
}
