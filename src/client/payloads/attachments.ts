import { laterPayloadOf, LaterType } from "./later-payloads.ts";
import { type MediaBase, resolveMediaUrl } from "./media-url.ts";
import { openPartsOf, type Payload, PayloadType } from "./payload.ts";

const MAX_URL_LENGTH = 1024;
/** Other stickers are animations in a format of the apps' own. */
const PICTURE = /\.(?:png|jpe?g|gif|webp)(?:[?#]|$)/i;

/** A file that a message carries. Its sender chose all three fields. */
export interface Attachment {
  kind: "image" | "voice" | "video" | "file";
  url: string;
  name?: string | undefined;
}

/** A payload's own files, with their addresses as the sender wrote them. */
export function attachmentsOf(payload: Payload): Attachment[] {
  switch (payload.type) {
    case PayloadType.IMAGE:
    case PayloadType.GIF:
      return [{ kind: "image", url: payload.url, name: payload.name }];
    case PayloadType.VOICE:
      return [{ kind: "voice", url: payload.url, name: payload.name }];
    case PayloadType.VIDEO:
      return [{ kind: "video", url: payload.url, name: payload.name }];
    case PayloadType.FILE:
      return [{ kind: "file", url: payload.url, name: payload.name }];
    case PayloadType.RICH_TEXT:
      return payload.content.flatMap(({ type, url, name }) =>
        url && (type === "image" || type === "file") ? [{ kind: type, url, name }] : [],
      );
    default: {
      const { type, url = "" } = laterPayloadOf(payload) ?? {};
      const isSticker = type === LaterType.STICKER || type === LaterType.EMOJI_STICKER;
      return isSticker && PICTURE.test(url) ? [{ kind: "image", url }] : [];
    }
  }
}

/** The same, and for a forward the files of its messages. */
export function allAttachmentsOf(payload: Payload): Attachment[] {
  if (payload.type !== PayloadType.FORWARD) return attachmentsOf(payload);
  return openPartsOf(payload).flatMap((inner) => allAttachmentsOf(inner.payload));
}

/** The address of a payload's first file, as its sender wrote it. */
export function urlOf(payload: Payload): string | undefined {
  const url = attachmentsOf(payload)[0]?.url;
  return url !== undefined && url.length <= MAX_URL_LENGTH ? url : undefined;
}

/** A file's full address, if it has one of a sensible length. */
export function mediaUrlOf(url: string | undefined, base: MediaBase): string | undefined {
  const resolved = url === undefined || url.length > MAX_URL_LENGTH ? undefined : resolveMediaUrl(url, base);
  return resolved !== undefined && resolved.length <= MAX_URL_LENGTH ? resolved : undefined;
}
