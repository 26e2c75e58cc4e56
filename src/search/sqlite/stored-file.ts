import type { Passage } from "../text/document.ts";
import { NAME_PASSAGE } from "../text/file-passages.ts";
import type { Database } from "./database.ts";

/** A file's stemmed text, with a line for its name and for each passage. */
export function termsOf(database: Database, file: number): Uint8Array {
  return (
    database.all<{ data: Uint8Array }>("SELECT data FROM file_terms WHERE file = ?", file)[0]?.data ?? new Uint8Array()
  );
}

/** A passage together with the next, since a match can run across the cut between them. */
export function passageAt(database: Database, file: number, number: number): Passage {
  const sql = `SELECT name AS fileName, url, start AS offset, context, text FROM files f CROSS JOIN passages ON file = f.id
    WHERE f.id = ?1 AND number BETWEEN ?2 AND ?2 + 1 ORDER BY number`;
  const [first, next] = database.all<Passage>(sql, file, Math.max(number, NAME_PASSAGE + 1));
  if (!first) throw new SyntaxError("The index lacks a passage of one of its files.");
  return { ...first, text: first.text + (next?.text ?? "") };
}
