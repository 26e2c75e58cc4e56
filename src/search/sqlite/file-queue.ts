import type { CutText } from "../text/file-passages.ts";
import type { Database } from "./database.ts";
import { type CarrierState, WITH_MESSAGE } from "./file-schema.ts";
import { IS_KEPT, IS_EMBEDDABLE, wordsRowid } from "./schema.ts";

/** How long a message waits after each try at its files that did not end the matter. After the last, it is given up. */
export const RETRY_MS: readonly number[] = [5000, 60_000, 600_000, 3_600_000, 6 * 3_600_000, 60_000];

/** A message that carries files, or may. */
export interface Carrier {
  id: number;
  conversation: number;
  target: string;
  seq: number;
  message_id: string;
  timestamp: number;
}

export interface FileToStore extends CutText {
  name: string;
  url: string;
  /** The offset at which a read of the message comes to this file's text. */
  offset: number;
  /** How many of its first passages are worth a vector. */
  toEmbed: number;
}

/** How many messages with files are in each state. */
export type FileCounts = Record<CarrierState, number>;

/**
 * Starts a process's reading of files. What waits for another try is due at once, and under new settings so is what was
 * given up. With no settings, all files' text is erased.
 */
export function useFiles(database: Database, settings: string | undefined): void {
  const [meta] = database.all<{ file_settings: string | null }>("SELECT file_settings FROM meta");
  const isSame = meta?.file_settings === (settings ?? null);
  if (settings === undefined && isSame && database.all("SELECT 1 FROM files LIMIT 1").length === 0) return;
  database.write(() => {
    database.run("UPDATE meta SET file_settings = ?", settings ?? null);
    database.exec(
      "UPDATE carriers SET state = 'waiting', due_at = 0 WHERE state IN ('waiting', 'postponed') AND due_at > 0",
    );
    if (isSame && settings !== undefined) return;
    database.run(
      "UPDATE carriers SET state = 'waiting', tries = 0, due_at = 0 WHERE state != 'read' OR ?",
      Number(settings === undefined),
    );
    if (settings !== undefined) return;
    database.exec("DELETE FROM files");
    database.hasRemnants = true;
  });
}

/** The newest message whose files are due. The try is counted now, so that a file that ends the process is given up too. */
export function takeCarrier(database: Database): Carrier | undefined {
  const sql = `SELECT m.id, conversation, target, seq, message_id, timestamp, tries FROM carriers ${WITH_MESSAGE}
    WHERE state = 'waiting' AND due_at <= ? AND ${IS_KEPT} ORDER BY position DESC LIMIT 1`;
  const next = (): (Carrier & { tries: number }) | undefined =>
    database.all<Carrier & { tries: number }>(sql, Date.now())[0];
  // Most calls find nothing, and need not wait for the lock.
  if (!next()) return undefined;
  return database.write(() => {
    for (let carrier = next(); carrier; carrier = next()) {
      const position = wordsRowid(carrier.timestamp, carrier.id);
      const waitMs = RETRY_MS[carrier.tries];
      const update = "UPDATE carriers SET state = ?, tries = tries + 1, due_at = ? WHERE position = ?";
      database.run(update, waitMs === undefined ? "incomplete" : "waiting", Date.now() + (waitMs ?? 0), position);
      if (waitMs !== undefined) return carrier;
    }
    return undefined;
  });
}

function insertFile(database: Database, carrier: Carrier, file: FileToStore, isEmbeddable: boolean): void {
  const { name, url, offset, passages, terms, sieve, toEmbed } = file;
  const id = database.run(
    "INSERT INTO files (position, conversation, name, url, passages, sieve) VALUES (?, ?, ?, ?, ?, ?)",
    wordsRowid(carrier.timestamp, carrier.id),
    carrier.conversation,
    name,
    url,
    passages.length,
    sieve,
  );
  database.run("INSERT INTO file_terms VALUES (?, ?)", id, Buffer.from(terms, "utf16le"));
  for (const [at, { start, context, text }] of passages.entries())
    database.run("INSERT INTO passages VALUES (?, ?, ?, ?, ?)", id, at + 1, offset + start, context, text);
  if (isEmbeddable)
    database.run("INSERT INTO file_vectors VALUES (?, ?, 0, NULL)", id, Math.min(toEmbed, passages.length));
}

/** Stores a message's files. It does nothing if the message has gone meanwhile. */
export function addFiles(database: Database, carrier: Carrier, files: FileToStore[], state: CarrierState): void {
  const position = wordsRowid(carrier.timestamp, carrier.id);
  database.write(() => {
    const sql = `SELECT conversation, ${IS_EMBEDDABLE} AS isEmbeddable FROM carriers ${WITH_MESSAGE}
      WHERE position = ? AND message_id = ? AND target = ?`;
    const [row] = database.all<{ conversation: number; isEmbeddable: number }>(
      sql,
      position,
      carrier.message_id,
      carrier.target,
    );
    if (!row) return;
    // A file that an earlier try has read stays, though this one failed on it.
    for (const { url } of files) database.run("DELETE FROM files WHERE position = ? AND url = ?", position, url);
    for (const file of files)
      insertFile(database, { ...carrier, conversation: row.conversation }, file, row.isEmbeddable === 1);
    database.run("UPDATE carriers SET state = ? WHERE position = ?", state, position);
  });
}

export function fileCounts(database: Database): FileCounts {
  const sql = `SELECT state, count(*) AS count FROM carriers ${WITH_MESSAGE} WHERE ${IS_KEPT} GROUP BY state`;
  const counts: FileCounts = { waiting: 0, read: 0, incomplete: 0, postponed: 0 };
  for (const { state, count } of database.all<{ state: CarrierState; count: number }>(sql)) counts[state] = count;
  return counts;
}
