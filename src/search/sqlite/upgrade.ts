import type { Outlined } from "../scoring/outline.ts";
import type { Database } from "./database.ts";
import { addDerived, STORED_COLUMNS, type StoredRow } from "./derived.ts";

const ROWS_PER_STEP = 2000;

/** How many rows the upgrade has yet to go through, at most. */
export function rowsToUpgrade(database: Database): number {
  return database.meta.derivedAbove;
}

/**
 * Works out the words and outlines of some of the rows that an older format stored. Each step is one transaction, so an
 * upgrade can be stopped anywhere. Gives whether there is more to do.
 */
export function upgradeStep(database: Database): boolean {
  if (database.meta.derivedAbove === 0) return false;
  return database.write(() => {
    const sql = `SELECT ${STORED_COLUMNS}, from_uid, details FROM messages m JOIN conversations c ON c.id = conversation
      WHERE m.id <= ? ORDER BY m.id DESC LIMIT ${ROWS_PER_STEP}`;
    const rows = database.all<StoredRow & Pick<Outlined, "from_uid"> & { details: string | null }>(
      sql,
      database.meta.derivedAbove,
    );
    const left = (rows[ROWS_PER_STEP - 1]?.id ?? 1) - 1;
    database.run("UPDATE meta SET unconverted = ?", left);
    addDerived(
      database,
      rows.map((row) => ({ ...row, details: JSON.parse(row.details ?? "null") ?? undefined })),
    );
    return left > 0;
  });
}
