import { type Span, toBeFetched, withoutSpan } from "../fetch/seq-ranges.ts";
import { DERIVED_TABLES } from "./schema.ts";

// All that is known of format 1. It stored the same messages with other tokens, but not what they quote, whom they
// mention or their files' names, and none that has no words. Only history has those, so an upgraded file goes on
// remembering which of its rows and spans are "lean" in this way.

/** The part of `Database` that is used here. That class imports this file. */
interface SqlRunner {
  all: <Row>(sql: string, ...values: (string | number)[]) => Row[];
  run: (sql: string, ...values: string[]) => unknown;
}

/** The `details` of a lean row. */
export const DETAILS_NOT_STORED = '{"isLean":true}';

/** The quick part of the upgrade. It leaves the derived tables empty, for `upgradeStep` to fill. */
export const UPGRADE_FROM_1: string = `
  ALTER TABLE messages ADD COLUMN details TEXT DEFAULT '${DETAILS_NOT_STORED}';
  ALTER TABLE conversations ADD COLUMN lean TEXT NOT NULL DEFAULT '[]';
  ALTER TABLE meta ADD COLUMN upgraded_at INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE meta ADD COLUMN unconverted INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE meta ADD COLUMN model TEXT;
  ALTER TABLE meta ADD COLUMN dimensions INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE meta ADD COLUMN centre BLOB;
  UPDATE conversations SET lean = spans;
  UPDATE meta SET upgraded_at = unixepoch(), unconverted = (SELECT coalesce(max(id), 0) FROM messages), unmerged = 0;
  DROP TABLE words;
  ${DERIVED_TABLES}
`;

function leanSpansOf(database: SqlRunner, target: string): Span[] {
  return JSON.parse(
    database.all<{ lean: string }>("SELECT lean FROM conversations WHERE target = ?", target)[0]?.lean ?? "[]",
  );
}

/** Records that a span has been fetched again, and so has its details. */
export function noteRefetched(database: SqlRunner, target: string, span: Span): void {
  const lean = leanSpansOf(database, target);
  if (lean.length > 0)
    database.run("UPDATE conversations SET lean = ? WHERE target = ?", JSON.stringify(withoutSpan(lean, span)), target);
}

/** The conversations as a search sees them that needs details from this second on: what is lean counts as missing. */
export function withDetailsOnly<Row extends { target: string; spans: Span[]; checkedAt: number }>(
  database: SqlRunner,
  conversations: Row[],
  since: number,
): Row[] {
  if (database.all("SELECT 1 FROM meta WHERE upgraded_at > ?", since).length === 0) return conversations;
  return conversations.map((row) => {
    const lean = leanSpansOf(database, row.target);
    return lean.length === 0 ? row : toBeFetched(row, lean);
  });
}
