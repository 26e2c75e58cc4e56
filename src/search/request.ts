import { type ArgumentRow, type ArgumentTable, isBlank, type Unchecked } from "../access/arguments.ts";
import type { Asker } from "../access/call.ts";
import { READ_ARGUMENTS } from "../history/read-request.ts";
import { tidy } from "../util/text.ts";

/** Add a filter at the end, so that cursors which have been handed out stay valid. */
export const SEARCH_ARGUMENTS = {
  question: {
    type: "string",
    description:
      "One sentence, in the language of the chat, with the subject named: Which queue did we choose for orders? Not with query.",
  },
  query: {
    type: "string",
    description:
      'A few keywords that must all appear, in Chinese or any language; "quote" a phrase. Not a sentence. Files are found by name.',
  },
  target: { type: "string", description: `Search only here. ${READ_ARGUMENTS.target.description}`, isFilter: true },
  from: { type: "string", description: 'Only this sender\'s messages: a name, a uid or "me".', isFilter: true },
  since: { ...READ_ARGUMENTS.since, isFilter: true },
  until: { ...READ_ARGUMENTS.until, isFilter: true },
  limit: { type: "number", description: "How many messages. Default 20, at most 50, or 300 with compact." },
  cursor: { type: "string", description: "From the previous result, with the same other arguments." },
  mentions: {
    type: "string",
    description: '"me" for only the messages that mention the asker or everyone.',
    isFilter: true,
  },
  compact: READ_ARGUMENTS.compact,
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
}

/** The values of the table's filters, in its order. */
export function filterValuesOf(args: Readonly<Record<string, unknown>>): unknown[] {
  return Object.entries<ArgumentRow>(SEARCH_ARGUMENTS).flatMap(([name, { isFilter }]) =>
    isFilter ? [args[name]] : [],
  );
}

export function asksForGroups(args: SearchArguments): boolean {
  const { query, question } = args;
  if (isBlank(question) && typeof query === "string" && query.length < 40 && /^shared[ _-]?groups$/i.test(tidy(query)))
    return true;
  return [query, question, ...filterValuesOf(args)].every(isBlank);
}
