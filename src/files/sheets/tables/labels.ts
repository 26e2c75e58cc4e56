import { plainNumber } from "../formats.ts";
import type { Cell, Row } from "../model.ts";
import { USUAL_SPELLING } from "./spelling.ts";
import { type Value, valueOf } from "./values.ts";

const USUAL_HEADING =
  /^(?:(?:\p{L}+ )?(?:name|item|product|description|category|type|region|country|city|department|team|account|person|employee|customer|metric|date|month|year|amount|price|cost|value|salary|qty|quantity|count|revenue|budget|score|total|status|phone|email)s?|.{0,4}(?:名称|姓名|品名|项目|科目|指标|类别|类型|地区|城市|部门|产品|客户|日期|月份|年份|金额|单价|价格|费用|工资|数量|人数|收入|支出|预算|状态|电话|备注))(?: ?[(（].*)?$/iu;
/** A column of figures is likely to be headed by one of these years, and an amount is unlikely to be one. */
const RECENT_YEARS = { from: 2010, to: 2040 };

export const read = (cell: Cell): Value => valueOf(cell, USUAL_SPELLING);
export const isWords = (cell: Cell): boolean => read(cell).kind === "text" || read(cell).kind === "blank";
export const byColumn = (row: Row | undefined): Map<number, Cell> =>
  new Map(row?.cells.map((cell) => [cell.column, cell]));
export const isUsualHeading = ({ text = "" }: Cell): boolean => text.length <= 40 && USUAL_HEADING.test(text.trim());

export function isYear(cell: Cell): boolean {
  const { value } = read(cell);
  if (typeof value !== "number" || !Number.isInteger(value) || value < 1900 || value > 2100) return false;
  return cell.text === undefined || !/[.,\p{Sc}元]/u.test(cell.text);
}

export function labelOf(cell: Cell): string {
  const text = cell.number === undefined ? (cell.text ?? "") : (read(cell).value ?? "");
  return (typeof text === "number" ? plainNumber(text) : text).replace(/\s+/g, " ").trim();
}

export function isSameRow(one: Row, { cells }: Row): boolean {
  return (
    cells.length > 1 &&
    one.cells.length === cells.length &&
    one.cells.every(({ text, number }, at) => text === cells[at]?.text && number === cells[at]?.number)
  );
}

/** A line of a form, such as "Department: Sales   Date: 4 March". */
export function isFormLine({ cells }: Row): boolean {
  const prompts = cells.filter(({ text = "" }) => /[:：](?:\s*$|\D)|\D[:：]/.test(text.slice(0, 60))).length;
  return prompts * 2 >= cells.length && cells.length <= 8;
}

/** The cells of a row that are text and have a figure under them. */
export function overFigures(row: Row, below: Row | undefined): Cell[] {
  const under = byColumn(below);
  return row.cells.filter((cell) => {
    const lower = under.get(cell.column);
    return read(cell).kind === "text" && lower && !isWords(lower);
  });
}

export interface Finding {
  isLabels: boolean;
  /** The row's figures could as well be years as amounts. */
  isGuess?: boolean;
}

/** Whether figures such as 2000 are years that head their columns, or the first of the amounts in them. */
function weighYears(row: Row, years: Cell[], below: readonly Row[]): Finding {
  if (overFigures(row, below[0]).length > 0 || row.cells.some(isUsualHeading)) return { isLabels: true };
  if ((below[0]?.cells[0]?.column ?? Infinity) < (row.cells[0]?.column ?? 0)) return { isLabels: true };
  const own = byColumn(row);
  const lower = below.filter((it) => !isSameRow(it, row)).flatMap(({ cells }) => cells);
  const recurs = lower.some(
    (it) => it.text !== undefined && own.get(it.column)?.text === it.text && read(it).kind === "text",
  );
  if (recurs || years.some(({ style }) => style.format.currency)) return { isLabels: false };
  const columns = new Set(years.map(({ column }) => column));
  const under = lower.filter(({ column }) => columns.has(column)).map(read);
  const sizes = under.flatMap(({ kind, value }) => (kind === "number" ? Math.abs(value) : []));
  if (sizes.length === 0) return { isLabels: true };
  const fits = sizes.some((it) => it >= 500) && sizes.some((it) => it <= 10_000);
  const values = years.map((it) => Number(read(it).value));
  const isRecent = values.some((it) => it >= RECENT_YEARS.from) && values.every((it) => it <= RECENT_YEARS.to);
  return {
    isLabels: isRecent && (!fits || years.length > 1),
    isGuess: years.length > 1 ? isRecent === fits : isRecent || !fits,
  };
}

/** Whether a row could name the columns of those below it. Years, dates and counting numbers are names too. */
export function weighLabels(row: Row, below: readonly Row[]): Finding {
  const figures = row.cells.filter((cell) => !isWords(cell));
  if (figures.length === 0) return { isLabels: true };
  const under = byColumn(below[0]);
  const pairs = figures.map((cell) => {
    const lower = under.get(cell.column);
    return { value: read(cell), lower: lower && read(lower), isOverYear: lower !== undefined && isYear(lower) };
  });
  const areYears = figures.every(isYear);
  if (areYears && figures.length === 1 && pairs.every(({ lower, isOverYear }) => lower && !isOverYear))
    return row.cells.length > 1 ? weighYears(row, figures, below) : { isLabels: false };
  const steps = new Set(pairs.slice(1).map(({ value }, at) => Number(value.value) - Number(pairs[at]?.value.value)));
  const isCounting = steps.size === 1 && (steps.has(1) || steps.has(-1));
  if (areYears && figures.length >= 2) {
    if (pairs.every(({ isOverYear }) => isOverYear)) return { isLabels: false };
    return isCounting ? { isLabels: true } : weighYears(row, figures, below);
  }
  if (figures.length >= 2 && pairs.every(({ value }) => value.kind === "date" || value.kind === "time"))
    return {
      isLabels: pairs.every(({ value, lower }) => lower?.kind !== value.kind) && pairs.some(({ lower }) => lower),
    };
  if (isCounting && figures.length >= 5 && figures.length < row.cells.length && pairs[0]?.value.value === 1)
    return { isLabels: true };
  const names = overFigures(row, below[0]).length;
  const alike = pairs.filter(({ lower }) => lower && lower.kind !== "text");
  return { isLabels: names > alike.length + 1 || (names > 1 && figures.length * 5 <= row.cells.length) };
}
