import { setImmediate as nextTurn } from "node:timers/promises";
import pLimit, { type LimitFunction } from "p-limit";
import type { DmworkClient } from "../../client/client.ts";
import { announcedThread } from "../../client/routes/find-thread.ts";
import type { Message } from "../../client/message.ts";
import type { CallOptions } from "../../client/options.ts";
import { anyThreadOf, type Channel, ChannelType, formatTarget, parseTarget, rootOf } from "../../client/target.ts";
import type { ThreadDirectory } from "../../history/threads.ts";
import type { KnownThreads } from "../indexer/known-threads.ts";
import type { Coverage } from "../sqlite/coverage.ts";
import { isSettled, isStale } from "./freshness.ts";
import { PageFetcher, type PagePlan, type Stretch } from "./pages.ts";
import type { Span } from "./seq-ranges.ts";
import { FEW_THREADS, ThreadNews } from "./thread-news.ts";

/** How many groups are gone through before the event loop gets a turn. */
const PLACES_PER_TURN = 100;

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
  memory?: KnownThreads | undefined;
  /** Whether, in a group of many threads, only those are asked for which its list shows news. It needs `memory`. */
  trustsCounts?: boolean;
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

/** Fetches the history that the index lacks. Conversations take turns page by page, so the newest of each comes first. */
export class ConversationFetcher {
  /** The groups whose history was not read to its start, and may announce archived threads that are not known. */
  readonly cutShort: Channel[] = [];
  readonly #plan: FetchPlan;
  readonly #visited = new Set<string>();
  readonly #limit: LimitFunction;
  readonly #known: Map<string, Coverage>;
  readonly #knownThreads = new Map<string, Coverage[]>();
  /** By root. */
  readonly #news = new Map<string, ThreadNews>();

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
    const { freshSince, archivedFreshSince, threads, memory, trustsCounts } = this.#plan;
    const own = this.#known.get(formatTarget(group));
    const indexed = this.#knownThreads.get(formatTarget(group)) ?? [];
    const unsettled = indexed.filter((thread) => !isSettled(thread, archivedFreshSince));
    if (unsettled.length === 0 && isSettled(own, freshSince)) return;
    const isCrowded = memory && trustsCounts && indexed.length > FEW_THREADS;
    const news = isCrowded ? new ThreadNews(threads, memory, indexed, archivedFreshSince) : undefined;
    const needsList = !own || own.checkedAt < freshSince || news?.areHeard === false;
    const listed = needsList ? await this.#listThreads(group.channel_id, news?.needsWholeList ?? true) : [];
    if (news && listed) this.#news.set(formatTarget(group), news);
    await Promise.all([
      this.#conversation(
        group,
        listed?.filter((thread) => !this.#known.has(formatTarget(thread))),
      ),
      ...(listed ?? []).map((thread) => this.#thread(thread)),
      ...unsettled.map(({ target }) => this.#thread(parseTarget(target))),
    ]);
  }

  /** Gives nothing if the list is refused or fails. */
  async #listThreads(groupNo: string, isWhole: boolean): Promise<Channel[] | undefined> {
    const { admit, threads, nextRequest, onFailure } = this.#plan;
    try {
      if ((await admit(anyThreadOf(groupNo))) === undefined) return undefined;
      return await this.#limit(async () =>
        isWhole ? threads.list(groupNo, await nextRequest()) : threads.page(groupNo, 1, await nextRequest()),
      );
    } catch (error) {
      onFailure(anyThreadOf(groupNo), error);
      return undefined;
    }
  }

  /** For a thread that comes with its group. One that is a place of its own is always asked. */
  async #thread(thread: Channel): Promise<void> {
    const isQuiet = (): boolean => this.#news.get(rootOf(thread))?.isQuiet(thread) ?? false;
    if (!isQuiet()) await this.#conversation(thread, [], isQuiet);
  }

  async #conversation(channel: Channel, listedThreads: Channel[] = [], isQuiet?: () => boolean): Promise<void> {
    const { freshSince, admit, until, onFailure } = this.#plan;
    const target = formatTarget(channel);
    const coverage = this.#known.get(target);
    if (this.#visited.has(target) || isSettled(coverage, freshSince)) return;
    this.#visited.add(target);
    const branches: Promise<void>[] = [];
    try {
      const since = await admit(channel);
      if (since === undefined || !(await this.#exists(channel)) || isQuiet?.()) return;
      const plan = { spans: coverage?.spans ?? [], checksHead: isStale(coverage, freshSince), since, until };
      await this.#fetchPages(channel, plan, listedThreads, (thread) => branches.push(this.#thread(thread)));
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
    const { client, nextRequest, store, onMessages, threads, memory } = this.#plan;
    const count = threads.sightingOf(channel)?.count;
    const pages = new PageFetcher(client, channel, plan, nextRequest);
    const unrecorded = [...listed];
    const step = async (): Promise<boolean> => {
      const stretch = await pages.step();
      if (count !== undefined && stretch.checkedAt) memory?.noteDrift(channel, count - (stretch.span?.[1] ?? 0));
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
