import { clip, clipName, withoutDirectionControls } from "../util/text.ts";
import { type MediaBase, resolveMediaUrl } from "./media-url.ts";
import { withMentionTokens } from "./mentions.ts";
import {
  type ForwardPayload,
  isNotice,
  type NoticePayload,
  type Payload,
  PayloadType,
  type RichTextPayload,
} from "./payload.ts";

// Every way in which a payload becomes text. None shows a quoted message, which may since have been revoked.

const MAX_FILE_NAME_LENGTH = 128;
const MAX_URL_LENGTH = 1024;
const MAX_NOTICE_LENGTH = 2000;
const MAX_FORWARDED = 100;
const MAX_FORWARD_LENGTH = 20_000;

const LABELS = new Map<Payload["type"], string>([
  [PayloadType.IMAGE, "[图片]"],
  [PayloadType.GIF, "[图片]"],
  [PayloadType.VOICE, "[语音]"],
  [PayloadType.VIDEO, "[视频]"],
  [PayloadType.LOCATION, "[位置信息]"],
  [PayloadType.CONTACT, "[名片]"],
  [PayloadType.FILE, "[文件]"],
  [PayloadType.FORWARD, "[合并转发]"],
  [PayloadType.CARD, "[卡片]"],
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

function joinedParts({ content }: RichTextPayload, image: string): string {
  return content.map((part) => (part.type === "image" ? image : (part.text ?? ""))).join("");
}

/** What people wrote in a payload, with no label. The search index stores this, so a change needs a new index format. */
export function wordsOf(payload: Payload): string {
  switch (payload.type) {
    case PayloadType.TEXT:
      return payload.content;
    case PayloadType.FILE:
      return payload.name ?? "";
    case PayloadType.RICH_TEXT:
      return joinedParts(payload, " ").trim() || (payload.plain ?? "");
    case PayloadType.FORWARD:
      return payload.msgs.flatMap((inner) => (inner.payload.visibles?.length ? [] : wordsOf(inner.payload))).join("\n");
    case PayloadType.CARD:
      return payload.plain ?? "";
    default:
      return "";
  }
}

/** Some of a payload's words behind the label of its kind, such as `[文件: plan.pdf]`. Text has no label. */
export function labelled(type: number, words: string): string {
  const label = LABELS.get(type as Payload["type"]);
  if (label === undefined || words === "") return label ?? words;
  return type === PayloadType.FILE ? `[文件: ${withoutDirectionControls(words)}]` : `${label} ${words}`;
}

/** A payload as a list of messages shows it: its text, or the label of its kind. */
export function labelOf(payload: Payload): string {
  if (isNotice(payload)) return noticeText(payload) || "[系统消息]";
  switch (payload.type) {
    case PayloadType.RICH_TEXT:
      return joinedParts(payload, "[图片]") || (payload.plain ?? "");
    case PayloadType.FILE:
      return labelled(payload.type, clipName(wordsOf(payload), MAX_FILE_NAME_LENGTH));
    case PayloadType.FORWARD:
      return labelled(payload.type, "");
    case PayloadType.COMMAND:
    case "unknown":
      return "[未知消息]";
    default:
      return labelled(payload.type, wordsOf(payload));
  }
}

/** A rich text's images, as payloads of their own. */
export function imagesIn(payload: Payload): Payload[] {
  if (payload.type !== PayloadType.RICH_TEXT) return [];
  return payload.content.flatMap(({ type, url }) =>
    type === "image" && url ? [{ type: PayloadType.IMAGE, url }] : [],
  );
}

/** The `url` of a payload's file, or of a rich text's first image, as its sender wrote it. */
export function urlOf(payload: Payload): string | undefined {
  const part = payload.type === PayloadType.RICH_TEXT ? payload.content.find(({ type }) => type === "image") : payload;
  const url = part && "url" in part ? part.url : undefined;
  return typeof url === "string" && url.length <= MAX_URL_LENGTH ? url : undefined;
}

/** The same, as a full address. */
export function mediaUrlOf(payload: Payload, base: MediaBase): string | undefined {
  const url = urlOf(payload);
  const resolved = url === undefined ? undefined : resolveMediaUrl(url, base);
  return resolved !== undefined && resolved.length <= MAX_URL_LENGTH ? resolved : undefined;
}

function describeForward({ type, users = [], msgs }: ForwardPayload, base: MediaBase): string {
  const names = new Map(users.map(({ uid, name }) => [uid, name]));
  const lines = msgs.slice(0, MAX_FORWARDED).map(({ from_uid = "?", payload }) => {
    const sender = clipName(names.get(from_uid) || from_uid);
    // Indented, so that a line inside one message cannot pass for another sender's.
    return `  ${`${sender}: ${describePayload(payload, base)}`.replace(/\r\n|[\n\r]/g, "\n    ")}`;
  });
  if (msgs.length > MAX_FORWARDED) lines.push(`  … (${msgs.length - MAX_FORWARDED} more)`);
  return clip([labelled(type, ""), ...lines].join("\n"), MAX_FORWARD_LENGTH);
}

/** A payload in full, as a turn shows it: its words with their mentions, a forward's lines, or its label and addresses. */
export function describePayload(payload: Payload, base: MediaBase): string {
  if (payload.type === PayloadType.TEXT) return withMentionTokens(payload.content, payload.mention);
  if (payload.type === PayloadType.FORWARD) return describeForward(payload, base);
  const files = payload.type === PayloadType.RICH_TEXT ? imagesIn(payload) : [payload];
  const urls = files.flatMap((file) => mediaUrlOf(file, base) ?? []);
  return [TURN_LABELS.get(payload.type) ?? labelOf(payload), ...urls].join(" ");
}
