import { setMaxListeners } from "node:events";
import pLimit from "p-limit";

import { isOutOfReach } from "../../client/errors.ts";
import { type Channel, formatTarget, groupOf } from "../../client/target.ts";
import { until as untilAborted, withDeadline } from "../../util/deadline.ts";
import { ConversationFetcher } from "../fetch/conversations.ts";
import type { Indexer } from "../indexer/indexer.ts";
import { isShown, matchOf, type Search } from "../request.ts";
import type { Coverage } from "../sqlite/coverage.ts";
import { documentOf, type Match } from "../text/document.ts";

/** The share of a call's time that it may spend on fetching history. */
const SCAN_SHARE = 0.25;
const CONCURRENCY = 16;

/** A conversation that was not searched to its start. */
export interface Gap {
  channel: Channel;
  /** The time of the oldest message searched that the asker may see, if any. */
  before: number | undefined;
}

export interface ScanPlan {
  /** What the index has, and so need not be fetched. */
  known: Coverage[];
  /** Takes in what is fetched. */
  index: Indexer | undefined;
  /** A conversation that the index checked after this time need not be asked for newer messages. */
  freshSince: number;
  since: number;
  until: number | undefined;
  /** Default: the whole scope. */
  places?: Channel[] | undefined;
}

export interface Scanned {
  matches: Match[];
  gaps: Gap[];
  cutShort: Channel[];
}

/** Reads history for a bounded time, newest first, in the conversations that pass their check. */
export async function scan(search: Search, plan: ScanPlan): Promise<Scanned> {
  const { known, index, freshSince, since, until } = plan;
  const { scope, call, client } = search;
  const ending = new AbortController();
  const { signal } = ending;
  setMaxListeners(0, signal);
  const matches = new Map<string, Match[]>();
  const searchedTo = new Map<string, number>();
  const gaps: Gap[] = [];
  const admitting = pLimit(CONCURRENCY);
  let pages = 0;

  const fetcher = new ConversationFetcher({
    client,
    threads: search.threads,
    concurrency: CONCURRENCY,
    known,
    freshSince: scope.isFew ? Infinity : freshSince,
    archivedFreshSince: freshSince,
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
      index &&
      ((channel, stretch, threads) =>
        // The index's spans may hold rows that lack what this search needs, so they must not end the fetching.
        untilAborted(signal, index.store(channel, stretch, threads)).then(
          (spans) => (search.needsDetails ? [] : spans),
          (error: unknown) => {
            if (!signal.aborted) search.report(error);
            return [];
          },
        )),
    onMessages(channel, messages) {
      pages++;
      const target = formatTarget(channel);
      const shown = messages
        .flatMap((message) => documentOf(message) ?? [])
        .filter((document) => isShown(search, document, channel));
      const found = [...(matches.get(target) ?? []), ...shown.flatMap((document) => matchOf(search, document) ?? [])];
      matches.set(target, found);
      if (shown[0]) searchedTo.set(target, shown[0].timestamp);
      // Stop once this conversation has enough matches that are newer than its unread history.
      return found.filter(({ timestamp }) => timestamp > (messages[0]?.timestamp ?? Infinity)).length < search.needed;
    },
    onFailure(channel, error) {
      if (isOutOfReach(error) && (groupOf(channel) !== undefined || !call.target)) return scope.refuse(channel, error);
      gaps.push({ channel, before: searchedTo.get(formatTarget(channel)) });
      if (signal.aborted) return;
      search.report(error);
      scope.errors.push(error);
    },
  });

  const { origin } = call;
  // A group's list of threads may be closed to the asker, or lack this one.
  const places = plan.places ?? (origin && scope.includes(origin) ? [...scope.places, origin] : scope.places);
  const fetching = fetcher.run([...new Map(places.map((place) => [formatTarget(place), place])).values()]);
  await withDeadline(call.timeoutMs * SCAN_SHARE, [search.call.signal], () => fetching).catch((error: unknown) => {
    if (pages === 0) scope.errors.push(error);
    ending.abort(error);
  });
  await fetching;
  return { matches: [...matches.values()].flat(), gaps, cutShort: fetcher.cutShort };
}

/** Reads the messages that the server's index may still lack. `active` are the only conversations that have any, if that is known. */
export function scanLatest(search: Search, active: Channel[] | undefined, since: number): Promise<Scanned> {
  const { scope, until } = search;
  const places = scope.isFew ? undefined : active?.filter((channel) => scope.includes(channel));
  return scan(search, { known: [], index: undefined, freshSince: Infinity, since, until, places });
}
