import fc from "fast-check";
import { expect, test } from "vitest";
import { inWords } from "../../../src/plugin/schedules/in-words.ts";
import { dueRun, soundDue, runAfter, timeOf } from "../../../src/plugin/schedules/timing.ts";
import { readMoments } from "../../../src/util/dates/moment.ts";
import { Zone } from "../../../src/util/dates/zone.ts";

const SHANGHAI = new Zone("Asia/Shanghai");
/** A Wednesday. */
const NOW = Date.parse("2026-12-23T10:00:00+08:00");
const readMoment = (...given) => readMoments(...given)[0];
const read = (text, zone = SHANGHAI, now = NOW) => {
  const moment = readMoment(text, zone, now);
  return moment && timeOf(moment, zone.name).slice(0, 16);
};

test.each([
  [
    "2026-12-25 15:00|2026/12/25 3pm|２０２６年１２月２５日 １５：００|2026-12-25T07:00:00Z|Dec 25 at 15:00",
    "2026-12-25 15:00",
  ],
  [
    "Friday 15:00|on Friday at 3|周五3点|Friday at 3pm|this Friday 3 PM|周五下午3点|星期五下午三点|本周五15:00|后天下午3点|後天15:00|in 2 days at 15:00",
    "2026-12-25 15:00",
  ],
  ["tomorrow 9am|明天早上9点|明早九点|9:00|at 9|早上9点", "2026-12-24 09:00"],
  ["next Monday 9:00|下周一上午9点|Monday 9am|周一9点", "2026-12-28 09:00"],
  ["next Friday 9:00|下周五 9:00|1月1日 9:00", "2027-01-01 09:00"],
  ["in 30 minutes|30分钟后|半小时后|in half an hour|三十分钟以后|30 min|10:30|Wednesday 10:30", "2026-12-23 10:30"],
  ["in an hour|一个小时后|1h", "2026-12-23 11:00"],
  ["tonight at 8|今晚8点|20:00", "2026-12-23 20:00"],
  ["晚上1点|今晚1点", "2026-12-24 01:00"],
  ["Wednesday 9:00", "2026-12-30 09:00"],
  ["today 9:00", "2026-12-23 09:00"],
  ["tomorrow|明天上午|Friday|soon|25:00|2027-02-30 9:00|", undefined],
])("%s is %s", (texts, expected) => {
  for (const text of texts.split("|")) expect([text, read(text)]).toEqual([text, expected]);
});

test.each([
  ["10:00", "Friday at 3:30|Friday 3:30|周五3点半|周五 3:30|Friday at half past 3|3.30pm on Friday", "12-25 15:30"],
  ["10:00", "Friday 03:30|周五凌晨3点半|Friday 3:30 am|2026-12-25T03:30", "12-25 03:30"],
  ["10:00", "3 o'clock|at 3 o'clock|3点钟|三点整|3 in the afternoon|3:00", "12-23 15:00"],
  ["10:00", "下午3点一刻|quarter past 3", "12-23 15:15"],
  ["10:00", "noon|中午|at midday|今天中午|12点", "12-23 12:00"],
  ["19:00", "9点|九点|at 9|9:00|今天9点|today at 9|9 o'clock|9 in the evening|at 9 tonight", "12-23 21:00"],
  ["19:00", "at 10:30|10点半", "12-23 22:30"],
  ["19:00", "09:00|9am|早上9点|明天9点|tomorrow at 9|9:00 tomorrow", "12-24 09:00"],
  ["19:00", "noon tomorrow|tomorrow noon|明天中午", "12-24 12:00"],
  ["22:00", "9点|at 9", "12-24 09:00"],
  ["19:00", "3点", "12-24 15:00"],
  [
    "19:00",
    "midnight|Midnight|午夜|at midnight|tonight at midnight|midnight tonight|今晚12点|午夜12点|半夜|今天午夜|零点|12点|24:00|12am",
    "12-24 00:00",
  ],
  ["19:00", "Friday night at midnight|周五晚上12点", "12-26 00:00"],
  ["19:00", "Friday at midnight|周五午夜|midnight on Friday", "12-25 00:00, 12-26 00:00"],
  ["02:00", "3点|at 3|3:00", "12-23 03:00, 12-23 15:00"],
  ["10:00", "01/02/2027 9:00", "01-02 09:00, 02-01 09:00"],
])("said at %s, %s is %s", (time, texts, expected) => {
  const now = Date.parse(`2026-12-23T${time}:00+08:00`);
  const readings = (text) => readMoments(text, SHANGHAI, now).map((it) => timeOf(it, SHANGHAI.name).slice(5, 16));
  const misread = texts.split("|").map((text) => [text, readings(text).join(", ")]);
  expect(misread.filter(([, reading]) => reading !== expected)).toEqual([]);
});

test.each([
  ["0 9 * * *", "every day at 9:00 am", "每天上午 9:00"],
  ["30 17 * * 1-5", "every Monday to Friday at 5:30 pm", "每周一至周五下午 5:30"],
  ["0 0,12 * * 1,3", "every Monday and Wednesday at 12:00 am and 12:00 pm", "每周一、周三凌晨 0:00、中午 12:00"],
  ["0 9 * * 1#1", "on the first Monday of every month at 9:00 am", "每月第一个周一上午 9:00"],
  ["0 9 * * 5L", "on the last Friday of every month at 9:00 am", "每月最后一个周五上午 9:00"],
  ["0 20 1,15 * *", "on day 1 and 15 of every month at 8:00 pm", "每月 1、15 日晚上 8:00"],
  ["0 9 L 3 *", "on the last day of March at 9:00 am", "每年3月的最后一天上午 9:00"],
  ["15 * * * *", "every day at minute 15 of every hour", "每天每小时的第 15 分"],
  ["0 9-18 * * *", "every day at minute 0 of hours 9 to 18", "每天 9至18 点的第 0 分"],
])("%s is, in words, %s", (cron, en, zh) => {
  expect(inWords({ cron, timeZone: "UTC", due: 0 }, NOW)).toEqual({ en, zh });
});

test("a due time is brought back only if it leaves out a run", () => {
  const job = (cron, due) => ({ cron, timeZone: "UTC", due: Date.parse(due) });
  const sound = [
    job("0 9 1 6 *", "2027-06-01T09:00Z"),
    job("0 9 * * *", "2026-12-24T09:00Z"),
    job(undefined, "2030-01-01"),
  ];
  expect(sound.map((it) => soundDue(it, NOW))).toEqual(sound.map(({ due }) => due));
  expect(soundDue(job("0 9 * * *", "2027-12-24T09:00Z"), NOW)).toBe(Date.parse("2026-12-23T09:00Z"));
});

test("hours are counted through a change of the clocks, and days keep the time of day", () => {
  const [zone, now] = [new Zone("America/New_York"), Date.parse("2027-03-13T12:00:00-05:00")];
  expect([read("in 24 hours", zone, now), read("in 1 day", zone, now)]).toEqual([
    "2027-03-14 13:00",
    "2027-03-14 12:00",
  ]);
});

test("any text is read as a time or as nothing, and a clock alone is within the next day", () => {
  const pieces = fc.constantFrom(
    ..."in |next |下|周|五|后|天|9|999999|:|30|点|years|个| |at |pm|-|年|midnight|午夜|half past |刻|\ud800".split("|"),
  );
  const isSound = (parts) => {
    const moment = readMoment(parts.join(""), SHANGHAI, NOW);
    return moment === undefined || timeOf(moment, "UTC") !== "";
  };
  fc.assert(fc.property(fc.array(pieces, { maxLength: 6 }), isSound), {
    seed: 14,
    numRuns: 3000,
    examples: [[["in ", "999999", " years"]]],
  });
  const isNext = (hour, minute, now) => {
    const wait = readMoment(`${hour}:${String(minute).padStart(2, "0")}`, SHANGHAI, now) - now;
    expect([wait > 0, wait <= 86_400_000]).toEqual([true, true]);
  };
  fc.assert(fc.property(fc.nat(23), fc.nat(59), fc.integer({ min: NOW, max: NOW + 4e10 }), isNext), { seed: 14 });
});

test.each([
  ["0 9 * * *", "2027-03-13", ["03-13 09:00", "03-14 09:00", "03-15 09:00"]],
  ["30 2 * * *", "2027-03-13", ["03-13 02:30", "03-14 03:00", "03-15 02:30"]],
  ["30 1 * * *", "2027-11-06", ["11-06 01:30", "11-07 01:30", "11-08 01:30"]],
])("%s runs once a day through the change of the clocks after %s", (cron, day, expected) => {
  const job = { cron, timeZone: "America/New_York" };
  let at = Date.parse(`${day}T00:00:00-04:00`);
  expect(expected.map(() => timeOf((at = runAfter(job, at)), job.timeZone).slice(5, 16))).toEqual(expected);
});

test("the next run is always later, also in the hour that the clocks repeat", () => {
  const crons = fc.constantFrom("0 * * * *", "30 1 * * *", "*/20 * * * *", "15 2 * * *");
  const changes = fc.constantFrom(
    ["America/New_York", "2027-11-07T06:00Z"],
    ["Europe/Berlin", "2027-10-31T01:00Z"],
    ["Europe/Berlin", "2027-03-28T01:00Z"],
  );
  const isLater = (cron, [timeZone, change], minutes) => {
    const now = Date.parse(change) + minutes * 60_000;
    expect(runAfter({ cron, timeZone }, now)).toBeGreaterThan(now);
  };
  fc.assert(fc.property(crons, changes, fc.integer({ min: -120, max: 120 }), isLater), { seed: 14, numRuns: 400 });
});

test("the run to make is the latest that has come, within a day", () => {
  const weekly = { cron: "0 9 * * 1", timeZone: "UTC", due: Date.parse("2026-12-07T09:00:00Z") };
  const at = (now) => dueRun(weekly, Date.parse(now));
  expect([at("2026-12-07T08:00Z"), at("2026-12-22T08:59Z"), at("2026-12-22T09:01Z")]).toEqual([
    undefined,
    Date.parse("2026-12-21T09:00Z"),
    undefined,
  ]);
});
