import type { Match } from "../text/document.ts";
import { Matcher } from "../text/matcher.ts";
import { queryTokens } from "../text/tokens.ts";
import type { Database } from "./database.ts";
import { DOCUMENT_COLUMNS, documentFrom, type DocumentRow } from "./documents.ts";
import { ID_BITS, mentioning, rootToken, wordsRowid } from "./schema.ts";

/**
 * With this many groups or fewer, it is always fastest to name them in the FTS5 query. With more than the second
 * number, it never is.
 */
const FEW_ROOTS = 30;
const MANY_ROOTS = 600;
/** How many candidates the first try looks at. */
const GLANCE = 3000;
/** How many messages one call reads, so that other calls get their turn. */
const MAX_READ = 5000;

export interface FindRequest {
  terms: readonly string[];
  /** The groups, each with its threads, and the DMs to search. */
  roots: string[];
  /** The one conversation to keep to, if any. */
  target: string | undefined;
  from: string | undefined;
  /** Only messages that mention this uid, or everyone. */
  mentions?: string | undefined;
  since: number;
  until: number;
  count: number;
  /** The last answer's `next`. */
  next?: bigint | undefined;
}

export interface FindAnswer {
  generation: string;
  /** Newest first. */
  matches: Match[];
  /** Where to go on, unless that was all. */
  next: bigint | undefined;
  /** The second that `next` falls in. */
  reached: number | undefined;
}

const FILTERS = `is_wanted(root) AND (?4 IS NULL OR from_uid = ?4) AND +target = coalesce(?5, target)
  AND (?6 IS NULL OR ${mentioning("?6")})`;

const CANDIDATES = `
  SELECT ${DOCUMENT_COLUMNS}
  FROM words CROSS JOIN messages m ON m.id = words.rowid & ${2n ** ID_BITS - 1n} CROSS JOIN conversations c ON c.id = conversation
  WHERE words MATCH ?1 AND words.rowid BETWEEN ?2 AND ?3 AND ${FILTERS}
  ORDER BY words.rowid DESC`;

/**
 * Builds the FTS5 query. Naming the groups narrows the candidates but is slow for many groups, so a first glance at the
 * newest candidates leaves them out. That glance usually finds all of a rare word, or enough of a common one.
 */
function expressionOf({ terms, roots }: FindRequest, isGlance: boolean): string {
  const parts = queryTokens(terms).map((token) => `"${token}"`);
  if (parts.length === 0 || roots.length <= (isGlance ? FEW_ROOTS : MANY_ROOTS)) {
    parts.push(`(${roots.map((root) => `"${rootToken(root)}"`).join(" OR ")})`);
  }
  return parts.join(" AND ");
}

function endOfGlance(database: Database, expression: string, low: bigint, high: bigint): bigint | undefined {
  const statement = database.statement(
    `SELECT rowid FROM words WHERE words MATCH ? AND rowid BETWEEN ? AND ? ORDER BY rowid DESC LIMIT 1 OFFSET ${GLANCE}`,
  );
  statement.setReadBigInts(true);
  const rowid = statement.get(expression, low, high)?.["rowid"];
  return typeof rowid === "bigint" ? rowid : undefined;
}

function newestMatches(database: Database, request: FindRequest): Pick<FindAnswer, "matches" | "next"> {
  const isGlance = request.next === undefined;
  const expression = expressionOf(request, isGlance);
  const [low, high] = [wordsRowid(request.since, 0), request.next ?? wordsRowid(request.until + 1, -1)];
  const end = isGlance ? endOfGlance(database, expression, low, high) : undefined;
  const matcher = new Matcher(request.terms);
  const matches: Match[] = [];
  const filters = [request.from, request.target, request.mentions].map((value) => value ?? null);
  const values = [expression, end === undefined ? low : end + 1n, high, ...filters];
  database.wanted = new Set(request.roots);
  let read = 0;
  for (const candidate of database.statement(CANDIDATES).iterate(...values)) {
    const row = candidate as DocumentRow;
    const { id, timestamp, text } = row;
    const score = matcher.score(text);
    if (score > 0) matches.push({ ...documentFrom(row), score });
    if (matches.length === request.count || ++read === MAX_READ)
      return { matches, next: wordsRowid(timestamp, id - 1) };
  }
  return { matches, next: end };
}

export function find(database: Database, request: FindRequest): FindAnswer {
  return database.read(() => {
    const { generation } = database.meta;
    const { matches, next } =
      request.roots.length > 0 ? newestMatches(database, request) : { matches: [], next: undefined };
    return { generation, matches, next, reached: next === undefined ? undefined : Number(next >> ID_BITS) };
  });
}
