import { setMaxListeners } from "node:events";
import pLimit from "p-limit";
import { isOutOfReach } from "../../client/errors.ts";
import { type Channel, formatTarget, groupOf } from "../../client/target.ts";
import { until as untilAborted, withDeadline } from "../../util/deadline.ts";
import type { Gap, Shortfall } from "../caveats.ts";
import { ConversationFetcher } from "../fetch/conversations.ts";
import { hasSeq } from "../fetch/seq-ranges.ts";
import { passes } from "../filter.ts";
import type { Indexer } from "../indexer/indexer.ts";
import type { Selection } from "../selection.ts";
import type { Coverage } from "../sqlite/coverage.ts";
import { carriesDocument } from "../text/contents.ts";
import { type Document, documentOf } from "../text/document.ts";
import { isShown } from "../visible-hits.ts";

/** The share of a call's time that it may spend on fetching history. */
const SCAN_SHARE = 0.25;
const CONCURRENCY = 16;

/** What a scan is for. */
export interface Collector<Item extends Document> {
  /** Gives what is kept of a message, if anything. It gets only those that pass the filter and that the asker may see. */
  keep: (document: Document) => Item | undefined;
  /** A conversation is read no further once it has given this many. By default it is read to the start of the period. */
  enough?: number | undefined;
  /** The share of the call's time that it may spend on fetching history. Default: a quarter. */
  share?: number | undefined;
}

/** How an index spares a scan some of its requests. */
export interface IndexHelp {
  /** What the index has, and so need not be fetched. */
  known: Coverage[];
  /** A conversation that the index checked after this time need not be asked for newer messages. */
  freshSince: number;
  /** What is remembered of its threads. */
  memory: Indexer["threads"];
  /** Takes in what is fetched, and gives the spans that need no fetching from then on. */
  store: Indexer["store"] | undefined;
}

export interface ScanPlan extends Partial<IndexHelp> {
  /** The part of the period to fetch. Default: all of it. */
  since?: number | undefined;
  until?: number | undefined;
  /** Default: the whole scope. */
  places?: Channel[] | undefined;
}

export interface Scanned<Item> extends Pick<Shortfall, "gaps" | "cutShort"> {
  items: Item[];
  /** Whether a message that passes the filter and that the asker may see has a file, and is new to the index. */
  hasFiles: boolean;
}

/** Reads history for a bounded time, newest first, in the conversations that pass their check. */
export async function scan<Item extends Document>(
  selection: Selection,
  { keep, enough = Infinity, share = SCAN_SHARE }: Collector<Item>,
  plan: ScanPlan = {},
): Promise<Scanned<Item>> {
  const { scope, call, client, threads, filter, report } = selection;
  const { known = [], freshSince = Infinity, memory, store, since = filter.since ?? 0, until = filter.until } = plan;
  const ending = new AbortController();
  const { signal } = ending;
  setMaxListeners(0, signal);
  const items = new Map<string, Item[]>();
  const searchedTo = new Map<string, number>();
  const gaps: Gap[] = [];
  const admitting = pLimit(CONCURRENCY);
  const knownSpans = new Map(known.map(({ target, spans }) => [target, spans]));
  const withFiles: Channel[] = [];
  let pages = 0;

  const fetcher = new ConversationFetcher({
    client,
    threads,
    concurrency: CONCURRENCY,
    known,
    freshSince: scope.isFew ? Infinity : freshSince,
    archivedFreshSince: freshSince,
    memory,
    trustsCounts: true,
    until,
    async nextRequest() {
      signal.throwIfAborted();
      // Let member lists go first: no hit can be shown until its group's list has arrived.
      return { signal, priority: "background" };
    },
    async admit(channel) {
      // Check a few conversations at a time, so that no requests are spent on checking those that there will be no time
      // to read.
      const grant = await admitting(async () => {
        signal.throwIfAborted();
        return untilAborted(signal, scope.confirm(channel));
      });
      return grant && Math.max(since, grant.decision.notBefore);
    },
    store:
      store &&
      ((...page) =>
        untilAborted(signal, store(...page)).catch((error: unknown) => {
          if (!signal.aborted) report(error);
          return [];
        })),
    onMessages(channel, messages) {
      pages++;
      const target = formatTarget(channel);
      const shown = messages
        .flatMap((message) => documentOf(message) ?? [])
        .filter((document) => isShown(selection, document, channel));
      const wanted = shown.filter((document) => passes(filter, document));
      const isNew = ({ seq }: Document): boolean => !hasSeq(knownSpans.get(target) ?? [], seq);
      if (wanted.some((it) => carriesDocument(it) && isNew(it))) withFiles.push(channel);
      const added = wanted.flatMap((document) => keep(document) ?? []);
      const kept = [...(items.get(target) ?? []), ...added];
      items.set(target, kept);
      if (shown[0]) searchedTo.set(target, shown[0].timestamp);
      // Only those count that are newer than all of the history that is still unread.
      return kept.filter(({ timestamp }) => timestamp > (messages[0]?.timestamp ?? Infinity)).length < enough;
    },
    onFailure(channel, error) {
      if (isOutOfReach(error) && (groupOf(channel) !== undefined || !call.target)) return scope.refuse(channel, error);
      gaps.push({ channel, before: searchedTo.get(formatTarget(channel)) });
      if (signal.aborted) return;
      report(error);
      scope.errors.push(error);
    },
  });

  const { origin } = call;
  // A group's list of threads may be closed to the asker, or lack this one.
  const places = plan.places ?? (origin && scope.includes(origin) ? [...scope.places, origin] : scope.places);
  const fetching = fetcher.run([...new Map(places.map((place) => [formatTarget(place), place])).values()]);
  await withDeadline(call.timeoutMs * share, [call.signal], () => fetching).catch((error: unknown) => {
    if (pages === 0) scope.errors.push(error);
    ending.abort(error);
  });
  await fetching;
  return {
    items: [...items.values()].flat(),
    gaps,
    cutShort: fetcher.cutShort,
    hasFiles: withFiles.some((channel) => scope.includes(channel)),
  };
}
