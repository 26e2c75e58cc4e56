import { BLOCK_SIZE } from "../scoring/outline.ts";
import type { Database } from "./database.ts";

type Table = "outlines" | "sketches";

/** Changes to a table that packs the messages of a conversation into blocks, so that a question reads few rows. */
export class BlockWriter {
  readonly #database: Database;
  readonly #table: Table;
  /** The bytes that one message takes. */
  readonly #width: number;
  readonly #changed = new Map<string, { key: [number, number]; bytes: Uint8Array; length: number }>();

  constructor(database: Database, table: Table, width: number) {
    this.#database = database;
    this.#table = table;
    this.#width = width;
  }

  /** Without a value, the message's slot is wiped. */
  set(conversation: number, seq: number, value?: Uint8Array): void {
    const key: [number, number] = [conversation, Math.floor(seq / BLOCK_SIZE)];
    let block = this.#changed.get(String(key));
    if (!block) {
      const sql = `SELECT data FROM ${this.#table} WHERE conversation = ? AND block = ?`;
      const stored = this.#database.all<{ data: Uint8Array }>(sql, ...key)[0]?.data ?? [];
      block = { key, bytes: new Uint8Array(BLOCK_SIZE * this.#width), length: stored.length };
      block.bytes.set(stored);
      this.#changed.set(String(key), block);
    }
    const start = (seq % BLOCK_SIZE) * this.#width;
    block.bytes.set(value ?? new Uint8Array(this.#width), start);
    if (value) block.length = Math.max(block.length, start + this.#width);
  }

  flush(): void {
    for (const { key, bytes, length } of this.#changed.values()) {
      if (bytes.some(Boolean)) {
        this.#database.run(`INSERT OR REPLACE INTO ${this.#table} VALUES (?, ?, ?)`, ...key, bytes.subarray(0, length));
      } else this.#database.run(`DELETE FROM ${this.#table} WHERE conversation = ? AND block = ?`, ...key);
    }
    this.#changed.clear();
  }
}

/** A conversation's blocks, by `seq / BLOCK_SIZE`. */
export function blocksOf(database: Database, table: Table, conversation: number): Map<number, Uint8Array> {
  const sql = `SELECT block, data FROM ${table} WHERE conversation = ?`;
  const rows = database.all<{ block: number; data: Uint8Array }>(sql, conversation);
  return new Map(rows.map(({ block, data }) => [block, data]));
}
