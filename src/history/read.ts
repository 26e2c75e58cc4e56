import type { Call } from "../access/call.ts";
import { isCovered } from "../access/check.ts";
import { Refusal } from "../access/result.ts";
import type { DmworkClient } from "../client/client.ts";
import { type Channel, ChannelType, dmChannel, formatTarget, groupOf, isSameChannel } from "../client/target.ts";
import { withDeadline } from "../util/deadline.ts";
import { type ActiveThread, activeThreads, listThreads } from "./active-threads.ts";
import { type CompactMessage, Compactor } from "./compact.ts";
import { wrap, type Wrapper } from "./envelope.ts";
import { fitting, sizeOf } from "../util/result-size.ts";
import type { FileText } from "../files/describe-document.ts";
import { LastCheck } from "./last-check.ts";
import { type LineKey, type LineWriter, writerFor } from "./lines.ts";
import { type QuotedMessage, quoteMessage, shownIn, shrunkTo } from "./quote.ts";
import { GOES_ON, withLaterTalk } from "./read-discussion.ts";
import { pagingOf, passing, periodOf } from "./read-page.ts";
import { planRead, type ReadArguments, type ReadPlan } from "./read-request.ts";
import { refOf } from "./refs.ts";
import { parentsOf } from "./replies.ts";
import type { Sources } from "./sources.ts";
import { resolveTarget, nameOf } from "./targets.ts";
import { ThreadDirectory } from "./threads.ts";
import { type WholeFields, wholeMessage } from "./whole.ts";
import { type FetchedWindow, WindowFetcher } from "./window.ts";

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
  /** Its short name, by which a model cites a message as `[<ref>#<seq>]`. */
  ref?: string;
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

export interface LinesReadData extends Omit<ReadData, "messages">, LineKey {
  /** The messages, oldest first and a line each. A line break inside one is written as `⏎`. */
  lines: string;
  timeZone: string;
}

/** A group's name is a nicety, so a read does not wait long for it. */
const NAMING_MS = 1500;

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
  const hasThreads = channel.channel_type === ChannelType.GROUP && plan.seq === undefined && !plan.discussion;
  const first = fetcher.first();
  const listing = hasThreads ? listThreads(sources, channel.channel_id, signal) : undefined;
  const thread = threads.require(channel, signal).then(() => threads.nameOf(channel));
  const name = conversationName(sources, channel, thread, signal);
  for (const request of [first, listing, thread, name]) request?.catch(() => undefined);
  return { fetcher, thread, first, listing, name };
}

function written(
  data: ReadData,
  writer: Compactor | LineWriter | undefined,
  timeZone: string,
): ReadData | CompactReadData | LinesReadData {
  if (!writer) return data;
  const { messages, ...rest } = data;
  if (writer instanceof Compactor)
    return { ...data, messages: messages.map((it) => writer.compact(it)), people: writer.peopleOf(messages), timeZone };
  const { texts, key } = writer.write([messages]);
  return { ...rest, ...key, lines: texts.join(""), timeZone };
}

export async function read(
  sources: Sources,
  call: Call,
  request: ReadArguments,
): Promise<ReadData | CompactReadData | LinesReadData> {
  const { client, access, directory, zone } = sources;
  const channel = await resolveTarget(sources, call, request.target);
  const plan = planRead(request, isSameChannel(call.origin, channel), zone);
  const threads = new ThreadDirectory(client);
  const early = access.expectsAllow(call, channel) ? begin(sources, call, channel, plan, threads) : undefined;
  const firstGrant = await access.require(call, channel);
  call.ownerPrivilege = firstGrant.decision.ownerPrivilege;
  const { fetcher, thread, first, name, listing } = early ?? begin(sources, call, channel, plan, threads);
  await thread;
  let fetched = await fetcher.fill(await first, firstGrant);
  if (plan.discussion)
    fetched = await withLaterTalk({ client, channel, signal: call.signal }, plan.discussion.seq, fetched, firstGrant);
  // If history arrived long after the member list, the asker may have left in between. Check them again.
  const grant = isCovered(firstGrant.checkedAt, fetched.fetchedAt) ? firstGrant : await access.require(call, channel);
  call.ownerPrivilege = grant.decision.ownerPrivilege;
  if (fetched.messages.length === 0 && !grant.decision.current) await refuseIfMisspelled(client, call, channel);

  const check = new LastCheck(sources, { channel, shows: grant.shows, threads });
  const candidates = await passing(call, check, fetched, grant, plan);
  if (plan.discussion && fetched.hasMore) call.addNote(GOES_ON);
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
  const target = formatTarget(channel);
  const about = {
    target,
    ref: refOf(target),
    conversation,
    ...(since !== undefined && { since: zone.format(since) }),
    ...(until !== undefined && { until: zone.format(until) }),
    ...(active.length > 0 && { threads: fitting(active, call.maxResultSize / 2) }),
  };
  const room = call.maxResultSize - sizeOf(about);
  const quoted = page.map((message) =>
    shrunkTo(quoteMessage(sources, message, senders, parents.get(message.message_id)), room),
  );

  const writer = writerFor(plan.seq === undefined ? plan.form : "full");
  const given = (writer?.fitting(quoted, room) ?? fitting(quoted, room)).sort((a, b) => a.seq - b.seq);
  const [message, only] = [page[0], quoted[0]];
  const body =
    plan.seq !== undefined && message && only
      ? wholeMessage(sources, call, { message, quoted: only, offset: plan.offset })
      : { messages: given, ...pagingOf(given, shown, fetched, plan) };
  call.count = given.length;
  call.shown.push(...given.flatMap((it) => shownIn(target, it)));
  const data = written({ ...about, ...body, count: given.length, ...call.notes }, writer, zone.name);
  return grant.decision.current ? data : wrap(data, call.locale);
}
