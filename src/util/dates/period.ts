import { around, type Period } from "./calendar.ts";
import { splitClock } from "./clock.ts";
import { type Ambiguity, readDate } from "./grammar.ts";
import { plainSpelling } from "./spelling.ts";
import { DAY_MS, type Zone } from "./zone.ts";

/** The period that a text names, in milliseconds since 1970. */
export function readPeriod(text: string, zone: Zone, nowMs: number): Period | Ambiguity | undefined {
  const plain = plainSpelling(text);
  if (/^\d{10}(?:\d{3})?$/.test(plain)) return around(Number(plain.slice(0, 10)) * 1000, "second");
  const { day, clock } = splitClock(plain);
  const date = readDate(day, zone.wallTime(nowMs));
  if (!date || "readings" in date) return date;
  if (clock === "impossible" || (clock && date.end - date.start !== DAY_MS)) return undefined;
  const place = ({ start, end, next }: Period): Period => {
    if (!clock) return { start: zone.instant(start), end: zone.instant(end), next: next && place(next) };
    const at = clock.offsetMs === undefined ? zone.instant(start + clock.ms) : start + clock.ms - clock.offsetMs;
    return { start: at, end: at + clock.lengthMs, next: next && place(next) };
  };
  return place(date);
}
