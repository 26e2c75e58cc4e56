import { type Channel, formatTarget, rootOf } from "../../client/target.ts";

/** What the server last said of the threads in the index. It is for ranking, and never proves that a thread still exists. */
export class KnownThreads {
  /** By root, and then by target. */
  readonly #names = new Map<string, Map<string, string>>();

  /** No name means that the thread is deleted. */
  note(thread: Channel, name: string | undefined): void {
    const [root, target] = [rootOf(thread), formatTarget(thread)];
    if (name === undefined) this.#names.get(root)?.delete(target);
    else this.#names.set(root, (this.#names.get(root) ?? new Map<string, string>()).set(target, name));
  }

  nameOf(channel: Channel): string | undefined {
    return this.#names.get(rootOf(channel))?.get(formatTarget(channel));
  }

  forgetGroups(roots: readonly string[]): void {
    for (const root of roots) this.#names.delete(root);
  }
}
