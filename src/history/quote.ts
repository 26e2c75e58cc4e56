import { isRestricted } from "../access/visibility.ts";
import type { MediaBase } from "../client/media-url.ts";
import type { Message } from "../client/message.ts";
import { labelOf, mediaUrlOf } from "../client/payload-text.ts";
import { clip, clipName, MAX_NAME_LENGTH } from "../util/text.ts";
import { fits, fittingText, sizeOf } from "./envelope.ts";

const MAX_TEXT_LENGTH = 500;

/** A message as a model sees it. Every string that a user controls is bounded. */
export interface QuotedMessage {
  /** The sender's display name. */
  from: string;
  from_uid: string;
  content: string;
  /** Milliseconds since 1970. */
  timestamp: number;
  seq: number;
  message_id: string;
  mediaUrl?: string;
  /** The message is addressed to some members only. */
  restricted?: true;
}

export function quoteMessage(message: Message, names: ReadonlyMap<string, string>, base: MediaBase): QuotedMessage {
  const mediaUrl = mediaUrlOf(message.payload, base);
  return {
    from: names.get(message.from_uid) ?? clipName(message.from_uid),
    from_uid: clip(message.from_uid, 2 * MAX_NAME_LENGTH),
    content: clip(labelOf(message.payload), MAX_TEXT_LENGTH),
    timestamp: message.timestamp * 1000,
    seq: message.message_seq,
    message_id: message.message_id,
    ...(mediaUrl !== undefined && { mediaUrl }),
    ...(isRestricted(message) && { restricted: true }),
  };
}

/** A character can be many code points long, so one message alone can overflow a small result and cut off its footer. */
export function shrunkTo<Quoted extends QuotedMessage>(message: Quoted, resultSize: number): Quoted {
  if (fits(message, resultSize)) return message;
  const rest = { ...message, from: clip(message.from, 8), content: "" };
  return { ...rest, content: fittingText(message.content, resultSize - sizeOf(rest)) };
}
