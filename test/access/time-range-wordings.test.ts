import fc from "fast-check";
import { expect, test } from "vitest";
import { Refusal } from "../../src/access/result.ts";
import { parseRange } from "../../src/access/time-range.ts";
import { readMoments } from "../../src/util/dates/moment.ts";
import { Zone } from "../../src/util/dates/zone.ts";

const ZONE = new Zone("Asia/Shanghai");
/** A Wednesday. */
const NOW = Date.parse("2026-12-23T16:20:30+08:00");
const on = (time) => Date.parse(`${time}+08:00`);
const clock = (seconds) => ZONE.format(seconds).slice(0, 16);

/** Whole days as dates, and both ends as one where they are the same. */
function range(since, until = since, now = NOW) {
  const parsed = parseRange({ since, until }, ZONE, now);
  const [first, last] = [clock(parsed.since ?? 0), clock(parsed.until)];
  const ends =
    first.endsWith("00:00") && last.endsWith("23:59") ? [first.slice(0, 10), last.slice(0, 10)] : [first, last];
  return [...new Set(ends)].join(" ");
}

function misread(texts, expected, now = NOW) {
  const reading = (text) => {
    try {
      return range(text, text, now);
    } catch (error) {
      return error.message;
    }
  };
  return texts.split("|").flatMap((text) => (reading(text) === expected ? [] : `${text}: ${reading(text)}`));
}

test.each([
  ["2026-12-19", "2026-12-19 周六|12月19日(周六)|12月19日（星期六）|【週六】12月19日|周六12月19日|十二月十九日星期六"],
  [
    "2026-12-19",
    "Saturday December 19th|SAT, 19 DEC|Dec 19 [Sat.]|Saturday the 19th of December|2026-12-19 - Saturday",
  ],
  [
    "2026-12-19",
    "2026/12/19(六)|2026年12月19日(土)|2026-12-19 토요일|Samstag, 19.12.2026|上周六（12月19日）|12/19 Sat",
  ],
  ["2026-12-19", "last Saturday, Dec 19|on Saturday (2026-12-19)|20261219 礼拜六|since Saturday, December 19, 2026"],
  ["2026-12-19T15:00", "2026-12-19 周六 15:00|12月19日(周六)下午3点|2026-12-19 15:00 (Sat)|Sat, 19 Dec 2026 07:00 GMT"],
  ["2026-12-22", "yesterday (Tuesday)|昨天（周二）|since yesterday|从昨天开始"],
  ["2026-01-02", "Friday 01/02/2026|02/01/2026 周五"],
  ["2026-12-18T15:30", "Friday 15:30:05.250|Friday 15:30 +0800|Friday 02:30-0500|Friday 3.30pm"],
  ["2026-12-19T12:00 2026-12-19T17:59", "Saturday afternoon, Dec 19|周六下午(12月19日)|12月19号周六下午"],
  ["2025-12-01 2025-12-10", "early last December|early December last year|去年12月初"],
  ["2027-01-01", "1月1日 周五"],
  ["2026-07-01 2026-09-30", "Q3|ｑ３|Q3 2026|2026Q3|2026-Q3|2026年Q3|Q3'26|3Q26|26Q3|Q3/2026|第三季度|三季度|第3季"],
  ["2026-07-01 2026-09-30", "2026年第三季度|今年三季度|上季度|上个季度|上一季度|last quarter|the previous quarter"],
  ["2026-07-01 2026-09-30", "the third quarter|3rd quarter of 2026|third quarter of this year|in Q3|quarter 3"],
  ["2026-10-01 2026-12-31", "this quarter|本季度|这个季度|Q4|current quarter|the last quarter of 2026"],
  ["2025-10-01 2025-12-31", "去年第四季度|去年Q4|Q4 last year|25年四季度"],
  ["2026-04-01 2026-06-30", "上上季度|the quarter before last"],
  [
    "2026-01-01 2026-06-30",
    "H1|上半年|今年上半年|2026年上半年|H1 2026|2026H1|1H26|first half of the year|1st half of 2026",
  ],
  ["2025-07-01 2025-12-31", "去年下半年|H2 2025|the second half of last year"],
  [
    "2026-12-01 2026-12-10",
    "月初|本月初|这个月月初|12月初|十二月上旬|上旬|start of the month|early December|Early Dec 2026",
  ],
  ["2026-12-01 2026-12-10", "the beginning of this month|early this month|月初以来|since the start of the month"],
  ["2026-12-11 2026-12-20", "中旬|月中|本月中旬|12月中旬|mid-December|mid December|the middle of the month"],
  ["2026-12-21 2026-12-31", "月底|月末|下旬|end of the month|month-end|late December"],
  ["2026-11-21 2026-11-30", "上月末|上个月底|上個月月底|11月底|2026年11月下旬|end of last month|late November"],
  ["2026-12-01 2026-12-15", "上半月|12月上半月|first half of December"],
  ["2026-01-01 2026-02-28", "年初|今年初|今年年初|2026年初|start of the year|beginning of 2026"],
  ["2025-11-01 2025-12-31", "去年底|去年年底|2025年末|end of last year|the end of 2025"],
  ["2026-01-01 2026-04-30", "early this year|early 2026"],
  ["2026-09-01 2026-09-30", "end of Q3|end of Q3 2026|三季度末|上季度末|上季末"],
  ["2026-12-18 2026-12-20", "end of last week"],
  ["2026-12-21 2026-12-22", "start of the week|本周初|周初"],
  ["2026-12-19 2026-12-20", "last weekend|上周末|上个周末|上周周末|周末|the weekend|over the weekend"],
  ["2026-01-01 2026-12-31", "今年以来|year to date|YTD|so far this year"],
  [
    "2026-12-23T15:50",
    "half an hour ago|半小时前|半个小时前|半個鐘頭前|a half hour ago|thirty minutes ago|0.5h|半小时",
  ],
  [
    "2026-12-23T14:50",
    "一个半小时前|an hour and a half ago|one and a half hours ago|1.5 hours ago|1.5小时前|一小时半前",
  ],
  ["2026-12-23T16:05", "a quarter of an hour ago|一刻钟前|fifteen minutes ago|about 15 minutes ago"],
  ["2026-12-23T15:35", "forty-five minutes ago|大约45分钟前"],
  ["2026-12-23T04:20", "半天前|half a day ago"],
  ["2026-12-21", "a couple of days ago|a couple days ago|一两天前|a day or two ago|the day before yesterday"],
  ["2026-12-20", "a few days ago|several days ago|几天前|幾天前|两三天前|two or three days ago"],
  ["2026-12-09", "两周|两个星期|a fortnight ago|a couple of weeks ago"],
  ["2026-12-08", "半个月前|half a month ago"],
  ["2026-10-23", "两个月"],
  ["2025-06-23", "一年半前|a year and a half ago"],
  [
    "2026-12-09T00:00 2026-12-23T16:20",
    "the past fortnight|last fortnight|这两周|前两周|最近两个星期|the last couple of weeks",
  ],
  ["2026-12-20T00:00 2026-12-23T16:20", "the past few days|这几天|最近几天|前几天|三天以来"],
  ["2026-12-23T15:50 2026-12-23T16:20", "the last half hour|半小时内|最近半小时|within half an hour"],
  [
    "2026-12-23T09:00",
    "nine|NINE|9 o'clock|nine o’clock|since nine|since 9|at nine|九点钟|九点多|从九点起|nine this morning",
  ],
  ["2026-12-23T09:00", "9 in the morning|since 9am|nine am|9 o'clock this morning|today at nine"],
  ["2026-12-23T15:00", "three|since 3 o'clock|3点"],
  ["2026-12-23T09:30", "half past nine|九点半"],
  ["2026-12-23T09:15", "a quarter past nine|九点一刻"],
  ["2026-12-22T21:00", "nine last night|9pm yesterday"],
  ["2026-12-23T12:00", "noon|since midday"],
  ["2026-12-23T00:00", "since midnight|start of today"],
  ["2026-12-23T05:00 2026-12-23T11:59", "this morning|since this morning|earlier this morning"],
])("%s is what is meant by %s", (expected, texts) => {
  expect(misread(texts, expected)).toEqual([]);
});

test("a since that is still to come is the one before, and an until is not", () => {
  const now = on("2026-03-05T07:00");
  expect(misread("月底|end of the month", "2026-02-21 2026-02-28", now)).toEqual([]);
  expect(misread("Q3|第三季度", "2025-07-01 2025-09-30", now)).toEqual([]);
  expect(misread("late March|3月底", "2025-03-21 2025-03-31", now)).toEqual([]);
  expect(misread("nine|9点", "2026-03-04T21:00", now)).toEqual([]);
  expect(range("月初", "月底", now)).toBe("2026-03-01 2026-03-31");
  expect(range("年底", "年初", now)).toBe("2025-11-01 2026-02-28");
  expect(range("Q1", "Q2", now)).toBe("2026-01-01 2026-06-30");
  expect(range(undefined, "月底", now)).toMatch(/2026-03-31T23:59$/);
  expect(range("nine", "five")).toBe("2026-12-23T09:00 2026-12-23T17:00");
});

test.each(["2026-12-19 周五", "Friday, December 19, 2026", "12月19日(周五)", "Fri Dec 19 15:00"])(
  "%j is refused with the weekday that the date has",
  (text) => expect(() => range(text)).toThrow("2026-12-19 is a Saturday, not a Friday"),
);

test("a weekday that is wrong by a day does not move its date to next year", () => {
  expect(() => range("Sunday December 19")).toThrow("is a Saturday, not a Sunday");
});

test.each([
  "Q5",
  "H3",
  "第五季度",
  "Q3 March",
  "end of",
  "early",
  "月",
  "周几",
  "几点",
  "十几天前",
  "Saturday March 2026",
  "half",
])("%j is no date", (text) => expect(() => range(text)).toThrow("not a date"));

test.each([
  ["12月25日(周五) 15:00|Friday December 25th at 3pm|后天（周五）下午3点|2026-12-25 Fri 15:00", ["2026-12-25T15:00"]],
  ["Wednesday June 30 9:00", ["2027-06-30T09:00"]],
  ["in an hour and a half|一个半小时后|in 1.5 hours", ["2026-12-23T17:50"]],
  ["12月25日(周四) 15:00|tomorrow (Friday) 9:00|today (Friday) at 9|月底 9:00|Q1", []],
])("as the time of a schedule, %s is %j", (texts, expected) => {
  for (const text of texts.split("|"))
    expect([text, readMoments(text, ZONE, NOW).map((ms) => clock(ms / 1000))]).toEqual([text, expected]);
});

test("a date is read with its own weekday, and refused with any other", () => {
  const names = (day, locale, weekday) => day.toLocaleDateString(locale, { weekday, timeZone: "UTC" });
  const styles = fc.constantFrom(
    ...["en", "zh-CN", "zh-TW", "ja", "ko", "de", "fr", "es", "pt", "it", "ru"].map((locale) => [locale, "long"]),
    ...["en", "zh-CN", "zh-TW"].map((locale) => [locale, "short"]),
  );
  const layouts = fc.constantFrom("D W", "W, D", "D(W)", "D（W）", "[W] D", "D【W】", "W (D)", "D <W>");
  const holds = (count, wrongBy, style, layout) => {
    const dayAt = (more) => new Date((count + more) * 86_400_000);
    const date = dayAt(0).toISOString().slice(0, 10);
    const text = (more) => layout.replace(/[DW]/g, (it) => (it === "D" ? date : names(dayAt(more), ...style)));
    expect(range(text(0))).toBe(date);
    expect(() => range(text(wrongBy))).toThrow("does not fit");
  };
  const days = fc.integer({ min: 12_000, max: 30_000 });
  fc.assert(fc.property(days, fc.integer({ min: 1, max: 6 }), styles, layouts, holds), { seed: 13, numRuns: 400 });
});

test("a year's quarters, and a month's thirds, follow each other with no gap", () => {
  const tiles = (whole, parts) => {
    const [all, ...each] = [whole, ...parts].map((text) => parseRange({ since: text, until: text }, ZONE, NOW));
    expect([...each.map(({ since }) => since), all.until + 1]).toEqual([
      all.since,
      ...each.map(({ until }) => until + 1),
    ]);
  };
  const holds = (year, month) => {
    tiles(`${year}`, [`Q1 ${year}`, `${year}Q2`, `${year}年下半年`]);
    tiles(`${year}-${month}`, [`${year}年${month}月初`, `mid ${year}-${month}`, `${year}年${month}月下旬`]);
  };
  fc.assert(fc.property(fc.integer({ min: 2000, max: 2099 }), fc.integer({ min: 1, max: 12 }), holds), { seed: 13 });
});

test("any mix of these words gives an ordered range or a refusal", () => {
  const words =
    "q3|h1|end of |mid|late |last |since |half |a |nine|1.5|9999| ago|year|week|sat|(|)|上|半|个|月|年|周|六|底|季度|几|天|前|点| ";
  const holds = (parts) => {
    let parsed = {};
    try {
      parsed = parseRange({ since: parts.join(""), until: parts.join("") }, ZONE, NOW);
    } catch (error) {
      expect(error).toBeInstanceOf(Refusal);
    }
    const { since = 0, until = 0 } = parsed;
    expect([Number.isInteger(since), since <= until]).toEqual([true, true]);
  };
  fc.assert(fc.property(fc.array(fc.constantFrom(...words.split("|")), { maxLength: 5 }), holds), {
    seed: 13,
    numRuns: 4000,
  });
});
