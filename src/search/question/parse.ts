import { invalid } from "../../access/result.ts";
import { readPeriod } from "../../util/dates/period.ts";
import type { Zone } from "../../util/dates/zone.ts";
import { stemmed } from "../text/stems.ts";
import { fold, isLoneCharacter, printable, queryTokens, UNSPACED_RUN } from "../text/tokens.ts";
import type { Question } from "../scoring/score.ts";

const MAX_QUESTION_LENGTH = 300;
/** A Chinese word of one character has many meanings, so it says less than a pair. */
const LONE_CHARACTER_WEIGHT = 0.6;

/** With this many pairs a question needs no such words, which are in so many messages that they take most of its time. */
const ENOUGH_PAIRS = 8;

const ENGLISH_FILLERS = `a an the and or but of to in on at for from by with about as into is are was were be been being
  am do does did done doing has have had having will would can could should might may shall what when where which who
  whom whose why how i me my we us our you your he him his she her it its they them their this that these those there
  here s t d ll re ve not no so if than then any some kind type many much likely please anyone someone`;
const FILLER_WORDS = new Set(ENGLISH_FILLERS.split(/\s+/));
const CHINESE_FILLERS =
  /是?什么(?:时候|来着)?|为什么|是?多少|怎么样?|有?哪些|如何|哪里|哪儿|哪个|是不是|有没有|是否|[我你他她咱]们|是?谁|请问|来着|[的了吗呢吧啊呀与和及]/g;
const FILLER_CHARACTERS = /[是在有我你他她它这那个都也就还要会能被把给说]/;

const ASKS_WHEN =
  /\b(?:when|how long|what (?:year|month|day|date|time)|which (?:year|month|day))\b|什么时候|何时|哪[天年]|几[点号]|时间|日期|多久/;
const MONTH = "(?:january|february|march|april|may|june|july|august|september|october|november|december)";
const DAY = String.raw`\d{1,2}(?:st|nd|rd|th)?\b`;
const NAMES_A_DATE = new RegExp(
  [
    String.raw`\b(?:${DAY} (?:of )?${MONTH}|${MONTH} ${DAY}|(?<=\b(?:in|of|during) )${MONTH}|${MONTH}(?=,? \d{4}))\b(?:,? ?\d{4})?`,
    String.raw`\b(?:yesterday|today|last night|(?:last|this) (?:week|month|year|[a-z]+day)|\d+ days ago|\d{4}-\d\d-\d\d)\b`,
    String.raw`(?:\d{4}年|[去今]年)?[\d一二三四五六七八九十]{1,2}月(?:[\d一二三四五六七八九十]{1,3}[日号])?`,
    "[昨今前][天晚]|去年|(?:上+|[本这])个?(?:(?:周|星期)[一二三四五六日天]?|月)",
  ].join("|"),
);

const words = new Intl.Segmenter("zh", { granularity: "word" });

/** A question, with what only the main thread needs of it. The date that it names depends on when it was asked. */
export interface ParsedQuestion extends Omit<Question, "period"> {
  /** As it was asked, for the embedding service. */
  text: string;
  folded: string;
  /** Its words without the fillers and not cut to stems, for the server's search. */
  keywords: string[];
}

function keywordsOf(folded: string, isFiller: (word: string) => boolean): string[] {
  const segments = [...words.segment(folded.replace(/['.]/g, " "))];
  return segments.filter(({ segment, isWordLike }) => isWordLike && !isFiller(segment)).map(({ segment }) => segment);
}

/** Stems, the pairs of each unspaced run, and in a short question the words of one character. */
function termsOf(folded: string, keywords: string[]): Question["terms"] {
  const pairs = (folded.match(UNSPACED_RUN) ?? []).flatMap((run) => (isLoneCharacter(run) ? [] : queryTokens([run])));
  const whole = keywords
    .filter((word) => pairs.length < ENOUGH_PAIRS || !isLoneCharacter(word))
    .flatMap((word) => (isLoneCharacter(word) ? word : queryTokens([word.replace(UNSPACED_RUN, " ")])));
  const texts = new Set([...pairs, ...whole.filter((token) => /[\p{L}\p{N}]/u.test(token)).map(stemmed)]);
  return [...texts].map((text) => ({ text, weight: isLoneCharacter(text) ? LONE_CHARACTER_WEIGHT : 1 }));
}

/** The date or period that a question names, if any. */
export function periodIn({ folded }: ParsedQuestion, zone: Zone, nowMs: number): Question["period"] {
  const phrase = NAMES_A_DATE.exec(folded)?.[0];
  const period = phrase === undefined ? undefined : readPeriod(phrase, zone, nowMs);
  return period && "start" in period ? [period.start / 1000, period.end / 1000] : undefined;
}

export function parseQuestion(question: unknown): ParsedQuestion {
  const given = typeof question === "string" ? question : typeof question === "number" ? String(question) : "";
  if (given.length > MAX_QUESTION_LENGTH) {
    throw invalid(
      `question 太长：最多 ${MAX_QUESTION_LENGTH} 个字符。请用一句话提问`,
      `question is too long: the limit is ${MAX_QUESTION_LENGTH} characters. Ask in one sentence.`,
    );
  }
  const text = printable(given).trim();
  const folded = fold(text).trim();
  const bare = folded.replace(CHINESE_FILLERS, " ");
  const isFiller = (word: string): boolean =>
    FILLER_WORDS.has(word) || (isLoneCharacter(word) && FILLER_CHARACTERS.test(word));
  const keywords = keywordsOf(bare, isFiller);
  const telling = termsOf(bare, keywords);
  // "Who is he?" has nothing but fillers, and is still a question.
  const terms =
    telling.length > 0
      ? telling
      : termsOf(
          folded,
          keywordsOf(folded, () => false),
        );
  if (terms.length === 0) {
    throw invalid(
      "question 中没有文字：请写一句话，如“我们最后选了哪个消息队列？”",
      'question has no words. Write a sentence, such as "Which message queue did we choose?"',
    );
  }
  return { text, folded, keywords, terms, asksWhen: ASKS_WHEN.test(folded) };
}
