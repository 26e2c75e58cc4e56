import { isPersonaCopy } from "../../client/authorship.ts";
import { sentAt } from "../../client/message-time.ts";
import type { Message } from "../../client/message.ts";
import { PayloadType } from "../../client/payloads/payload.ts";
import { type Arrival, MAX_QUEUED_TEXT, type Queue } from "../queue.ts";
import type { OpenMessage, Store } from "../state/positions.ts";
import { isJoinNotice } from "./missed-pages.ts";

const REMEMBERED_IDS = 10_000;
/** How far timestamps may disagree with the order of sequences. */
const CLOCK_SLACK_SECONDS = 5;

/** Remembers at least the last `size` ids, and at most twice as many. */
class RecentIds {
  readonly #size: number;
  #newer = new Set<string>();
  #older = new Set<string>();

  constructor(size: number) {
    this.#size = size;
  }

  /** Says whether the id is new. */
  add(id: string): boolean {
    if (this.#newer.has(id) || this.#older.has(id)) return false;
    if (this.#newer.size >= this.#size) {
      this.#older = this.#newer;
      this.#newer = new Set();
    }
    this.#newer.add(id);
    return true;
  }
}

/** The state of a conversation whose live messages are held back until its history has been fetched. */
interface Wait {
  /** Live messages, by sequence. */
  held: Map<number, Arrival>;
  /** The highest sequence that the socket has delivered, even if there was no room to hold that message. */
  heard: number;
  /**
   * Messages that were delivered before a restart and never marked as done, oldest first. They are delivered again
   * before anything newer.
   */
  unfinished: OpenMessage[];
}

export interface OrderingOptions {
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
export class Ordering {
  /**
   * Whether the bot has been offline. If so, the first live message of a conversation may have missed ones before it.
   */
  interrupted = false;
  readonly #options: OrderingOptions;
  readonly #store: Store;
  readonly #recent = new RecentIds(REMEMBERED_IDS);
  readonly #waits = new Map<string, Wait>();
  /**
   * For conversations whose cursor was set by a live message: messages below this sequence were never checked against
   * history.
   */
  readonly #unprovenBelow = new Map<string, number>();
  #heldCount = 0;
  #heldSize = 0;

  constructor(options: OrderingOptions) {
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

  /** Delivers a command at once. Commands have no sequence, and a revocation must not wait for a catch-up to end. */
  command(arrival: Arrival): void {
    const { message } = arrival;
    if (this.#isWanted(message)) this.#queueOnce(arrival);
  }

  live(arrival: Arrival): void {
    const { target, message_seq: seq, timestamp, qualified } = arrival.message;
    const cursor = this.#store.positions.cursors.get(target);
    if (cursor && seq <= cursor.seq) {
      // Older servers may number a DM's messages separately in each space. There a low sequence does not mean a repeat,
      // so repeats are found by id.
      if (qualified || seq < (this.#unprovenBelow.get(target) ?? 0)) return this.#take(arrival);
      if (timestamp <= cursor.timestamp + CLOCK_SLACK_SECONDS) return;
      // A newer message with a lower sequence means that the server's log was wiped or restored. Start the conversation
      // again.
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

  /**
   * Holds the conversation's live messages until its history has been fetched. Otherwise the first of them would move
   * the cursor past the missed ones.
   */
  expectHistory(target: string): void {
    this.#waitOf(target);
  }

  /** Takes in the next message from history. Returns true if it is delivered as a missed message. */
  fetched(arrival: Arrival): boolean {
    const { target, message_seq: seq, timestamp, payload } = arrival.message;
    if (seq <= (this.cursorOf(target) ?? 0)) return false;
    const held = this.#unhold(target, seq);
    // Real commands are never stored, so one in history is a member's imitation. Skip it.
    if (payload.type === PayloadType.COMMAND) this.#store.record(["cursor", target, seq, timestamp]);
    else this.#take(held ?? arrival);
    return !held && payload.type !== PayloadType.COMMAND && this.#isWanted(arrival.message);
  }

  /** Moves past history that is not to be delivered. Messages that were heard live go out regardless. */
  skipTo(target: string, seq: number, timestamp: number): void {
    this.#releaseHeld(target, seq, (arrival) => this.#take(arrival));
    this.#store.record(["cursor", target, seq, timestamp]);
  }

  /**
   * Delivers the oldest unfinished message again. Without an `arrival`, history no longer has it, and it is given up.
   */
  resume(target: string, arrival: Arrival | undefined): void {
    const open = this.#waits.get(target)?.unfinished.shift();
    if (arrival) this.#queueOnce(arrival);
    else if (open) this.#store.record(["done", open.id]);
  }

  /**
   * Call this when history has no more to give. Held live messages up to `seq` are then delivered, even if some before
   * them are missing.
   */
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
      // sentAt gives .999 when it knows only the second. Round down, so that messages sent just after the bot joined
      // are kept.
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
    // If there is no room, drop the message. It is fetched from history later, which is read as far as `heard`.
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
