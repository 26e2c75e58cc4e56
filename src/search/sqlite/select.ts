import { type Content, hasAny, mayHave } from "../text/contents.ts";
import type { Match } from "../text/document.ts";
import { LooseMatcher } from "../text/loose.ts";
import { Matcher, type Words } from "../text/matcher.ts";
import { queryTokens } from "../text/tokens.ts";
import type { Database } from "./database.ts";
import { DOCUMENT_COLUMNS, documentFrom, type DocumentRow } from "./documents.ts";
import { ID_BITS, ID_MASK, mentioning, rootToken, wordsRowid } from "./schema.ts";
import { looseCandidates } from "./select-loosely.ts";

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
/** An answer ends after this many characters of text, since the main thread takes it in at once. */
const MAX_TEXT = 2_000_000;

export interface FindRequest {
  terms: readonly string[];
  /** Other terms that will do in their place. */
  also?: readonly (readonly string[])[];
  isLoose?: boolean;
  has?: readonly Content[] | undefined;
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

/** The conditions on a message `m` and its conversation. `filterValuesOf` gives parameters 4 to 6. */
export const FILTERS: string = `is_wanted(root) AND (?4 IS NULL OR from_uid = ?4) AND +target = coalesce(?5, target)
  AND (?6 IS NULL OR ${mentioning("?6")})`;

const BY_WORDS = `words CROSS JOIN messages m ON m.id = words.rowid & ${ID_MASK} CROSS JOIN conversations c ON c.id = conversation
  WHERE words MATCH ?1 AND words.rowid BETWEEN ?2 AND ?3`;
const BY_LIST = `messages m CROSS JOIN conversations c ON c.id = conversation
  WHERE m.id IN (SELECT value FROM json_each(?1)) AND (timestamp << ${ID_BITS}) + m.id BETWEEN ?2 AND ?3`;

function candidatesSql({ isLoose, has }: FindRequest): string {
  const [source, order] = isLoose ? [BY_LIST, "timestamp DESC, m.id DESC"] : [BY_WORDS, "words.rowid DESC"];
  return `SELECT ${DOCUMENT_COLUMNS} FROM ${source} AND ${FILTERS} AND ${mayHave(has)} ORDER BY ${order}`;
}

/**
 * Builds the FTS5 query. Naming the groups narrows the candidates but is slow for many groups, so a first glance at the
 * newest candidates leaves them out. That glance usually finds all of a rare word, or enough of a common one.
 */
function expressionOf({ terms, also = [], roots }: FindRequest, isGlance: boolean): string {
  const wordings = [terms, ...also].map((own) =>
    queryTokens(own)
      .map((token) => `"${token}"`)
      .join(" AND "),
  );
  const parts = wordings.includes("") ? [] : [`(${wordings.map((it) => `(${it})`).join(" OR ")})`];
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

/** What picks the candidates between two row numbers, and the row number at which it stops short, if it does. */
function sourceOf(
  database: Database,
  request: FindRequest,
  words: Words,
  low: bigint,
  high: bigint,
): { picked: string; end: bigint | undefined } {
  if (words instanceof LooseMatcher) {
    const rowids = looseCandidates(database, words.needle, request.roots, [low, high]);
    return {
      picked: JSON.stringify(rowids.slice(0, MAX_READ).map((rowid) => Number(rowid & ID_MASK))),
      end: rowids[MAX_READ],
    };
  }
  const isGlance = request.next === undefined;
  const picked = expressionOf(request, isGlance);
  return { picked, end: isGlance ? endOfGlance(database, picked, low, high) : undefined };
}

export function wordsOf({ terms, also = [], isLoose }: FindRequest): Words {
  return isLoose ? new LooseMatcher(terms, ...also) : new Matcher(terms, ...also);
}

/** The lowest and the highest row number that are left to look at. */
export function boundsOf({ since, until, next }: FindRequest): [bigint, bigint] {
  return [wordsRowid(since, 0), next ?? wordsRowid(until + 1, -1)];
}

export function filterValuesOf({ from, target, mentions }: FindRequest): (string | null)[] {
  return [from, target, mentions].map((value) => value ?? null);
}

type Batch = Pick<FindAnswer, "matches" | "next">;

function newestMatches(database: Database, request: FindRequest): Batch {
  const { has } = request;
  const words = wordsOf(request);
  const [low, high] = boundsOf(request);
  const { picked, end } = sourceOf(database, request, words, low, high);
  const matches: Match[] = [];
  const values = [picked, end === undefined ? low : end + 1n, high, ...filterValuesOf(request)];
  let [read, length] = [0, 0];
  for (const candidate of database.statement(candidatesSql(request)).iterate(...values)) {
    const row = candidate as DocumentRow;
    const { id, timestamp, text } = row;
    const score = words.score(text);
    const match = score > 0 ? { ...documentFrom(row), score } : undefined;
    if (match && (!has || hasAny(match, has))) matches.push(match);
    if (matches.length === request.count || ++read === MAX_READ || (length += text.length) > MAX_TEXT)
      return { matches, next: wordsRowid(timestamp, id - 1) };
  }
  return { matches, next: end };
}

/** Runs a look-up that uses `FILTERS`, in one transaction. */
export function answerWith(database: Database, { roots }: FindRequest, lookUp: () => Batch): FindAnswer {
  return database.read(() => {
    const { generation } = database.meta;
    database.wanted = new Set(roots);
    const { matches, next } = roots.length > 0 ? lookUp() : { matches: [], next: undefined };
    return { generation, matches, next, reached: next === undefined ? undefined : Number(next >> ID_BITS) };
  });
}

export function find(database: Database, request: FindRequest): FindAnswer {
  return answerWith(database, request, () => newestMatches(database, request));
}
