import { AsyncLocalStorage } from "node:async_hooks";
import { once, setMaxListeners } from "node:events";
import { z } from "zod";
import { Folding } from "../chat/folding.ts";
import type { DmworkClient } from "../client/client.ts";
import type { Message } from "../client/message.ts";
import { parseInput } from "../client/options.ts";
import type { Press, ServerEvent } from "../client/server-event.ts";
import { type Delivery, type Inbox, openInbox } from "../realtime/inbox.ts";
import { listen } from "../realtime/listen.ts";
import { type ListenOptions, listenOptionsSchema } from "../realtime/options.ts";
import { until } from "../util/deadline.ts";
import { readAddressed } from "./addressed.ts";
import type { ErrorHandler, Handler, Handlers, MessageContext, PressContext } from "./handlers.ts";
import { Lanes } from "./lanes.ts";
import { Replies } from "./replies.ts";
import { Senders } from "./senders.ts";

/** `includeOwn` and `personaCopies` change only what `observe` gets, and `onEvent` gets what no `press` handler takes. */
export interface StartOptions extends ListenOptions {
  /** Stops the bot, as `stop` does. */
  signal?: AbortSignal | undefined;
  /** With a directory for its state, the bot also handles what came while it was stopped, and what it left unfinished. */
  stateDir?: string | undefined;
  /** How many conversations may have a message's handler running at once, one sender's at most half. Default 64. */
  concurrency?: number | undefined;
  /**
   * Turns each Markdown image in a `reply` into a link. Set it if a model writes the replies: the web app loads an image
   * with no click, so its address can carry text to anyone's server. Default false.
   */
  imagesAsLinks?: boolean | undefined;
}

const startSchema = listenOptionsSchema.extend({
  concurrency: z.int().min(1).default(64),
  imagesAsLinks: z.boolean().default(false),
});

type Report = (...failure: Parameters<ErrorHandler>) => Promise<void>;
type Answering = Pick<MessageContext, "reply">;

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
  readonly #client: DmworkClient;
  readonly #handlers: Handlers;
  readonly #report: Report;
  readonly #senders: Senders;
  readonly #folding = new Folding();
  readonly #running = new Set<Promise<void>>();
  readonly #task = new AsyncLocalStorage<{ isOver: boolean }>();
  // A stop goes in steps: no more handlers start; the running ones end or are given up; then the inbox closes.
  readonly #stopping = new AbortController();
  readonly #givenUp = new AbortController();
  readonly #closing = new AbortController();
  #imagesAsLinks = false;

  constructor(client: DmworkClient, handlers: Handlers, report: Report, options: StartOptions) {
    this.#client = client;
    this.#handlers = handlers;
    this.#report = report;
    this.#senders = new Senders(client, this.#givenUp.signal, report);
    setMaxListeners(0, this.#givenUp.signal, this.#closing.signal);
    this.ended = this.#run(options);
  }

  get isCalledByHandler(): boolean {
    return this.#task.getStore()?.isOver === false;
  }

  readonly stop = (): void => this.#stopping.abort();
  readonly giveUp = (): void => this.#givenUp.abort();

  async #run(options: StartOptions): Promise<void> {
    const { signal, concurrency, maxQueued, onEvent, imagesAsLinks } = parseInput(startSchema, options);
    this.#imagesAsLinks = imagesAsLinks;
    if (signal?.aborted) return;
    signal?.addEventListener("abort", this.stop);
    const drained = this.#drainAtStop();
    const { stateDir } = options;
    const listening = {
      ...options,
      signal: this.#closing.signal,
      onEvent: (event: ServerEvent) => this.#takeEvent(event, onEvent),
    };
    let inbox: Inbox | undefined;
    try {
      inbox =
        stateDir === undefined
          ? withoutState(listen(this.#client, listening))
          : await openInbox(this.#client, { ...listening, stateDir });
      const lanes = new Lanes(concurrency, maxQueued);
      for await (const delivery of inbox) await until(this.#closing.signal, this.#takeMessage(delivery, lanes));
    } catch (error) {
      if (!this.#closing.signal.aborted) throw error;
    } finally {
      signal?.removeEventListener("abort", this.stop);
      this.stop();
      await drained;
      this.#task.disable();
      await inbox?.close();
    }
  }

  /** The inbox stays open until the handlers have ended, so that their messages and presses can be marked as done. */
  async #drainAtStop(): Promise<void> {
    await once(this.#stopping.signal, "abort");
    await until(this.#givenUp.signal, Promise.allSettled(this.#running)).catch(() => undefined);
    this.#closing.abort();
  }

  async #takeMessage({ message, done }: Delivery, lanes: Lanes): Promise<void> {
    for (const observer of this.#handlers.observers) void (async () => observer(message))().catch(this.#report);
    const handle = this.#handlerOf(message);
    if (!handle) return void done().catch(this.#report);
    await lanes.add(message, async () => {
      if (this.#stopping.signal.aborted) return;
      await this.#track(async () => {
        const mayBeAnswered = await this.#senders.mayBeAnswered(message).catch(this.#report);
        if (mayBeAnswered && !this.#givenUp.signal.aborted) await handle();
        if (!this.#givenUp.signal.aborted) await done().catch(this.#report);
      });
    });
  }

  #handlerOf(message: Message): (() => Promise<void>) | undefined {
    const { robot_id: botId = "", name: botName = "" } = this.#client.registration ?? {};
    const addressed = readAddressed(message, { botId, botName });
    if (!addressed) return undefined;
    const { text, command } = addressed;
    const onCommand = command && this.#handlers.commands.get(command.name);
    if (onCommand)
      return () => this.#call(onCommand, message, ({ reply }) => ({ message, text, args: command.args, reply }));
    const onMessage = this.#handlers.message;
    return onMessage && (() => this.#call(onMessage, message, ({ reply }) => ({ message, text, reply })));
  }

  /** Presses do not wait in their conversation's lane, or a button could not cancel the work that offered it. */
  async #takeEvent(event: ServerEvent, onEvent: ListenOptions["onEvent"]): Promise<void> {
    const { presses } = this.#handlers;
    const onPress = event.type === "press" && (presses.get(event.action_id) ?? presses.get(undefined));
    if (this.#stopping.signal.aborted) {
      // Returning would acknowledge the event. Throwing keeps it for the next start, and is not reported once closed.
      if (!this.#closing.signal.aborted) await once(this.#closing.signal, "abort");
      throw this.#closing.signal.reason;
    }
    const handled = this.#track(async () => {
      await (onPress ? this.#call(onPress, event, ({ reply }) => ({ press: event, reply })) : onEvent?.(event));
    });
    await until(this.#givenUp.signal, handled);
  }

  /** The error boundary. It ends when the handler has, and so have its replies, awaited or not. */
  async #call<Context extends MessageContext | PressContext>(
    handler: Handler<Context>,
    answered: Message | Press,
    contextOf: (answering: Answering) => Context,
  ): Promise<void> {
    let hasFailed = false;
    const report = async (error: unknown): Promise<void> => {
      if (this.#givenUp.signal.aborted) return;
      // An error handler that answers with an apology would otherwise be called for ever while sends fail.
      const given = hasFailed ? undefined : context;
      hasFailed = true;
      await this.#report(error, given);
    };
    const replies = new Replies(answered, {
      client: this.#client,
      folding: this.#folding,
      senders: this.#senders,
      imagesAsLinks: this.#imagesAsLinks,
      signal: this.#givenUp.signal,
      report,
    });
    const context = contextOf(replies);
    try {
      await handler(context);
    } catch (error) {
      await report(error);
    }
    await replies.finished();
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
