import type { MessagePlace } from "../access/call.ts";
import { isRestricted } from "../access/visibility.ts";
import { attachmentsOf, mediaUrlOf, urlOf } from "../client/payloads/attachments.ts";
import type { Message } from "../client/message.ts";
import { labelOf, MAX_FILE_NAME_LENGTH } from "../client/payloads/payload-text.ts";
import { clip, clipName, MAX_NAME_LENGTH } from "../util/text.ts";
import { fits, fittingText, sizeOf } from "../util/result-size.ts";
import type { Sources } from "./sources.ts";

export const MAX_TEXT_LENGTH = 500;
/** A list from another conversation has at most 50 such texts. Other forms spend the same characters in other ways. */
export const MAX_TEXT_IN_ALL: number = 50 * MAX_TEXT_LENGTH;

/** The message that another one quotes, as history has it. It is `unavailable` if the asker may not see it. */
export type QuotedParent =
  | { seq: number; from: string; content: string; truncated?: true; restricted?: true; unavailable?: undefined }
  | { unavailable: true; restricted?: undefined };

/** A message as a model sees it. Every string that a user controls is bounded. */
export interface QuotedMessage {
  /** The sender's display name. */
  from: string;
  from_uid: string;
  content: string;
  /** Milliseconds since 1970. */
  timestamp: number;
  /** `timestamp` as a clock in the bot's time zone showed it, such as `2026-01-31T14:30:00+08:00`. */
  time: string;
  seq: number;
  message_id: string;
  mediaUrl?: string;
  /** The name of the file at `mediaUrl`. */
  fileName?: string;
  /** There is more than `content` shows. Read the message by its `seq` for all of it. */
  truncated?: true;
  replyTo?: QuotedParent;
  /** The message is addressed to some members only. */
  restricted?: true;
}

/** What is shown of a message, whether it comes from history or from the search index. */
export interface Shown {
  content: string;
  isCut: boolean;
  url: string | undefined;
  fileName: string | undefined;
}

export function fileNameOf({ payload }: Pick<Message, "payload">): string | undefined {
  const name = attachmentsOf(payload)[0]?.name;
  return name ? clipName(name, MAX_FILE_NAME_LENGTH) : undefined;
}

export function shownOf(message: Message, max: number = MAX_TEXT_LENGTH): Shown {
  const whole = labelOf(message.payload);
  const content = clip(whole, max);
  return { content, isCut: content !== whole, url: urlOf(message.payload), fileName: fileNameOf(message) };
}

export function quoteMessage(
  { mediaBase, zone }: Pick<Sources, "mediaBase" | "zone">,
  message: Message,
  names: ReadonlyMap<string, string>,
  replyTo: QuotedParent | undefined,
  { content, isCut, url, fileName }: Shown = shownOf(message),
): QuotedMessage {
  const mediaUrl = mediaUrlOf(url, mediaBase);
  return {
    from: names.get(message.from_uid) ?? clipName(message.from_uid),
    from_uid: clip(message.from_uid, 2 * MAX_NAME_LENGTH),
    content,
    timestamp: message.timestamp * 1000,
    time: zone.format(message.timestamp),
    seq: message.message_seq,
    message_id: message.message_id,
    ...(mediaUrl !== undefined && { mediaUrl }),
    ...(fileName !== undefined && { fileName }),
    ...(isCut && { truncated: true }),
    ...(replyTo && { replyTo }),
    ...(isRestricted(message) && { restricted: true }),
  };
}

/** A quoted message, and those that come with it. */
export function shownIn(
  target: string,
  { seq, replyTo, context = [] }: QuotedMessage & { context?: { seq: number }[] },
): MessagePlace[] {
  const parents = replyTo && !replyTo.unavailable ? [replyTo] : [];
  return [...parents, ...context, { seq }].map((it) => ({ target, seq: it.seq }));
}

/** A character can be many code points long, so one message alone can overflow a small result and cut off its footer. */
export function shrunkTo<Quoted extends QuotedMessage>(message: Quoted, resultSize: number): Quoted {
  if (fits(message, resultSize)) return message;
  const { fileName, replyTo, from } = message;
  const rest = {
    ...message,
    from: clip(from, 8),
    content: "",
    truncated: true,
    ...(fileName !== undefined && { fileName: clip(fileName, 8) }),
    ...(replyTo &&
      !replyTo.unavailable && {
        replyTo: { ...replyTo, from: clip(replyTo.from, 8), content: clip(replyTo.content, 8), truncated: true },
      }),
  };
  return { ...rest, content: fittingText(message.content, resultSize - sizeOf(rest)) };
}
