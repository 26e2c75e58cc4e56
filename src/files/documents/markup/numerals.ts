import type { Findings } from "./findings.ts";

/** Word starts no list higher, and letters and roman numerals grow with the number. */
const MAX_SPELLED = 32_767;
const LATIN = "abcdefghijklmnopqrstuvwxyz";
const RUSSIAN = "абвгдежзиклмнопрстуфхцчшщыэюя";
const [STEMS, BRANCHES] = ["甲乙丙丁戊己庚辛壬癸", "子丑寅卯辰巳午未申酉戌亥"];
const ROMAN = { m: 1000, cm: 900, d: 500, cd: 400, c: 100, xc: 90, l: 50, xl: 40, x: 10, ix: 9, v: 5, iv: 4, i: 1 };
const UNITS =
  "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen".split(
    " ",
  );
const TENS = "zero ten twenty thirty forty fifty sixty seventy eighty ninety".split(" ");
const ODD_ORDINALS = new Map(
  Object.entries({
    one: "first",
    two: "second",
    three: "third",
    five: "fifth",
    eight: "eighth",
    nine: "ninth",
    twelve: "twelfth",
  }),
);

type Style = (number: number) => string;

function roman(number: number): string {
  let [text, rest] = ["", number];
  for (const [letters, value] of Object.entries(ROMAN)) {
    text += letters.repeat(Math.floor(rest / value));
    rest %= value;
  }
  return text;
}

function english(number: number): string {
  if (number >= 100) return String(number);
  const units = number % 10 === 0 ? "" : `-${UNITS[number % 10]}`;
  return UNITS[number] ?? `${TENS[Math.floor(number / 10)]}${units}`;
}

function englishOrdinal(number: number): string {
  return english(number).replace(/\w+$/, (word) => ODD_ORDINALS.get(word) ?? `${word.replace(/y$/, "ie")}th`);
}

function ordinal(number: number): string {
  return `${number}${(Math.floor(number / 10) % 10 !== 1 && ["", "st", "nd", "rd"][number % 10]) || "th"}`;
}

/** With a sign for each place, as in 一百零五. Plain writing has 十二 for 一十二. */
function counting(digits: string, places: string): Style {
  return (number) =>
    Array.from(String(number))
      .map((digit, at, all) =>
        digit === "0" ? "零" : digits.charAt(Number(digit) - 1) + places.charAt(all.length - at - 2),
      )
      .join("")
      .replace(/零+/g, "零")
      .replace(/零$/, "")
      .replace(/^一十/, "十");
}

function digitByDigit(digits: string): Style {
  return (number) => String(number).replace(/\d/g, (digit) => digits.charAt(Number(digit)));
}

/** After z come aa and bb. */
function repeating(signs: string): Style {
  return (number) => signs.charAt((number - 1) % signs.length).repeat(Math.ceil(number / signs.length));
}

function listed(signs: string): Style {
  return (number) => signs.charAt(number - 1) || String(number);
}

function twentyFrom(first: string): Style {
  return (number) => (number <= 20 ? String.fromCharCode(first.charCodeAt(0) + number - 1) : String(number));
}

const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
const chinese = counting("一二三四五六七八九", "十百千万");
const chineseDigits = digitByDigit("〇一二三四五六七八九");
const shortChinese: Style = (number) => (number < 100 ? chinese(number) : chineseDigits(number));

/** By Word's names for them. */
const STYLES = new Map<string, Style>(
  Object.entries({
    decimal: String,
    decimalHalfWidth: String,
    decimalZero: (number) => String(number).padStart(2, "0"),
    decimalFullWidth: digitByDigit("０１２３４５６７８９"),
    decimalFullWidth2: digitByDigit("０１２３４５６７８９"),
    decimalEnclosedCircle: twentyFrom("①"),
    decimalEnclosedCircleChinese: twentyFrom("①"),
    decimalEnclosedParen: twentyFrom("⑴"),
    decimalEnclosedFullstop: twentyFrom("⒈"),
    numberInDash: (number) => `- ${number} -`,
    lowerLetter: repeating(LATIN),
    upperLetter: repeating(LATIN.toUpperCase()),
    lowerRoman: roman,
    upperRoman: (number) => roman(number).toUpperCase(),
    russianLower: repeating(RUSSIAN),
    russianUpper: repeating(RUSSIAN.toUpperCase()),
    chicago: repeating("*†‡§"),
    ordinal,
    cardinalText: (number) => capital(english(number)),
    ordinalText: (number) => capital(englishOrdinal(number)),
    chineseCounting: shortChinese,
    chineseCountingThousand: chinese,
    chineseLegalSimplified: counting("壹贰叁肆伍陆柒捌玖", "拾佰仟萬"),
    taiwaneseCounting: shortChinese,
    taiwaneseCountingThousand: chinese,
    taiwaneseDigital: chineseDigits,
    japaneseCounting: chinese,
    ideographDigital: chineseDigits,
    ideographLegalTraditional: counting("壹貳參肆伍陸柒捌玖", "拾佰仟萬"),
    ideographEnclosedCircle: listed("㈠㈡㈢㈣㈤㈥㈦㈧㈨㈩"),
    ideographTraditional: listed(STEMS),
    ideographZodiac: listed(BRANCHES),
    ideographZodiacTraditional: (number) => STEMS.charAt((number - 1) % 10) + BRANCHES.charAt((number - 1) % 12),
    ganada: listed("가나다라마바사아자차카타파하"),
  } satisfies Record<string, Style>),
);

export function numeral(number: number, styleName: string, findings: Findings): string {
  if (styleName === "none") return "";
  const style = STYLES.get(styleName);
  if (!style) findings.remark("numerals");
  const isSpelled = (number > 0 || styleName === "decimalZero") && number <= MAX_SPELLED;
  return style && isSpelled ? style(number) : String(number);
}
