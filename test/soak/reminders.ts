import type { FakeDmwork, SentMessage } from "../../src/testing/index.ts";
import { BOTS } from "./crowd.ts";
import type { Dice } from "./dice.ts";
import { formatWish, reminderIn } from "./wire.ts";

const MAKERS = ["r0", "r1", "r2", "r3"];
const MOST_SECONDS = 4;

export interface ReminderCounts {
  reminders: number;
  remindersLost: number;
  remindersDoubled: number;
  /** Those that arrived although their model had failed. */
  remindersRetried: number;
}

/** People who ask for reminders, and the account of what became of each. It shares no code with the product. */
export class Reminders {
  readonly #fake: FakeDmwork;
  readonly #dice: Dice;
  /** Where each wish was made, by its number. */
  readonly #wishes: string[] = [];
  /** By the reminder's words. A turn that a kill repeats sets a second reminder, with other words. */
  readonly #set = new Map<string, { n: number; isConfirmed: boolean; arrivals: number }>();
  #retried = 0;

  constructor(fake: FakeDmwork, dice: Dice) {
    this.#fake = fake;
    this.#dice = dice;
    for (const uid of MAKERS) {
      fake.addPerson(uid);
      for (const bot of BOTS) fake.addFriend(uid, bot);
    }
    fake.addGroup("reminders", { members: [...MAKERS, ...BOTS] });
  }

  /** The wishes that have no confirmed reminder, and the reminders that have not arrived. */
  get missing(): string[] {
    const set = [...this.#set];
    const confirmed = new Set(set.flatMap(([, { n, isConfirmed }]) => (isConfirmed ? n : [])));
    return [
      ...this.#wishes.flatMap((_, n) => (confirmed.has(n) ? [] : `wish ${n}`)),
      ...set.flatMap(([words, { arrivals }]) => (arrivals === 0 ? words : [])),
    ];
  }

  wish(): void {
    const dice = this.#dice;
    const [maker, bot, isInGroup] = [dice.pick(MAKERS), dice.pick(BOTS), dice.oneIn(2)];
    const n = this.#wishes.push(`${bot} ${isInGroup ? "group:reminders" : `user:${maker}`}`) - 1;
    // Every other one needs the model, which fails for two of three of those, and twice for some.
    const failures = n % 2 === 0 ? undefined : n % 12 === 3 ? 2 : n % 6 === 5 ? 0 : 1;
    const text = formatWish({ n, seconds: 1 + dice.below(MOST_SECONDS), failures });
    if (isInGroup) this.#fake.post(maker, "group:reminders", text, { mention: [bot] });
    else this.#fake.post(maker, `user:${bot}`, text);
  }

  posted({ bot, target, text = "" }: SentMessage): void {
    // One answer may confirm several.
    for (const { words, n } of text.split("\n").flatMap((line) => reminderIn(line) ?? []))
      if (this.#wishes[n] === `${bot} ${target}`) this.#note(words, n, text);
  }

  #note(words: string, n: number, text: string): void {
    const entry = this.#set.get(words) ?? { n, isConfirmed: false, arrivals: 0 };
    this.#set.set(words, entry);
    // A notice has the words as code. One that says that a run was given up is no arrival.
    if (text.includes("```")) entry.isConfirmed ||= text.includes("已设定");
    else entry.arrivals++;
    if (text.includes("on a retry")) this.#retried++;
  }

  judge(): ReminderCounts & { findings: string[] } {
    const doubled = [...this.#set].flatMap(([words, { arrivals }]) => (arrivals > 1 ? words : []));
    const { missing } = this;
    return {
      reminders: this.#wishes.length,
      remindersLost: missing.length,
      remindersDoubled: doubled.length,
      remindersRetried: this.#retried,
      findings: [...missing.map((it) => `lost: ${it}`), ...doubled.map((it) => `doubled: ${it}`)],
    };
  }
}
