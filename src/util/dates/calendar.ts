import { DAY_MS, type WallTime } from "./zone.ts";

export type Unit = "second" | "minute" | "hour" | "day" | "week" | "month" | "quarter" | "half" | "year";

/** A stretch of the calendar. `end` is exclusive. */
export interface Period {
  start: WallTime;
  end: WallTime;
  /** For a date without a year or a week, such as "Friday": its next occurrence. */
  next?: Period | undefined;
  /** For one such as "the end of the month", which may be still to come: the one before it. */
  previous?: Period | undefined;
}

export const UNIT_MS = { second: 1000, minute: 60_000, hour: 3_600_000, day: DAY_MS, week: 7 * DAY_MS } as const;

const UNIT_MONTHS = { month: 1, quarter: 3, half: 6, year: 12 } as const;

const MONDAY = Date.UTC(1970, 0, 5);

const isInMonths = (unit: Unit): unit is keyof typeof UNIT_MONTHS => unit in UNIT_MONTHS;

/** A month after 31 January is the last day of February. */
export function shift(time: WallTime, count: number, unit: Unit): WallTime {
  if (!isInMonths(unit)) return time + count * UNIT_MS[unit];
  const date = new Date(time);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + count * UNIT_MONTHS[unit]];
  const day = Math.min(date.getUTCDate(), new Date(Date.UTC(year, month + 1, 0)).getUTCDate());
  return Date.UTC(year, month, day) + (time % DAY_MS);
}

/** The day, week or other unit that a time falls in. A week starts on Monday. */
export function around(time: WallTime, unit: Unit): Period {
  const date = new Date(time);
  const start = isInMonths(unit)
    ? Date.UTC(date.getUTCFullYear(), date.getUTCMonth() - (date.getUTCMonth() % UNIT_MONTHS[unit]))
    : MONDAY + Math.floor((time - MONDAY) / UNIT_MS[unit]) * UNIT_MS[unit];
  return { start, end: shift(start, 1, unit) };
}

/** Nothing for a date that does not exist. */
export function dated(year: number, month?: number, day?: number): Period | undefined {
  const date = new Date(Date.UTC(year, (month ?? 1) - 1, day ?? 1));
  if (year < 1970 || date.getUTCMonth() + 1 !== (month ?? 1) || date.getUTCDate() !== (day ?? 1)) return undefined;
  return around(date.getTime(), day !== undefined ? "day" : month !== undefined ? "month" : "year");
}

/** The latest such date that has begun. */
export function latest(now: WallTime, month: number, day?: number): Period | undefined {
  const thisYear = new Date(now).getUTCFullYear();
  // 29 February can be eight years back.
  for (let year = thisYear; year >= thisYear - 8; year--) {
    const period = dated(year, month, day);
    if (period && period.start <= now) return { ...period, next: dated(year + 1, month, day) };
  }
  return undefined;
}
