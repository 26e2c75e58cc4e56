import { Access } from "../../access/check.ts";
import { isClearCommand } from "../../access/cleared.ts";
import { revokedId } from "../../access/revoked.ts";
import type { Message } from "../../client/message.ts";
import { PayloadType } from "../../client/payloads/payload.ts";
import { type Channel, ChannelType, formatTarget, readTarget, rootOf } from "../../client/target.ts";
import type { Sources } from "../../history/sources.ts";
import type { Stretch } from "../fetch/pages.ts";
import type { Span } from "../fetch/seq-ranges.ts";
import { horizonOf, type Needs, type Survey } from "../sqlite/coverage.ts";
import { IndexFile } from "../sqlite/index-file.ts";
import type { LiveMessage, Page } from "../sqlite/insert.ts";
import { type Document, documentOf, hasBurntText } from "../text/document.ts";
import { REVOKED_TEXT } from "../text/placeholders.ts";
import { Eraser } from "./erase-revoked.ts";
import { KnownThreads } from "./known-threads.ts";
import { WriteQueue } from "./write-queue.ts";

/** Past this, live messages are left for the backfill to fetch. */
const MAX_WAITING = 5000;

interface FetchedStretch extends Stretch {
  channel: Channel;
  threads: Channel[];
}

/** One account's index: what goes into it, and what must come out. */
export class Indexer {
  readonly file: IndexFile;
  readonly eraser: Eraser;
  readonly threads = new KnownThreads();
  readonly retentionDays: number | undefined;
  /** Called after messages have been added or screened. */
  onAdded: (() => void) | undefined;
  readonly #access: Pick<Access, "identity" | "revoked" | "cleared">;
  readonly #onError: (error: unknown) => void;
  readonly #pages = new WriteQueue<FetchedStretch, Span[]>((pages) =>
    this.file
      .call(
        "addPages",
        pages.map((page) => this.#pageOf(page)),
        this.retentionDays,
      )
      .finally(this.onAdded),
  );
  readonly #live = new WriteQueue<Message & Channel, never>(async (messages) => {
    await this.file.call(
      "addLive",
      messages.map((message) => this.#liveOf(message)),
      this.retentionDays,
    );
    this.onAdded?.();
    return [];
  });

  #hasHeardWithdrawal = false;

  constructor(
    { client, access, onError }: Pick<Sources, "client" | "access" | "onError">,
    stateDir: string,
    retentionDays: number | undefined,
  ) {
    this.#access = access;
    this.#onError = onError;
    this.retentionDays = retentionDays;
    this.file = new IndexFile(stateDir, () => ({ server: client.apiUrl, bot: access.identity.botId }));
    this.eraser = new Eraser(access, this.file);
  }

  /** A group's history is the same for every bot. A DM's is not, so it needs to be known whose index this is. */
  takes({ channel_type }: Channel): boolean {
    return channel_type !== ChannelType.DM || this.#access.identity.botId !== undefined;
  }

  /** Includes the live messages that have been observed so far. */
  async survey(places: readonly Channel[], needs?: Needs, signal?: AbortSignal): Promise<Survey> {
    const roots = places.filter((place) => this.takes(place)).map(rootOf);
    await Promise.all([this.#live.written, this.eraser.reconsider(roots)]);
    return (signal ? this.file.during(signal) : this.file).call("survey", roots, needs);
  }

  /** Gives the conversation's spans. */
  async store(channel: Channel, stretch: Stretch, threads: Channel[]): Promise<Span[]> {
    if (!this.takes(channel)) return [];
    await this.eraser.learn(channel);
    return (await this.#pages.add({ ...stretch, channel, threads }, stretch.messages.length)) ?? [];
  }

  /** Erases what these messages from history show to be burnt. If they are all that it has of a span, give that as `read`. */
  async screen(channel: Channel, messages: Message[], read?: Span): Promise<void> {
    const burnt = messages
      .filter(({ payload }) => hasBurntText(payload))
      .map((message) => ({ seq: message.message_seq, message_id: message.message_id, rest: documentOf(message) }));
    await this.file.call("screen", formatTarget(channel), burnt, read);
  }

  async addLive(message: Message): Promise<void> {
    const channel = readTarget(message);
    if (!channel || !this.takes(channel) || message.payload.type === PayloadType.COMMAND) return;
    if (message.message_seq > 0 && this.#live.length < MAX_WAITING) await this.#live.add({ ...message, ...channel }, 1);
  }

  async eraseWithdrawn(command: Message): Promise<void> {
    const channel = readTarget(command);
    if (channel && isClearCommand(command)) await this.eraser.learn(channel);
    else if (revokedId(command) === undefined) return;
    this.#hasHeardWithdrawal = true;
    await this.eraser.catchUp();
  }

  /** Takes out deleted threads, and groups that the bot has left. `clear` then erases their messages. */
  async forget(targets: string[]): Promise<void> {
    if (targets.length === 0) return;
    this.threads.forgetGroups(targets);
    await this.file.call("forget", targets);
  }

  /** Finishes an upgrade from an older format, in steps that leave room for other work. It can be stopped at any step. */
  async upgrade(signal: AbortSignal): Promise<void> {
    while (await this.file.call("upgradeStep")) {
      this.onAdded?.();
      signal.throwIfAborted();
    }
    this.onAdded?.();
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
    if (this.#hasHeardWithdrawal) await this.eraser.settle().catch(this.#onError);
    await this.file.close();
  }

  /**
   * Call this in the same tick as the write is sent. A revocation is then either known here, or applied by the worker
   * after the write.
   */
  #documentOf(message: Message): Document | undefined {
    if (this.#access.cleared.has(message)) return undefined;
    const document = documentOf(message);
    return document && this.#access.revoked.has(message)
      ? { ...document, text: REVOKED_TEXT, url: undefined, details: undefined }
      : document;
  }

  #pageOf({ channel, messages, span, threads, ...head }: FetchedStretch): Page {
    // If this page starts before the retention period, mark everything older as fetched: none of it would be kept.
    const isLast = (messages[0]?.timestamp ?? Infinity) < horizonOf(this.retentionDays);
    return {
      ...head,
      target: formatTarget(channel),
      root: rootOf(channel),
      threads: threads.map(formatTarget),
      documents: messages.flatMap((message) => this.#documentOf(message) ?? []),
      span: span && isLast ? [1, span[1]] : span,
    };
  }

  #liveOf(message: Message & Channel): LiveMessage {
    return {
      target: formatTarget(message),
      root: rootOf(message),
      seq: message.message_seq,
      // Older servers may number each space of a DM apart, so there the next number proves nothing.
      isInOrder: message.qualified === undefined,
      document: this.#documentOf(message),
    };
  }
}
