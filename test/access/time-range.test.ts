import fc from "fast-check";
import { expect, test } from "vitest";
import { Refusal } from "../../src/access/result.ts";
import { parseRange } from "../../src/access/time-range.ts";
import { searchSettingsShape } from "../../src/search/settings.ts";
import { Zone } from "../../src/util/dates/zone.ts";

const SHANGHAI = new Zone("Asia/Shanghai");
/** A Wednesday, and still Tuesday in UTC. */
const NOW = Date.parse("2026-03-18T07:20:30+08:00");

function range(since, until = since, zone = SHANGHAI) {
  const parsed = parseRange({ since, until }, zone, NOW);
  return [parsed.since, parsed.until].map((seconds) => zone.format(seconds));
}

const days = (first, last = first) => [`${first}T00:00:00+08:00`, `${last}T23:59:59+08:00`];
const minute = (time) => [`${time}:00+08:00`, `${time}:59+08:00`];
const second = (time) => [`${time}+08:00`, `${time}+08:00`];

const hours = (first, last) => [`${first}:00:00+08:00`, `${last}:59:59+08:00`];

const SPELLINGS = [
  [minute("2026-03-18T01:00"), "晚上1点", "昨晚1点", "昨天晚上一點", "半夜1点", "last night at 1", "last night 1am"],
  [minute("2026-03-17T23:00"), "昨晚11点", "last night at 11pm", "yesterday evening 11:00"],
  [hours("2026-03-17T18", "2026-03-18T05"), "昨晚", "昨夜", "昨天晚上", "Last night", "yesterday evening", "周二晚上"],
  [hours("2026-03-18T05", "2026-03-18T11"), "今早", "今天上午", "this morning", "早上"],
  [hours("2026-03-17T12", "2026-03-17T17"), "昨天下午", "yesterday afternoon", "3月17號下午"],
  [days("2026-03-09", "2026-03-15"), "上週", "上個禮拜"],
  [
    ["2026-03-15T00:00:00+08:00", "2026-03-18T07:20:59+08:00"],
    "三天内",
    "3天之內",
    "最近三天内",
    "这三天",
    "within 3 days",
    "in the past three days",
  ],
  [
    days("2026-01-02"),
    "2026-01-02",
    "2026/1/2",
    "2026.01.02",
    "20260102",
    "２０２６－０１－０２",
    "\ufeff 2026-1-2\r\n",
  ],
  [days("2026-01-02"), "2026年1月2日", "二〇二六年一月二号", "1月2日", "今年1月2号", "2026 年 1 月 2 日"],
  [
    days("2026-01-02"),
    "Jan 2, 2026",
    "2 January 2026",
    "JAN. 2nd",
    "2nd of Jan",
    "02-Jan-2026",
    "Friday, January 2, 2026",
  ],
  [days("2026-01-13"), "13/01/2026", "1/13/2026", "13.1.2026", "1/13"],
  [days("2026-02-02"), "02/02/2026", "上个月2号"],
  [days("2025-12-25"), "十二月二十五日", "December 25", "去年12月25日"],
  [days("2024-02-29"), "2月29日"],
  [days("2026-03-18"), "today", "今天", "周三", "Wednesday"],
  [days("2026-03-17"), "Yesterday", "昨天", "a day ago", "1d", "星期二", "this tuesday", "本周二"],
  [days("2026-03-16"), "前天", "两天前", "two days ago", "2 天以前"],
  [days("2026-03-15"), "上周日", "上个星期天", "last Sunday", "大前天"],
  [days("2026-03-11"), "一周前", "1个星期前", "a week ago", "last wednesday", "上周三", "7d"],
  [days("2025-09-18"), "半年前", "6 months ago", "六个月前"],
  [days("2026-03-09", "2026-03-15"), "last week", "上周", "上个礼拜"],
  [days("2026-03-02", "2026-03-08"), "上上周"],
  [days("2026-03-16", "2026-03-22"), "this week", "这周"],
  [
    days("2026-02-01", "2026-02-28"),
    "last month",
    "上个月",
    "上月",
    "2026-02",
    "2026年2月",
    "二月份",
    "Feb 2026",
    "february",
  ],
  [days("2025-01-01", "2025-12-31"), "last year", "去年", "2025", "2025年", 2025],
  [days("2024-01-01", "2024-12-31"), "前年"],
  [
    ["2026-03-11T00:00:00+08:00", "2026-03-18T07:20:59+08:00"],
    "last 7 days",
    "the past week",
    "最近七天",
    "近一周",
    "过去7天",
  ],
  [minute("2026-03-18T05:20"), "2 hours ago", "2小时前", "120 min ago", "2h", "5:20", "凌晨5点20分"],
  [
    minute("2026-03-17T15:30"),
    "2026-03-17 15:30",
    "yesterday at 3:30 PM",
    "昨天下午三点半",
    "3月17日15：30",
    "2026-03-17T07:30Z",
  ],
  [minute("2026-03-17T00:00"), "yesterday 12am", "昨天0点"],
  [
    second("2026-03-17T15:30:05"),
    "2026-03-17T02:00:05.250-05:30",
    "2026-03-17 16:30:05 +0900",
    "2026-03-17 15:30:05 UTC+8",
  ],
  [second("2026-03-18T07:20:30"), "now", "现在", NOW, String(NOW / 1000), new Date(NOW)],
];

test.each(SPELLINGS.flatMap(([expected, ...texts]) => texts.map((text) => [text, expected])))(
  "%j is %j",
  (text, expected) => {
    expect(range(text)).toEqual(expected);
  },
);

test.each(["01/02/2026", "1.2.2026", "０１／０２／２０２６", "1/2", "01/02/2026 10:00"])("%j is ambiguous", (text) => {
  expect(() => range(text)).toThrow(/ambiguous.*2026-01-02 or 2026-02-01/);
});

test.each([
  "2026-02-30",
  "13月",
  "26/1/2",
  "2026-01-02 25:00",
  "last month 3pm",
  "ma",
  "1969",
  "7",
  true,
  {},
  new Date(NaN),
])("%j is no date", (text) => expect(() => range(text)).toThrow(/not a date.*Write 2026-01-31/));

test("an until with no year or week follows its since, and a range the wrong way round is refused", () => {
  expect(range("3月1日", "3月31日")).toEqual(days("2026-03-01", "2026-03-31"));
  expect(range("2026-03-01", "March 31")).toEqual(days("2026-03-01", "2026-03-31"));
  expect(range("monday", "friday")).toEqual(days("2026-03-16", "2026-03-20"));
  expect(() => range("today", "last week")).toThrow("since is later than until");
  expect(() => range("3月10日", "3月1日")).toThrow("since is later than until");
});

test("a day is as long as the clocks make it", () => {
  const [newYork, santiago] = [new Zone("America/New_York"), new Zone("America/Santiago")];
  expect(range("2026-03-08", undefined, newYork)).toEqual(["2026-03-08T00:00:00-05:00", "2026-03-08T23:59:59-04:00"]);
  expect(range("2025-09-07", undefined, santiago)).toEqual(["2025-09-07T01:00:00-03:00", "2025-09-07T23:59:59-03:00"]);
});

const zones = fc.constantFrom(
  ...["UTC", "Asia/Kathmandu", "America/New_York", "Australia/Lord_Howe"].map((it) => new Zone(it)),
);
const seconds = fc.integer({ min: 1e9, max: 4e9 });

test("every spelling of a day, in any zone, holds each moment of that day", () => {
  fc.assert(
    fc.property(seconds, zones, fc.boolean(), (moment, zone, isWide) => {
      const date = zone.format(moment).slice(0, 10);
      const [year, month, day] = date.split("-").map(Number);
      const english = ["en-US", "en-GB"].map((locale) =>
        new Date(moment * 1000).toLocaleDateString(locale, { timeZone: zone.name, dateStyle: "medium" }),
      );
      for (const plain of [date, `${year}/${month}/${day}`, `${year}年${month}月${day}日`, ...english]) {
        const text = isWide ? plain.replace(/[!-~]/g, (it) => String.fromCharCode(it.charCodeAt(0) + 0xfee0)) : plain;
        const { since, until } = parseRange({ since: text, until: text }, zone, NOW);
        const isThatDay = [since - 1, since, until, until + 1].map((it) => zone.format(it).startsWith(date));
        expect([since <= moment && moment <= until, ...isThatDay], text).toEqual([true, false, true, true, false]);
      }
    }),
  );
});

test("a hit's time, given back, is that second", () => {
  fc.assert(
    fc.property(seconds, zones, (moment, zone) => {
      expect(parseRange({ since: zone.format(moment) }, SHANGHAI, NOW).since).toBe(moment);
    }),
  );
});

test("any text gives an ordered range or a refusal", () => {
  const unit = fc.constantFrom(
    ...Array.from("019-/: 年月日周前上十点半t"),
    "9999",
    "2026",
    "last ",
    " ago",
    "year",
    "may",
    "pm",
    "+08",
  );
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit, minLength: 1, maxLength: 6 }), fc.string({ unit: "binary" })), (text) => {
      let parsed;
      try {
        parsed = parseRange({ since: text, until: text }, SHANGHAI, NOW);
      } catch (error) {
        expect(error).toBeInstanceOf(Refusal);
      }
      const { since = 0, until = 0 } = parsed ?? {};
      expect([Number.isInteger(since), since <= until, SHANGHAI.format(until).length]).toEqual([true, true, 25]);
    }),
    { numRuns: 5000 },
  );
});

test("a wrong search setting is named with its fix", () => {
  const { backend, retentionDays, timeZone } = searchSettingsShape;
  expect([backend.parse(" Local"), timeZone.parse("Ａsia/Shanghai ")]).toEqual(["local", "Asia/Shanghai"]);
  expect(() => backend.parse("sqlite")).toThrow("must be one of");
  expect(() => retentionDays.parse(0)).toThrow("whole number of days");
  expect(() => timeZone.parse("Beijing")).toThrow("Asia/Shanghai");
});
