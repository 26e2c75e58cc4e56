import type { Message } from "../../client/message.ts";
import { type Payload, PayloadType } from "../../client/payload.ts";
import { type Channel, formatTarget, parseTarget } from "../../client/target.ts";
import { isHiddenFromAll } from "../visibility.ts";
import { printable } from "./text.ts";

/** How much of one message is searched. */
const MAX_SEARCHED_LENGTH = 100_000;
const MAX_URL_LENGTH = 1024;

/** What search keeps of a message: its text, and all that decides who may see it. */
export interface Entry {
  target: string;
  seq: number;
  message_id: string;
  from_uid: string;
  timestamp: number;
  expire: number;
  /** The payload's type. */
  type: number;
  text: string;
  url: string | undefined;
  visibles: string[] | undefined;
}

export interface Match extends Entry {
  score: number;
}

/** It leaves out a quoted message, which may since have been recalled. */
function textOf(payload: Payload): string {
  switch (payload.type) {
    case PayloadType.TEXT:
      return payload.content;
    case PayloadType.FILE:
      return payload.name ?? "";
    case PayloadType.RICH_TEXT: {
      const parts = payload.content.map((part) => (part.type === "image" ? " " : (part.text ?? "")));
      return parts.join("").trim() || (payload.plain ?? "");
    }
    case PayloadType.FORWARD:
      return payload.msgs.flatMap((inner) => (inner.payload.visibles?.length ? [] : textOf(inner.payload))).join("\n");
    case PayloadType.CARD:
      return payload.plain ?? "";
    default:
      return "";
  }
}

function urlOf(payload: Payload): string | undefined {
  const part = payload.type === PayloadType.RICH_TEXT ? payload.content.find(({ type }) => type === "image") : payload;
  const url = part && "url" in part ? part.url : undefined;
  return typeof url === "string" && url.length <= MAX_URL_LENGTH ? url : undefined;
}

/** Nothing for a message that has no text, or that is hidden from everyone for good. */
export function entryOf(message: Message): Entry | undefined {
  const { payload, message_id, from_uid, timestamp, expire = 0 } = message;
  const { type, visibles } = payload;
  if (type === "unknown" || isHiddenFromAll(message)) return undefined;
  const text = printable(textOf(payload).slice(0, MAX_SEARCHED_LENGTH)).trim();
  if (text === "") return undefined;
  const place = { target: formatTarget(message), seq: message.message_seq };
  return { ...place, message_id, from_uid, timestamp, expire, type, text, url: urlOf(payload), visibles };
}

/** An entry as a message again, so that reading's own rules can judge and quote it. */
export function messageOf(entry: Entry, channel: Channel = parseTarget(entry.target)): Message {
  const { target, message_id, from_uid, timestamp, expire, url, visibles } = entry;
  const payload = { type: PayloadType.TEXT, content: entry.text, url, visibles };
  return { ...channel, target, message_id, message_seq: entry.seq, from_uid, timestamp, expire, payload };
}
