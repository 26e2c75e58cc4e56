import type { Message } from "../client/message.ts";
import type { SendOptions } from "../client/sending/outgoing.ts";
import type { Press } from "../client/server-event.ts";
import type { Schemas } from "../client/transport/operation.ts";
import type { Content } from "./content.ts";

export interface MessageContext {
  message: Message;
  /** What was written, without the mention of the bot. Any other kind of message gives a label, such as `[图片]`. */
  text: string;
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

/** What every handler gets, beside its message or press. */
export interface BotContext {
  /**
   * Answers in the same conversation, and in a DM in the sender's space. It resolves to the messages that it sent, of
   * which the first has `replyTo` and the last is the card, if there is one.
   */
  reply: (content: string | Content, options?: SendOptions) => Promise<Schemas["SendResult"][]>;
  /** Who wrote or pressed. The name is at most five minutes old, and is the uid if the server has given none. */
  sender: { uid: string; name: string };
  /** Who asks and where, as recall and its tools take it. */
  asker: { requester: string; origin: Message | Press };
  /** Fires when the handler passes its time limit, or when `stop` gives up on it. */
  signal: AbortSignal;
}

/** What the handler of a pattern also gets. */
export interface Matched {
  match: RegExpExecArray;
}
