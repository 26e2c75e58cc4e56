import type { Span } from "../fetch/seq-ranges.ts";
import { sketchOf, sketchWidth } from "../vectors/quantize.ts";
import { BlockWriter } from "./blocks.ts";
import type { Database } from "./database.ts";
import { SEQS_PER_CONVERSATION, vectorRowid, wordsRowid } from "./schema.ts";

// The vectors that an upgrade kept, so that nothing is sent to the embedding service twice. No search reads them.

export const LAST_SEQ: number = Number(SEQS_PER_CONVERSATION) - 1;

export function carriedCount(database: Database): number {
  return database.all<{ count: number }>("SELECT count(*) AS count FROM carried")[0]?.count ?? 0;
}

export function dropCarried(database: Database, conversation: number, [first, last]: Span): void {
  const sql = "DELETE FROM carried WHERE place BETWEEN ? AND ?";
  const { changes } = database.statement(sql).run(vectorRowid(conversation, first), vectorRowid(conversation, last));
  if (changes > 0) database.hasRemnants = true;
}

/** For a span that has been fetched again: its messages get their vectors back, and any other vector there is erased. */
export function restoreCarried(database: Database, conversation: number, span: Span): void {
  const sql = `SELECT m.id, seq, timestamp, data FROM carried
    CROSS JOIN messages m ON conversation = ? AND seq = place % ${SEQS_PER_CONVERSATION} AND m.message_id = carried.message_id
    WHERE place BETWEEN ? AND ?`;
  const bounds = span.map((seq) => vectorRowid(conversation, seq));
  type Row = { id: number; seq: number; timestamp: number; data: Uint8Array };
  const sketches = new BlockWriter(database, "sketches", sketchWidth(database.meta.dimensions));
  for (const { id, seq, timestamp, data } of database.all<Row>(sql, conversation, ...bounds)) {
    // A message that does not wait for a vector may not have one, as when it was revoked meanwhile.
    const waiting = database.all("DELETE FROM unembedded WHERE position = ? RETURNING 1", wordsRowid(timestamp, id));
    if (waiting.length === 0) continue;
    database.run("INSERT OR REPLACE INTO vectors VALUES (?, ?)", vectorRowid(conversation, seq), data);
    sketches.set(conversation, seq, sketchOf(new Int8Array(data.buffer, data.byteOffset, data.length)));
  }
  sketches.flush();
  dropCarried(database, conversation, span);
}
