import { Cron } from "croner";
import { invalid, isBlank, type Refusal } from "../../recall/internal.ts";
import { searchSettingsShape } from "../../recall/options.ts";
import { readMoment } from "../../util/dates/moment.ts";
import { DAY_MS, Zone } from "../../util/dates/zone.ts";
import { quote, tidy } from "../../util/text.ts";
import type { AccountSettings } from "../config/settings.ts";
import type { Job } from "./store.ts";

export type Timing = Pick<Job, "cron" | "timeZone" | "due">;

/** A run that is later than this is skipped. */
const MAX_LATE_MS = DAY_MS;
const MAX_LENGTH = 200;
/** How many runs are looked at for two that are too close. A pattern's minutes and hours repeat well within that. */
const SAMPLED_RUNS = 100;

const written = (value: unknown): string => tidy(String(value).slice(0, MAX_LENGTH + 1));

export function runAfter({ cron, timeZone }: Pick<Job, "cron" | "timeZone">, ms: number): number | undefined {
  return cron === undefined ? undefined : new Cron(cron, { timezone: timeZone }).nextRun(new Date(ms))?.getTime();
}

/** The due time to run now: the latest that has come, unless that is over a day ago. */
export function dueRun(job: Timing, nowMs: number): number | undefined {
  let run: number | undefined;
  let next = job.due >= nowMs - MAX_LATE_MS ? job.due : runAfter(job, nowMs - MAX_LATE_MS);
  for (; next !== undefined && next <= nowMs; next = runAfter(job, next)) run = next;
  return run;
}

export function timeOf(ms: number, timeZone: string): string {
  return `${new Zone(timeZone)
    .format(ms / 1000)
    .slice(0, 16)
    .replace("T", " ")} (${timeZone})`;
}

function zoneOf(timeZone: unknown, fallback: string | undefined): Zone {
  if (isBlank(timeZone)) return new Zone(fallback);
  const name = searchSettingsShape.timeZone.safeParse(written(timeZone)).data;
  if (name !== undefined) return new Zone(new Intl.DateTimeFormat("en", { timeZone: name }).resolvedOptions().timeZone);
  throw invalid(
    `不认识时区 ${quote(timeZone)}。请写时区名，如 Asia/Shanghai 或 UTC`,
    `${quote(timeZone)} is not a time zone. Write its name, such as Asia/Shanghai or UTC.`,
  );
}

function once(at: unknown, zone: Zone, nowMs: number): number {
  const due = readMoment(written(at), zone, nowMs);
  if (due === undefined) {
    throw invalid(
      `看不懂时间 ${quote(at)}。请写明几点，如“2026-11-01 09:00”“明天下午3点”或“20分钟后”`,
      `${quote(at)} is not a time. Write one with its hour, such as "2026-11-01 09:00", "Friday 15:00" or "in 20 minutes".`,
    );
  }
  if (due > nowMs) return due;
  const now = timeOf(nowMs, zone.name);
  throw invalid(
    `${quote(at)} 已经过去了，现在是 ${now}。请写将来的时间`,
    `${quote(at)} has passed: it is ${now}. Write a later time.`,
  );
}

function badCron(cron: string): Refusal {
  return invalid(
    `cron ${quote(cron)} 有误或永远不会运行。请写五段：分 时 日 月 周，如“0 9 * * 1-5”表示工作日 9 点`,
    `cron ${quote(cron)} is malformed, or never runs. Write five fields, minute hour day month weekday: "0 9 * * 1-5" is 9:00 on weekdays.`,
  );
}

function repeated(cron: string, zone: Zone, minIntervalMs: number, nowMs: number): number {
  let runs: Date[];
  try {
    // In UTC, because a day on which the clocks change is an hour short.
    runs = cron.includes(":") ? [] : new Cron(cron, { timezone: "UTC" }).nextRuns(SAMPLED_RUNS, new Date(nowMs));
  } catch {
    throw badCron(cron);
  }
  if (runs.some((run, at) => at > 0 && Number(run) - Number(runs[at - 1]) < minIntervalMs)) {
    const minutes = Math.ceil(minIntervalMs / 60_000);
    throw invalid(
      `cron ${quote(cron)} 太频繁：两次运行至少要相隔 ${minutes} 分钟`,
      `cron ${quote(cron)} runs too often. Leave at least ${minutes} minutes between runs.`,
    );
  }
  const due = runs.length > 0 ? runAfter({ cron, timeZone: zone.name }, nowMs) : undefined;
  if (due === undefined) throw badCron(cron);
  return due;
}

export function readTiming(
  { at, cron, timeZone }: Record<string, unknown>,
  settings: AccountSettings,
  nowMs: number,
): Timing {
  const zone = zoneOf(timeZone, settings.search.timeZone);
  if (isBlank(at) === isBlank(cron)) {
    throw invalid(
      "at 和 cron 要给且只给一个：只运行一次用 at，重复运行用 cron",
      "Give one of at and cron: at for a single run, cron for repeated ones.",
    );
  }
  if (isBlank(cron)) return { timeZone: zone.name, due: once(at, zone, nowMs) };
  const pattern = written(cron).replace(/\s+/g, " ");
  if (pattern.length > MAX_LENGTH) throw badCron(pattern);
  return { cron: pattern, timeZone: zone.name, due: repeated(pattern, zone, settings.schedules.minIntervalMs, nowMs) };
}
