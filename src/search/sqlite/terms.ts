import type { Outline } from "../scoring/outline.ts";
import { PASSAGE_LENGTH, passagesOf } from "../scoring/passages.ts";
import { stemmed } from "../text/stems.ts";
import { isUnspaced, partedWords } from "../text/tokens.ts";
import type { Database } from "./database.ts";

// A question needs every message in its scope that has any of about twenty terms, some of them very common. A full-text
// table would pass over their messages in all other conversations too. So each conversation's stemmed text is kept in
// chunks, and read once for all the terms. A chunk is UTF-16, with a line for each message: "\n<seq> <text> ".

/** In characters. A live message rewrites its chunk, and a question pays for each row that it reads. */
const CHUNK_LENGTH = 16_000;
const [NEWLINE, SPACE, ZERO] = [0x0a, 0x20, 0x30];

interface Place {
  conversation: number;
  seq: number;
}

interface Chunk {
  id: number;
  data: Uint8Array;
}

const textOf = ({ buffer, byteOffset, length }: Uint8Array): string =>
  Buffer.from(buffer, byteOffset, length).toString("utf16le");
const linesOf = (chunk: Chunk): string[] => textOf(chunk.data).split("\n").slice(1);
const seqOf = (line: string): number => Number.parseInt(line, 10);

function store(database: Database, id: number | null, conversation: number, lines: string[]): void {
  if (lines.length === 0) return void database.run("DELETE FROM terms WHERE id = ?", id);
  const seqs = lines.map(seqOf);
  const data = Buffer.from(`\n${lines.join("\n")}`, "utf16le");
  const sql = "INSERT OR REPLACE INTO terms VALUES (?, ?, ?, ?, ?)";
  database.run(sql, id, conversation, Math.min(...seqs), Math.max(...seqs), data);
}

export function addTerms(database: Database, rows: (Place & { folded: string })[]): void {
  const withRoom = `SELECT id, data FROM terms WHERE length(data) < ${2 * CHUNK_LENGTH}
    AND id = (SELECT max(id) FROM terms WHERE conversation = ?)`;
  for (const conversation of new Set(rows.map((row) => row.conversation))) {
    const [last] = database.all<Chunk>(withRoom, conversation);
    let [id, lines, length] = [last?.id ?? null, last ? linesOf(last) : [], (last?.data.length ?? 0) / 2];
    for (const row of rows) {
      if (row.conversation !== conversation) continue;
      if (length >= CHUNK_LENGTH) {
        store(database, id, conversation, lines);
        [id, lines, length] = [null, [], 0];
      }
      const line = `${row.seq} ${stemmed(partedWords(row.folded))} `;
      lines.push(line);
      length += line.length + 1;
    }
    store(database, id, conversation, lines);
  }
}

export function removeTerms(database: Database, rows: Place[]): void {
  const sql = "SELECT id, data FROM terms WHERE conversation = ? AND high >= ? AND low <= ?";
  for (const conversation of new Set(rows.map((row) => row.conversation))) {
    const seqs = rows.flatMap((row) => (row.conversation === conversation ? row.seq : [])).sort((a, b) => a - b);
    const gone = new Set(seqs);
    for (const chunk of database.all<Chunk>(sql, conversation, seqs[0] ?? 0, seqs.at(-1) ?? 0)) {
      const lines = linesOf(chunk);
      const kept = lines.filter((line) => !gone.has(seqOf(line)));
      if (kept.length < lines.length) store(database, chunk.id, conversation, kept);
    }
  }
}

/** The numbers of a chunk's lines that have this pattern, which must be a global one. */
export function linesMatching(data: Uint8Array, pattern: RegExp): number[] {
  const [text, numbers] = [textOf(data), [] as number[]];
  for (pattern.lastIndex = 0; pattern.test(text);) {
    const start = text.lastIndexOf("\n", pattern.lastIndex - 1) + 1;
    numbers.push(seqOf(text.slice(start, start + 11)));
    pattern.lastIndex = text.indexOf("\n", start) + 1 || text.length;
  }
  return numbers;
}

/** The sequences of a conversation's messages whose stemmed text has this pattern. */
export function seqsMatching(database: Database, conversation: number, pattern: RegExp): number[] {
  return database
    .all<Chunk>("SELECT id, data FROM terms WHERE conversation = ?", conversation)
    .flatMap(({ data }) => linesMatching(data, pattern));
}

interface Needle {
  term: number;
  /** A word has the space after it, and must also follow one. */
  units: Uint16Array;
  isWord: boolean;
}

/** Terms share the bits of a mask, but for the last, which marks the start of a line. */
const TERM_BITS = 30;
const LINE_BIT = 1 << TERM_BITS;

function isAt(text: Uint16Array, at: number, { units, isWord }: Needle): boolean {
  // This comes first, or a long run of one letter would be compared again from each of its characters.
  if (isWord && text[at - 1] !== SPACE) return false;
  for (let offset = 0; offset < units.length; offset++) if (text[at + offset] !== units[offset]) return false;
  return true;
}

function lineFrom(text: Uint16Array, start: number): string {
  const end = text.indexOf(NEWLINE, start);
  return textOf(
    new Uint8Array(text.buffer, text.byteOffset + 2 * start, 2 * ((end === -1 ? text.length : end) - start)),
  );
}

/** Finds the messages that have each of a question's terms. */
export class TermFinder {
  readonly #needlesByBit: Needle[][] = Array.from({ length: TERM_BITS }, () => []);
  /** For each character, the mask of the terms that start with it, and of those that have it second. */
  readonly #first = new Int32Array(2 ** 16);
  readonly #second = new Int32Array(2 ** 16);
  /** The mask of those that have no second character. */
  #short = LINE_BIT;
  readonly #terms: readonly { text: string }[];

  constructor(terms: readonly { text: string }[]) {
    this.#terms = terms;
    this.#first[NEWLINE] = LINE_BIT;
    for (const [term, { text }] of terms.entries()) {
      const [isWord, bit] = [!isUnspaced(text), term % TERM_BITS];
      const units = Uint16Array.from((isWord ? `${text} ` : text).split(""), (unit) => unit.charCodeAt(0));
      const [first = 0, second] = units;
      this.#needlesByBit[bit]?.push({ term, units, isWord });
      this.#first[first] = (this.#first[first] ?? 0) | (1 << bit);
      if (second === undefined) this.#short |= 1 << bit;
      else this.#second[second] = (this.#second[second] ?? 0) | (1 << bit);
    }
  }

  /** Adds to each term's list the sequences of the conversation's messages that have it, and long ones' passages. */
  addHolders(database: Database, conversation: number, outline: Pick<Outline, "holders" | "passages">): void {
    for (const { data } of database.statement("SELECT data FROM terms WHERE conversation = ?").iterate(conversation))
      if (data instanceof Uint8Array) this.#scan(data, outline.holders, outline.passages);
  }

  /** For each term, the numbers of one chunk's lines that have it. */
  holdersIn(data: Uint8Array): number[][] {
    const holders = this.#terms.map((): number[] => []);
    this.#scan(data, holders, undefined);
    return holders;
  }

  #scan(data: Uint8Array, holders: number[][], passages: Outline["passages"] | undefined): void {
    const text = new Uint16Array(data.buffer, data.byteOffset, data.length / 2);
    let [seq, start] = [0, 0];
    for (let at = this.#nextCandidate(text, 0); at >= 0; at = this.#nextCandidate(text, at + 1)) {
      if (text[at] === NEWLINE) {
        for (seq = 0; (text[++at] ?? SPACE) !== SPACE;) seq = 10 * seq + (text[at] ?? 0) - ZERO;
        start = at;
        continue;
      }
      for (let mask = this.#first[text[at] ?? 0] ?? 0; mask !== 0; mask &= mask - 1) {
        for (const needle of this.#needlesByBit[31 - Math.clz32(mask & -mask)] ?? []) {
          const list = holders[needle.term] ?? [];
          if (!isAt(text, at, needle)) continue;
          if (list.length === 0 || list[list.length - 1] !== seq) list.push(seq);
          if (at - start >= PASSAGE_LENGTH && passages && !passages.has(seq))
            passages.set(seq, passagesOf(lineFrom(text, start), this.#terms));
        }
      }
    }
  }

  /** Where a line or a term may start, or -1. Nearly all of the time goes here, so the loop is kept small. */
  #nextCandidate(text: Uint16Array, from: number): number {
    const first = this.#first;
    const second = this.#second;
    const short = this.#short;
    // A line ends in a space, so no term starts at the last character.
    const end = text.length - 1;
    for (let at = from; at < end; at++)
      if (((first[text[at] ?? 0] ?? 0) & ((second[text[at + 1] ?? 0] ?? 0) | short)) !== 0) return at;
    return -1;
  }
}
