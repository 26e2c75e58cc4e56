import type { Row } from "../model.ts";
import type { Value } from "./values.ts";

/** How many groups back a total of totals may reach. */
const MAX_GROUPS = 50;

export const isClose = (sum: number, value: number): boolean =>
  Math.abs(sum - value) <= Math.min(0.011, Math.abs(value) / 1000);

interface ColumnSum {
  all: number;
  /** What `all` was at the start of each of the last groups, and the number of the last of them. */
  starts: number[];
  group: number;
}

/** How the figures of a row, other than zeros, compare with the rows above it. */
export interface Match {
  hits: number;
  misses: number;
  /** The most rows that one of its figures adds up. */
  terms: number;
  /** One of its figures adds up just the rows since the last total. */
  isOfGroup: boolean;
}

/** The running sums of a table's columns. A group is the rows between two totals. */
export class Sums {
  rows = 0;
  #groupRows = 0;
  #group = 0;
  readonly #columns: ColumnSum[] = [];

  add({ cells }: Row, values: readonly Value[]): void {
    this.rows++;
    this.#groupRows++;
    let at = -1;
    for (const { kind, value } of values) {
      at++;
      if (kind !== "number") continue;
      const sum = (this.#columns[cells[at]?.column ?? 0] ??= { all: 0, starts: [], group: -1 });
      if (sum.group !== this.#group && sum.starts.push(sum.all) > MAX_GROUPS) sum.starts.shift();
      sum.group = this.#group;
      sum.all += value;
    }
  }

  endGroup(): void {
    this.#group++;
    this.#groupRows = 0;
  }

  match({ cells }: Row, values: readonly Value[]): Match {
    const match = { hits: 0, misses: 0, terms: 0, isOfGroup: false };
    let at = -1;
    for (const { kind, value } of values) {
      at++;
      if (kind !== "number" || value === 0) continue;
      const sum = this.#columns[cells[at]?.column ?? -1];
      const isOfGroup = sum?.group === this.#group && isClose(sum.all - (sum.starts.at(-1) ?? 0), value);
      const isOfMore =
        sum !== undefined &&
        (isClose(sum.all, value) || (this.#groupRows === 0 && sum.starts.some((it) => isClose(sum.all - it, value))));
      if (isOfGroup || isOfMore) {
        match.hits++;
        match.terms = Math.max(match.terms, isOfGroup ? this.#groupRows : this.rows);
        match.isOfGroup ||= isOfGroup;
      } else match.misses++;
    }
    return match;
  }
}
