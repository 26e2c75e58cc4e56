import type { Discussion, Remark } from "./discussion.ts";
import { soundsLikeAnswer, type Wording } from "./wording.ts";

// A message goes where it gets the most points: to one of the discussions under way, or to a new one. The points were
// fitted with bench/fit-cues.ts.

/** A new discussion gets these points on top, because a wrong join draws in all the replies that follow it. */
const HEAD_START = 0.9;
/** The fitted points come from crowded help channels. A few signs that are plain in an office get this many on top. */
const SIGN_POINTS = 3;
const FEW_PEOPLE = 6;
/** In seconds. */
const LONG_PAUSE = 1800;
/** By how many points a discussion may lose, and still be the right one. */
const NEAR_MISS = { inCrowd: 3.5, amongFew: 1.5 };

/** A message that is yet to be placed, and what came before it. */
export interface Moment {
  speaker: string;
  place: number;
  time: number;
  wording: Wording;
  words: ReadonlySet<string>;
  previous: Remark | undefined;
  /** The speaker's own latest remark. */
  own: Remark | undefined;
  /** The latest remark that addressed the speaker, unless they have spoken since. */
  call: Remark | undefined;
  /** The latest remark of each person whom the message addresses. */
  addressed: Remark[];
  /** Whether it addresses anyone, also someone who has not spoken. */
  hasAddressee: boolean;
  /** From 0 where people mention or quote each other all the time, to 1 where they never do. */
  informality: number;
  /** How many people wrote the last few messages. */
  crowd: number;
}

/** One discussion that the message could join. */
export interface Choice {
  moment: Moment;
  discussion: Discussion;
  first: Remark;
  last: Remark;
  /** The speaker's latest remark in this discussion. */
  ownHere: Remark | undefined;
  /** The rarity of the words that the message shares with it. */
  sharedWords: number;
}

export type Cues<Subject> = Record<string, [points: number, strength: (subject: Subject) => number | boolean]>;

const { log1p } = Math;
const distance = ({ place }: Moment, remark: Remark): number => log1p(place - remark.place - 1);
const wait = ({ time }: Moment, remark: Remark): number =>
  log1p(Math.min(Math.max(0, time - remark.said.time) / 60, 1440));
const isOwn = ({ moment, ownHere }: Choice): boolean => ownHere !== undefined && ownHere === moment.own;
/** The speaker has not been in this discussion, and addresses nobody. */
const dropsIn = ({ moment, ownHere }: Choice): boolean => !ownHere && !moment.hasAddressee;
const isOpenQuestion = ({ discussion, first, last }: Pick<Choice, "discussion" | "first" | "last">): boolean =>
  discussion.speakers.size === 1 && (first.wording.asks || last.wording.asks);
const isClosed = ({ discussion, first }: Pick<Choice, "discussion" | "first">): boolean =>
  discussion.speakers.get(first.said.speaker)?.wording.closes ?? false;
const anyAddressee = ({ moment }: Choice, fits: (uid: string) => boolean | undefined): boolean =>
  moment.addressed.some(({ said }) => fits(said.speaker));
const hasOtherSubject = ({ moment: { wording, words }, sharedWords }: Choice): boolean =>
  sharedWords === 0 && words.size >= 3 && !wording.goesOn;

function asksSomethingElse({ moment: { wording, hasAddressee }, sharedWords }: Choice): boolean {
  return sharedWords === 0 && wording.asks && wording.standsAlone && !hasAddressee;
}

/** "Friday" right after a new question answers it, whatever else its sender was saying. */
function answersAtOnce(choice: Choice): boolean {
  const { previous, call, wording } = choice.moment;
  return choice.last === previous && dropsIn(choice) && isOpenQuestion(choice) && !call && soundsLikeAnswer(wording);
}

export const JOINS: Cues<Choice> = {
  distance: [-0.5, ({ moment, last }) => distance(moment, last)],
  wait: [-0.5, ({ moment, last }) => wait(moment, last)],
  size: [-0.5, ({ discussion }) => log1p(Math.min(discussion.remarks.length, 30))],
  sharedWords: [1.9, ({ sharedWords }) => log1p(sharedWords)],
  sharedWordsOfNewcomer: [0.7, ({ ownHere, sharedWords }) => (ownHere ? 0 : log1p(sharedWords))],
  hasOtherSubject: [-0.3, hasOtherSubject],
  asksSomethingElse: [-0.5, asksSomethingElse],
  isClosed: [-0.4, isClosed],
  wasHere: [1.2, ({ ownHere }) => ownHere !== undefined],
  opened: [1, ({ moment, first }) => first.said.speaker === moment.speaker],
  lastSpokeHere: [0.9, isOwn],
  waitSinceOwn: [-0.5, ({ moment, ownHere }) => (ownHere ? wait(moment, ownHere) : 0)],
  wasCalledHere: [1.2, ({ moment, discussion }) => moment.call?.discussion === discussion],
  addresseeLastSpokeHere: [
    1.1,
    ({ moment, discussion }) => moment.addressed.some((it) => it.discussion === discussion),
  ],
  addresseeWasHere: [2, (it) => anyAddressee(it, (uid) => it.discussion.speakers.has(uid))],
  addresseeOpened: [1.8, (it) => anyAddressee(it, (uid) => uid === it.first.said.speaker)],
  addresseeSpokeToThem: [
    1.3,
    (it) => anyAddressee(it, (uid) => it.discussion.speakers.get(uid)?.addressees.includes(it.moment.speaker)),
  ],
  addresseeWaits: [0.9, (it) => isOpenQuestion(it) && anyAddressee(it, (uid) => uid === it.first.said.speaker)],
  dropsInOnQuestion: [0.4, (it) => dropsIn(it) && isOpenQuestion(it) && !it.moment.wording.asks],
  dropsInAtOnce: [-0.9, (it) => dropsIn(it) && it.last === it.moment.previous],
  dropsInInformally: [0.5, (it) => Number(dropsIn(it)) * it.moment.informality],
  dropsInFromAfar: [-0.7, (it) => Number(dropsIn(it)) * distance(it.moment, it.last)],
  dropsInOnMany: [-0.3, (it) => Number(dropsIn(it)) * log1p(Math.min(it.discussion.speakers.size, 8))],
};

export const OPENS: Cues<Moment> = {
  always: [-1.6, () => true],
  asks: [0.7, ({ wording }) => wording.asks],
  length: [0.8, ({ wording }) => log1p(Math.min(wording.length, 40))],
  isToAll: [1.3, ({ wording }) => wording.isToAll],
  greets: [2.2, ({ wording }) => wording.greets],
  goesOn: [-1, ({ wording }) => wording.goesOn || wording.closes],
  hasLink: [0.6, ({ wording }) => wording.hasLink],
  addresses: [0.5, ({ addressed }) => addressed.length > 0],
  speaksToOne: [-1.3, ({ wording }) => wording.speaksToOne],
  speaksOfSelf: [0.5, ({ wording }) => wording.speaksOfSelf],
  wasAway: [0.2, (it) => (it.own ? Math.min(distance(it, it.own), 5) : 5)],
  silence: [0.2, (it) => (it.previous ? wait(it, it.previous) : 0)],
  informality: [-1.2, ({ informality }) => informality],
  crowd: [-0.8, ({ crowd }) => log1p(crowd)],
};

/** Gives a function that adds up the points of these cues. */
function scorerOf<Subject>(cues: Cues<Subject>): (subject: Subject) => number {
  const all = Object.values(cues);
  return (subject) => {
    let sum = 0;
    for (const [points, strength] of all) sum += points * Number(strength(subject));
    return sum;
  };
}

const [joining, opening] = [scorerOf(JOINS), scorerOf(OPENS)];

/** "@Ann please approve this order" does not go on with what Ann settled, or last spoke of an hour ago. */
function bringsNewRequest({ moment, sharedWords, last, discussion, first }: Choice): boolean {
  const { wording, hasAddressee, time } = moment;
  const isOver = time - last.said.time > LONG_PAUSE || isClosed({ discussion, first });
  return (
    hasAddressee &&
    (wording.asks || wording.requests) &&
    !isOpenQuestion({ discussion, first, last }) &&
    isOver &&
    sharedWords === 0
  );
}

/** A bare mention goes with what its sender has just written. */
function pointsAtOwn({ moment: { wording, own, place, time }, discussion }: Choice): boolean {
  return (
    wording.onlyPoints && own?.discussion === discussion && place - own.place <= 3 && time - own.said.time < LONG_PAUSE
  );
}

/** The points of each choice, and last those of a new discussion. */
export function pointsOf(moment: Moment, choices: Choice[]): number[] {
  const isQuiet = moment.crowd <= FEW_PEOPLE;
  const plainSigns = (it: Choice): number =>
    (isQuiet
      ? Number(answersAtOnce(it)) -
        Number(asksSomethingElse(it) || (isClosed(it) && hasOtherSubject(it) && !moment.hasAddressee))
      : 0) +
    2 * (Number(pointsAtOwn(it)) - Number(bringsNewRequest(it)));
  return [...choices.map((it) => joining(it) + SIGN_POINTS * plainSigns(it)), opening(moment) + HEAD_START];
}

/** Whether anything but its time ties a message to a discussion. */
function isTied({ moment, discussion, ownHere, sharedWords, last }: Choice): boolean {
  if (moment.hasAddressee) return moment.addressed.some(({ said }) => discussion.speakers.has(said.speaker));
  const isShortReply = last === moment.previous && (moment.wording.goesOn || moment.words.size <= 1);
  return ownHere !== undefined || sharedWords > 0 || isShortReply || moment.call?.discussion === discussion;
}

/** Whether a discussion that fell short of the best by this many points may be the right one too. */
export function isNearMiss(choice: Choice, shortBy: number): boolean {
  const { moment, last } = choice;
  if (moment.time - last.said.time > LONG_PAUSE) return false;
  if (moment.crowd <= FEW_PEOPLE) return shortBy < NEAR_MISS.amongFew && isTied(choice);
  const mayAnswer = !moment.hasAddressee && !moment.wording.isToAll && !moment.wording.greets;
  return shortBy < NEAR_MISS.inCrowd && (mayAnswer || isTied(choice));
}
