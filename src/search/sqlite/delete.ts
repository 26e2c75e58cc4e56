import { isSentBefore } from "../../client/message-time.ts";
import { withoutSpan } from "../fetch/seq-ranges.ts";
import { conversationOf, horizonOf, saveConversation } from "./coverage.ts";
import type { Database } from "./database.ts";
import { removeDerived, STORED_COLUMNS, type StoredRow } from "./derived.ts";
import { IS_BEING_DELETED, IS_KEPT, IS_NOT_REVOKED, MARK_DELETED } from "./schema.ts";
import { REVOKED_TEXT } from "../text/placeholders.ts";

const ROWS_PER_STEP = 1000;
const IDS_PER_STEP = 50_000;
const PAGES_PER_STEP = 500;

/** A message that someone's command has revoked, whether or not they had the right. */
export interface Claimed {
  target: string;
  root: string;
  seq: number;
  message_id: string;
  from_uid: string;
  isErased: number;
}

/** A conversation's history up to a message, or only one author's part of it. */
interface Cut {
  target: string;
  message_id: string;
  timestamp: number;
  author?: string | undefined;
}

const ROWS = `SELECT ${STORED_COLUMNS} FROM messages m JOIN conversations c ON c.id = conversation`;

export function deleteRows(database: Database, rows: StoredRow[]): void {
  removeDerived(database, rows);
  for (const { id } of rows) database.run("DELETE FROM messages WHERE id = ?", id);
}

export function lookUp(database: Database, root: string, messageIds: string[]): Claimed[] {
  // Newest first, since most revocations are of a message just sent.
  const sql = `SELECT target, root, seq, message_id, from_uid, NOT (${IS_NOT_REVOKED}) AS isErased
    FROM messages m JOIN conversations c ON c.id = conversation
    WHERE conversation = ? AND message_id IN (SELECT value FROM json_each(?)) ORDER BY seq DESC LIMIT ?`;
  const conversations = `SELECT id FROM conversations WHERE root = ? AND ${IS_KEPT} ORDER BY id`;
  const found: Claimed[] = [];
  for (const { id } of database.all<{ id: number }>(conversations, root)) {
    found.push(...database.all<Claimed>(sql, id, JSON.stringify(messageIds), messageIds.length - found.length));
  }
  return found;
}

/**
 * Erases the text of revoked messages. Where a revocation has proved to be an imitation, it marks the message to be
 * fetched again.
 */
export function settleRevocations(database: Database, revoked: Claimed[], restored: Claimed[]): void {
  const rowsOf = ({ target, seq, message_id }: Claimed): StoredRow[] =>
    database.all(`${ROWS} WHERE target = ? AND seq = ? AND message_id = ?`, target, seq, message_id);
  database.write(() => {
    const rows = revoked.flatMap(rowsOf);
    removeDerived(database, rows);
    for (const { id } of rows)
      database.run("UPDATE messages SET text = ?, url = NULL, details = NULL WHERE id = ?", REVOKED_TEXT, id);
    for (const message of restored) {
      deleteRows(database, rowsOf(message));
      const conversation = conversationOf(database, message.target, message.root);
      const spans = withoutSpan(conversation.spans, [message.seq, message.seq]);
      saveConversation(database, { ...conversation, spans, checkedAt: 0 });
    }
  });
}

/** Deletes some of the messages that a clearing covers. Gives whether there may be more. */
export function eraseClearedStep(database: Database, clearing: Cut): boolean {
  const sql = `SELECT ${STORED_COLUMNS}, message_id FROM messages m JOIN conversations c ON c.id = conversation
    WHERE target = ?1 AND timestamp <= ?2 AND from_uid = coalesce(?3, from_uid) ORDER BY seq LIMIT ${ROWS_PER_STEP}`;
  return database.write(() => {
    // An id's millisecond can fall in the second after its timestamp, so the exact test is made in code.
    const rows = database
      .all<StoredRow & Cut>(sql, clearing.target, clearing.timestamp + 1, clearing.author ?? null)
      .filter((row) => isSentBefore(row, clearing));
    deleteRows(database, rows);
    return rows.length > 0;
  });
}

/** Makes conversations, and a group's threads with it, unfindable at once. `clearStep` deletes their messages later. */
export function forget(database: Database, targets: string[]): void {
  const sql = `UPDATE conversations SET ${MARK_DELETED}
    WHERE target IN (SELECT value FROM json_each(?1)) OR root IN (SELECT value FROM json_each(?1))`;
  database.run(sql, JSON.stringify(targets));
}

/** Deletes some messages that are past the retention or their own expiry. Gives the id to go on from, if any. */
export function pruneStep(database: Database, fromId: number): number | undefined {
  return database.write(() => {
    const sql = `${ROWS} WHERE m.id BETWEEN ?1 AND ?2 AND (timestamp < ?3 OR (expire > 0 AND timestamp + expire <= ?4))
      ORDER BY m.id LIMIT ${ROWS_PER_STEP}`;
    const toId = fromId + IDS_PER_STEP;
    const rows = database.all<StoredRow>(sql, fromId, toId, horizonOf(database.meta.retention_days), Date.now() / 1000);
    deleteRows(database, rows);
    const done = rows[ROWS_PER_STEP - 1]?.id ?? toId;
    return database.all<{ id: number }>("SELECT id FROM messages WHERE id > ? ORDER BY id LIMIT 1", done)[0]?.id;
  });
}

function mergeStep(database: Database, pages: number): boolean {
  const changes = (): number => database.all<{ count: number }>("SELECT total_changes() AS count")[0]?.count ?? 0;
  const before = changes();
  database.run(`INSERT INTO words (words, rank) VALUES ('merge', ${pages})`);
  // The command itself counts as one change.
  return changes() - before > 1;
}

/** One short step of deleting what was forgotten and merging its words away. Gives whether there is more to do. */
export function clearStep(database: Database): boolean {
  const forgotten = `SELECT id FROM conversations WHERE ${IS_BEING_DELETED}`;
  if (database.all(`${forgotten} LIMIT 1`).length === 0 && !database.meta.unmerged) return false;
  database.hasRemnants = true;
  return database.write(() => {
    const rows = database.all<StoredRow>(`${ROWS} WHERE conversation IN (${forgotten}) LIMIT ${ROWS_PER_STEP}`);
    deleteRows(database, rows);
    if (rows.length > 0) return true;
    database.run(`DELETE FROM unscreened WHERE conversation IN (${forgotten})`);
    database.run(`DELETE FROM conversations WHERE ${IS_BEING_DELETED}`);
    const { unmerged } = database.meta;
    // A negative count makes FTS5 start merging everything. Use it once only, or each new message would restart the
    // merge.
    if (unmerged && mergeStep(database, unmerged === 1 ? -PAGES_PER_STEP : PAGES_PER_STEP)) {
      database.exec("UPDATE meta SET unmerged = 2");
      return true;
    }
    database.exec("UPDATE meta SET unmerged = 0; PRAGMA incremental_vacuum");
    return false;
  });
}
