import { isAddressedTo } from "../../access/viewers.ts";
import type { Message } from "../../client/message.ts";
import { labelled } from "../../client/payloads/payload-text.ts";
import { formatTarget, groupOf, rootOf } from "../../client/target.ts";
import { groupedBy } from "../../util/lists.ts";
import { documentOf } from "../text/document.ts";
import { excerptAround } from "../text/excerpt.ts";
import { Matcher } from "../text/matcher.ts";
import { foldedTerms } from "../text/query.ts";
import { fold, indexTokens, queryTokens } from "../text/tokens.ts";

/** A standing search of one person's. */
export interface Watch {
  id: string;
  maker: string;
  query: string;
  /** Groups, each with its threads, and single threads. With none, it is any group. */
  targets: readonly string[];
  /** The only sender who counts. */
  from: string | undefined;
}

/**
 * Finds the watches that a message matches, as a search by `query` would find the message. It makes no request, and says
 * nothing of whether their makers may read it.
 */
export class WatchIndex {
  /** Each watch is filed under one token that every match must have, so a message costs the same however many there are. */
  readonly #byToken: Map<string, { watch: Watch; words: Matcher }[]>;

  constructor(watches: readonly Watch[]) {
    const entries = watches.flatMap((watch) => {
      const terms = foldedTerms(watch.query);
      // The longest token is likely to be the rarest.
      const [token] = queryTokens(terms).sort((a, b) => b.length - a.length);
      return token === undefined ? [] : { token, watch, words: new Matcher(terms) };
    });
    this.#byToken = groupedBy(entries, ({ token }) => token);
  }

  matching(message: Message): Watch[] {
    const document = this.#byToken.size > 0 && groupOf(message) !== undefined ? documentOf(message) : undefined;
    if (!document) return [];
    const { from_uid: sender, text, visibles } = document;
    const places = [formatTarget(message), rootOf(message)];
    const isWanted = ({ maker, from = sender, targets }: Watch): boolean =>
      maker !== sender &&
      from === sender &&
      isAddressedTo([maker], visibles) &&
      (targets.length === 0 || targets.some((it) => places.includes(it)));
    return [...new Set(indexTokens(fold(text)).split(" "))]
      .flatMap((token) => this.#byToken.get(token) ?? [])
      .flatMap(({ watch, words }) => (isWanted(watch) && words.score(text) > 0 ? watch : []));
  }
}

/** A message on one line. Of a long one, it is the part around the watch's words. */
export function excerptFor(watch: Pick<Watch, "query">, message: Message, length: number): string {
  const { type = 0, text = "" } = documentOf(message) ?? {};
  const around = (words: string): string =>
    excerptAround(words, () => new Matcher(foldedTerms(watch.query)).locate(words), length);
  return labelled(type, text, around).replace(/\s+/g, " ").trim();
}
