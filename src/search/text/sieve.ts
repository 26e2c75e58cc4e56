// A Bloom filter of a file's words. It tells from a few bytes that a file cannot match, so that its text need not be read.
// Unlike the full-text table, it is erased at once with its file, however many words that has. The index stores it, so a
// change here needs a new format.

/** With these, about one absent word in 130 gets through. */
const BITS_PER_TOKEN = 10;
const PROBES = 7;

/** A token's two hashes, from which the places of its bits follow. */
export type Fingerprint = readonly [start: number, step: number];

function mixed(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

export function fingerprintOf(token: string): Fingerprint {
  let hash = 0x811c9dc5;
  for (let at = 0; at < token.length; at++) hash = Math.imul(hash ^ token.charCodeAt(at), 0x01000193);
  return [mixed(hash), mixed(~hash)];
}

export function emptySieve(tokenCount: number): Uint8Array {
  // An odd length keeps the probes from coming round to the same few bits.
  return new Uint8Array(Math.ceil((tokenCount * BITS_PER_TOKEN) / 8 + 16) | 1);
}

export function addToSieve(sieve: Uint8Array, [start, step]: Fingerprint): void {
  for (let probe = 0; probe < PROBES; probe++) {
    const bit = (start + probe * step) % (8 * sieve.length);
    sieve[bit >>> 3] = (sieve[bit >>> 3] ?? 0) | (1 << (bit & 7));
  }
}

/** Never false for a token that was added. */
export function mayHold(sieve: Uint8Array, [start, step]: Fingerprint): boolean {
  for (let probe = 0; probe < PROBES; probe++) {
    const bit = (start + probe * step) % (8 * sieve.length);
    if (((sieve[bit >>> 3] ?? 0) & (1 << (bit & 7))) === 0) return false;
  }
  return true;
}
