/** A word is remembered for this many of the discussions that used it. */
const USES_KEPT = 6;

/** Which discussions of one conversation have used each word. */
export class Vocabulary<Discussion> {
  readonly #uses = new Map<string, { count: number; latest: Discussion[] }>();

  /** For each of these discussions, the words that it shares. A word counts less the more discussions have used it. */
  sharedWith(words: Iterable<string>, discussions: readonly Discussion[]): number[] {
    const shared = discussions.map(() => 0);
    for (const word of words) {
      const uses = this.#uses.get(word);
      for (const discussion of uses?.latest ?? []) {
        const at = discussions.indexOf(discussion);
        if (at !== -1) shared[at] = (shared[at] ?? 0) + 1 / Math.sqrt(uses?.count ?? 1);
      }
    }
    return shared;
  }

  add(words: Iterable<string>, discussion: Discussion): void {
    for (const word of words) {
      const uses = this.#uses.get(word);
      if (!uses) this.#uses.set(word, { count: 1, latest: [discussion] });
      else if (!uses.latest.includes(discussion)) uses.latest[uses.count++ % USES_KEPT] = discussion;
    }
  }
}
