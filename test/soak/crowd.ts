import type { FakeDmwork, PostedMessage } from "../../src/testing/index.ts";
import type { Dice } from "./dice.ts";
import { homeOf, Ledger } from "./ledger.ts";
import { formatLine, type Line } from "./wire.ts";

const OWNERS = new Map([
  ["bot_a", "p0"],
  ["bot_b", "p1"],
  ["bot_c", "p2"],
]);
export const BOTS: string[] = [...OWNERS.keys()];
const PEOPLE = Array.from({ length: 24 }, (_, index) => `p${index}`);
const GROUPS = Array.from({ length: 9 }, (_, index) => `g${index}`);
const FIRST_MEMBERS = 10;
const FEWEST_MEMBERS = 4;
const REMEMBERED_LEAVERS = 3;

/** Two of the three bots are in each group, so accounts share sessions, and each has groups that it cannot read. */
const botsIn = (group: string): string[] => BOTS.filter((_, at) => at !== GROUPS.indexOf(group) % BOTS.length);

/** People who ask, talk, join and leave. Each thing that they do goes to the fake and into the ledger. */
export class Crowd {
  readonly ledger: Ledger = new Ledger(OWNERS);
  posted = 0;
  readonly #fake: FakeDmwork;
  readonly #dice: Dice;
  readonly #members = new Map<string, Set<string>>();
  readonly #questions = new Map(BOTS.map((bot) => [bot, [] as PostedMessage[]]));
  #leavers: { group: string; uid: string }[] = [];

  constructor(fake: FakeDmwork, dice: Dice) {
    this.#fake = fake;
    this.#dice = dice;
    for (const uid of ["founder", ...PEOPLE]) fake.addPerson(uid);
    for (const [bot, owner] of OWNERS) fake.addBot(bot, { owner, friends: PEOPLE });
    for (const group of GROUPS) {
      const people = dice.shuffled(PEOPLE).slice(0, FIRST_MEMBERS);
      const members = [...people, ...botsIn(group)];
      fake.addGroup(group, { members, creator: "founder" });
      fake.addThread(`${group}____t`);
      for (const uid of members) this.ledger.joined(group, uid, 0);
      this.#members.set(group, new Set(people));
    }
  }

  questionsTo(bot: string): readonly PostedMessage[] {
    return this.#questions.get(bot)!;
  }

  /** Someone asks a bot to read a conversation. People start on their DMs late, so that first DMs meet faults too. */
  ask(progress: number): void {
    const dice = this.#dice;
    if (this.#leavers.length > 0 && dice.oneIn(5)) {
      // Whoever has just been removed is the likeliest to be let in by mistake.
      const { group, uid } = dice.pick(this.#leavers);
      return this.#ask(uid, dice.pick(botsIn(group)), `user:${uid}`, this.#placeIn(group));
    }
    if (dice.oneIn(2)) {
      const asker = dice.pick(PEOPLE.slice(0, Math.ceil((PEOPLE.length * (1 + 2 * progress)) / 3)));
      const bot = dice.pick(BOTS);
      return this.#ask(asker, bot, `user:${asker}`, this.#wishOf(asker, bot));
    }
    const group = dice.pick(GROUPS);
    const [asker, bot] = [this.#someoneIn(group), dice.pick(botsIn(group))];
    this.#ask(asker, bot, this.#placeIn(group), this.#wishOf(asker, bot));
  }

  /** Talk that addresses no bot, and must start no turn. */
  chat(): void {
    const group = this.#dice.pick(GROUPS);
    const home = this.#placeIn(group);
    this.#fake.post(this.#someoneIn(group), home, formatLine(this.#line(home)));
  }

  /** Someone joins or leaves. Half of the time no event says so, as when the bot is offline. */
  move(): "joined" | "left" {
    const group = this.#dice.pick(GROUPS);
    const members = this.#members.get(group)!;
    const outsiders = PEOPLE.filter((uid) => !members.has(uid));
    const silent = this.#dice.oneIn(2);
    if (members.size <= FEWEST_MEMBERS || (outsiders.length > 0 && this.#dice.oneIn(2))) {
      const uid = this.#dice.pick(outsiders);
      members.add(uid);
      this.ledger.joined(group, uid, Date.now());
      this.#fake.addMember(group, uid, { silent });
      return "joined";
    }
    const uid = this.#someoneIn(group);
    members.delete(uid);
    this.#fake.removeMember(group, uid, { silent });
    this.ledger.left(group, uid, Date.now());
    this.#leavers = [...this.#leavers, { group, uid }].slice(-REMEMBERED_LEAVERS);
    return "left";
  }

  #ask(asker: string, bot: string, origin: string, read: string): void {
    const line = { ...this.#line(homeOf(origin, bot)), bot, read };
    this.ledger.asked({ n: line.n, bot, asker, origin, read });
    const message = origin.startsWith("user:")
      ? this.#fake.post(asker, `user:${bot}`, formatLine(line))
      : this.#fake.post(asker, origin, formatLine(line), { mention: [bot] });
    this.#questions.get(bot)!.push(message);
  }

  #line(home: string): Line {
    this.ledger.said(++this.posted, Date.now());
    return { n: this.posted, home };
  }

  /** Mostly what the asker may read, and else any group or DM. */
  #wishOf(asker: string, bot: string): string {
    const dice = this.#dice;
    if (dice.oneIn(5)) return `user:${dice.oneIn(2) ? asker : dice.pick(PEOPLE)}`;
    const shared = GROUPS.filter((group) => this.#members.get(group)!.has(asker) && botsIn(group).includes(bot));
    return this.#placeIn(dice.pick(shared.length === 0 || dice.oneIn(4) ? GROUPS : shared));
  }

  #placeIn(group: string): string {
    return this.#dice.oneIn(4) ? `group:${group}____t` : `group:${group}`;
  }

  #someoneIn(group: string): string {
    return this.#dice.pick([...this.#members.get(group)!]);
  }
}
