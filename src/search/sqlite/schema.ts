import { createHash } from "node:crypto";
import { REVOKED_TEXT } from "../text/placeholders.ts";

/** The version of the tables and the tokens. Raise it if either changes. */
export const FORMAT_VERSION = 3;

/**
 * A row number in `words` has the message's time in its high bits and the row's id in these low ones. So the newest
 * hits come first, whenever they were indexed.
 */
export const ID_BITS = 31n;
export const ID_MASK: bigint = 2n ** ID_BITS - 1n;

/** A row number in `vectors` is the conversation's id times this, plus the sequence. */
const SEQS_PER_CONVERSATION = 2n ** 32n;

/**
 * All that can be worked out from `messages`, with no request to the chat server. `words` keeps no positions, since every
 * candidate is matched again in code. It is not `contentless_delete`, which would only mark a revoked message's words as deleted.
 */
export const DERIVED_TABLES = `
  CREATE VIRTUAL TABLE words USING fts5 (tokens, content='', detail=none, columnsize=0, tokenize=ascii);
  INSERT INTO words (words, rank) VALUES ('secure-delete', 1), ('automerge', 16), ('crisismerge', 32);
  CREATE TABLE terms (id INTEGER PRIMARY KEY, conversation INTEGER, low INTEGER, high INTEGER, data BLOB);
  CREATE INDEX terms_by_conversation ON terms (conversation);
  CREATE INDEX guarded ON messages (conversation, seq, timestamp, expire, visibles) WHERE visibles IS NOT NULL OR expire > 0;
  CREATE TABLE outlines (conversation INTEGER, block INTEGER, data BLOB, UNIQUE (conversation, block));
  CREATE TABLE sketches (conversation INTEGER, block INTEGER, data BLOB, UNIQUE (conversation, block));
  CREATE TABLE vectors (place INTEGER PRIMARY KEY, data BLOB);
  CREATE TABLE unembedded (position INTEGER PRIMARY KEY, conversation INTEGER); -- numbered as in words
  CREATE INDEX unembedded_by_conversation ON unembedded (conversation);
  PRAGMA user_version = 2; -- ADD_FILES then makes it 3
`;

/** The condition that a message is not revoked. A revoked one keeps its row, so that history cannot bring it back. */
export const IS_NOT_REVOKED: string = `text != '${REVOKED_TEXT}'`;

/** A conversation that is being deleted loses its target first, which makes its messages unfindable at once. */
export const MARK_DELETED = "target = NULL";
export const IS_BEING_DELETED = "target IS NULL";
export const IS_KEPT = "target IS NOT NULL";

/** The condition that a message, and so its files, may go to an embedding service: it is neither restricted nor expiring. */
export const IS_EMBEDDABLE = "(coalesce(visibles, '[]') = '[]' AND expire = 0)";

/** Those of them that have words, as rows of `unembedded`. */
export const EMBEDDABLE: string = `SELECT (timestamp << ${ID_BITS}) + id, conversation FROM messages
  WHERE trim(text) != '' AND ${IS_EMBEDDABLE}`;

/** The condition that a row mentions the uid in this parameter, or everyone. */
export function mentioning(parameter: string): string {
  return `EXISTS (SELECT 1 FROM json_each(details, '$.mentions') WHERE value IN (${parameter}, '*'))`;
}

export const TABLES: string = `
  CREATE TABLE meta (
    generation TEXT NOT NULL,
    server TEXT NOT NULL,
    bot TEXT,
    retention_days INTEGER,
    unmerged INTEGER NOT NULL DEFAULT 0,
    upgraded_at INTEGER NOT NULL DEFAULT 0,
    unconverted INTEGER NOT NULL DEFAULT 0,
    model TEXT,
    dimensions INTEGER NOT NULL DEFAULT 0,
    centre BLOB
  );
  CREATE TABLE conversations (
    id INTEGER PRIMARY KEY,
    target TEXT UNIQUE, -- NULL while its messages are being deleted
    root TEXT NOT NULL, -- itself, or a thread's group
    spans TEXT NOT NULL DEFAULT '[]',
    checked_at INTEGER NOT NULL DEFAULT 0,
    live_seq INTEGER NOT NULL DEFAULT 0,
    lean TEXT NOT NULL DEFAULT '[]' -- see format-1.ts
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
  ${DERIVED_TABLES}
`;

/**
 * Earlier releases stored burn-after-reading messages like any others. `unscreened` has, for each conversation, the
 * sequences that history has yet to be asked about, which at first are all that the file holds. Those releases can still
 * use the file, as after a rollback, so the trigger adds each row that is inserted without `vetted`.
 */
export const ADD_SCREENING = `
  DROP TABLE IF EXISTS unscreened;
  CREATE TABLE unscreened (conversation INTEGER PRIMARY KEY, low INTEGER NOT NULL, high INTEGER NOT NULL);
  INSERT INTO unscreened SELECT conversation, min(seq), max(seq) FROM messages GROUP BY conversation;
  ALTER TABLE messages ADD COLUMN vetted INTEGER;
  CREATE TRIGGER note_unscreened AFTER INSERT ON messages WHEN new.vetted IS NULL BEGIN
    INSERT INTO unscreened VALUES (new.conversation, new.seq, new.seq)
      ON CONFLICT DO UPDATE SET low = min(low, new.seq), high = max(high, new.seq);
  END;`;

/** Goes by the trigger, since an earlier release that empties the file leaves the table behind. */
export const HAS_SCREENING = "SELECT 1 FROM sqlite_schema WHERE name = 'note_unscreened'";

/** The condition that the row `m` may hold burnt text. */
export const IS_UNSCREENED =
  "EXISTS (SELECT 1 FROM unscreened s WHERE s.conversation = m.conversation AND m.seq BETWEEN low AND high)";

export const DROP_TABLES: string = [
  "words",
  "terms",
  "outlines",
  "sketches",
  "vectors",
  "unembedded",
  "messages",
  "conversations",
  "meta",
]
  .map((table) => `DROP TABLE ${table};`)
  .join("");

/** Marks the messages of a group and its threads, or of a DM. A full-width letter cannot come from a folded text. */
export function rootToken(root: string): string {
  return `Ｒ${createHash("sha256").update(root).digest("hex").slice(0, 10)}`;
}

export function vectorRowid(conversation: number, seq: number): bigint {
  return BigInt(conversation) * SEQS_PER_CONVERSATION + BigInt(seq);
}

export function wordsRowid(timestamp: number, id: number | bigint): bigint {
  return (BigInt(timestamp) << ID_BITS) + BigInt(id);
}
