import { clip, clipName, withoutDirectionControls } from "../../util/text.ts";
import { attachmentsOf, mediaUrlOf } from "./attachments.ts";
import { type LaterPayload, laterPayloadOf, LaterType } from "./later-payloads.ts";
import type { MediaBase } from "./media-url.ts";
import { withMentionTokens } from "./mentions.ts";
import {
  type ForwardPayload,
  isNotice,
  type NoticePayload,
  openPartsOf,
  type Payload,
  PayloadType,
  type RichTextPayload,
} from "./payload.ts";

// Every way in which a payload becomes text. None shows a quoted message, which may since have been revoked.

export const MAX_FILE_NAME_LENGTH = 128;
const MAX_NOTICE_LENGTH = 2000;
/** A sticker's `placeholder` is an emoji or a word in some apps, and a drawing's outline in others. */
const MAX_STICKER_WORDS = 32;
const MAX_FORWARDED = 100;
const MAX_FORWARD_LENGTH = 20_000;

const LABELS = new Map<unknown, string>([
  [PayloadType.IMAGE, "[图片]"],
  [PayloadType.GIF, "[图片]"],
  [PayloadType.VOICE, "[语音]"],
  [PayloadType.VIDEO, "[视频]"],
  [PayloadType.LOCATION, "[位置信息]"],
  [PayloadType.CONTACT, "[名片]"],
  [PayloadType.FILE, "[文件]"],
  [PayloadType.FORWARD, "[合并转发]"],
  [PayloadType.CARD, "[卡片]"],
  [LaterType.STICKER, "[表情]"],
  [LaterType.EMOJI_STICKER, "[表情]"],
  [LaterType.SUMMARY, "[总结]"],
  [LaterType.DOCUMENT, "[文档]"],
  [LaterType.SCREENSHOT_NOTICE, "[截屏通知]"],
  [LaterType.SUMMARY_NOTICE, "[总结通知]"],
]);

/** Prompts that were written for `openclaw-channel-dmwork` expect these labels in a turn. */
const TURN_LABELS = new Map<Payload["type"], string>([
  [PayloadType.GIF, "[GIF]"],
  [PayloadType.VOICE, "[语音消息]"],
]);

function noticeText({ content = "", extra = [] }: NoticePayload): string {
  // Cut first: anyone can send a notice, and a long one could repeat a placeholder a hundred thousand times.
  return clip(content, MAX_NOTICE_LENGTH).replace(/\{(\d{1,4})\}/g, (placeholder, index: string) => {
    const person = extra[Number(index)];
    return clipName(person?.name || person?.uid || placeholder);
  });
}

function fileLabel(name: string | undefined): string {
  return name ? `[文件: ${clipName(name.replace(/\s+/g, " "), MAX_FILE_NAME_LENGTH)}]` : "[文件]";
}

function joinedParts({ content }: RichTextPayload, labels: boolean): string {
  const textOf = ({ type, text = "", name }: RichTextPayload["content"][number]): string => {
    if (type === "image") return labels ? "[图片]" : " ";
    return type === "file" ? (labels ? fileLabel(name) : ` ${name ?? ""} `) : text;
  };
  return content.map(textOf).join("");
}

function joined(separator: string, ...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join(separator);
}

function laterWords({
  type,
  title,
  url,
  owner_name,
  preview,
  source_name,
  placeholder,
  content,
}: LaterPayload): string {
  switch (type) {
    case LaterType.DOCUMENT:
      return joined(" ", title, owner_name && `(${owner_name})`, url);
    case LaterType.SUMMARY:
      return joined("\n", joined(" ", title, source_name && `(${source_name})`), preview);
    case LaterType.STICKER:
    case LaterType.EMOJI_STICKER:
      return [content, placeholder].find((words) => words && words.length <= MAX_STICKER_WORDS) ?? "";
    default:
      return joined(" ", title, content);
  }
}

/** The number of a payload's kind, if it is something that a person says. Notices, commands and unknown kinds have none. */
export function spokenTypeOf(payload: Payload): number | undefined {
  const type = payload.type === "unknown" ? laterPayloadOf(payload)?.type : payload.type;
  const isSilent =
    type === PayloadType.COMMAND || type === LaterType.SCREENSHOT_NOTICE || type === LaterType.SUMMARY_NOTICE;
  return isSilent || isNotice(payload) ? undefined : type;
}

/** What people wrote in a payload, with no label. The search index stores this, so a change needs a new index format. */
export function wordsOf(payload: Payload): string {
  switch (payload.type) {
    case PayloadType.TEXT:
      return payload.content;
    case PayloadType.FILE:
      // The name has the first line to itself, which is how `labelled` tells it from the caption.
      return (payload.name?.replace(/[\r\n]/g, " ") ?? "") + (payload.caption ? `\n${payload.caption}` : "");
    case PayloadType.IMAGE:
    case PayloadType.GIF:
    case PayloadType.VOICE:
    case PayloadType.VIDEO:
      return payload.caption ?? "";
    case PayloadType.RICH_TEXT:
      return joinedParts(payload, false).trim() || (payload.plain ?? "");
    case PayloadType.FORWARD:
      return openPartsOf(payload)
        .map((inner) => wordsOf(inner.payload))
        .join("\n");
    case PayloadType.CARD:
      return payload.plain ?? "";
    default: {
      const later = laterPayloadOf(payload);
      return later ? laterWords(later) : "";
    }
  }
}

/** A payload's words behind the label of its kind, such as `[文件: plan.pdf]`. Text has no label. `shorten` cuts the words. */
export function labelled(type: number, words: string, shorten: (words: string) => string = String): string {
  if (type === PayloadType.FILE) {
    const [name, ...caption] = words.split("\n");
    return joined(" ", fileLabel(name?.trim()), shorten(caption.join("\n")));
  }
  const label = LABELS.get(type);
  if (label === undefined) return type === PayloadType.RICH_TEXT && words.trim() === "" ? "[图片]" : shorten(words);
  return joined(" ", label, shorten(type === LaterType.DOCUMENT ? withoutDirectionControls(words) : words).trim());
}

type Describe = (payload: Payload) => string;

/** A line for each message, with its sender. `timeOf` puts a time before each. */
function forwardText(
  forward: ForwardPayload,
  describe: Describe,
  max: number,
  timeOf?: (seconds: number) => string,
): string {
  const names = new Map(forward.users?.map(({ uid, name }) => [uid, name]));
  const parts = openPartsOf(forward);
  const lines = parts.slice(0, max).map(({ from_uid = "?", timestamp = 0, payload }) => {
    const time = timeOf && timestamp > 0 && timestamp < 2 ** 32 ? `[${timeOf(timestamp)}] ` : "";
    const sender = clipName(names.get(from_uid) || from_uid);
    // Indented, so that a line inside one message cannot pass for another sender's.
    return `  ${`${time}${sender}: ${describe(payload)}`.replace(/\r\n|[\n\r]/g, "\n    ")}`;
  });
  if (parts.length > max) lines.push(`  … (${parts.length - max} more)`);
  return [LABELS.get(forward.type), ...lines].join("\n");
}

/** A payload as a reader sees it: its text, or the label of its kind with its words. `timeOf` dates a forward's lines. */
export function labelOf(payload: Payload, timeOf?: (seconds: number) => string): string {
  if (isNotice(payload)) return noticeText(payload) || "[系统消息]";
  switch (payload.type) {
    case PayloadType.RICH_TEXT:
      return joinedParts(payload, true) || (payload.plain ?? "");
    case PayloadType.FORWARD:
      return forwardText(payload, (inner) => labelOf(inner, timeOf), Infinity, timeOf);
    case PayloadType.COMMAND:
    case "unknown": {
      const later = laterPayloadOf(payload);
      return later ? labelled(later.type, laterWords(later)) : "[未知消息]";
    }
    default:
      return labelled(payload.type, wordsOf(payload));
  }
}

/** A payload as a turn shows it: its words with their mentions, a forward's lines, or its label and addresses. */
export function describePayload(payload: Payload, base: MediaBase): string {
  if (payload.type === PayloadType.TEXT) return withMentionTokens(payload.content, payload.mention);
  if (payload.type === PayloadType.FORWARD) {
    return clip(
      forwardText(payload, (inner) => describePayload(inner, base), MAX_FORWARDED),
      MAX_FORWARD_LENGTH,
    );
  }
  const label = TURN_LABELS.get(payload.type);
  const urls = attachmentsOf(payload).map(({ url }) => mediaUrlOf(url, base));
  return joined(" ", label === undefined ? labelOf(payload) : joined(" ", label, wordsOf(payload)), ...urls);
}
