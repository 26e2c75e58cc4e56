/** Reads a packet's big-endian fields in order. Reading past the end throws a `RangeError`. */
export class ByteReader {
  readonly #bytes: Buffer;
  readonly #end: number;
  #at: number;

  constructor(bytes: Buffer, start: number, end: number) {
    this.#bytes = bytes;
    this.#at = start;
    this.#end = end;
  }

  u8(): number {
    return this.#bytes.readUInt8(this.#take(1));
  }

  u32(): number {
    return this.#bytes.readUInt32BE(this.#take(4));
  }

  i32(): number {
    return this.#bytes.readInt32BE(this.#take(4));
  }

  i64(): string {
    return this.#bytes.readBigInt64BE(this.#take(8)).toString();
  }

  u64(): string {
    return this.#bytes.readBigUInt64BE(this.#take(8)).toString();
  }

  text(): string {
    const start = this.#take(this.#bytes.readUInt16BE(this.#take(2)));
    return this.#bytes.toString("utf8", start, this.#at);
  }

  /** The remaining bytes, one character each. */
  rest(): string {
    return this.#bytes.toString("latin1", this.#take(this.#end - this.#at), this.#end);
  }

  #take(size: number): number {
    const start = this.#at;
    if (start + size > this.#end) throw new RangeError("a field runs past the end of the packet");
    this.#at += size;
    return start;
  }
}

/** The reverse of `ByteReader`. A value that does not fit its field throws a `RangeError`. */
export class ByteWriter {
  readonly #parts: Buffer[] = [];

  u8(value: number): this {
    this.#add(1).writeUInt8(value);
    return this;
  }

  u32(value: number): this {
    this.#add(4).writeUInt32BE(value);
    return this;
  }

  i32(value: number): this {
    this.#add(4).writeInt32BE(value);
    return this;
  }

  i64(value: string | number): this {
    this.#add(8).writeBigInt64BE(BigInt(value));
    return this;
  }

  u64(value: string): this {
    this.#add(8).writeBigUInt64BE(BigInt(value));
    return this;
  }

  text(value: string): this {
    const bytes = Buffer.from(value);
    this.#add(2).writeUInt16BE(bytes.length);
    this.#parts.push(bytes);
    return this;
  }

  rest(value: string): this {
    this.#parts.push(Buffer.from(value, "latin1"));
    return this;
  }

  finish(): Buffer {
    return Buffer.concat(this.#parts);
  }

  #add(size: number): Buffer {
    const part = Buffer.allocUnsafe(size);
    this.#parts.push(part);
    return part;
  }
}
