import pLimit from "p-limit";
import type { DmworkClient } from "../client/client.ts";
import { hasErrorCode } from "../client/errors.ts";
import type { Priority } from "../client/transport/pacer.ts";
import { type GroupList, type GroupSummary } from "./groups.ts";
import { MemberCache } from "./member-cache.ts";
import { type Members, toMembers } from "./roster.ts";
import { type Timed, SharedRequest } from "./shared-request.ts";

/** The server answered 64 requests at once without trouble. */
export const LOAD_CONCURRENCY = 64;
const LOAD_ROUNDS = 3;
/** This few expired lists are simply fetched again, even while events keep them current. */
const FEW = 4;
/** How many expired lists are fetched again each minute, in case an event was missed. */
const REFRESHED_PER_ROUND = 8;

export type Listing = Members | "absent";

/** Who is in which group: fresh lists for decisions, and a cache for listing and predicting. */
export class Membership {
  readonly #groups: GroupList;
  readonly #client: DmworkClient;
  readonly #signal: AbortSignal;
  readonly #cache = new MemberCache();
  readonly #fresh = new SharedRequest((groupNo) => this.#fetch(groupNo, "normal"));
  readonly #limit = pLimit(LOAD_CONCURRENCY);
  readonly #loading = new Map<string, Promise<Listing>>();

  readonly #isLive: () => boolean;

  constructor(client: DmworkClient, groups: GroupList, signal: AbortSignal, isLive: () => boolean) {
    this.#isLive = isLive;
    this.#client = client;
    this.#signal = signal;
    this.#groups = groups;
  }

  /** A list that was asked for after this call began. A failure throws, and is never cached. */
  fresh(groupNo: string): Promise<Timed<Listing>> {
    return this.#fresh.fetch(groupNo);
  }

  cached(groupNo: string): Members | undefined {
    return this.#cache.get(groupNo);
  }

  /** For finding a person by name. It may be hours old. */
  lastKnown(groupNo: string): Members | undefined {
    return this.#cache.lastKnown(groupNo);
  }

  /** For names and hints only: it may be five minutes old. */
  async recent(groupNo: string): Promise<Listing> {
    return this.cached(groupNo) ?? (await this.fresh(groupNo)).value;
  }

  /** Marks a group's cached list as out of date, so that the next call fetches it. */
  doubt(groupNo: string): void {
    this.#cache.set(groupNo, undefined, performance.now());
  }

  /**
   * Fills the cache for each of the bot's groups, behind other requests, and gives the errors of those that failed. While
   * live messages announce changes, an expired list is kept unless it `mustBeRecent`.
   */
  async loadAll(mustBeRecent: (members: Members) => boolean = () => false): Promise<unknown[]> {
    const groups = await this.#groups.all();
    this.#cache.keepOnly((groupNo) => this.#groups.known(groupNo) !== undefined);
    const errors: unknown[] = [];
    const settled = new Set<string>();
    const keepsExpired = this.#isLive() && this.#cache.expired().length > FEW;
    const isUsable = (groupNo: string): boolean => {
      const members = this.lastKnown(groupNo);
      return members !== undefined && (this.cached(groupNo) !== undefined || (keepsExpired && !mustBeRecent(members)));
    };
    // While some lists load, others can expire or be marked out of date. Load those again, and report any that are
    // still missing.
    for (let round = 0; ; round++) {
      const missing = groups.map((group) => group.group_no).filter((no) => !settled.has(no) && !isUsable(no));
      if (missing.length === 0) return errors;
      if (round === LOAD_ROUNDS) return [...errors, new Error("Members kept changing while they were fetched.")];
      const load = async (groupNo: string): Promise<void> => {
        try {
          if ((await this.#load(groupNo)) === "absent") settled.add(groupNo);
        } catch (error) {
          settled.add(groupNo);
          errors.push(error);
        }
      };
      await Promise.all(missing.map(load));
    }
  }

  /** Fetches the few oldest lists again. Without live messages there is no need: each call then fetches what has expired. */
  async refreshOldest(): Promise<void> {
    if (!this.#isLive()) return;
    const due = this.#cache
      .expired()
      .filter((groupNo) => this.#groups.known(groupNo))
      .slice(0, REFRESHED_PER_ROUND);
    // A list that cannot be fetched is dropped, or it would stay the oldest and hold up the others for ever.
    await Promise.all(due.map((groupNo) => this.#load(groupNo).catch(() => this.doubt(groupNo))));
  }

  /** The groups that the cache has a user in, or all of them for `undefined`. Call `loadAll` first. */
  sharedWith(uid: string | undefined): { group: GroupSummary; members: Members }[] {
    const groupNos = uid === undefined ? this.#groups.numbers() : this.#cache.groupsOf(uid);
    return [...groupNos].flatMap((groupNo) => {
      const group = this.#groups.known(groupNo);
      const members = this.lastKnown(groupNo);
      return group && members ? [{ group, members }] : [];
    });
  }

  #load(groupNo: string): Promise<Listing> {
    const running = this.#loading.get(groupNo);
    if (running) return running;
    const load = async (): Promise<Listing> => this.cached(groupNo) ?? this.#fetch(groupNo, "background");
    const loading = this.#limit(load).finally(() => this.#loading.delete(groupNo));
    this.#loading.set(groupNo, loading);
    return loading;
  }

  async #fetch(groupNo: string, priority: Priority): Promise<Listing> {
    const sentAt = performance.now();
    try {
      const members = toMembers(await this.#client.groups.members(groupNo, { signal: this.#signal, priority }));
      this.#cache.set(groupNo, members, sentAt);
      return members;
    } catch (error) {
      if (!hasErrorCode(error, "not_group_member")) throw error;
      // Nothing announces that the bot was removed; this refusal is the only sign.
      if (this.#groups.known(groupNo)) {
        this.#cache.set(groupNo, undefined, sentAt);
        this.#groups.doubt();
      }
      return "absent";
    }
  }
}
