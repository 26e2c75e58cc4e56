import { sify } from "chinese-conv";
import { withShortMarkRuns } from "../../util/text.ts";

/** Scripts that are written without spaces between words, so that any run of their characters may be a word. */
export const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー`;
const WORD = String.raw`[[\p{L}\p{N}\p{M}]--[${UNSPACED}]]`;

const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
const OPTIONAL_SPACE = new RegExp(` (?:(?<=[${UNSPACED}] )(?=${WORD})|(?<=${WORD} )(?=[${UNSPACED}]))`, "gv");
const SIGN = new RegExp(`[^ ${WORD}${UNSPACED}]`, "gv");
const CHARACTER_AND_NEXT = new RegExp(`([${UNSPACED}])(?=([${UNSPACED}]?))`, "gv");
const LONE_CHARACTER = new RegExp(`^[${UNSPACED}]$`, "v");
export const UNSPACED_RUN: RegExp = new RegExp(`[${UNSPACED}]+`, "gv");
const INSIDE_WORD = new RegExp(`(?<=${WORD})${WORD}`, "vy");
/** The place after the `v` of `v1.2`, where a word may begin too. */
const AFTER_V = String.raw`(?<=(?<!${WORD})v)(?=\d+\.\d)`;
const AT_VERSION = new RegExp(AFTER_V, "vy");
const VERSION_WORD = new RegExp(`${AFTER_V}\\d+`, "gv");

const HAN = /\p{sc=Han}+/gu;
const ACCENTED = /[a-zß-ɏḀ-ỿ]\p{M}+|[ß-ɏḀ-ỿ]/gu;
/** Letters that people type without their stroke or as two, and that Unicode does not take apart. */
const PLAIN_LETTERS: Record<string, string> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i" };

const FULL_WIDTH_SHIFT = 0xfee0;

/** Replaces what neither SQLite nor a snippet can carry: control characters and halves of surrogate pairs. */
export function printable(text: string): string {
  return withShortMarkRuns(text).replace(/[\p{Cc}\p{Surrogate}]/gu, (character) =>
    character === "\n" ? character : " ",
  );
}

/** A text without its case, width and optional spaces. People write `用 Kafka` and `用Kafka` alike. */
export function normalized(text: string): string {
  return withShortMarkRuns(text)
    .replace(INVISIBLE, "")
    .normalize("NFKC")
    .toLowerCase()
    .replaceAll("ς", "σ")
    .replace(/\s{2,}|[^\S ]/g, " ")
    .replace(OPTIONAL_SPACE, "");
}

function withoutAccent(letter: string): string {
  const base = letter.normalize("NFD").charAt(0);
  return PLAIN_LETTERS[base] ?? base;
}

/**
 * The form in which texts and queries are compared: also without accents, curly apostrophes and traditional characters.
 * The index stores this form, so a change here needs a new format.
 */
export function fold(text: string): string {
  return normalized(text).replace(ACCENTED, withoutAccent).replace(/[‘’ʼ]/g, "'").replace(HAN, sify);
}

export function isInsideWord(folded: string, at: number): boolean {
  INSIDE_WORD.lastIndex = AT_VERSION.lastIndex = at;
  return INSIDE_WORD.test(folded) && !AT_VERSION.test(folded);
}

/** Each sign is a token of its own. An ASCII one becomes its full-width twin, which SQLite keeps and no folded text has. */
function withSignsApart(folded: string): string {
  return folded.replace(
    SIGN,
    (sign) => ` ${sign < "\x7f" ? String.fromCharCode(sign.charCodeAt(0) + FULL_WIDTH_SHIFT) : sign} `,
  );
}

/**
 * What the index stores for a folded text, between spaces: words, signs, and for an unspaced run each character and each
 * overlapping pair. Finding one character by the pairs that start with it would save space, and be far slower.
 */
export function indexTokens(folded: string): string {
  return withVersions(withSignsApart(folded).replace(CHARACTER_AND_NEXT, " $1 $1$2 "), folded);
}

/** The same, but with each unspaced run left whole. */
export function partedWords(folded: string): string {
  return withVersions(withSignsApart(folded).replace(UNSPACED_RUN, " $& "), folded).replace(/ {2,}/g, " ").trim();
}

function withVersions(tokens: string, folded: string): string {
  return [tokens, ...(/v\d/.test(folded) ? (folded.match(VERSION_WORD) ?? []) : [])].join(" ");
}

/** Tokens that every text with these terms has. A pair says all that its two characters would. */
export function queryTokens(terms: readonly string[]): string[] {
  const tokens = [...new Set(indexTokens(terms.join(" ")).match(/[^ ]+/g))];
  return tokens.filter((token) => !isLoneCharacter(token) || !tokens.some((it) => it !== token && it.includes(token)));
}

export function isUnspaced(token: string): boolean {
  return token.search(UNSPACED_RUN) === 0;
}

export function isLoneCharacter(text: string): boolean {
  return LONE_CHARACTER.test(text);
}
