import { describeError, DmworkError } from "../client/errors.ts";
import { ChannelType, formatTarget, groupChannel, parseTarget } from "../client/target.ts";
import type { Sources } from "../history/sources.ts";
import { newestGap, topOf } from "./fetch/seq-ranges.ts";
import { backfill, type IndexProgress } from "./indexer/backfill.ts";
import { Indexer } from "./indexer/indexer.ts";
import { keepsIndex, type SearchOptions, type SearchSettings } from "./settings.ts";
import type { Holdings } from "./sqlite/coverage.ts";
import type { FileCounts } from "./sqlite/file-queue.ts";
import type { Vectors, VectorStatus } from "./vectors/vectors.ts";

/**
 * - `ready`: there is an index. `empty`: there is none yet.
 * - `disabled`: the backend is `server` or `off`.
 * - `unsupported`: this Node lacks `node:sqlite` or its FTS5, or there is no state folder.
 */
type IndexState = "ready" | "empty" | "disabled" | "unsupported";

interface ConversationStatus {
  target: string;
  messages: number;
  /** Whether its history is indexed from the start, or from the retention's, to the newest message known. */
  complete: boolean;
  /** In milliseconds since 1970. */
  oldest: number | undefined;
  newest: number | undefined;
}

export interface IndexStatus {
  backend: NonNullable<SearchOptions["backend"]>;
  state: IndexState;
  path: string | undefined;
  /** On disk, with the write-ahead log. */
  bytes: number;
  retentionDays: number | undefined;
  messages: number;
  /** Whether every conversation is complete, and the server confirmed that there are no other groups. */
  complete: boolean;
  /** How many messages an upgrade from an older format has yet to go through, at most. */
  upgrading: number;
  /** How many messages that an earlier release stored have yet to be checked for being burnt after reading. */
  unscreened: number;
  /** Set when there is an index and `search.files` is on: how many messages' files are in each state. */
  files: FileCounts | undefined;
  /** Set when there is an embedding model and an index. */
  vectors: VectorStatus | undefined;
  /** Those in the index, and the bot's groups that it has not reached yet. */
  conversations: ConversationStatus[];
}

interface RebuildOptions {
  onProgress?: ((progress: IndexProgress) => void) | undefined;
  /** Stops the rebuild. What was fetched stays, and the backfill goes on from it. */
  signal?: AbortSignal | undefined;
}

function statusOf({ target, messages, spans, checkedAt, liveSeq, oldest, newest }: Holdings): ConversationStatus {
  const complete = checkedAt > 0 && liveSeq <= topOf(spans) && newestGap(spans) === undefined;
  const msOf = (seconds: number | null): number | undefined => (seconds === null ? undefined : seconds * 1000);
  return { target, messages, complete, oldest: msOf(oldest), newest: msOf(newest) };
}

/** What the operator can do with the search index. */
export class IndexAdmin {
  readonly #sources: Sources;
  readonly #settings: SearchSettings;
  readonly #indexer: Indexer | undefined;

  readonly #vectors: Vectors | undefined;

  constructor(sources: Sources, settings: SearchSettings, indexer: Indexer | undefined, vectors: Vectors | undefined) {
    this.#vectors = vectors;
    this.#sources = sources;
    this.#settings = settings;
    this.#indexer = indexer;
  }

  /** Coverage and size. It makes no file, and works without the server. It throws if the index cannot be read. */
  async status(): Promise<IndexStatus> {
    const { directory, onError } = this.#sources;
    const [state, file] = [this.#state, this.#indexer?.file];
    const isKept = state === "ready" || state === "empty";
    const groups = isKept ? await directory.groups.all().catch(onError) : undefined;
    const conversations = file && state === "ready" ? (await file.call("holdings")).map(statusOf) : [];
    const known = new Set(conversations.map(({ target }) => target));
    for (const target of groups?.map(({ group_no }) => formatTarget(groupChannel(group_no))) ?? []) {
      if (!known.has(target))
        conversations.push({ target, messages: 0, complete: false, oldest: undefined, newest: undefined });
    }
    return {
      backend: this.#settings.backend,
      state,
      path: file?.path,
      bytes: file?.bytes ?? 0,
      retentionDays: this.#settings.retentionDays,
      messages: conversations.reduce((sum, { messages }) => sum + messages, 0),
      complete: state === "ready" && groups !== undefined && conversations.every(({ complete }) => complete),
      upgrading: file && state === "ready" ? await file.call("rowsToUpgrade") : 0,
      unscreened: file && state === "ready" ? await file.call("unscreenedCount") : 0,
      files: file && state === "ready" && this.#settings.files ? await file.call("fileCounts") : undefined,
      vectors: state === "ready" ? await this.#vectors?.status() : undefined,
      conversations,
    };
  }

  /** Takes every message off the disk. A running bot fills the index again, unless its backend is `server` or `off`. */
  async purge(): Promise<void> {
    await this.#indexer?.file.purge();
  }

  /** Empties the index and fetches all history again. It throws if some could not be fetched, and keeps the rest. */
  async rebuild(options: RebuildOptions = {}): Promise<IndexStatus> {
    const index = this.#indexer;
    const state = this.#state;
    if (state === "disabled") {
      throw new DmworkError("index_disabled", 'There is no index to rebuild. Set search.backend to "auto" or "local".');
    }
    if (!index || state === "unsupported") {
      const reason = index?.file.lack ?? "it needs a stateDir";
      throw new DmworkError("index_unsupported", `No search index can be kept, because ${reason}.`);
    }
    // First, so that a server that is down does not cost the index.
    await this.#sources.directory.groups.refresh();
    const known = await index.file.call("survey").catch(() => undefined);
    await index.file.purge();
    // The server lists neither DMs nor archived threads, so the old index is the best record of them.
    for (const { target } of known?.conversations ?? []) {
      const channel = parseTarget(target);
      if (channel.channel_type !== ChannelType.GROUP) await index.store(channel, { messages: [], span: undefined }, []);
    }
    const signal = options.signal ? AbortSignal.any([options.signal, this.#sources.signal]) : this.#sources.signal;
    const errors = await backfill(this.#sources, index, {
      signal,
      freshSince: Date.now(),
      onProgress: options.onProgress,
    });
    await index.eraser.catchUp();
    await index.clear({ prune: false });
    if (errors.length > 0) {
      const message = `${errors.length} conversation(s) could not be indexed (${describeError(errors[0])}). The rest is kept, and a running bot fills in what is missing.`;
      throw new DmworkError("index_incomplete", message, { cause: errors[0] });
    }
    return this.status();
  }

  get #state(): IndexState {
    if (!keepsIndex(this.#settings)) return "disabled";
    if (!this.#indexer || this.#indexer.file.lack) return "unsupported";
    return this.#indexer.file.bytes > 0 ? "ready" : "empty";
  }
}
