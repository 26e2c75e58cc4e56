import { Cron, CronPattern } from "croner";
import { invalid, isBlank, type Refusal } from "../../recall/internal.ts";
import { searchSettingsShape } from "../../recall/options.ts";
import { readMoments } from "../../util/dates/moment.ts";
import { DAY_MS, toTheMinute, Zone } from "../../util/dates/zone.ts";
import { quote, tidy } from "../../util/text.ts";
import type { AccountSettings } from "../config/settings.ts";
import type { Job } from "./store.ts";

export type Timing = Pick<Job, "cron" | "timeZone" | "due">;

/** A run that is later than this is skipped. */
const MAX_LATE_MS = DAY_MS;
const MAX_LENGTH = 200;
/** How many runs are looked at for two that are too close. A pattern's minutes and hours repeat well within that. */
const SAMPLED_RUNS = 100;

/** The runtime takes each of these for one zone, often not the one that people mean: BST is Dhaka, and EST has no summer time. */
const UNCLEAR_ZONES = new Map(
  Object.entries({
    CST: "Asia/Shanghai, America/Chicago",
    BST: "Europe/London, Asia/Dhaka",
    IST: "Asia/Kolkata, Europe/Dublin, Asia/Jerusalem",
    EST: "America/New_York, America/Panama, Australia/Sydney",
    MST: "America/Denver, America/Phoenix, Asia/Kuala_Lumpur",
    AST: "America/Halifax, Asia/Riyadh",
    SST: "Asia/Singapore, Pacific/Pago_Pago",
    ECT: "America/Guayaquil, Europe/Paris",
    ACT: "America/Rio_Branco, Australia/Darwin, Australia/Sydney",
    ART: "America/Argentina/Buenos_Aires, Africa/Cairo",
    NST: "America/St_Johns, Pacific/Auckland",
  }),
);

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

/** A repeating schedule's next run. Only a clock that was ahead stores one that leaves out runs more than a day away. */
export function soundDue(job: Timing, nowMs: number): number {
  const isTooFar = job.due > nowMs + DAY_MS && job.due > (runAfter(job, nowMs + DAY_MS) ?? Infinity);
  return (isTooFar ? runAfter(job, nowMs) : undefined) ?? job.due;
}

export function timeOf(ms: number, timeZone: string | undefined): string {
  const zone = new Zone(timeZone);
  return `${toTheMinute(zone.format(ms / 1000))} (${zone.name})`;
}

function zoneOf(timeZone: unknown, fallback: string | undefined): Zone {
  if (isBlank(timeZone)) return new Zone(fallback);
  const key = written(timeZone).toUpperCase();
  const meanings =
    UNCLEAR_ZONES.get(key) ?? (/^ETC\/GMT[+-][1-9]/.test(key) ? "Asia/Shanghai, America/New_York, …" : undefined);
  if (meanings !== undefined) {
    throw invalid(
      `时区 ${quote(timeZone)} 有不止一种含义。请问提问者指的是哪一个，再写时区名：${meanings}`,
      `${quote(timeZone)} can mean more than one time zone. Ask which is meant, and write its name: ${meanings}.`,
    );
  }
  const name = searchSettingsShape.timeZone.safeParse(written(timeZone)).data;
  if (name !== undefined) return new Zone(new Intl.DateTimeFormat("en", { timeZone: name }).resolvedOptions().timeZone);
  throw invalid(
    `不认识时区 ${quote(timeZone)}。请写时区名，如 Asia/Shanghai 或 UTC`,
    `${quote(timeZone)} is not a time zone. Write its name, such as Asia/Shanghai or UTC.`,
  );
}

function once(at: unknown, zone: Zone, nowMs: number): number {
  const moments = readMoments(written(at), zone, nowMs);
  const [due, other] = moments.filter((moment) => moment > nowMs);
  if (due !== undefined && other !== undefined) {
    const [one, two] = [timeOf(due, zone.name), timeOf(other, zone.name)];
    throw invalid(
      `${quote(at)} 可能是 ${one}，也可能是 ${two}。请问提问者指的是哪一个，再写出那个日期和时间`,
      `${quote(at)} can mean ${one} or ${two}. Ask which is meant, and write that date and time.`,
    );
  }
  if (moments.length === 0) {
    throw invalid(
      `看不懂时间 ${quote(at)}。请写明几点，如“2026-11-01 09:00”“明天下午3点”或“20分钟后”`,
      `${quote(at)} is not a time. Write one with its hour, such as "2026-11-01 09:00", "Friday 15:00" or "in 20 minutes".`,
    );
  }
  if (due !== undefined) return due;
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

/** Cron runs on the days that fit either field, and people who fill in both nearly always mean days that fit both. */
function checkDays(cron: string): void {
  const { starDOM, starDOW, useAndLogic, day, dayOfWeek, hour, minute } = new CronPattern(cron);
  if (starDOM || starDOW || useAndLogic) return;
  const [first, weekday] = [day.indexOf(1), dayOfWeek.findIndex(Boolean)];
  const nth = first % 7 === 0 ? `${weekday}#${first / 7 + 1}` : `${weekday}L`;
  const example = `${minute.indexOf(1)} ${hour.indexOf(1)} * * ${first >= 21 || first % 7 === 0 ? nth : `${weekday}#1`}`;
  throw invalid(
    `cron ${quote(cron)} 同时写了日期和星期，会在这些日期以及每个这样的星期几都运行。要指每月的第几个星期几，请写成“${example}”（1#1 是第一个周一，5L 是最后一个周五）；两者都要，请设两个定时任务`,
    `cron ${quote(cron)} has both dates and weekdays, so it would run on those dates and also on every such weekday. For one weekday of the month, write "${example}": 1#1 is the first Monday, and 5L the last Friday. For both, make two schedules.`,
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
  if (runs.length > 0) checkDays(cron);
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
