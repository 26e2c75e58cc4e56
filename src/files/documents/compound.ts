import { Unreadable } from "./outcome.ts";

const SIGNATURE = Buffer.from("d0cf11e0a1b11ae1", "hex");
/** A sector's number from here up marks the end of a chain, or no sector. */
const NO_SECTOR = 0xfffffffa;
const ENTRY_BYTES = 128;
const SMALL_SECTOR_BYTES = 64;
/** A shorter stream lies in small sectors, inside a stream of the root's. */
const SMALL_STREAM_BYTES = 4096;
const STREAM = 2;

export function isCompoundFile(bytes: Buffer): boolean {
  return bytes.subarray(0, SIGNATURE.length).equals(SIGNATURE);
}

/** Joins the sectors of a chain. `table` gives the number of the sector that follows each. */
function chain(data: Buffer, sectorBytes: number, table: Buffer, first: number): Buffer {
  const sectors: Buffer[] = [];
  for (let at = first; at < NO_SECTOR && at * sectorBytes < data.length;) {
    // A chain with more sectors than the file has must run in a circle.
    if (sectors.length * sectorBytes > data.length) throw new Unreadable("damaged");
    sectors.push(data.subarray(at * sectorBytes, (at + 1) * sectorBytes));
    at = 4 * at + 4 <= table.length ? table.readUInt32LE(4 * at) : NO_SECTOR;
  }
  return Buffer.concat(sectors);
}

/** Reads the streams at the top of a compound file, such as a .doc or an .xls. A malformed one makes it throw. */
export class CompoundFile {
  readonly #header: Buffer;
  readonly #body: Buffer;
  readonly #sectorBytes: number;
  readonly #table: Buffer;
  readonly #root: Buffer;
  /** By name in lower case. Those of embedded files are left out. */
  readonly #entries = new Map<string, Buffer>();

  constructor(bytes: Buffer) {
    const shift = bytes.readUInt16LE(30);
    if (shift !== 9 && shift !== 12) throw new Unreadable("damaged");
    this.#sectorBytes = 2 ** shift;
    this.#header = bytes.subarray(0, 512);
    this.#body = bytes.subarray(this.#sectorBytes);
    this.#table = this.#readTable();
    const directory = this.#chain(bytes.readUInt32LE(48));
    this.#root = directory.subarray(0, ENTRY_BYTES);
    // A set visits what is added to it on the way, and nothing twice.
    const children = new Set([this.#root.readUInt32LE(76)]);
    for (const index of children) {
      const entry = directory.subarray(index * ENTRY_BYTES, (index + 1) * ENTRY_BYTES);
      if (entry.length < ENTRY_BYTES) continue;
      children.add(entry.readUInt32LE(68)).add(entry.readUInt32LE(72));
      const name = entry.toString("utf16le", 0, Math.min(64, entry.readUInt16LE(64)) - 2);
      if (entry[66] === STREAM) this.#entries.set(name.toLowerCase(), entry);
    }
  }

  /** The bytes of a stream, or `undefined` if there is none of that name. A file that was cut short gives fewer. */
  read(name: string): Buffer | undefined {
    const entry = this.#entries.get(name.toLowerCase());
    if (!entry) return undefined;
    const [first, size] = [entry.readUInt32LE(116), entry.readUInt32LE(120)];
    if (size >= SMALL_STREAM_BYTES) return this.#chain(first).subarray(0, size);
    const [data, table] = [this.#chain(this.#root.readUInt32LE(116)), this.#chain(this.#header.readUInt32LE(60))];
    return chain(data, SMALL_SECTOR_BYTES, table, first).subarray(0, size);
  }

  #chain(first: number): Buffer {
    return chain(this.#body, this.#sectorBytes, this.#table, first);
  }

  #sector(number: number): Buffer {
    return this.#body.subarray(number * this.#sectorBytes, (number + 1) * this.#sectorBytes);
  }

  /** The header lists the table's first sectors, and a chain of further sectors lists the rest. */
  #readTable(): Buffer {
    const needed = Math.ceil(this.#body.length / this.#sectorBytes / (this.#sectorBytes / 4));
    const sectors: Buffer[] = [];
    let [list, next] = [this.#header.subarray(76), this.#header.readUInt32LE(68)];
    while (sectors.length < needed && list.length >= 4) {
      for (let at = 0; at + 4 <= list.length && sectors.length < needed; at += 4)
        sectors.push(Buffer.concat([this.#sector(list.readUInt32LE(at))], this.#sectorBytes));
      const more = this.#sector(next);
      if (more.length < this.#sectorBytes) break;
      [list, next] = [more.subarray(0, -4), more.readUInt32LE(more.length - 4)];
    }
    return Buffer.concat(sectors);
  }
}
