import { CronPattern } from "croner";
import type { Phrase } from "../../recall/options.ts";
import { DAY_MS, Zone } from "../../util/dates/zone.ts";
import { timeOf, type Timing } from "./timing.ts";

// A schedule's time as a person would say it, so that its maker can see at a glance whether it was understood.

const phrases = (zh: string, en: string): Phrase[] =>
  zh.split(" ").map((word, at) => ({ zh: word, en: en.split(" ")[at] ?? "" }));

const WEEKDAYS = phrases(
  "周日 周一 周二 周三 周四 周五 周六",
  "Sunday Monday Tuesday Wednesday Thursday Friday Saturday",
);
const NEAR_DAYS = phrases("今天 明天", "today tomorrow");
/** In the order of the bits that croner keeps for a weekday. */
const ORDINALS = phrases("第一个 第二个 第三个 第四个 第五个 最后一个", "first second third fourth fifth last");
const EVERY_WEEK = 0b111111;
const MONTHS = "January February March April May June July August September October November December".split(" ");
const MAX_LISTED_TIMES = 6;

const same = (text: string): Phrase => ({ zh: text, en: text });

function listOf(items: Phrase[]): Phrase {
  return { zh: items.map(({ zh }) => zh).join("、"), en: new Intl.ListFormat("en").format(items.map(({ en }) => en)) };
}

const setIn = (flags: number[], first = 0): number[] => flags.flatMap((flag, at) => (flag ? at + first : []));

/** Three or more numbers in a row are given by their ends. */
function rangeOf(numbers: number[], nameOf: (number: number) => Phrase = (it) => same(String(it))): Phrase {
  const [first = 0, last = 0] = [numbers[0], numbers.at(-1)];
  if (numbers.length < 3 || last - first >= numbers.length) return listOf(numbers.map(nameOf));
  return { zh: `${nameOf(first).zh}至${nameOf(last).zh}`, en: `${nameOf(first).en} to ${nameOf(last).en}` };
}

function clockOf(hour: number, minute: number): Phrase {
  const minutes = String(minute).padStart(2, "0");
  const part = hour < 6 ? "凌晨" : hour < 12 ? "上午" : hour < 13 ? "中午" : hour < 18 ? "下午" : "晚上";
  return {
    zh: `${part} ${hour > 12 ? hour - 12 : hour}:${minutes}`,
    en: `${hour % 12 || 12}:${minutes} ${hour < 12 ? "am" : "pm"}`,
  };
}

function timesOf(pattern: CronPattern): Phrase {
  const [hours, minutes] = [setIn(pattern.hour), setIn(pattern.minute)];
  if (hours.length * minutes.length <= MAX_LISTED_TIMES) {
    const { zh, en } = listOf(hours.flatMap((hour) => minutes.map((minute) => clockOf(hour, minute))));
    return { zh, en: `at ${en}` };
  }
  const [past, which] = [rangeOf(minutes), rangeOf(hours)];
  return hours.length === 24
    ? { zh: `每小时的第 ${past.zh} 分`, en: `at minute ${past.en} of every hour` }
    : { zh: ` ${which.zh} 点的第 ${past.zh} 分`, en: `at minute ${past.en} of hours ${which.en}` };
}

function daysOfMonth({ day, lastDayOfMonth, lastWeekday, nearestWeekdays }: CronPattern): Phrase[] {
  const days = rangeOf(setIn(day, 1));
  return [
    ...(days.en === "" ? [] : [{ zh: ` ${days.zh} 日`, en: `day ${days.en}` }]),
    ...(lastDayOfMonth ? [{ zh: "最后一天", en: "the last day" }] : []),
    ...(lastWeekday ? [{ zh: "最后一个工作日", en: "the last weekday" }] : []),
    ...setIn(nearestWeekdays, 1).map((it) => ({ zh: `离 ${it} 日最近的工作日`, en: `the weekday nearest day ${it}` })),
  ];
}

function daysOf(pattern: CronPattern): Phrase {
  const months = setIn(pattern.month);
  const named = rangeOf(months, (month) => ({ zh: `${month + 1}月`, en: MONTHS[month] ?? "" }));
  const ofMonths = months.length === 12 ? { zh: "每月", en: "every month" } : { zh: `每年${named.zh}的`, en: named.en };
  const weekly = setIn(pattern.dayOfWeek.map((bits) => Number(bits === EVERY_WEEK)));
  const weekdays = rangeOf(weekly, (day) => WEEKDAYS[day] ?? same(""));
  const numbered = WEEKDAYS.flatMap((name, day) =>
    ORDINALS.filter((_, bit) => !weekly.includes(day) && (pattern.dayOfWeek[day] ?? 0) & (1 << bit)).map((nth) => ({
      zh: nth.zh + name.zh,
      en: `the ${nth.en} ${name.en}`,
    })),
  );
  if (pattern.starDOM && numbered.length === 0) {
    const { zh, en } = weekly.length === 7 ? { zh: "天", en: "day" } : weekdays;
    const every = { zh: `每${zh}`, en: `every ${en}` };
    return months.length === 12 ? every : { zh: ofMonths.zh + every.zh, en: `${every.en} in ${ofMonths.en}` };
  }
  const byWeekday = listOf([...(weekly.length > 0 ? [weekdays] : []), ...numbered]);
  const byDate = listOf(daysOfMonth(pattern));
  // A pattern with both is stored only if it asks for days that fit both.
  const both = { zh: `${byDate.zh}中的${byWeekday.zh}`, en: `${byWeekday.en} within ${byDate.en}` };
  const days = pattern.starDOM ? byWeekday : pattern.starDOW ? byDate : both;
  return { zh: ofMonths.zh + days.zh, en: `on ${days.en} of ${ofMonths.en}` };
}

/** Such as "every Monday to Friday at 9:00 am", or "tomorrow at 3:30 pm". */
export function inWords({ cron, timeZone, due }: Timing, nowMs: number): Phrase {
  if (cron !== undefined) {
    const pattern = new CronPattern(cron);
    const [days, times] = [daysOf(pattern), timesOf(pattern)];
    return { zh: days.zh + times.zh, en: `${days.en} ${times.en}` };
  }
  const zone = new Zone(timeZone);
  const wall = new Date(zone.wallTime(due));
  const [month, date] = [wall.getUTCMonth(), wall.getUTCDate()];
  const near = NEAR_DAYS[Math.floor(Number(wall) / DAY_MS) - Math.floor(zone.wallTime(nowMs) / DAY_MS)];
  const day = near ?? { zh: `${month + 1}月${date}日`, en: `on ${date} ${MONTHS[month]}` };
  const clock = clockOf(wall.getUTCHours(), wall.getUTCMinutes());
  return { zh: day.zh + clock.zh, en: `${day.en} at ${clock.en}` };
}

/** Such as "Monday 2027-01-04 09:00 (Asia/Shanghai), Tuesday 2027-01-05 09:00". */
export function datesOf(runs: readonly number[], timeZone: string): Phrase {
  return listOf(
    runs.map((run, at) => {
      const { zh, en } = WEEKDAYS[new Date(new Zone(timeZone).wallTime(run)).getUTCDay()] ?? same("");
      const time = at === 0 ? timeOf(run, timeZone) : timeOf(run, timeZone).replace(/ \(.*/, "");
      return { zh: `${zh} ${time}`, en: `${en} ${time}` };
    }),
  );
}
