import { z } from "zod";
import { isBlank } from "../../access/arguments.ts";
import { invalid } from "../../access/result.ts";
import type { Zone } from "../../util/dates/zone.ts";
import { idField, type IdentityOf, numberField, readFields, writeFields } from "../cursor.ts";
import type { Findings, Found } from "../findings.ts";
import type { SearchArguments } from "../request.ts";
import type { Question } from "../scoring/score.ts";
import { type ParsedQuestion, parseQuestion, periodIn } from "./parse.ts";

const CURSOR_VERSION = "q1";
/** When the first page was asked for, how many hits have been given, and the last one's id. */
const cursorSchema = z.tuple([numberField, numberField, idField]);
/** Paging ends here. An answer that is further down is better found by another question. */
const MAX_HITS = 200;
/** Hits can move between pages, as when the backfill adds history. The last one given is looked for this much further. */
const DRIFT = 10;

/** A search by `question`, and how far its pages have got. */
export interface QuestionSearch {
  kind: "question";
  question: ParsedQuestion & Question;
  /** What its cursors are tied to. */
  identity: string;
  cursor: { given: number; lastId: string } | undefined;
  /** When the first page was asked for, in seconds. Later pages read `yesterday` from the same moment. */
  askedAt: number;
}

export function parseQuestionSearch(
  args: SearchArguments,
  also: string[],
  identityOf: IdentityOf,
  zone: Zone,
): QuestionSearch {
  if (!isBlank(args.query)) {
    throw invalid(
      "query 和 question 只能给一个：知道原话中的词用 query，否则用 question",
      "Give query or question, not both: query for words that the message has, question for anything else.",
    );
  }
  const parsed = parseQuestion(args.question, also);
  const identity = identityOf(parsed.folded);
  const fields = readFields(args.cursor, CURSOR_VERSION, identity, cursorSchema);
  const askedAt = fields?.[0] ?? Math.floor(Date.now() / 1000);
  const question = { ...parsed, period: periodIn(parsed, zone, askedAt * 1000) };
  return { kind: "question", question, identity, cursor: fields && { given: fields[1], lastId: fields[2] }, askedAt };
}

/** How many hits must be ranked for this page. Each page ranks from the best on. */
export function rankedFor({ cursor }: QuestionSearch, limit: number): number {
  return Math.min((cursor ? cursor.given + DRIFT : 0) + limit + 1, MAX_HITS);
}

/** The answers that earlier pages have not given. */
export function pageOf(
  { cursor, identity, askedAt }: QuestionSearch,
  answers: Found[],
): Pick<Findings, "matches" | "cursorAfter"> {
  const start = cursor ? answers.findIndex(({ message_id }) => message_id === cursor.lastId) + 1 || cursor.given : 0;
  const matches = answers.slice(start);
  return {
    matches,
    cursorAfter(shown) {
      const last = shown < matches.length ? matches[shown - 1] : undefined;
      return last && writeFields(CURSOR_VERSION, [askedAt, start + shown, last.message_id], identity);
    },
  };
}
