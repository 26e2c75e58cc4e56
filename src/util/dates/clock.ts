import { HOUR_WORD } from "./amounts.ts";
import { UNIT_MS } from "./calendar.ts";

/** A time of day at the end of a text that has been through `plainSpelling`. */
const CLOCK =
  /(?:^| at | |(?<=\d)t|(?<=[日号]))(?:(凌晨|早上|上午|中午|下午|傍晚|晚上) ?(?:at )?)?(\d{1,2})(?:[:点时] ?(\d{1,2}|半)?(?:[:分](?:(\d{1,2})(?:\.\d+|秒)?)?)?|(?= ?[ap]\.?m)|(?<=at \d{1,2})$)(?: ?([ap])\.?m\.?)?(?: ?(z|utc|gmt|(?:utc|gmt)?[+-]\d{1,2}(?::?\d\d)?))?$/;

/** The first hour of each part of a day, and the hour at which it is over. An evening runs into the next day. */
const PARTS_OF_DAY: Record<string, readonly [number, number]> = {
  凌晨: [0, 6],
  早上: [5, 12],
  上午: [5, 12],
  中午: [11, 14],
  下午: [12, 18],
  傍晚: [17, 20],
  晚上: [18, 30],
};

/** Other ways to say a time of day, after `plainSpelling`, in the form that `splitClock` reads. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/(?:at )?(?:12 )?\b(?:noon|midday)$|正午$/, "12:00"],
  [/(?:at )?(\d+) ?o['’]? ?clock/, "at $1"],
  [/(?<=点)[钟整]/, ""],
  [/点 ?1刻$/, "点15"],
  [/点 ?3刻$/, "点45"],
  [/(?:at )?half past (\d+)/, "at $1:30"],
  [/(?:at )?(?:a )?quarter past (\d+)/, "at $1:15"],
  [/(?<=(?:^| )\d{1,2})\.(?=\d\d ?[ap]\.?m)/, ":"],
  [/(?:at )?(\d{1,2}(?::\d\d)?) (?:in the |at )(上午|下午|晚上)$/, "$2 at $1"],
  [/^at /, " at "],
];
/** A time that stands before its day, as in "noon tomorrow" and "3pm on Friday". */
const TIME_FIRST = new RegExp(
  String.raw`^(?:at )?(noon|midday|midnight|(?:\d{1,2}(?:[:.]\d\d)?|${HOUR_WORD})(?: ?[ap]m| o['’]?clock)?) (?:on )?((?:tonight|tomorrow|next|this|last|[a-z]+day)\b\D*)$`,
  "i",
);
/** An hour as people say it, which leaves open which half of the day is meant. `09:30` and `10:30` are by the 24-hour clock. */
const SPOKEN_HOUR =
  /(?<=\bat )(?:1[0-2]|[1-9])(?=(?::\d\d)?$)|(?<!\d)(?:1[0-2]|[1-9])(?=点)|(?<![\d:t+-])[1-9](?=:\d\d$)/;

export const dayFirst = (text: string): string => text.replace(TIME_FIRST, "$2 at $1");

export const plainClock = (plain: string): string => SPELLINGS.reduce((so, spelling) => so.replace(...spelling), plain);

/** From 1 to 12, or 0 if the text says which half of the day it means. */
export function spokenHour(plain: string): number {
  return /[晨上午晚]/.test(plain.replace(/^.*周/, "")) ? 0 : Number(SPOKEN_HOUR.exec(plain)?.[0] ?? 0);
}

interface Clock {
  /** Since midnight. */
  ms: number;
  lengthMs: number;
  offsetMs: number | undefined;
}

function hourOf(hour: number, half: string | undefined): number {
  if (half === undefined || hour > 12) return hour;
  if (half === "中午") return hour < 6 ? hour + 12 : hour;
  // An evening goes on past midnight, so 晚上1点 is one o'clock on the next day.
  if (half === "晚上" && (hour === 12 || hour < 5)) return 24 + (hour % 12);
  return (hour % 12) + (["p", "下午", "傍晚", "晚上"].includes(half) ? 12 : 0);
}

function offsetOf(zone: string): number {
  const [, sign, hours = 0, minutes = 0] =
    /([+-])(\d{1,2}?):?(\d\d)?$/.exec(zone.replace(/([+-]\d\d)$/, "$1:00")) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * UNIT_MS.hour + Number(minutes) * UNIT_MS.minute);
}

/** Nothing for a time or an offset that does not exist. */
function clockOf([, partOfDay, hours, minutes = "0", seconds, half, zone]: RegExpExecArray): Clock | undefined {
  const [hour, minute] = [hourOf(Number(hours), partOfDay ?? half), minutes === "半" ? 30 : Number(minutes)];
  const second = Number(seconds ?? 0);
  const offsetMs = zone === undefined ? undefined : offsetOf(zone);
  if (Number(hours) > 24 || minute > 59 || second > 59 || Math.abs(offsetMs ?? 0) > 14 * UNIT_MS.hour) return undefined;
  const lengthMs = seconds === undefined ? UNIT_MS.minute : UNIT_MS.second;
  return { ms: ((hour * 60 + minute) * 60 + second) * 1000, lengthMs, offsetMs };
}

/** Takes the time of day, or the part of the day, off the end of a text that has been through `plainSpelling`. */
export function splitClock(plain: string): { day: string; clock: Clock | "impossible" | undefined } {
  const [from, to] = PARTS_OF_DAY[plain.slice(-2)] ?? [];
  if (from !== undefined && to !== undefined) {
    const clock = { ms: from * UNIT_MS.hour, lengthMs: (to - from) * UNIT_MS.hour, offsetMs: undefined };
    return { day: plain.slice(0, -2).trim() || "today", clock };
  }
  const time = CLOCK.exec(plain);
  if (!time) return { day: plain, clock: undefined };
  const [day, clock] = [plain.slice(0, time.index).trim(), clockOf(time)];
  // With no day, one o'clock at night is in the night that has just passed.
  const isSmallHours = clock !== undefined && clock.ms >= 25 * UNIT_MS.hour;
  return { day: day || (isSmallHours ? "yesterday" : "today"), clock: clock ?? "impossible" };
}
