const DAY_SECONDS = 86_400;
/** The number of 1 January 1970, and how much smaller each date's number is in the 1904 system. */
const [UNIX_EPOCH, SHIFT_1904] = [25_569, 1462];
const LAST_DAY = 2_958_465;
/** Excel's own limit. */
const MAX_CODE_LENGTH = 255;

export interface Format {
  /** An `id` is a number padded with zeros, and a `duration` counts past 24 hours. */
  kind: "number" | "percent" | "id" | "date" | "time" | "duration";
  /** In Excel's language. It is missing where the plain way of writing the kind is the right one. */
  code?: string | undefined;
  currency?: string | undefined;
  is1904?: boolean | undefined;
}
export const GENERAL: Format = { kind: "number" };

const CHINESE_DAY = 'yyyy"年"m"月"d"日"';
const CHINESE_TIMES = ['上午/下午h"时"mm"分"', '上午/下午h"时"mm"分"ss"秒"'];
/**
 * Built-in formats have numbers but no code in the file. Those from 27 to 36 and from 50 up are as in Chinese Excel,
 * though always with the day, which other East Asian versions show. The sign of a built-in currency is the reader's own.
 */
const BUILT_IN: Record<number, string | undefined> = {
  ...Object.fromEntries([5, 6, 37, 38, 41, 42].map((id) => [id, "#,##0;(#,##0)"])),
  ...Object.fromEntries([7, 8, 39, 40, 43, 44].map((id) => [id, "#,##0.00;(#,##0.00)"])),
  ...Object.fromEntries([27, 28, 29, 31, 36, 50, 51, 52, 53, 54, 57, 58].map((id) => [id, CHINESE_DAY])),
  1: "0",
  2: "0.00",
  3: "#,##0",
  4: "#,##0.00",
  9: "0%",
  10: "0.00%",
  11: "0.00E+00",
  12: "# ?/?",
  13: "# ??/??",
  14: "m/d/yy",
  15: "d-mmm-yy",
  16: "d-mmm",
  17: "mmm-yy",
  18: "h:mm AM/PM",
  19: "h:mm:ss AM/PM",
  20: "h:mm",
  21: "h:mm:ss",
  22: "m/d/yy hh:mm",
  30: "m/d/yy",
  32: 'h"时"mm"分"',
  33: 'h"时"mm"分"ss"秒"',
  34: CHINESE_TIMES[0],
  35: CHINESE_TIMES[1],
  45: "mm:ss",
  46: "[h]:mm:ss",
  47: "mm:ss.0",
  48: "##0.0E+0",
  55: CHINESE_TIMES[0],
  56: CHINESE_TIMES[1],
};

/** A date in figures that does not start with a whole year, such as 3/4/26, is read differently in each country. */
const AMBIGUOUS_DATE =
  /(?<![ymd]|y(?:\\?[-/. ]|"[-/.]"))(?:yy(?:\\?[-/.]|"[-/.]"))?(?:mm?(?:\\?[-/.]|"[-/.]")dd?|dd?(?:\\?[-/.]|"[-/.]")mm?)(?:(?:\\?[-/.]|"[-/.]")y{2,4})?(?![ymd])/gi;

function kindOf(code: string): Format["kind"] {
  if (/\[(?:h+|m+|s+)\]/i.test(code)) return "duration";
  const plain = code.replace(/"[^"]*"|[\\_*].|\[[^\]]*\]|general|AM\/PM|E[+-]/gi, "");
  if (/[hs]/i.test(plain) && !/[yd]/i.test(plain)) return "time";
  if (/[ymd]|aaa/i.test(plain)) return "date";
  if (plain.includes("%")) return "percent";
  return /^000[-0 ]*(?:;|$)/.test(plain) ? "id" : "number";
}

/** Spells the code so that it gives what Excel shows, whatever the language of the one who reads. */
function portable(code: string): string {
  if (/^\[\$-(?:F800|x-sysdate)\]/i.test(code)) return "yyyy-mm-dd";
  if (/^\[\$-(?:F400|x-systime)\]/i.test(code)) return "h:mm:ss";
  const spelled = code
    .replace(/G\/通用格式|G\/標準/g, "General")
    .replace(/\[[^\]$\d]色\]/g, "")
    .replace(/"[^"]*"|\\.|!(.)/g, (whole, escaped?: string) => (escaped === undefined ? whole : `\\${escaped}`))
    // A currency's country does not change the decimal point.
    .replace(/\[\$([^\]-]+)[^\]]*\]/g, '"$1"')
    .replace(AMBIGUOUS_DATE, "yyyy-mm-dd");
  const isChinese = /aaa|上午\/下午/.test(spelled) && !spelled.includes("[$-");
  return (isChinese ? "[$-804]" : "") + spelled.replace("上午/下午", "AM/PM");
}

export function formatOf(id: number, ownCode: string | undefined, is1904 = false): Format {
  const code = (ownCode ?? BUILT_IN[id] ?? "").slice(0, MAX_CODE_LENGTH);
  if (/^(?:General|@|)$/i.test(code)) return GENERAL;
  const spelled = portable(code);
  const isPlainDate = spelled === "yyyy-mm-dd" && code !== spelled;
  const currency = /[A-Z]{0,2}\p{Sc}|\b(?:USD|EUR|CNY|RMB|HKD|GBP|JPY)\b/u.exec(spelled.replace(/\[[^\]]*\]|_./g, ""));
  return { kind: kindOf(spelled), code: isPlainDate ? undefined : spelled, currency: currency?.[0], is1904 };
}

/** Excel stores 0.1 + 0.2 with all its binary error, and shows 15 digits. */
export function plainNumber(value: number): string {
  return Number.isInteger(value) ? String(value) : String(Number(value.toPrecision(15)));
}

/** A file's own text for a number, with the minus that it may have shown only as a colour. */
export function withSign(text: string, value: number): string {
  const isPlain = value >= 0 || !/[1-9]/.test(text) || /[-−–－(（<▲△▼▽↓负負]|\b[CD]R\b/i.test(text);
  return isPlain ? text : `-${text.trim()}`;
}

/** The number of a date in the usual system, whichever the workbook has. */
export function daysOf(value: number, { is1904, kind }: Format): number {
  return is1904 && (kind === "date" || (kind === "time" && value >= 1)) ? value + SHIFT_1904 : value;
}

const twoDigits = (value: number): string => (value < 10 ? `0${value}` : `${value}`);

export function clockOf(seconds: number): string {
  return `${twoDigits(Math.floor(seconds / 3600))}:${twoDigits(Math.floor(seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
}

/** Working out a date is slow, and a column holds the same ones many times. */
const knownDays = new Map<number, string>();

function dayOf(days: number): string {
  let day = knownDays.get(days);
  if (day === undefined) {
    if (knownDays.size > 20_000) knownDays.clear();
    // Excel counts a 29 February 1900 that never was.
    day = new Date((days + (days < 60 ? 1 : 0) - UNIX_EPOCH) * DAY_SECONDS * 1000).toISOString().slice(0, 10);
    knownDays.set(days, day);
  }
  return day;
}

/** A date, a date with a time, or a time. It gives nothing for any other kind, or for a number that no date has. */
export function isoOf(value: number, format: Format): string | undefined {
  const days = daysOf(value, format);
  if ((format.kind !== "date" && format.kind !== "time") || days < 0 || days > LAST_DAY) return undefined;
  const seconds = Math.round(days * DAY_SECONDS);
  if (days < 1 || (format.kind === "time" && value < 366)) return clockOf(Math.round(value * DAY_SECONDS));
  const day = dayOf(Math.floor(seconds / DAY_SECONDS));
  return seconds % DAY_SECONDS === 0 ? day : `${day} ${clockOf(seconds % DAY_SECONDS)}`;
}

/** The number that Excel has for an ISO date, with or without a time. */
export function serialOf(iso: string): number | undefined {
  const days = Date.parse(iso.includes("T") ? `${iso.slice(0, 19)}Z` : iso) / (DAY_SECONDS * 1000) + UNIX_EPOCH;
  return days >= 61 ? days : undefined;
}

/** A number padded with zeros, such as 000123 or 021-12345678. */
export function idOf(value: number, { code = "" }: Format): string {
  const pattern =
    code
      .split(";")[0]
      ?.replace(/[^-0 ]/g, "")
      .trim() ?? "";
  const places = pattern.replace(/[^0]/g, "").length;
  const digits = plainNumber(value).padStart(places, "0");
  if (!Number.isInteger(value) || value < 0) return plainNumber(value);
  let at = digits.length - places;
  return digits.slice(0, at) + pattern.replace(/0/g, () => digits[at++] ?? "");
}
