import { countBefore } from "../util/sorted.ts";
import type { Remark, Said } from "./discussion.ts";
import { soundsLikeAnswer } from "./wording.ts";

// What is listed wrongly costs its reader a glance, and what is missed stays unanswered. So a message that only happens
// to follow a question is not taken for its answer.

/** How many later remarks of a discussion, and how many of the whole conversation, are looked at for an answer. */
const REACH = 80;
/** A message this few places after a question follows it directly, and one within the second number follows it soon. */
const [DIRECTLY, SOON] = [2, 10];
/** A shorter question, such as "really?", is part of the talk around it. */
const LEAST_WORDS = { opening: 4, inTalk: 5 };
/** With no sure sign of an answer, a question counts as answered once the hints of one add up to this. */
const ENOUGH_POINTS = 4;
/** A bare mention points at a line that is at most this many seconds, and this many messages, away. */
const POINTING = { seconds: 600, messages: 10 };

/** What followed a message, in its discussion and near it, by its own sender and by others. */
interface Sequel {
  own: Remark[];
  others: Remark[];
}

function firstAfter(remarks: readonly Remark[], place: number): number {
  return countBefore(remarks, (remark) => remark.place <= place);
}

function after(remarks: readonly Remark[], { place }: Remark): Remark[] {
  const first = firstAfter(remarks, place);
  return remarks.slice(first, first + REACH);
}

function before(remarks: readonly Remark[], place: number): Remark[] {
  const end = firstAfter(remarks, place - 1);
  return remarks.slice(Math.max(0, end - REACH), end);
}

/** Whether it quotes another question, or another message that mentions its speaker, and so answers that one. */
function answersAnother({ quoted, said }: Remark, waiting: Remark): boolean {
  if (!quoted || quoted === waiting || quoted.said.speaker !== waiting.said.speaker) return false;
  return quoted.wording.asks || quoted.addressees.includes(said.speaker);
}

function sequelOf(remark: Remark, all: readonly Remark[]): Sequel {
  const later = [...new Set([...after(all, remark), ...after(remark.discussion.remarks, remark)])];
  const isOwn = ({ said }: Remark): boolean => said.speaker === remark.said.speaker;
  return {
    own: later.filter(isOwn),
    others: later.filter((it) => !isOwn(it) && !it.wording.asksTheSame && !answersAnother(it, remark)),
  };
}

function mayAnswerAnyone({ addressees, wording }: Remark): boolean {
  return addressees.length === 0 && soundsLikeAnswer(wording);
}

function isSettledBy(own: Remark[], { discussion, place }: Remark): boolean {
  return own.some(
    (it) => it.place > place + 1 && it.discussion === discussion && it.wording.closes && !it.wording.asks,
  );
}

function isAnswered(question: Remark, all: readonly Remark[]): boolean {
  const { discussion, place, addressees, wording, said } = question;
  const { own, others } = sequelOf(question, all);
  const inside = others.filter((it) => it.discussion === discussion);
  const isSure = (it: Remark): boolean =>
    it.addressees.includes(said.speaker) ||
    addressees.includes(it.said.speaker) ||
    (it.place - place <= DIRECTLY &&
      (mayAnswerAnyone(it) || (it.sharedWords > 0 && !it.wording.asks && it.addressees.length === 0)));
  if (question.isQuoted || inside.some(isSure) || isSettledBy(own, question)) return true;

  const earlier = before(discussion.remarks, place);
  const isPartner = (it: Remark): boolean => earlier.some((one) => one.said.speaker === it.said.speaker);
  const near = after(discussion.nearMisses, question).filter((it) => others.includes(it));
  const hints: [points: number, holds: boolean][] = [
    [2, inside.length > 0],
    [2, inside.some((it) => it.sharedWords > 0)],
    [2, inside.some(isPartner)],
    [2, others.some((it) => it.place - place <= DIRECTLY && mayAnswerAnyone(it))],
    [2, own.some((it) => it.discussion === discussion && it.wording.goesOn)],
    [1, near.length > 0],
    [1, near.some(isPartner)],
    [1, others.some((it) => it.addressees.includes(said.speaker) || addressees.includes(it.said.speaker))],
    [1, own.some((it) => it.place > place + 1 && it.place - place <= SOON)],
    [1, wording.speaksToOne && addressees.length === 0],
    [-1, wording.isToAll || wording.greets],
    [-2, addressees.length > 0],
  ];
  return hints.reduce((sum, [points, holds]) => sum + (holds ? points : 0), 0) >= ENOUGH_POINTS;
}

/** Whether it asks something that nobody else seems to have answered. `all` are the remarks of its conversation. */
export function isOpenQuestion(remark: Remark, all: readonly Remark[]): boolean {
  const { wording, discussion } = remark;
  const least =
    discussion.remarks[0] === remark ? LEAST_WORDS.opening - Number(wording.standsAlone) : LEAST_WORDS.inTalk;
  return wording.asks && wording.length >= least && !isAnswered(remark, all);
}

/** Whether it is a mention and next to nothing else, such as "@Ann" or "@Ann ^^". A picture has no words either. */
function isBare({ wording, said }: Remark): boolean {
  return wording.onlyPoints && said.mentions.length > 0;
}

/** The line that a bare mention stands for: the one that it quotes, else its sender's own nearest, else the one before it. */
export function pointedAt<Item extends Said>(
  mention: Remark<Item>,
  all: readonly Remark<Item>[],
): Remark<Item> | undefined {
  const { place, said, quoted } = mention;
  if (!isBare(mention)) return undefined;
  if (quoted) return quoted;
  const isNear = (it: Remark): boolean => !isBare(it) && Math.abs(it.said.time - said.time) <= POINTING.seconds;
  const isOwn = (it: Remark): boolean => isNear(it) && it.said.speaker === said.speaker;
  const lately = all.slice(Math.max(0, place - POINTING.messages), place);
  const [earlier, later] = [lately.findLast(isOwn), all.slice(place + 1, place + 1 + DIRECTLY).find(isOwn)];
  const isLaterNearer = later && (!earlier || later.said.time - said.time < said.time - earlier.said.time);
  return isLaterNearer ? later : (earlier ?? lately.findLast((it) => !isBare(it)));
}

/** A mention that answers, thanks or acknowledges a person wants nothing from them. */
function wantsSomething(mention: Remark, uid: string): boolean {
  const { wording, discussion, place, quoted, addressees, said } = mention;
  if (wording.asks || wording.requests) return true;
  if (!addressees.includes(uid) || wording.closes || wording.acknowledges) return false;
  if (isBare(mention)) return true;
  const earlier = before(discussion.remarks, place);
  const theirs = quoted?.said.speaker === uid ? quoted : earlier.findLast((it) => it.said.speaker === uid);
  if (!theirs) return true;
  const wasSpokenTo = theirs.addressees.includes(said.speaker) && wording.length < LEAST_WORDS.inTalk;
  return !(theirs.wording.asks || theirs.wording.requests || wording.goesOn || wasSpokenTo);
}

/** Whether a message that mentions this person, or everyone, seems to be waiting for them still. */
export function isOpenMention(mention: Remark, all: readonly Remark[], uid: string): boolean {
  const { said, discussion } = mention;
  if (said.speaker === uid || !wantsSomething(mention, uid) || mention.isQuoted) return false;
  const { own, others } = sequelOf(mention, all);
  if (isSettledBy(own, mention)) return false;
  if (!mention.addressees.includes(uid) && mention.wording.asks) return !isAnswered(mention, all);
  const line = pointedAt(mention, all);
  return !others.some((it) => {
    if (line && it.quoted === line) return true;
    if (it.said.speaker !== uid) return false;
    if (it.addressees.length > 0)
      return it.addressees.includes(said.speaker) && (!it.quoted || it.discussion === discussion);
    return it.discussion === discussion || it.discussion === line?.discussion;
  });
}
