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

/** Inserts messages, and holds their words back: FTS5 writes its buffer out whenever a row number is lower than the last. */
class Inserter {
  readonly #database: Database;
  readonly #horizon: number;
  readonly #words: { id: number; entry: Entry; rootMark: string }[] = [];

  constructor(database: Database) {
    this.#database = database;
    this.#horizon = horizonOf(database.meta.retention_days);
  }

  insert(conversation: Conversation, entries: Iterable<Entry>): void {
    const rootMark = rootToken(conversation.root);
    for (const entry of entries) {
      const { seq, message_id, from_uid, timestamp, expire, type, text, url = null } = entry;
      if (timestamp < this.#horizon) continue;
      const visibles = entry.visibles ? JSON.stringify(entry.visibles) : null;
      const values = [seq, message_id, from_uid, timestamp, expire, type, text, url, visibles];
      const id = this.#database.run(INSERT, conversation.id, ...values);
      if (text !== "") this.#words.push({ id, entry, rootMark });
    }
  }

  flush(): void {
    for (const { id, entry, rootMark } of this.#words.splice(0).sort((a, b) => a.entry.timestamp - b.entry.timestamp)) {
      const sql = "INSERT INTO words (rowid, tokens) VALUES (?, ?)";
      this.#database.run(sql, wordsRowid(entry.timestamp, id), tokensOf(entry.text, rootMark));
    }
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

function inserting<Value>(
  database: Database,
  retentionDays: number | undefined,
  work: (inserter: Inserter) => Value,
): Value {
  return database.write(() => {
    applyRetention(database, retentionDays);
    const inserter = new Inserter(database);
    const value = work(inserter);
    inserter.flush();
    return value;
  });
}

function addPage(database: Database, inserter: Inserter, page: Page): Span[] {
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
  if (outdated.length > 0) {
    inserter.flush();
    deleteRows(database, outdated);
  }
  inserter.insert(conversation, entries.values());
  const spans = joinSpans(span ? [...conversation.spans, span] : conversation.spans);
  saveConversation(database, { ...conversation, spans, checkedAt: Math.max(checkedAt, conversation.checkedAt) });
  for (const thread of threads) conversationOf(database, thread, root);
  return spans;
}

/** Makes the index agree with pages of history, and gives the spans of each one's conversation. */
export function addPages(database: Database, pages: Page[], retentionDays: number | undefined): Span[][] {
  return inserting(database, retentionDays, (inserter) => pages.map((page) => addPage(database, inserter, page)));
}

/** Makes live messages searchable at once. History has the last word on each sequence. */
export function addLive(database: Database, messages: LiveMessage[], retentionDays: number | undefined): void {
  inserting(database, retentionDays, (inserter) => {
    for (const { target, root, seq, entry } of messages) {
      const conversation = conversationOf(database, target, root);
      if (hasSeq(conversation.spans, seq)) continue;
      if (entry && rowsIn(database, conversation, [seq, seq]).length === 0) inserter.insert(conversation, [entry]);
      saveConversation(database, { ...conversation, liveSeq: Math.max(seq, conversation.liveSeq) });
    }
  });
}
