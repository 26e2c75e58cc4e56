import { tidy } from "../text.ts";
import { plainAmounts } from "./amounts.ts";

/** The traditional characters that dates use, and their simplified forms. */
const [TRADITIONAL, SIMPLIFIED] = ["週禮個號點兩過內鐘時這現後裡幾數頭", "周礼个号点两过内钟时这现后里几数头"];
const PARTS_OF_DAY: Record<string, string> = { morning: "上午", afternoon: "下午", evening: "晚上", night: "晚上" };
const ORDINALS = ["first|1st", "second|2nd", "third|3rd", "(?:fourth|4th|(?:last|final)(?= quarter of (?!an? )))"];

/** Quarters and half years as `q3` and `h1`, and other names of periods in the words that the grammar reads. */
const PERIODS: readonly (readonly [RegExp, string])[] = [
  ...ORDINALS.map(
    (words, at) => [new RegExp(String.raw`\b(?:${words})[ -](?:(q)uarter|(h)alf)\b`), `$1$2${at + 1}`] as const,
  ),
  [/\bquarter ([1-4])\b/, "q$1"],
  [/季度?/g, "季度"],
  [/(?<![上这近去前])第? ?([1-4]) ?季度(?![之以]?[前内后])|第([1-4])个季度/, "q$1$2"],
  [/^([1-4])(q)(?= ?['’]?\d\d)|^([12])(h)(?= ?['’]?\d\d(?:\d\d)?$)/, "$2$1$4$3 "],
  [/上半年/, "h1"],
  [/下半年/, "h2"],
  [/\b(?:the )?previous /, "last "],
  [/\b(?:the )?current /, "this "],
  [/\bthis past /, "past "],
  [/\b(this|last|past) weekend$/, "$1 week weekend"],
  [/^past (?=week weekend)/, "last "],
  [/\b(?:the )?day before yesterday/, "2 days ago"],
  [/\b(?:the )?(week|month|quarter|year) before last/, "2 $1 back"],
  [/^(week|month|quarter|year)[ -]to[ -]date$/, "this $1"],
  [/^ytd$/, "this year"],
];

/** Chinese ways of naming a day or a period, in the English that the grammar reads. The first that fits wins. */
const TRANSLATIONS: readonly (readonly [RegExp, string])[] = [
  [/^(?:最近|过去|近|这)? ?(\d+) ?个?(分钟|小时|天|日|周|月|季度|年)(?:[之以]?内|以?来)$/, "last $1 $2"],
  [/^(?:最近|过去的?|近|这|前(?=(?:\d+天|[2-9]个?[周月])$)) ?(\d+) ?个?/, "last $1 "],
  [/^(?:within|in) (?:the )?(?=last |past )/, ""],
  [/^within /, "last "],
  [/^(\d+) ?个?(秒钟?|分钟|小时|天|日|周|月|季度|年)[之以]?前/, "$1 $2 ago "],
  [/^大前天/, "3 days ago "],
  [/^前天/, "2 days ago "],
  [/^昨[天日]/, "yesterday "],
  [/^今[天日]/, "today "],
  [/^明[天日]/, "tomorrow "],
  [/^前年/, "2 year back "],
  [/^去年/, "last year "],
  [/^(?:今年|本年度?)/, "this year "],
  [/^现在$/, "now"],
  [/^上上个?(周|月|季度)/, "2 $1 back "],
  [/^上1?个?(周|月|季度)/, "last $1 "],
  [/^(?:本|这个?)(周|月|季度)/, "this $1 "],
];

/** Brings the many spellings of a date down to few: lower case, ASCII digits, single spaces, English period words. */
export function plainSpelling(text: string): string {
  const worded = tidy(text)
    .toLowerCase()
    .replace(/[–—−]/g, "-")
    .replace(/[\s,]+/g, " ")
    .replace(/\p{sc=Han}/gu, (character) => SIMPLIFIED[TRADITIONAL.indexOf(character)] ?? character)
    .replace(/^([前昨今明])(?:晚上?|夜里?)/, "$1天晚上")
    .replace(/^([昨今明])(?:早上?|晨)/, "$1天早上")
    .replace(/夜里|半夜|深夜/, "晚上")
    .replace("早晨", "早上")
    .replace(/^last (?=night|evening)/, "yesterday ")
    .replace(/^to(?=night)|^this (?=morning|afternoon|evening)/, "today ")
    .replace(/\b(?:morning|afternoon|evening|night)\b/, (word) => PARTS_OF_DAY[word] ?? word)
    .replace(/星期|礼拜/g, "周")
    .replace(/(?<=周)[日天]/, "七")
    .replace("钟头", "小时")
    .replace(/(?<=周)[一二三四五六七1-7]/, "$& ");
  const plain = PERIODS.reduce((so, period) => so.replace(...period), plainAmounts(worded))
    .replace(/^an? (?!quarter past)/, "1 ")
    .replace(/(?<=\d)(?:st|nd|rd|th)\b(?: of\b)?/, "");
  const translation = TRANSLATIONS.find(([pattern]) => pattern.test(plain));
  return (translation ? plain.replace(...translation) : plain).replace(/ +/g, " ").trim();
}
