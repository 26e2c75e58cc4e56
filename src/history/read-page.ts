import type { Call } from "../access/call.ts";
import type { Grant } from "../access/check.ts";
import type { Phrase } from "../access/phrases.ts";
import { Refusal } from "../access/result.ts";
import type { TimeRange } from "../access/time-range.ts";
import type { Message } from "../client/message.ts";
import { type LastCheck, LOOKUP_SHARE } from "./last-check.ts";
import type { QuotedMessage } from "./quote.ts";
import { discussionAt, inOrderOfNeed, takesPart } from "./read-discussion.ts";
import type { ReadPlan } from "./read-request.ts";
import { type FetchedWindow, isInRange } from "./window.ts";

// Which of the fetched messages a read gives, and where its next page starts.

interface Paging {
  hasMore: boolean;
  nextBefore?: number;
  nextAfter?: number;
}

/** The share of a call's time for asking whether the one message that it reads still exists. */
const CONFIRM_SHARE = 0.5;

const UNCONFIRMED = {
  missing: {
    zh: "服务器上找不到这条消息：它可能已被撤回或删除。如果是刚刚发出的，请稍后再试",
    en: "The server does not find that message. It may have been revoked or deleted. If it was only just sent, try again.",
  },
  unclear: {
    zh: "暂时无法向服务器确认这条消息是否已被撤回，请稍后再试",
    en: "The server could not confirm that this message has not been revoked. Try again later.",
  },
} satisfies Record<string, Phrase>;

export const NO_SUCH_MESSAGE: Phrase = {
  zh: "该会话中没有你能看到的这条消息。seq 请取自同一会话的读取或搜索结果",
  en: "That conversation has no message with that seq that you can see. Take seq from a result for the same target.",
};

/** The visible messages, the most wanted first, so that a result that is too large loses the least wanted. */
function candidatesIn({ messages }: FetchedWindow, grant: Pick<Grant, "shows" | "facts">, plan: ReadPlan): Message[] {
  const { window, around, discussion, limit } = plan;
  if (discussion)
    return inOrderOfNeed(discussionAt(discussion.seq, messages, grant).messages, discussion.seq, {
      ...discussion,
      limit,
    });
  const shown = messages.filter((message) => isInRange(message, window) && grant.shows(message));
  return around === undefined
    ? shown
    : shown.sort((a, b) => Math.abs(a.message_seq - around) - Math.abs(b.message_seq - around));
}

/** The candidates that are left once a page of them has passed the last check. A read by `seq` is refused while in doubt. */
export async function passing(
  call: Call,
  check: LastCheck,
  fetched: FetchedWindow,
  grant: Grant,
  plan: ReadPlan,
): Promise<Message[]> {
  const { seq, around, limit, discussion } = plan;
  const fill = (messages: Message[]): Promise<Message[]> =>
    check.fill(messages, limit, call.lookup(seq === undefined ? LOOKUP_SHARE : CONFIRM_SHARE));
  const candidates = candidatesIn(fetched, grant, plan);
  let left = await fill(candidates);
  // A message that has proved revoked must not hold a discussion together.
  const standing = {
    ...grant,
    shows: (it: Message) => grant.shows(it) && (!check.verdictOn(it) || !!check.listed(it)),
  };
  if (discussion && left.length < candidates.length) left = await fill(candidatesIn(fetched, standing, plan));
  const verdict = seq === undefined ? undefined : candidates[0] && check.verdictOn(candidates[0]);
  if (verdict === "missing" || verdict === "early") throw new Refusal("unavailable", UNCONFIRMED.missing);
  if (verdict === "unclear") throw new Refusal("unavailable", UNCONFIRMED.unclear);
  const isMissing = discussion
    ? !fetched.messages.some((it) => it.message_seq === discussion.seq && takesPart(it, standing.shows))
    : (seq ?? around) !== undefined && left.length === 0;
  if (isMissing) throw new Refusal("invalid_argument", NO_SUCH_MESSAGE);
  check.noteDoubts(call, candidates);
  return left;
}

/** `given` is oldest first. */
export function pagingOf(
  given: QuotedMessage[],
  shown: Message[],
  fetched: FetchedWindow,
  { window, around, discussion }: ReadPlan,
): Paging {
  const [oldest = 0, newest = 0] = [given[0]?.seq, given.at(-1)?.seq];
  if (around !== undefined || discussion) {
    const reachesEnd = !!discussion || fetched.messages.at(-1)?.message_seq !== (window.before ?? 0) - 1;
    const hasOlder = shown.some((it) => it.message_seq < oldest) || (window.after ?? 0) > 0;
    const hasNewer = shown.some((it) => it.message_seq > newest) || !reachesEnd;
    return {
      hasMore: hasOlder || hasNewer,
      ...(hasOlder && { nextBefore: oldest }),
      ...(hasNewer && { nextAfter: newest }),
    };
  }
  const isLeftOut = given.length < shown.length;
  if (!isLeftOut && !fetched.hasMore) return { hasMore: false };
  const edge = fetched.messages.at(-1)?.message_seq;
  return window.after === undefined
    ? { hasMore: true, nextBefore: isLeftOut ? oldest : edge }
    : { hasMore: true, nextAfter: isLeftOut ? newest : edge };
}

/** The period that was asked for, or else the one that the messages span. The newest page runs up to now. */
export function periodOf(page: Message[], isAll: boolean, { window, around }: ReadPlan): TimeRange {
  if ((window.since ?? window.until) !== undefined) return window;
  const times = page.map(({ timestamp }) => timestamp);
  const [isBack, isNewest] = [window.after === undefined, around === undefined && window.before === undefined];
  return {
    since: isBack && isAll ? undefined : Math.min(...times),
    until: isNewest && (isBack || isAll) ? undefined : Math.max(...times),
  };
}
