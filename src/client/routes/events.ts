import { z } from "zod";
import { zEventFailure, zEventPage, zQueuedEvent } from "../../../generated/schemas.ts";
import { quote } from "../../util/text.ts";
import { DmworkApiError } from "../errors.ts";
import { fromQueued, type Message } from "../message.ts";
import type { Schemas } from "../transport/operation.ts";
import { type CallOptions, MAX_TIMER_MS, parseInput } from "../options.ts";
import type { Transport } from "../transport/transport.ts";

/** The server's cap. */
export const EVENTS_PAGE_SIZE = 100;

const WAIT_ADVICE = "must be a whole number of seconds from 0 to 30";
const waitSchema = z.object({ wait: z.int(WAIT_ADVICE).min(0, WAIT_ADVICE).max(30, WAIT_ADVICE).optional() });

// Later servers add kinds of events. One whose data has an unforeseen shape must not make the whole queue unreadable.
const anyEvent = zQueuedEvent.extend({ event_data: z.unknown().optional() });
const answerSchema = z.union([zEventPage.extend({ results: z.array(anyEvent).nullable() }), zEventFailure]);

export interface BotEvent extends Omit<Schemas["QueuedEvent"], "message"> {
  message?: Message;
}

export interface EventOptions extends CallOptions {
  /** Only events with a higher `event_id`. */
  after?: number | undefined;
  /** Seconds, at most 30, for which a later server holds an empty answer back. Others answer at once. */
  wait?: number | undefined;
}

/**
 * The server's queue of what was addressed to the bot. An event stays until it is acknowledged.
 *
 * @example
 * for await (const event of client.events.all()) await client.events.ack(event.event_id);
 */
export class Events {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  /** One page, lowest id first: 20 events unless `limit` says otherwise, and at most 100. */
  async list(options: EventOptions & { limit?: number | undefined } = {}): Promise<BotEvent[]> {
    const { wait } = parseInput(waitSchema, options);
    const body = { event_id: options.after ?? 0, limit: options.limit, wait };
    const { timeoutMs = Math.min(this.#transport.timeoutMs + (wait ?? 0) * 1000, MAX_TIMER_MS) } = options;
    const answer = await this.#transport.call("listEvents", { body }, { ...options, timeoutMs }, answerSchema);
    if (answer.status === 0) {
      const message = `the server could not read the queue: ${quote(answer.msg ?? "no reason given", 200)}.`;
      const facts = { operation: "listEvents", status: 200, httpStatus: 500, transient: true };
      throw new DmworkApiError("query_failed", message, facts);
    }
    return (answer.results ?? []).map(({ message, ...event }) =>
      message ? { ...event, message: fromQueued(message) } : event,
    );
  }

  /** Every event in the queue, fetched a page at a time. It ends at the first empty answer. */
  async *all(options: EventOptions = {}): AsyncGenerator<BotEvent, void> {
    for (let after = options.after ?? 0; ;) {
      const page = await this.list({ ...options, after, limit: EVENTS_PAGE_SIZE });
      const last = page.at(-1);
      if (!last || last.event_id <= after) return;
      yield* page;
      after = last.event_id;
    }
  }

  /** Removes that one event. */
  async ack(eventId: number, options?: CallOptions): Promise<void> {
    await this.#transport.call("ackEvent", { params: { path: { event_id: eventId } } }, options);
  }
}
