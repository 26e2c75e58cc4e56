import type { Span } from "../fetch/seq-ranges.ts";
import type { Database } from "./database.ts";

const DAY_SECONDS = 86_400;

/** What the index has of one conversation. */
export interface Coverage {
  target: string;
  /** The conversation itself, or a thread's group. */
  root: string;
  /**
   * The ranges of sequences that the index has all of. A live message extends the last range only if it follows it
   * directly, because otherwise a message in between was missed.
   */
  spans: Span[];
  /** When the server was last asked for its newest message, in milliseconds since 1970. */
  checkedAt: number;
  /** The highest sequence seen live. */
  liveSeq: number;
  /** The part of `spans` that format 1 stored. It lacks quotes, mentions and the messages that have no words. */
  lean: Span[];
}

export interface Survey {
  generation: string;
  /** Nothing from before this second is kept, whatever the spans say. */
  keptSince: number;
  /** No message from after this second is in a `lean` span. */
  leanUntil: number;
  conversations: Coverage[];
}

export interface Conversation extends Coverage {
  id: number;
}

export interface Holdings extends Coverage {
  messages: number;
  oldest: number | null;
  newest: number | null;
}

const COLUMNS = "c.id, target, root, spans, checked_at AS checkedAt, live_seq AS liveSeq, lean";

function select<Row extends Coverage>(database: Database, sql: string, ...values: string[]): Row[] {
  const rows = database.all<Row>(sql, ...values);
  for (const row of rows) [row.spans, row.lean] = [JSON.parse(String(row.spans)), JSON.parse(String(row.lean))];
  return rows;
}

export function horizonOf(retentionDays: number | null | undefined): number {
  return retentionDays ? Math.max(0, Math.floor(Date.now() / 1000) - retentionDays * DAY_SECONDS) : 0;
}

export function conversationOf(database: Database, target: string, root: string): Conversation {
  const [known] = select<Conversation>(database, `SELECT ${COLUMNS} FROM conversations c WHERE target = ?`, target);
  if (known) return known;
  const id = database.run("INSERT INTO conversations (target, root) VALUES (?, ?)", target, root);
  return { id, target, root, spans: [], checkedAt: 0, liveSeq: 0, lean: [] };
}

export function saveConversation(database: Database, { id, spans, checkedAt, liveSeq, lean }: Conversation): void {
  const sql = "UPDATE conversations SET spans = ?, checked_at = ?, live_seq = ?, lean = ? WHERE id = ?";
  database.run(sql, JSON.stringify(spans), checkedAt, liveSeq, JSON.stringify(lean), id);
}

/** The conversations under these roots, or all. */
export function survey(database: Database, roots?: string[]): Survey {
  const all = `SELECT ${COLUMNS} FROM conversations c WHERE target IS NOT NULL`;
  return database.read(() => {
    const { generation, retention_days, upgraded_at } = database.meta;
    const conversations = roots
      ? select(database, `${all} AND root IN (SELECT value FROM json_each(?))`, JSON.stringify(roots))
      : select(database, all);
    return { generation, keptSince: horizonOf(retention_days), leanUntil: upgraded_at, conversations };
  });
}

export function holdings(database: Database): Holdings[] {
  return select<Holdings>(
    database,
    `SELECT ${COLUMNS}, count(m.id) AS messages, min(timestamp) AS oldest, max(timestamp) AS newest
     FROM conversations c LEFT JOIN messages m ON m.conversation = c.id AND m.text != ''
     WHERE target IS NOT NULL GROUP BY c.id ORDER BY target`,
  );
}
