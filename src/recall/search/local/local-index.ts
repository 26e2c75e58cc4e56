import type { Message } from "../../../client/message.ts";
import { PayloadType } from "../../../client/payload.ts";
import { type Channel, ChannelType, formatTarget, readTarget } from "../../../client/target.ts";
import { isClearCommand } from "../../cleared.ts";
import type { RecallContext } from "../../context.ts";
import { revokedId } from "../../recalled.ts";
import type { Stretch } from "../crawl.ts";
import { type Entry, entryOf } from "../entry.ts";
import { rootOf } from "../places.ts";
import type { Span } from "../spans.ts";
import type { LiveMessage, Page } from "./adding.ts";
import { horizonOf, type Survey } from "./coverage.ts";
import { IndexFile } from "./index-file.ts";
import { Recalls } from "./recalls.ts";
import { WriteQueue } from "./write-queue.ts";

/** Past this, live messages are left for the backfill to fetch. */
const MAX_WAITING = 5000;

interface Fetched extends Stretch {
  channel: Channel;
  threads: Channel[];
}

/** One account's index: what goes into it, and what must come out. */
export class LocalIndex {
  readonly file: IndexFile;
  readonly recalls: Recalls;
  readonly #context: RecallContext;
  readonly #pages = new WriteQueue<Fetched, Span[]>((pages) =>
    this.file.call(
      "addPages",
      pages.map((page) => this.#pageOf(page)),
      this.retentionDays,
    ),
  );
  readonly #live = new WriteQueue<Message & Channel, never>(async (messages) => {
    await this.file.call(
      "addLive",
      messages.map((message) => this.#liveOf(message)),
      this.retentionDays,
    );
    return [];
  });

  #hasHeardWithdrawal = false;

  constructor(context: RecallContext, stateDir: string) {
    this.#context = context;
    this.file = new IndexFile(stateDir, () => ({ server: context.client.apiUrl, bot: context.botId }));
    this.recalls = new Recalls(context, this.file);
  }

  get retentionDays(): number | undefined {
    return this.#context.settings.search.retentionDays;
  }

  /** A group's history is the same for every bot. A DM's is not, so it needs to be known whose index this is. */
  takes({ channel_type }: Channel): boolean {
    return channel_type !== ChannelType.DM || this.#context.botId !== undefined;
  }

  /** Includes the live messages that have been observed so far. */
  async survey(places: readonly Channel[]): Promise<Survey> {
    const roots = places.filter((place) => this.takes(place)).map(rootOf);
    await Promise.all([this.#live.written, this.recalls.reconsider(roots)]);
    return this.file.call("survey", roots);
  }

  /** Gives the conversation's spans. */
  async store(channel: Channel, stretch: Stretch, threads: Channel[]): Promise<Span[]> {
    if (!this.takes(channel)) return [];
    await this.recalls.learn(channel);
    return (await this.#pages.add({ ...stretch, channel, threads }, stretch.messages.length)) ?? [];
  }

  async addLive(message: Message): Promise<void> {
    const channel = readTarget(message);
    if (!channel || !this.takes(channel) || message.payload.type === PayloadType.COMMAND) return;
    if (message.message_seq > 0 && this.#live.length < MAX_WAITING) await this.#live.add({ ...message, ...channel }, 1);
  }

  async eraseWithdrawn(command: Message): Promise<void> {
    const channel = readTarget(command);
    if (channel && isClearCommand(command)) await this.recalls.learn(channel);
    else if (revokedId(command) === undefined) return;
    this.#hasHeardWithdrawal = true;
    await this.recalls.catchUp();
  }

  /** Deletes, in steps that leave room for searches, what was forgotten and, with `prune`, what is too old. */
  async clear({ prune }: { prune: boolean }): Promise<void> {
    if (prune) await this.file.call("retain", this.retentionDays);
    for (let id = prune ? 0 : undefined; id !== undefined;) id = await this.file.call("pruneStep", id);
    for (let hasMore = true; hasMore;) hasMore = await this.file.call("clearStep");
  }

  async close(): Promise<void> {
    await Promise.all([this.#live.written, this.#pages.written]);
    // A command line that has only read the stored lists leaves their work to the running bot.
    if (this.#hasHeardWithdrawal) await this.recalls.settle().catch(this.#context.onError);
    await this.file.close();
  }

  /** Called in the same turn as the write is sent, so that a recall either is known here or is applied after it. */
  #entryOf(message: Message): Entry | undefined {
    if (this.#context.cleared.has(message)) return undefined;
    const entry = entryOf(message);
    return entry && this.#context.recalled.has(message) ? { ...entry, text: "", url: undefined } : entry;
  }

  #pageOf({ channel, messages, span, threads, ...head }: Fetched): Page {
    // Below a message that is past the retention, there is nothing left to keep.
    const isLast = (messages[0]?.timestamp ?? Infinity) < horizonOf(this.retentionDays);
    return {
      ...head,
      target: formatTarget(channel),
      root: rootOf(channel),
      threads: threads.map(formatTarget),
      entries: messages.flatMap((message) => this.#entryOf(message) ?? []),
      span: span && isLast ? [1, span[1]] : span,
    };
  }

  #liveOf(message: Message & Channel): LiveMessage {
    return {
      target: formatTarget(message),
      root: rootOf(message),
      seq: message.message_seq,
      entry: this.#entryOf(message),
    };
  }
}
