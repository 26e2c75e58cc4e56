import type { Span } from "../fetch/seq-ranges.ts";
import type { Document } from "../text/document.ts";
import type { Database } from "./database.ts";
import { deleteRows } from "./delete.ts";
import { addDerived, MAX_ERASED_IN_PLACE, removeDerived, STORED_COLUMNS, type StoredRow } from "./derived.ts";
import { storedDetails } from "./documents.ts";
import { IS_KEPT, IS_NOT_REVOKED } from "./schema.ts";

/** The part of a conversation that may hold burnt messages. */
export interface Unscreened {
  target: string;
  /** From the oldest message that is stored there. */
  span: Span;
}

/** A message that history shows to be burnt after reading, or a forward with such a part. */
export interface Burnt extends Pick<Document, "seq" | "message_id"> {
  /** What may be kept of a forward. */
  rest: Document | undefined;
}

const IN_RANGE = `m.conversation = u.conversation AND seq BETWEEN low AND high AND ${IS_NOT_REVOKED}`;
const RANGES = `unscreened u CROSS JOIN conversations c ON c.id = u.conversation AND ${IS_KEPT}`;

/** Of one conversation, or of all. */
export function unscreened(database: Database, only?: string): Unscreened[] {
  const sql = `SELECT target, high, (SELECT min(seq) FROM messages m WHERE ${IN_RANGE}) AS first
    FROM ${RANGES} WHERE target = coalesce(?, target)`;
  return database
    .all<{ target: string; first: number | null; high: number }>(sql, only ?? null)
    .flatMap(({ target, first, high }) => (first === null ? [] : { target, span: [first, high] as const }));
}

export function unscreenedCount(database: Database): number {
  const sql = `SELECT count(*) AS count FROM ${RANGES} CROSS JOIN messages m ON ${IN_RANGE}`;
  return database.all<{ count: number }>(sql)[0]?.count ?? 0;
}

function erase(database: Database, target: string, burnt: Burnt[]): void {
  const sql = `SELECT ${STORED_COLUMNS}, details FROM messages m JOIN conversations c ON c.id = conversation
    WHERE target = ? AND seq = ? AND message_id = ? AND ${IS_NOT_REVOKED}`;
  const whole: StoredRow[] = [];
  for (const { seq, message_id, rest } of burnt) {
    const [row] = database.all<StoredRow & { details: string | null }>(sql, target, seq, message_id);
    if (row && !rest) whole.push(row);
    if (!row || !rest || (row.text === rest.text && row.details === storedDetails(rest))) continue;
    removeDerived(database, [row]);
    database.run("UPDATE messages SET text = ?, details = ? WHERE id = ?", rest.text, storedDetails(rest), row.id);
    addDerived(database, [{ ...row, ...rest }]);
  }
  // More at once would leave their words to a merge, which a process that only searches never runs.
  while (whole.length > 0) deleteRows(database, whole.splice(0, MAX_ERASED_IN_PLACE));
}

/** Erases burnt text. `read` is a span that has no other, and counts as screened if no older message waits. */
export function screen(database: Database, target: string, burnt: Burnt[], read: Span | undefined): void {
  database.write(() => {
    erase(database, target, burnt);
    if (!read) return;
    const sql = `UPDATE unscreened AS u SET low = max(low, ?3 + 1)
      WHERE conversation = (SELECT id FROM conversations WHERE target = ?1)
        AND NOT EXISTS (SELECT 1 FROM messages m WHERE ${IN_RANGE} AND seq < ?2)`;
    database.run(sql, target, ...read);
    database.run("DELETE FROM unscreened WHERE low > high");
  });
}
