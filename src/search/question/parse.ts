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
/** These say what is wanted of the talk, and not what the talk was about. */
const ENGLISH_FRAMING = `summarize summarise summary recap discuss discussion think said say talk mention suggest recommend
  advice advise opinion thoughts regarding concerning everyone everybody anybody folks guys`;
const FRAMING_STEMS = new Set(ENGLISH_FRAMING.split(/\s+/).map(stemmed));
const CHINESE_FRAMING =
  /(?:大家|各位|[我你他]们|团队(?=[对觉认怎]))[都最]?(?:对于?)?|^对于?|有(?:什么|啥|哪些)(?:看法|意见|建议|想法)|有人|觉得|认为|感觉|怎么看|看法|讨论过?|总结|概括|提到过?|说[了过]|聊[了过]|关于|一下|评价|建议/g;
/** These frame a question too, but can be part of its subject, as in "Who leads the design team?". */
const HALF_FRAMING = { stems: new Set(["team", "people", "group", "decide", "团队"].map(stemmed)), weight: 0.3 };
const FILLER_CHARACTERS = /[是在有我你他她它这那个都也就还要会能被把给说]/;

const ASKS_WHEN =
  /\b(?:when|how long|what (?:year|month|day|date|time)|which (?:year|month|day))\b|什么时候|何时|哪[天年]|几[点号]|时间|日期|多久/;
const MONTH = "(?:january|february|march|april|may|june|july|august|september|october|november|december)";
const DAY = String.raw`\d{1,2}(?:st|nd|rd|th)?\b`;
const NAMES_A_DATE = new RegExp(
  [
    String.raw`\b(?:${DAY} (?:of )?${MONTH}|${MONTH} ${DAY}|(?<=\b(?:in|of|during) )${MONTH}|${MONTH}(?=,? \d{4}))\b(?:,? ?\d{4})?`,
    String.raw`\b(?:yesterday|today|last night|(?:last|this) (?:week|month|year|[a-z]+day)|\d+ days ago|(?:last|this) (?:quarter|weekend)|\d{4}-\d\d-\d\d)\b`,
    String.raw`(?:\d{4}年|[去今]年)?[\d一二三四五六七八九十]{1,2}月(?:[\d一二三四五六七八九十]{1,3}[日号])?`,
    "第[一二三四]季度|[上本]个?季度|[上下]半年|上个?周末",
    "[昨今前][天晚]|去年|(?:上+|[本这])个?(?:(?:周|星期)[一二三四五六日天]?|月)",
  ].join("|"),
);

const words = new Intl.Segmenter("zh", { granularity: "word" });

/** A question, with what only the main thread needs of it. The date that it names depends on when it was asked. */
export interface ParsedQuestion extends Omit<Question, "period"> {
  /** As it was asked, for the embedding service. */
  text: string;
  folded: string;
  /** Each wording's words without the fillers and not cut to stems, for the server's search. */
  keywords: string[][];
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
  const weightOf = (text: string): number =>
    isLoneCharacter(text) ? LONE_CHARACTER_WEIGHT : HALF_FRAMING.stems.has(text) ? HALF_FRAMING.weight : 1;
  return [...texts].map((text) => ({ text, weight: weightOf(text) }));
}

/** The date or period that a question names, if any. */
export function periodIn({ folded }: ParsedQuestion, zone: Zone, nowMs: number): Question["period"] {
  const phrase = NAMES_A_DATE.exec(folded)?.[0];
  const period = phrase === undefined ? undefined : readPeriod(phrase, zone, nowMs);
  return period && "start" in period ? [period.start / 1000, period.end / 1000] : undefined;
}

export function isFiller(word: string): boolean {
  return FILLER_WORDS.has(word) || (isLoneCharacter(word) && FILLER_CHARACTERS.test(word));
}

/** The words of its subject. "What did people say?" has only framing and "Who is he?" only fillers, and both are still questions. */
function subjectOf(folded: string): Pick<Question, "terms"> & { keywords: string[] } {
  const readings: [text: string, isLeftOut: (word: string) => boolean][] = [
    [
      folded.replace(CHINESE_FRAMING, " ").replace(CHINESE_FILLERS, " "),
      (it) => isFiller(it) || FRAMING_STEMS.has(stemmed(it)),
    ],
    [folded.replace(CHINESE_FILLERS, " "), isFiller],
    [folded, () => false],
  ];
  for (const [text, isLeftOut] of readings) {
    const keywords = keywordsOf(text, isLeftOut);
    const terms = termsOf(text, keywords);
    if (terms.length > 0) return { keywords: keywords.filter((it) => !isFiller(it)), terms };
  }
  throw invalid(
    "question 中没有文字：请写一句话，如“我们最后选了哪个消息队列？”",
    'question has no words. Write a sentence, such as "Which message queue did we choose?"',
  );
}

function sentenceOf(question: unknown): string {
  const given = typeof question === "string" ? question : typeof question === "number" ? String(question) : "";
  if (given.length <= MAX_QUESTION_LENGTH) return printable(given).trim();
  throw invalid(
    `question 太长：最多 ${MAX_QUESTION_LENGTH} 个字符。请用一句话提问`,
    `question is too long: the limit is ${MAX_QUESTION_LENGTH} characters. Ask in one sentence.`,
  );
}

/** `also` are other wordings of the same question. */
export function parseQuestion(question: unknown, also: readonly string[] = []): ParsedQuestion {
  const text = sentenceOf(question);
  const folded = fold(text).trim();
  const subjects = [folded, ...also.map((it) => fold(sentenceOf(it)).trim())].map(subjectOf);
  const terms = [...new Map(subjects.flatMap((it) => it.terms).map((term) => [term.text, term])).values()];
  const wordings = subjects.map((it) => it.terms.map((term) => terms.findIndex((one) => one.text === term.text)));
  return {
    text,
    folded,
    keywords: subjects.map((it) => it.keywords),
    terms,
    wordings,
    asksWhen: ASKS_WHEN.test(folded),
  };
}
