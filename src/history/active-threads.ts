import type { Call } from "../access/call.ts";
import type { Grant } from "../access/check.ts";
import type { Phrase } from "../access/phrases.ts";
import { Refusal } from "../access/result.ts";
import type { TimeRange } from "../access/time-range.ts";
import { isRestricted } from "../access/visibility.ts";
import { hasErrorCode } from "../client/errors.ts";
import type { Schemas } from "../client/transport/operation.ts";
import { anyThreadOf, formatTarget, groupChannel } from "../client/target.ts";
import { withDeadline } from "../util/deadline.ts";
import { clipName } from "../util/text.ts";
import type { Sources } from "./sources.ts";
import { isInRange, WindowFetcher } from "./window.ts";

const MAX_THREADS = 20;
/** The server gives a thread's times without a zone, so they can be this many seconds off. */
const ZONE_SLACK = 15 * 3600;
/** The share of a call's time that it waits for threads. The group's own messages matter more. */
const THREADS_SHARE = 0.15;

const NOT_LISTED: Phrase = {
  zh: "暂时无法列出该群的子区，其中可能还有消息。",
  en: "The group's threads could not be listed just now, and may hold more.",
};
const NOT_ALL: Phrase = {
  zh: "该群子区很多，只检查了最近活跃的 20 个；用 dmwork_search 加 target 和 since 可列出全部消息。",
  en: "Only the group's 20 most recently active threads were checked. dmwork_search with target and since covers them all.",
};

export interface ActiveThread {
  /** Read it with this. */
  target: string;
  name: string;
}

type Thread = Schemas["Thread"];

/** A group's unarchived threads. One whose id predates threads is refused as invalid, and has none. */
export function listThreads({ client }: Sources, groupNo: string, signal: AbortSignal): Promise<Thread[]> {
  return client.threads.list(groupNo, { signal }).catch((error: unknown) => {
    if (hasErrorCode(error, "request_invalid", "unsupported")) return [];
    throw error;
  });
}

function secondsOf(plainTime: string | undefined): number {
  return Date.parse(`${plainTime}Z`) / 1000;
}

/** The threads in which the asker may see a message from this period. A failure leaves a note. */
export function activeThreads(
  sources: Sources,
  call: Call,
  { groupNo, listing, groupGrant }: { groupNo: string; listing: Promise<Thread[]>; groupGrant: Grant },
  period: TimeRange,
): Promise<ActiveThread[]> {
  const { since = 0, until = Infinity } = period;
  const find = async (signal: AbortSignal): Promise<ActiveThread[]> => {
    const candidates = (await listing)
      .filter(
        (it) => !(secondsOf(it.last_message_at) + ZONE_SLACK < since || secondsOf(it.created_at) - ZONE_SLACK > until),
      )
      .sort((a, b) => secondsOf(b.last_message_at) - secondsOf(a.last_message_at));
    if (candidates.length === 0) return [];
    // A group that has opted out may still be read from inside, but its threads may not.
    const grant = groupGrant.decision.current ? await sources.access.require(call, anyThreadOf(groupNo)) : groupGrant;
    if (candidates.length > MAX_THREADS) call.addNote(NOT_ALL);
    const ifActive = async ({ short_id, name }: Thread): Promise<ActiveThread[]> => {
      const channel = groupChannel(groupNo, short_id);
      const fetcher = new WindowFetcher(
        sources.client,
        channel,
        { ...period, limit: 0, before: undefined, after: undefined },
        signal,
      );
      const { messages } = await fetcher.fill(await fetcher.first(), grant);
      // The list may be kept in a group's transcript, so a message for some members only does not count.
      const isActive = messages.some((it) => isInRange(it, period) && grant.shows(it) && !isRestricted(it));
      return isActive ? [{ target: formatTarget(channel), name: clipName(name) }] : [];
    };
    return (await Promise.all(candidates.slice(0, MAX_THREADS).map(ifActive))).flat();
  };
  return withDeadline(call.timeoutMs * THREADS_SHARE, [call.signal], find).catch((error: unknown) => {
    if (error instanceof Refusal && error.code !== "unavailable") return [];
    sources.onError(error);
    call.addNote(NOT_LISTED);
    return [];
  });
}
