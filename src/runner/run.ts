import { AsyncLocalStorage } from "node:async_hooks";
import { once, setMaxListeners } from "node:events";
import type { DmworkClient } from "../client/client.ts";
import { DmworkError } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import { parseInput } from "../client/options.ts";
import type { ServerEvent } from "../client/server-event.ts";
import { type Delivery, type Inbox, openInbox } from "../realtime/inbox.ts";
import { listenWaitingOut } from "../realtime/listen.ts";
import type { ListenOptions } from "../realtime/options.ts";
import { isBusyOrAway } from "../realtime/socket/registration.ts";
import type { ListenStatus } from "../realtime/status.ts";
import { until } from "../util/deadline.ts";
import { readAddressed } from "./addressed.ts";
import { Companions } from "./companions.ts";
import type { Handlers } from "./handlers.ts";
import { endsInTime, handle, type HandlingParts } from "./handling.ts";
import { Lanes } from "./lanes.ts";
import { logWaiting } from "./log.ts";
import { type StartOptions, startSchema } from "./options.ts";
import type { Looking } from "./senders.ts";

/** What a bot keeps from one run to the next. */
export interface BotParts extends Pick<HandlingParts, "poster" | "senders" | "report"> {
  client: DmworkClient;
  handlers: Handlers;
}

function withoutState(messages: AsyncIterableIterator<Message>): Inbox {
  return {
    async *[Symbol.asyncIterator]() {
      for await (const message of messages) yield { message, caughtUp: false, done: async () => undefined };
    },
    close: async () => {
      await messages.return?.();
    },
  };
}

/** A bot from one `start` to its end. */
export class Run {
  /** Resolves when all is closed, and rejects if the bot could not go on. */
  readonly ended: Promise<void>;
  readonly #parts: BotParts & HandlingParts;
  readonly #looking: Looking;
  readonly #companions: Companions;
  readonly #running = new Set<Promise<void>>();
  readonly #task = new AsyncLocalStorage<{ isOver: boolean }>();
  readonly #connected = new AbortController();
  // A stop goes in steps: no more handlers start; the running ones end or are given up; then the inbox closes.
  readonly #stopping = new AbortController();
  readonly #givenUp = new AbortController();
  readonly #closing = new AbortController();

  constructor(parts: BotParts, options: StartOptions) {
    const { handlerTimeoutMs: timeoutMs, imagesAsLinks, ...settings } = parseInput(startSchema, options);
    const givenUp = this.#givenUp.signal;
    parts.poster.imagesAsLinks = imagesAsLinks;
    this.#parts = { ...parts, givenUp, timeoutMs };
    this.#looking = { signal: givenUp, report: this.#report };
    this.#companions = new Companions(parts.handlers.companions, this.#parts, this.#report);
    setMaxListeners(0, givenUp, this.#closing.signal, this.#connected.signal);
    this.ended = this.#run(options, new Lanes(settings.concurrency, settings.maxQueued));
  }

  get isCalledByHandler(): boolean {
    return this.#task.getStore()?.isOver === false;
  }

  readonly stop = (): void => this.#stopping.abort();
  readonly giveUp = (): void => this.#givenUp.abort();

  async ready(): Promise<void> {
    const { signal } = this.#connected;
    if (!signal.aborted) await Promise.race([once(signal, "abort"), this.ended]);
    if (!signal.aborted) throw new DmworkError("not_started", "The bot was stopped before it had connected.");
  }

  /** For a failure outside any handler. An error handler that never ends must not hold a conversation either. */
  readonly #report = async (error: unknown): Promise<void> => {
    await endsInTime(this.#parts.report(error), this.#parts);
  };

  startCompanions(): void {
    if (this.#connected.signal.aborted) this.#companions.start();
  }

  async #run(options: StartOptions, lanes: Lanes): Promise<void> {
    const { client } = this.#parts;
    const { signal, stateDir, onEvent, onStatus = logWaiting(this.#closing.signal) } = options;
    if (signal?.aborted) return;
    signal?.addEventListener("abort", this.stop);
    const drained = this.#drainAtStop();
    const listening = {
      ...options,
      signal: this.#closing.signal,
      onEvent: (event: ServerEvent) => this.#takeEvent(event, onEvent),
      onStatus: (status: ListenStatus) => {
        if (status.type === "connected") this.#noteConnected();
        return onStatus(status);
      },
    };
    let inbox: Inbox | undefined;
    try {
      inbox =
        stateDir === undefined
          ? withoutState(listenWaitingOut(isBusyOrAway, client, listening))
          : await openInbox(client, { ...listening, stateDir });
      for await (const delivery of inbox) await until(this.#closing.signal, this.#takeMessage(delivery, lanes));
    } catch (error) {
      if (!this.#closing.signal.aborted) throw error;
    } finally {
      signal?.removeEventListener("abort", this.stop);
      this.stop();
      await drained;
      // As a task, so that a `close` which awaits `bot.stop()` does not wait for itself.
      await this.#track(() => this.#companions.close());
      this.#task.disable();
      await inbox?.close();
    }
  }

  #noteConnected(): void {
    this.#connected.abort();
    this.startCompanions();
  }

  /** The inbox stays open until the handlers have ended, so that their messages and presses can be marked as done. */
  async #drainAtStop(): Promise<void> {
    await once(this.#stopping.signal, "abort");
    await until(this.#givenUp.signal, Promise.allSettled(this.#running)).catch(() => undefined);
    this.#closing.abort();
  }

  async #takeMessage({ message, done }: Delivery, lanes: Lanes): Promise<void> {
    const { client, handlers, senders } = this.#parts;
    for (const observer of handlers.observers) void (async () => observer(message))().catch(this.#report);
    const { robot_id: botId = "", name: botName = "" } = client.registration ?? {};
    const addressed = readAddressed(message, { botId, botName });
    const route = addressed && handlers.routeOfMessage(message, addressed);
    if (!route) return void done().catch(this.#report);
    await lanes.add(message, async () => {
      if (this.#stopping.signal.aborted) return;
      await this.#track(async () => {
        const mayBeAnswered = await senders.mayBeAnswered(message, this.#looking).catch(this.#report);
        if (mayBeAnswered && !this.#givenUp.signal.aborted) await handle(route, message, this.#parts);
        if (!this.#givenUp.signal.aborted) await done().catch(this.#report);
      });
    });
  }

  /** Presses do not wait in their conversation's lane, or a button could not cancel the work that offered it. */
  async #takeEvent(event: ServerEvent, onEvent: ListenOptions["onEvent"]): Promise<void> {
    const { handlers, senders, givenUp } = this.#parts;
    const route = event.type === "press" && handlers.routeOfPress(event);
    if (this.#stopping.signal.aborted) {
      // Returning would acknowledge the event. Throwing keeps it for the next start, and is not reported once closed.
      if (!this.#closing.signal.aborted) await once(this.#closing.signal, "abort");
      throw this.#closing.signal.reason;
    }
    if (!route) return this.#passOn(event, onEvent);
    const handled = this.#track(async () => {
      await senders.lookUp(event.operator_uid, event, this.#looking);
      if (!givenUp.aborted) await handle(route, event, this.#parts);
    });
    await until(givenUp, handled);
  }

  /** A stop waits for `onEvent` only up to the time limit, but its event is acknowledged only once it has returned. */
  async #passOn(event: ServerEvent, onEvent: ListenOptions["onEvent"]): Promise<void> {
    let call: Promise<unknown> | undefined;
    const tracked = this.#track(async () => {
      call = (async () => onEvent?.(event))();
      await endsInTime(call, this.#parts);
    });
    await until(
      this.#givenUp.signal,
      tracked.then(() => call),
    );
  }

  #track(work: () => Promise<void>): Promise<void> {
    const task = { isOver: false };
    // The work starts a moment later, so that a stop which it asks for at once finds it among the running.
    const running = Promise.resolve()
      .then(() => this.#task.run(task, work))
      .finally(() => {
        task.isOver = true;
        this.#running.delete(running);
      });
    this.#running.add(running);
    return running;
  }
}
