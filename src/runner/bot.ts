import { commandKey } from "../chat/addressing.ts";
import { DmworkClient } from "../client/client.ts";
import { DmworkError, DmworkInputError } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import { type ClientOptions, readOptions } from "../client/options.ts";
import { quote } from "../util/text.ts";
import {
  checkHandler,
  type CommandContext,
  type ErrorHandler,
  type Handler,
  type Handlers,
  logLineOf,
  type MessageContext,
  type PressContext,
} from "./handlers.ts";
import { Run, type StartOptions } from "./run.ts";

/**
 * A bot made of handlers. One conversation's messages are handled one at a time and in order, and other conversations
 * do not wait for them. Its own messages, other bots', notices and strangers' DMs start nothing.
 *
 * @example
 * const bot = new DmworkBot({ apiUrl, botToken });
 * bot.command("help", ({ reply }) => reply("I repeat what you say."));
 * bot.message(({ text, reply }) => reply(`You said: ${text}`));
 * await bot.start();
 */
export class DmworkBot {
  /** For everything besides a reply in text. */
  readonly client: DmworkClient;
  readonly #token: string;
  readonly #handlers: Handlers = { commands: new Map(), presses: new Map(), observers: [] };
  #run: Run | undefined;

  constructor(options: ClientOptions) {
    this.client = new DmworkClient(options);
    this.#token = readOptions(options).botToken;
  }

  /**
   * Handles `/name`, in any case or width. In a group it must be addressed: `@Bot /name` or `/name@Bot`.
   *
   * @example
   * bot.command("deploy", ({ args, reply }) => reply(`Deploying ${args}.`));
   */
  command(name: string, handler: Handler<CommandContext>): this {
    const key = typeof name === "string" ? commandKey(name) : undefined;
    if (key === undefined) {
      const message = `A command cannot be called ${quote(name)}. Use up to 64 letters, digits, _ and -, such as "help".`;
      throw new DmworkInputError("invalid_argument", message);
    }
    checkHandler(`/${key}`, handler, this.#handlers.commands.get(key));
    this.#handlers.commands.set(key, handler);
    return this;
  }

  /**
   * Handles every DM and every message that mentions the bot, unless a `command` handler takes it.
   *
   * @example
   * bot.message(({ text, reply }) => reply(`You said: ${text}`));
   */
  message(handler: Handler<MessageContext>): this {
    checkHandler("messages", handler, this.#handlers.message);
    this.#handlers.message = handler;
    return this;
  }

  /**
   * Handles presses of the cards' buttons that have this id. One card's come in order, and wait for no message.
   *
   * @example
   * bot.press("go", ({ press, reply }) => reply(`${press.operator_uid} said go.`));
   */
  press(actionId: string, handler: Handler<PressContext>): this;
  /** Handles presses of every button that has no handler of its own. */
  press(handler: Handler<PressContext>): this;
  press(...given: [string, Handler<PressContext>] | [Handler<PressContext>]): this {
    const [actionId, handler] = given.length === 2 ? given : [undefined, given[0]];
    if (given.length === 2 && typeof actionId !== "string") {
      throw new DmworkInputError("invalid_argument", `A button's id cannot be ${quote(actionId)}: give a string.`);
    }
    const what = actionId === undefined ? "presses" : `the button ${quote(actionId)}`;
    checkHandler(what, handler, this.#handlers.presses.get(actionId));
    this.#handlers.presses.set(actionId, handler);
    return this;
  }

  /**
   * Sees all that the bot hears, addressed or not, at once and before any handler. Recall needs that. It is not awaited.
   *
   * @example
   * bot.observe((message) => recall.observe(message));
   */
  observe(observer: Handler<Message>): this {
    checkHandler("observe", observer);
    this.#handlers.observers.push(observer);
    return this;
  }

  /**
   * Gets what a handler throws, and a reply that fails. The bot then goes on. Default: a line on standard error.
   *
   * @example
   * bot.catch((error) => console.error(error));
   */
  catch(handler: ErrorHandler): this {
    checkHandler("errors", handler, this.#handlers.error);
    this.#handlers.error = handler;
    return this;
  }

  /**
   * Runs the bot, and resolves once it has stopped. It rejects if the bot cannot go on, as with a wrong token.
   *
   * @example
   * await bot.start({ stateDir: "state" });
   */
  async start(options: StartOptions = {}): Promise<void> {
    if (this.#run)
      throw new DmworkError("already_started", "The bot is running. Await stop() before you start it again.");
    this.#run = new Run(this.client, this.#handlers, this.#report, options);
    await this.#run.ended.finally(() => (this.#run = undefined));
  }

  /**
   * Starts no more handlers, waits for the running ones, and closes everything. Once `signal` fires it waits no longer,
   * and their messages stay unfinished. Inside a handler it resolves at once, since it would wait for itself.
   *
   * @example
   * process.once("SIGINT", () => void bot.stop());
   */
  async stop({ signal }: { signal?: AbortSignal | undefined } = {}): Promise<void> {
    const run = this.#run;
    if (!run) return;
    run.stop();
    if (signal?.aborted) run.giveUp();
    signal?.addEventListener("abort", run.giveUp);
    // A failure is for the caller of `start`.
    const ended = run.ended.catch(() => undefined).finally(() => signal?.removeEventListener("abort", run.giveUp));
    if (!run.isCalledByHandler) await ended;
  }

  readonly #report = async (error: unknown, context?: MessageContext | PressContext): Promise<void> => {
    const target = context && ("press" in context ? context.press : context.message).target;
    const log = (failure: unknown): void => console.error(logLineOf(failure, target, this.#token));
    try {
      await (this.#handlers.error ?? log)(error, context);
    } catch (second) {
      log(error);
      log(second);
    }
  };
}
