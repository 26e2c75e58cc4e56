/** Scripts that are written without spaces between words, so that any run of their characters may be a word. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー`;
const WORD = String.raw`[[\p{L}\p{N}\p{M}]--[${UNSPACED}]]`;

const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
const OPTIONAL_SPACE = new RegExp(` (?:(?<=[${UNSPACED}] )(?=${WORD})|(?<=${WORD} )(?=[${UNSPACED}]))`, "gv");
const PIECES = new RegExp(`([${UNSPACED}]+)|(${WORD}+)|[^ ]`, "gv");
const INSIDE_WORD = new RegExp(`(?<=${WORD})${WORD}`, "vy");

const MAX_TOKEN_LENGTH = 64;
const FULL_WIDTH_SHIFT = 0xfee0;

/** Replaces what neither SQLite nor a snippet can carry: control characters and halves of surrogate pairs. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Surrogate}]/gu, (character) => (character === "\n" ? character : " "));
}

/** The form in which texts and queries are compared. People write `用 Kafka` and `用Kafka` alike. */
export function fold(text: string): string {
  return text
    .replace(INVISIBLE, "")
    .normalize("NFKC")
    .toLowerCase()
    .replaceAll("ς", "σ")
    .replace(/\s{2,}|[^\S ]/g, " ")
    .replace(OPTIONAL_SPACE, "");
}

export function isInsideWord(folded: string, at: number): boolean {
  INSIDE_WORD.lastIndex = at;
  return INSIDE_WORD.test(folded);
}

/** A word is its own token. A sign becomes its full-width twin, which SQLite keeps and no folded text contains. */
function tokenOf(piece: string, isWord: boolean): string {
  if (isWord) return piece.length > MAX_TOKEN_LENGTH ? Array.from(piece).slice(0, MAX_TOKEN_LENGTH).join("") : piece;
  return piece < "\x7f" ? String.fromCharCode(piece.charCodeAt(0) + FULL_WIDTH_SHIFT) : piece;
}

function pairsOf(characters: string[]): string[] {
  return characters.slice(1).map((character, at) => characters[at] + character);
}

/** What the index stores for a folded text. An unspaced run gives its overlapping pairs and its last character. */
export function indexTokens(folded: string): string[] {
  const tokens: string[] = [];
  for (const [piece, run, word] of folded.matchAll(PIECES)) {
    if (run === undefined) {
      tokens.push(tokenOf(piece, word !== undefined));
      continue;
    }
    let last = "";
    for (const character of run) {
      if (last !== "") tokens.push(last + character);
      last = character;
    }
    tokens.push(last);
  }
  return tokens;
}

export interface QueryTokens {
  /** Every text that matches has each of these. */
  whole: string[];
  /** And for each of these, a token that starts with it. */
  prefixes: string[];
}

export function queryTokens(terms: readonly string[]): QueryTokens {
  const tokens: QueryTokens = { whole: [], prefixes: [] };
  for (const [piece, run, word] of terms.join(" ").matchAll(PIECES)) {
    const pairs = run === undefined ? [tokenOf(piece, word !== undefined)] : pairsOf(Array.from(run));
    if (pairs.length > 0) tokens.whole.push(...pairs);
    else tokens.prefixes.push(piece);
  }
  return tokens;
}
