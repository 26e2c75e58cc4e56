import { createInflateRaw, inflateRawSync } from "node:zlib";
import { Unreadable } from "./outcome.ts";

/** The most that all the parts read from one file may unpack to. Zip libraries unpack a bomb whole before they refuse it. */
const MAX_UNPACKED_BYTES = 100 * 1024 * 1024;
const PIECE_BYTES = 256 * 1024;

const DIRECTORY_END = Buffer.from("PK\x05\x06", "latin1");
const DIRECTORY_END_64 = Buffer.from("PK\x06\x06", "latin1");
const DIRECTORY_ENTRY = 0x02014b50;
/** In a 32-bit field, this says that the value is in the entry's Zip64 record. */
const SEE_ZIP64 = 0xffffffff;

/** An entry as the directory describes it. */
export interface Listed {
  /** Without the UTF-8 flag, it is in whatever encoding its maker's system had. */
  rawName: Buffer;
  isUtf8: boolean;
  /** In bytes, as the directory claims it. */
  unpackedSize: number;
  isEncrypted: boolean;
}

interface Entry {
  isEncrypted: boolean;
  method: number;
  packedSize: number;
  unpackedSize: number;
  headerAt: number;
}

/** The 64-bit numbers in an entry's extra field. */
function zip64Values(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const length = Math.min(3, Math.floor(extra.readUInt16LE(at + 2) / 8));
    return Array.from({ length }, (_, index) => Number(extra.readBigUInt64LE(at + 4 + 8 * index)));
  }
  return [];
}

/** Reads single parts of a zip file. A malformed one makes it throw. */
export class Zip {
  readonly #bytes: Buffer;
  /** By name in lower case, as Office compares them. */
  readonly #entries = new Map<string, Entry>();
  readonly #listed: Listed[] = [];
  #room = MAX_UNPACKED_BYTES;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    const end = bytes.lastIndexOf(DIRECTORY_END);
    if (end === -1) throw new Unreadable("damaged");
    let at = bytes.readUInt32LE(end + 16);
    if (at === SEE_ZIP64) at = Number(bytes.readBigUInt64LE(bytes.lastIndexOf(DIRECTORY_END_64) + 48));
    while (bytes.readUInt32LE(at) === DIRECTORY_ENTRY) {
      const nameEnd = at + 46 + bytes.readUInt16LE(at + 28);
      const extraEnd = nameEnd + bytes.readUInt16LE(at + 30);
      const large = zip64Values(bytes.subarray(nameEnd, extraEnd));
      const [unpackedSize = 0, packedSize = 0, headerAt = 0] = [24, 20, 42].map((field) => {
        const value = bytes.readUInt32LE(at + field);
        return value === SEE_ZIP64 ? large.shift() : value;
      });
      const name = bytes.toString("utf8", at + 46, nameEnd).replaceAll("\\", "/");
      const isEncrypted = (bytes.readUInt16LE(at + 8) & 1) === 1;
      const method = bytes.readUInt16LE(at + 10);
      this.#entries.set(name.toLowerCase(), { isEncrypted, method, packedSize, unpackedSize, headerAt });
      const isUtf8 = (bytes.readUInt16LE(at + 8) & 0x800) !== 0;
      this.#listed.push({ rawName: bytes.subarray(at + 46, nameEnd), isUtf8, unpackedSize, isEncrypted });
      at = extraEnd + bytes.readUInt16LE(at + 32);
    }
  }

  /** Every entry, folders too, in the directory's order. Nothing is unpacked. */
  list(): readonly Listed[] {
    return this.#listed;
  }

  has(name: string): boolean {
    return this.#entries.has(name.toLowerCase());
  }

  /** What the directory claims that a part unpacks to. */
  sizeOf(name: string): number {
    return this.#entries.get(name.toLowerCase())?.unpackedSize ?? 0;
  }

  /** The text of a part, or `undefined` if there is none of that name. */
  read(name: string): string | undefined {
    const entry = this.#entries.get(name.toLowerCase());
    if (!entry) return undefined;
    const data = entry.method === 0 ? this.#packed(entry) : this.#inflate(this.#packed(entry));
    this.#room -= data.length;
    if (this.#room <= 0) throw new Unreadable("too_complex");
    return new TextDecoder(data[0] === 0xff ? "utf-16le" : "utf-8").decode(data);
  }

  /** The bytes of a part, unpacked only as fast as they are taken. The caller must set its own limit on them. */
  async *pieces(name: string): AsyncGenerator<Buffer, void> {
    const entry = this.#entries.get(name.toLowerCase());
    if (!entry) throw new Unreadable("damaged");
    const packed = this.#packed(entry);
    if (entry.method !== 0) yield* createInflateRaw({ chunkSize: PIECE_BYTES }).end(packed);
    else for (let at = 0; at < packed.length; at += PIECE_BYTES) yield packed.subarray(at, at + PIECE_BYTES);
  }

  #packed({ isEncrypted, headerAt, packedSize }: Entry): Buffer {
    if (isEncrypted) throw new Unreadable("encrypted");
    const start = headerAt + 30 + this.#bytes.readUInt16LE(headerAt + 26) + this.#bytes.readUInt16LE(headerAt + 28);
    return this.#bytes.subarray(start, start + packedSize);
  }

  #inflate(packed: Buffer): Buffer {
    try {
      return inflateRawSync(packed, { maxOutputLength: this.#room });
    } catch (error) {
      throw new Unreadable(error instanceof RangeError ? "too_complex" : "damaged");
    }
  }
}
