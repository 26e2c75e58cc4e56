import type { Phrase } from "../../recall/options.ts";

const HOUR_MS = 3_600_000;

interface Use {
  /** When each turn of the last hour was admitted, by `performance.now()`, oldest first. */
  times: number[];
  /** The conversations in which the person has been told since their last turn. */
  toldIn: Set<string>;
}

/** Counts each person's turns of the last hour. */
export class HourlyLimit {
  readonly #most: number;
  readonly #uses = new Map<string, Use>();

  /** With 0 there is no limit. */
  constructor(most: number) {
    this.#most = most;
  }

  /** Counts a turn, and gives nothing if it may run. A refusal has words only the first time in each conversation. */
  refuse(uid: string, conversation: string): { phrase: Phrase | undefined } | undefined {
    if (this.#most === 0) return undefined;
    const now = performance.now();
    for (const [other, { times }] of this.#uses) if (now - (times.at(-1) ?? 0) >= HOUR_MS) this.#uses.delete(other);
    const { times: earlier = [], toldIn = new Set<string>() } = this.#uses.get(uid) ?? {};
    const times = earlier.filter((at) => now - at < HOUR_MS);
    if (times.length < this.#most) return void this.#uses.set(uid, { times: [...times, now], toldIn: new Set() });
    if (toldIn.has(conversation)) return { phrase: undefined };
    toldIn.add(conversation);
    const minutes = Math.ceil(((times[0] ?? now) + HOUR_MS - now) / 60_000);
    const phrase = {
      zh: `你已达到每小时 ${this.#most} 次提问的上限，请 ${minutes} 分钟后再发。`,
      en: `You have reached the limit of ${this.#most} requests an hour, so please ask again in ${minutes} min.`,
    };
    return { phrase };
  }
}
