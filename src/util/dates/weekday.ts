import { tidy } from "../text.ts";
import type { Period } from "./calendar.ts";
import type { Ambiguity } from "./grammar.ts";
import { DAY_MS, type WallTime } from "./zone.ts";

/** A date that does not fall on the weekday that was written beside it. Weekdays count from 1, which is Monday. */
export interface Contradiction {
  day: WallTime;
  actual: number;
  stated: number;
}

/** Each weekday in English, Chinese, Japanese, Korean, German, French, Spanish, Portuguese, Italian and Russian. */
const NAMES = [
  "mon(?:day)?|Z[一1]|月曜日?|B[一月월]E|월요일|montag|lundi|lunes|segunda-feira|lunedì|понедельник",
  "tue(?:s|sday)?|Z[二2]|火曜日?|B[二火화]E|화요일|dienstag|mardi|martes|terça-feira|martedì|вторник",
  "wed(?:s|nesday)?|Z[三3]|水曜日?|B[三水수]E|수요일|mittwoch|mercredi|miércoles|quarta-feira|mercoledì|среда",
  "thu(?:rs?|rsday)?|Z[四4]|木曜日?|B[四木목]E|목요일|donnerstag|jeudi|jueves|quinta-feira|giovedì|четверг",
  "fri(?:day)?|Z[五5]|金曜日?|B[五金금]E|금요일|freitag|vendredi|viernes|sexta-feira|venerdì|пятница",
  "sat(?:urday)?|Z[六6]|土曜日?|B[六土토]E|토요일|samstag|samedi|sábado|sabato|суббота",
  "sun(?:day)?|Z[日天七7]|日曜日?|B[日일]E|일요일|sonntag|dimanche|domingo|domenica|воскресенье",
].map((names) =>
  names
    .replace("Z", "(?:[上下本这這]+[个個]?)?(?:[周週]|星期|[礼禮]拜)")
    // One character is a weekday only in brackets of its own.
    .replace("B", String.raw`(?<=[\p{Ps}<])`)
    .replace("E", String.raw`(?=[\p{Pe}>])`),
);
const WEEKDAY = new RegExp(
  String.raw`(?<![a-z])(?:on )?(?:(?:this|last|next) )?(?:(${NAMES.join(")|(")}))(?![a-z])\.?`,
  "u",
);
/** Without this, the weekday is itself the day, as in "Friday 15:00". */
const NAMES_A_DAY =
  /\d{8}|(?<![\d:])\d+[-/.]\d+(?![\d:]| ?[ap]\.?m)|月.*[\d一二三四五六七八九十]|\b(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)|yesterday|today|tomorrow|[前昨今明后後][天日晚早]/;

/** Takes out a weekday that stands beside a date, with the brackets around either. */
export function splitWeekday(text: string): { rest: string; weekday: number | undefined } {
  const lower = tidy(text).toLowerCase();
  const found = WEEKDAY.exec(lower);
  const rest = lower
    .replace(WEEKDAY, " ")
    .replace(/[\p{Ps}\p{Pe}<>,、·|]|(?<!\S)[-–—/:]+(?!\S)/gu, " ")
    .replace(/^\s*the /, "")
    // "Saturday morning, 19 December" has left its part of the day in front.
    .replace(/^\s*(morning|afternoon|evening|night|[早晚]上|[上中下]午) (.+)/, "$2 $1")
    .trim();
  if (!found || !NAMES_A_DAY.test(rest)) return { rest: text, weekday: undefined };
  return { rest, weekday: found.slice(1).findIndex(Boolean) + 1 };
}

const weekdayOf = (day: WallTime): number => new Date(day).getUTCDay() || 7;

/** Keeps the readings of a date that fall on a weekday. `meanings` gives the days that a reading can be, likeliest first. */
export function onWeekday(
  date: Period | Ambiguity | undefined,
  stated: number | undefined,
  meanings: (day: Period) => Period[],
): Period | Ambiguity | Contradiction | undefined {
  if (!date || stated === undefined) return date;
  const days = ("readings" in date ? date.readings : [date]).filter(({ start, end }) => end - start === DAY_MS);
  const meant = days.map(meanings);
  const readings = meant
    .flatMap((each) => each.filter(({ start }) => weekdayOf(start) === stated))
    .map(({ start, end }) => ({ start, end }));
  if (readings.length > 1) return { readings };
  const likeliest = meant[0]?.[0];
  return readings[0] ?? (likeliest && { day: likeliest.start, actual: weekdayOf(likeliest.start), stated });
}
