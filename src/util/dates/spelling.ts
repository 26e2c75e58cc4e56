import { tidy } from "../text.ts";

const DIGITS = "〇一二三四五六七八九";
/** The traditional characters that dates use, and their simplified forms. */
const [TRADITIONAL, SIMPLIFIED] = ["週禮個號點兩過內鐘時這現後裡", "周礼个号点两过内钟时这现后里"];
const PARTS_OF_DAY: Record<string, string> = { morning: "上午", afternoon: "下午", evening: "晚上", night: "晚上" };
const NUMBER_WORDS = "one two three four five six seven eight nine ten eleven twelve".split(" ");

/** Chinese ways of naming a day or a period, in the English that the grammar reads. The first that fits wins. */
const TRANSLATIONS: readonly (readonly [RegExp, string])[] = [
  [/^(?:最近|过去|近|这)? ?(\d+) ?个?(分钟|小时|天|日|周|月|年)(?:[之以]?内|以?来)$/, "last $1 $2"],
  [/^(?:最近|过去|近|这) ?(\d+) ?个?/, "last $1 "],
  [/^(?:within|in) (?:the )?(?=last |past )/, ""],
  [/^within /, "last "],
  [/^(\d+) ?个?(分钟|小时|天|日|周|月|年)[之以]?前/, "$1 $2 ago "],
  [/^大前天/, "3 days ago "],
  [/^前天/, "2 days ago "],
  [/^昨[天日]/, "yesterday "],
  [/^今[天日]/, "today "],
  [/^明[天日]/, "tomorrow "],
  [/^前年/, "2 year back "],
  [/^去年/, "last year "],
  [/^今年/, "this year "],
  [/^现在$/, "now"],
  [/^上上个?(周|月)/, "2 $1 back "],
  [/^上1?个?(周|月)/, "last $1 "],
  [/^(?:本|这个?)(周|月)/, "this $1 "],
];

function arabic(numeral: string): string {
  const [tens = "", ones] = numeral.replace(/[^十]/g, (digit) => String(DIGITS.indexOf(digit))).split("十");
  return ones === undefined ? tens : String(Number(tens || 1) * 10 + Number(ones));
}

/** Brings the many spellings of a date down to few: lower case, ASCII digits, single spaces, English period words. */
export function plainSpelling(text: string): string {
  const plain = tidy(text)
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
    .replace(/^半年(?=[之以]?[前内])|(?<=近|过去)半年/, "6个月")
    .replace(/[零○]/g, "〇")
    .replaceAll("两", "二")
    .replace(/(?<=周)[一二三四五六七1-7]/, "$& ")
    .replace(/[〇一二三四五六七八九十]+/g, arabic)
    .replace(/^an? /, "1 ")
    .replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]* (?=.*\d{4})/, "")
    .replace(/(?<=\d)(?:st|nd|rd|th)\b(?: of\b)?/, "")
    .replace(/[a-z]+/g, (word) => (NUMBER_WORDS.includes(word) ? String(NUMBER_WORDS.indexOf(word) + 1) : word));
  const translation = TRANSLATIONS.find(([pattern]) => pattern.test(plain));
  return (translation ? plain.replace(...translation) : plain).replace(/ +/g, " ").trim();
}
