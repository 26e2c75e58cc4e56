import { lendToReplies } from "./replies.ts";
import { type Question, scoreTimeline, type Setting } from "./score.ts";
import type { Timeline } from "./timeline.ts";

/** What another wording counts beside the one that was asked, and what a message's lesser wordings add to its best. */
const WORDING_WEIGHT = { other: 0.9, lesser: 0.5 };
/** The bot's earlier answers, and the questions put to it, repeat all of a question's words. Their sources come first. */
export const SECOND_HAND = 0.35;

export interface WordScores {
  /** By place. */
  scores: Float32Array;
  /** For a reply that has its score from the message that it replies to: that message's place. */
  repliedTo: Map<number, number>;
  /** The places of the messages that count for less, each with what it would score otherwise. */
  secondHand: Map<number, number>;
}

/** One text's score, from its scores by each wording. */
export function combined([asked = 0, ...others]: number[]): number {
  if (others.length === 0) return asked;
  const scores = [asked, ...others.map((score) => WORDING_WEIGHT.other * score)];
  const most = Math.max(...scores);
  return most + (WORDING_WEIGHT.lesser * (scores.reduce((sum, score) => sum + score) - most)) / others.length;
}

/** Each message's score by all the wordings of a question together. */
function scoreWordings(
  timeline: Timeline,
  question: Question,
  setting: Setting,
  ignored?: ReadonlySet<number>,
): Float32Array {
  const [best = new Float32Array(timeline.length), ...others] = question.wordings.map((wording) =>
    scoreTimeline(timeline, question, wording, setting, ignored),
  );
  if (others.length === 0) return best;
  return best.map((asked, place) => combined([asked, ...others.map((it) => it[place] ?? 0)]));
}

function secondHandIn(timeline: Timeline, bot: number | undefined, isDm: boolean): Set<number> {
  const { speakers, addressees, length } = timeline;
  const places = new Set<number>();
  for (let place = 0; bot !== undefined && place < length; place++)
    if (speakers[place] === bot || ((isDm || addressees[place] === bot) && timeline.asksAt(place))) places.add(place);
  return places;
}

/** One conversation's scores by words. `bot` is a `personKey`. */
export function scoreByWords(
  timeline: Timeline,
  question: Question,
  setting: Setting,
  { bot, isDm }: { bot: number | undefined; isDm: boolean },
): WordScores {
  const places = secondHandIn(timeline, bot, isDm);
  const all = scoreWordings(timeline, question, setting);
  const secondHand = new Map([...places].map((place) => [place, all[place] ?? 0]));
  // They lend nothing either, or the "thanks" after an answer would come before its source.
  const lendsAny = places.size > 0 && timeline.holders.some((holders) => holders.some((place) => places.has(place)));
  const scores = lendsAny ? scoreWordings(timeline, question, setting, places) : all;
  for (const place of places) scores[place] = 0;
  const repliedTo = lendToReplies(timeline, scores);
  for (const [place, score] of secondHand) scores[place] = score * SECOND_HAND;
  return { scores, repliedTo, secondHand };
}
