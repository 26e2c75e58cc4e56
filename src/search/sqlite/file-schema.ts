import { ID_BITS, ID_MASK, IS_NOT_REVOKED } from "./schema.ts";

// What format 3 adds to format 2: the text of the files that messages carry.

/**
 * - `waiting`: its files are yet to be read, or to be tried again.
 * - `read`: all of their text is in the index.
 * - `incomplete`: one could not be read, or only in part, and is not tried again.
 * - `postponed`: one needs a library or a Node that is missing, and is tried again at the next start.
 */
export type CarrierState = "waiting" | "read" | "incomplete" | "postponed";

/** A message's row number as `words` has it, which orders messages by time. */
const positionOf = (row: string): string => `(${row}.timestamp << ${ID_BITS}) + ${row}.id`;

/** Joins a table that has such a `position` to its message `m` and its conversation `c`. */
export const WITH_MESSAGE: string = `CROSS JOIN messages m ON m.id = position & ${ID_MASK}
  CROSS JOIN conversations c ON c.id = m.conversation`;

/** The payload types are a file, a forward and a rich text. */
const CARRIES_FILE = `(type = 8 OR (type IN (11, 14) AND json_extract(details, '$.carries') LIKE '%file%'))`;
/** An earlier release did not store what a forward or a rich text carries, so history has to be asked. */
const MAY_CARRY_FILE = `(type = 11 OR (type = 14 AND url IS NOT NULL)) AND json_extract(details, '$.carries') IS NULL`;

const QUEUE_NEW = `INSERT OR IGNORE INTO carriers (position)
  SELECT ${positionOf("new")} FROM messages WHERE id = new.id AND ${IS_NOT_REVOKED} AND ${CARRIES_FILE};`;
const ERASE_OLD = `DELETE FROM carriers WHERE position = ${positionOf("old")};
  DELETE FROM files WHERE position = ${positionOf("old")};`;

const FILE_TABLES = ["carriers", "files", "file_terms", "file_vectors", "passages"];

/**
 * The whole upgrade from format 2, which is one transaction and needs no request. Triggers tie a file to its message, so
 * that no way of deleting or changing a message can leave its files behind, not even in a process of an earlier release
 * that has the index open.
 */
export const ADD_FILES: string = `
  ${FILE_TABLES.map((table) => `DROP TABLE IF EXISTS ${table};`).join("")}
  ALTER TABLE meta ADD COLUMN file_settings TEXT;
  CREATE TABLE carriers (
    position INTEGER PRIMARY KEY,
    state TEXT NOT NULL DEFAULT 'waiting',
    tries INTEGER NOT NULL DEFAULT 0,
    due_at INTEGER NOT NULL DEFAULT 0
  );
  CREATE INDEX carriers_by_state ON carriers (state);
  CREATE TABLE files (
    id INTEGER PRIMARY KEY,
    position INTEGER NOT NULL,
    conversation INTEGER NOT NULL,
    name TEXT NOT NULL,
    url TEXT NOT NULL,
    passages INTEGER NOT NULL,
    sieve BLOB NOT NULL
  );
  CREATE INDEX files_by_position ON files (position);
  CREATE INDEX files_by_conversation ON files (conversation);
  CREATE TABLE file_terms (file INTEGER PRIMARY KEY, data BLOB NOT NULL);
  CREATE TABLE file_vectors (file INTEGER PRIMARY KEY, wanted INTEGER NOT NULL, done INTEGER NOT NULL, data BLOB);
  CREATE INDEX file_vectors_waiting ON file_vectors (file) WHERE done < wanted;
  CREATE TABLE passages (
    file INTEGER NOT NULL,
    number INTEGER NOT NULL,
    start INTEGER NOT NULL, -- the offset that a read of the message takes
    context TEXT NOT NULL,
    text TEXT NOT NULL,
    PRIMARY KEY (file, number)
  ) WITHOUT ROWID;
  CREATE TRIGGER queue_files AFTER INSERT ON messages WHEN new.type != 1 BEGIN ${QUEUE_NEW} END;
  CREATE TRIGGER erase_files AFTER DELETE ON messages WHEN old.type != 1 BEGIN ${ERASE_OLD} END;
  CREATE TRIGGER renew_files AFTER UPDATE ON messages WHEN old.type != 1 BEGIN ${ERASE_OLD} ${QUEUE_NEW} END;
  CREATE TRIGGER erase_passages AFTER DELETE ON files BEGIN
    DELETE FROM passages WHERE file = old.id;
    DELETE FROM file_terms WHERE file = old.id;
    DELETE FROM file_vectors WHERE file = old.id;
  END;
  INSERT INTO carriers (position) SELECT ${positionOf("m")} FROM messages m
    WHERE type != 1 AND ${IS_NOT_REVOKED} AND (${CARRIES_FILE} OR (${MAY_CARRY_FILE}));
  PRAGMA user_version = 3;`;
