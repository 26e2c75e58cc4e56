import { DmworkClient } from "../client/client.ts";
import { DmworkError } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import { type ClientOptions, readOptions } from "../client/options.ts";
import type { SendOptions } from "../client/sending/outgoing.ts";
import type { Target } from "../client/target.ts";
import type { Schemas } from "../client/transport/operation.ts";
import type { Content } from "./content.ts";
import type { BotContext, CommandContext, Matched, MessageContext, PressContext } from "./contexts.ts";
import { type Companion, type ErrorHandler, type Handler, Handlers, type OnMessage, type OnPress } from "./handlers.ts";
import type { ReportFailure } from "./handling.ts";
import { logLineOf } from "./log.ts";
import { START_OPTIONS, type StartOptions } from "./options.ts";
import { Poster } from "./posting.ts";
import { Run } from "./run.ts";
import { Senders } from "./senders.ts";

/**
 * A bot made of handlers. One conversation's messages are handled one at a time and in order, and other conversations
 * do not wait for them. Its own messages, other bots', notices and strangers' DMs start nothing.
 *
 * @example
 * const bot = new DmworkBot({ apiUrl, botToken });
 * bot.command("help", ({ reply }) => reply("I repeat what you say."));
 * bot.message(({ text, reply }) => reply({ text: `You said: ${text}`, mentions: [] }));
 * await bot.start();
 */
export class DmworkBot {
  /** For everything that `reply` and `send` do not cover. */
  readonly client: DmworkClient;
  readonly #token: string;
  readonly #handlers = new Handlers();
  readonly #senders: Senders;
  readonly #poster: Poster;
  /** Plain JavaScript has no compiler to say that these belong to `start`, and a `stateDir` that is dropped loses messages. */
  readonly #misplaced: string[];
  #run: Run | undefined;

  constructor(options: ClientOptions) {
    this.client = new DmworkClient(options);
    this.#token = readOptions(options).botToken;
    this.#misplaced = START_OPTIONS.filter((name) => name in options);
    this.#senders = new Senders(this.client);
    this.#poster = new Poster(this.client, this.#senders.seemsBot);
  }

  /**
   * Handles `/name`, in any case or width, also as the caption of a picture or a file. In a group it must be addressed: `@Bot /name` or `/name@Bot`.
   *
   * @example
   * bot.command("deploy", ({ args, reply }) => reply(args === "web" ? "Deploying." : "Write /deploy web."));
   */
  command(name: string, handler: Handler<BotContext & CommandContext>): this {
    this.#handlers.addCommand(name, handler);
    return this;
  }

  /**
   * Handles the messages to the bot whose typed words match, as they are or with full-width signs made plain. The first
   * pattern that matches wins, and a command comes before all.
   *
   * @example
   * bot.message(/^roll (\d+)$/i, ({ match, reply }) => reply(`Rolling ${match[1]} dice.`));
   */
  message(pattern: RegExp, handler: Handler<BotContext & MessageContext & Matched>): this;
  /**
   * Handles every DM and every message that mentions the bot, unless a command or a pattern takes it.
   *
   * @example
   * bot.message(({ sender, text, reply }) => reply({ text: `You said: ${text}`, mentions: [sender.uid] }));
   */
  message(handler: Handler<BotContext & MessageContext>): this;
  message(...given: [OnMessage] | [RegExp, OnMessage<Matched>]): this {
    this.#handlers.addMessage(given);
    return this;
  }

  /**
   * Handles presses of the buttons whose id matches, unless a handler is there for that very id.
   *
   * @example
   * bot.press(/^vote:(.+)$/, ({ sender, match, reply }) => reply({ text: `You chose ${match[1]}.`, mentions: [sender.uid] }));
   */
  press(pattern: RegExp, handler: Handler<BotContext & PressContext & Matched>): this;
  /**
   * Handles presses of the cards' buttons that have this id. One card's come in order, and wait for no message.
   *
   * @example
   * bot.press("go", ({ sender, reply }) => reply({ text: `${sender.name} said go.`, mentions: [] }));
   */
  press(actionId: string, handler: Handler<BotContext & PressContext>): this;
  /** Handles presses of every button that has no handler of its own. */
  press(handler: Handler<BotContext & PressContext>): this;
  press(...given: [OnPress] | [string, OnPress] | [RegExp, OnPress<Matched>]): this {
    this.#handlers.addPress(given);
    return this;
  }

  /**
   * Sees all that the bot hears, addressed or not, at once and before any handler. It is not awaited.
   *
   * @example
   * bot.observe((message) => console.log(message.target, message.payload));
   */
  observe(observer: Handler<Message>): this {
    this.#handlers.addObserver(observer);
    return this;
  }

  /**
   * Gets what a handler throws, a handler that passes its time limit, and a reply that fails. The bot then goes on. Default: a line on standard error.
   *
   * @example
   * bot.catch((error) => console.error(error));
   */
  catch(handler: ErrorHandler): this {
    this.#handlers.addErrorHandler(handler);
    return this;
  }

  /**
   * Posts what `reply` can, to any conversation and at any time. The bot need not be running.
   *
   * @example
   * await bot.send("group:g1", { text: "Stand-up in five minutes.", mentions: ["ann", "olga"] });
   */
  send(target: Target, content: string | Content, options?: SendOptions): Promise<Schemas["SendResult"][]> {
    return this.#poster.post({ target, addressedTo: this.client.registration?.name ?? "Bot" }, content, options);
  }

  /**
   * Starts and closes something together with the bot.
   *
   * @example
   * let timer: NodeJS.Timeout | undefined;
   * bot.use({
   *   start: (report) => (timer = setInterval(() => bot.send("group:g1", "Stretch!").catch(report), 3_600_000)),
   *   close: () => clearInterval(timer),
   * });
   */
  use(companion: Companion): this {
    this.#handlers.addCompanion(companion);
    this.#run?.startCompanions();
    return this;
  }

  /**
   * Runs the bot, and resolves once it has stopped. It waits for a server that is not up yet, and rejects if the bot
   * cannot go on, as with a wrong token.
   *
   * @example
   * await bot.start({ stateDir: "state" });
   */
  async start(options: StartOptions = {}): Promise<void> {
    if (this.#run)
      throw new DmworkError("already_started", "The bot is running. Await stop() before you start it again.");
    const parts = { handlers: this.#handlers, senders: this.#senders, poster: this.#poster, report: this.#report };
    this.#run = new Run({ client: this.client, ...parts }, options);
    const ignored = this.#misplaced.filter((name) => !(name in options));
    if (ignored.length > 0)
      console.error(`dmwork-bot: new DmworkBot ignores ${ignored.join(", ")}. Give that to start().`);
    await this.#run.ended.finally(() => (this.#run = undefined));
  }

  /**
   * Resolves once the bot is connected, so that every message from then on reaches it. It rejects if `start` does.
   *
   * @example
   * const running = bot.start();
   * await bot.ready();
   * await bot.send("group:g1", "I am back.");
   * await running;
   */
  async ready(): Promise<void> {
    if (!this.#run)
      throw new DmworkError(
        "not_started",
        "The bot is not running. Call start(), and do not await it, before ready().",
      );
    await this.#run.ready();
  }

  /**
   * Starts no more handlers, waits for the running ones up to their time limit, and closes everything. Once `signal` fires it waits no longer,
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

  readonly #report: ReportFailure = async (error, context) => {
    const target = context && ("press" in context ? context.press : context.message).target;
    const log = (failure: unknown): void => console.error(logLineOf(failure, target, this.#token));
    try {
      await (this.#handlers.onError ?? log)(error, context);
    } catch (second) {
      log(error);
      log(second);
    }
  };
}
