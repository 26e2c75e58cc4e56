import { type HistoryPage, MAX_PAGE_SIZE } from "../client/history.ts";
import type { Message } from "../client/message.ts";
import { type Channel, ChannelType, dmChannel, splitThread } from "../client/target.ts";
import type { Grant } from "./access.ts";
import { wholeNumber } from "./arguments.ts";
import type { Asker, Call } from "./call.ts";
import { NO_THREAD } from "./phrases.ts";
import { groupOf, isSameChannel } from "./policy.ts";
import { type QuotedMessage, quoteMessage, shrunkTo } from "./render.ts";
import { Refusal } from "./result.ts";
import { findThread } from "../client/find-thread.ts";

import { fitting, wrap, type Wrapper } from "./wrapper.ts";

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

async function scanPage(call: Call, channel: Channel, window: Window, signal: AbortSignal): Promise<Scan> {
  const { messages, hasMore }: HistoryPage = await call.context.client.historyPage(channel, { ...window, signal });
  return {
    messages: window.after === undefined ? messages.reverse() : messages,
    hasMore,
    fetchedAt: performance.now(),
  };
}

/** Goes on past hidden messages until the page is full. */
async function fill(
  call: Call,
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
    const next = await scanPage(call, channel, rest, signal);
    scan = { ...next, messages: [...scan.messages, ...next.messages] };
  }
}

/** The server answers a thread that does not exist, and a uid in the wrong letter case, with an empty log. */
async function refuseIfMisspelled({ context, person }: Call, channel: Channel, signal: AbortSignal): Promise<void> {
  const { groupNo, shortId } = splitThread(channel.channel_id);
  if (shortId !== undefined) {
    if (!(await findThread(context.client, groupNo, shortId, signal))) throw new Refusal("invalid_target", NO_THREAD);
  } else if (channel.channel_type === ChannelType.DM && channel.channel_id !== person) {
    const user = await context.client.users.get(channel.channel_id, { signal }).catch(() => undefined);
    if (!user || isSameChannel(dmChannel(user.uid), channel)) return;
    throw new Refusal("invalid_target", {
      zh: `该用户的 ID 应写作 user:${user.uid}`,
      en: `Write that user as user:${user.uid}.`,
    });
  }
}

export async function read(call: Call, request: ReadRequest, signal: AbortSignal): Promise<ReadData> {
  const { access, names, membership, mediaBase, settings } = call.context;
  const channel = await call.aimAt(request.target);
  const question = call.question();
  const window = windowOf(request, isSameChannel(call.origin, channel));
  const firstPage = (): Promise<Scan> => scanPage(call, channel, { ...window, limit: window.limit + SLACK }, signal);

  const early = access.expectsAllow(question) ? firstPage() : undefined;
  // After a denial nobody waits for it.
  early?.catch(() => undefined);
  const firstGrant = await access.require(question);
  call.ownerPrivilege = firstGrant.decision.ownerPrivilege;
  const first = await (early ?? firstPage());

  const scan = await fill(call, channel, window, first, firstGrant, signal);
  const { decision, facts, shows } = await access.covering(question, firstGrant, scan.fetchedAt);
  call.ownerPrivilege = decision.ownerPrivilege;
  if (scan.messages.length === 0 && !decision.current) await refuseIfMisspelled(call, channel, signal);

  const shown = scan.messages.filter(shows);
  const page = shown.slice(0, window.limit);
  const roster = facts.roster ?? membership.cached(groupOf(channel) ?? "");
  const senders = await names.of(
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
  return decision.current ? data : wrap(data, settings.locale);
}
