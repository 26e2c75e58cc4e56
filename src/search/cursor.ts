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

/** Gives the text that a cursor is tied to: the asker, the filters and these words. */
export type IdentityOf = (words: string | string[]) => string;

const MAX_CURSOR_LENGTH = 200;

export const numberField = z
  .string()
  .regex(/^\d{1,10}$/)
  .transform(Number)
  .pipe(z.int().max(LAST_SECOND));
export const idField = z.string().regex(/^-?\d{1,20}$/);

/** Newest first. Ids rise with time, so they order the messages of one second. */
export function byRecency(a: Position, b: Position): number {
  const [first, second] = [a.message_id, b.message_id];
  return b.timestamp - a.timestamp || second.length - first.length || Number(second > first) - Number(second < first);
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
