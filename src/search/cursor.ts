import { createHash } from "node:crypto";
import { z } from "zod";
import { isBlank } from "../access/arguments.ts";
import { Refusal } from "../access/result.ts";
import { LAST_SECOND } from "../access/time-range.ts";
import { tidy } from "../util/text.ts";

/** A message's place in time. */
export interface Position {
  timestamp: number;
  message_id: string;
}

export interface Ranked extends Position {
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
  begun?: { bottom: Position; last: Ranked } | undefined;
}

const VERSION = "s1";
const MAX_CURSOR_LENGTH = 200;

export const numberField = z
  .string()
  .regex(/^\d{1,10}$/)
  .transform(Number)
  .pipe(z.int().max(LAST_SECOND));
export const idField = z.string().regex(/^-?\d{1,20}$/);
const start = [numberField, numberField, idField] as const;
const fieldsSchema = z.union([
  z.tuple(start),
  z.tuple([...start, numberField, idField, numberField, idField, numberField]),
]);

/** Newest first. Ids rise with time, so they order the messages of one second. */
export function byRecency(a: Position, b: Position): number {
  const [first, second] = [a.message_id, b.message_id];
  return b.timestamp - a.timestamp || second.length - first.length || Number(second > first) - Number(second < first);
}

export function byRank(a: Ranked, b: Ranked): number {
  return b.score - a.score || byRecency(a, b);
}

/** Ties a cursor to its search, so that one passed with other arguments is an error and not a wrong page. */
function checksum(search: string, fields: string): string {
  return createHash("sha256").update(`${search}\n${fields}`).digest("hex").slice(0, 8);
}

export function writeFields(version: string, values: (string | number)[], search: string): string {
  const fields = values.join(".");
  return `${version}.${checksum(search, fields)}.${fields}`;
}

export function readFields<Fields>(
  cursor: unknown,
  wanted: string,
  search: string,
  schema: z.ZodType<Fields>,
): Fields | undefined {
  if (isBlank(cursor)) return undefined;
  const text = typeof cursor === "string" && cursor.length <= MAX_CURSOR_LENGTH ? tidy(cursor) : "";
  const [version, sum, ...rest] = text.split(".");
  const fields = schema.safeParse(rest).data;
  if (version === wanted && fields && sum === checksum(search, rest.join("."))) return fields;
  throw new Refusal("invalid_argument", {
    zh: "cursor 无效：请原样传入上一页结果中的 cursor，并保持其他参数不变；或省略 cursor",
    en: "That cursor is not valid. Pass the previous page's cursor as it is, with the same other arguments, or leave it out.",
  });
}

export function writeCursor({ askedAt, top, begun }: Cursor, search: string): string {
  const positions = begun ? [top, begun.bottom, begun.last] : [top];
  const places = positions.flatMap(({ timestamp, message_id }) => [timestamp, message_id]);
  return writeFields(VERSION, [askedAt, ...places, ...(begun ? [begun.last.score] : [])], search);
}

export function readCursor(cursor: unknown, search: string): Cursor | undefined {
  const fields = readFields(cursor, VERSION, search, fieldsSchema);
  if (!fields) return undefined;
  const [askedAt, timestamp, message_id] = fields;
  const top = { timestamp, message_id };
  if (fields.length === 3) return { askedAt, top };
  const bottom = { timestamp: fields[3], message_id: fields[4] };
  return { askedAt, top, begun: { bottom, last: { timestamp: fields[5], message_id: fields[6], score: fields[7] } } };
}
