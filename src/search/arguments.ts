import { isBlank, meansMe } from "../access/arguments.ts";
import type { Asker, Call } from "../access/call.ts";
import { invalid } from "../access/result.ts";
import { formatTarget } from "../client/target.ts";
import { tidy } from "../util/text.ts";

export interface SearchRequest extends Asker {
  /**
   * Words and "quoted phrases", which must all occur. Without it, the messages that fit the other arguments are listed,
   * newest first. With no arguments at all, or as `shared-groups`, the groups that the requester shares with the bot are.
   */
  query?: string | undefined;
  /** A sentence, in place of `query`. The messages most likely to answer it come first, even if their words differ. */
  question?: string | undefined;
  /** One group with its threads, one thread or one DM, by id or name. Default: from a DM all that is shared, in a group that group. */
  target?: string | undefined;
  /** The sender's uid or name. */
  from?: string | undefined;
  /** Only messages that mention the requester, or everyone. */
  mentions?: "me" | undefined;
  /** The start of this date or period, such as `2026-01-31`, `last month` or `3天前`. */
  since?: string | number | Date | undefined;
  /** The end of this date or period. */
  until?: string | number | Date | undefined;
  /** Default 20. Lowered to 50, or to 100 in the current conversation. */
  limit?: number | string | undefined;
  /** From the previous page. The other arguments must be the same, apart from `limit`. */
  cursor?: string | undefined;
}

export function asksForGroups({ query, question, target, from, mentions, since, until }: SearchRequest): boolean {
  if (isBlank(question) && typeof query === "string" && query.length < 40 && /^shared[ _-]?groups$/i.test(tidy(query)))
    return true;
  return [query, question, target, from, mentions, since, until].every(isBlank);
}

/** The uid whose mentions are wanted. That can only be the asker's own. */
export function mentionedOf({ person }: Call, mentions: unknown): string | undefined {
  if (isBlank(mentions)) return undefined;
  const text = typeof mentions === "string" && mentions.length <= 200 ? tidy(mentions).replace(/^@/, "") : "";
  if (person !== undefined && (mentions === true || text === person || meansMe(text))) return person;
  throw invalid(
    'mentions 只能写 "me"，且必须由某个人提问。要找提到别人的消息，请在 query 中写其名字',
    'mentions can only be "me", in a question from a person. For mentions of someone else, put their name in query.',
  );
}

/** What a cursor belongs to. */
export function identityOf(
  call: Call,
  sought: string | string[],
  { target, from, mentions, since, until }: SearchRequest,
): string {
  const given = [target, from, since, until, ...(isBlank(mentions) ? [] : ["me"])].map((value) =>
    isBlank(value) ? "" : tidy(String(value).slice(0, 300)),
  );
  return JSON.stringify([String(call.requester), call.origin && formatTarget(call.origin), sought, given]);
}
