import type { Probe } from "../vectors/quantize.ts";
import type { Database } from "./database.ts";
import { WITH_MESSAGE } from "./file-schema.ts";
import { IS_KEPT, IS_UNSCREENED, wordsRowid } from "./schema.ts";

// The vectors of a file's first passages lie one after another in one row. Only a file whose message may be embedded has a row.

/** The files `f` whose passages wait for vectors, each with its message and its conversation. */
export const WAITING_FILES: string = `file_vectors v INDEXED BY file_vectors_waiting CROSS JOIN files f ON f.id = v.file
  ${WITH_MESSAGE} WHERE done < wanted AND ${IS_KEPT}`;

export interface PassageKey {
  file: number;
  number: number;
}

/** The next passages to embed, newest file first, in the shape of messages. The file's name tells what each is about. */
export function unembeddedPassages<Row>(database: Database, withoutRoots: string[], count: number): Row[] {
  const sql = `WITH next AS (
      SELECT m.id, m.conversation, seq, timestamp, message_id, from_uid, target, root, name, file, done, wanted, position
      FROM ${WAITING_FILES} AND root NOT IN (SELECT value FROM json_each(?1)) AND NOT ${IS_UNSCREENED}
      ORDER BY position DESC LIMIT ?2)
    SELECT id, conversation, seq, timestamp, message_id, from_uid, target, root, next.file, number, name || ': ' || text AS text
    FROM next CROSS JOIN passages p ON p.file = next.file AND number > done AND number <= wanted
    ORDER BY position DESC, next.file, number LIMIT ?2`;
  return database.all(sql, JSON.stringify(withoutRoots), count);
}

/** `bytes` are all zero for a passage that the model failed on. It does nothing if the file has gone meanwhile. */
export function addPassageVector(
  database: Database,
  { file, number, id, timestamp, message_id }: PassageKey & { id: number; timestamp: number; message_id: string },
  bytes: Int8Array,
): void {
  const sql = `SELECT data FROM ${WAITING_FILES} AND file = ? AND done = ? AND position = ? AND message_id = ?`;
  const [row] = database.all<{ data: Uint8Array | null }>(sql, file, number - 1, wordsRowid(timestamp, id), message_id);
  if (!row) return;
  const data = Buffer.concat([row.data ?? new Uint8Array(), new Uint8Array(bytes.buffer)]);
  database.run("UPDATE file_vectors SET done = ?, data = ? WHERE file = ?", number, data, file);
}

/** For each of a file's passages that has a vector, from the first. */
export function likenessesOf(database: Database, file: number, probe: Probe): number[] {
  const sql = "SELECT done, data FROM file_vectors WHERE file = ? AND done > 0";
  const [row] = database.all<{ done: number; data: Uint8Array }>(sql, file);
  if (!row) return [];
  const { buffer, byteOffset, length } = row.data;
  const width = length / row.done;
  return Array.from({ length: row.done }, (_, at) =>
    probe.exact(new Int8Array(buffer, byteOffset + at * width, width)),
  );
}
