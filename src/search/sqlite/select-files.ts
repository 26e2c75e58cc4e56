import type { Match } from "../text/document.ts";
import type { Database } from "./database.ts";
import { DOCUMENT_COLUMNS, documentFrom, type DocumentRow } from "./documents.ts";
import { WITH_MESSAGE } from "./file-schema.ts";
import { fileMatcherFor } from "./match-file.ts";
import { wordsRowid } from "./schema.ts";
import { answerWith, boundsOf, FILTERS, filterValuesOf, type FindAnswer, type FindRequest, wordsOf } from "./select.ts";

/** One call ends after work of about this many bytes read, so that other calls get their turn. */
const MAX_COST = 30_000_000;

/** Which messages' files a search has not covered: all, those that are yet to be read, or those that will not be. */
export type Unread = "all" | "soon" | "lacking";

const UNREAD: Record<Unread, string> = {
  all: "1",
  soon: "state = 'waiting'",
  lacking: "state IN ('incomplete', 'postponed')",
};

/** `FILTERS` numbers its parameters from 4, and the first is not needed here. */
const IN_SCOPE = `?1 IS NULL AND position BETWEEN ?2 AND ?3 AND ${FILTERS}`;

function valuesOf(request: FindRequest): (bigint | string | null)[] {
  return [null, ...boundsOf(request), ...filterValuesOf(request)];
}

/** The messages whose files match, though their own text does not, newest first. Each has its best passage. */
export function findInFiles(database: Database, request: FindRequest): FindAnswer {
  const sql = `SELECT ${DOCUMENT_COLUMNS}, f.id AS file, name, sieve FROM files f INDEXED BY files_by_position ${WITH_MESSAGE}
    WHERE ${IN_SCOPE} ORDER BY position DESC`;
  return answerWith(database, request, () => {
    const words = wordsOf(request);
    const matcher = fileMatcherFor(database, words);
    const matches = new Map<number, Match>();
    let lastId: number | undefined;
    for (const candidate of database.statement(sql).iterate(...valuesOf(request))) {
      const row = candidate as DocumentRow & { file: number; name: string; sieve: Uint8Array<ArrayBuffer> };
      // A call never ends between two files of one message.
      if (row.id !== lastId && (matches.size === request.count || matcher.cost > MAX_COST))
        return { matches: [...matches.values()], next: wordsRowid(row.timestamp, row.id) };
      lastId = row.id;
      const found = matcher.match({ id: row.file, name: row.name, sieve: row.sieve });
      if (!found || words.score(row.text) > 0 || found.score < (matches.get(row.id)?.score ?? 0)) continue;
      matches.set(row.id, { ...documentFrom(row), ...found });
    }
    return { matches: [...matches.values()], next: undefined };
  });
}

/** The messages whose files a search has not covered, newest first. */
export function findUnread(database: Database, request: FindRequest, which: Unread): FindAnswer {
  const sql = `SELECT ${DOCUMENT_COLUMNS} FROM carriers ${WITH_MESSAGE}
    WHERE ${UNREAD[which]} AND ${IN_SCOPE} ORDER BY position DESC LIMIT ?7`;
  return answerWith(database, request, () => {
    const rows = database.all<DocumentRow>(sql, ...valuesOf(request), request.count);
    const last = rows[request.count - 1];
    const matches = rows.map((row) => ({ ...documentFrom(row), score: 1 }));
    return { matches, next: last && wordsRowid(last.timestamp, last.id - 1) };
  });
}
