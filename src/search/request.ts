import { type ArgumentRow, type ArgumentTable, isBlank, isOff, type Unchecked } from "../access/arguments.ts";
import type { Asker } from "../access/call.ts";
import { READ_ARGUMENTS } from "../history/read-request.ts";
import { tidy } from "../util/text.ts";
import type { Content } from "./text/contents.ts";

/** Add a filter at the end, so that cursors which have been handed out stay valid. */
export const SEARCH_ARGUMENTS = {
  question: { type: "string", description: "One sentence in the language of the chat, with its subject named." },
  query: {
    type: "string",
    description: 'A few keywords that must all appear; "quote" a phrase.',
  },
  target: { type: "list", description: "Only these conversations, as for dmwork_read.", isFilter: true },
  from: { type: "string", description: 'Only this sender: a name, a uid or "me".', isFilter: true },
  since: { ...READ_ARGUMENTS.since, isFilter: true },
  until: { ...READ_ARGUMENTS.until, isFilter: true },
  limit: READ_ARGUMENTS.limit,
  cursor: { type: "string", description: "From the last result, with the same other arguments." },
  mentions: { type: "string", description: '"me": only what mentions the asker or everyone.', isFilter: true },
  compact: READ_ARGUMENTS.compact,
  exclude: { type: "list", description: "All but these conversations.", isFilter: true },
  has: {
    type: "list",
    description: "One or more of file, image and link.",
    isFilter: true,
  },
  also: {
    type: "list",
    description: "Up to three other wordings of question or query.",
    isFilter: true,
  },
  overview: {
    type: "boolean",
    description: "A period's counts and main discussions.",
    isFilter: true,
  },
  unanswered: {
    type: "boolean",
    description: "Questions or mentions that seem to have no answer.",
    isFilter: true,
  },
  countBy: {
    type: "string",
    description: "day, week, month, from or conversation.",
    isFilter: true,
  },
} as const satisfies ArgumentTable;

export type SearchArguments = Unchecked<typeof SEARCH_ARGUMENTS>;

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
  /** Conversations to leave out, written like `target`. A group takes its threads with it. */
  exclude?: string | readonly string[] | undefined;
  /** Only messages that have one of these. */
  has?: Content | readonly Content[] | undefined;
  /** Up to three other wordings of `question`, or other words for `query`. Any of them may match. */
  also?: string | readonly string[] | undefined;
}

/** A search whose `target` may be a list of up to 20. If one of them is refused, so is the search. */
export interface WideSearchRequest extends Omit<SearchRequest, "target"> {
  target?: string | readonly string[] | undefined;
}

/** The values of the table's filters, in its order. A switch that is off counts as not given. */
export function filterValuesOf(args: Readonly<Record<string, unknown>>): unknown[] {
  return Object.entries<ArgumentRow>(SEARCH_ARGUMENTS)
    .filter(([, { isFilter }]) => isFilter)
    .map(([name, { type }]) => (type === "boolean" && isOff(args[name]) ? undefined : args[name]));
}

export function asksForGroups(args: SearchArguments): boolean {
  const { query, question } = args;
  if (isBlank(question) && typeof query === "string" && query.length < 40 && /^shared[ _-]?groups$/i.test(tidy(query)))
    return true;
  return [query, question, ...filterValuesOf(args)].every(isBlank);
}
