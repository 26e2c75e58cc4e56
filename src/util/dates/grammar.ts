import { around, dated, latest, type Period, shift, type Unit } from "./calendar.ts";
import { readPart } from "./parts.ts";
import type { WallTime } from "./zone.ts";

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split(" ");
const NEAR_DAYS = ["yesterday", "today", "tomorrow"];

const UNITS: readonly (readonly [RegExp, Unit])[] = [
  [/^(?:s|secs?|seconds?|秒钟?)$/, "second"],
  [/^(?:mins?|minutes?|分钟)$/, "minute"],
  [/^(?:h|hrs?|hours?|小时)$/, "hour"],
  [/^(?:d|days?|天|日)$/, "day"],
  [/^(?:w|weeks?|周)$/, "week"],
  [/^(?:mo|months?|月)$/, "month"],
  [/^(?:quarters?|季度)$/, "quarter"],
  [/^half$/, "half"],
  [/^(?:y|years?|年)$/, "year"],
];

/** Both readings of a date such as 01/02/2026. */
export interface Ambiguity {
  readings: Period[];
}

type Reading = Period | Ambiguity | undefined;
type Parts = readonly (string | undefined)[];

export const unitOf = (word = ""): Unit | undefined => UNITS.find(([pattern]) => pattern.test(word))?.[1];
const numberOf = (text: string | undefined): number | undefined => (text === undefined ? undefined : Number(text));

/** From 1, for a name or its first three letters or more. 0 for anything else. */
function ordinal(names: string[], word = ""): number {
  return word.length < 3 ? 0 : names.findIndex((name) => name.startsWith(word)) + 1;
}

function onDate(now: WallTime, year: string | undefined, month: number, day: string | undefined): Period | undefined {
  return year === undefined ? latest(now, month, numberOf(day)) : dated(Number(year), month, numberOf(day));
}

/** `last month` is the whole of the month before this one. In a week or a year, a part of it can be named. */
function periodBack(now: WallTime, count: number, unit: Unit | undefined, part: string | undefined): Reading {
  if (!unit) return undefined;
  const period = around(shift(now, -count, unit), unit);
  if (part === undefined) return period;
  const start = new Date(period.start);
  const [, month, day] = /^(?:(\d{1,2}) ?月份? ?)?(?:(\d{1,2}) ?[日号]?)?$/.exec(part) ?? [];
  if (unit === "year" && month) return dated(start.getUTCFullYear(), Number(month), numberOf(day));
  if (unit === "month" && day && !month) return dated(start.getUTCFullYear(), start.getUTCMonth() + 1, Number(day));
  const isWeekday = unit === "week" && /^[1-7]$/.test(part);
  return isWeekday ? around(shift(period.start, Number(part) - 1, "day"), "day") : undefined;
}

/** `3 weeks ago` is a day, not a week. */
function ago(now: WallTime, count: number, unit: Unit | undefined): Period | undefined {
  const isShort = unit === "second" || unit === "minute" || unit === "hour";
  return unit && around(shift(now, -count, unit), isShort ? "minute" : "day");
}

function recent(now: WallTime, count: number, unit: Unit | undefined): Reading {
  const first = ago(now, count, unit);
  return first && { start: first.start, end: around(now, "minute").end };
}

function weekday(now: WallTime, day: number, which: string | undefined): Reading {
  if (day === 0) return undefined;
  const inThisWeek = shift(around(now, "week").start, day - 1, "day");
  const isTooLate = which !== "this" && inThisWeek > (which === "last" ? shift(now, -1, "day") : now);
  const start = shift(inThisWeek, isTooLate ? -1 : 0, "week");
  return { ...around(start, "day"), next: which ? undefined : around(shift(start, 1, "week"), "day") };
}

function eitherOrder([first, second, year]: Parts, now: WallTime): Reading {
  const readings = [onDate(now, year, Number(first), second), onDate(now, year, Number(second), first)];
  const [one, other] = readings;
  return one && other && one.start !== other.start ? { readings: [one, other] } : (one ?? other);
}

function numeric([year, month, day]: Parts): Reading {
  return dated(Number(year), numberOf(month), numberOf(day));
}

const RULES: readonly (readonly [RegExp, (parts: Parts, now: WallTime) => Reading])[] = [
  [/^(\d{4})(?:[-/. ](\d{1,2})(?:[-/. ](\d{1,2}))?)?$/, numeric],
  [/^(\d{4})(\d\d)(\d\d)$/, numeric],
  [/^(\d{4}) ?年 ?(?:(\d{1,2}) ?月份? ?(?:(\d{1,2}) ?[日号]?)?)?$/, numeric],
  [/^(\d{1,2}) ?月份? ?(?:(\d{1,2}) ?[日号]?)?$/, ([month, day], now) => latest(now, Number(month), numberOf(day))],
  [/^(\d{1,2})[-/.](\d{1,2})(?:[-/.](\d{4}))?$/, eitherOrder],
  [/^([a-z]+)\.?(?: (\d{1,2}))?(?: (\d{4}))?$/, ([m, day, year], now) => onDate(now, year, ordinal(MONTHS, m), day)],
  [/^(\d{1,2})[ -]([a-z]+)\.?(?:[ -](\d{4}))?$/, ([day, m, year], now) => onDate(now, year, ordinal(MONTHS, m), day)],
  [/^last ([a-z]+)$/, ([m], now) => latest(around(now, "month").start - 1, ordinal(MONTHS, m))],
  [
    /^([a-z]+) (?:of )?(this|last) year$/,
    ([m, which], now) => periodBack(now, which === "last" ? 1 : 0, "year", `${ordinal(MONTHS, m)}月`),
  ],
  [/^now$/, (_, now) => around(now, "second")],
  [/^(yesterday|today|tomorrow)$/, ([word = ""], now) => ago(now, 1 - NEAR_DAYS.indexOf(word), "day")],
  [
    /^(this|last) (\S+)(?: (.+))?$/,
    ([which, unit, part], now) => periodBack(now, which === "last" ? 1 : 0, unitOf(unit), part),
  ],
  [/^(\d) (\S+) back(?: (.+))?$/, ([count, unit, part], now) => periodBack(now, Number(count), unitOf(unit), part)],
  [/^(\d{1,4}) ?(\D+?)(?: ago)$/, ([count, unit], now) => ago(now, Number(count), unitOf(unit))],
  [
    /^(\d{1,4}) ?个?([a-z]{2,}|[hdwy]|分钟|小时|天|周|(?<=个)(?:月|季度)|(?<=^\d)年)$/,
    ([count, unit], now) => ago(now, Number(count), unitOf(unit)),
  ],
  [
    /^(?:the )?(?:last|past) (?:(\d{1,4}) )?(\S+)$/,
    ([count = "1", unit], now) => recent(now, Number(count), unitOf(unit)),
  ],
  [/^(?:(this|last) )?([a-z]+)$/, ([which, name], now) => weekday(now, ordinal(WEEKDAYS, name), which)],
  [/^周([1-7])$/, ([day], now) => weekday(now, Number(day), undefined)],
];

function byRules(plain: string, now: WallTime): Reading {
  for (const [pattern, read] of RULES) {
    const parts = pattern.exec(plain)?.slice(1);
    const reading = parts && read(parts, now);
    if (reading) return reading;
  }
  return undefined;
}

/** Reads a date, without a time of day, that has been through `plainSpelling`. */
export function readDate(plain: string, now: WallTime): Reading {
  // Two levels are enough for "the end of Q3 2026", and each further one would double the work.
  const within =
    (depth: number) =>
    (text: string): Period | undefined => {
      const whole = byRules(text, now) ?? (depth > 0 ? readPart(text, now, within(depth - 1)) : undefined);
      return whole && "start" in whole ? whole : undefined;
    };
  return byRules(plain, now) ?? readPart(plain, now, within(1));
}
