import { describeError, DmworkError } from "../../client/errors.ts";
import { ChannelType, formatTarget, groupChannel, parseTarget } from "../../client/target.ts";
import type { RecallContext } from "../context.ts";
import { backfill, type IndexProgress } from "./local/backfill.ts";
import type { Holdings } from "./local/coverage.ts";
import { IndexFile } from "./local/index-file.ts";
import type { SearchOptions } from "./settings.ts";
import { newestGap, topOf } from "./spans.ts";

/**
 * - `ready`: there is an index. `empty`: there is none yet.
 * - `disabled`: the backend is `server` or `off`.
 * - `unsupported`: this Node lacks `node:sqlite`, or there is no state folder.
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
  /** Those in the index, and the bot's groups that it has not reached yet. */
  conversations: ConversationStatus[];
}

export interface RebuildOptions {
  onProgress?: ((progress: IndexProgress) => void) | undefined;
  /** Stops the rebuild. What was fetched stays, and the backfill goes on from it. */
  signal?: AbortSignal | undefined;
}

function stateOf({ search }: RecallContext): IndexState {
  if (!search.wantsIndex) return "disabled";
  if (!search.index || !IndexFile.isSupported) return "unsupported";
  return search.index.file.bytes > 0 ? "ready" : "empty";
}

function statusOf({ target, messages, spans, checkedAt, liveSeq, oldest, newest }: Holdings): ConversationStatus {
  const complete = checkedAt > 0 && liveSeq <= topOf(spans) && newestGap(spans) === undefined;
  const msOf = (seconds: number | null): number | undefined => (seconds === null ? undefined : seconds * 1000);
  return { target, messages, complete, oldest: msOf(oldest), newest: msOf(newest) };
}

/** Coverage and size. It makes no file, and works without the server. It throws if the index cannot be read. */
export async function indexStatus(context: RecallContext): Promise<IndexStatus> {
  const { search, settings, membership, onError } = context;
  const [state, file] = [stateOf(context), search.index?.file];
  const isKept = state === "ready" || state === "empty";
  const groups = isKept ? await membership.groups.all().catch(onError) : undefined;
  const conversations = file && state === "ready" ? (await file.call("holdings")).map(statusOf) : [];
  const known = new Set(conversations.map(({ target }) => target));
  for (const target of groups?.map(({ group_no }) => formatTarget(groupChannel(group_no))) ?? []) {
    if (!known.has(target))
      conversations.push({ target, messages: 0, complete: false, oldest: undefined, newest: undefined });
  }
  return {
    backend: settings.search.backend,
    state,
    path: file?.path,
    bytes: file?.bytes ?? 0,
    retentionDays: settings.search.retentionDays,
    messages: conversations.reduce((sum, { messages }) => sum + messages, 0),
    complete: state === "ready" && groups !== undefined && conversations.every(({ complete }) => complete),
    conversations,
  };
}

/** Takes every message off the disk. A running bot fills the index again, unless its backend is `server` or `off`. */
export async function purgeIndex({ search }: RecallContext): Promise<void> {
  await search.index?.file.purge();
}

/** Empties the index and fetches all history again. It throws if some could not be fetched, and keeps the rest. */
export async function rebuildIndex(context: RecallContext, options: RebuildOptions = {}): Promise<IndexStatus> {
  const { index } = context.search;
  const state = stateOf(context);
  if (state === "disabled") {
    throw new DmworkError("index_disabled", 'There is no index to rebuild. Set search.backend to "auto" or "local".');
  }
  if (!index || state === "unsupported") {
    throw new DmworkError("index_unsupported", "The search index needs a stateDir, and a Node that has node:sqlite.");
  }
  // First, so that a server that is down does not cost the index.
  await context.membership.groups.refresh();
  const known = await index.file.call("survey").catch(() => undefined);
  await index.file.purge();
  // The server lists neither DMs nor archived threads, so the old index is the best record of them.
  for (const { target } of known?.conversations ?? []) {
    const channel = parseTarget(target);
    if (channel.channel_type !== ChannelType.GROUP) await index.store(channel, { messages: [], span: undefined }, []);
  }
  const signal = options.signal ? AbortSignal.any([options.signal, context.signal]) : context.signal;
  const errors = await backfill(context, index, { signal, freshSince: Date.now(), onProgress: options.onProgress });
  await index.recalls.catchUp();
  await index.clear({ prune: false });
  if (errors.length > 0) {
    const message = `${errors.length} conversation(s) could not be indexed (${describeError(errors[0])}). The rest is kept, and a running bot fills in what is missing.`;
    throw new DmworkError("index_incomplete", message, { cause: errors[0] });
  }
  return indexStatus(context);
}
