import type { Call } from "../access/call.ts";
import { type Grant, isCovered } from "../access/check.ts";
import type { Phrase } from "../access/phrases.ts";
import { invalid, Refusal } from "../access/result.ts";
import type { TimeRange } from "../access/time-range.ts";
import type { DmworkClient } from "../client/client.ts";
import type { Message } from "../client/message.ts";
import { type Channel, ChannelType, dmChannel, formatTarget, groupOf, isSameChannel } from "../client/target.ts";
import { withDeadline } from "../util/deadline.ts";
import { type ActiveThread, activeThreads, listThreads } from "./active-threads.ts";
import { type CompactMessage, Compactor } from "./compact.ts";
import { wrap, type Wrapper } from "./envelope.ts";
import { fitting, sizeOf } from "../util/result-size.ts";
import type { FileText } from "../files/describe-document.ts";
import { LastCheck, LOOKUP_SHARE } from "./last-check.ts";
import { type QuotedMessage, quoteMessage, shrunkTo } from "./quote.ts";
import { planRead, type ReadArguments, type ReadPlan } from "./read-request.ts";
import { parentsOf } from "./replies.ts";
import type { Sources } from "./sources.ts";
import { resolveTarget, nameOf } from "./targets.ts";
import { ThreadDirectory } from "./threads.ts";
import { type WholeFields, wholeMessage } from "./whole.ts";
import { type FetchedWindow, isInRange, WindowFetcher } from "./window.ts";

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
  /** With the option `files`, in a read by `seq`: each attachment's text, or a note on why there is none. */
  files?: FileText[];
}

export interface CompactReadData extends Omit<ReadData, "messages"> {
  messages: CompactMessage[];
  /** The uid of each `from`. */
  people: Record<string, string>;
  timeZone: string;
}

type Paging = Pick<ReadData, "hasMore" | "nextBefore" | "nextAfter">;

/** A group's name is a nicety, so a read does not wait long for it. */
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

/** The server answers a uid in the wrong letter case with an empty log. */
async function refuseIfMisspelled(client: DmworkClient, { person, signal }: Call, channel: Channel): Promise<void> {
  if (channel.channel_type !== ChannelType.DM || channel.channel_id === person) return;
  const user = await client.users.get(channel.channel_id, { signal }).catch(() => undefined);
  if (!user || isSameChannel(dmChannel(user.uid), channel)) return;
  throw new Refusal("invalid_target", {
    zh: `该用户的 ID 应写作 user:${user.uid}`,
    en: `Write that user as user:${user.uid}.`,
  });
}

/** `thread` gives the name of the thread, if the conversation is one. */
async function conversationName(
  { directory }: Sources,
  channel: Channel,
  thread: Promise<string | undefined>,
  signal: AbortSignal,
): Promise<string> {
  const groupNo = groupOf(channel);
  if (groupNo !== undefined)
    await withDeadline(NAMING_MS, [signal], async () => directory.groups.find(groupNo)).catch(() => undefined);
  return nameOf(directory, channel, await thread);
}

/** Starts every request of a read. If the read is then refused nobody awaits them, so none may reject unhandled. */
function begin(
  sources: Sources,
  { signal }: Call,
  channel: Channel,
  plan: ReadPlan,
  threads: ThreadDirectory,
): {
  fetcher: WindowFetcher;
  thread: Promise<unknown>;
  first: Promise<FetchedWindow>;
  name: Promise<string>;
  listing: ReturnType<typeof listThreads> | undefined;
} {
  const fetcher = new WindowFetcher(sources.client, channel, plan.window, signal);
  const hasThreads = channel.channel_type === ChannelType.GROUP && plan.seq === undefined;
  const first = fetcher.first();
  const listing = hasThreads ? listThreads(sources, channel.channel_id, signal) : undefined;
  const thread = threads.require(channel, signal).then(() => threads.nameOf(channel));
  const name = conversationName(sources, channel, thread, signal);
  for (const request of [first, listing, thread, name]) request?.catch(() => undefined);
  return { fetcher, thread, first, listing, name };
}

/** The visible messages, the most wanted first, so that a result that is too large loses the least wanted. */
function candidatesIn({ messages }: FetchedWindow, { shows }: Grant, { window, around }: ReadPlan): Message[] {
  const shown = messages.filter((message) => isInRange(message, window) && shows(message));
  return around === undefined
    ? shown
    : shown.sort((a, b) => Math.abs(a.message_seq - around) - Math.abs(b.message_seq - around));
}

/** The candidates that are left once a page of them has passed the last check. A read by `seq` is refused while in doubt. */
async function passing(call: Call, check: LastCheck, candidates: Message[], plan: ReadPlan): Promise<Message[]> {
  const { seq, around, limit } = plan;
  const left = await check.fill(candidates, limit, call.lookup(seq === undefined ? LOOKUP_SHARE : CONFIRM_SHARE));
  const verdict = seq === undefined ? undefined : candidates[0] && check.verdictOn(candidates[0]);
  if (verdict === "missing" || verdict === "early") throw new Refusal("unavailable", UNCONFIRMED.missing);
  if (verdict === "unclear") throw new Refusal("unavailable", UNCONFIRMED.unclear);
  if ((seq ?? around) !== undefined && left.length === 0) {
    throw invalid(
      "该会话中没有你能看到的这条消息。seq 请取自同一会话的读取或搜索结果",
      "That conversation has no message with that seq that you can see. Take seq from a result for the same target.",
    );
  }
  check.noteDoubts(call, candidates);
  return left;
}

/** `given` is oldest first. */
function pagingOf(
  given: QuotedMessage[],
  shown: Message[],
  fetched: FetchedWindow,
  { window, around }: ReadPlan,
): Paging {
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

export async function read(sources: Sources, call: Call, request: ReadArguments): Promise<ReadData | CompactReadData> {
  const { client, access, directory, zone } = sources;
  const channel = await resolveTarget(sources, call, request.target);
  const plan = planRead(request, isSameChannel(call.origin, channel), zone);
  const threads = new ThreadDirectory(client);
  const early = access.expectsAllow(call, channel) ? begin(sources, call, channel, plan, threads) : undefined;
  const firstGrant = await access.require(call, channel);
  call.ownerPrivilege = firstGrant.decision.ownerPrivilege;
  const { fetcher, thread, first, name, listing } = early ?? begin(sources, call, channel, plan, threads);
  await thread;
  const fetched = await fetcher.fill(await first, firstGrant);
  // If history arrived long after the member list, the asker may have left in between. Check them again.
  const grant = isCovered(firstGrant.checkedAt, fetched.fetchedAt) ? firstGrant : await access.require(call, channel);
  call.ownerPrivilege = grant.decision.ownerPrivilege;
  if (fetched.messages.length === 0 && !grant.decision.current) await refuseIfMisspelled(client, call, channel);

  const check = new LastCheck(sources, { channel, shows: grant.shows, threads });
  const candidates = await passing(call, check, candidatesIn(fetched, grant, plan), plan);
  const wanted = candidates.slice(0, plan.limit);
  const period = periodOf(wanted, wanted.length === candidates.length && !fetched.hasMore, plan);
  const threadSearch = {
    groupNo: channel.channel_id,
    groupGrant: grant,
    fetched: fetched.messages,
    isPlain: (plan.window.since ?? plan.window.until) === undefined,
  };
  const [senders, parents, active = [], conversation] = await Promise.all([
    directory.names.of(
      wanted.map((message) => message.from_uid),
      grant.facts.roster ?? directory.members.cached(groupOf(channel) ?? ""),
    ),
    parentsOf(sources, call, { channel, grant, check, fetched: fetched.messages }, wanted),
    listing && activeThreads(sources, call, { ...threadSearch, listing }, period),
    name,
  ]);
  // A revocation may have been heard meanwhile.
  const page = wanted.flatMap((message) => check.listed(message) ?? []);
  const shown = [...page, ...candidates.slice(plan.limit)];
  const { since, until } = plan.window;
  const about = {
    target: formatTarget(channel),
    conversation,
    ...(since !== undefined && { since: zone.format(since) }),
    ...(until !== undefined && { until: zone.format(until) }),
    ...(active.length > 0 && { threads: fitting(active, call.maxResultSize / 2) }),
  };
  const room = call.maxResultSize - sizeOf(about);
  const quoted = page.map((message) =>
    shrunkTo(quoteMessage(sources, message, senders, parents.get(message.message_id)), room),
  );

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
