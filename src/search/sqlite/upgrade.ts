import { randomUUID } from "node:crypto";
import type { DatabaseSync } from "node:sqlite";
import { CARRIED_TABLE, SEQS_PER_CONVERSATION, TABLES } from "./schema.ts";

const FORMAT_1_TABLES = ["words", "messages", "conversations", "meta"];
const FORMAT_2_TABLES = [...FORMAT_1_TABLES, "terms", "outlines", "sketches", "vectors", "unembedded"];

/** The payload type of a forward, whose text may have come in part from a burn-after-reading message. */
const FORWARD = 11;

/**
 * Formats 1 and 2 stored burn-after-reading messages like any others, and only history tells which those are. So all
 * their text is erased, and is fetched again. What cannot be fetched is kept: the conversations, since the server lists
 * neither DMs nor archived threads, and the vectors, which wait in `carried`. Run it in one transaction.
 */
export function upgrade(database: DatabaseSync, from: number): void {
  const model = from === 2 ? "model, dimensions, centre" : "NULL AS model, 0 AS dimensions, NULL AS centre";
  database.exec(`
    CREATE TEMP TABLE old_meta AS SELECT server, bot, retention_days, ${model} FROM meta;
    CREATE TEMP TABLE old_conversations AS SELECT id, target, root FROM conversations WHERE target IS NOT NULL;
    ${CARRIED_TABLE}`);
  if (from === 2) {
    database.exec(`INSERT INTO carried SELECT place, message_id, data
      FROM old_conversations c CROSS JOIN messages m ON m.conversation = c.id
        CROSS JOIN vectors ON place = c.id * ${SEQS_PER_CONVERSATION} + seq
      WHERE type != ${FORWARD}`);
  }
  for (const table of from === 2 ? FORMAT_2_TABLES : FORMAT_1_TABLES) database.exec(`DROP TABLE ${table}`);
  database.exec(`${TABLES} INSERT INTO conversations (id, target, root) SELECT * FROM old_conversations`);
  // `unmerged` makes the next clean-up shrink the file and empty the log, even if this process stops first.
  const sql = `INSERT INTO meta (generation, unmerged, server, bot, retention_days, model, dimensions, centre)
    SELECT ?, 1, * FROM old_meta`;
  database.prepare(sql).run(randomUUID());
  database.exec("DROP TABLE old_meta; DROP TABLE old_conversations");
}
