/**
 * A reading of the wall clock, as the milliseconds at which a clock in UTC would show it. Calendar arithmetic on it
 * knows no daylight saving.
 */
export type WallTime = number;

export const DAY_MS = 86_400_000;
export const HALF_DAY_MS: number = DAY_MS / 2;

/** A time from `Zone.format` as people read it, such as `2026-01-02 09:30`. */
export function toTheMinute(time: string): string {
  return time.slice(0, 16).replace("T", " ");
}

export class Zone {
  readonly name: string;
  readonly #format: Intl.DateTimeFormat;

  constructor(timeZone: string | undefined) {
    this.#format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
    this.name = timeZone ?? this.#format.resolvedOptions().timeZone ?? "UTC";
  }

  wallTime(ms: number): WallTime {
    return ms + this.#offset(ms);
  }

  /** A time that the clocks repeat is taken the first time, and one that they skip falls after the jump. */
  instant(wall: WallTime): number {
    const [before, after] = [wall - this.#offset(wall - DAY_MS), wall - this.#offset(wall + DAY_MS)];
    return this.wallTime(before) !== wall && this.wallTime(after) === wall ? after : before;
  }

  /** Such as `2026-01-02T09:30:00+08:00`. */
  format(seconds: number): string {
    const offset = this.#offset(seconds * 1000);
    const clock = new Date(seconds * 1000 + offset).toISOString().slice(0, 19);
    return `${clock}${offset < 0 ? "-" : "+"}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
  }

  #offset(ms: number): number {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(this.#format.format(ms)) ?? [];
    return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  }
}
