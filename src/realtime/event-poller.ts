import { EVENTS_PAGE_SIZE } from "../client/events.ts";
import { pause, withDeadline } from "../util/deadline.ts";
import { backoffMs } from "./backoff.ts";
import type { Context } from "./context.ts";
import type { EventDispatcher } from "./event-dispatcher.ts";
import { asDmworkError } from "./status.ts";

/** How long a server that has `wait` is asked to hold an empty read. Proxies often give up at 30. */
const WAIT_SECONDS = 20;

/**
 * Asks the event queue for presses, which the socket never brings. Every read asks the server to wait. One that cannot
 * answers at once, and since the interval counts from a read's start, the same loop suits both.
 */
export class EventPoller {
  readonly #context: Context;
  readonly #dispatcher: EventDispatcher;

  constructor(context: Context, dispatcher: EventDispatcher) {
    this.#context = context;
    this.#dispatcher = dispatcher;
  }

  /** Runs until the listener stops, and never rejects. */
  async run(): Promise<void> {
    const { client, settings, report, signal } = this.#context;
    let after = 0;
    let failures = 0;
    while (!signal.aborted) {
      const startedAt = performance.now();
      try {
        // The failure may have been a proxy that cuts long requests off.
        const wait = failures === 0 ? WAIT_SECONDS : undefined;
        const events = await client.events.list({ after, limit: EVENTS_PAGE_SIZE, wait, signal });
        failures = 0;
        for (const event of events) if (!event.message) this.#dispatcher.offer(event);
        const newest = Math.max(after, ...events.map(({ event_id }) => event_id));
        const hasNews = newest > after;
        after = newest;
        if (!hasNews || events.length < EVENTS_PAGE_SIZE) await this.#rest(startedAt, hasNews);
      } catch (error) {
        report({ type: "error", error: asDmworkError(error) });
        // A server that comes back with an empty database counts its events from the start again.
        after = 0;
        await pause(backoffMs(settings.timing, ++failures, error), signal);
      }
    }
  }

  /** News ends a server's wait early, so the next read comes soon, to take that wait up again. */
  async #rest(startedAt: number, hasNews: boolean): Promise<void> {
    const { client, settings, signal } = this.#context;
    const { openPollMs, idlePollMs } = settings.timing;
    const elapsed = (): number => performance.now() - startedAt;
    const hasWaited = elapsed() > (WAIT_SECONDS * 1000) / 2;
    if (!hasNews && !hasWaited && client.cards.open.size === 0) await this.#untilCardOpens(idlePollMs - elapsed());
    await pause(Math.max(0, Math.min(openPollMs, idlePollMs) - elapsed()), signal);
  }

  async #untilCardOpens(limitMs: number): Promise<void> {
    const { client, signal } = this.#context;
    let unwatch = (): void => undefined;
    const opened = new Promise<void>((resolve) => (unwatch = client.cards.open.watch(resolve)));
    await withDeadline(Math.max(0, limitMs), [signal], () => opened).catch(() => undefined);
    unwatch();
  }
}
