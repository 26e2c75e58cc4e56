import { repliesTo } from "../../discussions/replies.ts";
import type { Timeline } from "./timeline.ts";

// A question's words are in the message that asked, and seldom in what people replied. So a conversation's best messages
// pass their score on to their replies.

const SEEDS = 3;
/** A message with less of the question than this is not what it is about, and most conversations have no better one. */
const LEAST_SCORE = 0.25;
/** The share of its score that a message lends, and how much of that goes to its own sender's later messages. */
const LENT = { share: 0.98, toOwn: 0.5 };
/** How much of it is lent by a message that asks nothing. */
const BY_REMARK = { toDirect: 0.85, toOthers: 0.6 };
/** How much of a loan is left after each reply, since the first ones are the most telling. */
const LEFT = 0.99;
const FLOOR = { messages: 20, own: 4 };

function bestPlaces(scores: Float32Array): number[] {
  let [best, least] = [[] as number[], LEAST_SCORE];
  for (let place = scores.length - 1; place >= 0; place--) {
    if ((scores[place] ?? 0) <= least) continue;
    best = [...best, place].sort((a, b) => (scores[b] ?? 0) - (scores[a] ?? 0)).slice(0, SEEDS);
    least = scores[best[SEEDS - 1] ?? -1] ?? LEAST_SCORE;
  }
  return best;
}

/** Someone who wrote a good part of the messages on both sides is giving a talk, and their questions are rhetorical. */
function holdsFloor({ speakers }: Timeline, place: number): boolean {
  const sides = [
    speakers.subarray(Math.max(0, place - FLOOR.messages), place),
    speakers.subarray(place + 1, place + 1 + FLOOR.messages),
  ];
  return sides.every((side) => side.filter((speaker) => speaker === speakers[place]).length >= FLOOR.own);
}

/** Raises the scores of replies. It gives, for each that was raised, the place of the message that it replies to. */
export function lendToReplies(timeline: Timeline, scores: Float32Array): Map<number, number> {
  const lenders = new Map<number, number>();
  for (const [seed, score] of bestPlaces(scores).map((place) => [place, scores[place] ?? 0] as const)) {
    const [asks, isToAll] = [timeline.asksAt(seed) && !holdsFloor(timeline, seed), timeline.addressees[seed] === 0];
    let loan = score * LENT.share;
    const replies = repliesTo(timeline, seed);
    // The first direct reply loses nothing by the talk that came between.
    const first = replies.find(({ isDirect, sureness }) => isDirect && sureness === 1)?.place;
    for (const { place, sureness, isDirect } of replies) {
      const share = asks ? 1 : isDirect && isToAll ? BY_REMARK.toDirect : BY_REMARK.toOthers;
      const lent =
        (place === first ? score * LENT.share : loan) *
        sureness *
        share *
        (timeline.speakers[place] === timeline.speakers[seed] ? LENT.toOwn : 1);
      loan *= LEFT ** sureness;
      if (lent <= (scores[place] ?? 0)) continue;
      scores[place] = lent;
      lenders.set(place, seed);
    }
  }
  return lenders;
}
