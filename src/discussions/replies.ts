// The discussion that follows one message, for ranking. A question is ranked over whole conversations without their text,
// so this goes by the few numbers that the index keeps of each message.

/** One conversation's visible messages, by place. People are numbers, and 0 is nobody. */
export interface Talk {
  length: number;
  speakers: Uint32Array;
  /** Whom each message mentions first, or else quotes. */
  addressees: Uint32Array;
  /** The place of the message that one quotes. */
  quotes: ReadonlyMap<number, number>;
  /** 1 for a message that follows a silence. */
  opens: Uint8Array;
  asksAt: (place: number) => boolean;
}

export interface Reply {
  place: number;
  /** How surely it belongs to the discussion, from 0 to 1. */
  sureness: number;
  /** It mentions or quotes the one who began the discussion, or its sender last did. */
  isDirect: boolean;
}

/** How many messages later a reply can still come. */
const REACH = 200;
/** How many messages before and after tell who is talking to whom. */
const AROUND = 20;
/** Someone who wrote this many of the messages before is in the middle of something else. */
const BUSY_FROM = 5;
/** How surely a message that addresses nobody belongs, by whom its sender is talking to. */
const UNADDRESSED = { nobody: 0.92, someoneElse: 0.7, calledByAsker: 0.9 };
/** What is left of that if the message asks something itself, and what is left of a reply's in a quote of it. */
const LEFT = { asking: 0.85, quoting: 0.8 };
/** How much less likely such messages are to belong after each one from outside, and after a silence. */
const STAYS_OPEN = { outsider: 0.97, silence: 0.8 };

/** A less likely reply would get less from this than from standing near the message. */
const LEAST_SURENESS = 0.3;

/** Whether three or more people talk around this place. Between two, every message follows from the one before. */
function isCrowded({ speakers, length }: Talk, place: number): boolean {
  return new Set(speakers.subarray(Math.max(0, place - AROUND), Math.min(length, place + AROUND + 1))).size >= 3;
}

function busyBefore({ speakers }: Talk, place: number): Set<number | undefined> {
  const earlier = speakers.slice(Math.max(0, place - AROUND), place).sort();
  return new Set(earlier.filter((speaker, at) => earlier[at + BUSY_FROM - 1] === speaker));
}

/** The later messages that may belong to the discussion of this one. Between two people, only mentions and quotes count. */
export function repliesTo(talk: Talk, start: number): Reply[] {
  const { speakers, addressees, quotes, opens, length } = talk;
  const [asker, inCrowd] = [speakers[start], isCrowded(talk, start)];
  const talkingTo = new Map<number | undefined, number>();
  const replies: Reply[] = [];
  const busy = busyBefore(talk, start);
  let open = 1;
  const surenessAt = (place: number, isDirect: boolean): number => {
    const [speaker, quoted] = [speakers[place], quotes.get(place)];
    if (quoted !== undefined)
      return quoted === start ? 1 : (replies.findLast((it) => it.place === quoted)?.sureness ?? 0) * LEFT.quoting;
    if (isDirect) return 1;
    if (!inCrowd || speaker === asker) return Number(inCrowd);
    if (addressees[place] !== 0) return 0;
    if (talkingTo.get(asker) === speaker) return UNADDRESSED.calledByAsker;
    if (talkingTo.has(speaker) || busy.has(speaker)) return open * UNADDRESSED.someoneElse;
    return open * UNADDRESSED.nobody * (talk.asksAt(place) ? LEFT.asking : 1);
  };
  for (let place = Math.max(0, start - AROUND); place <= start + REACH && place < length; place++) {
    const [speaker, addressee = 0] = [speakers[place], addressees[place]];
    if (addressee !== 0) talkingTo.set(speaker, addressee);
    if (place <= start) continue;
    if (opens[place]) open *= STAYS_OPEN.silence;
    const isDirect = speaker !== asker && (inCrowd ? talkingTo.get(speaker) : addressee) === asker;
    const sureness = surenessAt(place, isDirect);
    if (sureness >= LEAST_SURENESS) replies.push({ place, sureness, isDirect });
    if (speaker !== asker && !isDirect) open *= STAYS_OPEN.outsider;
  }
  return replies;
}
