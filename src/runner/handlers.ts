import { commandKey } from "../chat/addressing.ts";
import { DmworkInputError } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import type { Press } from "../client/server-event.ts";
import { quote, tidy } from "../util/text.ts";
import { type Addressed, typedWordsOf } from "./addressed.ts";
import type { BotContext, CommandContext, Matched, MessageContext, PressContext } from "./contexts.ts";

/** What it returns is awaited, and then ignored. */
export type Handler<Context> = (context: Context) => unknown;

export type OnCommand = Handler<BotContext & CommandContext>;
export type OnMessage<More = unknown> = Handler<BotContext & MessageContext & More>;
export type OnPress<More = unknown> = Handler<BotContext & PressContext & More>;
export type AnyContext = (BotContext & MessageContext) | (BotContext & PressContext);

/** `context` is missing where no handler was running. */
export type ErrorHandler = (error: unknown, context?: AnyContext) => unknown;

/** The handler that a message or a press goes to, and the context that it will be called with. */
export type Route = (common: BotContext) => { context: AnyContext; call: () => unknown };

/** Something that lives while a bot runs, such as a timer or recall. */
export interface Companion {
  /** Called at each start, once the bot is connected. `report` leads to the bot's `catch`. */
  start?: (report: (error: unknown) => void) => unknown;
  /** Called after the last handler, also when the bot never connected. It first waits up to five seconds for `start` to end. */
  close?: () => unknown;
}

function routeTo<Context extends AnyContext>(
  handler: Handler<Context>,
  contextOf: (common: BotContext) => Context,
): Route {
  return (common) => {
    const context = contextOf(common);
    return { context, call: () => handler(context) };
  };
}

/** There is no chain of handlers, so a second one for the same thing would never run, or would silence the first. */
function checked<Given>(what: string, handler: Given, earlier?: unknown): Given {
  if (typeof handler !== "function") {
    throw new DmworkInputError("invalid_argument", `The handler for ${what} must be a function.`);
  }
  if (earlier) throw new DmworkInputError("invalid_argument", `There is already a handler for ${what}. Give only one.`);
  return handler;
}

/** Handlers by pattern. The first pattern that was added and that matches wins. */
class Patterns<Given> {
  readonly #entries = new Map<string, { pattern: RegExp; handler: Given }>();

  add(given: RegExp, handler: Given): void {
    // With these two flags a pattern remembers where it stopped, and would miss every other message.
    const pattern = new RegExp(given.source, given.flags.replace(/[gy]/g, ""));
    const key = String(pattern);
    this.#entries.set(key, { pattern, handler: checked(key, handler, this.#entries.get(key)) });
  }

  /** Each pattern is tried on the spellings in turn. */
  find(...spellings: string[]): (Matched & { handler: Given }) | undefined {
    for (const { pattern, handler } of this.#entries.values()) {
      for (const spelling of spellings) {
        const match = pattern.exec(spelling);
        if (match) return { match, handler };
      }
    }
    return undefined;
  }
}

/** A bot's handlers, and the choice among them. */
export class Handlers {
  readonly observers: Handler<Message>[] = [];
  readonly companions: Companion[] = [];
  onError: ErrorHandler | undefined;
  readonly #commands = new Map<string, OnCommand>();
  readonly #textPatterns = new Patterns<OnMessage<Matched>>();
  #onOtherMessage: OnMessage | undefined;
  readonly #buttons = new Map<string, OnPress>();
  readonly #buttonPatterns = new Patterns<OnPress<Matched>>();
  #onOtherPress: OnPress | undefined;

  addCommand(name: string, handler: OnCommand): void {
    const key = typeof name === "string" ? commandKey(name) : undefined;
    if (key === undefined) {
      const message = `A command cannot be called ${quote(name)}. Use up to 64 letters, digits, _ and -, such as "help".`;
      throw new DmworkInputError("invalid_argument", message);
    }
    this.#commands.set(key, checked(`/${key}`, handler, this.#commands.get(key)));
  }

  addMessage(given: [OnMessage] | [RegExp, OnMessage<Matched>]): void {
    if (given.length === 1) this.#onOtherMessage = checked("messages", given[0], this.#onOtherMessage);
    else if (given[0] instanceof RegExp) this.#textPatterns.add(...given);
    else {
      const message = `The first argument of message must be a function, or a pattern such as /^ping$/i, and not ${quote(given[0])}.`;
      throw new DmworkInputError("invalid_argument", message);
    }
  }

  addPress(given: [OnPress] | [string, OnPress] | [RegExp, OnPress<Matched>]): void {
    if (given.length === 1) this.#onOtherPress = checked("presses", given[0], this.#onOtherPress);
    else if (hasPattern(given)) this.#buttonPatterns.add(...given);
    else if (typeof given[0] === "string") {
      const [id, handler] = given;
      this.#buttons.set(id, checked(`the button ${quote(id)}`, handler, this.#buttons.get(id)));
    } else {
      const message = `A button's id cannot be ${quote(given[0])}: give a string or a regular expression.`;
      throw new DmworkInputError("invalid_argument", message);
    }
  }

  addObserver(observer: Handler<Message>): void {
    this.observers.push(checked("observe", observer));
  }

  addCompanion(companion: Companion): void {
    if (typeof (companion?.start ?? companion?.close) !== "function") {
      throw new DmworkInputError("invalid_argument", "use takes an object with the function start, close or both.");
    }
    this.companions.push(companion);
  }

  addErrorHandler(handler: ErrorHandler): void {
    this.onError = checked("errors", handler, this.onError);
  }

  routeOfMessage(message: Message, addressed: Addressed): Route | undefined {
    const { text, command } = addressed;
    const onCommand = command && this.#commands.get(command.name);
    if (onCommand) return routeTo(onCommand, (common) => ({ ...common, message, text, args: command.args }));
    const typed = typedWordsOf(message, addressed);
    // As it was typed first, so that a group keeps the sender's own characters wherever it can.
    const found = typed === undefined ? undefined : this.#textPatterns.find(typed, tidy(typed));
    if (found) return routeTo(found.handler, (common) => ({ ...common, message, text, match: found.match }));
    return this.#onOtherMessage && routeTo(this.#onOtherMessage, (common) => ({ ...common, message, text }));
  }

  routeOfPress(press: Press): Route | undefined {
    const onButton = this.#buttons.get(press.action_id);
    if (onButton) return routeTo(onButton, (common) => ({ ...common, press }));
    const found = this.#buttonPatterns.find(press.action_id);
    if (found) return routeTo(found.handler, (common) => ({ ...common, press, match: found.match }));
    return this.#onOtherPress && routeTo(this.#onOtherPress, (common) => ({ ...common, press }));
  }
}

function hasPattern(given: [string, OnPress] | [RegExp, OnPress<Matched>]): given is [RegExp, OnPress<Matched>] {
  return given[0] instanceof RegExp;
}
