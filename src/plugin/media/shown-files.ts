import { type Channel, groupOf, readTarget, rootOf } from "../../client/target.ts";
import type { Asker, FilePlace } from "../../recall/internal.ts";

const MAX_REMEMBERED = 4000;

export interface ShownFile {
  url: string | undefined;
  /** The message that carries it. */
  target: string;
  seq: number;
}

const personalKey = ({ requester, origin }: Asker, url: string): string =>
  JSON.stringify([String(requester), origin, url]);
const groupKey = (group: Channel, url: string): string => JSON.stringify([rootOf(group), url]);

/**
 * Which message each file was in when a model was shown it. One file can be in several conversations under several
 * names, so an entry serves only the person who was shown it, or the group that it is in. It grants nothing.
 */
export class ShownFiles {
  readonly #places = new Map<string, FilePlace>();

  learn(asker: Asker, files: readonly ShownFile[]): void {
    for (const { url, target, seq } of files) {
      const channel = readTarget(target);
      if (url === undefined || !channel) continue;
      for (const key of [
        personalKey(asker, url),
        ...(groupOf(channel) === undefined ? [] : [groupKey(channel, url)]),
      ]) {
        this.#places.delete(key);
        this.#places.set(key, { channel, seq });
      }
    }
    for (const oldest of this.#places.keys()) {
      if (this.#places.size <= MAX_REMEMBERED) break;
      this.#places.delete(oldest);
    }
  }

  /** Where to look for a file, in order. In a group its own copy comes first, since everyone there will see the name. */
  placesOf(asker: Asker, url: string): FilePlace[] {
    const here = asker.origin === undefined ? undefined : readTarget(asker.origin);
    const own = this.#places.get(personalKey(asker, url));
    const recent = here && { channel: here };
    const places =
      here && groupOf(here) !== undefined ? [this.#places.get(groupKey(here, url)), recent, own] : [own, recent];
    return places.filter((place) => place !== undefined);
  }
}
