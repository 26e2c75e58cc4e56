import type { Message } from "../../../client/message.ts";
import { PayloadType } from "../../../client/payload.ts";
import { type Channel, ChannelType, formatTarget, readTarget } from "../../../client/target.ts";
import type { RecallContext } from "../../context.ts";
import { revokedId } from "../../recalled.ts";
import type { Stretch } from "../crawl.ts";
import { type Entry, entryOf } from "../entry.ts";
import type { Span } from "../spans.ts";
import { rootOf } from "../walk.ts";
import { horizonOf, type Survey } from "./coverage.ts";
import { IndexFile } from "./index-file.ts";
import { Recalls } from "./recalls.ts";

/** Past this, live messages are left for the backfill to fetch. */
const MAX_WAITING = 5000;
const LIVE_BATCH = 200;

/** One account's index: what goes into it, and what must come out. */
export class LocalIndex {
  readonly file: IndexFile;
  readonly recalls: Recalls;
  readonly #context: RecallContext;
  readonly #waiting: [Channel, Message][] = [];
  #writing: Promise<void> | undefined;

  constructor(context: RecallContext, stateDir: string) {
    this.#context = context;
    this.file = new IndexFile(stateDir, () => ({ server: context.client.apiUrl, bot: context.botId }));
    this.recalls = new Recalls(context, this.file, stateDir);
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
    await this.#writing;
    return this.file.call("survey", places.filter((place) => this.takes(place)).map(rootOf));
  }

  async store(channel: Channel, { messages, span, ...head }: Stretch, threads: Channel[]): Promise<Span[]> {
    if (!this.takes(channel)) return [];
    await this.#context.recalled.refresh(channel);
    const entries = messages.flatMap((message) => this.#entryOf(message) ?? []);
    // Below a message that is past the retention, there is nothing left to keep.
    const isLast = (messages[0]?.timestamp ?? Infinity) < horizonOf(this.retentionDays);
    const page = { ...head, target: formatTarget(channel), root: rootOf(channel), threads: threads.map(formatTarget) };
    return this.file.call(
      "addPage",
      { ...page, entries, span: span && isLast ? [1, span[1]] : span },
      this.retentionDays,
    );
  }

  addLive(message: Message): void {
    const channel = readTarget(message);
    if (!channel || !this.takes(channel) || message.payload.type === PayloadType.COMMAND) return;
    if (message.message_seq > 0 && this.#waiting.length < MAX_WAITING) this.#waiting.push([channel, message]);
    this.#writing ??= this.#writeLive();
  }

  async eraseRecalled(command: Message): Promise<void> {
    const [channel, messageId] = [readTarget(command), revokedId(command)];
    if (!channel || messageId === undefined) return;
    this.recalls.note(rootOf(channel), messageId);
    await this.recalls.settle();
  }

  /** Deletes, in steps that leave room for searches, what was forgotten and, with `prune`, what is too old. */
  async clear({ prune }: { prune: boolean }): Promise<void> {
    if (prune) await this.file.call("retain", this.retentionDays);
    for (let id = prune ? 0 : undefined; id !== undefined;) id = await this.file.call("pruneStep", id);
    for (let hasMore = true; hasMore;) hasMore = await this.file.call("clearStep");
  }

  async close(): Promise<void> {
    await this.#writing;
    await this.recalls.settle().catch(this.#context.onError);
    await this.file.close();
  }

  #entryOf(message: Message): Entry | undefined {
    const entry = entryOf(message);
    return entry && this.#context.recalled.has(message) ? { ...entry, text: "", url: undefined } : entry;
  }

  async #writeLive(): Promise<void> {
    do {
      const batch = this.#waiting.splice(0, LIVE_BATCH).map(([channel, message]) => ({
        target: formatTarget(channel),
        root: rootOf(channel),
        seq: message.message_seq,
        entry: this.#entryOf({ ...message, ...channel }),
      }));
      await this.file.call("addLive", batch, this.retentionDays).catch(this.#context.search.report);
    } while (this.#waiting.length > 0);
    this.#writing = undefined;
  }
}
