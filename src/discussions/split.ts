import { type Choice, isNearMiss, type Moment, pointsOf } from "./cues.ts";
import type { Discussion, Remark, Said } from "./discussion.ts";
import { Vocabulary } from "./vocabulary.ts";
import { plain, wordingOf } from "./wording.ts";

/** A message that points at no discussion can join only the few that were last added to. */
const UNDER_WAY = 8;
/** How many messages back a mention, or a speaker's own last message, still points at a discussion. */
const REACH = 200;
/** How many of the last messages tell how busy the conversation is. */
const LATELY = 20;
/** Where this share of the messages addresses someone, one that does not is seldom a reply to a stranger. */
const FORMAL_SHARE = 0.25;
/** How much of that share each new message replaces. */
const HABIT_CHANGE = 0.02;
/** Of a roll call, only this many names are taken out of the text, and this many point at discussions. */
const [MAX_NAMES, MAX_ADDRESSED] = [20, 5];
const NAME_AT_START = /^([^\s,:@]{2,32})(?:[,:]|\s|$)/;

interface Placing<Item extends Said> {
  /** Nothing for a new one. */
  discussion: Discussion<Item> | undefined;
  sharedWords: number;
  close: Discussion<Item>[];
}

/** Sorts one conversation's messages into discussions as they are added, oldest first. Each costs the same time. */
export class Splitter<Item extends Said = Said> {
  /** In the order in which they began. */
  readonly discussions: Discussion<Item>[] = [];
  readonly remarks: Remark<Item>[] = [];
  readonly #nameOf: (uid: string) => string | undefined;
  readonly #weigh: typeof pointsOf;
  readonly #byIdOrSeq = new Map<number | string, Remark<Item>>();
  readonly #latestBy = new Map<string, Remark<Item>>();
  readonly #latestTo = new Map<string, Remark<Item>>();
  readonly #names = new Map<string, string>();
  readonly #peopleByName = new Map<string, string>();
  readonly #vocabulary = new Vocabulary<Discussion<Item>>();
  /** How many of the last messages each person wrote. */
  readonly #lately = new Map<string, number>();
  #underWay: Discussion<Item>[] = [];
  #addressedShare = 0;

  /** With `nameOf`, "Ann, try this" counts as a mention of Ann. `weigh` is for fitting the points. */
  constructor(nameOf: (uid: string) => string | undefined, weigh: typeof pointsOf = pointsOf) {
    this.#nameOf = nameOf;
    this.#weigh = weigh;
  }

  add(said: Item): Remark<Item> {
    const { speaker, time } = said;
    const { text, named } = this.#withoutNames(said);
    const quoted = this.#byIdOrSeq.get(said.quotes?.message_id || (said.quotes?.message_seq ?? 0));
    const addressees = [...new Set([...said.mentions, named, quoted?.said.speaker])].flatMap((uid) =>
      uid === undefined || uid === speaker ? [] : uid,
    );
    const { wording, words } = wordingOf(text);
    const place = this.remarks.length;
    const [own, call] = [this.#near(this.#latestBy, speaker), this.#near(this.#latestTo, speaker)];
    const moment: Moment = {
      speaker,
      place,
      time,
      wording,
      words,
      previous: this.remarks.at(-1),
      own,
      call: call && call.place > (own?.place ?? -1) ? call : undefined,
      addressed: addressees.slice(0, MAX_ADDRESSED).flatMap((uid) => this.#near(this.#latestBy, uid) ?? []),
      hasAddressee: addressees.length > 0,
      informality: Math.max(0, 1 - this.#addressedShare / FORMAL_SHARE),
      crowd: this.#lately.size,
    };
    const placing = quoted ? { discussion: quoted.discussion, sharedWords: 0, close: [] } : this.#place(moment);
    const { discussion = { remarks: [], speakers: new Map(), nearMisses: [] }, sharedWords } = placing;
    const remark = { said, place, wording, addressees, quoted, isQuoted: false, sharedWords, discussion };
    if (quoted && quoted.said.speaker !== speaker && !wording.asksTheSame) quoted.isQuoted = true;
    for (const other of placing.close) other.nearMisses.push(remark);
    this.#record(remark, words);
    return remark;
  }

  /** A message's words apart from the names that it calls, and the person whose name it starts with. */
  #withoutNames({ text, mentions }: Said): { text: string; named: string | undefined } {
    let rest = plain(text);
    for (const uid of mentions.slice(0, MAX_NAMES)) rest = rest.replace(`@${this.#learnName(uid)}`, " ");
    const [start = "", name = ""] = NAME_AT_START.exec(rest) ?? [];
    const uid = this.#peopleByName.get(name);
    // "Will check" does not speak to Will.
    const named = uid !== undefined && (!/[a-z]\s$/.test(start) || mentions.includes(uid)) ? uid : undefined;
    return { text: named === undefined ? rest : rest.slice(start.length), named };
  }

  #learnName(uid: string): string {
    const known = this.#names.get(uid);
    if (known !== undefined) return known;
    const name = plain(this.#nameOf(uid) || uid);
    this.#names.set(uid, name);
    this.#peopleByName.set(name, uid);
    return name;
  }

  #near(latest: Map<string, Remark<Item>>, uid: string): Remark<Item> | undefined {
    const remark = latest.get(uid);
    return remark && this.remarks.length - remark.place <= REACH ? remark : undefined;
  }

  /** The discussion with the most points, and the others that came close to it. */
  #place(moment: Moment): Placing<Item> {
    const { own, call, addressed, speaker, words } = moment;
    const pointedAt = [own, call, ...addressed].flatMap((it) => this.remarks[it?.place ?? -1]?.discussion ?? []);
    const candidates = [...new Set([...this.#underWay, ...pointedAt])];
    const shared = this.#vocabulary.sharedWith(words, candidates);
    const choices = candidates.flatMap((discussion, at): Choice[] => {
      const [first, last] = [discussion.remarks[0], discussion.remarks.at(-1)];
      const [ownHere, sharedWords] = [discussion.speakers.get(speaker), shared[at] ?? 0];
      return first && last ? [{ moment, discussion, first, last, ownHere, sharedWords }] : [];
    });
    const points = this.#weigh(moment, choices);
    const most = Math.max(...points);
    const best = points.indexOf(most);
    const isClose = (choice: Choice | undefined, at: number): boolean =>
      choice !== undefined && at !== best && isNearMiss(choice, most - (points[at] ?? 0));
    const close = candidates.filter((_, at) => isClose(choices[at], at));
    return { discussion: candidates[best], sharedWords: choices[best]?.sharedWords ?? 0, close };
  }

  #countLately(speaker: string | undefined, change: number): void {
    if (speaker === undefined) return;
    const count = (this.#lately.get(speaker) ?? 0) + change;
    if (count > 0) this.#lately.set(speaker, count);
    else this.#lately.delete(speaker);
  }

  #record(remark: Remark<Item>, words: Set<string>): void {
    const { said, addressees, discussion } = remark;
    this.#learnName(said.speaker);
    this.remarks.push(remark);
    if (discussion.remarks.push(remark) === 1) this.discussions.push(discussion);
    discussion.speakers.set(said.speaker, remark);
    this.#byIdOrSeq.set(said.seq, remark).set(said.id, remark);
    this.#latestBy.set(said.speaker, remark);
    for (const uid of addressees) this.#latestTo.set(uid, remark);
    this.#underWay = [discussion, ...this.#underWay.filter((it) => it !== discussion).slice(0, UNDER_WAY - 1)];
    this.#countLately(said.speaker, 1);
    this.#countLately(this.remarks[remark.place - LATELY]?.said.speaker, -1);
    const change = Math.max(HABIT_CHANGE, 1 / (remark.place + LATELY));
    this.#addressedShare += change * (Number(addressees.length > 0) - this.#addressedShare);
    this.#vocabulary.add(words, discussion);
  }
}
