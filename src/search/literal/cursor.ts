import { z } from "zod";
import { tidy } from "../../util/text.ts";
import { byRecency, idField, numberField, type Position, readFields, writeFields } from "../cursor.ts";

interface Scored extends Position {
  score: number;
}

/**
 * Where the next page of a search starts. It needs no signature: every page is checked anew, and a cursor names only
 * messages that the asker has seen.
 */
export interface Cursor {
  /** When the first page was asked for, in seconds. Later pages read `yesterday` from the same moment. */
  askedAt: number;
  /** The newest match of the window that is being handed out. */
  top: Position;
  /** Its oldest match, and the last hit given. Absent for a window that is not yet begun. */
  begun?: { bottom: Position; last: Scored } | undefined;
  /** The first page found nothing as it was written, so all pages match loosely. */
  isLoose?: boolean;
  /** The messages that match by their own text have all been given, and it goes on with those that match by a file. */
  isInFiles?: boolean;
}

const KINDS = [
  { version: "s1", isLoose: false, isInFiles: false },
  { version: "l1", isLoose: true, isInFiles: false },
  { version: "f1", isLoose: false, isInFiles: true },
  { version: "g1", isLoose: true, isInFiles: true },
] as const;
const start = [numberField, numberField, idField] as const;
const fieldsSchema = z.union([
  z.tuple(start),
  z.tuple([...start, numberField, idField, numberField, idField, numberField]),
]);

export function byRank(a: Scored, b: Scored): number {
  return b.score - a.score || byRecency(a, b);
}

export function writeCursor(
  { askedAt, top, begun, isLoose = false, isInFiles = false }: Cursor,
  search: string,
): string {
  const { version } = KINDS.find((it) => it.isLoose === isLoose && it.isInFiles === isInFiles) ?? KINDS[0];
  const positions = begun ? [top, begun.bottom, begun.last] : [top];
  const places = positions.flatMap(({ timestamp, message_id }) => [timestamp, message_id]);
  return writeFields(version, [askedAt, ...places, ...(begun ? [begun.last.score] : [])], search);
}

export function readCursor(cursor: unknown, search: string): Cursor | undefined {
  const written = typeof cursor === "string" ? tidy(cursor.slice(0, 20)) : "";
  const { version, ...kind } = KINDS.find((it) => written.startsWith(it.version)) ?? KINDS[0];
  const fields = readFields(cursor, version, search, fieldsSchema);
  if (!fields) return undefined;
  const [askedAt, timestamp, message_id] = fields;
  const top = { timestamp, message_id };
  if (fields.length === 3) return { askedAt, top, ...kind };
  const bottom = { timestamp: fields[3], message_id: fields[4] };
  return {
    askedAt,
    top,
    ...kind,
    begun: { bottom, last: { timestamp: fields[5], message_id: fields[6], score: fields[7] } },
  };
}
