import { FIELDS, type Outlined, recordOf } from "../scoring/outline.ts";
import { REVOKED_TEXT } from "../text/placeholders.ts";
import { fold, indexTokens } from "../text/tokens.ts";
import { sketchWidth } from "../vectors/quantize.ts";
import { BlockWriter } from "./blocks.ts";
import type { Database } from "./database.ts";
import { EMBEDDABLE, rootToken, vectorRowid, wordsRowid } from "./schema.ts";
import { addTerms, removeTerms } from "./terms.ts";

// The tables of `DERIVED_TABLES` are worked out from a message's row. This file keeps them in step.

/** Erasing one message's words in place takes milliseconds. Past this many, merging the whole index is cheaper. */
export const MAX_ERASED_IN_PLACE = 100;
const RECORD_BYTES = FIELDS * Uint32Array.BYTES_PER_ELEMENT;

export interface StoredRow {
  id: number;
  conversation: number;
  seq: number;
  timestamp: number;
  text: string;
  root: string;
}

export const STORED_COLUMNS = "m.id, conversation, seq, timestamp, text, root";

/** The rows that belong in the derived tables: those that are not revoked, and that no upgrade has yet to reach. */
function indexed<Row extends StoredRow>(database: Database, rows: Row[]): Row[] {
  const { derivedAbove } = database.meta;
  return rows.filter(({ id, text }) => text !== REVOKED_TEXT && id > derivedAbove);
}

/** Writes in the order of the row numbers. FTS5 flushes its buffer whenever one is lower than the last, which is slow. */
function writeTokens(database: Database, rows: (StoredRow & { folded: string })[], command: "delete" | null): void {
  const roots = new Map([...new Set(rows.map(({ root }) => root))].map((root) => [root, rootToken(root)]));
  const sql = "INSERT INTO words (words, rowid, tokens) VALUES (?, ?, ?)";
  for (const { id, timestamp, root, folded } of rows.toSorted((a, b) => a.timestamp - b.timestamp || a.id - b.id))
    database.run(sql, command, wordsRowid(timestamp, id), `${roots.get(root)} ${indexTokens(folded)}`);
}

export function addDerived(database: Database, added: (StoredRow & Outlined)[]): void {
  const rows = indexed(database, added).map((row) => ({ ...row, folded: fold(row.text) }));
  if (rows.length === 0) return;
  writeTokens(database, rows, null);
  addTerms(database, rows);
  const outlines = new BlockWriter(database, "outlines", RECORD_BYTES);
  for (const row of rows)
    outlines.set(row.conversation, row.seq, new Uint8Array(Uint32Array.from(recordOf(row, row.folded)).buffer));
  outlines.flush();
  if (database.meta.model === null) return;
  const sql = `INSERT OR IGNORE INTO unembedded ${EMBEDDABLE} AND id IN (SELECT value FROM json_each(?))`;
  database.run(sql, JSON.stringify(rows.map(({ id }) => id)));
}

export function removeDerived(database: Database, removed: StoredRow[]): void {
  if (removed.some(({ text }) => text !== REVOKED_TEXT)) database.hasRemnants = true;
  const rows = indexed(database, removed).map((row) => ({ ...row, folded: fold(row.text) }));
  const inBulk = rows.length > MAX_ERASED_IN_PLACE;
  const eraseInPlace = (isOn: 0 | 1): void =>
    database.exec(`INSERT INTO words (words, rank) VALUES ('secure-delete', ${isOn})`);
  if (inBulk) eraseInPlace(0);
  writeTokens(database, rows, "delete");
  if (inBulk) eraseInPlace(1);
  if (inBulk) database.exec("UPDATE meta SET unmerged = 1");
  removeTerms(database, rows);

  const outlines = new BlockWriter(database, "outlines", RECORD_BYTES);
  const sketches = new BlockWriter(database, "sketches", sketchWidth(database.meta.dimensions));
  for (const { id, conversation, seq, timestamp } of rows) {
    outlines.set(conversation, seq);
    sketches.set(conversation, seq);
    database.run("DELETE FROM vectors WHERE place = ?", vectorRowid(conversation, seq));
    database.run("DELETE FROM unembedded WHERE position = ?", wordsRowid(timestamp, id));
  }
  outlines.flush();
  sketches.flush();
}
