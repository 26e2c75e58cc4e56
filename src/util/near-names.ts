import { pinyinReader } from "./pinyin.ts";
import { tidy } from "./text.ts";

// How near a name is to what someone wrote: in another order, in another script, or misspelled.

/** Bounds on the work for one name, which anyone can choose. */
const MAX_LENGTH = 64;
const MAX_UNITS = 16;
const MAX_READINGS = 6;
const MAX_EDITS = 3;
/** One letter in three may be wrong. */
const MAX_WRONG_SHARE = 1 / 3;

/** Distances, on the scale of the share of wrong letters. */
const AS_PART = 0.2;
const AS_INITIALS = 0.6;
const AS_SHARED_WORD = 0.7;

const WORDS = /\p{sc=Han}+|(?:(?!\p{sc=Han})\p{L})+|\p{N}+/gu;
const HAN = /^\p{sc=Han}/u;

/** A name as a row of units, which are words, or Chinese characters, or their syllables. */
type Units = readonly string[];

export interface SpelledName {
  /** Without case, accents or punctuation. A run of Chinese characters is one word. */
  words: Units;
  written: Units;
  /** With each Chinese character as pinyin, once for each way to read it. Empty if there is none. */
  spoken: readonly Units[];
}

/** Gives a function that takes names apart for the comparisons below. Keep it for one look-up. */
export function nameSpeller(): (name: string) => SpelledName {
  let readingsOf: ReturnType<typeof pinyinReader> | undefined;
  const spokenOf = (written: Units): Units[] => {
    let spoken: Units[] = [[]];
    for (const unit of written) {
      const readings = HAN.test(unit) ? (readingsOf ??= pinyinReader())(unit) : [];
      const ways = readings.length > 0 ? readings : [unit];
      spoken = ways.flatMap((way) => spoken.map((start) => [...start, way])).slice(0, MAX_READINGS);
    }
    return spoken;
  };
  return (name) => {
    const plain = tidy(name.slice(0, MAX_LENGTH))
      .toLowerCase()
      .normalize("NFD")
      .replace(/[\u0300-\u036f]/g, "");
    const words = (plain.normalize("NFC").match(WORDS) ?? []).slice(0, MAX_UNITS);
    const written = words.flatMap((word) => (HAN.test(word) ? Array.from(word) : word)).slice(0, MAX_UNITS);
    return { words, written, spoken: words.some(isChinese) ? spokenOf(written) : [] };
  };
}

export function isChinese(word: string): boolean {
  return HAN.test(word);
}

/** The units joined, starting from each in turn. That puts a surname first or last. */
function turnsOf(units: Units): string[] {
  return units.map((_, at) => [...units.slice(at), ...units.slice(0, at)].join(""));
}

function joined(rows: readonly Units[]): string[] {
  return rows.map((units) => units.join(""));
}

/** Whether two names are one, but for spaces, punctuation and script. 李伟 and 李薇 are both Li Wei, but are not each other. */
export function isSameName(a: SpelledName, b: SpelledName): boolean {
  const isSpelledBy = ({ words, spoken }: SpelledName, other: SpelledName): boolean =>
    joined([words, ...spoken]).includes(other.words.join(""));
  return a.words.length > 0 && (isSpelledBy(a, b) || isSpelledBy(b, a));
}

/** The same, with the surname at the other end. */
export function isTurnedName(a: SpelledName, b: SpelledName): boolean {
  const isSpelledBy = ({ words, spoken }: SpelledName, other: SpelledName): boolean =>
    [words, ...spoken].some((units) => turnsOf(units).includes(other.words.join("")));
  return isSpelledBy(a, b) || isSpelledBy(b, a);
}

/** Whether a longer name has two or more units that spell the text and end a word, as 产品部李伟 and "Wei Li (HR)" have Li Wei. */
export function hasName(name: SpelledName, text: SpelledName): boolean {
  const ends: number[] = [];
  for (const word of name.words) ends.push((ends.at(-1) ?? 0) + (isChinese(word) ? Array.from(word).length : 1));
  const has = (units: Units, spellings: string[]): boolean =>
    ends.some((end) => units.some((_, at) => at < end - 1 && spellings.includes(units.slice(at, end).join(""))));
  const written = turnsOf(text.words);
  return has(name.written, [...written, ...text.spoken.flatMap(turnsOf)]) || name.spoken.some((it) => has(it, written));
}

/** How many letters must be added, dropped, changed or swapped with a neighbour, or Infinity if that is over `max`. */
export function editsBetween(a: string, b: string, max: number): number {
  if (Math.abs(a.length - b.length) > max) return Infinity;
  let [before, last] = [Array<number>(), Array<number>()];
  for (let j = 0; j <= b.length; j++) last.push(j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const changed = (last[j - 1] ?? 0) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? (before[j - 2] ?? Infinity) + 1 : Infinity;
      row.push(Math.min(changed, swapped, (last[j] ?? 0) + 1, (row[j - 1] ?? 0) + 1));
    }
    if (Math.min(...row) > max) return Infinity;
    [before, last] = [last, row];
  }
  const edits = last[b.length] ?? 0;
  return edits > max ? Infinity : edits;
}

function wrongShare(a: string, b: string, maxShare: number): number {
  if (a === b) return 0;
  const length = Math.max(a.length, b.length);
  const max = Math.min(MAX_EDITS, Math.floor(length * maxShare));
  return max === 0 ? Infinity : editsBetween(a, b, max) / length;
}

/** Every stretch of the units, up to the length that could still be near. */
function partsOf(units: Units, maxLength: number): string[] {
  const parts: string[] = [];
  for (let from = 0; from < units.length; from++) {
    let part = "";
    for (const unit of units.slice(from)) {
      if ((part += unit).length > maxLength) break;
      parts.push(part);
    }
  }
  return parts;
}

/** `wxm` for 王小明, and `wchen` or `chenw` for Wei Chen. */
function shortFormsOf(units: Units): string[] {
  if (units.length < 2 || units.length > 4) return [];
  const initials = units.map((unit) => unit.charAt(0));
  return units
    .flatMap((unit, at) => (at === 0 || at === units.length - 1 ? turnsOf(initials.with(at, unit)) : []))
    .concat(initials.join(""));
}

/** Words of three letters or more, and pairs of Chinese characters. */
function tellingPartsOf({ words }: SpelledName): string[] {
  return words.flatMap((word) => {
    if (!isChinese(word)) return word.length >= 3 ? [word] : [];
    return Array.from(word).flatMap((character, at, all) => (at > 0 ? `${all[at - 1]}${character}` : []));
  });
}

/** Gives a function for how far a name is from the text: 0 if it sounds the same, and Infinity if it is not worth suggesting. */
export function distanceFrom(text: SpelledName): (name: SpelledName) => number {
  const straight = joined([text.words, ...text.spoken]).filter(Boolean);
  const turned =
    text.words.length <= 3 && text.written.length <= 4 ? [text.words, ...text.spoken].flatMap(turnsOf) : [];
  const spellings = [...new Set([...straight, ...turned])];
  const longest = Math.max(0, ...spellings.map(({ length }) => length)) + MAX_EDITS;
  const telling = new Set(tellingPartsOf(text));
  return (name) => {
    const rows = [name.written, ...name.spoken];
    let distance = Infinity;
    for (const units of rows) {
      const whole = units.join("");
      for (const it of spellings) distance = Math.min(distance, wrongShare(it, whole, MAX_WRONG_SHARE));
      // A name has many parts, so each must be nearer to mean as much.
      for (const part of distance > AS_PART ? partsOf(units, longest) : []) {
        for (const it of straight)
          distance = Math.min(distance, AS_PART + wrongShare(it, part, MAX_WRONG_SHARE * 0.75));
      }
    }
    if (distance < Infinity) return distance;
    if (text.spoken.length === 0 && rows.some((it) => shortFormsOf(it).includes(straight[0] ?? ""))) return AS_INITIALS;
    const shared = tellingPartsOf(name).filter((part) => telling.has(part)).length;
    return shared > 0 ? AS_SHARED_WORD + 1 / (1 + shared) : Infinity;
  };
}
