const DIGITS = "〇一二三四五六七八九";
const ONES = `one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen
  eighteen nineteen`.split(/\s+/);
const TENS = "twenty thirty forty fifty sixty seventy eighty ninety".split(" ");
const NUMBER_WORD = new RegExp(
  String.raw`\b(?:(${TENS.join("|")})(?:[ -](${ONES.slice(0, 9).join("|")}))?|(${ONES.join("|")}))\b`,
  "g",
);

/** An hour of the clock as an English word, for use in a pattern. */
export const HOUR_WORD: string = ONES.slice(0, 12).join("|");

/** For each unit, the smaller one in which a fraction of it is counted. */
const SMALLER: readonly (readonly [RegExp, number, string])[] = [
  [/^(?:mins?|minutes?)$/, 60, " seconds"],
  [/^(?:h|hrs?|hours?)$/, 60, " minutes"],
  [/^(?:d|days?)$/, 24, " hours"],
  [/^(?:w|weeks?)$/, 7, " days"],
  [/^(?:mo|months?)$/, 30, " days"],
  [/^(?:y|years?)$/, 12, " months"],
  [/^分钟$/, 60, "秒"],
  [/^个?小时$/, 60, "分钟"],
  [/^天$/, 24, "小时"],
  [/^个?周$/, 7, "天"],
  [/^个月$/, 30, "天"],
  [/^年$/, 12, "个月"],
];

/** Vague counts and fractions, as numbers. */
const AMOUNTS: readonly (readonly [RegExp, string])[] = [
  [/\b(?:an?|1) ([a-z]+) or 2\b/, "2 $1"],
  [/\b\d+ or (?=\d+ [a-z])/, ""],
  [/(?<=个)多(?=小时|周|月)|(?<=点)多钟?$/, ""],
  [/\b(?:a )?couple(?: of)? /, "2 "],
  [/\b(?:(?:a )?few|several) /, "3 "],
  [/(?<![\d周])好?[几数](?=个?(?:分钟|小时|[天日周月季年]))/, "3"],
  [/\b(?:a |1 )?quarter(?: of an |[ -])hour/, "15 minutes"],
  [/(?<![\d点])1刻钟/, "15分钟"],
  [/\b(?:a |1 )?fortnight\b/, "2 weeks"],
  [/\ban? (?=[a-z]+ and a half)/, "1 "],
  [/(\d+) and a half /, "$1.5 "],
  [/(\d+) ([a-z]+) and a half/, "$1.5 $2"],
  [/(?:\ba )?\bhalf(?: an? |[ -])(?=minute|hour|day|week|month|year)/, "0.5 "],
  [/(\d+)个半(?=小时|周|月)/, "$1.5个"],
  [/(\d+)(小时|天|周|年)半/, "$1.5$2"],
  [/(?<![上下])半个?(?=小时|周|月)/, "0.5个"],
  [/(?<![上下])半(?=分钟|天|年)/, "0.5"],
];

function arabic(numeral: string): string {
  const [tens = "", ones] = numeral.replace(/[^十]/g, (digit) => String(DIGITS.indexOf(digit))).split("十");
  return ones === undefined ? tens : String(Number(tens || 1) * 10 + Number(ones));
}

function spelledOut(_: string, tens: string | undefined, ones = "", alone = ""): string {
  return String((tens ? 10 * (TENS.indexOf(tens) + 2) : 0) + ONES.indexOf(ones || alone) + 1);
}

function inSmallerUnit(whole: string, count: string, unit: string): string {
  const [, factor, smaller] = SMALLER.find(([pattern]) => pattern.test(unit)) ?? [];
  return factor === undefined ? whole : `${Math.round(Number(count) * factor)}${smaller}`;
}

/** Writes each number of a lower-case text in digits, and each amount of time as a whole number of some unit. */
export function plainAmounts(text: string): string {
  const inDigits = text
    .replace(/[零○]/g, "〇")
    .replaceAll("两", "二")
    // 两三天 is "two or three days", and not 23.
    .replace(
      /(?<![〇一二三四五六七八九十])(?:一二|二三|三[四五]|四五|五六|六七|七八|八九)(?=个|分钟|小时|天|周)/,
      (pair) => pair.slice(1),
    )
    .replace(/[〇一二三四五六七八九十]+/g, arabic)
    .replace(NUMBER_WORD, spelledOut);
  return AMOUNTS.reduce((so, amount) => so.replace(...amount), inDigits).replace(
    /(?<![\d.:])(\d{1,3}\.\d{1,2}) ?([a-z]+|分钟|个?(?:小时|周)|天|个月|年)/,
    inSmallerUnit,
  );
}
