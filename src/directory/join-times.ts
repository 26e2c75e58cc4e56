import type { DmworkClient } from "../client/client.ts";
import { lastSeqUntil, MAX_PAGE_SIZE } from "../client/routes/history.ts";
import { joinersIn, type Message } from "../client/message.ts";
import { type Channel, groupChannel } from "../client/target.ts";
import { CACHE_MS } from "./member-cache.ts";
import { type Member, type Members, toMembers } from "./roster.ts";

// The times and durations below are in seconds.
/** Every time zone is a whole number of quarter hours from UTC. */
const ZONE_STEP = 900;
const MAX_SKEW = 26 * 3600;
/** How long after a join the server may post its notice. */
const NOTICE_LAG = 60;
/** Daylight saving can move the skew by an hour between two joins. */
const SEASONAL_SLACK = 3600 + NOTICE_LAG;

const MAX_PAGES = 10;
const MAX_CACHED = 10_000;

/** Each person's latest join among these messages. */
function joinsIn(messages: readonly Message[]): Map<string, number> {
  const joins = new Map<string, number>();
  for (const message of messages) {
    for (const uid of joinersIn(message)) joins.set(uid, Math.max(message.timestamp, joins.get(uid) ?? 0));
  }
  return joins;
}

/**
 * How many seconds the member list's times are off, judged by the join notices. The commonest difference wins, and in a
 * tie the one that hides more messages.
 */
function skewOf(joins: ReadonlyMap<string, number>, members: Members): number | undefined {
  const votes = new Map<number, number>();
  for (const [uid, noticedAt] of joins) {
    const difference = noticedAt - (members.get(uid)?.joinedAt ?? Infinity);
    const skew = Math.round(difference / ZONE_STEP) * ZONE_STEP;
    // A difference that is no time zone's means that the member left and joined again after this notice.
    if (Math.abs(skew) <= MAX_SKEW && Math.abs(difference - skew) <= NOTICE_LAG)
      votes.set(skew, (votes.get(skew) ?? 0) + 1);
  }
  return [...votes].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0];
}

/** That skew, as far as a group's first and latest messages show it. */
export async function listedSkew(client: DmworkClient, groupNo: string): Promise<number | undefined> {
  const [list, first, latest] = await Promise.all([
    client.groups.members(groupNo),
    client.historyPage(groupChannel(groupNo), { after: 0 }),
    client.historyPage(groupChannel(groupNo)),
  ]);
  return skewOf(joinsIn([...first.messages, ...latest.messages]), toMembers(list));
}

/**
 * When members really joined. The server labels its database's wall clock with its own zone, so the member list is
 * hours off where the two differ. The notices of joining in a group's history carry the true time.
 */
export class JoinTimes {
  readonly #client: DmworkClient;
  readonly #signal: AbortSignal;
  /** By group, member and listed time, so that someone who joins again is looked up again. */
  readonly #known = new Map<string, { joinedAt: number; staleAt: number }>();

  constructor(client: DmworkClient, signal: AbortSignal) {
    this.#client = client;
    this.#signal = signal;
  }

  /** In seconds since 1970. It throws if the history cannot be read. */
  async of(groupNo: string, member: Member, members: Members): Promise<number> {
    const { uid, joinedAt: listed = 0, zoneOffset = 0 } = member;
    const key = `${groupNo} ${uid} ${listed}`;
    const known = this.#known.get(key);
    if (known && performance.now() < known.staleAt) return known.joinedAt;

    const joins = joinsIn(await this.#evidence(groupChannel(groupNo), listed, members));
    // With no notice at all, the database may be in UTC or in the label's zone. The later reading hides more.
    const corrected = listed + (skewOf(joins, members) ?? Math.max(0, zoneOffset));
    const noticedAt = joins.get(uid) ?? 0;
    const joinedAt = noticedAt > corrected + NOTICE_LAG ? noticedAt : corrected;
    const isConfirmed = Math.abs(noticedAt - joinedAt) <= NOTICE_LAG;
    if (this.#known.size >= MAX_CACHED) this.#known.clear();
    this.#known.set(key, { joinedAt, staleAt: isConfirmed ? Infinity : performance.now() + CACHE_MS });
    return joinedAt;
  }

  /** The group's newest and oldest messages, and those from the time in which the join must lie. */
  async #evidence(group: Channel, listed: number, members: Members): Promise<Message[]> {
    const page = async (before?: number, limit = MAX_PAGE_SIZE): Promise<Message[]> =>
      (await this.#client.historyPage(group, { before, limit, signal: this.#signal })).messages;
    const messages = await page();
    const unread = (messages[0]?.message_seq ?? 1) - 1;
    if (unread === 0) return messages;
    messages.push(...(await page(Math.min(unread, MAX_PAGE_SIZE) + 1)));

    const skew = skewOf(joinsIn(messages), members);
    const [likely, slack] = skew === undefined ? [listed, MAX_SKEW] : [listed + skew, SEASONAL_SLACK];
    let before = (await lastSeqUntil(likely + slack, [1, unread], async (seq) => (await page(seq + 1, 1))[0])) + 1;
    for (let pages = 0; pages < MAX_PAGES && before > MAX_PAGE_SIZE + 1; pages++) {
      const older = await page(before);
      messages.push(...older);
      if (!older[0] || older[0].timestamp < likely - slack) break;
      before = older[0].message_seq;
    }
    return messages;
  }
}
