import { isHiddenFromAll } from "../../access/visibility.ts";
import type { Message } from "../../client/message.ts";
import { urlOf, wordsOf } from "../../client/payload-text.ts";
import { PayloadType } from "../../client/payload.ts";
import { type Channel, formatTarget, parseTarget } from "../../client/target.ts";
import { printable } from "./tokens.ts";

/** How much of one message is searched. */
const MAX_SEARCHED_LENGTH = 100_000;

/** What search keeps of a message: its text, and all that decides who may see it. */
export interface Document {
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

export interface Match extends Document {
  score: number;
}

/** Nothing for a message that has no text, or that is hidden from everyone for good. */
export function documentOf(message: Message): Document | undefined {
  const { payload, message_id, from_uid, timestamp, expire = 0 } = message;
  const { type, visibles } = payload;
  if (type === "unknown" || isHiddenFromAll(message)) return undefined;
  const text = printable(wordsOf(payload).slice(0, MAX_SEARCHED_LENGTH)).trim();
  if (text === "") return undefined;
  const place = { target: formatTarget(message), seq: message.message_seq };
  return { ...place, message_id, from_uid, timestamp, expire, type, text, url: urlOf(payload), visibles };
}

/** A document as a message again, so that reading's own rules can judge and quote it. */
export function messageOf(document: Document, channel: Channel = parseTarget(document.target)): Message {
  const { target, message_id, from_uid, timestamp, expire, url, visibles } = document;
  const payload = { type: PayloadType.TEXT, content: document.text, url, visibles };
  return { ...channel, target, message_id, message_seq: document.seq, from_uid, timestamp, expire, payload };
}
