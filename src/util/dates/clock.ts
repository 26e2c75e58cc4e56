import { UNIT_MS } from "./calendar.ts";

/** A time of day at the end of a text that has been through `plainSpelling`. */
export const CLOCK =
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

/** Nothing for a time or an offset that does not exist. */
export function clockOf([, partOfDay, hours, minutes = "0", seconds, half, zone]: RegExpExecArray): Clock | undefined {
  const [hour, minute] = [hourOf(Number(hours), partOfDay ?? half), minutes === "半" ? 30 : Number(minutes)];
  const second = Number(seconds ?? 0);
  const offsetMs = zone === undefined ? undefined : offsetOf(zone);
  if (hour > 24 || minute > 59 || second > 59 || Math.abs(offsetMs ?? 0) > 14 * UNIT_MS.hour) return undefined;
  const lengthMs = seconds === undefined ? UNIT_MS.minute : UNIT_MS.second;
  return { ms: ((hour * 60 + minute) * 60 + second) * 1000, lengthMs, offsetMs };
}
