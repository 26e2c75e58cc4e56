// The server's index uses the IK analyzer, which cuts a keyword into its longest tokens, and a message into every token
// that it can find. IK's dictionary is not at hand, so the runtime's own cuts Chinese.

/** IK drops these from messages and keywords alike. */
const ENGLISH_STOP_WORDS = new Set(
  `a an and are as at be but by for if in into is it no not of on or such that the their then there these they this to
   was will with`.split(/\s+/),
);
const FULL_WIDTH_SHIFT = 0xfee0;

/** Only ASCII counts as letters and digits. These signs join them, and stay on the end of a word. */
const JOINED = /[a-zA-Z\d][\w#&+\-.@]*/g;
const LETTERS = /[a-zA-Z]+/g;
const NUMBER = /\d(?:[\d,.]*\d)?/g;
const NUMBER_WITH_COMMA = /\d[\d.]*,[\d,.]*\d/;
/** Kana, Hangul and all beyond the basic plane, such as most emoji, are a token for each character. */
const SINGLE = /[\u3040-\u30ff\p{sc=Hangul}\u{10000}-\u{10ffff}]/gu;
const CHINESE = /[\u3400-\u9fff]+/g;
const KEYWORD_PIECE = new RegExp([NUMBER_WITH_COMMA, JOINED, SINGLE, CHINESE].map((it) => it.source).join("|"), "gu");
/** The commonest of IK's measure words. */
const MEASURE = /^[年月日号点分秒天周个元块次条件份人岁台页万层位张]$/;

const chineseWords = new Intl.Segmenter("zh", { granularity: "word" });

export type Span = [start: number, end: number];

function isChinese(text: string): boolean {
  return text.search(CHINESE) === 0;
}

/** Keeps every offset. IK lowers a capital or narrows a full-width form, never both, so `Ａ` becomes `A`. */
export function regularize(text: string): string {
  return text.replace(/[A-Z！-～]/g, (character) =>
    character <= "Z" ? character.toLowerCase() : String.fromCharCode(character.charCodeAt(0) - FULL_WIDTH_SHIFT),
  );
}

/** A number takes the measure word after it. No message has that token, so `500元` does not find `500元`. */
export function keywordTokens(keyword: string): string[] {
  const tokens: string[] = [];
  let numberEnd = -1;
  for (const { 0: piece, index } of regularize(keyword).matchAll(KEYWORD_PIECE)) {
    const words = isChinese(piece) ? Array.from(chineseWords.segment(piece), ({ segment }) => segment) : [piece];
    if (index === numberEnd && MEASURE.test(words[0] ?? "")) words[0] = `${tokens.pop()}${words[0]}`;
    if (piece.match(NUMBER)?.[0] === piece) numberEnd = index + piece.length;
    tokens.push(...words);
  }
  return tokens.filter((token) => !ENGLISH_STOP_WORDS.has(token));
}

function startsOf(token: string, text: string): number[] {
  if (!isChinese(token)) {
    const found = [JOINED, LETTERS, NUMBER, SINGLE].flatMap((pattern) => [...text.matchAll(pattern)]);
    return found.filter(([word]) => word === token).map(({ index }) => index);
  }
  const starts = Array.from(text.matchAll(new RegExp(token, "g")), ({ index }) => index);
  if (token.length > 1) return starts;
  // Words are indexed even where they overlap, but a lone character only where no word covers it.
  const words = chineseWords.segment(text);
  return starts.filter((start) => words.containing(start)?.segment === token);
}

/** Where a regularized message has this token of a keyword. */
export function spansOf(token: string, text: string): Span[] {
  return text.includes(token) ? startsOf(token, text).map((start) => [start, start + token.length]) : [];
}
