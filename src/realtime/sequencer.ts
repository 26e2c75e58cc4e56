import { isPersonaCopy } from "../client/authorship.ts";
import { sentAt } from "../client/message-time.ts";
import type { Message } from "../client/message.ts";
import { PayloadType } from "../client/payload.ts";
import { isJoinNotice } from "./backlog.ts";
import type { OpenMessage, Store } from "./positions.ts";
import { type Arrival, MAX_QUEUED_TEXT, type Queue } from "./queue.ts";
import { RecentIds } from "./recent.ts";

const REMEMBERED_IDS = 10_000;
/** How far timestamps may disagree with the order of sequences. */
const CLOCK_SLACK_SECONDS = 5;

/** A conversation that has to wait for history. */
interface Wait {
  /** Live messages, by sequence. */
  held: Map<number, Arrival>;
  /** The highest sequence heard live, whether or not there was room to hold it. */
  heard: number;
  /** What an earlier run handed out and did not finish, oldest first. It goes before anything newer. */
  unfinished: OpenMessage[];
}

export interface SequencerOptions {
  botId: string;
  includeOwn: boolean;
  personaCopies: boolean;
  maxHeld: number;
  store: Store;
  queue: Queue;
  /** A live message cannot go out until its conversation's history has been read. */
  onGap: (target: string) => void;
}

/** Merges live messages and history, so that each conversation's messages go out in order and once. */
export class Sequencer {
  /** Whether there has been a time without a connection, so that a first message may not be the first. */
  interrupted = false;
  readonly #options: SequencerOptions;
  readonly #store: Store;
  readonly #recent = new RecentIds(REMEMBERED_IDS);
  readonly #waits = new Map<string, Wait>();
  /** Where a cursor was set without history to vouch for what lies below it. */
  readonly #unprovenBelow = new Map<string, number>();
  #heldCount = 0;
  #heldSize = 0;

  constructor(options: SequencerOptions) {
    this.#options = options;
    this.#store = options.store;
    for (const open of [...this.#store.positions.open.values()].sort((a, b) => a.seq - b.seq)) {
      this.#waitOf(open.target).unfinished.push(open);
    }
  }

  get waitingTargets(): string[] {
    return [...this.#waits.keys()];
  }

  cursorOf(target: string): number | undefined {
    return this.#store.positions.cursors.get(target)?.seq;
  }

  heardIn(target: string): number {
    return this.#waits.get(target)?.heard ?? 0;
  }

  unfinishedIn(target: string): readonly OpenMessage[] {
    return this.#waits.get(target)?.unfinished ?? [];
  }

  /** A command. It has no place in the order, and a recall must not wait behind a catch-up. */
  command(arrival: Arrival): void {
    const { message } = arrival;
    if (this.#isWanted(message)) this.#queueOnce(arrival);
  }

  live(arrival: Arrival): void {
    const { target, message_seq: seq, timestamp, qualified } = arrival.message;
    const cursor = this.#store.positions.cursors.get(target);
    if (cursor && seq <= cursor.seq) {
      // Older servers may count each space of a DM apart, so there only the id tells a repeat.
      if (qualified || seq < (this.#unprovenBelow.get(target) ?? 0)) return this.#take(arrival);
      if (timestamp <= cursor.timestamp + CLOCK_SLACK_SECONDS) return;
      // A newer message with an older sequence: the server's log was wiped or restored.
      this.#store.record(["floor", target, (cursor.timestamp + 1) * 1000]);
      this.#store.record(["forget", target]);
      return this.#hold(arrival);
    }
    const wait = this.#waits.get(target);
    if (seq === (cursor?.seq ?? 0) + 1 && !wait?.unfinished.length) {
      this.#take(arrival);
      if (wait) this.#releaseNext(target);
    } else if (!cursor && !wait && !this.interrupted) {
      this.#jumpTo(arrival);
    } else {
      this.#hold(arrival);
    }
  }

  /** Keeps a first live message from setting the cursor while the conversation's history is on its way. */
  expectHistory(target: string): void {
    this.#waitOf(target);
  }

  /** The next message of history. Says whether the consumer gets it as one that was missed. */
  fetched(arrival: Arrival): boolean {
    const { target, message_seq: seq, timestamp, payload } = arrival.message;
    if (seq <= (this.cursorOf(target) ?? 0)) return false;
    const held = this.#unhold(target, seq);
    // Only a member's imitation of a command is kept in history, and commands count when they are live.
    if (payload.type === PayloadType.COMMAND) this.#store.record(["cursor", target, seq, timestamp]);
    else this.#take(held ?? arrival);
    return !held && payload.type !== PayloadType.COMMAND && this.#isWanted(arrival.message);
  }

  /** Moves past history that is not to be delivered. Messages that were heard live go out regardless. */
  skipTo(target: string, seq: number, timestamp: number): void {
    this.#releaseHeld(target, seq, (arrival) => this.#take(arrival));
    this.#store.record(["cursor", target, seq, timestamp]);
  }

  /** Settles the oldest unfinished message: it goes out again, or is given up if there is no `arrival`. */
  resume(target: string, arrival: Arrival | undefined): void {
    const open = this.#waits.get(target)?.unfinished.shift();
    if (arrival) this.#queueOnce(arrival);
    else if (open) this.#store.record(["done", open.id]);
  }

  /** History has given all that it can. What was heard live up to `seq` goes out, across a gap if need be. */
  settle(target: string, seq: number): void {
    this.#releaseHeld(target, Math.max(seq, this.cursorOf(target) ?? 0), (arrival) => this.#jumpTo(arrival));
    this.#releaseNext(target);
    const wait = this.#waits.get(target);
    if (wait && wait.heard <= Math.max(seq, this.cursorOf(target) ?? 0)) this.#waits.delete(target);
  }

  #isWanted(message: Message): boolean {
    const { botId, includeOwn, personaCopies } = this.#options;
    if (isPersonaCopy(message)) return personaCopies;
    return includeOwn || message.from_uid !== botId || message.payload.type === PayloadType.COMMAND;
  }

  #queueOnce(arrival: Arrival): void {
    if (this.#recent.add(arrival.message.message_id)) this.#options.queue.push(arrival);
  }

  #take(arrival: Arrival): void {
    const { message } = arrival;
    const { target, message_seq: seq, timestamp, message_id: id } = message;
    if (isJoinNotice(message, this.#options.botId)) {
      const at = sentAt(message);
      // The end of a second stands for any time in it, and a floor must err early.
      this.#store.record(["floor", target, at % 1000 === 999 ? at - 999 : at]);
    }
    const goesOut = this.#isWanted(message) && this.#recent.add(id);
    const staysOpen = goesOut && this.#store.durable;
    this.#store.record(staysOpen ? ["open", target, seq, timestamp, id] : ["cursor", target, seq, timestamp]);
    if (goesOut) this.#options.queue.push(arrival);
  }

  #jumpTo(arrival: Arrival): void {
    const { target, message_seq: seq } = arrival.message;
    if (seq > (this.cursorOf(target) ?? 0) + 1) this.#unprovenBelow.set(target, seq);
    this.#take(arrival);
  }

  #waitOf(target: string): Wait {
    const wait = this.#waits.get(target) ?? { held: new Map(), heard: 0, unfinished: [] };
    this.#waits.set(target, wait);
    return wait;
  }

  #hold(arrival: Arrival): void {
    const { target, message_seq: seq } = arrival.message;
    const wait = this.#waitOf(target);
    wait.heard = Math.max(wait.heard, seq);
    // Without room the message is let go: history has it, and `heard` says how far to read.
    if (!wait.held.has(seq) && this.#heldCount < this.#options.maxHeld && this.#heldSize < MAX_QUEUED_TEXT) {
      wait.held.set(seq, arrival);
      this.#heldCount++;
      this.#heldSize += arrival.size;
    }
    this.#options.onGap(target);
  }

  #unhold(target: string, seq: number): Arrival | undefined {
    const held = this.#waits.get(target)?.held;
    const arrival = held?.get(seq);
    if (!arrival) return undefined;
    held?.delete(seq);
    this.#heldCount--;
    this.#heldSize -= arrival.size;
    return arrival;
  }

  #releaseHeld(target: string, through: number, release: (arrival: Arrival) => void): void {
    const due = [...(this.#waits.get(target)?.held.keys() ?? [])].filter((seq) => seq <= through);
    for (const seq of due.sort((a, b) => a - b)) {
      const arrival = this.#unhold(target, seq);
      if (arrival) release(arrival);
    }
  }

  #releaseNext(target: string): void {
    for (let next; (next = this.#unhold(target, (this.cursorOf(target) ?? 0) + 1));) this.#take(next);
  }
}
