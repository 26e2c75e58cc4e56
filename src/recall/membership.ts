import pLimit from "p-limit";
import type { DmworkClient } from "../client/client.ts";
import { hasErrorCode } from "../client/errors.ts";
import type { Priority } from "../client/pacer.ts";
import { GroupList, type GroupSummary } from "./group-list.ts";
import { MemberIndex } from "./member-index.ts";
import { type Members, toMembers } from "./roster.ts";
import { type Fetched, SharedRequest } from "./shared-request.ts";

/** The server answered 32 requests at once without trouble. */
const LOAD_CONCURRENCY = 32;
const LOAD_ROUNDS = 3;

export type Listing = Members | "absent";

/** Who is in which group: fresh lists for decisions, and a cache for listing and predicting. */
export class Membership {
  readonly groups: GroupList;
  readonly #client: DmworkClient;
  readonly #signal: AbortSignal;
  readonly #index = new MemberIndex();
  readonly #fresh = new SharedRequest((groupNo) => this.#fetch(groupNo, "normal"));
  readonly #limit = pLimit(LOAD_CONCURRENCY);
  readonly #loading = new Map<string, Promise<Listing>>();

  constructor(client: DmworkClient, signal: AbortSignal) {
    this.#client = client;
    this.#signal = signal;
    this.groups = new GroupList(client, signal);
  }

  /** A list that was asked for after this call began. A failure throws, and is never cached. */
  fresh(groupNo: string): Promise<Fetched<Listing>> {
    return this.#fresh.fetch(groupNo);
  }

  cached(groupNo: string): Members | undefined {
    return this.#index.get(groupNo);
  }

  /** For names and hints only: it may be five minutes old. */
  async recent(groupNo: string): Promise<Listing> {
    return this.cached(groupNo) ?? (await this.fresh(groupNo)).value;
  }

  /** An event says that something changed, and any member can imitate one, so it only makes the next call fetch. */
  doubt(groupNo: string): void {
    this.#index.set(groupNo, undefined, performance.now());
  }

  /** Fills the cache for each of the bot's groups, behind other requests. Gives the errors of those that failed. */
  async loadAll(): Promise<unknown[]> {
    const groups = await this.groups.all();
    this.#index.keepOnly((groupNo) => this.groups.known(groupNo) !== undefined);
    const errors: unknown[] = [];
    const settled = new Set<string>();
    // A list can expire, or an event can drop it, while the others load. It must not go missing without a word.
    for (let round = 0; ; round++) {
      const missing = groups.map((group) => group.group_no).filter((no) => !settled.has(no) && !this.cached(no));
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

  /** The groups that the cache has a user in, or all of them for `undefined`. Call `loadAll` first. */
  sharedWith(uid: string | undefined): { group: GroupSummary; members: Members }[] {
    const groupNos = uid === undefined ? this.groups.numbers() : this.#index.groupsOf(uid);
    return [...groupNos].flatMap((groupNo) => {
      const group = this.groups.known(groupNo);
      const members = this.cached(groupNo);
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
      this.#index.set(groupNo, members, sentAt);
      return members;
    } catch (error) {
      if (!hasErrorCode(error, "not_group_member")) throw error;
      // Nothing announces that the bot was removed; this refusal is the only sign.
      if (this.groups.known(groupNo)) {
        this.#index.set(groupNo, undefined, sentAt);
        this.groups.doubt();
      }
      return "absent";
    }
  }
}
