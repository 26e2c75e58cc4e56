import { setMaxListeners } from "node:events";
import pLimit from "p-limit";
import { isOutOfReach } from "../../client/errors.ts";
import { type Channel, formatTarget } from "../../client/target.ts";
import { until as untilAborted, withDeadline } from "../deadline.ts";
import { groupOf } from "../policy.ts";
import { entryOf, type Match } from "./entry.ts";
import type { Coverage } from "./local/coverage.ts";
import type { LocalIndex } from "./local/local-index.ts";

import { isShown, matchOf, type Task } from "./task.ts";
import { Walk } from "./walk.ts";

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
  index: LocalIndex | undefined;
  since: number;
  until: number | undefined;
}

export interface Scanned {
  matches: Match[];
  gaps: Gap[];
  cutShort: Channel[];
}

/** Reads history for a bounded time, newest first, in the conversations that pass their check. */
export async function scan(task: Task, { known, index, since, until }: ScanPlan): Promise<Scanned> {
  const { scope, call } = task;
  const { client, settings, search } = call.context;
  const ending = new AbortController();
  const { signal } = ending;
  setMaxListeners(0, signal);
  const matches = new Map<string, Match[]>();
  const searchedTo = new Map<string, number>();
  const gaps: Gap[] = [];
  const admitting = pLimit(CONCURRENCY);
  let pages = 0;

  const walk = new Walk({
    client,
    threads: task.threads,
    concurrency: CONCURRENCY,
    known,
    // A small scope can afford to ask every conversation for messages that never arrived live.
    freshSince: scope.isSmall ? Infinity : search.freshSince,
    archivedFreshSince: search.freshSince,
    until,
    async nextRequest() {
      signal.throwIfAborted();
      // Behind the member lists, without which nothing found could be shown.
      return { signal, priority: "background" };
    },
    async admit(channel) {
      // In turn, so that a large scope is not checked far ahead of what there is time to read.
      const grant = await admitting(async () => {
        signal.throwIfAborted();
        return untilAborted(signal, scope.confirm(channel));
      });

      return grant && Math.max(since, grant.decision.notBefore);
    },
    store:
      index &&
      ((channel, stretch, threads) =>
        untilAborted(signal, index.store(channel, stretch, threads)).catch((error: unknown) => {
          if (!signal.aborted) search.report(error);
          return [];
        })),
    onMessages(channel, messages) {
      pages++;
      const target = formatTarget(channel);
      const shown = messages
        .flatMap((message) => entryOf(message) ?? [])
        .filter((entry) => isShown(task, entry, channel));
      const found = [...(matches.get(target) ?? []), ...shown.flatMap((entry) => matchOf(task, entry) ?? [])];
      matches.set(target, found);
      if (shown[0]) searchedTo.set(target, shown[0].timestamp);
      // Older matches could not be among the newest that are needed.
      return found.filter(({ timestamp }) => timestamp > (messages[0]?.timestamp ?? Infinity)).length < task.needed;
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
  const places = origin && scope.includes(origin) ? [...scope.places, origin] : scope.places;
  const walking = walk.run([...new Map(places.map((place) => [formatTarget(place), place])).values()]);
  await withDeadline(settings.timeoutMs * SCAN_SHARE, [task.signal], () => walking).catch((error: unknown) => {
    if (pages === 0) scope.errors.push(error);
    ending.abort(error);
  });
  await walking;
  return { matches: [...matches.values()].flat(), gaps, cutShort: walk.cutShort };
}
