import fc from "fast-check";
import { expect, test } from "vitest";
import { dueRun, runAfter, timeOf } from "../../../src/plugin/schedules/timing.ts";
import { readMoment } from "../../../src/util/dates/moment.ts";
import { Zone } from "../../../src/util/dates/zone.ts";

const SHANGHAI = new Zone("Asia/Shanghai");
/** A Wednesday. */
const NOW = Date.parse("2026-12-23T10:00:00+08:00");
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
  ["tomorrow|明天上午|Friday|soon|25:00|01/02/2027 9:00|2027-02-30 9:00|", undefined],
])("%s is %s", (texts, expected) => {
  for (const text of texts.split("|")) expect([text, read(text)]).toEqual([text, expected]);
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
    ..."in |next |下|周|五|后|天|9|999999|:|30|点|years|个| |at |pm|-|年|\ud800".split("|"),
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
