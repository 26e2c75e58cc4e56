import { wholeNumber } from "../access/arguments.ts";
import type { Asker, Call } from "../access/call.ts";
import { type Grant, isCovered } from "../access/check.ts";
import { NO_THREAD } from "../access/phrases.ts";
import { Refusal } from "../access/result.ts";
import { DmworkClient } from "../client/client.ts";
import { findThread } from "../client/find-thread.ts";
import { type HistoryPage, MAX_PAGE_SIZE } from "../client/history.ts";
import type { Message } from "../client/message.ts";
import { type Channel, ChannelType, dmChannel, groupOf, isSameChannel, splitThread } from "../client/target.ts";
import { fitting, wrap, type Wrapper } from "./envelope.ts";
import { type QuotedMessage, quoteMessage, shrunkTo } from "./quote.ts";
import type { Sources } from "./sources.ts";

export const DEFAULT_LIMIT = 20;
export const MAX_LIMIT = 50;
const MAX_LIMIT_HERE = 100;
/** A few more than asked for, so that a hidden message seldom costs a second request. */
const SLACK = 5;
/** How far one call looks past hidden messages. */
const MAX_PAGES = 5;

export interface ReadRequest extends Asker {
  /** `group:<id>`, `group:<id>____<thread>` or `user:<uid>`. */
  target: string;
  /** Default 20. Lowered to 50, or to 100 in the current conversation. */
  limit?: number | string | undefined;
  /** The messages just before this `seq`. */
  before?: number | string | undefined;
  /** The messages just after this `seq`. */
  after?: number | string | undefined;
}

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
}

interface Window {
  limit: number;
  before: number | undefined;
  after: number | undefined;
}

/** Messages in the direction of travel: newest first, or oldest first when reading forward. */
interface Scan {
  messages: Message[];
  hasMore: boolean;
  fetchedAt: number;
}

function windowOf(request: ReadRequest, isCurrent: boolean): Window {
  const limit = Math.min(
    wholeNumber("limit", request.limit, 1) ?? DEFAULT_LIMIT,
    isCurrent ? MAX_LIMIT_HERE : MAX_LIMIT,
  );
  const [before, after] = [wholeNumber("before", request.before, 1), wholeNumber("after", request.after, 0)];
  if (before !== undefined && after !== undefined && after >= before) {
    throw new Refusal("invalid_argument", {
      zh: "after 必须小于 before；通常只需给出其中一个",
      en: "after must be less than before. Usually only one of them is needed.",
    });
  }
  return { limit, before, after };
}

async function scanPage(client: DmworkClient, channel: Channel, window: Window, signal: AbortSignal): Promise<Scan> {
  const { messages, hasMore }: HistoryPage = await client.historyPage(channel, { ...window, signal });
  return {
    messages: window.after === undefined ? messages.reverse() : messages,
    hasMore,
    fetchedAt: performance.now(),
  };
}

/** Goes on past hidden messages until the page is full. */
async function fill(
  client: DmworkClient,
  channel: Channel,
  window: Window,
  first: Scan,
  grant: Grant,
  signal: AbortSignal,
): Promise<Scan> {
  const { decision } = grant;
  const goingBack = window.after === undefined;
  let scan = first;
  for (let page = 1; ; page++) {
    const edge = scan.messages.at(-1);
    if (!edge || (goingBack && edge.timestamp < decision.notBefore)) return { ...scan, hasMore: false };
    const shown = scan.messages.filter(grant.shows);
    if (!scan.hasMore || shown.length > window.limit || page === MAX_PAGES) return scan;
    const rest = { ...window, limit: MAX_PAGE_SIZE - 1, [goingBack ? "before" : "after"]: edge.message_seq };
    const next = await scanPage(client, channel, rest, signal);
    scan = { ...next, messages: [...scan.messages, ...next.messages] };
  }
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

export async function read(sources: Sources, call: Call, request: ReadRequest): Promise<ReadData> {
  const { client, access, directory, mediaBase } = sources;
  const { signal } = call;
  const channel = await access.aim(call, request.target);
  const window = windowOf(request, isSameChannel(call.origin, channel));
  const firstPage = (): Promise<Scan> => scanPage(client, channel, { ...window, limit: window.limit + SLACK }, signal);

  const early = access.expectsAllow(call, channel) ? firstPage() : undefined;
  // If the read is refused, nobody awaits this fetch, and its failure must not become an unhandled rejection.
  early?.catch(() => undefined);
  const firstGrant = await access.require(call, channel);
  call.ownerPrivilege = firstGrant.decision.ownerPrivilege;
  const first = await (early ?? firstPage());

  const scan = await fill(client, channel, window, first, firstGrant, signal);
  // If history arrived long after the member list, the asker may have left in between. Check them again.
  const { decision, facts, shows } = isCovered(firstGrant.checkedAt, scan.fetchedAt)
    ? firstGrant
    : await access.require(call, channel);
  call.ownerPrivilege = decision.ownerPrivilege;
  if (scan.messages.length === 0 && !decision.current) await refuseIfMisspelled(client, call, channel);

  const shown = scan.messages.filter(shows);
  const page = shown.slice(0, window.limit);
  const roster = facts.roster ?? directory.members.cached(groupOf(channel) ?? "");
  const senders = await directory.names.of(
    page.map((message) => message.from_uid),
    roster,
  );
  const messages = fitting(
    page.map((message) => shrunkTo(quoteMessage(message, senders, mediaBase), call.maxResultSize)),
    call.maxResultSize,
  );

  const leftOut = messages.length < shown.length;
  const edge = leftOut ? messages.at(-1)?.seq : scan.messages.at(-1)?.message_seq;
  const hasMore = leftOut || scan.hasMore;
  const goingBack = window.after === undefined;
  call.count = messages.length;
  const data: ReadData = {
    messages: goingBack ? messages.reverse() : messages,
    count: messages.length,
    hasMore,
    ...(hasMore && (goingBack ? { nextBefore: edge } : { nextAfter: edge })),
  };
  return decision.current ? data : wrap(data, call.locale);
}
