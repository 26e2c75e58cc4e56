import type { Cell, Row } from "../model.ts";
import { isClose, Sums } from "./sums.ts";
import { isBreakdown, isCharge, type Label, labelIn } from "./total-labels.ts";
import type { Value } from "./values.ts";

/** The most rows between a bill's total and its grand total. */
const MAX_CLOSING_ROWS = 6;

/**
 * A `doubtful` row has some signs of a total, and stays in the table with a warning. A `closing` row is a sparse one after
 * a total, and a `charge` is such a row for tax or the like. A `grand` total takes those in with the total before them.
 */
export type Verdict = "data" | "total" | "doubtful" | "closing" | "charge" | "grand";

type Shape = Record<"words" | "figures" | "formulas", number>;

/** A row that was taken for a total only because its figures add up. */
interface Guess {
  index: number;
  filled: number;
  terms: number;
  /** It lacks just one cell and has a name of its own, as a row of data might. */
  isNamed: boolean;
}

const lastFigure = (values: readonly Value[]): number =>
  Number(values.findLast(({ kind }) => kind === "number")?.value);

/** Tells the rows that add up others. It must be given a table's rows in order. */
export class Totals {
  readonly #sums = new Sums();
  readonly #doubtful: ReadonlySet<number> | undefined;
  readonly #guesses: Guess[] = [];
  /** How many rows of data have each number of filled cells. */
  readonly #rowsBySize: number[] = [];
  /** The sizes of the sparse rows since the last total, which are data if data follows them. */
  #closingSizes: number[] = [];
  /** How many rows of data there are, and their commonest and largest sizes. */
  readonly #data = { rows: 0, usual: 0, most: 0 };
  #fullest: readonly Cell[] = [];
  /** The last row of data, and how many of its cells were not numbers. */
  #previous: readonly Value[] = [];
  #usualWords = 0;
  /** What the last total comes to with the rows since, each added or taken away. It is empty once data follows. */
  #balances: number[] = [];

  /** With `doubtful`, which `review` gives, it makes no guesses. */
  constructor(doubtful?: ReadonlySet<number>) {
    this.#doubtful = doubtful;
  }

  judge(row: Row, values: readonly Value[], isLast: boolean): Verdict {
    let [words, figures, formulas] = [0, 0, 0];
    for (const { isSum } of row.cells) if (isSum) formulas++;
    for (const { kind } of values) {
      if (kind === "number" || kind === "uncalculated") figures++;
      else if (kind !== "blank") words++;
    }
    if (figures === 0) {
      if (words > 1) [this.#usualWords, this.#balances] = [words, []];
      return "data";
    }
    const verdict = this.#verdict(row, values, { words, figures, formulas }, isLast);
    if (verdict === "total" || verdict === "grand") {
      this.#sums.endGroup();
      this.#balances = [lastFigure(values)];
      this.#closingSizes = [];
      return verdict;
    }
    this.#sums.add(row, values);
    if (verdict === "closing" || verdict === "charge") {
      const figure = lastFigure(values);
      // What closes a bill has a label.
      if (words === 0) this.#countSize(figures);
      else this.#closingSizes.push(words + figures);
      this.#balances = this.#balances.flatMap((it) => [it + figure, it - figure]);
      return verdict;
    }
    const [filled, data] = [words + figures, this.#data];
    if (this.#balances.length > 0) this.#balances = [];
    if (this.#closingSizes.length > 0) for (const size of this.#closingSizes.splice(0)) this.#countSize(size);
    this.#previous = values;
    this.#usualWords = words;
    this.#countSize(filled);
    data.rows++;
    if (filled > data.most) [data.most, this.#fullest] = [filled, row.cells];
    return verdict;
  }

  /** A new section starts a new group, which a new page does not. */
  startSection(): void {
    this.#sums.endGroup();
    this.#balances = [];
  }

  /** If the whole table shows that the guesses may be chance, it gives those that still deserve a warning. */
  review(): Set<number> | undefined {
    const guesses = this.#guesses;
    const [first] = guesses;
    if (!first) return undefined;
    const lookalikes = this.#rowsBySize[first.filled] ?? 0;
    const telling = guesses.filter(({ terms }) => terms > 1);
    const isClosing = this.#balances.length > 0 && lookalikes === 0 && !(first.isNamed && first.terms < 3);
    if (telling.length > 0 && (guesses.length > 1 ? guesses.length > lookalikes : isClosing)) return undefined;
    // Each guess rests on the one before it, so a first one that is likely chance takes the others with it.
    if (first.terms < 3 && lookalikes > 2 * telling.length) return new Set();
    if (first.terms < 2 && lookalikes > 0) return new Set();
    const doubtful = telling.filter(({ terms }) => lookalikes === 0 || terms > 2 || telling.length > 1);
    return new Set(doubtful.map(({ index }) => index));
  }

  #countSize(filled: number): void {
    const count = (this.#rowsBySize[filled] = (this.#rowsBySize[filled] ?? 0) + 1);
    const lead = count - (this.#rowsBySize[this.#data.usual] ?? 0);
    if (lead > 0 || (lead === 0 && filled > this.#data.usual)) this.#data.usual = filled;
  }

  #verdict(row: Row, values: readonly Value[], shape: Shape, isLast: boolean): Verdict {
    const label = labelIn(values);
    const filled = shape.words + shape.figures;
    const isSparse = filled < this.#data.usual && !this.#endsBeforeSideTable(row);
    const plain = this.#byLabel(row, values, label, shape, isLast);
    const hasClosingRows = this.#balances.length > 1;
    if (plain === "total") return hasClosingRows && !this.#sums.match(row, values).isOfGroup ? "grand" : "total";
    if (hasClosingRows && (isSparse || label) && this.#balances.some((it) => isClose(it, lastFigure(values))))
      return "grand";
    if (this.#doubtful?.has(row.index) || isBreakdown(values)) return "doubtful";
    // In a ledger, only a total has both a debit and a credit.
    const isFuller = this.#data.rows > 1 && filled > this.#data.most;
    if (!isSparse && !isFuller && !isLast && this.#balances.length === 0) return plain;
    const { hits, misses, terms } = this.#sums.match(row, values);
    const addsUp = hits > misses;
    if (addsUp && !this.#doubtful && (isSparse || (isFuller && hits > 1))) {
      const isOwn = (it: Value): boolean =>
        it.kind === "text" && !this.#previous.slice(0, 10).some(({ value }) => value === it.value);
      const isNamed = filled + 1 >= this.#data.most && values.some(isOwn);
      this.#guesses.push({ index: row.index, filled, terms, isNamed });
      return "total";
    }
    if (plain === "doubtful") return plain;
    const mayClose = this.#balances.length > 0 && this.#balances.length < 2 ** MAX_CLOSING_ROWS;
    // A row of a label and a figure is as sparse as any can be.
    if (mayClose && (isSparse || (filled === 2 && this.#data.most === 2)) && isCharge(values))
      return isSparse ? "charge" : "closing";
    if (mayClose && isSparse && !this.#rowsBySize[filled]) return "closing";
    const isUnusual = isSparse && !this.#rowsBySize[filled] && hits * 2 >= misses;
    return terms >= 3 && ((isLast && addsUp) || isUnusual) ? "doubtful" : "data";
  }

  /** Whether all that a row lacks lies past an empty column, as a small table at the side does. */
  #endsBeforeSideTable({ cells }: Row): boolean {
    const [last, next] = [cells.at(-1)?.column ?? 0, this.#fullest[cells.length]?.column ?? 0];
    return next > last + 1 && cells.every(({ column }, at) => column === this.#fullest[at]?.column);
  }

  #byLabel(
    row: Row,
    values: readonly Value[],
    label: Label | undefined,
    { words, figures, formulas }: Shape,
    isLast: boolean,
  ): Verdict {
    const lacksWords = words < this.#usualWords;
    // A sum in one cell of a full row may belong to a small table at the side.
    if (formulas > 0)
      return label || isLast || lacksWords || words === 0 || formulas * 2 > figures ? "total" : "doubtful";
    if (label === "exact" && (words === 1 || lacksWords)) return "total";
    if (!label)
      return isLast && words === 0 && lacksWords && this.#sums.match(row, values).terms >= 3 ? "total" : "data";
    const { hits, misses, terms } = this.#sums.match(row, values);
    if (label === "hint") return hits > misses && terms > 1 && (words === 1 || lacksWords) ? "total" : "data";
    return hits > 0 ? "total" : label === "exact" || words === 1 || lacksWords ? "doubtful" : "data";
  }
}
