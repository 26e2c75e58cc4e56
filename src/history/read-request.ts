import { type ArgumentTable, flagOf, type Unchecked, wholeNumber } from "../access/arguments.ts";
import type { Asker } from "../access/call.ts";
import { invalid } from "../access/result.ts";
import { parseRange } from "../access/time-range.ts";
import type { Zone } from "../util/dates/zone.ts";
import { MAX_COMPACT } from "./compact.ts";
import type { Window } from "./window.ts";

export const DEFAULT_LIMIT = 20;
export const MAX_LIMIT = 50;
export const MAX_LIMIT_HERE = 100;

export const TARGET_FORMS =
  "group:<groupNo> for a group, group:<groupNo>____<shortId> for a thread, user:<uid> for a private chat";

export const READ_ARGUMENTS = {
  target: {
    type: "string",
    description: `A group's or thread's name (a unique part will do), "me" for the asker's private chat with you, or ${TARGET_FORMS}.`,
    isRequired: true,
  },
  limit: {
    type: "number",
    description: "How many messages. Default 20; at most 50, or 100 in the current conversation, or 300 with compact.",
  },
  before: { type: "number", description: "Only messages with a lower seq. Leave out for the newest." },
  after: {
    type: "number",
    description: "Only messages with a higher seq, starting next to it. Leave out for the newest.",
  },
  since: {
    type: "string",
    description:
      "From the start of this day, period or time, as the asker said it: yesterday, this week, 上周, 2026-11-01.",
  },
  until: {
    type: "string",
    description: "To the end of this day, period or time. For one day or last week, give the same value as since.",
  },
  around: { type: "number", description: "The messages on both sides of this seq, such as a search hit's." },
  seq: {
    type: "number",
    description:
      "That one message in full: all its text, a forward's lines, a file's text, a voice message's words, or the image.",
    withoutFiles: "That one message in full: all its text, or a forward's lines.",
  },
  offset: { type: "number", description: "With seq: the nextOffset of the last result, for the rest of a long text." },
  compact: {
    type: "boolean",
    description: "true gives up to 300 messages in few characters. Use it to summarize or to catch up.",
  },
} as const satisfies ArgumentTable;

export type ReadArguments = Unchecked<typeof READ_ARGUMENTS>;

export interface ReadRequest extends Asker {
  /** `group:<id>`, `group:<id>____<thread>`, `user:<uid>`, `me`, or the name of one of the asker's groups or threads. */
  target: string;
  /** Default 20, or the most for a period. Lowered to 50, or to 100 in the current conversation. */
  limit?: number | string | undefined;
  /** The messages just before this `seq`. */
  before?: number | string | undefined;
  /** The messages just after this `seq`. */
  after?: number | string | undefined;
  /** The start of this date or period, such as `2026-01-31`, `yesterday` or `上周`. */
  since?: string | number | Date | undefined;
  /** The end of this date or period. */
  until?: string | number | Date | undefined;
  /** The messages on both sides of this `seq`. */
  around?: number | string | undefined;
  /** That one message, with all its text. */
  seq?: number | string | undefined;
  /** With `seq`: where its text goes on, from the last result's `nextOffset`. */
  offset?: number | string | undefined;
}

/** A read's arguments, checked. */
export interface ReadPlan {
  /** What to fetch. */
  window: Window;
  /** How many messages to give. */
  limit: number;
  isCompact: boolean;
  around: number | undefined;
  seq: number | undefined;
  offset: number;
}

export function planRead(request: ReadArguments, isCurrent: boolean, zone: Zone): ReadPlan {
  const [before, after] = [wholeNumber("before", request.before, 1), wholeNumber("after", request.after, 0)];
  const [around, seq] = [wholeNumber("around", request.around, 1), wholeNumber("seq", request.seq, 1)];
  const offset = wholeNumber("offset", request.offset, 0) ?? 0;
  const { since, until } = parseRange(request, zone, Date.now());
  const isCompact = flagOf("compact", request.compact);
  const most = isCompact ? MAX_COMPACT : isCurrent ? MAX_LIMIT_HERE : MAX_LIMIT;
  const wantsAll = around === undefined && (isCompact || (since ?? until) !== undefined);
  const limit = Math.min(wholeNumber("limit", request.limit, 1) ?? (wantsAll ? most : DEFAULT_LIMIT), most);

  if (before !== undefined && after !== undefined && after >= before) {
    throw invalid(
      "after 必须小于 before；通常只需给出其中一个",
      "after must be less than before. Usually only one of them is needed.",
    );
  }
  if ([seq, around, before ?? after ?? since ?? until].filter((it) => it !== undefined).length > 1) {
    throw invalid(
      "seq 和 around 都要单独使用，不能与对方或 before、after、since、until 同时给出",
      "seq and around each stand alone. Leave out the other one, and before, after, since and until.",
    );
  }
  if (offset > 0 && seq === undefined) {
    throw invalid(
      "offset 只能与 seq 一起使用；翻页请用 before 或 after",
      "offset needs seq. For the next page of messages, use before or after.",
    );
  }

  const centre = seq ?? around;
  if (centre === undefined)
    return { window: { limit, before, after, since, until }, limit, isCompact, around, seq, offset };
  // As many as the limit on each side, in case the conversation ends or is hidden on the other.
  const eachSide = seq === undefined ? limit : 0;
  const bounds = {
    after: Math.max(0, centre - eachSide - 1),
    before: Math.min(centre + eachSide + 1, Number.MAX_SAFE_INTEGER),
  };
  return { window: { ...bounds, limit: 2 * eachSide + 1, since, until }, limit, isCompact, around, seq, offset };
}
