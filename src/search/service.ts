import { isBuiltin } from "node:module";
import type { Asker, Call } from "../access/call.ts";
import { describeError, DmworkError, hasErrorCode } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import { isBurnt, parsePayload } from "../client/payloads/payload.ts";
import { type Channel, formatTarget, readTarget } from "../client/target.ts";
import type { Sources } from "../history/sources.ts";
import type { SearchArguments } from "./request.ts";
import { SERVER_LAG_MS, ServerHealth } from "./backends/server-health.ts";
import { IndexAdmin } from "./index-admin.ts";
import { Background } from "./indexer/background.ts";
import { FileReader, type FileReaderOptions } from "./indexer/file-reader.ts";
import { Indexer } from "./indexer/indexer.ts";
import type { QuestionBackends } from "./question/answer.ts";
import { NameFinder } from "./question/named-people.ts";
import type { AnySearchData } from "./results.ts";
import { searchMessages } from "./search.ts";
import type { SelectionEvents } from "./selection.ts";
import { keepsIndex, type SearchSettings } from "./settings.ts";
import { EmbeddingModel } from "./vectors/model.ts";
import { Vectors } from "./vectors/vectors.ts";
import { type Commonness, commonnessOf, planWatch, type WatchPlan, type WatchRequest } from "./watch/plan.ts";

/** A failure that comes back with every message is reported this often. */
const REPEAT_MS = 10 * 60_000;

/** One account's search: its index, the background work that fills that, and what is known of the server's search. */
export class SearchService {
  readonly admin: IndexAdmin;
  /** There whenever there is a state folder, so that a leftover file can be purged. */
  readonly indexer: Indexer | undefined;
  readonly #sources: Sources;
  readonly #settings: SearchSettings;
  readonly #reading: Pick<FileReaderOptions, "settings" | "lull">;
  readonly #server: ServerHealth;
  readonly #vectors: Vectors | undefined;
  readonly #names = new NameFinder();
  /** The conversations with a live message that the server may not have indexed yet, the least recent first. */
  readonly #lately = new Map<string, { channel: Channel; at: number }>();
  readonly #startedAt = Date.now();
  /** Set in the process that fills the index. Any other process still searches a file that is there. */
  #background: Background | undefined;
  #fileReader: FileReader | undefined;
  #latest: Channel | undefined;
  #lastReport = { message: "", at: 0 };
  #closed: Promise<void> | undefined;

  constructor(
    sources: Sources,
    settings: SearchSettings,
    stateDir: string | undefined,
    reading: Pick<FileReaderOptions, "settings" | "lull">,
  ) {
    this.#reading = reading;
    this.#sources = sources;
    this.#settings = settings;

    this.#server = new ServerHealth(settings.backend, this.#report);
    this.indexer = stateDir === undefined ? undefined : new Indexer(sources, stateDir, settings.retentionDays);
    const model = EmbeddingModel.of(settings);
    this.#vectors = model && this.indexer && new Vectors(sources, this.indexer.file, model, this.#report);
    this.admin = new IndexAdmin(sources, settings, this.indexer, this.#vectors);
  }

  search(call: Call, request: Asker & SearchArguments): Promise<AnySearchData> {
    const { origin } = request;
    // A question is made of the words of the message that asks it.
    const isAskedInBurnt = origin instanceof Object && "payload" in origin && isBurnt(parsePayload(origin.payload));
    return searchMessages(this.#sources, call, request, {
      ...this.#backends,
      ...(isAskedInBurnt && { vectors: undefined }),
    });
  }

  planWatch(call: Call, request: WatchRequest): Promise<WatchPlan> {
    return planWatch(this.#sources, call, request, this.#backends);
  }

  commonnessOf(call: Call, request: WatchRequest): Promise<Commonness | undefined> {
    return commonnessOf(this.#sources, call, request, this.#backends);
  }

  /** Starts to fill the index in the background. */
  start(): void {
    if (!this.indexer || this.#background) return;
    if (keepsIndex(this.#settings)) {
      const { lack } = this.indexer.file;
      // A Node with no SQLite at all is known to keep no index. One that lacks only FTS5 would be a surprise.
      if (lack && !isBuiltin("node:sqlite")) return;
      if (lack) {
        const message = `No search index can be kept, because ${lack}. Until then, searches use the server or scan recent history.`;
        return this.#report(new DmworkError("index_unsupported", message));
      }
      this.#background = new Background(this.#sources, this.indexer, this.#report);
      this.#vectors?.start();
      const onAdded = (): void => this.#vectors?.wake();
      if (this.#settings.files)
        this.#fileReader = new FileReader(this.#sources, this.indexer.file, {
          ...this.#reading,
          report: this.#report,
          onAdded,
        });
      else this.indexer.file.call("useFiles", undefined).catch(this.#report);
      this.indexer.onAdded = () => {
        onAdded();
        this.#fileReader?.wake();
      };
      // Without a model, nothing would give new messages a vector, and the old ones only take up space.
      if (!this.#vectors) this.indexer.file.call("useModel", undefined).catch(this.#report);
      return this.wake();
    }
    try {
      // If the index has been turned off, delete its file. Nothing would erase revoked messages from it any more.
      this.indexer.file.remove();
    } catch (error) {
      this.#report(error);
    }
  }

  async observe(message: Message): Promise<void> {
    this.#latest = readTarget(message);
    if (this.#latest) this.#noteTalkIn(this.#latest);
    if (this.#background) this.#usableIndexer?.addLive(message).catch(this.#report);
    await this.#usableIndexer?.eraseWithdrawn(message);
  }

  /** Brings the next round of background work forward. */
  wake(): void {
    this.#background?.wake();
    this.#fileReader?.wake();
    this.#vectors?.wake();
  }

  close(): Promise<void> {
    return (this.#closed ??= this.indexer?.close() ?? Promise.resolve());
  }

  #noteTalkIn(channel: Channel): void {
    this.#lately.delete(formatTarget(channel));
    this.#lately.set(formatTarget(channel), { channel, at: Date.now() });
    for (const [target, { at }] of this.#lately) {
      if (Date.now() - at < SERVER_LAG_MS) break;
      this.#lately.delete(target);
    }
  }

  get #backends(): QuestionBackends & SelectionEvents {
    const indexer = this.#usableIndexer;
    return {
      server: this.#server,
      local: {
        indexer,
        isFilling: this.#background !== undefined,
        hasFiles: this.#settings.files === true,
        freshSince: this.#freshSince,
        latest: this.#latest,
      },
      vectors: indexer && this.#vectors,
      names: this.#names,
      lately: () => {
        const hasHeardAll = this.#sources.directory.isLive && Date.now() - this.#startedAt > SERVER_LAG_MS;
        return hasHeardAll ? [...this.#lately.values()].map(({ channel }) => channel) : undefined;
      },
      report: this.#report,
      onGroupLeft: () => this.wake(),
    };
  }

  get #usableIndexer(): Indexer | undefined {
    if (!keepsIndex(this.#settings) || this.#closed) return undefined;
    return this.#background || (this.indexer?.file.bytes && !this.indexer.file.lack) ? this.indexer : undefined;
  }

  /**
   * Search need not fetch new messages for a conversation that was checked after this time, because the socket delivers
   * them. Infinity means that it must always fetch.
   */
  get #freshSince(): number {
    return this.#background && this.#sources.directory.isLive ? this.#startedAt : Infinity;
  }

  readonly #report = (error: unknown): void => {
    const [message, last] = [describeError(error), this.#lastReport];
    if (message === last.message && Date.now() - last.at < REPEAT_MS) return;
    this.#lastReport = { message, at: Date.now() };
    if (hasErrorCode(error, "index_damaged")) this.wake();
    this.#sources.onError(error);
  };
}
