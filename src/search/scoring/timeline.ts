import { BLOCK_SIZE, Field, FIELDS, type Outline } from "./outline.ts";

/** After this many seconds without a message, a conversation is about something else. */
const SILENCE = 30 * 60;
/** How many messages away a message can still be about the same thing. */
export const MAX_DISTANCE = 40;

/**
 * The messages of one conversation that the asker may see, numbered from 0 with no gaps. Everything that ranking counts
 * or measures is counted in these places, so a hidden message changes nothing.
 */
export class Timeline {
  readonly length: number;
  readonly seqs: Uint32Array;
  readonly times: Uint32Array;
  readonly speakers: Uint32Array;
  readonly traits: Uint16Array;
  /** 1 for a message that follows a silence. */
  readonly opens: Uint8Array;
  /** For a message that quotes another, or is the first from someone whom another has mentioned: that other's place. */
  readonly parents = new Map<number, number>();
  /** For each term of the question, the places of the messages that have it, in order. */
  readonly holders: Uint32Array[];

  /** Messages are kept from `notBefore` to `notAfter`, in seconds. */
  constructor({ blocks, holders }: Outline, notBefore: number, notAfter: number) {
    const room = [...blocks.values()].reduce((sum, block) => sum + block.length / FIELDS, 0);
    const [seqs, times, speakers] = [new Uint32Array(room), new Uint32Array(room), new Uint32Array(room)];
    [this.seqs, this.times, this.speakers] = [seqs, times, speakers];
    [this.traits, this.opens] = [new Uint16Array(room), new Uint8Array(room)];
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
        if (block[at + Field.ADDRESSEE]) mentioned.set(block[at + Field.ADDRESSEE] ?? 0, length);
        if (block[at + Field.QUOTED_SEQ]) quotes.push([length, block[at + Field.QUOTED_SEQ] ?? 0]);
        lastTime = time;
        length++;
      }
    }
    this.length = length;
    for (const [place, quotedSeq] of quotes) {
      const parent = this.#placeFrom(quotedSeq, 0);
      if (parent < place && seqs[parent] === quotedSeq) this.parents.set(place, parent);
    }
    this.holders = holders.map((list) => this.#placesOf(list));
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
