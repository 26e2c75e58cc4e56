import { idOf, isoOf, plainNumber } from "../formats.ts";
import type { Cell } from "../model.ts";

/** What a cell is to a query. */
export type Value =
  | { kind: "number"; value: number; currency?: string | undefined }
  /** `zone` is the minutes by which its clock is ahead of UTC, if it says so. */
  | { kind: "date"; value: string; zone?: number | undefined }
  /** An `id` is figures that a number would spoil, and a `blank` is a dash or the like that stands for no value. */
  | { kind: "time" | "id" | "text" | "blank"; value: string }
  | { kind: "uncalculated"; value: null };

/** How a column spells what countries spell differently. */
export interface Spelling {
  hasDecimalComma: boolean;
  isDayFirst: boolean;
}

/** No number or date is longer. */
const MAX_LENGTH = 40;
const CURRENCY = String.raw`[A-Z]{0,2}\p{Sc}|USD|EUR|CNY|RMB|HKD|GBP|JPY`;
const AMOUNT = new RegExp(
  String.raw`^(\()?([-+])? ?(${CURRENCY})? ?(\()?([-+])? ?([\d.,](?:[\d.,' ]*[\d.])?)(e[-+]?\d{1,2})? ?([%‰万亿])? ?(${CURRENCY}|元)?(\)|-)?$`,
  "iu",
);
const WITH_POINT = /^(?:\d*|[1-9]\d{0,2}(?:([,' ])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$/;
const WITH_COMMA = /^(?:\d+|[1-9]\d{0,2}([.' ])\d{3}(?:\1\d{3})*)(?:,\d+)?$/;
const POWERS: Record<string, number> = { "%": -2, "‰": -3, 万: 4, 亿: 8 };

const CLOCK = String.raw`(上午|下午)? ?(\d\d?)[:时](\d\d?)(?:[:分](?:(\d\d?)(?:\.\d+)?秒?)?)? ?([AP]M)?`;
const TIME = new RegExp(`^${CLOCK}$`, "i");
const ZONE = String.raw`(?<utc>Z|UTC|GMT)? ?(?:(?<sign>[-+])(?<hours>[01]?\d)(?::?(?<minutes>[0-5]\d))?)?`;
const DATE_AND_TIME = new RegExp(String.raw`^(.+?)(?:[T ,]+|(?<=日))(${CLOCK}) ?${ZONE}$`, "i");
const YEAR_FIRST = /^(\d{4})(?:([-/.])(\d\d?)\2(\d\d?)| ?年 ?(\d\d?) ?月 ?(\d\d?) ?[日号]?)$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|(?<=\/)\d\d)$/;
const MONTH_IN_WORDS = /^(?:(\d\d?)[- ]([a-z]{3,9})\.?|([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?),?[- ](\d{4}|\d\d)$/i;
const MONTHS = "january february march april may june july august september october november december".split(" ");
/** Most texts can be told from numbers and dates by their start, which spares the slower patterns. */
const STARTS_A_VALUE =
  /^[\s(+.（＋－．−-]*(?:[A-Z]{0,2}[$¢-¥₠-₿＄￠-￦]|USD|EUR|CNY|RMB|HKD|GBP|JPY|[上下]午|(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*)?[\s(+.（－−-]*[\d０-９]/i;
const BLANK = /^(?:[-–—/\\]{0,3}|n\/?a|null|nan|none|无)$/i;

const padded = (figures: string | number): string => String(figures).padStart(2, "0");

function normalized(text: string): string {
  // Only full-width forms and spaces are changed. Unicode's own normalizing would make 102 of 10².
  if (!/[\t\n\xa0\u2000-\u202f\u3000−！-￥]/.test(text)) return text.trim();
  return text
    .replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/\s/g, " ")
    .replaceAll("−", "-")
    .replaceAll("￥", "¥")
    .trim();
}

function amountIn(text: string, hasDecimalComma: boolean): Value | undefined {
  const match = AMOUNT.exec(text);
  if (!match) return undefined;
  const [, open, sign, before, lateOpen, lateSign, figures, exponent, scale = "", after, end] = match;
  if (figures === undefined || !(hasDecimalComma ? WITH_COMMA : WITH_POINT).test(figures)) return undefined;
  if (((open ?? lateOpen) !== undefined) !== (end === ")") || !/\d/.test(figures)) return undefined;
  // Without a point or a sign, 12E3 is more likely a code.
  if (exponent && !/[.,+-]/.test(figures + exponent)) return undefined;
  const digits = hasDecimalComma ? figures.replace(/[.' ]/g, "").replace(",", ".") : figures.replace(/[,' ]/g, "");
  const power = Number(exponent?.slice(1) ?? 0) + (POWERS[scale] ?? 0);
  const size = Number(power === 0 ? digits : `${digits}e${power}`);
  const isNegative = end !== undefined || (sign ?? lateSign) === "-";
  return { kind: "number", value: isNegative ? -size : size, currency: (before ?? after)?.replace("元", "¥") };
}

function timeIn(text: string): string | undefined {
  const [, chinese, hours, minutes = "", seconds = "0", latin] = TIME.exec(text) ?? [];
  const half = (chinese ?? latin)?.toUpperCase();
  const hour = half ? (Number(hours) % 12) + (half === "PM" || half === "下午" ? 12 : 0) : Number(hours);
  if (!(hour < 24 && Number(minutes) < 60 && Number(seconds) < 60) || /:\d$/.test(text)) return undefined;
  return `${padded(hour)}:${padded(minutes)}:${padded(seconds)}`;
}

function partsOfDay(text: string, isDayFirst: boolean): (string | number | undefined)[] {
  const usual = YEAR_FIRST.exec(text);
  if (usual) return [usual[1], usual[3] ?? usual[5], usual[4] ?? usual[6]];
  const [, first, , second, year] = YEAR_LAST.exec(text) ?? [];
  if (year) return isDayFirst ? [year, second, first] : [year, first, second];
  const words = MONTH_IN_WORDS.exec(text);
  const name = (words?.[2] ?? words?.[3])?.toLowerCase();
  return name ? [words?.[5], MONTHS.findIndex((it) => it.startsWith(name)) + 1, words?.[1] ?? words?.[4]] : [];
}

function dayIn(text: string, isDayFirst: boolean): string | undefined {
  const [written = 0, month = 0, day = 0] = partsOfDay(text, isDayFirst).map(Number);
  // As Excel reads a year of two figures.
  const year = written < 100 ? written + (written < 30 ? 2000 : 1900) : written;
  if (year < 1000 || month < 1 || month > 12 || day < 1) return undefined;
  if (day > 28 && Date.UTC(year, month - 1, day) >= Date.UTC(year, month, 1)) return undefined;
  return `${year}-${padded(month)}-${padded(day)}`;
}

function dateIn(text: string, isDayFirst: boolean): Value | undefined {
  if (!/[:时]/.test(text)) {
    const value = dayIn(text, isDayFirst);
    return value === undefined ? undefined : { kind: "date", value };
  }
  const match = DATE_AND_TIME.exec(text);
  const [day, time] = [dayIn(match?.[1] ?? "", isDayFirst), timeIn(match?.[2]?.trim() ?? "")];
  const { utc, sign, hours = 0, minutes = 0 } = match?.groups ?? {};
  // In "2026-03-04 09:00-10:00", the end is the end of a meeting.
  if (!day || !time || (sign === "-" && / \d\d?:\d\d ?-\d\d?(?::\d\d)?$/.test(text))) return undefined;
  const zone = (utc ?? sign) ? (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) : undefined;
  return { kind: "date", value: time === "00:00:00" ? day : `${day} ${time}`, zone };
}

function valueOfText(written: string, { hasDecimalComma, isDayFirst }: Spelling): Value {
  if (written.length > MAX_LENGTH || !STARTS_A_VALUE.test(written)) {
    const value = written.trim();
    return { kind: value.length <= 4 && BLANK.test(value) ? "blank" : "text", value };
  }
  const text = normalized(written);
  if (/^(?:0\d+|\d{16,}|\+\d{10,})$/.test(text)) return { kind: "id", value: text };
  if (!hasDecimalComma && /^-?\d+(?:\.\d+)?$/.test(text))
    return { kind: "number", value: Number(text), currency: undefined };
  if (/^[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/.test(text)) return { kind: "date", value: text };
  const amount = amountIn(text, hasDecimalComma);
  if (amount) return amount;
  const date = dateIn(text, isDayFirst);
  if (date) return date;
  const time = timeIn(text);
  return time ? { kind: "time", value: time } : { kind: "text", value: written.trim() };
}

export function valueOf({ number, text = "", style: { format }, isUncalculated }: Cell, spelling: Spelling): Value {
  if (isUncalculated) return { kind: "uncalculated", value: null };
  if (number === undefined) return valueOfText(text, spelling);
  if (format.kind === "id") return { kind: "id", value: idOf(number, format) };
  const iso = isoOf(number, format);
  if (iso !== undefined) return iso.includes("-") ? { kind: "date", value: iso } : { kind: "time", value: iso };
  if (Math.abs(number) >= 1e15 && Math.abs(number) < 1e21) return { kind: "id", value: plainNumber(number) };
  return { kind: "number", value: number, currency: format.currency };
}

/**
 * What one text shows of its column's spelling. `either` is a date that could start with its day or its month. A loose
 * point or comma, as in 1.200, could start the decimals or part the thousands.
 */
export type Clue =
  | "point"
  | "comma"
  | "loosePoint"
  | "looseComma"
  | "dayFirst"
  | "monthFirst"
  | "either"
  | "eitherWithDots";

export function clueIn(written: string): Clue | undefined {
  if (written.length > MAX_LENGTH || !/^\D{0,6}(?:\d[\d' ]*[.,]|\d\d?[-/])\d/.test(written)) return undefined;
  const text = normalized(written);
  const [, first, separator, second] = /^(\d\d?)([-/.])(\d\d?)\2(?:\d{4}|(?<=\/)\d\d)(?:[ ,]|$)/.exec(text) ?? [];
  if (first !== undefined) {
    if (Number(first) > 12 || Number(second) > 12) return Number(first) > 12 ? "dayFirst" : "monthFirst";
    return separator === "." ? "eitherWithDots" : "either";
  }
  const figures = AMOUNT.exec(text)?.[6];
  if (figures === undefined) return undefined;
  const [isWithPoint, isWithComma] = [WITH_POINT.test(figures), WITH_COMMA.test(figures)];
  if (isWithPoint !== isWithComma) return isWithPoint ? "point" : "comma";
  if (!isWithPoint || /[%‰万亿]/.test(text)) return undefined;
  return figures.includes(".") ? "loosePoint" : figures.includes(",") ? "looseComma" : undefined;
}
