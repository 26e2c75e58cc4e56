import type { Message } from "../src/client/message.ts";
import type { View } from "../src/search/scoring/top-hits.ts";

export const GROUPS = 2000;

/** A group as someone sees it from whom nothing is hidden. */
export const OPEN_VIEW: Omit<View, "target"> = {
  viewers: ["ann"],
  notBefore: 0,
  hidden: [],
  entries: [],
  only: undefined,
  named: { first: [], others: [] },
  titleTerms: [],
};

const VOCABULARY = 30_000;
const CHARACTERS = 3000;
const YEAR = 365 * 86_400;
/** One message in this many has one of the rare words, so each has about 25 hits in a million messages. */
const RARE_EVERY = 1000;
const RARE_WORDS = 40;
/** People talk in bursts of this many messages, half a minute apart. */
const BURST = 50;

/** The same numbers from 0 to 1 in every run. */
export function seeded(seed: number): () => number {
  let state = seed;
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

/** A rank from 0, where rank n comes up about 1/(n+1) as often as the first. */
function zipf(random: () => number, count: number): number {
  return Math.floor((count + 1) ** random()) - 1;
}

/** Synthetic chat over a year: a quarter English, with words, characters and group sizes in Zipf distributions. */
export class Corpus {
  readonly chinese: string[];
  readonly english: string[];
  readonly rare: string[];
  readonly sizes: number[];
  readonly #start = Math.floor(Date.now() / 1000) - YEAR;

  constructor(messages: number) {
    const random = seeded(1);
    const character = (): string => String.fromCharCode(0x4e00 + zipf(random, CHARACTERS));
    const letter = (): string => String.fromCharCode(97 + Math.floor(random() * 26));
    const words = (part: () => string, length: () => number): string[] =>
      Array.from({ length: VOCABULARY }, () => Array.from({ length: length() }, part).join(""));
    this.chinese = words(character, () => (random() < 0.8 ? 2 : 3));
    this.english = words(letter, () => 3 + Math.floor(random() * 5));
    this.rare = Array.from({ length: RARE_WORDS }, (_, at) => String.fromCharCode(0x7000 + at, 0x7100 + at));
    this.sizes = Array.from({ length: GROUPS }, () => 1);
    for (let left = messages - GROUPS; left > 0; left--) {
      const group = zipf(random, GROUPS);
      this.sizes[group] = (this.sizes[group] ?? 0) + 1;
    }
  }

  /** Any message can be made again from its place, so the corpus takes no memory. */
  wordsOf(group: number, seq: number): { words: string[]; isEnglish: boolean; speaker: number } {
    const random = seeded(Math.imul(group * 1_000_003 + seq, 0x9e3779b1) ^ (seq << 13));
    const isEnglish = random() < 0.25;
    const vocabulary = isEnglish ? this.english : this.chinese;
    const words = Array.from(
      { length: 4 + Math.floor(random() * 20) },
      () => vocabulary[zipf(random, VOCABULARY)] ?? "",
    );
    if (random() < 1 / RARE_EVERY) words.push(this.rare[Math.floor(random() * RARE_WORDS)] ?? "");
    return { words, isEnglish, speaker: Math.floor(random() * 50) };
  }

  message(group: number, seq: number): Message {
    const { words, isEnglish, speaker } = this.wordsOf(group, seq);
    const burstStart = ((seq - (seq % BURST)) / ((this.sizes[group] ?? 1) + 1)) * YEAR + group;
    const half = words.length >> 1;
    const content = isEnglish
      ? `${words.join(" ")}.`
      : `${words.slice(0, half).join("")}，${words.slice(half).join("")}。`;
    return {
      message_id: String(2n ** 60n + BigInt(seq * GROUPS + group)),
      message_seq: seq,
      from_uid: `u${speaker}`,
      channel_id: `g${group}`,
      channel_type: 2,
      target: `group:g${group}`,
      timestamp: this.#start + Math.floor(burstStart) + 30 * (seq % BURST),
      payload: { type: 1, content },
    };
  }

  /** In the backfill's order: each group's newest page, then each one's next. */
  *pages(size: number): Generator<Message[]> {
    for (let back = 0; this.sizes.some((count) => count > back); back += size) {
      for (const [group, count] of this.sizes.entries()) {
        const last = count - back;
        const length = Math.min(size, last);
        if (last > 0) yield Array.from({ length }, (_, at) => this.message(group, last - length + 1 + at));
      }
    }
  }
}
