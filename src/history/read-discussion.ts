import type { Grant } from "../access/check.ts";
import type { Phrase } from "../access/phrases.ts";
import type { DmworkClient } from "../client/client.ts";
import type { Message } from "../client/message.ts";
import { EVERYONE, mentionedIn } from "../client/payloads/mentions.ts";
import { spokenTypeOf, wordsOf } from "../client/payloads/payload-text.ts";
import { MAX_PAGE_SIZE } from "../client/routes/history.ts";
import type { Channel } from "../client/target.ts";
import type { Said } from "../discussions/discussion.ts";
import { readingOf } from "../discussions/reading.ts";
import { Splitter } from "../discussions/split.ts";
import { type FetchedWindow, type Window, WindowFetcher } from "./window.ts";

/** How many visible messages before the one that was named, and how many after it, a discussion is worked out from. */
export const TALK_AROUND = { before: 190, after: 800 };
/** A discussion is taken to be over once this many messages have followed its last. */
const OVER_AFTER = 150;

export const GOES_ON: Phrase = {
  zh: "这段讨论可能还在继续；要看后面的部分，请把最后一条消息的 seq 作为 discussion 再读一次。",
  en: "This discussion may go on. For the rest, read again with its last seq as discussion.",
};

interface Heard extends Said {
  message: Message;
}

function heard(message: Message): Heard {
  const { message_seq: seq, message_id: id, timestamp: time, from_uid: speaker, payload } = message;
  const mentions = mentionedIn(payload.mention).filter((uid) => uid !== EVERYONE);
  return { seq, id, time, speaker, mentions, quotes: payload.reply, text: wordsOf(payload), message };
}

/** Whether a message can be part of a discussion that this asker reads. */
export function takesPart(message: Message, shows: Grant["shows"]): boolean {
  return shows(message) && spokenTypeOf(message.payload) !== undefined;
}

/** The discussion of the message at `seq`, oldest first, and how many messages follow it. Nothing if that one is hidden. */
export function discussionAt(
  seq: number,
  messages: readonly Message[],
  { shows, facts: { roster } }: Pick<Grant, "shows" | "facts">,
): { messages: Message[]; following: number } {
  const spoken = messages.filter((it) => takesPart(it, shows)).sort((a, b) => a.message_seq - b.message_seq);
  const at = spoken.findIndex(({ message_seq }) => message_seq === seq);
  if (at === -1) return { messages: [], following: Infinity };
  const splitter = new Splitter<Heard>((uid) => (typeof roster === "object" ? roster.get(uid)?.name : undefined));
  const remarks = spoken
    .slice(Math.max(0, at - TALK_AROUND.before), at + 1 + TALK_AROUND.after)
    .map((it) => splitter.add(heard(it)));
  const reading = remarks.filter(({ said }) => said.seq === seq).flatMap(readingOf);
  return {
    messages: reading.map(({ said }) => said.message),
    following: remarks.length - 1 - (reading.at(-1)?.place ?? 0),
  };
}

/**
 * Adds what was said after `seq` to the window that ends with it, until its discussion is over. `hasMore` then says that
 * it may not be.
 */
export async function withLaterTalk(
  { client, channel, signal }: { client: DmworkClient; channel: Channel; signal: AbortSignal },
  seq: number,
  earlier: FetchedWindow,
  grant: Grant,
): Promise<FetchedWindow> {
  let [messages, fetchedAt] = [earlier.messages.toReversed(), earlier.fetchedAt];
  const isOver = (): boolean => discussionAt(seq, messages, grant).following >= OVER_AFTER;
  const laterCount = (): number => messages.filter((it) => it.message_seq > seq && grant.shows(it)).length;
  for (let page = 0; !isOver(); page++) {
    if (laterCount() >= TALK_AROUND.after || page * MAX_PAGE_SIZE > 2 * TALK_AROUND.after)
      return { messages, fetchedAt, hasMore: true };
    const after = messages.at(-1)?.message_seq ?? seq;
    const window: Window = { limit: TALK_AROUND.before, before: undefined, after, since: undefined, until: undefined };
    const later = await new WindowFetcher(client, channel, window, signal).first();
    [messages, fetchedAt] = [[...messages, ...later.messages], later.fetchedAt];
    if (!later.hasMore) break;
  }
  return { messages, fetchedAt, hasMore: false };
}

/**
 * The part of a discussion between `after` and `before`, the most wanted first. With neither, that is the named message
 * and what follows it, after up to a quarter of a page of what led to it.
 */
export function inOrderOfNeed(
  messages: Message[],
  seq: number,
  { limit, before, after }: Pick<Window, "limit" | "before" | "after">,
): Message[] {
  const inside = messages.filter(({ message_seq }) => message_seq > (after ?? 0) && message_seq < (before ?? Infinity));
  if (after !== undefined) return inside;
  if (before !== undefined) return inside.reverse();
  const at = inside.findIndex(({ message_seq }) => message_seq === seq);
  const lead = Math.max(0, at - Math.floor(limit / 4));
  return [...inside.slice(lead, at + 1).reverse(), ...inside.slice(at + 1), ...inside.slice(0, lead).reverse()];
}
