import { around, type Period, shift, type Unit } from "./calendar.ts";
import type { WallTime } from "./zone.ts";

type Part = "start" | "early" | "mid" | "late" | "end" | "weekend" | "h1" | "h2" | "q1" | "q2" | "q3" | "q4";
/** From which step to before which. With no second number, a part runs to the end of the whole. */
type Cuts = Partial<Record<Part, readonly [number, number?]>>;

/** How each unit is divided. A vague part errs on the wide side, since a search that is too narrow misses messages. */
const DIVISIONS: readonly (readonly [whole: Unit, step: Unit, Cuts])[] = [
  ["day", "minute", { start: [0, 1], end: [1439] }],
  ["week", "day", { start: [0, 2], early: [0, 3], mid: [1, 4], late: [3], end: [4], weekend: [5] }],
  ["month", "day", { start: [0, 10], early: [0, 10], mid: [10, 20], late: [20], end: [20], h1: [0, 15], h2: [15] }],
  ["quarter", "month", { start: [0, 1], early: [0, 1], mid: [1, 2], late: [2], end: [2] }],
  ["half", "month", { start: [0, 2], early: [0, 2], mid: [2, 4], late: [4], end: [4] }],
  ["year", "month", { start: [0, 2], early: [0, 4], mid: [4, 8], late: [8], end: [10], h1: [0, 6], h2: [6] }],
  ["year", "month", { q1: [0, 3], q2: [3, 6], q3: [6, 9], q4: [9] }],
];

const WORDS: readonly (readonly [Part, string])[] = [
  ["start", "start|beginning|初"],
  ["early", "early|上旬"],
  ["mid", "middle|mid|中旬|中"],
  ["late", "late|下旬"],
  ["weekend", "weekend"],
  ["end", "end|底|末|尾"],
  ["h1", "h1|上半月"],
  ["h2", "h2|下半月"],
  ...(["q1", "q2", "q3", "q4"] as const).map((quarter) => [quarter, quarter] as const),
];
const WORD = WORDS.map(([, words]) => words).join("|");
const PART_FIRST = new RegExp(`^(?:at |in |over )?(?:the )?(?<word>${WORD})(?: of | in |[ /-])?(?<whole>.*)$`);
const PART_LAST = new RegExp(`^(?<whole>.+?)[ /的-]?(?<word>${WORD})$`);

/** A whole that is named only by its kind, as in 月底 and "the end of the month". */
const KINDS: readonly (readonly [RegExp, Unit])[] = [
  [/^(?:the )?day$/, "day"],
  [/^(?:(?:the )?week|周)$/, "week"],
  [/^(?:(?:the )?month|月)$/, "month"],
  [/^(?:(?:the )?quarter|季度)$/, "quarter"],
  [/^(?:(?:the )?year|年)$/, "year"],
];

function cut({ start, end, next }: Period, word: string): Period | undefined {
  const named = WORDS.find(([, words]) => words.split("|").includes(word))?.[0];
  for (const [unit, step, cuts] of DIVISIONS) {
    const part = unit === "week" && word === "末" ? "weekend" : named;
    const [from, to] = (part && cuts[part]) ?? [];
    const whole = around(start, unit);
    if (from === undefined || whole.start !== start || whole.end !== end) continue;
    const last = to === undefined ? end : shift(start, to, step);
    return { start: shift(start, from, step), end: last, next: next && cut(next, word) };
  }
  return undefined;
}

/** The part of the unit that a time falls in, with that of the unit before. */
function cutAround(time: WallTime, unit: Unit, word: string): Period | undefined {
  const part = cut(around(time, unit), word);
  return part && { ...part, previous: cut(around(shift(time, -1, unit), unit), word) };
}

/** Like a month without its year, `Q3` is the latest one that has begun. */
function latestIn(now: WallTime, word: string): Period | undefined {
  const part = cutAround(now, "year", word);
  if (part?.previous && part.start > now) return { ...part.previous, next: part };
  return part && { ...part, next: cut(around(shift(now, 1, "year"), "year"), word) };
}

function partOf(
  word: string,
  whole: string,
  now: WallTime,
  read: (text: string) => Period | undefined,
): Period | undefined {
  if (whole === "" && /^[qh]\d$/.test(word)) return latestIn(now, word);
  if (whole === "" && word === "weekend") return cutAround(now, "week", word);
  const kind = whole === "" && /[旬月]/.test(word) ? "month" : KINDS.find(([pattern]) => pattern.test(whole))?.[1];
  if (kind) return cutAround(now, kind, word);
  // 去年年底 names its unit twice, and `Q3 '26` shortens its year.
  const once = whole.replace(/(?<=year |back |[年月周份度] ?)的?(?:[年月周]|季度)$/, "").trim();
  const period = read(/^[qh]\d$/.test(word) ? once.replace(/^['’]?(\d\d)年?$/, "20$1") : once);
  const part = period && cut(period, word);
  if (!period?.next || !part || part.start <= now) return part;
  const yearBefore = { start: shift(period.start, -1, "year"), end: shift(period.end, -1, "year") };
  return { ...part, previous: cut(yearBefore, word) };
}

/** Reads a part of a period, such as `q3 2026`, `early december` or 月底. `read` reads the whole that it is a part of. */
export function readPart(plain: string, now: WallTime, read: (text: string) => Period | undefined): Period | undefined {
  for (const pattern of [PART_FIRST, PART_LAST]) {
    const { word, whole = "" } = pattern.exec(plain)?.groups ?? {};
    const part = word === undefined ? undefined : partOf(word, whole, now, read);
    if (part) return part;
  }
  return undefined;
}
