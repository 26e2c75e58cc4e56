import { EVENTS_PAGE_SIZE } from "../client/routes/events.ts";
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

  async #rest(startedAt: number, hasNews: boolean): Promise<void> {
    const { client, settings, signal } = this.#context;
    const { openPollMs, idlePollMs } = settings.timing;
    const elapsed = (): number => performance.now() - startedAt;
    // News ends a server's wait early, and its time limit ends it late. Either way the wait is taken up again soon.
    const mayWait = hasNews || elapsed() > (WAIT_SECONDS * 1000) / 2;
    while (!signal.aborted) {
      const intervalMs = mayWait || client.cards.open.size > 0 ? Math.min(openPollMs, idlePollMs) : idlePollMs;
      if (elapsed() >= intervalMs) return;
      await this.#untilCardOpens(intervalMs - elapsed());
    }
  }

  async #untilCardOpens(limitMs: number): Promise<void> {
    const { client, signal } = this.#context;
    let unwatch = (): void => undefined;
    const opened = new Promise<void>((resolve) => (unwatch = client.cards.open.watch(resolve)));
    await withDeadline(Math.ceil(limitMs), [signal], () => opened).catch(() => undefined);
    unwatch();
  }
}
