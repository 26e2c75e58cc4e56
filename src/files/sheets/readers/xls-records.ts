import type { Findings } from "../../documents/markup/findings.ts";
import type { Look } from "../../documents/markup/spans.ts";
import { Stopped, STOPS } from "../limits.ts";
import { marked } from "../wording.ts";

// An .xls file is a list of records, each with a type and at most 8 KB. Longer data goes on in further records.

export const RECORD = {
  formula: 0x06,
  end: 0x0a,
  header: 0x14,
  footer: 0x15,
  note: 0x1c,
  is1904: 0x22,
  password: 0x2f,
  font: 0x31,
  continued: 0x3c,
  codePage: 0x42,
  object: 0x5d,
  columns: 0x7d,
  sheet: 0x85,
  smallNumbers: 0xbd,
  richLabel: 0xd6,
  style: 0xe0,
  merges: 0xe5,
  strings: 0xfc,
  sharedLabel: 0xfd,
  objectText: 0x1b6,
  link: 0x1b8,
  calculatedBy: 0x1c1,
  number: 0x203,
  label: 0x204,
  truthOrError: 0x205,
  formulaText: 0x207,
  row: 0x208,
  smallNumber: 0x27e,
  format: 0x41e,
  sharedFormula: 0x4bc,
  start: 0x809,
} as const;

export interface BiffRecord {
  type: number;
  data: Buffer;
  /** The data of the records that continue it. */
  more: Buffer[];
}

export function* recordsIn(stream: Buffer, start: number): Generator<BiffRecord, void> {
  let record: BiffRecord | undefined;
  for (let at = start; at + 4 <= stream.length;) {
    const [type, end] = [stream.readUInt16LE(at), at + 4 + stream.readUInt16LE(at + 2)];
    if (end > stream.length) break;
    const data = stream.subarray(at + 4, end);
    at = end;
    if (type === RECORD.continued && record) record.more.push(data);
    else {
      if (record) yield record;
      record = { type, data, more: [] };
    }
  }
  if (record) yield record;
}

/** What the strings of one workbook share. */
export interface Lettering {
  /** Excel 95 and older write bytes in a code page. It is missing for later versions, which write Unicode. */
  decode: ((bytes: Buffer) => string) | undefined;
  fonts: Look[];
  findings: Findings;
}

const [IS_WIDE, HAS_PRONUNCIATION, HAS_RUNS] = [1, 4, 8];

/** Reads on through a record and those that continue it. */
export class Cursor {
  readonly #parts: Buffer[];
  readonly #lettering: Lettering;
  #part = 0;
  #at: number;

  constructor({ data, more }: BiffRecord, at: number, lettering: Lettering) {
    this.#parts = [data, ...more];
    this.#at = at;
    this.#lettering = lettering;
  }

  get isAtEnd(): boolean {
    return this.#part >= this.#parts.length - 1 && this.#at >= (this.#parts[this.#part]?.length ?? 0);
  }

  /** The part that has the next byte. */
  #current(): Buffer {
    for (let part = this.#parts[this.#part]; part; part = this.#parts[++this.#part]) {
      if (this.#at < part.length) return part;
      this.#at -= part.length;
    }
    throw new Stopped(STOPS.damage);
  }

  integer(size: number): number {
    let value = 0;
    for (let byte = 0; byte < size; byte++) value += (this.#current()[this.#at++] ?? 0) * 256 ** byte;
    return value;
  }

  /** A string whose length takes this many bytes. */
  string(lengthSize: 1 | 2): string {
    const length = this.integer(lengthSize);
    const { decode } = this.#lettering;
    if (length === 0 && (decode || this.isAtEnd)) return "";
    if (decode) return decode(this.#current().subarray(this.#at, (this.#at += length)));
    const flags = this.integer(1);
    const runs = flags & HAS_RUNS ? this.integer(2) : 0;
    const skipped = flags & HAS_PRONUNCIATION ? this.integer(4) : 0;
    const text = this.#withRuns(this.characters(length, flags), runs);
    this.#at += skipped;
    return text;
  }

  /** Each record that continues a string says afresh whether its characters take one byte or two. */
  characters(length: number, firstFlags: number): string {
    let [text, flags] = ["", firstFlags];
    while (text.length < length) {
      if (this.#at >= (this.#parts[this.#part]?.length ?? 0)) flags = this.integer(1);
      const [part, size] = [this.#current(), flags & IS_WIDE ? 2 : 1];
      const end = Math.min(part.length, this.#at + (length - text.length) * size);
      text += part.toString(size === 2 ? "utf16le" : "latin1", this.#at, end);
      this.#at = end;
    }
    return text;
  }

  #withRuns(text: string, count: number): string {
    if (count === 0) return text;
    const spans = [];
    let [start, look]: [number, Look | undefined] = [0, undefined];
    for (let run = 0; run < count; run++) {
      const end = Math.max(start, this.integer(2));
      spans.push({ ...look, text: text.slice(start, end) });
      [start, look] = [end, this.#lettering.fonts[this.integer(2)]];
    }
    return marked([...spans, { ...look, text: text.slice(start) }], this.#lettering.findings);
  }
}
