import type { ActiveFault, FakeDmwork, Fault, Operations, PostedMessage } from "../../src/testing/index.ts";
import { BOTS, type Crowd } from "./crowd.ts";
import type { Dice } from "./dice.ts";

const OUTAGE_MS = 700;

const SOCKET_FAULTS: Record<string, (fake: FakeDmwork, bot: string, heard: readonly PostedMessage[]) => void> = {
  "dropped socket": (fake, bot) => fake.sockets.drop(bot),
  "silent socket": (fake, bot) => fake.sockets.silence(bot),
  kick: (fake, bot) => fake.sockets.kick(bot),
  "broken frame": (fake, bot) => fake.sockets.sendBrokenFrame(bot),
  // The oldest question, the newest, and all that wait for an ack.
  redelivery: (fake, bot, heard) => {
    for (const message of [heard.at(0), heard.at(-1), undefined]) fake.sockets.redeliver(message, bot);
  },
  "refused sockets": (fake, bot) => fake.sockets.drop(bot),
};

const HTTP_FAULTS: Record<string, Fault> = {
  "429": { kind: "rateLimit", retryAfter: 1 },
  "5xx from a proxy": { kind: "status", status: 502 },
  "5xx from the server": { kind: "refuse", code: "send_failed", status: 500 },
  // Longer than a member list is good for.
  "slow body": { kind: "slowBody", ms: 1500 },
  "cut-off body": { kind: "cutBody" },
  "reset connection": { kind: "reset" },
};

/** With the most requests that one fault hits. A read's is long enough to outlast a call's retries. */
const AIMS: [Operations, number][] = [
  ["*", 12],
  ["*", 12],
  ["syncMessages", 40],
  ["listGroupMembers", 40],
  ["sendMessage", 3],
];

/** A send that fails, with whether the server had posted it. Every run must meet both. */
const SEND_FAULTS: Record<string, boolean> = { "swallowed reply": false, "posted reply that seems to fail": true };

const TROUBLES: string[] = [SOCKET_FAULTS, HTTP_FAULTS, SEND_FAULTS].flatMap((kinds) => Object.keys(kinds));

/** Deals the faults from a shuffled deck, so that even a short run has every kind. */
export class Trouble {
  readonly #fake: FakeDmwork;
  readonly #crowd: Crowd;
  readonly #dice: Dice;
  readonly #dealt: { name: string; fault: Pick<ActiveFault, "hits"> }[] = [];
  #deck: string[] = [];
  #waiting: { name: string; bot: string }[] = [];
  #refusingUntil = 0;

  constructor(fake: FakeDmwork, crowd: Crowd, dice: Dice) {
    this.#fake = fake;
    this.#crowd = crowd;
    this.#dice = dice;
  }

  /** How many sockets or requests each kind has hit. */
  get hits(): Record<string, number> {
    const hits = Object.fromEntries(TROUBLES.map((name) => [name, 0]));
    for (const { name, fault } of this.#dealt) hits[name]! += fault.hits;
    return hits;
  }

  get isPending(): boolean {
    return this.#waiting.length > 0 || Date.now() < this.#refusingUntil;
  }

  deal(): void {
    const dice = this.#dice;
    if (this.#deck.length === 0) this.#deck = dice.shuffled(TROUBLES);
    const name = this.#deck.pop()!;
    if (name in SEND_FAULTS) {
      const options = { times: 1, after: SEND_FAULTS[name] === true };
      return void this.#dealt.push({
        name,
        fault: this.#fake.fault("sendMessage", { kind: "status", status: 502 }, options),
      });
    }
    const fault = HTTP_FAULTS[name];
    if (!fault) return void this.#waiting.push({ name, bot: dice.pick(BOTS) });
    const [operations, most] = dice.pick(AIMS);
    const times = 1 + dice.below(fault.kind === "rateLimit" ? 3 : most);
    // With `after` the server does the work, and only its answer fails.
    const after = fault.kind !== "rateLimit" && dice.oneIn(2);
    this.#dealt.push({ name, fault: this.#fake.fault(operations, fault, { times, after }) });
  }

  /** A socket's fault waits here until the bot has a socket. */
  tick(): void {
    const { sockets } = this.#fake;
    this.#waiting = this.#waiting.filter(({ name, bot }) => {
      if (!sockets.isConnected(bot)) return true;
      if (name === "refused sockets") this.#refusingUntil = Date.now() + OUTAGE_MS;
      SOCKET_FAULTS[name]!(this.#fake, bot, this.#crowd.questionsTo(bot));
      this.#dealt.push({ name, fault: { hits: 1 } });
      return false;
    });
    sockets.refuseConnections(Date.now() < this.#refusingUntil);
  }
}
