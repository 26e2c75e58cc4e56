import { tidy } from "../text.ts";
import { around, shift, UNIT_MS } from "./calendar.ts";
import { dayFirst, plainClock, splitClock, spokenHour } from "./clock.ts";
import { readDate, unitOf } from "./grammar.ts";
import { plainSpelling } from "./spelling.ts";
import { onWeekday, splitWeekday } from "./weekday.ts";
import { DAY_MS, HALF_DAY_MS, type WallTime, type Zone } from "./zone.ts";

const FROM_NOW = /^(?:in |after )?(\d{1,6}) ?个?([a-z]+|秒钟?|分钟|小时|天|周|月)(?: from now| later| ?[之以]?后)?$/;
const LAST_MOMENT = Date.UTC(9999, 0);
/** Spellings that only a moment has. As a period, 中午 is some hours long. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^on /, ""],
  [/\b(in|after) an? (?!quarter)/, "$1 1 "],
  [/中午$/, "12:00"],
];
const MIDNIGHT = /(?:at )?(?:12 )?midnight$|(?:午夜|半夜)(?:12点|0点|零点|十二点)?$/i;
const DAYS_AHEAD = new Map([
  ["后天", 2],
  ["大后天", 3],
]);

function later(now: WallTime, text: string): WallTime | undefined {
  const [, count, word] = FROM_NOW.exec(text) ?? [];
  const unit = unitOf(word);
  const moment = unit && shift(now, Number(count), unit);
  return moment !== undefined && moment < LAST_MOMENT ? moment : undefined;
}

/** For each reading of a text, of which 01/02/2027 has two, the starts of the days that it can mean, earliest first. */
function readingsOf(day: string, weekday: number | undefined, now: WallTime): WallTime[][] {
  const [, inNextWeek] = /^(?:next |下1?个?(?=周))(.+)$/.exec(day) ?? [];
  const ahead = DAYS_AHEAD.has(day) ? shift(now, DAYS_AHEAD.get(day) ?? 0, "day") : later(now, day);
  // The grammar looks back, so from next Sunday it finds a day of next week.
  const from = inNextWeek ? around(now, "week").end + UNIT_MS.week - 1 : now;
  const named = ahead === undefined ? readDate(inNextWeek ?? day, from) : around(ahead, "day");
  const date = onWeekday(named, weekday, (it) => [it.end <= now ? (it.next ?? it) : it]);
  return (date && "readings" in date ? date.readings : date && "start" in date ? [date] : [])
    .filter(({ start, end }) => end - start === DAY_MS)
    .map(({ start, next }) => (next && !inNextWeek ? [start, next.start] : [start]));
}

/** What "midnight" on a day means: the end of today or of a night, and for any other day either of its ends. */
function midnightOf(day: string, weekday: number | undefined, zone: Zone, nowMs: number): number[] {
  const isNight = /^(?:today)?$|晚上$/.test(day);
  const isAhead = (wall: WallTime): boolean => zone.instant(wall) > nowMs;
  return readingsOf(day.replace(/ ?晚上$/, "") || "today", weekday, zone.wallTime(nowMs))
    .flatMap((starts) => starts.find((start) => isAhead(start + DAY_MS)) ?? [])
    .flatMap((start) => (isNight || !isAhead(start) ? [start + DAY_MS] : [start, start + DAY_MS]))
    .map((wall) => zone.instant(wall));
}

/**
 * The moments that a text can name, in milliseconds since 1970: none for a text without a time of day, and two where
 * only its author can say which. "Friday 15:00" and "9:00" are the next such times, and only a text that names its day
 * can be in the past.
 */
export function readMoments(text: string, zone: Zone, nowMs: number): number[] {
  const { rest, weekday } = splitWeekday(text);
  const written = dayFirst(tidy(rest));
  if (MIDNIGHT.test(written))
    return midnightOf(plainSpelling(written.replace(MIDNIGHT, "")).replace(/^on /, ""), weekday, zone, nowMs);
  const plain = plainClock(
    SPELLINGS.reduce((so, spelling) => so.replace(...spelling), plainSpelling(written.replace("午夜", "晚上"))),
  );
  const now = zone.wallTime(nowMs);
  const ahead = later(now, plain);
  // Hours pass whatever the clocks do, but "in 2 days" keeps the time of day.
  if (ahead !== undefined)
    return [/[天周月]|\d ?(?:d|w|mo|q|y)/.test(plain) ? zone.instant(ahead) : nowMs + ahead - now];
  const { day, clock } = splitClock(plain.replace(/^大?后天|[天周]后/, "$& "));
  if (!clock || clock === "impossible" || clock.lengthMs > UNIT_MS.minute) return [];
  const at = (wall: WallTime): number => (clock.offsetMs === undefined ? zone.instant(wall) : wall - clock.offsetMs);
  const today = around(now, "day").start;
  const named = readingsOf(day, weekday, now);
  if (named.length === 0) return [];
  const namesNoDay = (day === "today" || day === "yesterday") && !plain.includes(day);
  const spoken = spokenHour(plain);
  // Nobody means three at night, unless it is night already. Said in the afternoon, "at 9" is this evening.
  const isSmall = spoken >= 1 && spoken <= 6;
  const [early, late] = [today + clock.ms, today + clock.ms + HALF_DAY_MS];
  if (day === "today" && isSmall && early > now) return [at(early), at(late)];
  if (day === "today" && spoken > 0 && now >= today + HALF_DAY_MS && early <= now && late > now) return [at(late)];
  const ms = clock.ms + (isSmall ? HALF_DAY_MS : 0);
  const readings = namesNoDay ? [[today - DAY_MS, today, today + DAY_MS]] : named;
  return readings.flatMap((starts) => {
    const moments = starts.map((start) => at(start + ms));
    return moments.find((moment) => moment > nowMs) ?? moments.at(-1) ?? [];
  });
}
