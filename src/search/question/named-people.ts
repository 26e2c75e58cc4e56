import { fold, isInsideWord, isLoneCharacter } from "../text/tokens.ts";
import { personKey } from "../scoring/outline.ts";
import type { NamedPeople } from "../scoring/score.ts";

const MAX_REMEMBERED = 20_000;
/** A question about more people than this has met a common word in many names. */
const MAX_NAMED = 8;

/** Finds the people whom questions name. It remembers how names fold, since each question meets the same ones. */
export class NameFinder {
  readonly #parts = new Map<string, string[]>();

  /** Gives a function that picks, from one conversation's people, those whom this folded question names. */
  in(question: string): (people: Iterable<{ uid: string; name: string }>) => NamedPeople {
    const places = new Map<string, number>();
    const placeOf = (name: string): number => {
      const place = places.get(name) ?? Math.min(...this.#partsOf(name).map((part) => placeIn(question, part)));
      places.set(name, place);
      return place;
    };
    return (people) => {
      const found: { key: number; place: number }[] = [];
      for (const { uid, name } of people)
        if (placeOf(name) < Infinity) found.push({ key: personKey(uid), place: placeOf(name) });
      const named = found.sort((a, b) => a.place - b.place || a.key - b.key).slice(0, MAX_NAMED);
      const keysOf = (isFirst: boolean): number[] =>
        named.filter(({ place }) => (place === named[0]?.place) === isFirst).map(({ key }) => key);
      return { first: keysOf(true), others: keysOf(false) };
    };
  }

  /** `Li Wei (李伟)` answers to `li`, `wei` and `李伟`. */
  #partsOf(name: string): string[] {
    const known = this.#parts.get(name);
    if (known) return known;
    const runs = fold(name.slice(0, 200)).match(/\p{sc=Han}+|[^\P{L}\p{sc=Han}]+/gu) ?? [];
    const parts = runs.filter((run) => run.length > 1 && !isLoneCharacter(run) && !/^(?:the|and|of)$/.test(run));
    if (this.#parts.size >= MAX_REMEMBERED) this.#parts.clear();
    this.#parts.set(name, parts);
    return parts;
  }
}

function placeIn(question: string, part: string): number {
  let at = question.indexOf(part);
  while (at !== -1 && (isInsideWord(question, at) || isInsideWord(question, at + part.length)))
    at = question.indexOf(part, at + 1);
  return at === -1 ? Infinity : at;
}
