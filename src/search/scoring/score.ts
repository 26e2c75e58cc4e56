import { Trait } from "./outline.ts";
import { MAX_DISTANCE, type Timeline } from "./timeline.ts";

// A message scores the share of the question that it covers. A term counts by its rarity in the conversation. An answer
// seldom repeats its subject, so a message that has a term lends it to the messages around it.
// The weights were tuned with `npm run bench -- retrieval`.

export interface Question {
  /** Those of all its wordings. */
  terms: { text: string; weight: number }[];
  /** For each wording, the places of its terms. The first is the question as it was asked. */
  wordings: number[][];
  asksWhen: boolean;
  /** A date that the question names, in seconds. The end is exclusive. */
  period: readonly [start: number, end: number] | undefined;
}

/** What a term is worth to a message that borrows it. Its own terms are worth 1. */
const LENT = { onward: 0.65, backward: 0.4, toAnswer: 0.25, toReply: 0.95, toQuoted: 0.5, byTitle: 0.65 };
/** How much of a loan is lost with each message of ordinary length that it passes. */
const FADING = { onward: 0.04, backward: 0.05 };
/** A term that keeps coming up is the topic, so some of the earlier loan is added to the next. */
const KEPT = 0.15;
/** How much a loan adds to a message that has the term itself. */
const ON_TOP = 0.3;
/** How many messages after a question may be its answer. */
const ANSWER_DISTANCE = 4;
/** Being near a message of a person whom the question names counts as a term of this weight. */
const SPEAKER_WEIGHT = 0.6;
/** Rarity is worked out as if there were this many more messages, or a small group would have no rare terms. */
const ASSUMED_MESSAGES = 200;
const BOOST = { firstNamed: 1.25, alsoNamed: 1.08, namedDate: 2, tellsTime: 1.2, opens: 1.15, asks: 0.9 };
const ORDINARY_WORDS = 15;
/** A text of many passages has many chances to fit by accident. This is what is left of its score. */
const LONG_TEXT_BOOST = 0.65;

/**
 * What a likeness in meaning of 1 adds to the score by words, and what the better neighbour's adds. A text that shares no
 * word with the question is a hit only from the `least` likeness on.
 */
export const LIKENESS = { weight: 0.35, neighbourWeight: 0.09, least: 0.1 };
/** A hit is weak unless it reaches one of these. Nine in ten questions about another chat stay below them. */
export const STRONG = { words: 0.55, likeness: 0.42 };

function byLength(valueOf: (relativeLength: number) => number): Float32Array {
  return Float32Array.from({ length: Trait.LENGTH + 1 }, (_, words) =>
    valueOf(Math.min(words + 1, 70) / ORDINARY_WORDS),
  );
}

const PASSED_ONWARD = byLength((length) => Math.exp(-FADING.onward * length ** 0.4));
const PASSED_BACKWARD = byLength((length) => Math.exp(-FADING.backward * length ** 0.4));
const LENGTH_BOOST = byLength((length) => length ** 0.06).map((boost, words) =>
  words < Trait.LENGTH ? boost : boost * LONG_TEXT_BOOST,
);

/** What a term is worth that `holders` of `count` texts have. */
export function rarity(count: number, holders: number): number {
  return Math.log(1 + (count + ASSUMED_MESSAGES - holders + 0.5) / (holders + 0.5));
}

/** Adds one term after another to the scores of a timeline. */
class Scorer {
  readonly scores: Float32Array;
  readonly #timeline: Timeline;
  /** What the current term is worth to each message so far. Of several loans, the best counts. */
  readonly #worth: Float32Array;
  #termValue = 0;

  constructor(timeline: Timeline) {
    this.#timeline = timeline;
    this.scores = new Float32Array(timeline.length);
    this.#worth = new Float32Array(timeline.length);
  }

  addTerm(holders: Uint32Array, termValue: number, isInTitle = false): void {
    if (holders.length === 0 && !isInTitle) return;
    this.#termValue = termValue;
    this.#worth.fill(0);
    for (let place = 0; isInTitle && place < this.scores.length; place++) this.#raise(place, LENT.byTitle);
    this.#lendOnward(holders);
    this.#lendToAnswers(holders);
    this.#lendBackward(holders);
    for (const place of holders) this.#raise(place, 1 + ON_TOP * (this.#worth[place] ?? 0));
    if (this.#timeline.parents.size > 0) this.#lendAlongReplies(new Set(holders));
  }

  #raise(place: number, worth: number): void {
    const gain = worth - (this.#worth[place] ?? 0);
    if (gain <= 0) return;
    this.#worth[place] = worth;
    this.scores[place] = (this.scores[place] ?? 0) + gain * this.#termValue;
  }

  #lendOnward(holders: Uint32Array): void {
    const { opens, traits, length } = this.#timeline;
    for (let at = 0, arrived = 0; at < holders.length; at++) {
      const from = holders[at] ?? 0;
      const next = holders[at + 1] ?? length;
      const last = Math.min(from + MAX_DISTANCE, next, length - 1);
      let loan = LENT.onward + KEPT * arrived;
      arrived = 0;
      for (let place = from + 1; place <= last && !opens[place]; place++) {
        this.#raise(place, loan);
        if (place === next) arrived = loan;
        loan *= PASSED_ONWARD[(traits[place] ?? 0) & Trait.LENGTH] ?? 0;
      }
    }
  }

  #lendBackward(holders: Uint32Array): void {
    const { opens, traits } = this.#timeline;
    for (let at = holders.length - 1, arrived = 0; at >= 0; at--) {
      const from = holders[at] ?? 0;
      const previous = at > 0 ? (holders[at - 1] ?? 0) : -1;
      const first = Math.max(from - MAX_DISTANCE, previous, 0);
      let loan = LENT.backward + KEPT * arrived;
      arrived = 0;
      for (let place = from - 1; place >= first && !opens[place + 1]; place--) {
        this.#raise(place, loan);
        if (place === previous) arrived = loan;
        loan *= PASSED_BACKWARD[(traits[place] ?? 0) & Trait.LENGTH] ?? 0;
      }
    }
  }

  /** What someone else says just after a question is likely to answer it. */
  #lendToAnswers(holders: Uint32Array): void {
    const { opens, traits, speakers, length } = this.#timeline;
    for (const from of holders) {
      if (!((traits[from] ?? 0) & Trait.HAS_QUESTION)) continue;
      for (let place = from + 1; place <= from + ANSWER_DISTANCE && place < length && !opens[place]; place++) {
        if (speakers[place] === speakers[from]) continue;
        this.#raise(place, (this.#worth[place] ?? 0) + LENT.toAnswer / (place - from));
      }
    }
  }

  /** A quote or a mention joins two messages, however much was said in between. */
  #lendAlongReplies(holders: Set<number>): void {
    for (const [reply, parent] of this.#timeline.parents) {
      if (holders.has(parent)) this.#raise(reply, LENT.toReply);
      if (holders.has(reply)) this.#raise(parent, LENT.toQuoted);
    }
  }
}

function placesOfSpeaker({ speakers, length }: Timeline, speaker: number): Uint32Array {
  const places: number[] = [];
  for (let place = 0; place < length; place++) if (speakers[place] === speaker) places.push(place);
  return Uint32Array.from(places);
}

/** The people whom a question names, by `personKey`. Of two, the first is more often the one who said it. */
export interface NamedPeople {
  first: number[];
  others: number[];
}

/** What a question has of one conversation apart from its messages. */
export interface Setting {
  named: NamedPeople;
  /** The places, in the question, of the terms that a thread's name has. Each of its messages is about those. */
  titleTerms: number[];
}

/** By place, the terms that count for each long message: those of its best passage. */
function bestPassages({ passages }: Timeline, values: Map<number, number>): Map<number, number[]> {
  const valueOf = (terms: number[]): number => terms.reduce((sum, term) => sum + (values.get(term) ?? 0), 0);
  const bestOf = (own: number[][]): number[] => own.reduce((best, it) => (valueOf(it) > valueOf(best) ? it : best), []);
  return new Map([...passages].map(([place, own]) => [place, bestOf(own)]));
}

/**
 * Each message's score by the words of one wording. About 1 is a message that has the whole of it, and 0 one that has
 * nothing of it. The words of the `ignored` places do not count.
 */
export function scoreTimeline(
  timeline: Timeline,
  { terms, asksWhen, period }: Question,
  wording: number[],
  { named, titleTerms }: Setting,
  ignored?: ReadonlySet<number>,
): Float32Array {
  const scorer = new Scorer(timeline);
  const holdersOf = (term: number): Uint32Array => timeline.holders[term] ?? new Uint32Array();
  const values = new Map(
    wording.map((term) => [term, rarity(timeline.length, holdersOf(term).length) * (terms[term]?.weight ?? 0)]),
  );
  const best = bestPassages(timeline, values);
  let whole = 0;
  for (const [term, value] of values) {
    const counts = (place: number): boolean => !ignored?.has(place) && (best.get(place)?.includes(term) ?? true);
    const holders = best.size === 0 && !ignored ? holdersOf(term) : holdersOf(term).filter(counts);
    scorer.addTerm(holders, value, titleTerms.includes(term));
    whole += value;
  }
  const spoken = [...named.first, ...named.others].map((speaker) => placesOfSpeaker(timeline, speaker));
  for (const places of spoken.filter(({ length }) => length > 0)) {
    const value = rarity(timeline.length, places.length) * SPEAKER_WEIGHT;
    scorer.addTerm(places, value);
    whole += value;
  }
  const { scores } = scorer;
  const [start, end] = period ?? [0, 0];
  for (let place = 0; place < timeline.length; place++) {
    if (scores[place] === 0) continue;
    const traits = timeline.traits[place] ?? 0;
    const time = timeline.times[place] ?? 0;
    let boost = LENGTH_BOOST[traits & Trait.LENGTH] ?? 1;
    if (spoken.length > 0 && named.first.includes(timeline.speakers[place] ?? 0)) boost *= BOOST.firstNamed;
    else if (spoken.length > 1 && named.others.includes(timeline.speakers[place] ?? 0)) boost *= BOOST.alsoNamed;
    if (time >= start && time < end) boost *= BOOST.namedDate;
    if (asksWhen && traits & Trait.TELLS_TIME) boost *= BOOST.tellsTime;
    if (traits & Trait.ENDS_IN_QUESTION) boost *= BOOST.asks;
    if (timeline.opens[place]) boost *= BOOST.opens;
    scores[place] = ((scores[place] ?? 0) * boost) / whole;
  }
  return scores;
}

/** The earlier messages that lent a message most, best first. They tell what a bare "Friday, then" is about. */
export function lendersOf(timeline: Timeline, place: number): number[] {
  let first = place;
  while (first > place - MAX_DISTANCE && !timeline.opens[first]) first--;
  const parent = timeline.parents.get(place) ?? -1;
  const lent = new Map<number, number>();
  for (const holders of timeline.holders) {
    const nearest = holders.findLast((it) => it <= place) ?? -1;
    const lender = nearest !== place && holders.includes(parent) ? parent : nearest;
    if (lender !== place && lender >= 0 && (lender >= first || lender === parent))
      lent.set(lender, (lent.get(lender) ?? 0) + rarity(timeline.length, holders.length));
  }
  return [...lent].sort((a, b) => b[1] - a[1] || b[0] - a[0]).map(([lender]) => lender);
}
