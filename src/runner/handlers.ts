import { DmworkError, DmworkInputError } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import type { Schemas } from "../client/transport/operation.ts";
import type { SendOptions } from "../client/sending/outgoing.ts";
import type { Press } from "../client/server-event.ts";
import { quote } from "../util/text.ts";

export interface MessageContext {
  message: Message;
  /** What was written, without the mention of the bot. Any other kind of message gives a label, such as `[图片]`. */
  text: string;
  /**
   * Answers in the same conversation, and in a DM in the sender's space. Text over 4,000 characters goes out in several
   * messages, of which the first has `replyTo`. In a group, `@name` and `@all` outside code and quotations become
   * mentions, unless `fields.mention` gives your own. It rejects for blank text, and for more than 200,000 characters.
   */
  reply: (text: string, options?: SendOptions) => Promise<Schemas["SendResult"][]>;
}

export interface CommandContext extends MessageContext {
  /** What follows the command, trimmed. */
  args: string;
}

export interface PressContext extends Pick<MessageContext, "reply"> {
  /** Any member may press, so check `operator_uid` before you act. */
  press: Press;
}

/** What it returns is awaited, and then ignored. */
export type Handler<Context> = (context: Context) => unknown;

/** `context` is missing where no handler was running. */
export type ErrorHandler = (error: unknown, context?: MessageContext | PressContext) => unknown;

export interface Handlers {
  commands: Map<string, Handler<CommandContext>>;
  /** By the button's id. The one under `undefined` takes every other button. */
  presses: Map<string | undefined, Handler<PressContext>>;
  observers: Handler<Message>[];
  message?: Handler<MessageContext>;
  error?: ErrorHandler;
}

/** There is no chain of handlers, so a second one for the same thing would never run, or would silence the first. */
export function checkHandler(what: string, handler: unknown, earlier?: unknown): void {
  if (typeof handler !== "function") {
    throw new DmworkInputError("invalid_argument", `The handler for ${what} must be a function.`);
  }
  if (earlier) throw new DmworkInputError("invalid_argument", `There is already a handler for ${what}. Give only one.`);
}

/** One line, with the place in the code if the fault is the program's own. */
export function logLineOf(error: unknown, target: string | undefined, token: string): string {
  const isOwnFault = error instanceof Error && !(error instanceof DmworkError);
  const place = (isOwnFault && /\n\s+(at .*)/.exec(error.stack ?? "")?.[1]) || "";
  const what = error instanceof Error ? `${error.name}: ${error.message} ${place}`.trim() : error;
  const where = target === undefined ? "" : ` in ${quote(target)}`;
  return `dmwork-bot: failed${where}: ${quote(typeof what === "string" ? what.replaceAll(token, "[token]") : what, 1000)}`;
}
