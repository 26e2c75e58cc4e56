import { isOutOfReach } from "../../client/errors.ts";
import {
  type Channel,
  dmChannel,
  formatTarget,
  groupChannel,
  groupOf,
  parseTarget,
  readTarget,
  rootOf,
} from "../../client/target.ts";
import type { Sources } from "../../history/sources.ts";
import { ThreadDirectory } from "../../history/threads.ts";
import { ConversationFetcher } from "../fetch/conversations.ts";
import { type Coverage, horizonOf } from "../sqlite/coverage.ts";
import type { Indexer } from "./indexer.ts";
import { CONCURRENCY, paced } from "./pace.ts";

export interface IndexProgress {
  /** Groups, each with its threads, and DMs. */
  done: number;
  total: number;
  /** How many messages have been fetched. */
  messages: number;
}

export interface BackfillOptions {
  signal: AbortSignal;
  /** A conversation that was looked at after this time, with no live message since, is not asked for newer ones. */
  freshSince: number;
  /** Picks the roots that are asked for newer messages all the same. */
  sweep?: ((known: readonly Coverage[]) => Set<string>) | undefined;
  onProgress?: ((progress: IndexProgress) => void) | undefined;
}

/** One round of fetching all that the index lacks. Its progress is in the index, so any later round goes on from it. */
export async function backfill(
  { client, directory, access, onError }: Sources,
  index: Indexer,
  options: BackfillOptions,
): Promise<unknown[]> {
  const { signal, freshSince, onProgress } = options;
  const { ownerUid } = access.identity;
  const groups = await directory.groups.all();
  await index.file.call("retain", index.retentionDays);
  const { conversations } = await index.file.call("survey");
  const swept = options.sweep?.(conversations);
  const known = conversations.map((coverage) => (swept?.has(coverage.root) ? { ...coverage, checkedAt: 0 } : coverage));
  // The server has no list of DMs. A live message or a search adds one.
  const dms = known.flatMap(({ target }) => (target.startsWith("user:") ? parseTarget(target) : []));
  if (ownerUid && !dms.some((dm) => dm.channel_id === ownerUid)) dms.push(dmChannel(ownerUid));
  // Nor does a later server list every group. A search of such a group adds it.
  const indexed = known.flatMap(({ root }) => groupOf(readTarget(root)) ?? []);
  const unlisted = new Set(indexed.filter((groupNo) => !directory.groups.known(groupNo)));
  const groupNos = [...groups.map(({ group_no }) => group_no), ...unlisted];
  const places = [...dms.filter((dm) => index.takes(dm)), ...groupNos.map((groupNo) => groupChannel(groupNo))];

  const progress: IndexProgress = { done: 0, total: places.length, messages: 0 };
  const errors: unknown[] = [];
  const gone = new Set<string>();
  const advance = (done: number, messages: number): true => {
    progress.done += done;
    progress.messages += messages;
    try {
      if (!signal.aborted) onProgress?.({ ...progress });
    } catch (error) {
      onError(error);
    }
    return true;
  };
  advance(0, 0);
  const threads = new ThreadDirectory(client);
  threads.share(index.threads);
  await new ConversationFetcher({
    client,
    threads,
    memory: index.threads,
    concurrency: CONCURRENCY,
    known,
    freshSince,
    archivedFreshSince: freshSince,
    nextRequest: paced(signal, errors),
    admit: async () => horizonOf(index.retentionDays),
    store: (channel, stretch, threads) => index.store(channel, stretch, threads),
    onMessages: (_, messages) => advance(0, messages.length),
    onDeleted: (thread) => gone.add(formatTarget(thread)),
    onFailure: (channel: Channel, error) => (isOutOfReach(error) ? gone.add(rootOf(channel)) : errors.push(error)),
    onPlaceDone: () => advance(1, 0),
  }).run(places);
  signal.throwIfAborted();
  await index.forget([...gone]);
  await index.clear({ prune: false });
  return errors;
}
