import { flagOf, isBlank, meansMe, wholeNumber } from "../access/arguments.ts";
import type { Call } from "../access/call.ts";
import { invalid } from "../access/result.ts";
import { parseRange } from "../access/time-range.ts";
import { formatTarget } from "../client/target.ts";
import { MAX_COMPACT } from "../history/compact.ts";
import { DEFAULT_LIMIT, MAX_LIMIT_HERE } from "../history/read-request.ts";
import type { Zone } from "../util/dates/zone.ts";
import { tidy } from "../util/text.ts";
import type { IdentityOf } from "./cursor.ts";
import { type LiteralSearch, parseLiteral } from "./literal/parse.ts";
import { parseQuestionSearch, type QuestionSearch } from "./question/paging.ts";
import { filterValuesOf, type SearchArguments } from "./request.ts";
import type { Criteria } from "./selection.ts";

/** A cursor's checksum always covers this many filters, and later ones only if they are given. */
const FIRST_FILTERS = 4;

/** A search's arguments, checked as far as that needs no request. */
export interface ParsedSearch {
  sought: LiteralSearch | QuestionSearch;
  criteria: Criteria;
  limit: number;
  isCompact: boolean;
  isLaterPage: boolean;
}

/** The uid whose mentions are wanted. That can only be the asker's own. */
function mentionedOf({ person }: Call, mentions: unknown): string | undefined {
  if (isBlank(mentions)) return undefined;
  const text = typeof mentions === "string" && mentions.length <= 200 ? tidy(mentions).replace(/^@/, "") : "";
  if (person !== undefined && (mentions === true || text === person || meansMe(text))) return person;
  throw invalid(
    'mentions 只能写 "me"，且必须由某个人提问。要找提到别人的消息，请在 query 中写其名字',
    'mentions can only be "me", in a question from a person. For mentions of someone else, put their name in query.',
  );
}

function identityFor({ requester, origin }: Call, args: SearchArguments): IdentityOf {
  // Every valid spelling of `mentions` means the same.
  const values = filterValuesOf({ ...args, mentions: isBlank(args.mentions) ? undefined : "me" });
  const filters = values.map((value) => (isBlank(value) ? "" : tidy(String(value).slice(0, 300))));
  while (filters.length > FIRST_FILTERS && filters.at(-1) === "") filters.pop();
  return (words) => JSON.stringify([String(requester), origin && formatTarget(origin), words, filters]);
}

export function parseSearch(call: Call, args: SearchArguments, zone: Zone): ParsedSearch {
  const identityOf = identityFor(call, args);
  const sought = isBlank(args.question) ? parseLiteral(args, identityOf) : parseQuestionSearch(args, identityOf, zone);
  const mentions = mentionedOf(call, args.mentions);
  const isCompact = flagOf("compact", args.compact);
  const period = parseRange(args, zone, sought.askedAt * 1000);
  const most = isCompact ? MAX_COMPACT : MAX_LIMIT_HERE;
  return {
    sought,
    criteria: { target: args.target, from: args.from, mentions, ...period },
    limit: Math.min(wholeNumber("limit", args.limit, 1) ?? (isCompact ? most : DEFAULT_LIMIT), most),
    isCompact,
    isLaterPage: !isBlank(args.cursor),
  };
}
