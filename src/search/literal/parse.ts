import { isBlank } from "../../access/arguments.ts";
import type { IdentityOf } from "../cursor.ts";
import type { SearchArguments } from "../request.ts";
import { parseQuery } from "../text/query.ts";
import { type Cursor, readCursor } from "./cursor.ts";

/** A search by `query`, or with no words a listing by time. */
export interface LiteralSearch {
  kind: "query" | "listing";
  /** The query and its other wordings as they were written, and the terms of each. */
  typed: string[];
  wordings: string[][];
  /** What its cursors are tied to. */
  identity: string;
  cursor: Cursor | undefined;
  /** When the first page was asked for, in seconds. */
  askedAt: number;
}

export function parseLiteral(args: SearchArguments, also: string[], identityOf: IdentityOf): LiteralSearch {
  const words = isBlank(args.query)
    ? { kind: "listing" as const, typed: [], wordings: [] }
    : { kind: "query" as const, wordings: [args.query, ...also].map(parseQuery), typed: [String(args.query), ...also] };
  const identity = identityOf(words.wordings[0] ?? []);
  const cursor = readCursor(args.cursor, identity);
  return { ...words, identity, cursor, askedAt: cursor?.askedAt ?? Math.floor(Date.now() / 1000) };
}
