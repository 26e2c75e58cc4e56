import { setImmediate as nextTurn } from "node:timers/promises";
import pLimit, { type LimitFunction } from "p-limit";
import type { DmworkClient } from "../../client/client.ts";
import { announcedThread } from "../../client/routes/find-thread.ts";
import type { Message } from "../../client/message.ts";
import type { CallOptions } from "../../client/options.ts";
import { anyThreadOf, type Channel, ChannelType, formatTarget, parseTarget } from "../../client/target.ts";
import type { ThreadDirectory } from "../../history/threads.ts";
import type { Coverage } from "../sqlite/coverage.ts";
import { PageFetcher, type PagePlan, type Stretch } from "./pages.ts";
import { newestGap, type Span, topOf } from "./seq-ranges.ts";

/** How many groups are gone through before the event loop gets a turn. */
export const PLACES_PER_TURN = 100;

export interface FetchPlan {
  client: DmworkClient;
  threads: ThreadDirectory;
  concurrency: number;
  /** What the index has. */
  known: readonly Coverage[];
  /**
   * A conversation is not asked for new messages if it was checked after this time and no live message has arrived
   * since.
   */
  freshSince: number;
  /** The same for a thread that is not in its group's list. */
  archivedFreshSince: number;
  until?: number | undefined;
  /** Waits until another request may be made, and gives its options. It throws when fetching must stop. */
  nextRequest: () => Promise<CallOptions & { signal: AbortSignal }>;
  /** Gives the time, in seconds, from which a conversation is wanted, or `undefined` to skip it. */
  admit: (channel: Channel) => Promise<number | undefined>;
  /** Gives the spans that the index has afterwards. */
  store?: ((channel: Channel, stretch: Stretch, threads: Channel[]) => Promise<Span[]>) | undefined;
  /** Gives whether more of this conversation is wanted. */
  onMessages: (channel: Channel, messages: Message[]) => boolean;
  onDeleted?: (thread: Channel) => void;
  /** The conversation stays unfinished. For a group's list of threads, the channel is `anyThreadOf` it. */
  onFailure: (channel: Channel, error: unknown) => void;
  onPlaceDone?: () => void;
}

function isStale(coverage: Coverage | undefined, freshSince: number): boolean {
  return !coverage || coverage.checkedAt < freshSince || coverage.liveSeq > topOf(coverage.spans);
}

function isSettled(coverage: Coverage | undefined, freshSince: number): boolean {
  return !isStale(coverage, freshSince) && newestGap(coverage?.spans ?? []) === undefined;
}

/** Fetches the history that the index lacks. Conversations take turns page by page, so the newest of each comes first. */
export class ConversationFetcher {
  /** The groups whose history was not read to its start, and may announce archived threads that are not known. */
  readonly cutShort: Channel[] = [];
  readonly #plan: FetchPlan;
  readonly #visited = new Set<string>();
  readonly #limit: LimitFunction;
  readonly #known: Map<string, Coverage>;
  readonly #knownThreads = new Map<string, Coverage[]>();

  constructor(plan: FetchPlan) {
    this.#plan = plan;
    this.#limit = pLimit(plan.concurrency);
    this.#known = new Map(plan.known.map((coverage) => [coverage.target, coverage]));
    for (const thread of plan.known.filter(({ target, root }) => target !== root)) {
      if (!this.#knownThreads.get(thread.root)?.push(thread)) this.#knownThreads.set(thread.root, [thread]);
    }
  }

  /** A group brings its threads with it. */
  async run(places: readonly Channel[]): Promise<void> {
    const visit = async (place: Channel): Promise<void> => {
      await (place.channel_type === ChannelType.GROUP ? this.#group(place) : this.#conversation(place));
      this.#plan.onPlaceDone?.();
    };
    const visits: Promise<unknown>[] = [];
    for (const place of places) if (visits.push(visit(place)) % PLACES_PER_TURN === 0) await nextTurn();
    await Promise.all(visits);
  }

  async #group(group: Channel): Promise<void> {
    const { freshSince, archivedFreshSince } = this.#plan;
    const own = this.#known.get(formatTarget(group));
    const unlisted = (this.#knownThreads.get(formatTarget(group)) ?? []).filter(
      (thread) => !isSettled(thread, archivedFreshSince),
    );
    if (unlisted.length === 0 && isSettled(own, freshSince)) return;
    const listed = own && own.checkedAt >= freshSince ? [] : await this.#listThreads(group.channel_id);
    await Promise.all([
      this.#conversation(group, listed),
      ...listed.map((thread) => this.#conversation(thread)),
      ...unlisted.map(({ target }) => this.#conversation(parseTarget(target))),
    ]);
  }

  async #listThreads(groupNo: string): Promise<Channel[]> {
    const { admit, threads, nextRequest, onFailure } = this.#plan;
    try {
      if ((await admit(anyThreadOf(groupNo))) === undefined) return [];
      return await this.#limit(async () => threads.list(groupNo, await nextRequest()));
    } catch (error) {
      onFailure(anyThreadOf(groupNo), error);
      return [];
    }
  }

  async #conversation(channel: Channel, listedThreads: Channel[] = []): Promise<void> {
    const { freshSince, admit, until, onFailure } = this.#plan;
    const target = formatTarget(channel);
    const coverage = this.#known.get(target);
    if (this.#visited.has(target) || isSettled(coverage, freshSince)) return;
    this.#visited.add(target);
    const branches: Promise<void>[] = [];
    try {
      const since = await admit(channel);
      if (since === undefined || !(await this.#exists(channel))) return;
      const plan = { spans: coverage?.spans ?? [], checksHead: isStale(coverage, freshSince), since, until };
      await this.#fetchPages(channel, plan, listedThreads, (thread) => branches.push(this.#conversation(thread)));
    } catch (error) {
      onFailure(channel, error);
    }
    await Promise.all(branches);
  }

  async #exists(channel: Channel): Promise<boolean> {
    const { threads, nextRequest, onDeleted } = this.#plan;
    if (channel.channel_type !== ChannelType.THREAD || threads.nameOf(channel) !== undefined) return true;
    const exists = await this.#limit(async () => threads.exists(channel, (await nextRequest()).signal));
    if (!exists) onDeleted?.(channel);
    return exists;
  }

  async #fetchPages(
    channel: Channel,
    plan: PagePlan,
    listed: Channel[],
    follow: (thread: Channel) => void,
  ): Promise<void> {
    const { client, nextRequest, store, onMessages } = this.#plan;
    const pages = new PageFetcher(client, channel, plan, nextRequest);
    const unrecorded = [...listed];
    const step = async (): Promise<boolean> => {
      const stretch = await pages.step();
      const announced = stretch.messages.flatMap((message) => announcedThread(message) ?? []);
      const wantsMore = onMessages(channel, stretch.messages);
      if (store) pages.cover(await store(channel, stretch, [...unrecorded.splice(0), ...announced]));
      for (const thread of announced) follow(thread);
      return wantsMore;
    };
    for (let wantsMore = true; wantsMore && !pages.isDone;) wantsMore = await this.#limit(step);
    if (channel.channel_type === ChannelType.GROUP && !pages.isWhole) this.cutShort.push(channel);
  }
}
