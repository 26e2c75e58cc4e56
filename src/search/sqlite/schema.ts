import { createHash } from "node:crypto";
import { foldWhole, indexTokens } from "../text/tokens.ts";

/** The version of the tables and the tokens. Raise it if either changes. */
export const FORMAT_VERSION = 2;

/**
 * A row number in `words` has the message's time in its high bits and the row's id in these low ones. So the newest
 * hits come first, whenever they were indexed.
 */
export const ID_BITS = 31n;

// `words` keeps no positions, since every candidate is matched again in code. It is not `contentless_delete`, which
// would only mark a revoked message's words as deleted.
export const TABLES: string = `
  CREATE TABLE meta (
    generation TEXT NOT NULL,
    server TEXT NOT NULL,
    bot TEXT,
    retention_days INTEGER,
    unmerged INTEGER NOT NULL DEFAULT 0
  );
  CREATE TABLE conversations (
    id INTEGER PRIMARY KEY,
    target TEXT UNIQUE, -- NULL while its messages are being deleted
    root TEXT NOT NULL, -- itself, or a thread's group
    spans TEXT NOT NULL DEFAULT '[]',
    checked_at INTEGER NOT NULL DEFAULT 0,
    live_seq INTEGER NOT NULL DEFAULT 0
  );
  CREATE INDEX conversations_by_root ON conversations (root);
  CREATE TABLE messages (
    id INTEGER PRIMARY KEY,
    conversation INTEGER NOT NULL,
    seq INTEGER NOT NULL,
    message_id TEXT NOT NULL,
    from_uid TEXT NOT NULL,
    timestamp INTEGER NOT NULL,
    expire INTEGER NOT NULL,
    type INTEGER NOT NULL,
    text TEXT NOT NULL, -- empty for a revoked message
    url TEXT,
    visibles TEXT,
    details TEXT, -- JSON: the message that it quotes, whom it mentions, its file's name, a forward's lines
    UNIQUE (conversation, seq)
  );
  CREATE VIRTUAL TABLE words USING fts5 (tokens, content='', detail=none, columnsize=0, tokenize=ascii);
  INSERT INTO words (words, rank) VALUES ('secure-delete', 1), ('automerge', 16), ('crisismerge', 32);
  PRAGMA user_version = ${FORMAT_VERSION};
`;

/**
 * Format 1 lacks `details`, and messages without words. Its rows stay searchable while the backfill fetches history again.
 * Each conversation keeps its last sequence as fetched, by which a log that was wiped is still noticed.
 */
export const UPGRADE_FROM_1: string = `
  ALTER TABLE messages ADD COLUMN details TEXT;
  UPDATE conversations SET checked_at = 0,
    spans = iif(spans = '[]', spans, json_array(json_array(spans ->> '$[#-1][1]', spans ->> '$[#-1][1]')));
  PRAGMA user_version = 2;
`;

export const DROP_TABLES = "DROP TABLE words; DROP TABLE messages; DROP TABLE conversations; DROP TABLE meta;";

/** Marks the messages of a group and its threads, or of a DM. A full-width letter cannot come from a folded text. */
export function rootToken(root: string): string {
  return `Ｒ${createHash("sha256").update(root).digest("hex").slice(0, 10)}`;
}

export function tokensOf(text: string, rootMark: string): string {
  return `${rootMark} ${indexTokens(foldWhole(text))}`;
}

export function wordsRowid(timestamp: number, id: number | bigint): bigint {
  return (BigInt(timestamp) << ID_BITS) + BigInt(id);
}
