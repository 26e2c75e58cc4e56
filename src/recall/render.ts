import { type MediaBase, resolveMediaUrl } from "../client/media-url.ts";
import type { Message } from "../client/message.ts";
import { isNotice, type NoticePayload, type Payload, PayloadType, type RichTextPayload } from "../client/payload.ts";
import { clip, clipName, MAX_NAME_LENGTH } from "../client/text.ts";
import { isRestricted } from "./visibility.ts";
import { fits, fittingText, sizeOf } from "./wrapper.ts";

const MAX_TEXT_LENGTH = 500;
const MAX_FILE_NAME_LENGTH = 128;
const MAX_URL_LENGTH = 1024;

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

function noticeText({ content = "", extra = [] }: NoticePayload): string {
  // Cut first: anyone can send a notice, and a long one could repeat a placeholder a hundred thousand times.
  return clip(content, 4 * MAX_TEXT_LENGTH).replace(/\{(\d{1,4})\}/g, (placeholder, index: string) => {
    const person = extra[Number(index)];
    return clipName(person?.name || person?.uid || placeholder);
  });
}

function richText({ content, plain = "" }: RichTextPayload): string {
  return content.map((part) => (part.type === "image" ? "[图片]" : (part.text ?? ""))).join("") || plain;
}

/** A payload's text, or the label of its kind. It leaves out a quoted message, which may since have been recalled. */
export function labelOf(payload: Payload): string {
  if (isNotice(payload)) return noticeText(payload) || "[系统消息]";
  switch (payload.type) {
    case PayloadType.TEXT:
      return payload.content;
    case PayloadType.IMAGE:
    case PayloadType.GIF:
      return "[图片]";
    case PayloadType.VOICE:
      return "[语音]";
    case PayloadType.VIDEO:
      return "[视频]";
    case PayloadType.LOCATION:
      return "[位置信息]";
    case PayloadType.CONTACT:
      return "[名片]";
    case PayloadType.FILE:
      return payload.name ? `[文件: ${clipName(payload.name, MAX_FILE_NAME_LENGTH)}]` : "[文件]";
    case PayloadType.FORWARD:
      return "[合并转发]";
    case PayloadType.RICH_TEXT:
      return richText(payload);
    case PayloadType.CARD:
      return payload.plain ? `[卡片] ${payload.plain}` : "[卡片]";
    case PayloadType.COMMAND:
    case "unknown":
      return "[未知消息]";
  }
}

/** The full address of a payload's file, or of a rich text's first image. */
export function mediaUrlOf(payload: Payload, base: MediaBase): string | undefined {
  const part = payload.type === PayloadType.RICH_TEXT ? payload.content.find(({ type }) => type === "image") : payload;
  const url = part && "url" in part ? part.url : undefined;
  const resolved = typeof url === "string" && url.length <= MAX_URL_LENGTH ? resolveMediaUrl(url, base) : undefined;
  return resolved !== undefined && resolved.length <= MAX_URL_LENGTH ? resolved : undefined;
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
