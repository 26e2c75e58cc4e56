import type { Row } from "../model.ts";
import type { Value } from "./values.ts";

const EXACT_LABEL =
  /^(?:(?:grand|sub-?)?totals?|sum|average|gesamt|summe|[合总總小共累][计計]|总和|總和|汇总|總額|总额|平均值?|합계)(?:[(（].*)?[:：]?$/i;
const LOOSE_LABEL =
  /^(?:grand |sub-?)?totals?\b|\b(?:sub-?)?totals?:?$|^[合总總小共][计計]|(?:[合总總小累][计計]|汇总)[:：]?$/i;
const MAX_LABEL_LENGTH = 40;
/** A total's label stands at the start of its row. */
const LABEL_CELLS = 3;

/** A `doubtful` row has some signs of a total, and stays in the table with a warning. */
export type Verdict = "data" | "total" | "doubtful";

function labelIn(values: readonly Value[]): "exact" | "loose" | undefined {
  let [found, seen]: ["loose" | undefined, number] = [undefined, 0];
  for (const { kind, value } of values) {
    if (kind !== "text") continue;
    if (++seen > LABEL_CELLS) break;
    if (value.length > MAX_LABEL_LENGTH || !/tot|sum|ave|ges|[计計和总總额額均계]/i.test(value)) continue;
    const joined = value.replace(/\s/g, "");
    if (EXACT_LABEL.test(joined)) return "exact";
    if (LOOSE_LABEL.test(value) || LOOSE_LABEL.test(joined)) found = "loose";
  }
  return found;
}

interface Sums {
  all: number;
  sinceTotal: number;
  /** How many totals there had been when `sinceTotal` was last added to. */
  section: number;
}

/** Tells the rows that add up others. It must be given a table's rows in order. */
export class Totals {
  readonly #sums: Sums[] = [];
  #section = 0;
  #dataRows = 0;
  /** How many cells of the last row of data were not numbers. */
  #usualWords = 0;

  judge(row: Row, values: readonly Value[], isLast: boolean): Verdict {
    let [words, figures, formulas] = [0, 0, 0];
    for (const { isSum } of row.cells) if (isSum) formulas++;
    for (const { kind } of values) {
      if (kind === "number" || kind === "uncalculated") figures++;
      else if (kind !== "blank") words++;
    }
    const verdict = figures === 0 ? "data" : this.#verdict(row, values, { words, figures, formulas }, isLast);
    if (verdict === "total") this.#section++;
    else this.#add(row, values, words);
    return verdict;
  }

  #verdict(
    row: Row,
    values: readonly Value[],
    { words, figures, formulas }: Record<"words" | "figures" | "formulas", number>,
    isLast: boolean,
  ): Verdict {
    const label = labelIn(values);
    const isSparse = words < this.#usualWords;
    // A sum in one cell of a full row may belong to a small table at the side.
    if (formulas > 0)
      return label || isLast || isSparse || words === 0 || formulas * 2 > figures ? "total" : "doubtful";
    if (label === "exact" && (words === 1 || isSparse)) return "total";
    if (label)
      return this.#addsUp(row, values) ? "total" : label === "exact" || words === 1 || isSparse ? "doubtful" : "data";
    if (!isLast || this.#dataRows < 3 || !this.#addsUp(row, values)) return "data";
    return words === 0 && isSparse ? "total" : "doubtful";
  }

  #addsUp(row: Row, values: readonly Value[]): boolean {
    return values.some(({ kind, value }, at) => {
      const sums = this.#sums[row.cells[at]?.column ?? -1];
      if (kind !== "number" || value === 0 || !sums) return false;
      const candidates = sums.section === this.#section ? [sums.all, sums.sinceTotal] : [sums.all];
      return candidates.some((sum) => Math.abs(sum - value) <= Math.min(0.011, Math.abs(value) / 1000));
    });
  }

  #add(row: Row, values: readonly Value[], words: number): void {
    this.#dataRows++;
    this.#usualWords = words;
    let at = -1;
    for (const { kind, value } of values) {
      at++;
      if (kind !== "number") continue;
      const sums = (this.#sums[row.cells[at]?.column ?? 0] ??= { all: 0, sinceTotal: 0, section: this.#section });
      sums.all += value;
      sums.sinceTotal = value + (sums.section === this.#section ? sums.sinceTotal : 0);
      sums.section = this.#section;
    }
  }
}
