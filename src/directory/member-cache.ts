import type { Members } from "./roster.ts";

export const CACHE_MS: number = 5 * 60_000;

interface Entry {
  /** Undefined once an event has made the list doubtful. */
  members: Members | undefined;
  at: number;
}

const NO_GROUPS: ReadonlySet<string> = new Set();

/** Cached member lists by group, and groups by member. They can be out of date, so they never decide a right. */
export class MemberCache {
  readonly #entries = new Map<string, Entry>();
  readonly #groupsByUser = new Map<string, Set<string>>();

  get(groupNo: string): Members | undefined {
    const entry = this.#entries.get(groupNo);
    return entry && performance.now() - entry.at < CACHE_MS ? entry.members : undefined;
  }

  /** The last list, however old, unless an event has announced a change since. */
  lastKnown(groupNo: string): Members | undefined {
    return this.#entries.get(groupNo)?.members;
  }

  /** The groups whose lists have expired, the oldest first. */
  expired(): string[] {
    const entries = [...this.#entries].filter(([groupNo, { members }]) => members && !this.get(groupNo));
    return entries.sort(([, a], [, b]) => a.at - b.at).map(([groupNo]) => groupNo);
  }

  /** May name groups whose lists have expired: check each with `get`. */
  groupsOf(uid: string): ReadonlySet<string> {
    return this.#groupsByUser.get(uid) ?? NO_GROUPS;
  }

  /** `at` is when the list was asked for, so a slow answer cannot undo a later list or a later event. */
  set(groupNo: string, members: Members | undefined, at: number): void {
    if (at < (this.#entries.get(groupNo)?.at ?? 0)) return;
    this.#remove(groupNo);
    this.#entries.set(groupNo, { members, at });
    for (const uid of members?.keys() ?? []) {
      const groups = this.#groupsByUser.get(uid);
      if (groups) groups.add(groupNo);
      else this.#groupsByUser.set(uid, new Set([groupNo]));
    }
  }

  keepOnly(isKept: (groupNo: string) => boolean): void {
    for (const groupNo of this.#entries.keys()) if (!isKept(groupNo)) this.#remove(groupNo);
  }

  #remove(groupNo: string): void {
    for (const uid of this.#entries.get(groupNo)?.members?.keys() ?? []) {
      const groups = this.#groupsByUser.get(uid);
      groups?.delete(groupNo);
      if (groups?.size === 0) this.#groupsByUser.delete(uid);
    }
    this.#entries.delete(groupNo);
  }
}
