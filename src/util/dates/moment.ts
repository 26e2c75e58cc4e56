import { around, shift, UNIT_MS } from "./calendar.ts";
import { splitClock } from "./clock.ts";
import { readDate, unitOf } from "./grammar.ts";
import { plainSpelling } from "./spelling.ts";
import { DAY_MS, type WallTime, type Zone } from "./zone.ts";

const FROM_NOW = /^(?:in |after )?(\d{1,6}) ?个?([a-z]+|秒钟?|分钟|小时|天|周|月)(?: from now| later| ?[之以]?后)?$/;
const LAST_MOMENT = Date.UTC(9999, 0);
/** "At 3" and "3点" with no part of the day. Nobody means three at night. */
const SMALL_HOUR = /(?<=\bat )[1-6]$|(?<!\d)[1-6](?=点)/;
const DAYS_AHEAD = new Map([
  ["后天", 2],
  ["大后天", 3],
]);

function later(now: WallTime, text: string): WallTime | undefined {
  const [, count, word = ""] = FROM_NOW.exec(text) ?? [];
  const unit = /^(?:s|secs?|seconds?|秒钟?)$/.test(word) ? "second" : unitOf(word);
  const moment = unit && shift(now, Number(count), unit);
  return moment !== undefined && moment < LAST_MOMENT ? moment : undefined;
}

/** The starts of the days that a text can mean, earliest first. */
function daysOf(day: string, now: WallTime): WallTime[] {
  const [, inNextWeek] = /^(?:next |下1?个?(?=周))(.+)$/.exec(day) ?? [];
  const ahead = DAYS_AHEAD.has(day) ? shift(now, DAYS_AHEAD.get(day) ?? 0, "day") : later(now, day);
  if (ahead !== undefined) return [around(ahead, "day").start];
  // The grammar looks back, so from next Sunday it finds a day of next week.
  const date = inNextWeek ? readDate(inNextWeek, around(now, "week").end + UNIT_MS.week - 1) : readDate(day, now);
  if (!date || "readings" in date || date.end - date.start !== DAY_MS) return [];
  return date.next && !inNextWeek ? [date.start, date.next.start] : [date.start];
}

/**
 * The moment that a text names, in milliseconds since 1970. "Friday 15:00" and "9:00" are the next such times, and only
 * a text that names its day can be in the past. Nothing for a text without a time of day.
 */
export function readMoment(text: string, zone: Zone, nowMs: number): number | undefined {
  const plain = plainSpelling(text.replace(/半个?小时|half an hour/i, "30分钟"))
    .replace(/^on /, "")
    .replace(/\b(in|after) an? /, "$1 1 ")
    .replace(/\bnoon$/, "12:00");
  const now = zone.wallTime(nowMs);
  const ahead = later(now, plain);
  // Hours pass whatever the clocks do, but "in 2 days" keeps the time of day.
  if (ahead !== undefined) return /[天周月]|\d ?(?:d|w|mo|y)/.test(plain) ? zone.instant(ahead) : nowMs + ahead - now;
  const spaced = plain.replace(/^大?后天|[天周]后/, "$& ").replace(/^at /, " at ");
  const { day, clock } = splitClock(
    /[晨上午晚]/.test(plain) ? spaced : spaced.replace(SMALL_HOUR, (hour) => String(Number(hour) + 12)),
  );
  if (!clock || clock === "impossible" || clock.lengthMs > UNIT_MS.minute) return undefined;
  const today = around(now, "day").start;
  const namesNoDay = (day === "today" || day === "yesterday") && !plain.includes(day);
  const moments = (namesNoDay ? [today - DAY_MS, today, today + DAY_MS] : daysOf(day, now)).map((start) =>
    clock.offsetMs === undefined ? zone.instant(start + clock.ms) : start + clock.ms - clock.offsetMs,
  );
  return moments.find((moment) => moment > nowMs) ?? moments.at(-1);
}
