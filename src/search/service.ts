import type { Call } from "../access/call.ts";
import { describeError, hasErrorCode } from "../client/errors.ts";
import type { Message } from "../client/message.ts";
import { type Channel, readTarget } from "../client/target.ts";
import type { Sources } from "../history/sources.ts";
import { ServerHealth } from "./backends/server-health.ts";
import { IndexAdmin } from "./index-admin.ts";
import { Background } from "./indexer/background.ts";
import { Indexer } from "./indexer/indexer.ts";
import { type CompactSearchData, type SearchData, searchMessages, type SearchRequest } from "./search.ts";
import { keepsIndex, type SearchSettings } from "./settings.ts";
import { IndexFile } from "./sqlite/index-file.ts";

/** A failure that comes back with every message is reported this often. */
const REPEAT_MS = 10 * 60_000;

/** One account's search: its index, the background work that fills that, and what is known of the server's search. */
export class SearchService {
  readonly admin: IndexAdmin;
  /** There whenever there is a state folder, so that a leftover file can be purged. */
  readonly indexer: Indexer | undefined;
  readonly #sources: Sources;
  readonly #settings: SearchSettings;

  readonly #server: ServerHealth;
  readonly #startedAt = Date.now();
  /** Set in the process that fills the index. Any other process still searches a file that is there. */
  #background: Background | undefined;

  #latest: Channel | undefined;
  #lastReport = { message: "", at: 0 };
  #closed: Promise<void> | undefined;

  constructor(sources: Sources, settings: SearchSettings, stateDir: string | undefined) {
    this.#sources = sources;
    this.#settings = settings;

    this.#server = new ServerHealth(settings.backend, this.#report);
    this.indexer = stateDir === undefined ? undefined : new Indexer(sources, stateDir, settings.retentionDays);
    this.admin = new IndexAdmin(sources, settings, this.indexer);
  }

  search(call: Call, request: SearchRequest): Promise<SearchData | CompactSearchData> {
    const indexer = this.#usableIndexer;
    return searchMessages(this.#sources, call, request, {
      server: this.#server,
      local: { indexer, isFilling: this.#background !== undefined, freshSince: this.#freshSince, latest: this.#latest },
      report: this.#report,
      onGroupLeft: () => this.wake(),
    });
  }

  /** Starts to fill the index in the background. */
  start(): void {
    if (!this.indexer || this.#background) return;
    if (keepsIndex(this.#settings) && IndexFile.isSupported) {
      this.#background = new Background(this.#sources, this.indexer, this.#report);
      return this.wake();
    }
    try {
      // If the index has been turned off, delete its file. Nothing would erase revoked messages from it any more.
      if (!keepsIndex(this.#settings)) this.indexer.file.remove();
    } catch (error) {
      this.#report(error);
    }
  }

  async observe(message: Message): Promise<void> {
    this.#latest = readTarget(message);
    if (this.#background) this.#usableIndexer?.addLive(message).catch(this.#report);
    await this.#usableIndexer?.eraseWithdrawn(message);
  }

  /** Brings the next round of background work forward. */
  wake(): void {
    this.#background?.wake();
  }

  close(): Promise<void> {
    return (this.#closed ??= this.indexer?.close() ?? Promise.resolve());
  }

  get #usableIndexer(): Indexer | undefined {
    if (!keepsIndex(this.#settings) || !IndexFile.isSupported || this.#closed) return undefined;
    return this.#background || this.indexer?.file.bytes ? this.indexer : undefined;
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
