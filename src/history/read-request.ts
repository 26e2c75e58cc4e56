import { type ArgumentTable, isBlank, type Unchecked, wholeNumber } from "../access/arguments.ts";
import type { Asker } from "../access/call.ts";
import { invalid } from "../access/result.ts";
import { parseRange } from "../access/time-range.ts";
import type { Zone } from "../util/dates/zone.ts";
import { type Form, formOf, MAX_COMPACT } from "./compact.ts";
import { TALK_AROUND } from "./read-discussion.ts";
import type { Window } from "./window.ts";

export const DEFAULT_LIMIT = 20;
export const MAX_LIMIT = 50;
export const MAX_LIMIT_HERE = 100;
const MAX_SQL_LENGTH = 10_000;

export const TARGET_FORMS =
  "group:<groupNo> for a group, group:<groupNo>____<shortId> for a thread, user:<uid> for a private chat";

export const READ_ARGUMENTS = {
  target: {
    type: "string",
    description: `A group's or thread's name (a unique part will do), "me" for the asker's chat with you, or a result's target.`,
    isRequired: true,
  },
  limit: { type: "number", description: "Default 20, at most 50, or 300 with compact." },
  before: { type: "number", description: "Only messages with a lower seq." },
  after: { type: "number", description: "Only messages with a higher seq." },
  since: {
    type: "string",
    description: "From the start of this, as the asker said it: yesterday, 上周, Q3, 2026-11-01.",
  },
  until: { type: "string", description: "To the end of this. For one day or week, give the same as since." },
  around: { type: "number", description: "All messages on both sides of this seq." },
  seq: {
    type: "number",
    description: "That one message in full, with a forward's lines, a file's text, a recording's words or the image.",
    withoutFiles: "That one message in full, with a forward's lines.",
  },
  offset: { type: "number", description: "With seq: the last result's nextOffset, or a hit's offset." },
  compact: {
    type: "boolean",
    description: '"lines" gives a line for each message, and true short objects.',
  },
  discussion: { type: "number", description: "The discussion that this seq belongs to, without the talk between." },
  sql: {
    type: "string",
    description:
      "With the seq of a workbook or CSV: one SQLite SELECT over its sheets as tables. Use it for any sum or count. An error lists the tables and columns.",
    withoutFiles: null,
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
  /** The discussion that this `seq` belongs to, without the talk between. Page through a long one with `before` or `after`. */
  discussion?: number | string | undefined;
  /** With `seq` and the option `files`: one `SELECT` over the sheets of the message's workbook or CSV. The rows come in `files`. */
  sql?: string | undefined;
}

/** A read's arguments, checked. */
export interface ReadPlan {
  /** What to fetch. */
  window: Window;
  /** How many messages to give. */
  limit: number;
  form: Form;
  around: number | undefined;
  seq: number | undefined;
  offset: number;
  /** The message whose discussion is wanted, and which part of that. */
  discussion: ({ seq: number } & Pick<Window, "before" | "after">) | undefined;
}

/** Throws unless `sql` is absent or can be run. */
export function checkSql({ sql, seq, offset }: ReadArguments, opensFiles: boolean): void {
  if (isBlank(sql)) return;
  if (!opensFiles)
    throw invalid(
      "这个机器人不打开文件，无法使用 sql；需要启用 files 选项",
      "sql needs files to be opened, which this bot does not do. Its maker can set the option files.",
    );
  if (typeof sql !== "string" || sql.length > MAX_SQL_LENGTH) {
    throw invalid(
      `sql 必须是一条不超过 ${MAX_SQL_LENGTH} 个字符的 SELECT 语句`,
      `sql must be one SELECT of at most ${MAX_SQL_LENGTH} characters, as text.`,
    );
  }
  if (isBlank(seq) || wholeNumber("offset", offset, 0)) {
    throw invalid(
      "sql 需要表格所在消息的 seq，且不能与 offset 同时使用；分页请在查询中写 LIMIT 和 OFFSET",
      "sql needs the seq of the message with the workbook or CSV, and no offset. To page, write LIMIT and OFFSET in the query.",
    );
  }
}

export function planRead(request: ReadArguments, isCurrent: boolean, zone: Zone): ReadPlan {
  const [before, after] = [wholeNumber("before", request.before, 1), wholeNumber("after", request.after, 0)];
  const [around, seq] = [wholeNumber("around", request.around, 1), wholeNumber("seq", request.seq, 1)];
  const offset = wholeNumber("offset", request.offset, 0) ?? 0;
  const { since, until } = parseRange(request, zone, Date.now());
  const named = wholeNumber("discussion", request.discussion, 1);
  const form = formOf(request.compact);
  const isCompact = form !== "full";
  const most = isCompact ? MAX_COMPACT : isCurrent ? MAX_LIMIT_HERE : MAX_LIMIT;
  const wantsAll = around === undefined && (isCompact || (since ?? until ?? named) !== undefined);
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

  if (named !== undefined && (seq ?? around ?? since ?? until) !== undefined) {
    throw invalid(
      "discussion 不能与 seq、around、since、until 同时给出；翻页请用 before 或 after",
      "discussion does not go with seq, around, since or until. For more of a long one, add before or after.",
    );
  }

  const plan = { limit, form, around, seq, offset, discussion: undefined };
  if (named !== undefined) {
    const upToIt = {
      limit: TALK_AROUND.before,
      before: Math.min(named + 1, Number.MAX_SAFE_INTEGER),
      after: undefined,
    };
    return { ...plan, window: { ...upToIt, since, until }, discussion: { seq: named, before, after } };
  }
  const centre = seq ?? around;
  if (centre === undefined) return { ...plan, window: { limit, before, after, since, until } };
  // As many as the limit on each side, in case the conversation ends or is hidden on the other.
  const eachSide = seq === undefined ? limit : 0;
  const bounds = {
    after: Math.max(0, centre - eachSide - 1),
    before: Math.min(centre + eachSide + 1, Number.MAX_SAFE_INTEGER),
  };
  return { ...plan, window: { ...bounds, limit: 2 * eachSide + 1, since, until } };
}
