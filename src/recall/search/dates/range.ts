import { quote } from "../../../client/text.ts";
import { isBlank } from "../../arguments.ts";
import { Refusal } from "../../result.ts";
import { around, type Period, UNIT_MS } from "./calendar.ts";
import { type Ambiguity, readDate } from "./grammar.ts";
import { plainSpelling } from "./spelling.ts";
import { DAY_MS, type Zone } from "./zone.ts";

/** In seconds since 1970, both inclusive. */
export interface TimeRange {
  since: number | undefined;
  until: number | undefined;
}

const MAX_DATE_LENGTH = 64;
/** Messages carry their time in 32 bits. */
export const LAST_SECOND: number = 2 ** 32 - 1;

const CLOCK =
  /(?:^| at | |(?<=\d)t|(?<=[日号]))(?:(凌晨|早上|上午|中午|下午|傍晚|晚上) ?)?(\d{1,2})(?:[:点时] ?(\d{1,2}|半)?(?:[:分](?:(\d{1,2})(?:\.\d+|秒)?)?)?|(?= ?[ap]\.?m))(?: ?([ap])\.?m\.?)?(?: ?(z|utc|gmt|(?:utc|gmt)?[+-]\d{1,2}(?::?\d\d)?))?$/;

interface Clock {
  /** Since midnight. */
  ms: number;
  lengthMs: number;
  offsetMs: number | undefined;
}

function hourOf(hour: number, half: string | undefined): number {
  if (half === undefined || hour > 12) return hour;
  if (half === "中午") return hour < 6 ? hour + 12 : hour;
  if (half === "晚上" && hour === 12) return 24;
  return (hour % 12) + (["p", "下午", "傍晚", "晚上"].includes(half) ? 12 : 0);
}

function offsetOf(zone: string): number {
  const [, sign, hours = 0, minutes = 0] =
    /([+-])(\d{1,2}?):?(\d\d)?$/.exec(zone.replace(/([+-]\d\d)$/, "$1:00")) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * UNIT_MS.hour + Number(minutes) * UNIT_MS.minute);
}

function clockOf([, partOfDay, hours, minutes = "0", seconds, half, zone]: RegExpExecArray): Clock | undefined {
  const [hour, minute] = [hourOf(Number(hours), partOfDay ?? half), minutes === "半" ? 30 : Number(minutes)];
  const second = Number(seconds ?? 0);
  const offsetMs = zone === undefined ? undefined : offsetOf(zone);
  if (hour > 24 || minute > 59 || second > 59 || Math.abs(offsetMs ?? 0) > 14 * UNIT_MS.hour) return undefined;
  const lengthMs = seconds === undefined ? UNIT_MS.minute : UNIT_MS.second;
  return { ms: ((hour * 60 + minute) * 60 + second) * 1000, lengthMs, offsetMs };
}

/** The period that a text names, in milliseconds since 1970. */
function readPeriod(text: string, zone: Zone, nowMs: number): Period | Ambiguity | undefined {
  const plain = plainSpelling(text);
  if (/^\d{10}(?:\d{3})?$/.test(plain)) return around(Number(plain.slice(0, 10)) * 1000, "second");
  const time = CLOCK.exec(plain);
  const clock = time ? clockOf(time) : undefined;
  const date = readDate(time ? plain.slice(0, time.index).trim() || "today" : plain, zone.wallTime(nowMs));
  if (!date || "readings" in date) return date;
  if (time && (!clock || date.end - date.start !== DAY_MS)) return undefined;
  const place = ({ start, end, next }: Period): Period => {
    if (!clock) return { start: zone.instant(start), end: zone.instant(end), next: next && place(next) };
    const at = clock.offsetMs === undefined ? zone.instant(start + clock.ms) : start + clock.ms - clock.offsetMs;
    return { start: at, end: at + clock.lengthMs, next: next && place(next) };
  };
  return place(date);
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
  if (!("readings" in period)) return period;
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
  const first = periodOf("since", request.since, zone, nowMs);
  let last = periodOf("until", request.until, zone, nowMs);
  if (first && last && last.end <= first.start) last = upcoming(last, nowMs) ?? last;
  if (first && last && last.end <= first.start) {
    throw new Refusal("invalid_argument", {
      zh: "since 晚于 until：请把较早的日期写在 since",
      en: "since is later than until. Write the earlier date as since.",
    });
  }
  return { since: first && secondOf(first.start), until: last && secondOf(last.end - 1) };
}
