import type { Database } from "./database.ts";
import { IS_KEPT, wordsRowid } from "./schema.ts";
import { seqsMatching } from "./terms.ts";

/**
 * The row numbers, as `words` has them, of the messages under these roots that may match loosely, newest first. The
 * full-text table knows only whole words, so the conversations' stemmed text is read, as for a question.
 */
export function looseCandidates(
  database: Database,
  needle: RegExp,
  roots: string[],
  [low, high]: [bigint, bigint],
): bigint[] {
  const conversations = `SELECT id FROM conversations WHERE ${IS_KEPT} AND root IN (SELECT value FROM json_each(?))`;
  const rows = "SELECT id, timestamp FROM messages WHERE conversation = ? AND seq IN (SELECT value FROM json_each(?))";
  return database
    .all<{ id: number }>(conversations, JSON.stringify(roots))
    .flatMap(({ id }) => {
      const seqs = seqsMatching(database, id, needle);
      return seqs.length === 0 ? [] : database.all<{ id: number; timestamp: number }>(rows, id, JSON.stringify(seqs));
    })
    .sort((a, b) => b.timestamp - a.timestamp || b.id - a.id)
    .map(({ id, timestamp }) => wordsRowid(timestamp, id))
    .filter((rowid) => rowid >= low && rowid <= high);
}
