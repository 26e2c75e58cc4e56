import type { Call } from "../access/call.ts";
import { type Grant, isCovered } from "../access/check.ts";
import { NO_THREAD, type Phrase } from "../access/phrases.ts";
import { invalid, Refusal } from "../access/result.ts";
import type { TimeRange } from "../access/time-range.ts";
import type { DmworkClient } from "../client/client.ts";
import { findThread } from "../client/find-thread.ts";
import type { Message } from "../client/message.ts";
import {
  type Channel,
  ChannelType,
  dmChannel,
  formatTarget,
  groupOf,
  isSameChannel,
  splitThread,
} from "../client/target.ts";
import { withDeadline } from "../util/deadline.ts";
import { type ActiveThread, activeThreads, listThreads } from "./active-threads.ts";
import { type CompactMessage, Compactor } from "./compact.ts";
import { fitting, sizeOf, wrap, type Wrapper } from "./envelope.ts";
import { type QuotedMessage, quoteMessage, shrunkTo } from "./quote.ts";
import { planRead, type ReadPlan, type ReadRequest } from "./read-request.ts";
import { LOOKUP_SHARE, parentsOf } from "./replies.ts";
import type { Sources } from "./sources.ts";
import { aim, nameOf } from "./targets.ts";
import { type WholeFields, wholeMessage } from "./whole.ts";
import { type Fetched, isInRange, WindowFetcher } from "./window.ts";

/** The wrapper's fields are there when the messages come from another conversation. */
export interface ReadData extends Partial<Wrapper> {
  /** Oldest first. */
  messages: QuotedMessage[];
  count: number;
  hasMore: boolean;
  /** With `hasMore`: pass it as `before` for the next page. */
  nextBefore?: number;
  /** The same, when reading forward with `after`. */
  nextAfter?: number;
  /** The conversation that was read, as a target. */
  target: string;
  /** The group's name, with the thread's after a slash; or the name of the person in a DM. */
  conversation: string;
  /** In a group: its threads that were active in the same period. Their messages are not in `messages`. */
  threads?: ActiveThread[];
  /** How the period was understood. Both times are inclusive. */
  since?: string;
  until?: string;
  /** What the result lacks, and why. */
  note?: string;
  length?: WholeFields["length"];
  nextOffset?: WholeFields["nextOffset"];
  attachments?: WholeFields["attachments"];
}

export interface CompactReadData extends Omit<ReadData, "messages"> {
  messages: CompactMessage[];
  /** The uid of each `from`. */
  people: Record<string, string>;
  timeZone: string;
}

type Paging = Pick<ReadData, "hasMore" | "nextBefore" | "nextAfter">;

/** A thread's name is a nicety, so a read does not wait long for it. */
const NAMING_MS = 1500;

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

/** Finds out what was revoked unheard, so that the grant's filter drops it. A read by `seq` is refused while in doubt. */
async function checkPresence({ access }: Sources, call: Call, { seq }: ReadPlan, shown: Message[]): Promise<void> {
  if (seq === undefined) return access.presence.recheck(shown, call.lookup(LOOKUP_SHARE));
  const verdicts = shown.map(await access.presence.check(shown, call.lookup(CONFIRM_SHARE)));
  const doubt = verdicts.find((verdict) => verdict === "missing" || verdict === "unclear");
  if (doubt) throw new Refusal("unavailable", UNCONFIRMED[doubt]);
}

/** The server answers a thread that does not exist, and a uid in the wrong letter case, with an empty log. */
async function refuseIfMisspelled(client: DmworkClient, { person, signal }: Call, channel: Channel): Promise<void> {
  const { groupNo, shortId } = splitThread(channel.channel_id);
  if (shortId !== undefined) {
    if (!(await findThread(client, groupNo, shortId, signal))) throw new Refusal("invalid_target", NO_THREAD);
  } else if (channel.channel_type === ChannelType.DM && channel.channel_id !== person) {
    const user = await client.users.get(channel.channel_id, { signal }).catch(() => undefined);
    if (!user || isSameChannel(dmChannel(user.uid), channel)) return;
    throw new Refusal("invalid_target", {
      zh: `该用户的 ID 应写作 user:${user.uid}`,
      en: `Write that user as user:${user.uid}.`,
    });
  }
}

async function conversationName(
  { client, directory }: Sources,
  channel: Channel,
  signal: AbortSignal,
): Promise<string> {
  const { groupNo, shortId } = splitThread(channel.channel_id);
  const lookUp = (limited: AbortSignal): Promise<[{ name: string } | undefined, unknown]> =>
    Promise.all([
      shortId === undefined ? undefined : client.threads.get(groupNo, shortId, { signal: limited }),
      groupOf(channel) !== undefined && directory.groups.find(groupNo),
    ]);
  const [thread] = await withDeadline(NAMING_MS, [signal], lookUp).catch(() => []);
  return nameOf(directory, channel, thread?.name ?? shortId);
}

/** Starts every request of a read. If the read is then refused nobody awaits them, so none may reject unhandled. */
function begin(
  sources: Sources,
  { signal }: Call,
  channel: Channel,
  plan: ReadPlan,
): {
  fetcher: WindowFetcher;
  first: Promise<Fetched>;
  name: Promise<string>;
  listing: ReturnType<typeof listThreads> | undefined;
} {
  const fetcher = new WindowFetcher(sources.client, channel, plan.window, signal);
  const hasThreads = channel.channel_type === ChannelType.GROUP && plan.seq === undefined;
  const first = fetcher.first();
  const listing = hasThreads ? listThreads(sources, channel.channel_id, signal) : undefined;
  for (const request of [first, listing]) request?.catch(() => undefined);
  return { fetcher, first, listing, name: conversationName(sources, channel, signal) };
}

/** The visible messages, the most wanted first, so that a result that is too large loses the least wanted. */
function candidatesIn({ messages }: Fetched, { shows }: Grant, { window, around, seq }: ReadPlan): Message[] {
  const shown = messages.filter((message) => isInRange(message, window) && shows(message));
  if ((seq ?? around) !== undefined && shown.length === 0) {
    throw invalid(
      "该会话中没有你能看到的这条消息。seq 请取自同一会话的读取或搜索结果",
      "That conversation has no message with that seq that you can see. Take seq from a result for the same target.",
    );
  }
  return around === undefined
    ? shown
    : shown.sort((a, b) => Math.abs(a.message_seq - around) - Math.abs(b.message_seq - around));
}

/** `given` is oldest first. */
function pagingOf(given: QuotedMessage[], shown: Message[], fetched: Fetched, { window, around }: ReadPlan): Paging {
  const [oldest = 0, newest = 0] = [given[0]?.seq, given.at(-1)?.seq];
  if (around !== undefined) {
    const reachesEnd = fetched.messages.at(-1)?.message_seq !== (window.before ?? 0) - 1;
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
function periodOf(page: Message[], isAll: boolean, { window, around }: ReadPlan): TimeRange {
  if ((window.since ?? window.until) !== undefined) return window;
  const times = page.map(({ timestamp }) => timestamp);
  const [isBack, isNewest] = [window.after === undefined, around === undefined && window.before === undefined];
  return {
    since: isBack && isAll ? undefined : Math.min(...times),
    until: isNewest && (isBack || isAll) ? undefined : Math.max(...times),
  };
}

export async function read(sources: Sources, call: Call, request: ReadRequest): Promise<ReadData | CompactReadData> {
  const { client, access, directory, zone } = sources;
  const channel = await aim(sources, call, request.target);
  const plan = planRead(request, isSameChannel(call.origin, channel), zone);
  const early = access.expectsAllow(call, channel) ? begin(sources, call, channel, plan) : undefined;
  const firstGrant = await access.require(call, channel);
  call.ownerPrivilege = firstGrant.decision.ownerPrivilege;
  const { fetcher, first, name, listing } = early ?? begin(sources, call, channel, plan);
  const fetched = await fetcher.fill(await first, firstGrant);
  // If history arrived long after the member list, the asker may have left in between. Check them again.
  const grant = isCovered(firstGrant.checkedAt, fetched.fetchedAt) ? firstGrant : await access.require(call, channel);
  call.ownerPrivilege = grant.decision.ownerPrivilege;
  if (fetched.messages.length === 0 && !grant.decision.current) await refuseIfMisspelled(client, call, channel);

  await checkPresence(sources, call, plan, candidatesIn(fetched, grant, plan).slice(0, plan.limit));
  const candidates = candidatesIn(fetched, grant, plan);
  const wanted = candidates.slice(0, plan.limit);
  const period = periodOf(wanted, wanted.length === candidates.length && !fetched.hasMore, plan);
  const [senders, parents, threads = [], conversation] = await Promise.all([
    directory.names.of(
      wanted.map((message) => message.from_uid),
      grant.facts.roster ?? directory.members.cached(groupOf(channel) ?? ""),
    ),
    parentsOf(sources, call, { channel, grant, fetched: fetched.messages }, wanted),
    listing && activeThreads(sources, call, { groupNo: channel.channel_id, listing, groupGrant: grant }, period),
    name,
  ]);
  // Looking up what they quote may have shown some of them to be revoked.
  const isKept = (message: Message): boolean => !access.revoked.has(message);
  const [shown, page] = [candidates.filter(isKept), wanted.filter(isKept)];
  const { since, until } = plan.window;
  const about = {
    target: formatTarget(channel),
    conversation,
    ...(since !== undefined && { since: zone.format(since) }),
    ...(until !== undefined && { until: zone.format(until) }),
    ...(threads.length > 0 && { threads: fitting(threads, call.maxResultSize / 2) }),
  };
  const room = call.maxResultSize - sizeOf(about);
  const quoted = page.map((message) => shrunkTo(quoteMessage(sources, message, senders, parents.get(message)), room));

  const compactor = plan.isCompact && plan.seq === undefined ? new Compactor() : undefined;
  const given = (compactor?.fitting(quoted, room) ?? fitting(quoted, room)).sort((a, b) => a.seq - b.seq);
  const [message, only] = [page[0], quoted[0]];
  const body =
    plan.seq !== undefined && message && only
      ? wholeMessage(sources, call, { message, quoted: only, offset: plan.offset })
      : { messages: given, ...pagingOf(given, shown, fetched, plan) };
  call.count = given.length;
  const plain = { ...about, ...body, count: given.length, ...call.notes };
  const data = compactor
    ? {
        ...plain,
        messages: given.map((it) => compactor.compact(it)),
        people: compactor.peopleOf(given),
        timeZone: zone.name,
      }
    : plain;
  return grant.decision.current ? data : wrap(data, call.locale);
}
