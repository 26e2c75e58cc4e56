import { BLOCK_SIZE, Field, FIELDS, type Outline, personKey, Trait } from "./outline.ts";

/** After this many seconds without a message, a conversation is about something else. */
const SILENCE = 30 * 60;
/** How many messages away a message can still be about the same thing. */
export const MAX_DISTANCE = 40;
/** The addressee of a message that mentions everyone. */
const EVERYONE = personKey("*");

/**
 * The messages of one conversation that the asker may see, numbered from 0 with no gaps. Everything that ranking counts
 * or measures is counted in these places, so a hidden message changes nothing.
 */
export class Timeline {
  readonly length: number;
  readonly seqs: Uint32Array;
  readonly times: Uint32Array;
  readonly speakers: Uint32Array;
  /** Whom each message mentions first, or else quotes. 0 is nobody in particular. */
  readonly addressees: Uint32Array;
  readonly traits: Uint16Array;
  /** 1 for a message that follows a silence. */
  readonly opens: Uint8Array;
  /** For a message that quotes another, or is the first from someone whom another has mentioned: that other's place. */
  readonly parents = new Map<number, number>();
  /** The same for quotes alone. */
  readonly quotes = new Map<number, number>();
  /** For each term of the question, the places of the messages that have it, in order. */
  readonly holders: Uint32Array[];
  /** By place, the terms that each passage of a long message has. */
  readonly passages = new Map<number, number[][]>();

  /** Messages are kept from `notBefore` to `notAfter`, in seconds. */
  constructor({ blocks, holders, passages }: Outline, notBefore: number, notAfter: number) {
    const room = [...blocks.values()].reduce((sum, block) => sum + block.length / FIELDS, 0);
    const [seqs, times, speakers] = [new Uint32Array(room), new Uint32Array(room), new Uint32Array(room)];
    [this.seqs, this.times, this.speakers] = [seqs, times, speakers];
    [this.addressees, this.traits, this.opens] = [new Uint32Array(room), new Uint16Array(room), new Uint8Array(room)];
    const quotes: [place: number, quotedSeq: number][] = [];
    const mentioned = new Map<number, number>();
    let [length, lastTime] = [0, -Infinity];
    for (const [number, block] of [...blocks].sort(([a], [b]) => a - b)) {
      for (let at = 0, seq = number * BLOCK_SIZE; at < block.length; at += FIELDS, seq++) {
        const time = block[at + Field.TIME] ?? 0;
        if (time === 0 || time < notBefore || time > notAfter) continue;
        const speaker = block[at + Field.SPEAKER] ?? 0;
        seqs[length] = seq;
        times[length] = time;
        speakers[length] = speaker;
        this.traits[length] = block[at + Field.TRAITS] ?? 0;
        this.opens[length] = Number(time - lastTime > SILENCE);
        const mention = mentioned.size > 0 ? mentioned.get(speaker) : undefined;
        if (mention !== undefined && mentioned.delete(speaker) && length - mention <= MAX_DISTANCE)
          this.parents.set(length, mention);
        const addressee = block[at + Field.ADDRESSEE] ?? 0;
        if (addressee !== 0 && addressee !== EVERYONE) mentioned.set((this.addressees[length] = addressee), length);
        if (block[at + Field.QUOTED_SEQ]) quotes.push([length, block[at + Field.QUOTED_SEQ] ?? 0]);
        lastTime = time;
        length++;
      }
    }
    this.length = length;
    for (const [place, quotedSeq] of quotes) {
      const parent = this.#placeFrom(quotedSeq, 0);
      if (parent >= place || seqs[parent] !== quotedSeq) continue;
      this.parents.set(place, parent);
      this.quotes.set(place, parent);
      this.addressees[place] ||= speakers[parent] ?? 0;
    }
    for (const [seq, own] of passages) for (const place of this.#placesOf([seq])) this.passages.set(place, own);
    this.holders = holders.map((list) => this.#placesOf(list));
  }

  asksAt(place: number): boolean {
    return ((this.traits[place] ?? 0) & (Trait.HAS_QUESTION | Trait.ASKS)) !== 0;
  }

  /** Nothing for a message that is not in it. */
  placeOf(seq: number): number | undefined {
    const place = this.#placeFrom(seq, 0);
    return place < this.length && this.seqs[place] === seq ? place : undefined;
  }

  #placesOf(seqs: number[]): Uint32Array {
    const places = new Uint32Array(seqs).sort();
    let [count, from] = [0, 0];
    for (const seq of places) {
      from = this.#placeFrom(seq, from);
      if (from < this.length && this.seqs[from] === seq) places[count++] = from++;
    }
    return places.subarray(0, count);
  }

  /** The first place, from `low` on, whose sequence is not below this one. */
  #placeFrom(seq: number, from: number): number {
    // Sequences rise by at least one from place to place, which bounds the search.
    let [low, high] = [from, Math.min(this.length, from + Math.max(0, seq - (this.seqs[from] ?? 0)))];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.seqs[middle] ?? 0) < seq) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
