import { isHiddenFromAll } from "../../access/visibility.ts";
import { allAttachmentsOf, urlOf } from "../../client/payloads/attachments.ts";
import { mentionedIn } from "../../client/payloads/mentions.ts";
import type { Message } from "../../client/message.ts";
import { spokenTypeOf, wordsOf } from "../../client/payloads/payload-text.ts";
import { isBurnt, type Payload, PayloadType } from "../../client/payloads/payload.ts";
import { type Channel, formatTarget, parseTarget } from "../../client/target.ts";
import { fileNameOf, shownOf } from "../../history/quote.ts";
import type { Pointer } from "../../history/replies.ts";
import { WORDLESS_TEXT } from "./placeholders.ts";
import { printable } from "./tokens.ts";

/** How much of one message is searched. */
const MAX_SEARCHED_LENGTH = 100_000;
const MAX_MENTIONS = 200;

/** What only some messages have. */
export interface Details {
  reply?: Pointer | undefined;
  /** As `mentionedIn` gives them. */
  mentions?: string[] | undefined;
  fileName?: string | undefined;
  /** A short forward as a read shows it. Its `text` has the words, but not who said them. */
  forward?: string | undefined;
  /** The kinds of attachment in a rich text or a forward, whose type does not tell. */
  carries?: ("file" | "image")[] | undefined;
}

/** The part of a message's file that a search found. */
export interface Passage {
  fileName: string;
  url: string;
  /** Where a read of the message comes to `text`. */
  offset: number;
  /** The heading that it is under, and the marks that are open at its start. */
  context: string;
  text: string;
}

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
  details: Details | undefined;
  /** An earlier release stored it, and history has yet to show that none of it is burnt after reading. */
  isUnscreened?: true;
  /** An earlier release stored it without `details`, so only history can tell whether it has any. */
  lacksDetails?: true;
  /** Set on a match that was found by what its file says. */
  passage?: Passage | undefined;
}

export interface Match extends Document {
  score: number;
}

function carriedBy(payload: Payload): Details["carries"] {
  if (payload.type !== PayloadType.RICH_TEXT && payload.type !== PayloadType.FORWARD) return undefined;
  const kinds = allAttachmentsOf(payload).flatMap(({ kind }) =>
    kind === "voice" ? [] : kind === "image" ? kind : ("file" as const),
  );
  return kinds.length > 0 ? [...new Set(kinds)] : undefined;
}

function detailsOf(message: Message): Details | undefined {
  const { reply, mention } = message.payload;
  const mentions = mentionedIn(mention).slice(0, MAX_MENTIONS);
  const fileName = fileNameOf(message);
  const shown = message.payload.type === PayloadType.FORWARD ? shownOf(message) : undefined;
  const forward = shown?.isCut === false ? shown.content : undefined;
  const carries = carriedBy(message.payload);
  if (!reply && mentions.length === 0 && (fileName ?? forward ?? carries) === undefined) return undefined;
  const pointer = reply && { message_id: reply.message_id?.slice(0, 32), message_seq: reply.message_seq };
  return { reply: pointer, mentions: mentions.length > 0 ? mentions : undefined, fileName, forward, carries };
}

/** Whether it is burnt after reading, or is a forward with such a part at any depth. */
export function hasBurntText(payload: Payload): boolean {
  return (
    isBurnt(payload) || (payload.type === PayloadType.FORWARD && payload.msgs.some((it) => hasBurntText(it.payload)))
  );
}

/** Nothing for a notice, or for a message that is hidden from everyone for good. */
export function documentOf(message: Message): Document | undefined {
  const { payload, message_id, from_uid, timestamp, expire = 0 } = message;
  const type = spokenTypeOf(payload);
  if (type === undefined || isHiddenFromAll(message)) return undefined;
  const words = printable(wordsOf(payload).slice(0, MAX_SEARCHED_LENGTH));
  // A file's first line is its name, even if that is empty.
  const text = (type === PayloadType.FILE ? words.trimEnd() : words.trim()) || WORDLESS_TEXT;
  const place = { target: formatTarget(message), seq: message.message_seq };
  const extras = { url: urlOf(payload), visibles: payload.visibles, details: detailsOf(message) };
  return { ...place, message_id, from_uid, timestamp, expire, type, text, ...extras };
}

/** A document as a message again, so that reading's own rules can judge and quote it. */
export function messageOf(document: Document, channel: Channel = parseTarget(document.target)): Message {
  const { target, message_id, from_uid, timestamp, expire, visibles } = document;
  const payload = { type: PayloadType.TEXT, content: document.text, reply: document.details?.reply, visibles };
  return { ...channel, target, message_id, message_seq: document.seq, from_uid, timestamp, expire, payload };
}
