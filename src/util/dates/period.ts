import { tidy } from "../text.ts";
import { HOUR_WORD } from "./amounts.ts";
import { around, type Period } from "./calendar.ts";
import { dayFirst, plainClock, splitClock, spokenHour } from "./clock.ts";
import { type Ambiguity, readDate } from "./grammar.ts";
import { plainSpelling } from "./spelling.ts";
import { type Contradiction, onWeekday, splitWeekday } from "./weekday.ts";
import { DAY_MS, HALF_DAY_MS, type WallTime, type Zone } from "./zone.ts";

type Reading = Period | Ambiguity | Contradiction | undefined;

/** Words that only repeat which end of a range this is, or that it is not exact. */
const LEAD =
  /^(?:(?:since|from|until|till|up to|through|during|in|on|about|around|earlier|so far) )+|^(?:自从?|从|截[至止]到?|直?到|大[约概])/;
const TAIL = /(?: so far| onwards?| or so|以来|至今|开始|起|为止|左右)$/;
/** Digits alone could count anything, so they are an hour only after a word such as "since". */
const BARE_HOUR = new RegExp(
  String.raw`(?<=^|^(?:since|from|until|till|about|around) )(?:${HOUR_WORD})$|(?<=^(?:since|from|until|till) )\d\d?$`,
);

const yearOf = (time: WallTime): number => new Date(time).getUTCFullYear();

/** A weekday that is wrong by one day fits a neighbouring year, so it picks a date's next occurrence only if that is near. */
function nearby(day: Period, now: WallTime): Period[] {
  const { start, next } = day;
  if (!next || (yearOf(next.start) > yearOf(now) && next.start - now > now - start)) return [day];
  return next.start - now < now - start ? [next, day] : [day, next];
}

function read(text: string, zone: Zone, nowMs: number): Reading {
  const { rest, weekday } = splitWeekday(text);
  const plain = plainClock(plainSpelling(dayFirst(rest))).replace(/^(?:midnight|午夜)$/, "00:00");
  if (/^\d{10}(?:\d{3})?$/.test(plain)) return around(Number(plain.slice(0, 10)) * 1000, "second");
  const { day, clock } = splitClock(plain);
  const now = zone.wallTime(nowMs);
  const date = onWeekday(readDate(day, now), weekday, (named) => nearby(named, now));
  if (!date || !("start" in date)) return date;
  if (clock === "impossible" || (clock && date.end - date.start !== DAY_MS)) return undefined;
  const place = ({ start, end, next, previous }: Period): Period => {
    const others = { next: next && place(next), previous: previous && place(previous) };
    if (!clock) return { start: zone.instant(start), end: zone.instant(end), ...others };
    const at = clock.offsetMs === undefined ? zone.instant(start + clock.ms) : start + clock.ms - clock.offsetMs;
    return { start: at, end: at + clock.lengthMs, ...others };
  };
  const hour = clock && /^ ?at |^\d+点/.test(plain) ? spokenHour(plain) : 0;
  if (!clock || hour === 0) return place(date);
  // An hour alone comes round twice a day. Said in the evening, "three" is this afternoon.
  const isAfternoon = hour <= 6 && date.start + clock.ms + HALF_DAY_MS <= now;
  const turn = (count: number): Period => {
    const start = date.start + (count + Number(isAfternoon)) * HALF_DAY_MS;
    return { start, end: start + DAY_MS };
  };
  return place({ ...turn(0), next: turn(1), previous: turn(-1) });
}

/** The period that a text names, in milliseconds since 1970. */
export function readPeriod(text: string, zone: Zone, nowMs: number): Reading {
  const bare = tidy(text).toLowerCase().replace(BARE_HOUR, "at $&").replace(LEAD, "").replace(TAIL, "");
  return read(text, zone, nowMs) ?? read(bare, zone, nowMs);
}
