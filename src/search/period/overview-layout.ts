import { MAX_TEXT_IN_ALL } from "../../history/quote.ts";
import { sizeOf, WRAPPER_SIZE } from "../../util/result-size.ts";
import { clip } from "../../util/text.ts";

// How an overview spends its characters: first on many discussions in brief, then on more of each, then on small ones.

/** More than can ever fit. */
export const MAX_DISCUSSIONS = 280;
/** For the header, the footer, the period and notes. */
const RESERVED_CHARACTERS = 1200;
/** The share of the room that the conversations' names and counts may take. */
const HEADINGS_SHARE = 0.3;
/** A discussion with fewer messages than this waits until the larger ones have their closing. */
const MAIN_FROM = 6;
/** The share of the room in which large discussions go before more of the asker's own, if she took part in very many. */
const OTHERS_SHARE = 0.5;
const BRIEF = { opening: 90, closing: 0, people: 3 };
const FULL = { opening: 240, closing: 160, people: 6 };

export interface DiscussionSummary {
  /** Its opening's. Pass it to a read as `discussion`. */
  seq: number;
  /** Such as `2026-01-31 14:30`. */
  time: string;
  /** How many of the period's messages it has. */
  count: number;
  /** The name of the one who began it, and of those who wrote most. */
  people: string[];
  /** The asker wrote in it, or was mentioned or quoted. */
  involvesAsker?: true;
  opening: string;
  closing?: string;
}

export interface ConversationSummary {
  target: string;
  ref?: string;
  conversation: string;
  /** How many messages it has in the period, in all its discussions. */
  count: number;
  /** Those that involve the asker first, then the largest. */
  discussions: DiscussionSummary[];
  /** How many of its discussions are left out. */
  omitted?: number;
}

export interface Overview {
  /** How many messages the period has. */
  total: number;
  conversations: ConversationSummary[];
  /** How many discussions are left out, in all. */
  omitted: number;
  /** How many conversations there was no room for. `total` and `omitted` include theirs. */
  omittedConversations?: number;
}

export interface Heading extends Pick<ConversationSummary, "target" | "ref" | "conversation" | "count"> {
  discussions: number;
}

export interface Outline<Source> {
  target: string;
  facts: Omit<DiscussionSummary, "opening" | "closing">;
  opening: Source;
  closing: Source | undefined;
}

/** What is left of the budget in characters, and of the result's size as a host counts it. */
class Room {
  #characters: number;
  #size: number;

  constructor(resultSize: number, kept: number) {
    this.#characters = MAX_TEXT_IN_ALL - RESERVED_CHARACTERS - kept;
    this.#size = resultSize - WRAPPER_SIZE - kept;
  }

  get left(): number {
    return Math.min(this.#characters, this.#size);
  }

  /** Gives whether the value fits, in place of `earlier` if that is given. */
  take(value: object, earlier?: object): boolean {
    const characters = JSON.stringify(value).length - (earlier ? JSON.stringify(earlier).length : -1);
    const size = sizeOf(value) - (earlier ? sizeOf(earlier) : -1);
    if (characters > this.#characters || size > this.#size) return false;
    this.#characters -= characters;
    this.#size -= size;
    return true;
  }
}

/**
 * Both lists have the most wanted first. A message for which `wordsOf` gives nothing is not shown. `quoted` are the
 * messages whose words the overview has.
 */
export function layOut<Source>(
  headings: Heading[],
  outlines: Outline<Source>[],
  wordsOf: (source: Source) => string | undefined,
  most: { resultSize: number; kept: number; discussions: number },
): { overview: Overview; quoted: Source[] } {
  const room = new Room(most.resultSize, most.kept);
  const floor = room.left * (1 - HEADINGS_SHARE);
  const listed = headings.filter(
    (it, at) => (at === 0 || room.left > floor) && (room.take({ ...it, omitted: it.discussions }) || at === 0),
  );
  const targets = new Set(listed.map(({ target }) => target));
  const wanted = outlines.filter(({ target }) => targets.has(target));
  const chosen = new Map<Outline<Source>, DiscussionSummary>();
  const offer = (outline: Outline<Source>, lengths: typeof BRIEF): void => {
    const { facts, opening, closing } = outline;
    const [first, last] = [
      wordsOf(opening),
      closing === undefined || lengths.closing === 0 ? undefined : wordsOf(closing),
    ];
    if (first === undefined || (!chosen.has(outline) && chosen.size >= most.discussions)) return;
    const summary = {
      ...facts,
      people: facts.people.slice(0, lengths.people),
      opening: clip(first, lengths.opening),
      ...(last !== undefined && { closing: clip(last, lengths.closing) }),
    };
    if (room.take(summary, chosen.get(outline))) chosen.set(outline, summary);
  };
  const leaders = new Set([...targets].flatMap((target) => wanted.find((it) => it.target === target) ?? []));
  // Where few are asked for, they are the most wanted of all, and not one from each conversation.
  for (const outline of most.discussions < MAX_DISCUSSIONS ? wanted : leaders) offer(outline, BRIEF);
  const own = wanted.filter(({ facts }) => facts.involvesAsker);
  const keptForOthers = room.left * OTHERS_SHARE;
  for (const outline of own) if (room.left > keptForOthers) offer(outline, BRIEF);
  const main = new Set([...wanted.filter(({ facts }) => !facts.involvesAsker && facts.count >= MAIN_FROM), ...own]);
  for (const part of [[...main], wanted.filter((it) => !main.has(it))]) {
    for (const outline of part) offer(outline, BRIEF);
    for (const outline of wanted) if (chosen.has(outline) && part.includes(outline)) offer(outline, FULL);
  }

  const conversations = listed.map(({ discussions: all, ...heading }): ConversationSummary => {
    const discussions = wanted.flatMap((it) => (it.target === heading.target && chosen.get(it)) || []);
    return { ...heading, discussions, ...(discussions.length < all && { omitted: all - discussions.length }) };
  });
  const overview = {
    total: headings.reduce((sum, { count }) => sum + count, 0),
    conversations,
    omitted: headings.reduce((sum, { discussions }) => sum + discussions, 0) - chosen.size,
    ...(listed.length < headings.length && { omittedConversations: headings.length - listed.length }),
  };
  const closings = [...chosen].flatMap(([{ closing }, summary]) =>
    closing !== undefined && "closing" in summary ? [closing] : [],
  );
  return { overview, quoted: [...[...chosen.keys()].map(({ opening }) => opening), ...closings] };
}
