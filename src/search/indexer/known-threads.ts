import { type Channel, formatTarget, rootOf } from "../../client/target.ts";
import type { Sighting, ThreadMemory } from "../../history/threads.ts";

interface Known {
  /** Undefined once the thread is deleted. */
  sighting: Sighting | undefined;
  /** By how much the server's count of its messages was above its newest sequence. */
  drift?: number | undefined;
}

/** What the server last said of the threads in the index. It saves requests, and never proves that a thread still exists. */
export class KnownThreads implements ThreadMemory {
  /** By root, and then by target. */
  readonly #groups = new Map<string, Map<string, Known>>();
  readonly #newlyDeleted = new Set<string>();

  note(thread: Channel, sighting: Sighting | undefined): void {
    const [root, target] = [rootOf(thread), formatTarget(thread)];
    const group = this.#groups.get(root) ?? new Map<string, Known>();
    this.#groups.set(root, group.set(target, { ...group.get(target), sighting }));
    if (sighting) this.#newlyDeleted.delete(target);
    else this.#newlyDeleted.add(target);
  }

  noteDrift(thread: Channel, drift: number): void {
    const known = this.#find(thread);
    if (known) known.drift = drift;
  }

  sightingOf(channel: Channel): Sighting | undefined {
    return this.#find(channel)?.sighting;
  }

  driftOf(thread: Channel): number | undefined {
    return this.#find(thread)?.drift;
  }

  isDeleted(thread: Channel): boolean {
    return this.#find(thread) !== undefined && !this.sightingOf(thread);
  }

  allNames(): string[] {
    return [...this.#groups.values()].flatMap((group) => [...group.values()].flatMap((it) => it.sighting?.name ?? []));
  }

  /** The targets of the threads that have proved deleted since this was last asked. */
  takeDeleted(): string[] {
    const targets = [...this.#newlyDeleted];
    this.#newlyDeleted.clear();
    return targets;
  }

  forgetGroups(roots: readonly string[]): void {
    for (const root of roots) this.#groups.delete(root);
  }

  #find(channel: Channel): Known | undefined {
    return this.#groups.get(rootOf(channel))?.get(formatTarget(channel));
  }
}
