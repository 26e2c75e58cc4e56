import type { CompoundFile } from "../compound.ts";
import { Unreadable } from "../outcome.ts";
import { inCodePage } from "./rtf-tokens.ts";

// The structures of a Word 97-2003 file, as Microsoft's [MS-DOC] describes them.

const WORD_97 = 0xc1;
const PAGE_BYTES = 512;
const MAX_CHARACTERS = 20_000_000;
const MAX_RUNS = 2_000_000;

/** Places in the header's list of where each structure lies. */
export const TABLES = {
  styles: 1,
  footnotes: 2,
  comments: 4,
  headers: 11,
  characterRuns: 12,
  paragraphRuns: 13,
  fonts: 15,
  pieces: 33,
  authors: 36,
  endnotes: 46,
  boxes: 56,
  lists: 73,
  listOverrides: 74,
};

/** The texts follow one another in this order. */
const STORIES = ["body", "footnotes", "headers", "macros", "comments", "endnotes", "boxes", "headerBoxes"] as const;

/** Operands, by the code of their property. */
export type Properties = ReadonlyMap<number, Buffer>;

const NOTHING = Buffer.alloc(0);
/** By the top three bits of a property's code. Zero means that the operand gives its own size. */
const OPERAND_BYTES = [1, 1, 2, 4, 2, 2, 0, 3];
export const TABLE_CELLS = 0xd608;

export function propertiesIn(bytes: Buffer): Map<number, Buffer> {
  const properties = new Map<number, Buffer>();
  for (let at = 0; at + 3 <= bytes.length;) {
    const code = bytes.readUInt16LE(at);
    const given = (bytes[at + 2] ?? 0) + (code === TABLE_CELLS ? 256 * (bytes[at + 3] ?? 0) : 0);
    const end = at + 2 + (OPERAND_BYTES[code >> 13] || given + 1);
    if (end <= bytes.length) properties.set(code, bytes.subarray(at + 2, end));
    at = end;
  }
  return properties;
}

/** A text that starts with its length, and where it ends. */
export function countedText(bytes: Buffer, at: number): [text: string, end: number] {
  const end = at + 2 + 2 * bytes.readUInt16LE(at);
  return [bytes.toString("utf16le", at + 2, end), end];
}

/** Positions, and the entry that lies between each and the next. */
export function rangesIn(bytes: Buffer, entryBytes: number): { start: number; end: number; entry: Buffer }[] {
  const length = Math.max(0, Math.floor((bytes.length - 4) / (4 + entryBytes)));
  const entries = bytes.subarray(4 * length + 4);
  return Array.from({ length }, (_, at) => ({
    start: bytes.readUInt32LE(4 * at),
    end: bytes.readUInt32LE(4 * at + 4),
    entry: entries.subarray(at * entryBytes, (at + 1) * entryBytes),
  }));
}

/** A stretch of the text that is stored in one place. */
export interface Piece {
  start: number;
  end: number;
  offset: number;
  width: number;
  /** What a quick save changed. */
  changes: Buffer;
}

/** The properties that hold up to an offset in the file. A paragraph's start with the number of its style. */
export interface Run {
  end: number;
  bytes: Buffer;
}

export class DocFile {
  readonly #main: Buffer;
  readonly #table: Buffer;
  readonly data: Buffer;
  readonly pieces: Piece[] = [];
  readonly text: string;

  constructor(main: Buffer, file: CompoundFile) {
    const flags = main.readUInt16LE(0x0a);
    if (flags & 0x100) throw new Unreadable("encrypted");
    if (main.readUInt16LE(2) < WORD_97 - 1) throw new Unreadable("old_format");
    this.#main = main;
    this.#table = file.read(flags & 0x200 ? "1Table" : "0Table") ?? NOTHING;
    this.data = file.read("Data") ?? NOTHING;
    const list = this.table(TABLES.pieces);
    const changes: Buffer[] = [];
    let at = 0;
    while (list[at] === 1) changes.push(list.subarray(at + 3, (at += 3 + list.readUInt16LE(at + 1))));
    let text = "";
    for (const { start, end, entry } of rangesIn(list.subarray(at + 5, at + 5 + list.readUInt32LE(at + 1)), 8)) {
      const [place, change] = [entry.readUInt32LE(2), entry.readUInt16LE(6)];
      const width = place & 0x40000000 ? 1 : 2;
      const offset = width === 1 ? (place & 0x3fffffff) >> 1 : place;
      if (end > MAX_CHARACTERS) throw new Unreadable("too_complex");
      const stored = main.toString(width === 1 ? "latin1" : "utf16le", offset, offset + width * (end - start));
      if (start !== text.length || stored.length !== end - start) throw new Unreadable("damaged");
      text += width === 1 ? (inCodePage(stored, 1252) ?? stored) : stored;
      this.pieces.push({
        start,
        end,
        offset,
        width,
        changes: (change & 1 ? changes[change >> 1] : undefined) ?? NOTHING,
      });
    }
    this.text = text;
  }

  /** A list's levels lie after the size that the header gives, so it is read `toEnd`. */
  table(index: number, toEnd = false): Buffer {
    const [start, size] = [this.#main.readUInt32LE(0x9a + 8 * index), this.#main.readUInt32LE(0x9e + 8 * index)];
    return this.#table.subarray(start, toEnd && size > 0 ? undefined : start + size);
  }

  story(name: (typeof STORIES)[number]): { start: number; end: number } {
    const lengths = STORIES.slice(0, STORIES.indexOf(name) + 1).map((_, at) => this.#main.readUInt32LE(0x4c + 4 * at));
    const end = lengths.reduce((sum, length) => sum + length);
    return { start: end - (lengths.at(-1) ?? 0), end };
  }

  runs(kind: "characterRuns" | "paragraphRuns"): Run[] {
    const runs: Run[] = [];
    for (const { entry } of rangesIn(this.table(TABLES[kind]), 4)) {
      const page = this.#main.subarray((entry.readUInt32LE(0) & 0x3fffff) * PAGE_BYTES).subarray(0, PAGE_BYTES);
      const entryBytes = kind === "characterRuns" ? 1 : 13;
      for (const range of rangesIn(page.subarray(0, 4 + (page[PAGE_BYTES - 1] ?? 0) * (4 + entryBytes)), entryBytes)) {
        const at = 2 * (range.entry[0] ?? 0);
        const size = page[at] ?? 0;
        const [from, length] =
          entryBytes === 1 ? [at + 1, size] : size > 0 ? [at + 1, 2 * size - 1] : [at + 2, 2 * (page[at + 1] ?? 0)];
        runs.push({ end: range.end, bytes: at === 0 ? NOTHING : page.subarray(from, from + length) });
      }
      if (runs.length > MAX_RUNS) throw new Unreadable("too_complex");
    }
    return runs;
  }
}
