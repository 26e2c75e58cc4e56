import { tidy } from "../text.ts";
import { around, shift, UNIT_MS } from "./calendar.ts";
import { splitClock } from "./clock.ts";
import { readDate, unitOf } from "./grammar.ts";
import { plainSpelling } from "./spelling.ts";
import { DAY_MS, type WallTime, type Zone } from "./zone.ts";

const FROM_NOW = /^(?:in |after )?(\d{1,6}) ?个?([a-z]+|秒钟?|分钟|小时|天|周|月)(?: from now| later| ?[之以]?后)?$/;
const LAST_MOMENT = Date.UTC(9999, 0);
/** An hour as people say it, which leaves open which half of the day is meant. `09:30` and `10:30` are by the 24-hour clock. */
const SPOKEN_HOUR =
  /(?<=\bat )(?:1[0-2]|[1-9])(?=(?::\d\d)?$)|(?<!\d)(?:1[0-2]|[1-9])(?=点)|(?<![\d:t+-])[1-9](?=:\d\d$)/;
const HALF_DAY_MS = DAY_MS / 2;
/** Other ways to say a time of day, after `plainSpelling`, in the form that `splitClock` reads. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^on /, ""],
  [/\b(in|after) an? (?!quarter)/, "$1 1 "],
  [/(?:at )?(?:12 )?\b(?:noon|midday)$|(?:中午|正午)$/, "12:00"],
  [/(?:at )?(\d+) ?o['’]? ?clock/, "at $1"],
  [/(?<=点)[钟整]/, ""],
  [/点 ?1刻$/, "点15"],
  [/点 ?3刻$/, "点45"],
  [/(?:at )?half past (\d+)/, "at $1:30"],
  [/(?:at )?(?:a )?quarter past (\d+)/, "at $1:15"],
  [/(?<=(?:^| )\d{1,2})\.(?=\d\d ?[ap]\.?m)/, ":"],
  [/(?:at )?(\d{1,2}(?::\d\d)?) (?:in the |at )(上午|下午|晚上)$/, "$2 at $1"],
];
/** A time that stands before its day, as in "noon tomorrow" and "3pm on Friday". */
const TIME_FIRST =
  /^(?:at )?(noon|midday|midnight|\d{1,2}(?:[:.]\d\d)?(?: ?[ap]m)?) (?:on )?((?:tonight|tomorrow|next|this|[a-z]+day)\b\D*)$/i;
const MIDNIGHT = /(?:at )?(?:12 )?midnight$|(?:午夜|半夜)(?:12点|0点|零点|十二点)?$/i;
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

/** For each reading of a text, of which 01/02/2027 has two, the starts of the days that it can mean, earliest first. */
function readingsOf(day: string, now: WallTime): WallTime[][] {
  const [, inNextWeek] = /^(?:next |下1?个?(?=周))(.+)$/.exec(day) ?? [];
  const ahead = DAYS_AHEAD.has(day) ? shift(now, DAYS_AHEAD.get(day) ?? 0, "day") : later(now, day);
  if (ahead !== undefined) return [[around(ahead, "day").start]];
  // The grammar looks back, so from next Sunday it finds a day of next week.
  const date = inNextWeek ? readDate(inNextWeek, around(now, "week").end + UNIT_MS.week - 1) : readDate(day, now);
  return (date && "readings" in date ? date.readings : date ? [date] : [])
    .filter(({ start, end }) => end - start === DAY_MS)
    .map(({ start, next }) => (next && !inNextWeek ? [start, next.start] : [start]));
}

/** What "midnight" on a day means: the end of today or of a night, and for any other day either of its ends. */
function midnightOf(day: string, zone: Zone, nowMs: number): number[] {
  const isNight = /^(?:today)?$|晚上$/.test(day);
  const isAhead = (wall: WallTime): boolean => zone.instant(wall) > nowMs;
  return readingsOf(day.replace(/ ?晚上$/, "") || "today", zone.wallTime(nowMs))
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
  const written = tidy(text)
    .replace(TIME_FIRST, "$2 at $1")
    .replace(/半个?小时|half an hour/i, "30分钟");
  if (MIDNIGHT.test(written))
    return midnightOf(plainSpelling(written.replace(MIDNIGHT, "")).replace(/^on /, ""), zone, nowMs);
  const plain = SPELLINGS.reduce(
    (so, spelling) => so.replace(...spelling),
    plainSpelling(written.replace("午夜", "晚上")),
  );
  const now = zone.wallTime(nowMs);
  const ahead = later(now, plain);
  // Hours pass whatever the clocks do, but "in 2 days" keeps the time of day.
  if (ahead !== undefined) return [/[天周月]|\d ?(?:d|w|mo|y)/.test(plain) ? zone.instant(ahead) : nowMs + ahead - now];
  const { day, clock } = splitClock(plain.replace(/^大?后天|[天周]后/, "$& ").replace(/^at /, " at "));
  if (!clock || clock === "impossible" || clock.lengthMs > UNIT_MS.minute) return [];
  const at = (wall: WallTime): number => (clock.offsetMs === undefined ? zone.instant(wall) : wall - clock.offsetMs);
  const today = around(now, "day").start;
  const namesNoDay = (day === "today" || day === "yesterday") && !plain.includes(day);
  const spoken = /[晨上午晚]/.test(plain.replace(/^.*周/, "")) ? 0 : Number(SPOKEN_HOUR.exec(plain)?.[0] ?? 0);
  // Nobody means three at night, unless it is night already. Said in the afternoon, "at 9" is this evening.
  const isSmall = spoken >= 1 && spoken <= 6;
  const [early, late] = [today + clock.ms, today + clock.ms + HALF_DAY_MS];
  if (day === "today" && isSmall && early > now) return [at(early), at(late)];
  if (day === "today" && spoken > 0 && now >= today + HALF_DAY_MS && early <= now && late > now) return [at(late)];
  const ms = clock.ms + (isSmall ? HALF_DAY_MS : 0);
  const readings = namesNoDay ? [[today - DAY_MS, today, today + DAY_MS]] : readingsOf(day, now);
  return readings.flatMap((starts) => {
    const moments = starts.map((start) => at(start + ms));
    return moments.find((moment) => moment > nowMs) ?? moments.at(-1) ?? [];
  });
}
