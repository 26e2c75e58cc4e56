import type { Call } from "../access/call.ts";
import type { Grant } from "../access/check.ts";
import type { Phrase } from "../access/phrases.ts";
import { Refusal } from "../access/result.ts";
import type { TimeRange } from "../access/time-range.ts";
import { isRestricted } from "../access/visibility.ts";
import { hasErrorCode } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import type { Schemas } from "../client/transport/operation.ts";
import { anyThreadOf, formatTarget, groupChannel } from "../client/target.ts";
import { withDeadline } from "../util/deadline.ts";
import { clipName } from "../util/text.ts";
import { archivedThreads } from "./archived-threads.ts";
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
const NOT_ARCHIVED: Phrase = {
  zh: "未查看较早创建且已归档的子区（如果有）；用 dmwork_search 加 target 和 since 查找，或在 target 中写子区名称。",
  en: "Older archived threads, if there are any, were not looked at. For those, use dmwork_search with target and since, or a thread's name as target.",
};
const NOT_FROM_HERE: Phrase = {
  zh: "该群的子区不能从这里读取，因此没有列出；要读某个子区，请在该子区里提问。",
  en: "The group's threads may not be read from here, so none is listed. To read one, ask in that thread.",
};

export interface ActiveThread {
  /** Read it with this. */
  target: string;
  name: string;
}

type Thread = Schemas["Thread"];

/** The list of a group that cannot have threads, not even archived ones. */
const NO_THREADS: Thread[] = [];

/** A group's unarchived threads. One whose id predates threads is refused as invalid, and has none. */
export function listThreads({ client }: Sources, groupNo: string, signal: AbortSignal): Promise<Thread[]> {
  return client.threads.list(groupNo, { signal }).catch((error: unknown) => {
    if (hasErrorCode(error, "request_invalid", "unsupported")) return NO_THREADS;
    throw error;
  });
}

function secondsOf(plainTime: string | undefined): number {
  return Date.parse(`${plainTime}Z`) / 1000;
}

interface GroupRead {
  groupNo: string;
  listing: Promise<Thread[]>;
  groupGrant: Grant;
  /** The group's messages that the read has fetched, in its direction of travel. They spare a look for archived threads. */
  fetched: readonly Message[];
  /** Whether the read asks for no period. That look then fetches less. */
  isPlain: boolean;
}

/** The threads in which the asker may see a message from this period. Whatever may be missing leaves a note. */
export function activeThreads(
  sources: Sources,
  call: Call,
  { groupNo, listing, groupGrant, fetched, isPlain }: GroupRead,
  period: TimeRange,
): Promise<ActiveThread[]> {
  const { client, access, onError } = sources;
  const { since = 0, until = Infinity } = period;
  let threadGrant: Promise<Grant> | undefined;
  // A group that has opted out may still be read from inside, but its threads may not.
  const granted = async (): Promise<Grant> =>
    groupGrant.decision.current ? (threadGrant ??= access.require(call, anyThreadOf(groupNo))) : groupGrant;

  const activeAmong = async (threads: Thread[], signal: AbortSignal): Promise<ActiveThread[]> => {
    const started = threads.filter((it) => !(secondsOf(it.created_at) - ZONE_SLACK > until));
    if (started.length === 0) return [];
    // Before their last messages are looked at, so that a refusal's note tells nothing of those.
    const grant = await granted();
    const candidates = started
      .filter((it) => !(secondsOf(it.last_message_at) + ZONE_SLACK < since))
      .sort((a, b) => secondsOf(b.last_message_at) - secondsOf(a.last_message_at));
    if (candidates.length > MAX_THREADS) call.addNote(NOT_ALL);
    const ifActive = async ({ short_id, name }: Thread): Promise<ActiveThread[]> => {
      const channel = groupChannel(groupNo, short_id);
      const window = { ...period, limit: 0, before: undefined, after: undefined };
      const fetcher = new WindowFetcher(client, channel, window, signal);
      const { messages } = await fetcher.fill(await fetcher.first(), grant);
      // The list may be kept in a group's transcript, so a message for some members only does not count.
      const isActive = messages.some((it) => isInRange(it, period) && grant.shows(it) && !isRestricted(it));
      return isActive ? [{ target: formatTarget(channel), name: clipName(name) }] : [];
    };
    return (await Promise.all(candidates.slice(0, MAX_THREADS).map(ifActive))).flat();
  };
  const ofArchived = async (signal: AbortSignal): Promise<ActiveThread[]> => {
    const listed = await listing;
    if (listed === NO_THREADS) return [];
    const { threads, isAll } = await archivedThreads(client, { groupNo, listed, fetched, isPlain, until }, signal);
    if (!isAll) call.addNote(NOT_ARCHIVED);
    return activeAmong(threads, signal);
  };
  const ofListed = async (signal: AbortSignal): Promise<ActiveThread[]> => activeAmong(await listing, signal);

  // Each half has its own deadline, so that trouble with one does not cost the other.
  const halves = [ofListed, ofArchived].map((find) =>
    withDeadline(call.timeoutMs * THREADS_SHARE, [call.signal], find),
  );
  return Promise.allSettled(halves).then((outcomes) => {
    const failures = new Set(outcomes.flatMap((it): unknown[] => (it.status === "rejected" ? [it.reason] : [])));
    for (const error of failures) {
      const isRefused = error instanceof Refusal && error.code !== "unavailable";
      if (!isRefused) onError(error);
      call.addNote(isRefused ? NOT_FROM_HERE : NOT_LISTED);
    }
    return outcomes.flatMap((it) => (it.status === "fulfilled" ? it.value : []));
  });
}
