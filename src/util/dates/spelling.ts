import { tidy } from "../text.ts";

const DIGITS = "〇一二三四五六七八九";
const NUMBER_WORDS = "one two three four five six seven eight nine ten eleven twelve".split(" ");

/** Chinese ways of naming a day or a period, in the English that the grammar reads. The first that fits wins. */
const TRANSLATIONS: readonly (readonly [RegExp, string])[] = [
  [/^(?:最近|过去|近) ?(\d+) ?个?/, "last $1 "],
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
    .replace(/星期|礼拜/g, "周")
    .replace(/(?<=周)[日天]/, "七")
    .replace(/^半年(?=[之以]?前)|(?<=近|过去)半年/, "6个月")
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
