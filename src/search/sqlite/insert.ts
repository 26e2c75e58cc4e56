import { hasSeq, joinSpans, type Span, topOf } from "../fetch/seq-ranges.ts";
import type { Document } from "../text/document.ts";
import { type Conversation, conversationOf, horizonOf, saveConversation } from "./coverage.ts";
import type { Database } from "./database.ts";
import { deleteRows } from "./delete.ts";
import { addDerived, STORED_COLUMNS, type StoredRow } from "./derived.ts";
import { storedDetails } from "./documents.ts";
import { noteRefetched } from "./format-1.ts";
import { MARK_DELETED } from "./schema.ts";
import { REVOKED_TEXT } from "../text/placeholders.ts";

/** A stretch of a conversation's history. A document with `REVOKED_TEXT` stands for a revoked message. */
export interface Page {
  target: string;
  root: string;
  /** Absent for a conversation with no messages. */
  span: Span | undefined;
  documents: Document[];
  /** For a page that ends with the newest message: when it was asked for. */
  checkedAt?: number | undefined;
  /**
   * The server's history ends before the index's does, so it was wiped, and the index must drop this conversation's
   * messages.
   */
  isNewLog?: boolean;
  /** Threads that have come to light. */
  threads?: string[];
}

export interface LiveMessage {
  target: string;
  root: string;
  seq: number;
  document: Document | undefined;
  /** Whether its sequence is a place in the conversation's one log. */
  isInOrder: boolean;
}

type Row = StoredRow & Pick<Document, "message_id"> & { details: string | null };

const INSERT = `INSERT INTO messages (conversation, seq, message_id, from_uid, timestamp, expire, type, text, url, visibles, details, vetted)
  VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 1)`;

/** Inserts messages, and adds what is derived from them at the end, all at once. */
class Inserter {
  readonly #database: Database;
  readonly #horizon: number;
  readonly #added: (StoredRow & Document)[] = [];

  constructor(database: Database) {
    this.#database = database;
    this.#horizon = horizonOf(database.meta.retention_days);
  }

  insert(conversation: Conversation, documents: Iterable<Document>): void {
    for (const document of documents) {
      const { seq, message_id, from_uid, timestamp, expire, type, text, url = null } = document;
      if (timestamp < this.#horizon) continue;
      const visibles = document.visibles ? JSON.stringify(document.visibles) : null;
      const values = [seq, message_id, from_uid, timestamp, expire, type, text, url, visibles, storedDetails(document)];
      const id = this.#database.run(INSERT, conversation.id, ...values);
      this.#added.push({ ...document, id, conversation: conversation.id, root: conversation.root });
    }
  }

  flush(): void {
    addDerived(this.#database, this.#added.splice(0));
  }
}

function rowsIn(database: Database, { id }: Conversation, [first, last]: Span): Row[] {
  const sql = `SELECT ${STORED_COLUMNS}, message_id, details FROM messages m JOIN conversations c ON c.id = conversation
    WHERE conversation = ? AND seq BETWEEN ? AND ?`;
  return database.all(sql, id, first, last);
}

/** If retention grows, forget which ranges were fetched, so that older messages are fetched again. */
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
  const documents = new Map(page.documents.map((document) => [document.seq, document]));
  let conversation = conversationOf(database, target, root);
  let rows = span ? rowsIn(database, conversation, span) : [];
  const contradicts = ({ seq, message_id }: Row): boolean =>
    hasSeq(conversation.spans, seq) && (documents.get(seq)?.message_id ?? message_id) !== message_id;
  if (page.isNewLog || rows.some(contradicts)) {
    database.run(`UPDATE conversations SET ${MARK_DELETED} WHERE id = ?`, conversation.id);
    [conversation, rows] = [conversationOf(database, target, root), []];
  }
  const outdated = rows.filter((row) => {
    const document = documents.get(row.seq);
    // A message that was revoked while this page was on its way stays revoked.
    const isSame = document?.text === row.text && storedDetails(document) === row.details;
    const stands = document?.message_id === row.message_id && (isSame || row.text === REVOKED_TEXT);
    if (stands) documents.delete(row.seq);
    return !stands;
  });
  if (outdated.length > 0) {
    inserter.flush();
    deleteRows(database, outdated);
  }
  inserter.insert(conversation, documents.values());
  const spans = joinSpans(span ? [...conversation.spans, span] : conversation.spans);
  if (span) noteRefetched(database, target, span);
  saveConversation(database, { ...conversation, spans, checkedAt: Math.max(checkedAt, conversation.checkedAt) });
  for (const thread of threads) conversationOf(database, thread, root);
  return spans;
}

/** Makes the index agree with pages of history, and gives the spans of each one's conversation. */
export function addPages(database: Database, pages: Page[], retentionDays: number | undefined): Span[][] {
  return inserting(database, retentionDays, (inserter) => pages.map((page) => addPage(database, inserter, page)));
}

/**
 * Makes live messages searchable at once. If history later has another message at that sequence, it replaces this one.
 */
export function addLive(database: Database, messages: LiveMessage[], retentionDays: number | undefined): void {
  inserting(database, retentionDays, (inserter) => {
    for (const { target, root, seq, document, isInOrder } of messages) {
      const conversation = conversationOf(database, target, root);
      if (hasSeq(conversation.spans, seq)) continue;
      if (document && rowsIn(database, conversation, [seq, seq]).length === 0)
        inserter.insert(conversation, [document]);
      const follows = isInOrder && conversation.checkedAt > 0 && seq === topOf(conversation.spans) + 1;
      const spans = follows ? joinSpans([...conversation.spans, [seq, seq]]) : conversation.spans;
      saveConversation(database, { ...conversation, spans, liveSeq: Math.max(seq, conversation.liveSeq) });
    }
  });
}
