import pLimit from "p-limit";
import { z } from "zod";
import { NO_THREAD } from "../access/phrases.ts";
import { Refusal } from "../access/result.ts";
import type { DmworkClient } from "../client/client.ts";
import { findThread } from "../client/routes/find-thread.ts";
import type { CallOptions } from "../client/options.ts";
import { type Channel, groupChannel, isId, splitThread } from "../client/target.ts";
import { groupedBy } from "../util/lists.ts";
import { type Lead, MAX_BY_NAME, probesFor } from "./thread-probes.ts";

/** The server's cap. */
export const THREADS_PER_PAGE = 100;
const ARCHIVED = 2;
/** Fewer threads of one group than this are looked up one by one. */
const MANY = 3;
const PROBE_CONCURRENCY = 4;

const described = z.object({
  short_id: z.string().refine(isId),
  name: z.string(),
  status: z.number(),
  message_count: z.number().optional(),
  last_message_at: z.string().optional(),
});
const threadPage = z.object({ count: z.number(), list: z.array(described).nullable() });

type Threads = DmworkClient["threads"];

/** What the server said of a thread at one moment. */
export interface Sighting extends Lead {
  isArchived: boolean;
  /** The server's own count of its messages. */
  count: number | undefined;
  /** In the server's zone, which it does not name. */
  lastMessageAt: string | undefined;
  seenAt: number;
}

/** Outlasts a directory, and tells it where to look. */
export interface ThreadMemory {
  /** No sighting means that the thread is deleted. */
  note: (thread: Channel, sighting: Sighting | undefined) => void;
  sightingOf: (thread: Channel) => Sighting | undefined;
  allNames: () => string[];
}

function sightingOf(thread: z.infer<typeof described>, page?: number): Sighting {
  const { name, status, message_count: count, last_message_at: lastMessageAt } = thread;
  return { name, page, isArchived: status === ARCHIVED, count, lastMessageAt, seenAt: Date.now() };
}

/** What the server says of threads, for the length of one call or one round of the backfill. */
export class ThreadDirectory {
  readonly #client: DmworkClient;
  /** By full id. `undefined` is a thread that is deleted or never was. */
  readonly #sightings = new Map<string, Sighting | undefined>();
  /** By full id, those that were found by name, which tells nothing else of them. */
  readonly #names = new Map<string, string>();
  /** Only lists that are under way are shared. An earlier one cannot tell a missing thread from a fault that began since. */
  readonly #listing = new Map<string, ReturnType<Threads["list"]>>();
  /** What `list` and `page` gave, for a call that gathers its messages twice. */
  readonly #answers = new Map<string, Channel[]>();
  readonly #listed = new Set<string>();
  /** For each group, the pages of its list that were read by themselves, and how many it has. */
  readonly #paged = new Map<string, { read: Set<number>; total: number }>();
  /** How many of each group's threads `learnOf` has had to ask about. */
  readonly #asked = new Map<string, number>();
  #memory: ThreadMemory | undefined;

  constructor(client: DmworkClient) {
    this.#client = client;
  }

  /** Tells it what has been learned so far, and whatever is learned from now on. */
  share(memory: ThreadMemory): void {
    this.#memory = memory;
    for (const [id, sighting] of this.#sightings) {
      const { groupNo, shortId } = splitThread(id);
      memory.note(groupChannel(groupNo, shortId), sighting);
    }
  }

  /** A group's active threads. The server is asked once. */
  list(groupNo: string, options: CallOptions): Promise<Channel[]> {
    return this.#once(groupNo, async () =>
      (await this.#wholeList(groupNo, options)).map(({ short_id }) => groupChannel(groupNo, short_id)),
    );
  }

  /** One page of those, from 1, the newest first. Where the server gives no such page, it is the whole list. */
  page(groupNo: string, page: number, options: CallOptions): Promise<Channel[]> {
    return this.#once(`${groupNo} ${page}`, () => this.#readPage(groupNo, page, options));
  }

  async #once(key: string, read: () => Promise<Channel[]>): Promise<Channel[]> {
    const threads = this.#answers.get(key) ?? (await read());
    this.#answers.set(key, threads);
    return threads;
  }

  async #readPage(groupNo: string, page: number, options: CallOptions): Promise<Channel[]> {
    const params = { path: { group_no: groupNo }, query: { page_index: page, page_size: THREADS_PER_PAGE } };
    const init = { params, signal: options.signal ?? null };
    const { data } = await this.#client.raw.GET("/v1/bot/groups/{group_no}/threads", init);
    const answer = threadPage.safeParse(data).data;
    if (!answer) return this.list(groupNo, options);
    const read = (this.#paged.get(groupNo)?.read ?? new Set<number>()).add(page);
    this.#paged.set(groupNo, { read, total: Math.ceil(answer.count / THREADS_PER_PAGE) });
    return (answer.list ?? []).map((it) => this.#note(groupChannel(groupNo, it.short_id), sightingOf(it, page)));
  }

  /** Asks about many threads in few requests, so that `exists` need look up only those that are left. It never throws. */
  async learnOf(channels: readonly Channel[], signal: AbortSignal): Promise<void> {
    const byGroup = groupedBy(this.#unknownAmong(channels), (thread) => splitThread(thread.channel_id).groupNo);
    await pLimit(PROBE_CONCURRENCY).map(byGroup, ([groupNo, threads]) =>
      // A look-up that fails too is reported.
      this.#learnIn(groupNo, threads, signal).catch(() => undefined),
    );
  }

  /**
   * The bot can still read a deleted thread's history, but no member can. A group or a DM always exists. It throws if the
   * server cannot say.
   */
  async exists(channel: Channel, signal: AbortSignal | undefined): Promise<boolean> {
    const { groupNo, shortId } = splitThread(channel.channel_id);
    if (shortId === undefined) return true;
    if (this.#unknownAmong([channel]).length > 0) {
      // The look-up of a deleted thread reads the whole list, and several at once need only one.
      const threads: Pick<Threads, "get" | "list"> = {
        get: (...values) => this.#client.threads.get(...values),
        list: (...values) => this.#wholeList(...values),
      };
      const found = await findThread({ threads }, groupNo, shortId, signal);
      this.#note(groupChannel(groupNo, shortId), found && sightingOf(found));
    }
    return this.nameOf(channel) !== undefined;
  }

  /** For a conversation that was asked for by name. Its refusal tells what exists, so check the asker first. */
  async require(channel: Channel, signal: AbortSignal | undefined): Promise<void> {
    if (!(await this.exists(channel, signal))) throw new Refusal("invalid_target", NO_THREAD);
  }

  nameOf({ channel_id }: Channel): string | undefined {
    return this.#sightings.has(channel_id) ? this.#sightings.get(channel_id)?.name : this.#names.get(channel_id);
  }

  sightingOf({ channel_id }: Channel): Sighting | undefined {
    return this.#sightings.get(channel_id);
  }

  #note(thread: Channel, sighting: Sighting | undefined): Channel {
    this.#sightings.set(thread.channel_id, sighting);
    this.#memory?.note(thread, sighting);
    return thread;
  }

  #unknownAmong(channels: readonly Channel[]): Channel[] {
    return channels.filter(
      ({ channel_id: id }) => splitThread(id).shortId !== undefined && !this.#sightings.has(id) && !this.#names.has(id),
    );
  }

  #wholeList(groupNo: string, options?: CallOptions): ReturnType<Threads["list"]> {
    const read = async (): ReturnType<Threads["list"]> => {
      const threads = await this.#client.threads.list(groupNo, options);
      for (const [at, thread] of threads.entries())
        this.#note(groupChannel(groupNo, thread.short_id), sightingOf(thread, 1 + Math.floor(at / THREADS_PER_PAGE)));
      this.#listed.add(groupNo);
      return threads;
    };
    const list = this.#listing.get(groupNo) ?? read().finally(() => this.#listing.delete(groupNo));
    this.#listing.set(groupNo, list);
    return list;
  }

  #isUnread(groupNo: string, page: number | undefined): page is number {
    return page !== undefined && !this.#listed.has(groupNo) && !this.#paged.get(groupNo)?.read.has(page);
  }

  async #learnIn(groupNo: string, threads: Channel[], signal: AbortSignal): Promise<void> {
    const before = this.#asked.get(groupNo) ?? 0;
    this.#asked.set(groupNo, before + threads.length);
    if (before + threads.length < MANY) return;
    const unplaced = threads.filter((thread) => {
      const seen = this.#memory?.sightingOf(thread);
      return !seen?.isArchived && seen?.page === undefined;
    });
    if (unplaced.length > 0) await this.#listFor(groupNo, unplaced, before, signal);

    const leads = this.#unknownAmong(threads).flatMap((thread): Lead[] => {
      const seen = this.#memory?.sightingOf(thread);
      return seen ? [{ name: seen.name, page: this.#isUnread(groupNo, seen.page) ? seen.page : undefined }] : [];
    });
    // A caller that has come back is likely to come again, for others that the same answer has.
    const probes = probesFor(leads, () => this.#memory?.allNames() ?? [], before > 0 ? 1 : 2);
    let canAskByName = true;
    await pLimit(PROBE_CONCURRENCY).map(probes, async (probe) => {
      if (typeof probe === "number") await this.page(groupNo, probe, { signal });
      else if (canAskByName) await this.#findByName(groupNo, probe, signal).catch(() => (canAskByName = false));
    });
  }

  /** Reads the list unless look-ups would cost less, counting the `earlier` ones. */
  async #listFor(groupNo: string, threads: Channel[], earlier: number, signal: AbortSignal): Promise<void> {
    if (this.#isUnread(groupNo, 1)) await this.page(groupNo, 1, { signal });
    const pages = Array.from({ length: this.#paged.get(groupNo)?.total ?? 0 }, (_, at) => at + 1);
    const unread = pages.filter((page) => this.#isUnread(groupNo, page));
    const left = this.#unknownAmong(threads).length;
    if (left > 0 && unread.length < left + earlier)
      await pLimit(PROBE_CONCURRENCY).map(unread, (page) => this.page(groupNo, page, { signal }));
  }

  /** The server finds active and archived threads by name, and no deleted one. */
  async #findByName(groupNo: string, fragment: string, signal: AbortSignal): Promise<void> {
    const { candidates } = await this.#client.groups.resolve(fragment, { kind: "thread", limit: MAX_BY_NAME, signal });
    for (const { channel_id, name } of candidates)
      if (splitThread(channel_id).groupNo === groupNo) this.#names.set(channel_id, name);
  }
}
