import { type Channel, formatTarget, parseTarget } from "../client/target.ts";
import { LastCheck, LOOKUP_SHARE } from "../history/last-check.ts";
import type { Sources } from "../history/sources.ts";
import { contentsOf } from "../history/whole.ts";
import { HistoryCheck } from "./history-check.ts";
import type { Indexer } from "./indexer/indexer.ts";
import type { Findings, Found } from "./findings.ts";
import type { Selection } from "./selection.ts";
import { hasAny } from "./text/contents.ts";
import { type Document, documentOf, messageOf } from "./text/document.ts";

/** How often one call searches at most, while its hits keep proving burnt. Any that are left then make the page short. */
const MAX_ROUNDS = 5;

function contextOf(matches: Found[]): Document[] {
  return matches.flatMap(({ context = [] }) => context);
}

/** Takes one search's hits and their context through the last check of each of their conversations. */
export class HitCheck {
  readonly #sources: Sources;
  readonly #selection: Selection;
  readonly #checks = new Map<string, LastCheck>();
  readonly #history: HistoryCheck;
  #rounds = 0;
  /** Revoked hits get one more search only, since each costs look-ups. */
  #hasLost = false;

  constructor(sources: Sources, selection: Selection, index: Indexer | undefined) {
    this.#sources = sources;
    this.#selection = selection;
    this.#history = new HistoryCheck(sources, index);
  }

  of(channel: Channel): LastCheck {
    const { scope, threads } = this.#selection;
    const check =
      this.#checks.get(formatTarget(channel)) ??
      new LastCheck(this.#sources, { channel, threads, shows: (it) => scope.grantOf(channel)?.shows(it) ?? false });
    this.#checks.set(formatTarget(channel), check);
    return check;
  }

  /**
   * Gives whether to search again. What proves burnt or revoked is known from then on, so another search fills its place and
   * ranks without it.
   */
  async run(matches: Found[]): Promise<boolean> {
    const hasErased = await this.#history.run(this.#selection, matches, contextOf(matches));
    if (hasErased && ++this.#rounds < MAX_ROUNDS) return true;
    const documents = [...matches, ...contextOf(matches)];
    // Hits go before context, since a call's requests may run out.
    for (const batch of [matches, documents]) {
      const runIn = (target: string): Promise<void> =>
        this.of(parseTarget(target)).run(
          batch.filter((it) => it.target === target).map((it) => messageOf(it)),
          this.#selection.call.lookup(LOOKUP_SHARE),
        );
      await Promise.all([...new Set(batch.map(({ target }) => target))].map(runIn));
    }
    if (this.#hasLost) return false;
    return (this.#hasLost = documents.some((it) => this.#checks.get(it.target)?.verdictOn(it) === "gone"));
  }

  /** The matches that have passed, with the text that they and their context have now. */
  current({ survivesEdit }: Pick<Findings, "survivesEdit">, matches: Found[]): Found[] {
    const { has } = this.#selection.filter;
    const stillFits = (before: Document, after: Document): boolean =>
      survivesEdit({ before: before.text, after: after.text }) && (!has || hasAny(after, has) || !hasAny(before, has));
    return matches.flatMap((match) => {
      const document = this.#current(match);
      const passage = this.#currentPassage(match);
      if (!document || (match.passage ? !passage : document !== match && !stillFits(match, document))) return [];
      return {
        ...match,
        ...document,
        passage,
        context: (match.context ?? []).flatMap((it) => this.#current(it) ?? []),
      };
    });
  }

  noteDoubts(channel: Channel, matches: Found[]): void {
    this.of(channel).noteDoubts(this.#selection.call, [...matches, ...contextOf(matches)]);
    this.#history.noteDoubts(this.#selection.call, matches, contextOf(matches));
  }

  /** An edit can take a passage's file out of its message. It also moves the file's text, which must then be read from the start. */
  #currentPassage(match: Document): Document["passage"] {
    if (!match.passage) return undefined;
    const message = messageOf(match);
    const listed = this.#checks.get(match.target)?.listed(message);
    if (!listed || listed === message) return listed && match.passage;
    const isKept = contentsOf(this.#sources, listed).files.some(({ url }) => url === match.passage?.url);
    return isKept ? { ...match.passage, offset: 0 } : undefined;
  }

  #current(stored: Document): Document | undefined {
    const document = this.#history.current(stored);
    if (!document) return undefined;
    const message = messageOf(document);
    const listed = this.#checks.get(document.target)?.listed(message);
    return listed === message ? document : listed && documentOf(listed);
  }
}
