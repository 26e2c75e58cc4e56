import type { MediaBase } from "../../client/media-url.ts";
import { type ForwardPayload, type Payload, PayloadType } from "../../client/payload.ts";
import { clip, clipName } from "../../client/text.ts";
import { labelOf, mediaUrlOf } from "../../recall/render.ts";
import { withMentionTokens } from "../mention-text.ts";

const MAX_FORWARDED = 100;
const MAX_FORWARD_LENGTH = 20_000;

const TURN_LABELS = new Map<Payload["type"], string>([
  [PayloadType.GIF, "[GIF]"],
  [PayloadType.VOICE, "[语音消息]"],
]);

const TURN_TYPES = new Set<Payload["type"]>([
  PayloadType.TEXT,
  PayloadType.IMAGE,
  PayloadType.GIF,
  PayloadType.VOICE,
  PayloadType.VIDEO,
  PayloadType.FILE,
  PayloadType.FORWARD,
  PayloadType.RICH_TEXT,
  PayloadType.CARD,
]);

/** Locations, contacts, notices, commands, changes to GROUP.md and unknown kinds start no turn. */
export function startsTurn(payload: Payload): boolean {
  return TURN_TYPES.has(payload.type) && !payload.event && labelOf(payload).trim() !== "";
}

/** A rich text's images, as payloads of their own. */
export function imagesIn(payload: Payload): Payload[] {
  if (payload.type !== PayloadType.RICH_TEXT) return [];
  return payload.content.flatMap(({ type, url }) =>
    type === "image" && url ? [{ type: PayloadType.IMAGE, url }] : [],
  );
}

function describeForward({ users = [], msgs }: ForwardPayload, base: MediaBase): string {
  const names = new Map(users.map(({ uid, name }) => [uid, name]));
  const lines = msgs.slice(0, MAX_FORWARDED).map(({ from_uid = "?", payload }) => {
    const sender = clipName(names.get(from_uid) || from_uid);
    // Indented, so that a line inside one message cannot pass for another sender's.
    return `  ${`${sender}: ${describePayload(payload, base)}`.replace(/\r\n|[\n\r]/g, "\n    ")}`;
  });
  if (msgs.length > MAX_FORWARDED) lines.push(`  … (${msgs.length - MAX_FORWARDED} more)`);
  return clip(["[合并转发]", ...lines].join("\n"), MAX_FORWARD_LENGTH);
}

/** A payload as the text of a turn: its words, or its label and address. */
export function describePayload(payload: Payload, base: MediaBase): string {
  if (payload.type === PayloadType.TEXT) return withMentionTokens(payload.content, payload.mention);
  if (payload.type === PayloadType.FORWARD) return describeForward(payload, base);
  const files = payload.type === PayloadType.RICH_TEXT ? imagesIn(payload) : [payload];
  const urls = files.flatMap((file) => mediaUrlOf(file, base) ?? []);
  return [TURN_LABELS.get(payload.type) ?? labelOf(payload), ...urls].join(" ");
}
