import { type Period, UNIT_MS } from "../util/dates/calendar.ts";
import { readPeriod } from "../util/dates/period.ts";
import type { Contradiction } from "../util/dates/weekday.ts";
import type { Zone } from "../util/dates/zone.ts";
import { quote } from "../util/text.ts";
import { isBlank } from "./arguments.ts";
import { Refusal } from "./result.ts";

/** In seconds since 1970, both inclusive. */
export interface TimeRange {
  since: number | undefined;
  until: number | undefined;
}

const MAX_DATE_LENGTH = 64;
/** Messages carry their time in 32 bits. */
export const LAST_SECOND: number = 2 ** 32 - 1;

function contradicted(name: string, given: string, { day, actual, stated }: Contradiction): Refusal {
  const date = new Date(day).toISOString().slice(0, 10);
  const zh = (weekday: number): string => `周${"一二三四五六日".charAt(weekday - 1)}`;
  const en = (weekday: number): string =>
    new Date(day + (weekday - actual) * UNIT_MS.day).toLocaleDateString("en", { weekday: "long", timeZone: "UTC" });
  return new Refusal("invalid_argument", {
    zh: `${name} 的日期 ${given} 与星期不符：${date} 是${zh(actual)}，不是${zh(stated)}。请确认是哪一天，再只写年-月-日`,
    en: `${name} has a weekday that does not fit its date: ${given}. ${date} is a ${en(actual)}, not a ${en(stated)}. Check which day is meant, and write it as year-month-day.`,
  });
}

function periodOf(name: string, value: unknown, zone: Zone, nowMs: number): Period | undefined {
  if (isBlank(value)) return undefined;
  const text = value instanceof Date ? value.toJSON() : typeof value === "number" ? String(value) : value;
  const period = typeof text === "string" && text.length <= MAX_DATE_LENGTH ? readPeriod(text, zone, nowMs) : undefined;
  const given = quote(value, 40);
  if (!period) {
    throw new Refusal("invalid_argument", {
      zh: `无法识别 ${name} 的日期 ${given}。请写 2026-01-31、2026-01-31 14:30、昨天、上个月 或 3天前`,
      en: `${name} is not a date: ${given}. Write 2026-01-31, 2026-01-31 14:30, yesterday, last month or 3 days ago.`,
    });
  }
  if ("start" in period) return period;
  if ("stated" in period) throw contradicted(name, given, period);
  const [one, other] = period.readings.map(({ start }) => new Date(start).toISOString().slice(0, 10));
  throw new Refusal("invalid_argument", {
    zh: `${name} 的日期 ${given} 有歧义。请按年-月-日写成 ${one} 或 ${other}`,
    en: `${name} is ambiguous: ${given}. Write it as year-month-day: ${one} or ${other}.`,
  });
}

function secondOf(ms: number): number {
  return Math.min(LAST_SECOND, Math.max(0, Math.floor(ms / 1000)));
}

/** "1 March" to "31 March", asked in the middle of March, ends on a day that is still to come. So may "Friday". */
function upcoming({ start, next }: Period, nowMs: number): Period | undefined {
  return next && next.start - nowMs < Math.max(nowMs - start, UNIT_MS.week) ? next : undefined;
}

/** `since` is the start of what it names, and `until` the end: both set to `last month` give that whole month. */
export function parseRange(request: { since?: unknown; until?: unknown }, zone: Zone, nowMs: number): TimeRange {
  let first = periodOf("since", request.since, zone, nowMs);
  let last = periodOf("until", request.until, zone, nowMs);
  // Nothing has been said since a time that is still to come, so on the 5th, 月底 is the end of last month.
  if (first?.previous && first.start > nowMs) {
    first = first.previous;
    if (last?.previous && last.start > nowMs && last.previous.end > first.start) last = last.previous;
  }
  if (first && last && last.end <= first.start) last = upcoming(last, nowMs) ?? last;
  if (first && last && last.end <= first.start) {
    throw new Refusal("invalid_argument", {
      zh: "since 晚于 until：请把较早的日期写在 since",
      en: "since is later than until. Write the earlier date as since.",
    });
  }
  return { since: first && secondOf(first.start), until: last && secondOf(last.end - 1) };
}
