import { setTimeout as sleep } from "node:timers/promises";
import { FakeDmwork } from "../../src/testing/index.ts";
import { BOTS, Crowd } from "./crowd.ts";
import { Dice } from "./dice.ts";
import type { Counts } from "./ledger.ts";
import { type ReminderCounts, Reminders } from "./reminders.ts";
import { Subject } from "./subject.ts";
import { Trouble } from "./trouble.ts";
import { answerIn, type Usage } from "./wire.ts";

export interface Plan {
  seed: number;
  questions: number;
  /** They all come in the first half, because a restart would hide a leak. */
  kills: number;
  /** How often the second half pauses to measure the process at rest, its start and end included. At least 2. */
  rests: number;
  /** A fault comes after this many questions. */
  faultEvery: number;
}

export interface Report extends Counts, ReminderCounts {
  messages: number;
  seconds: number;
  /** How often each kind of fault struck. */
  faults: Record<string, number>;
  rests: (Usage & { questions: number })[];
  /** Why the soak failed. Empty if it passed. */
  failures: string[];
}

/** People wait while this many of their questions are unanswered. */
const WINDOW = 60;
/** A question that has waited this long leaves the window, so that a lost one does not stall the run. */
const PATIENCE_MS = 45_000;
/** Longer than a run takes that fails twice, and also meets faults of the server. */
const REMINDER_PATIENCE_MS = 180_000;
const START_MS = 120_000;
const TICK_MS = 5;

// What the process may hold at rest. In the full run, a leak of one a fault or a kilobyte a question goes past these.
const MAX_SOCKETS = 2 * BOTS.length;
const MAX_TIMERS = 10 * BOTS.length;
const MAX_HEAP_GROWTH = 3 * 1024 * 1024;
/** Loose, since it moves in steps as V8 sizes its heaps, and each account's search index may fill a 32 MB cache. */
const MAX_RESIDENT_GROWTH = 64 * 1024 * 1024 * BOTS.length;
/** A shorter run is still warming up, and its heap moves by megabytes either way, so its memory tells nothing of a leak. */
const LEAST_QUESTIONS_FOR_MEMORY = 2000;

class Soak {
  readonly #plan: Plan;
  readonly #fake: FakeDmwork;
  readonly #subject: Subject;
  readonly #crowd: Crowd;
  readonly #reminders: Reminders;
  readonly #trouble: Trouble;
  readonly #dice: Dice;
  readonly #happened = { "kill -9": 0, "member joined": 0, "member left": 0 };
  readonly #rests: Report["rests"] = [];

  constructor(plan: Plan, fake: FakeDmwork) {
    this.#plan = plan;
    this.#fake = fake;
    this.#dice = new Dice(plan.seed);
    this.#crowd = new Crowd(fake, this.#dice);
    this.#reminders = new Reminders(fake, new Dice(plan.seed + 1));
    this.#trouble = new Trouble(fake, this.#crowd, this.#dice);
    // The crowd answers no request for a yes, and the ledger judges a read by the asker's own rights.
    const shared = {
      apiUrl: fake.apiUrl,
      textChunkLimit: 50_000,
      recall: { audience: "requester" },
      maxTurnsPerHour: 0,
      schedules: { maxPerPerson: 100 },
    };
    // One account merges a sender's bursts, and the others answer each message alone.
    const accountOf = (bot: string, at: number): [string, object] => [
      bot,
      { ...shared, botToken: fake.tokenOf(bot), debounceMs: at === 0 ? 20 : 0 },
    ];
    this.#subject = new Subject(Object.fromEntries(BOTS.map(accountOf)));
  }

  async run(onProgress: (asked: number) => void): Promise<Report> {
    const startedAt = performance.now();
    try {
      this.#subject.start();
      await this.#connected();
      await this.#play(onProgress);
      const stopped = await this.#subject.stop();
      this.#collect();
      return this.#report(stopped, (performance.now() - startedAt) / 1000);
    } finally {
      await this.#subject.remove();
    }
  }

  async #play(onProgress: (asked: number) => void): Promise<void> {
    const { questions, kills, rests, faultEvery } = this.#plan;
    const half = questions / 2;
    const killsAt = Array.from({ length: kills }, (_, at) => Math.floor((half * (at + 1)) / (kills + 1)));
    const restsAt = Array.from({ length: rests }, (_, at) => Math.floor(half + (half * at) / (rests - 1)));
    let wasKilled = false;
    for (let asked = 1; asked <= questions; asked++) {
      await this.#until(() => this.#waiting() < WINDOW, PATIENCE_MS);
      this.#crowd.ask(asked / questions);
      if (this.#dice.oneIn(4)) this.#crowd.chat();
      if (asked % 10 === 1) this.#reminders.wish();
      if (this.#dice.oneIn(8)) this.#happened[`member ${this.#crowd.move()}`]++;
      if (asked % faultEvery === 0) this.#trouble.deal();
      if (killsAt.includes(asked)) {
        if (wasKilled) await this.#connected();
        await this.#killInMidTurn();
        wasKilled = true;
      }
      if (asked === questions) await this.#until(() => this.#reminders.missing.length === 0, REMINDER_PATIENCE_MS);
      if (restsAt.includes(asked)) await this.#rest(asked);
      onProgress(asked);
      await sleep(1);
    }
  }

  async #killInMidTurn(): Promise<void> {
    const hold = this.#fake.hold("sendMessage", { after: true });
    let isHeld = false;
    void hold.arrived.then(() => (isHeld = true));
    await this.#until(() => isHeld || this.#waiting() === 0, PATIENCE_MS);
    await this.#subject.kill();
    hold.release();
    this.#happened["kill -9"]++;
    for (const bot of BOTS) this.#fake.sockets.drop(bot);
    this.#subject.start();
  }

  /** Waits for the work to end, and then for idle HTTP connections to close. */
  async #rest(questions: number): Promise<void> {
    await this.#connected();
    const left = (): number => this.#crowd.ledger.unansweredSince(0);
    // However slow the machine, a question counts as lost only once the answers have stopped.
    for (let before = left(); before > 0 && (await this.#until(() => left() < before, PATIENCE_MS));) before = left();
    await this.#until(() => !this.#trouble.isPending, PATIENCE_MS);
    const isAtRest = ({ sockets, timers }: Usage): boolean => sockets <= MAX_SOCKETS && timers <= MAX_TIMERS;
    for (const giveUpAt = Date.now() + PATIENCE_MS; ; await this.#until(() => false, 250)) {
      const isLate = Date.now() >= giveUpAt;
      if (!isLate && !isAtRest(await this.#subject.usage())) continue;
      // Collections are slow, so they wait until now. Finalizers run between them, and free more.
      const usage = await this.#subject.usage({ collections: 3 });
      if (isLate || isAtRest(usage)) return void this.#rests.push({ questions, ...usage });
    }
  }

  async #connected(): Promise<void> {
    const isUp = (): boolean => BOTS.every((bot) => this.#fake.sockets.isConnected(bot));
    if (!(await this.#until(isUp, START_MS))) throw new Error(`The accounts did not connect:\n${this.#subject.output}`);
  }

  #waiting(): number {
    return this.#crowd.ledger.unansweredSince(Date.now() - PATIENCE_MS);
  }

  async #until(isReady: () => boolean, limitMs: number): Promise<boolean> {
    for (const giveUpAt = Date.now() + limitMs; Date.now() <= giveUpAt; await sleep(TICK_MS)) {
      this.#subject.requireRunning();
      this.#trouble.tick();
      this.#collect();
      if (isReady()) return true;
    }
    return false;
  }

  /** Moves the fake's records into the ledger. */
  #collect(): void {
    const { ledger } = this.#crowd;
    for (const { bot = "", body, at } of this.#fake.requestsTo("sendMessage")) {
      const { channel_id, channel_type, payload } = body as Record<string, string | number> & {
        payload: { content: unknown };
      };
      const answer = typeof payload.content === "string" && answerIn(payload.content);
      if (answer) ledger.replied({ bot, at, answer, target: `${channel_type === 1 ? "user" : "group"}:${channel_id}` });
    }
    for (const { bot, target, text = "" } of this.#fake.sent) {
      const answer = answerIn(text);
      if (answer) ledger.posted({ bot, target, answer });
    }
    for (const sent of this.#fake.sent) this.#reminders.posted(sent);
    this.#fake.clearRecords();
  }

  #report(stopped: boolean, seconds: number): Report {
    const { findings, ...counts } = this.#crowd.ledger.judge();
    const { findings: reminderFindings, ...reminderCounts } = this.#reminders.judge();
    const faults = { ...this.#trouble.hits, ...this.#happened };
    const rests = this.#rests;
    const growth = rests.at(-1)!.heapBytes - Math.min(...rests.map(({ heapBytes }) => heapBytes));
    const residentGrowth = rests.at(-1)!.rssBytes - rests[0]!.rssBytes;
    const isLong = this.#plan.questions >= LEAST_QUESTIONS_FOR_MEMORY;
    const failures = [
      ...findings,
      ...reminderFindings,
      ...rests.flatMap(({ questions, sockets, timers }) =>
        sockets > MAX_SOCKETS || timers > MAX_TIMERS
          ? [`${sockets} sockets and ${timers} timers were left after ${questions} questions`]
          : [],
      ),
      ...(isLong && growth > MAX_HEAP_GROWTH ? [`the heap grew by ${growth} bytes`] : []),
      ...(isLong && residentGrowth > MAX_RESIDENT_GROWTH ? [`resident memory grew by ${residentGrowth} bytes`] : []),
      ...(stopped ? [] : [`the process did not end cleanly when its accounts stopped:\n${this.#subject.output}`]),
      ...Object.entries(faults).flatMap(([name, hits]) =>
        hits === 0 ? [`never tried: ${name}. Ask more questions`] : [],
      ),
    ];
    return { ...counts, ...reminderCounts, messages: this.#crowd.posted, seconds, faults, rests, failures };
  }
}

/** Every wait in it has a limit, so it ends by itself whatever the process under test does. */
export async function soak(plan: Plan, onProgress: (asked: number) => void = () => undefined): Promise<Report> {
  const fake = await new FakeDmwork().listen();
  try {
    return await new Soak(plan, fake).run(onProgress);
  } finally {
    await fake.close();
  }
}
