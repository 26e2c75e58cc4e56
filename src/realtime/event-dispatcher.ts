import { createHash } from "node:crypto";
import { setMaxListeners } from "node:events";
import { describeError, DmworkError } from "../client/errors.ts";
import type { BotEvent } from "../client/routes/events.ts";
import { type ServerEvent, toServerEvent } from "../client/server-event.ts";
import { pause, withDeadline } from "../util/deadline.ts";
import { quote } from "../util/text.ts";
import { backoffMs } from "./backoff.ts";
import type { Context } from "./context.ts";
import type { EventHandler } from "./options.ts";
import type { Store } from "./state/positions.ts";
import { asDmworkError } from "./status.ts";

/** A handler that keeps throwing is tried ever more rarely, and is never given up on. */
const MAX_RETRY_WAIT_MS = 60 * 60 * 1000;
/** How long a stop waits for handlers and acknowledgements that are under way. */
const STOP_GRACE_MS = 5000;

/** The id alone will not do, because a server with a new database gives the same ids out again. */
function keyOf({ event_id, event_type, event_data }: BotEvent): string {
  const digest = createHash("sha256").update(JSON.stringify([event_type, event_data]));
  return `${event_id}:${digest.digest("hex").slice(0, 12)}`;
}

function describeEvent(event: ServerEvent): string {
  if (event.type === "other") return `event ${event.event_id} (${quote(event.event_type)})`;
  return `${quote(event.operator_uid)}'s press of ${quote(event.action_id)} on message ${quote(event.message_id)}`;
}

/**
 * Hands each event to `onEvent`, and acknowledges it once that has returned. Until then the server's queue keeps it,
 * which carries it across a restart. One card's presses go in order, so that a bot can pick the first.
 */
export class EventDispatcher {
  readonly #context: Context;
  readonly #store: Store;
  readonly #onEvent: EventHandler;
  /** The keys of events that are not acknowledged yet. */
  readonly #active = new Set<string>();
  /** For each card, and each type of other event: when its last call in line lets the next one start. */
  readonly #lanes = new Map<string, Promise<void>>();
  readonly #acks = new Set<Promise<void>>();
  /** Outlasts the listener's signal, or a press that was handled just before a stop would come again. */
  readonly #closed = new AbortController();

  constructor(context: Context, store: Store, onEvent: EventHandler) {
    this.#context = context;
    this.#store = store;
    this.#onEvent = onEvent;
    setMaxListeners(0, this.#closed.signal);
  }

  /** Takes an event however often it is read. */
  offer(event: BotEvent): void {
    const key = keyOf(event);
    if (this.#context.signal.aborted || this.#active.has(key)) return;
    this.#active.add(key);
    if (this.#store.positions.handled.has(key)) this.#acknowledge(key, event.event_id);
    else this.#enqueue(key, event, 0);
  }

  /** Call it after the listener has stopped. It never rejects. */
  async close(): Promise<void> {
    const finish = async (): Promise<void> => {
      await Promise.all(this.#lanes.values());
      await Promise.all(this.#acks);
    };
    await withDeadline(STOP_GRACE_MS, [], finish).catch(() => undefined);
    this.#closed.abort();
  }

  #enqueue(key: string, queued: BotEvent, failures: number): void {
    const { settings, signal } = this.#context;
    // A copy, so that what a failed call changed does not reach the next.
    const event = toServerEvent(structuredClone(queued));
    const name = describeEvent(event);
    const call = async (): Promise<void> => {
      try {
        await this.#onEvent(event);
      } catch (cause) {
        const message = `onEvent failed for ${name}, and will be called again: ${quote(describeError(cause), 300)}`;
        this.#report(new DmworkError("event_failed", message, { cause }));
        const waitMs = backoffMs({ ...settings.timing, maxBackoffMs: MAX_RETRY_WAIT_MS }, failures + 1, cause);
        void pause(waitMs, signal).then(() => signal.aborted || this.#enqueue(key, queued, failures + 1));
        return;
      }
      this.#store.record(["handled", key]);
      this.#acknowledge(key, queued.event_id);
    };
    const lane = event.type === "press" ? `card:${event.message_id}` : `type:${event.event_type}`;
    const turn: Promise<void> = (this.#lanes.get(lane) ?? Promise.resolve())
      .then(() => (signal.aborted ? undefined : this.#waitFor(name, call)))
      .finally(() => this.#lanes.get(lane) === turn && this.#lanes.delete(lane));
    this.#lanes.set(lane, turn);
  }

  /** A call that overruns goes on, and is not repeated while it runs: it may yet do its work. */
  async #waitFor(name: string, call: () => Promise<void>): Promise<void> {
    const { eventTimeoutMs } = this.#context.settings.timing;
    await withDeadline(eventTimeoutMs, [this.#closed.signal], call).catch(() => {
      const message = `onEvent has not returned for ${name} in ${eventTimeoutMs} ms. Other events go ahead, and this one comes again after a restart unless it returns. Start long work without awaiting it.`;
      this.#report(new DmworkError("event_stuck", message));
    });
  }

  #acknowledge(key: string, eventId: number): void {
    const work: Promise<void> = this.#keepAcknowledging(eventId).finally(() => {
      this.#active.delete(key);
      this.#acks.delete(work);
    });
    this.#acks.add(work);
  }

  async #keepAcknowledging(eventId: number): Promise<void> {
    const { client, settings, signal } = this.#context;
    // A full disk must not hold the acknowledgement back: it is the other guard against a repeat.
    await this.#store.flush().catch((error: unknown) => this.#report(asDmworkError(error)));
    for (let failures = 1; ; failures++) {
      try {
        return await client.events.ack(eventId, { signal: this.#closed.signal });
      } catch (error) {
        if (signal.aborted) return;
        this.#report(asDmworkError(error));
        await pause(backoffMs(settings.timing, failures, error), signal);
      }
    }
  }

  #report(error: DmworkError): void {
    this.#context.report({ type: "error", error });
  }
}
