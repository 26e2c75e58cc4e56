import { asksIn } from "../../discussions/wording.ts";
import type { Document } from "../text/document.ts";
import { stemmed } from "../text/stems.ts";
import { fold, indexTokens, partedWords } from "../text/tokens.ts";
import { PASSAGE_LENGTH, passagesOf } from "./passages.ts";

// Ranking a question reads no text. It needs five numbers for each message, and which messages have each term.
// The index stores these numbers, so a change here needs a new format.

/** The places of a message's numbers. A time of 0 means that there is no message. */
export const Field = { TIME: 0, SPEAKER: 1, ADDRESSEE: 2, QUOTED_SEQ: 3, TRAITS: 4 } as const;
export const FIELDS = 5;
/**
 * The low byte of the traits is the length in words. `ASKS` is a question with no question mark. Rows that an earlier
 * release stored lack it, which only makes them lend less to their replies.
 */
export const Trait = {
  LENGTH: 0xff,
  HAS_QUESTION: 0x100,
  ENDS_IN_QUESTION: 0x200,
  TELLS_TIME: 0x400,
  ASKS: 0x800,
} as const;
/** A block has a slot for each of this many sequence numbers, and ends after its last message. */
export const BLOCK_SIZE = 256;

/** An English word and its space take about this many bytes, and so do one and a half Chinese characters. */
const BYTES_PER_WORD = 5;
/** In characters. A longer text with no question mark is seldom a question. */
const MAX_UNMARKED_QUESTION = 120;
const TELLS_TIME =
  /\b(?:yesterday|today|tomorrow|tonight|ago|last|next|weekend|week|month|years?|(?:mon|tues|wednes|thurs|fri|satur|sun)day|january|february|march|april|june|july|august|september|october|november|december|recently|since|\d{1,2} ?[ap]m|\d{1,2}:\d\d|(?:19|20)\d\d)\b|\d[年月日号点]|[昨今明前后]天|[上下本]周|周[一二三四五六日]/;

export type Outlined = Pick<Document, "timestamp" | "from_uid" | "details">;

/** A uid as a number that is never 0 (FNV-1a). It only weighs a score: a hit's sender is checked by uid. */
export function personKey(uid: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < uid.length; at++) hash = Math.imul(hash ^ uid.charCodeAt(at), 0x01000193);
  return hash >>> 0 || 1;
}

export function recordOf({ timestamp, from_uid, details }: Outlined, folded: string): number[] {
  const [addressee] = details?.mentions ?? [];
  const traits =
    Math.min(Trait.LENGTH, Math.round(Buffer.byteLength(folded) / BYTES_PER_WORD)) |
    (folded.includes("?") ? Trait.HAS_QUESTION : 0) |
    (/(?:\?|[吗呢]。?) ?$/.test(folded.slice(-3)) ? Trait.HAS_QUESTION | Trait.ENDS_IN_QUESTION : 0) |
    (TELLS_TIME.test(folded) ? Trait.TELLS_TIME : 0) |
    (folded.length <= MAX_UNMARKED_QUESTION && asksIn(folded) ? Trait.ASKS : 0);
  const quotedSeq = details?.reply?.message_seq ?? 0;
  return [Math.max(1, timestamp), personKey(from_uid), addressee ? personKey(addressee) : 0, quotedSeq, traits];
}

/** A message that comes from history and not from the index. */
export interface Entry {
  seq: number;
  record: number[];
  /** As `termsIn` gives them. */
  terms: number[];
  /** For a long text, as `passagesOf` gives them. */
  passages: number[][] | undefined;
}

/** The places, in the question, of the terms that a folded text has. */
export function termsIn(folded: string, terms: readonly { text: string }[]): number[] {
  const tokens = ` ${stemmed(indexTokens(folded))} `;
  return terms.flatMap(({ text }, at) => (tokens.includes(` ${text} `) ? at : []));
}

export function entryOf(document: Document, terms: readonly { text: string }[]): Entry {
  const folded = fold(document.text);
  const own = termsIn(folded, terms);
  // Parting words and signs can make a text three times as long.
  const isLong = own.length > 1 && 3 * folded.length > PASSAGE_LENGTH;
  const passages = isLong ? passagesOf(` ${stemmed(partedWords(folded))} `, terms) : undefined;
  return { seq: document.seq, record: recordOf(document, folded), terms: own, passages };
}

/** One conversation, as far as one question needs it. */
export class Outline {
  /** By `seq / BLOCK_SIZE`. */
  readonly blocks = new Map<number, Uint32Array>();
  /** For each term of the question, the sequences of the messages that have it. */
  readonly holders: number[][];
  /** By sequence, the passages of each long message. */
  readonly passages = new Map<number, number[][]>();

  constructor(holders: number[][]) {
    this.holders = holders;
  }

  add({ seq, record, terms, passages }: Entry): void {
    if (passages) this.passages.set(seq, passages);
    this.#write(seq, record);
    for (const term of terms) this.holders[term]?.push(seq);
  }

  /** Takes a message out, as if it had never been sent. */
  hide(seq: number): void {
    if (this.blocks.has(Math.floor(seq / BLOCK_SIZE))) this.#write(seq, [0]);
  }

  #write(seq: number, record: number[]): void {
    const number = Math.floor(seq / BLOCK_SIZE);
    let block = this.blocks.get(number) ?? new Uint32Array();
    if (block.length < BLOCK_SIZE * FIELDS) {
      const whole = new Uint32Array(BLOCK_SIZE * FIELDS);
      whole.set(block);
      this.blocks.set(number, (block = whole));
    }
    block.set(record, (seq % BLOCK_SIZE) * FIELDS);
  }
}
