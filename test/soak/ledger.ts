import type { Answer, Reading } from "./wire.ts";

/** The product's promise: a member list covers messages up to this much newer than itself. */
const COVERED_MS = 1000;

export interface Question {
  n: number;
  bot: string;
  asker: string;
  /** Where it was asked, and what it asks to read, as the bot names them. */
  origin: string;
  read: string;
}

/** A reply as it reached the server. */
export interface Reply {
  bot: string;
  target: string;
  at: number;
  answer: Answer;
}

export interface Counts {
  questions: number;
  /** Questions for which no reply was posted in the right conversation. A reply that a fault swallowed is none. */
  lost: number;
  /** Turns that ran, or were posted, a second time without a kill to excuse it. */
  doubled: number;
  wronglyAllowed: number;
  wronglyRefused: number;
  /** Turns that ran again after a kill interrupted them. */
  repeatedAfterKill: number;
  /** Questions that got no turn because their sender had left the group in which they asked. */
  senderLeft: number;
  /** Replies whose send was made more than once. */
  sentAgain: number;
  /** Reads by result. */
  reads: Record<string, number>;
}

interface Stay {
  from: number;
  to: number;
}

const groupIn = (target: string): string | undefined => /^group:(\w+?)(?:____|$)/.exec(target)?.[1];

export const homeOf = (target: string, bot: string): string => (groupIn(target) ? target : `${target}@${bot}`);

/** The soak's own account of who was where and what was asked. It shares no code with the product, and judges it. */
export class Ledger {
  readonly #owners: ReadonlyMap<string, string>;
  readonly #stays = new Map<string, Stay[]>();
  readonly #postedAt = new Map<number, number>();
  readonly #questions = new Map<number, Question>();
  readonly #unanswered = new Set<number>();
  readonly #replies = new Map<string, Reply>();
  readonly #posts = new Map<string, number>();
  readonly #sentAgain = new Set<string>();
  readonly #senderLeft = new Set<number>();

  /** `owners` gives each bot's owner. */
  constructor(owners: ReadonlyMap<string, string>) {
    this.#owners = owners;
  }

  joined(group: string, uid: string, at: number): void {
    const key = `${group} ${uid}`;
    this.#stays.set(key, [...(this.#stays.get(key) ?? []), { from: at, to: Infinity }]);
  }

  left(group: string, uid: string, at: number): void {
    this.#stays.get(`${group} ${uid}`)!.at(-1)!.to = at;
    for (const n of this.#unanswered) {
      const { asker, origin } = this.#questions.get(n)!;
      if (asker === uid && groupIn(origin) === group && this.#unanswered.delete(n)) this.#senderLeft.add(n);
    }
  }

  said(n: number, at: number): void {
    this.#postedAt.set(n, at);
  }

  asked(question: Question): void {
    this.#questions.set(question.n, question);
    this.#unanswered.add(question.n);
  }

  /** A send that is tried again is the same run. */
  replied(reply: Reply): void {
    if (this.#replies.has(reply.answer.run)) this.#sentAgain.add(reply.answer.run);
    else this.#replies.set(reply.answer.run, reply);
  }

  /** Only what the server has posted answers a question. */
  posted(reply: Omit<Reply, "at">): void {
    const { run } = reply.answer;
    this.#posts.set(run, (this.#posts.get(run) ?? 0) + 1);
    for (const [{ n }] of this.#readingsIn(reply))
      for (const open of [this.#unanswered, this.#senderLeft]) open.delete(n);
  }

  unansweredSince(time: number): number {
    return [...this.#unanswered].filter((n) => this.#postedAt.get(n)! >= time).length;
  }

  /** `findings` describes each fault. */
  judge(): Counts & { findings: string[] } {
    const faults = { doubled: [] as string[], wronglyAllowed: [] as string[], wronglyRefused: [] as string[] };
    const describe = (question: Question): string => JSON.stringify(question);
    const lost = [...this.#unanswered].map((n) => `lost: ${describe(this.#questions.get(n)!)}`);
    const replies = [...this.#replies.values()];
    // Turns run one at a time in a conversation, so a kill can have interrupted only the last one there.
    const lineOf = ({ answer, bot, target }: Reply): string => `${answer.life} ${homeOf(target, bot)}`;
    const lastInLine = new Map(replies.map((reply) => [lineOf(reply), reply]));
    const ended = new Set(replies.flatMap(({ answer }) => answer.ended));
    const wasCutOff = (reply: Reply): boolean =>
      lastInLine.get(lineOf(reply)) === reply && !ended.has(reply.answer.run);
    const earlierReplies = new Map<number, Reply>();
    const reads: Record<string, number> = {};
    let repeatedAfterKill = 0;
    for (const reply of replies) {
      const { run, life } = reply.answer;
      const readings = this.#readingsIn(reply);
      if ((this.#posts.get(run) ?? 0) > 1) faults.doubled.push(`posted twice: ${JSON.stringify(reply)}`);
      if (readings.length === 0) faults.doubled.push(`a turn without a question: ${JSON.stringify(reply)}`);
      for (const [question, reading] of readings) {
        const earlier = earlierReplies.get(question.n);
        earlierReplies.set(question.n, reply);
        if (earlier && earlier.answer.life < life && wasCutOff(earlier)) repeatedAfterKill++;
        else if (earlier)
          faults.doubled.push(`doubled in starts ${earlier.answer.life}, ${life}: ${describe(question)}`);
        reads[reading.code] = (reads[reading.code] ?? 0) + 1;
        const wrong = this.#faultOf(question, reading, reply.at);
        if (wrong) faults[wrong].push(`${wrong}: ${describe(question)} got ${JSON.stringify(reading)}`);
      }
    }
    return {
      questions: this.#questions.size,
      lost: lost.length,
      doubled: faults.doubled.length,
      wronglyAllowed: faults.wronglyAllowed.length,
      wronglyRefused: faults.wronglyRefused.length,
      repeatedAfterKill,
      senderLeft: this.#senderLeft.size,
      sentAgain: this.#sentAgain.size,
      reads,
      findings: [...lost, ...Object.values(faults).flat()],
    };
  }

  #readingsIn({ answer, bot, target }: Omit<Reply, "at">): [Question, Reading][] {
    return answer.readings.flatMap((reading) => {
      const question = this.#questions.get(reading.n);
      return question?.bot === bot && question.origin === target ? [[question, reading]] : [];
    });
  }

  /** The times in which the asker may read the conversation. */
  #rights({ bot, asker, origin, read }: Question): Stay[] {
    const always = [{ from: 0, to: Infinity }];
    const group = groupIn(read);
    if (group !== undefined && !this.#stays.has(`${group} ${bot}`)) return [];
    const isOwnerAtHome = asker === this.#owners.get(bot) && origin === `user:${asker}`;
    if (isOwnerAtHome || read === `user:${asker}`) return always;
    return this.#stays.get(`${group} ${asker}`) ?? [];
  }

  #faultOf(question: Question, reading: Reading, endedAt: number): "wronglyAllowed" | "wronglyRefused" | undefined {
    const { code, startedAt, homes, newest } = reading;
    const rights = this.#rights(question);
    if (code === "unavailable") return undefined;
    if (code !== "ok") {
      return rights.some(({ from, to }) => from < startedAt && to > endedAt) ? "wronglyRefused" : undefined;
    }
    const neededUntil = Math.max(startedAt, (this.#postedAt.get(newest) ?? 0) - COVERED_MS);
    const hadRight = rights.some(({ from, to }) => from <= endedAt && to >= neededUntil);
    if (!hadRight || homes.some((home) => home !== homeOf(question.read, question.bot))) return "wronglyAllowed";
    return undefined;
  }
}
