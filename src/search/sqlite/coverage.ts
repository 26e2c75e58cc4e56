import { type Span, toBeFetched } from "../fetch/seq-ranges.ts";
import type { Database } from "./database.ts";
import { withDetailsOnly } from "./format-1.ts";
import { IS_KEPT, IS_NOT_REVOKED } from "./schema.ts";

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
}

export interface Survey {
  generation: string;
  /** Nothing from before this second is kept, whatever the spans say. */
  keptSince: number;
  /** Until an upgrade is done, the index cannot be searched. */
  isUpgrading: boolean;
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

const COLUMNS = "c.id, target, root, spans, checked_at AS checkedAt, live_seq AS liveSeq";

function select<Row extends Coverage>(database: Database, sql: string, ...values: string[]): Row[] {
  const rows = database.all<Row>(sql, ...values);
  for (const row of rows) row.spans = JSON.parse(String(row.spans));
  return rows;
}

export function horizonOf(retentionDays: number | null | undefined): number {
  return retentionDays ? Math.max(0, Math.floor(Date.now() / 1000) - retentionDays * DAY_SECONDS) : 0;
}

export function conversationOf(database: Database, target: string, root: string): Conversation {
  const [known] = select<Conversation>(database, `SELECT ${COLUMNS} FROM conversations c WHERE target = ?`, target);
  if (known) return known;
  const id = database.run("INSERT INTO conversations (target, root) VALUES (?, ?)", target, root);
  return { id, target, root, spans: [], checkedAt: 0, liveSeq: 0 };
}

export function saveConversation(database: Database, { id, spans, checkedAt, liveSeq }: Conversation): void {
  const sql = "UPDATE conversations SET spans = ?, checked_at = ?, live_seq = ? WHERE id = ?";
  database.run(sql, JSON.stringify(spans), checkedAt, liveSeq, id);
}

/** What a search needs of the messages that earlier releases stored. Those that lack it count as missing. */
export interface Needs {
  /** Messages from this second on need their details. */
  detailsSince?: number | undefined;
  needsScreening?: boolean;
}

function withScreenedOnly(database: Database, conversations: Coverage[]): Coverage[] {
  const sql = "SELECT target, low, high FROM unscreened JOIN conversations c ON c.id = conversation";
  const rows = database.all<{ target: string; low: number; high: number }>(sql);
  const doubtful = new Map(rows.map(({ target, low, high }): [string, Span] => [target, [low, high]]));
  return conversations.map((row) => {
    const span = doubtful.get(row.target);
    return span ? toBeFetched(row, [span]) : row;
  });
}

/** The conversations under these roots, or all. */
export function survey(database: Database, roots?: string[], { detailsSince, needsScreening }: Needs = {}): Survey {
  const all = `SELECT ${COLUMNS} FROM conversations c WHERE ${IS_KEPT}`;
  return database.read(() => {
    const { generation, retention_days, derivedAbove } = database.meta;
    const keptSince = horizonOf(retention_days);
    const stored = roots
      ? select(database, `${all} AND root IN (SELECT value FROM json_each(?))`, JSON.stringify(roots))
      : select(database, all);
    const detailed =
      detailsSince === undefined ? stored : withDetailsOnly(database, stored, Math.max(detailsSince, keptSince));
    const conversations = needsScreening ? withScreenedOnly(database, detailed) : detailed;
    return { generation, keptSince, isUpgrading: derivedAbove > 0, conversations };
  });
}

export function holdings(database: Database): Holdings[] {
  return select<Holdings>(
    database,
    `SELECT ${COLUMNS}, count(m.id) AS messages, min(timestamp) AS oldest, max(timestamp) AS newest
     FROM conversations c LEFT JOIN messages m ON m.conversation = c.id AND ${IS_NOT_REVOKED}
     WHERE ${IS_KEPT} GROUP BY c.id ORDER BY target`,
  );
}
