import { Matcher, type Words } from "./matcher.ts";
import { stemmed } from "./stems.ts";
import { fold, isUnspaced, UNSPACED } from "./tokens.ts";

// The second try of a query that found nothing. It takes words apart where letters, digits and capitals meet, and puts
// them together again without their signs, so `INC4821`, `INC-4821` and `#4821` all find one another's number.

/** A shorter word, such as the `c` of `c++`, would match nearly anything. */
const MIN_LENGTH = 3;
/** A word of this many letters also finds the words that start with it. */
const MIN_PREFIX = 5;
const MAX_NEEDLE = 6;
const LONG_START = "abab";

const INNER_CAPITAL = /(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu;
/** The full stop of `4.2` is part of its number, and that of `42.000` is not. */
const PART = new RegExp(String.raw`\d+(?:\.(?!\d{3}(?!\d))\d+)*|[${UNSPACED}]+|[[\p{L}\p{M}]--[${UNSPACED}]]+`, "gv");

/** A term's unspaced runs, and what is between them without its signs. Nothing if it can only match as it is. */
function piecesOf(term: string): string[] | undefined {
  const pieces: string[] = [];
  for (const part of term.match(PART) ?? []) {
    const last = pieces.at(-1);
    if (last === undefined || isUnspaced(last) || isUnspaced(part)) pieces.push(part);
    else pieces[pieces.length - 1] = last + part;
  }
  const spelled = pieces.filter((piece) => !isUnspaced(piece));
  return term.includes(" ") || spelled.length === 0 || spelled.some(({ length }) => length < MIN_LENGTH)
    ? undefined
    : pieces;
}

function isFormOf(word: string, part: string): boolean {
  if (word.length < MIN_LENGTH || /\d/.test(word) || word.slice(0, 2) !== part.slice(0, 2)) return false;
  return (word.length >= MIN_PREFIX && part.startsWith(word)) || stemmed(word) === stemmed(part);
}

/** Whether some parts in a row spell this piece, with the last in any of its forms. */
function spells(parts: string[], piece: string): boolean {
  return parts.some((_, start) => {
    for (let [at, rest] = [start, piece]; at < parts.length; at++) {
      const part = parts[at] ?? "";
      if (part === rest || part.startsWith(`${rest}.`) || isFormOf(rest, part)) return true;
      if (!rest.startsWith(part)) return false;
      rest = rest.slice(part.length);
    }
    return false;
  });
}

/** The longest run of a piece that every match has, also once it is cut to stems. */
function needleOf(piece: string): string {
  const [digits = ""] = (piece.match(/\d+/g) ?? []).sort((a, b) => b.length - a.length);
  if (digits.length >= MIN_LENGTH) return digits.slice(0, MAX_NEEDLE);
  // More is cut from the end of a long word, and the piece may be the end of one.
  const stem = stemmed(`${LONG_START}${piece}`).slice(LONG_START.length);
  let length = 0;
  while (length < MAX_NEEDLE + 1 && length < piece.length && piece[length] === stem[length]) length++;
  return piece.slice(0, Math.max(length - 1, 2)).replace(/\..*/, "");
}

export class LooseMatcher implements Words {
  readonly isLoose = true;
  readonly wordings: readonly (readonly string[])[];
  /** Each wording that has a loose form, with a test for each of its terms. */
  readonly #loose: { pieces: string[]; exact: Matcher }[];

  constructor(...wordings: (readonly string[])[]) {
    this.wordings = wordings;
    this.#loose = wordings
      .map((terms) => ({
        pieces: terms.flatMap((term) => piecesOf(term) ?? []),
        exact: new Matcher(terms.filter((term) => !piecesOf(term))),
      }))
      .filter(({ pieces }) => pieces.length > 0);
  }

  /** Whether it can match anything that the query as it stands does not. */
  get isWorthTrying(): boolean {
    return this.#loose.length > 0;
  }

  /** Every match has this in the stemmed text that the index keeps, where a sign stands between two spaces. */
  get needle(): RegExp {
    const needles = this.#loose.map(({ pieces }) => {
      const [best = ""] = pieces
        .map((piece) => (isUnspaced(piece) ? piece : needleOf(piece)))
        .sort((a, b) => b.length - a.length);
      return Array.from(best).join("(?: (?:\\S ){0,3})?");
    });
    return new RegExp(needles.join("|"), "gu");
  }

  score(text: string): number {
    const folded = fold(text.replace(INNER_CAPITAL, " "));
    const parts = folded.match(PART) ?? [];
    const has = (piece: string): boolean => (isUnspaced(piece) ? folded.includes(piece) : spells(parts, piece));
    return Number(this.#loose.some(({ pieces, exact }) => pieces.every(has) && exact.score(text) > 0));
  }

  locate(text: string): number {
    const needles = this.#loose.flatMap(({ pieces }) =>
      pieces.map((piece) => Array.from(needleOf(piece)).join("\\W?")),
    );
    return Math.max(0, text.search(new RegExp(needles.join("|"), "iu")));
  }
}
