import { choiceOf, flagOf, isBlank, meansMe, textsOf, wholeNumber } from "../access/arguments.ts";
import type { Call } from "../access/call.ts";
import { invalid } from "../access/result.ts";
import { parseRange } from "../access/time-range.ts";
import { formatTarget } from "../client/target.ts";
import { type Form, formOf, MAX_COMPACT } from "../history/compact.ts";
import { DEFAULT_LIMIT, MAX_LIMIT, MAX_LIMIT_HERE } from "../history/read-request.ts";
import type { Zone } from "../util/dates/zone.ts";
import { tidy } from "../util/text.ts";
import type { IdentityOf } from "./cursor.ts";
import { type LiteralSearch, parseLiteral } from "./literal/parse.ts";
import type { CountBy } from "./period/counts.ts";
import { parseQuestionSearch, type QuestionSearch } from "./question/paging.ts";
import { filterValuesOf, type SearchArguments } from "./request.ts";
import type { Criteria } from "./selection.ts";
import type { Content } from "./text/contents.ts";

/** A cursor's checksum always covers this many filters, and later ones only if they are given. */
const FIRST_FILTERS = 4;
export const MAX_PLACES = 20;
const MAX_WORDINGS = 3;

const COUNT_BY: Record<CountBy, RegExp> = {
  day: /^(?:days?|date|daily|按?[天日]|日期)$/i,
  week: /^(?:weeks?|weekly|按?周|星期)$/i,
  month: /^(?:months?|monthly|按?月份?)$/i,
  from: /^(?:from|senders?|person|people|users?|authors?|按?人|发送者)$/i,
  conversation: /^(?:conversations?|groups?|channels?|targets?|按?群|会话)$/i,
};
const CONTENTS: Record<Content, RegExp> = {
  file: /^(?:files?|attachments?|documents?|文件|附件)$/i,
  image: /^(?:images?|pictures?|photos?|图片|照片)$/i,
  link: /^(?:links?|urls?|链接|网址)$/i,
};

/** What a search gives, and the words that it goes by. */
type Wanted =
  | { answer: "messages"; sought: LiteralSearch | QuestionSearch }
  | { answer: "unanswered" | "overview"; sought: LiteralSearch }
  | { answer: "count"; sought: LiteralSearch; by: CountBy };

/** A search's arguments, checked as far as that needs no request. */
export type ParsedSearch = Wanted & {
  criteria: Criteria;
  /** How many messages make a page. */
  limit: number;
  /** `limit` as it was given, if it was. */
  askedLimit: number | undefined;
  form: Form;
  isLaterPage: boolean;
};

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

function contentsOf(has: unknown): Content[] | undefined {
  const words = textsOf("has", has, 3).flatMap((text) =>
    tidy(text.slice(0, 100)).split(/\s+(?:or|and)\s+|[\s,;|/、和或]+/i),
  );
  const contents = words.filter(Boolean).map((word) => choiceOf("has", word, CONTENTS));
  return contents.length > 0 ? [...new Set(contents)].sort() : undefined;
}

/** A name may have a comma, so only targets that are written in full are told apart by one. */
function placesOf(name: string, value: unknown): string[] {
  const parts = typeof value === "string" && value.length <= 5000 ? tidy(value).split(/\s*[,;、]\s*/) : [];
  const isList = parts.length > 1 && parts.every((part) => /^(?:group|user):\S+$|^me$/i.test(part));
  return textsOf(name, isList ? parts : value, MAX_PLACES);
}

function identityFor({ requester, origin }: Call, args: SearchArguments): IdentityOf {
  // Every valid spelling of `mentions` means the same.
  const values = filterValuesOf({ ...args, mentions: isBlank(args.mentions) ? undefined : "me" });
  const textOf = (value: unknown): string => (isBlank(value) ? "" : tidy(String(value).slice(0, 300)));
  const filters = values.map((value) =>
    Array.isArray(value)
      ? value
          .slice(0, 2 * MAX_PLACES)
          .map(textOf)
          .join("\n")
      : textOf(value),
  );
  while (filters.length > FIRST_FILTERS && filters.at(-1) === "") filters.pop();
  return (words) => JSON.stringify([String(requester), origin && formatTarget(origin), words, filters]);
}

function wantedBy(args: SearchArguments, also: string[], identityOf: IdentityOf, zone: Zone): Wanted {
  if (also.length > 0 && isBlank(args.question) && isBlank(args.query))
    throw invalid(
      "also 是 question 或 query 的其他说法，请同时给出其中之一",
      "also gives other wordings of question or query. Pass one of those too.",
    );
  const [isOverview, isUnanswered] = [flagOf("overview", args.overview), flagOf("unanswered", args.unanswered)];
  const by = isBlank(args.countBy) ? undefined : choiceOf("countBy", args.countBy, COUNT_BY);
  if ([isOverview, isUnanswered, by, !isBlank(args.question)].filter(Boolean).length > 1) {
    throw invalid(
      "overview、unanswered、countBy 和 question 一次只能用一个；前三个可以用 query 限定词语",
      "Give only one of overview, unanswered, countBy and question. The first three can be narrowed with query.",
    );
  }
  if ((isOverview || by) && !isBlank(args.cursor)) {
    throw invalid(
      "overview 和 countBy 不分页，请省略 cursor；要看更多，请用 target、since、until 缩小范围",
      "overview and countBy have no pages. Leave cursor out, and narrow with target, since or until to see more.",
    );
  }
  if (!isBlank(args.question)) return { answer: "messages", sought: parseQuestionSearch(args, also, identityOf, zone) };
  const sought = parseLiteral(args, also, identityOf);
  if (by) return { answer: "count", sought, by };
  return isOverview || isUnanswered
    ? { answer: isOverview ? "overview" : "unanswered", sought }
    : { answer: "messages", sought };
}

export function parseSearch(call: Call, args: SearchArguments, zone: Zone): ParsedSearch {
  // Anything else goes on as one target, whose refusal says how to write one.
  const isPlaces = typeof args.target === "string" || Array.isArray(args.target) || isBlank(args.target);
  const targets = isPlaces ? placesOf("target", args.target) : [args.target];
  const [exclude, has] = [placesOf("exclude", args.exclude), contentsOf(args.has)];
  const also = textsOf("also", args.also, MAX_WORDINGS);
  const wanted = wantedBy(args, also, identityFor(call, args), zone);
  const mentions = mentionedOf(call, args.mentions);
  const form = formOf(args.compact);
  const period = parseRange(args, zone, wanted.sought.askedAt * 1000);
  const most = form === "full" ? MAX_LIMIT_HERE : MAX_COMPACT;
  const askedLimit = wholeNumber("limit", args.limit, 1);
  const skipsOwnChat = wanted.answer !== "messages" || (wanted.sought.kind === "listing" && call.listsGroupsOnly);
  return {
    ...wanted,
    criteria: { targets, exclude, skipsOwnChat, from: args.from, mentions, has, ...period },
    limit: Math.min(
      askedLimit ?? (form !== "full" ? most : wanted.answer === "unanswered" ? MAX_LIMIT : DEFAULT_LIMIT),
      most,
    ),
    askedLimit,
    form,
    isLaterPage: !isBlank(args.cursor),
  };
}
