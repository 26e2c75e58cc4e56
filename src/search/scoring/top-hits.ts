import type { FileScore } from "./file-scores.ts";
import { type Entry, Outline } from "./outline.ts";
import { lendersOf, LIKENESS, type Question, type Setting, STRONG } from "./score.ts";
import { Timeline } from "./timeline.ts";
import { scoreByWords, SECOND_HAND, type WordScores } from "./word-scores.ts";

const MAX_CONTEXT = 2;

/** One conversation as an asker may see it. */
export interface View extends Setting {
  target: string;
  viewers: readonly string[];
  notBefore: number;
  /** Sequences that are hidden for any other reason. */
  hidden: number[];
  /** Messages that were fetched for this question. */
  entries: Entry[];
  /** If set, the only sequences that may be hits. */
  only: number[] | undefined;
}

export interface RankRequest {
  question: Question;
  views: View[];
  /** What a hit must be. The words of other messages still count towards the score of their neighbours. */
  wanted: { speaker: number | undefined; since: number; until: number };
  /** Later messages are left out altogether, so that they do not shift a later page. */
  notAfter: number;
  /** The bot, by `personKey`. */
  bot: number | undefined;
  count: number;
}

export interface RankedHit {
  target: string;
  seq: number;
  timestamp: number;
  score: number;
  isWeak: boolean;
  /** The sequences of the earlier messages that it takes its subject from. */
  context: number[];
  /** The best passage of its files, if one has something of the question. */
  inFile?: Pick<FileScore, "file" | "number"> | undefined;
}

/** How alike the question and the messages of one timeline are in meaning, from -1 to 1. */
export interface Likeness {
  /** For each place. `exactAt` is never more than `margin` above it. */
  estimates: Float32Array;
  margin: number;
  exactAt: (place: number) => number;
}

export interface RankInput {
  view: View;
  outline: Outline;
  likenessOf?: ((timeline: Timeline) => Likeness) | undefined;
  /** Scores, by place, the files of the messages that may be hits. */
  filesOf?: ((timeline: Timeline, isWanted: (place: number) => boolean) => Map<number, FileScore>) | undefined;
}

/** A conversation with every message scored. */
class Scored {
  readonly timeline: Timeline;
  readonly target: string;
  /** No message scores more than its ceiling, and one that cannot be a hit has 0. */
  readonly ceilings: Float32Array;
  readonly repliedTo: WordScores["repliedTo"];
  readonly files: Map<number, FileScore> | undefined;
  readonly #words: Float32Array;
  readonly #secondHand: WordScores["secondHand"];
  readonly #likeness: Likeness | undefined;

  constructor({ view, outline, likenessOf, filesOf }: RankInput, { question, wanted, notAfter, bot }: RankRequest) {
    for (const entry of view.entries) outline.add(entry);
    for (const seq of view.hidden) outline.hide(seq);
    const timeline = (this.timeline = new Timeline(outline, view.notBefore, notAfter));
    this.target = view.target;
    const { scores, repliedTo, secondHand } = scoreByWords(timeline, question, view, {
      bot,
      isDm: view.target.startsWith("user:"),
    });
    [this.#words, this.repliedTo, this.#secondHand] = [scores, repliedTo, secondHand];
    const likeness = (this.#likeness = likenessOf?.(timeline));
    this.ceilings = likeness || filesOf ? this.#words.slice() : this.#words;
    const only = view.only && new Set(view.only);
    const { speaker, since, until } = wanted;
    const isWanted = (place: number): boolean => {
      const time = timeline.times[place] ?? 0;
      const isRight =
        time >= since && time <= until && (speaker ?? timeline.speakers[place]) === timeline.speakers[place];
      return isRight && (!only || only.has(timeline.seqs[place] ?? 0));
    };
    for (let place = 0; place < timeline.length; place++) {
      if (likeness) this.ceilings[place] = this.#scoreWith(place, (likeness.estimates[place] ?? 0) + likeness.margin);
      if (this.ceilings[place] !== 0 && !isWanted(place)) this.ceilings[place] = 0;
    }
    this.files = filesOf?.(timeline, isWanted);
    for (const [place, file] of this.files ?? []) {
      file.score = Math.fround(file.score * (timeline.speakers[place] === bot ? SECOND_HAND : 1));
      this.ceilings[place] = Math.max(this.ceilings[place] ?? 0, file.score);
    }
  }

  candidateAt(place: number): Candidate {
    const likeness = this.#likeness?.exactAt(place) ?? 0;
    const words = this.#words[place] ?? 0;
    const score = this.#likeness ? Math.min(this.ceilings[place] ?? 0, this.#scoreWith(place, likeness)) : words;
    const isWeak = (this.#secondHand.get(place) ?? words) < STRONG.words && likeness < STRONG.likeness;
    const file = this.files?.get(place);
    return { scored: this, place, score: Math.max(score, file?.score ?? 0), isWeak: isWeak && (file?.isWeak ?? true) };
  }

  #scoreWith(place: number, likeness: number): number {
    const words = this.#words[place] ?? 0;
    if (!this.#likeness || (words === 0 && likeness < LIKENESS.least)) return words;
    const { estimates } = this.#likeness;
    const { opens, length } = this.timeline;
    const before = opens[place] ? 0 : (estimates[place - 1] ?? 0);
    const after = place + 1 === length || opens[place + 1] ? 0 : (estimates[place + 1] ?? 0);
    const meaning = LIKENESS.weight * Math.max(0, likeness) + LIKENESS.neighbourWeight * Math.max(0, before, after);
    return words + meaning * (this.#secondHand.has(place) ? SECOND_HAND : 1);
  }
}

interface Candidate {
  scored: Scored;
  place: number;
  score: number;
  isWeak: boolean;
}

const timeOf = ({ scored, place }: Candidate): number => scored.timeline.times[place] ?? 0;

function bestFirst(a: Candidate, b: Candidate): number {
  const [one, other] = [a.scored.target, b.scored.target];
  return b.score - a.score || timeOf(b) - timeOf(a) || Number(one > other) - Number(one < other) || b.place - a.place;
}

/** The best candidates among the messages whose ceiling is at least `floor`. */
function leaders(
  all: Scored[],
  count: number,
  floor: number,
  at: (scored: Scored, place: number) => Candidate,
): Candidate[] {
  let [kept, least] = [[] as Candidate[], floor];
  for (const scored of all) {
    for (let place = scored.timeline.length - 1; place >= 0; place--) {
      if ((scored.ceilings[place] ?? 0) < least) continue;
      const candidate = at(scored, place);
      if (candidate.score < least || kept.push(candidate) < 2 * count) continue;
      kept = kept.sort(bestFirst).slice(0, count);
      least = kept.at(-1)?.score ?? least;
    }
  }
  return kept.sort(bestFirst).slice(0, count);
}

/**
 * The messages most likely to answer the question, best first. A score depends on nothing outside its own view, so
 * leaving a conversation out only takes away its own hits.
 */
export function topHits(sources: RankInput[], request: RankRequest): RankedHit[] {
  const { count } = request;
  const all = sources.map((source) => new Scored(source, request));
  // An exact likeness costs a read. The highest ceilings are read first, to learn what the others would have to beat.
  const likely = leaders(all, 2 * count, Number.MIN_VALUE, (scored, place) => {
    return { scored, place, score: scored.ceilings[place] ?? 0, isWeak: true };
  });
  const floor = likely.map(({ scored, place }) => scored.candidateAt(place)).sort(bestFirst)[count - 1]?.score;
  return leaders(all, count, floor || Number.MIN_VALUE, (scored, place) => scored.candidateAt(place)).map(
    (candidate) => {
      const { scored, place, score, isWeak } = candidate;
      const { timeline, target } = scored;
      const context = [...new Set([scored.repliedTo.get(place) ?? [], lendersOf(timeline, place)].flat())]
        .slice(0, MAX_CONTEXT)
        .map((lender) => timeline.seqs[lender] ?? 0);
      const inFile = scored.files?.get(place);
      return {
        target,
        seq: timeline.seqs[place] ?? 0,
        timestamp: timeOf(candidate),
        score,
        isWeak,
        context,
        ...(inFile && { inFile }),
      };
    },
  );
}

/** Ranks the messages that the views bring with them, where there is no index. */
export function topHitsOfEntries(request: RankRequest): RankedHit[] {
  const sources = request.views.map((view) => ({ view, outline: new Outline(request.question.terms.map(() => [])) }));
  return topHits(sources, request);
}
