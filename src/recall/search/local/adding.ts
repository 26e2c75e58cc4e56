import type { Entry } from "../entry.ts";
import { hasSeq, joinSpans, type Span } from "../spans.ts";
import { type Conversation, conversationOf, horizonOf, saveConversation } from "./coverage.ts";
import type { Database } from "./database.ts";
import { deleteRows, type StoredRow } from "./removing.ts";
import { rootToken, tokensOf, wordsRowid } from "./schema.ts";

/** A stretch of a conversation's history. An entry without text stands for a recalled message. */
export interface Page {
  target: string;
  root: string;
  /** Absent for a conversation with no messages. */
  span: Span | undefined;
  entries: Entry[];
  /** For a page that ends with the newest message: when it was asked for. */
  checkedAt?: number | undefined;
  /** The server's log ends before the index's does, so it is another log. */
  isNewLog?: boolean;
  /** Threads that have come to light. */
  threads?: string[];
}

export interface LiveMessage {
  target: string;
  root: string;
  seq: number;
  entry: Entry | undefined;
}

const INSERT = `INSERT INTO messages (conversation, seq, message_id, from_uid, timestamp, expire, type, text, url, visibles)
  VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`;

function insert(database: Database, { id: conversation, root }: Conversation, entries: Entry[]): void {
  const [horizon, rootMark] = [horizonOf(database.meta.retention_days), rootToken(root)];
  // FTS5 writes its buffer out whenever a row number is lower than the last.
  for (const entry of entries.toSorted((a, b) => a.timestamp - b.timestamp)) {
    const { seq, message_id, from_uid, timestamp, expire, type, text, url = null } = entry;
    if (timestamp < horizon) continue;
    const visibles = entry.visibles ? JSON.stringify(entry.visibles) : null;
    const id = database.run(
      INSERT,
      conversation,
      seq,
      message_id,
      from_uid,
      timestamp,
      expire,
      type,
      text,
      url,
      visibles,
    );
    if (text === "") continue;
    database.run(
      "INSERT INTO words (rowid, tokens) VALUES (?, ?)",
      wordsRowid(timestamp, id),
      tokensOf(text, rootMark),
    );
  }
}

function rowsIn(database: Database, { id }: Conversation, [first, last]: Span): (StoredRow & Entry)[] {
  const sql = `SELECT m.id, seq, message_id, timestamp, text, root FROM messages m JOIN conversations c ON c.id = conversation
    WHERE conversation = ? AND seq BETWEEN ? AND ?`;
  return database.all(sql, id, first, last);
}

/** A longer retention makes every span a claim about messages that were never kept. */
export function applyRetention(database: Database, days: number | undefined): void {
  const kept = database.meta.retention_days;
  if (kept === (days ?? null)) return;
  if ((days ?? Infinity) > (kept ?? Infinity)) database.exec("UPDATE conversations SET spans = '[]', checked_at = 0");
  database.run("UPDATE meta SET retention_days = ?", days ?? null);
}

/** Makes the index agree with a page of history, and gives the conversation's spans. */
export function addPage(database: Database, page: Page, retentionDays: number | undefined): Span[] {
  return database.write(() => {
    applyRetention(database, retentionDays);
    const { target, root, span, checkedAt = 0, threads = [] } = page;
    const entries = new Map(page.entries.map((entry) => [entry.seq, entry]));
    let conversation = conversationOf(database, target, root);
    let rows = span ? rowsIn(database, conversation, span) : [];
    const contradicts = ({ seq, message_id }: Entry): boolean =>
      hasSeq(conversation.spans, seq) && (entries.get(seq)?.message_id ?? message_id) !== message_id;
    if (page.isNewLog || rows.some(contradicts)) {
      database.run("UPDATE conversations SET target = NULL WHERE id = ?", conversation.id);
      [conversation, rows] = [conversationOf(database, target, root), []];
    }
    const outdated = rows.filter((row) => {
      const entry = entries.get(row.seq);
      // A message that was recalled while this page was on its way stays recalled.
      const stands = entry?.message_id === row.message_id && (entry.text !== "" || row.text === "");
      if (stands) entries.delete(row.seq);
      return !stands;
    });
    deleteRows(database, outdated);
    insert(database, conversation, [...entries.values()]);
    const spans = joinSpans(span ? [...conversation.spans, span] : conversation.spans);
    saveConversation(database, { ...conversation, spans, checkedAt: Math.max(checkedAt, conversation.checkedAt) });
    for (const thread of threads) conversationOf(database, thread, root);
    return spans;
  });
}

/** Makes live messages searchable at once. History has the last word on each sequence. */
export function addLive(database: Database, messages: LiveMessage[], retentionDays: number | undefined): void {
  database.write(() => {
    applyRetention(database, retentionDays);
    for (const { target, root, seq, entry } of messages) {
      const conversation = conversationOf(database, target, root);
      if (hasSeq(conversation.spans, seq)) continue;
      if (entry && rowsIn(database, conversation, [seq, seq]).length === 0) insert(database, conversation, [entry]);
      saveConversation(database, { ...conversation, liveSeq: Math.max(seq, conversation.liveSeq) });
    }
  });
}
