// A vector is stored twice: as one bit for each number, which is quick to read for every message, and as one byte for
// each, which is read only for the few that may be hits. The index stores both, so a change here needs a new format.

/** An estimate is about 0.75 / √dimensions off. This many of those units are allowed for. */
const MARGIN = 1.2;

export function unit(vector: ArrayLike<number>): Float32Array {
  const values = Float32Array.from(vector);
  const length = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0)) || 1;
  return values.map((value) => value / length);
}

/** Most models put all texts near one direction. Without it taken off, most bits would be the same for every text. */
export function centred(vector: Float32Array, centre: Float32Array): Float32Array {
  return unit(unit(vector).map((value, at) => value - (centre[at] ?? 0)));
}

export function bytesOf(vector: Float32Array): Int8Array {
  const largest = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  return Int8Array.from(vector, (value) => Math.round((127 * value) / largest));
}

/** The first byte says that there is a vector. */
export function sketchWidth(dimensions: number): number {
  return 1 + Math.ceil(dimensions / 8);
}

export function sketchOf(vector: Float32Array): Uint8Array {
  const sketch = new Uint8Array(sketchWidth(vector.length));
  sketch[0] = 1;
  vector.forEach((value, at) => {
    if (value > 0) sketch[1 + (at >> 3)] = (sketch[1 + (at >> 3)] ?? 0) | (1 << (at & 7));
  });
  return sketch;
}

/** A question's centred vector, ready to be compared with many stored ones. */
export class Probe {
  readonly width: number;
  readonly margin: number;
  readonly #vector: Float32Array;
  /** What each value of each byte of a sketch adds to the estimate. */
  readonly #table: Float32Array;

  constructor(vector: Float32Array) {
    this.#vector = vector;
    this.width = sketchWidth(vector.length);
    this.margin = MARGIN / Math.sqrt(vector.length);
    // For numbers that are spread like a bell, this factor turns the sum over signs into a cosine.
    const scale = Math.sqrt(Math.PI / 2 / vector.length);
    this.#table = new Float32Array((this.width - 1) * 256).map((_, at) => {
      let sum = 0;
      for (let bit = 0; bit < 8; bit++) sum += (vector[(at >> 8) * 8 + bit] ?? 0) * ((at >> bit) & 1 ? 1 : -1);
      return sum * scale;
    });
  }

  /** The likeness to the sketch that starts at this offset, or NaN if there is none. */
  estimate(sketches: Uint8Array, offset: number): number {
    if (offset >= sketches.length || sketches[offset] === 0) return NaN;
    const table = this.#table;
    let sum = 0;
    for (let at = offset + 1, row = 0; row < table.length; at++, row += 256)
      sum += table[row + (sketches[at] ?? 0)] ?? 0;
    return sum;
  }

  exact(bytes: Int8Array): number {
    let [product, squares] = [0, 0];
    for (let at = 0; at < bytes.length; at++) {
      const value = bytes[at] ?? 0;
      product += value * (this.#vector[at] ?? 0);
      squares += value * value;
    }
    return product / (Math.sqrt(squares) || 1);
  }
}
