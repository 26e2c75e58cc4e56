import { posix } from "node:path";
import { z } from "zod";
import type { Schemas } from "../../client/transport/operation.ts";
import {
  type FilePayload,
  isNotice,
  type Payload,
  PayloadType,
  type RichTextPayload,
} from "../../client/payloads/payload.ts";
import { integer, text } from "../routes/route.ts";
import { isoTime } from "../world.ts";

/** The indexer files these as videos, without their names. A TypeScript source is one of them. */
const VIDEO_EXTENSIONS = new Set(["mp4", "avi", "mov", "mkv", "m4v", "flv", "wmv", "webm", "3gp", "ts"]);

/** Fields that the indexer reads and `Payload` does not list. */
const unlisted = z.object({ extension: text.catch(""), cover: text.catch(""), second: integer.catch(0) });
const numbered = z.object({ type: z.int() });
const identified = z.object({ message_id: z.coerce.string().regex(/^\d+$/).catch("0") });

type Media = Pick<Schemas["MediaHit"], "thumb_url" | "video_url" | "width" | "height" | "duration_ms">;

/** What the server's indexer keeps of a message. */
export interface Document {
  /** The payload type under which it is filed. */
  type: number;
  /** A keyword's tokens may be spread over these. */
  texts: string[];
  media?: Media;
  /** `extension` is the payload's own field, which a sender may leave out. */
  file?: { name: string; extension: string; size: number; url: string };
  inner?: Schemas["ForwardedHit"][];
  /** The pictures in a rich text, which only a search of media lists. */
  pictures?: Document[];
}

function typeOf(payload: Payload): number | undefined {
  return payload.type === "unknown" ? numbered.safeParse(payload.raw).data?.type : payload.type;
}

function joined(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

function richTextOf({ plain, content }: RichTextPayload): string {
  const shown = content.map((part) => {
    if (part.type === "image") return "[图片]";
    return part.type === "file" ? joined("[文件]", part.name) : (part.text ?? "");
  });
  const names = content.filter(({ type }) => type === "image" || type === "file").map(({ name }) => name);
  return joined(plain?.trim() ? plain : shown.join(""), ...names);
}

/** A forward inside a forward has none. */
function forwardedTextOf(payload: Payload): string {
  switch (payload.type) {
    case PayloadType.TEXT:
      return payload.content;
    case PayloadType.IMAGE:
      return joined(payload.caption, payload.name);
    case PayloadType.FILE:
      return joined(payload.name, payload.caption);
    case PayloadType.RICH_TEXT:
      return richTextOf(payload);
    default:
      return "";
  }
}

function pictureOf({ url, width, height }: { url?: string; width?: number; height?: number }, caption = ""): Document {
  return { type: PayloadType.IMAGE, texts: [caption], media: { thumb_url: url, width, height } };
}

function fileOf(payload: FilePayload): Document {
  const { name = "", caption = "", size = 0, url } = payload;
  const { extension } = unlisted.parse(payload);
  return VIDEO_EXTENSIONS.has((posix.extname(name).slice(1) || extension).toLowerCase())
    ? { type: PayloadType.VIDEO, texts: [], media: { video_url: url } }
    : { type: PayloadType.FILE, texts: [name, caption], file: { name, extension, size, url } };
}

/** Nothing for a notice, a command or a payload without a type, which no search gives. */
export function documentOf(payload: Payload): Document | undefined {
  switch (payload.type) {
    case PayloadType.TEXT:
      return { type: payload.type, texts: [payload.content] };
    case PayloadType.IMAGE:
      return pictureOf(payload, payload.caption);
    case PayloadType.VIDEO: {
      const { cover, second } = unlisted.parse(payload);
      const media = { video_url: payload.url, thumb_url: cover || undefined, duration_ms: second * 1000 || undefined };
      return { type: payload.type, texts: [], media };
    }
    case PayloadType.FILE:
      return fileOf(payload);
    case PayloadType.RICH_TEXT: {
      const pictures = payload.content.filter(({ type, url }) => type === "image" && url).map((it) => pictureOf(it));
      return { type: payload.type, texts: [richTextOf(payload)], pictures };
    }
    case PayloadType.FORWARD: {
      const inner = payload.msgs.map((message) => ({
        ...identified.parse(message),
        type: typeOf(message.payload) ?? 0,
        search_text: forwardedTextOf(message.payload) || undefined,
        sender_id: message.from_uid,
        sent_at: message.timestamp ? isoTime(message.timestamp) : undefined,
      }));
      return { type: payload.type, texts: inner.map(({ search_text = "" }) => search_text), inner };
    }
    default: {
      const type = typeOf(payload);
      return type === undefined || type === PayloadType.COMMAND || isNotice(payload) ? undefined : { type, texts: [] };
    }
  }
}
