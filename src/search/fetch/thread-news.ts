import { type Channel, formatTarget, parseTarget } from "../../client/target.ts";
import { type Sighting, type ThreadDirectory, THREADS_PER_PAGE } from "../../history/threads.ts";
import type { KnownThreads } from "../indexer/known-threads.ts";
import type { Coverage } from "../sqlite/coverage.ts";
import { isSettled } from "./freshness.ts";
import { topOf } from "./seq-ranges.ts";

/** A search can afford to ask this many threads of a group for themselves. */
export const FEW_THREADS = 4;
/** While the socket delivers their messages, a list longer than this is read only as far as its first page. */
const MAX_LISTED = 5 * THREADS_PER_PAGE;
/** The server gives a thread's times without a zone, so they can be this far off. */
const ZONE_SLACK_MS = 15 * 3_600_000;
/** A message makes an archived thread active again, and the server archives none by itself sooner than a day later. */
const ARCHIVED_TRUST_MS = 24 * 3_600_000;

/** Which of one group's many threads a search need not ask for new messages. It never says that a thread exists. */
export class ThreadNews {
  readonly #directory: ThreadDirectory;
  readonly #memory: KnownThreads;
  readonly #indexed: Map<string, Coverage>;
  readonly #heardSince: number;
  #asksUnlisted: boolean | undefined;

  /** The socket has delivered the messages of a thread that was checked after `heardSince`. */
  constructor(directory: ThreadDirectory, memory: KnownThreads, indexed: readonly Coverage[], heardSince: number) {
    this.#directory = directory;
    this.#memory = memory;
    this.#indexed = new Map(indexed.map((coverage) => [coverage.target, coverage]));
    this.#heardSince = heardSince;
  }

  /** Whether the list can only show what the socket has missed. A thread that was never checked is asked anyway. */
  get areHeard(): boolean {
    const isHeard = ({ checkedAt }: Coverage): boolean => checkedAt === 0 || checkedAt >= this.#heardSince;
    return this.#heardSince < Infinity && [...this.#indexed.values()].every(isHeard);
  }

  get needsWholeList(): boolean {
    const active = [...this.#indexed.keys()].filter((it) => !this.#memory.sightingOf(parseTarget(it))?.isArchived);
    return !this.areHeard || active.length <= MAX_LISTED;
  }

  /** Ask this after the list is read. */
  isQuiet(thread: Channel): boolean {
    const fresh = this.#directory.sightingOf(thread);
    if (!fresh && this.#memory.isDeleted(thread)) return true;
    const coverage = this.#indexed.get(formatTarget(thread));
    if (!coverage || !isSettled(coverage, 1)) return false;
    if (fresh) return this.#agrees(thread, fresh, coverage);
    if (this.#isAtRest(thread, coverage)) return true;
    // It has left the list, perhaps after a last message. Each such thread costs a look-up, so many wait for the backfill.
    this.#asksUnlisted ??= this.#countDoubtful() <= FEW_THREADS;
    return !this.#asksUnlisted && Date.now() - coverage.checkedAt < ARCHIVED_TRUST_MS;
  }

  #countDoubtful(): number {
    return [...this.#indexed.values()].filter((coverage) => {
      const thread = parseTarget(coverage.target);
      return (
        !this.#directory.sightingOf(thread) && !this.#memory.isDeleted(thread) && !this.#isAtRest(thread, coverage)
      );
    }).length;
  }

  /** For a thread that the list does not show. */
  #isAtRest(thread: Channel, coverage: Coverage): boolean {
    if (coverage.checkedAt >= this.#heardSince) return true;
    const last = this.#memory.sightingOf(thread);
    if (!last?.isArchived) return false;
    return Date.now() - last.seenAt < ARCHIVED_TRUST_MS && this.#agrees(thread, last, coverage);
  }

  /** The server counts messages apart from its log, and a count that has once slipped stays off by as much. */
  #agrees(thread: Channel, { count, lastMessageAt }: Sighting, { spans, checkedAt }: Coverage): boolean {
    const top = topOf(spans);
    // This server keeps no count.
    if (count === undefined || (count === 0 && top > 0)) return checkedAt >= this.#heardSince;
    const drift = this.#memory.driftOf(thread);
    if (drift !== undefined) return count - drift === top;
    return count === top || (count < top && Date.parse(`${lastMessageAt}Z`) + ZONE_SLACK_MS < checkedAt);
  }
}
