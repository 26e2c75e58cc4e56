import { type Block, hasText, inline } from "../markup/blocks.ts";
import type { Findings } from "../markup/findings.ts";

/** Cells past this in a row share its last column. */
export const MAX_COLUMNS = 256;

export interface Cell {
  blocks: Block[];
  /** Its column, or in a format that has no columns, its left edge. */
  start: number;
}

/** A row with fewer cells than the fullest has merged some, so its cells go by where they start. */
function aligned(row: readonly Cell[], fullest: readonly Cell[]): string[] {
  const texts = fullest.map(() => "");
  let column = -1;
  for (const [index, { blocks, start }] of row.entries()) {
    const distance = (at: number): number => Math.abs((fullest[at]?.start ?? Infinity) - start);
    column = Math.min(column + 1, fullest.length - 1);
    while (fullest.length - column > row.length - index && distance(column + 1) < distance(column)) column++;
    texts[column] += texts[column] ? ` ${inline(blocks)}` : inline(blocks);
  }
  return texts;
}

export function tableOf(rows: readonly Cell[][], findings: Findings): Block[] {
  const fullest = rows.reduce((most, row) => (row.length > most.length ? row : most), []).slice(0, MAX_COLUMNS);
  const result: Block[] = [];
  for (const row of rows) {
    const [only, second] = row.filter((cell) => cell.blocks.some(hasText));
    if (!only) continue;
    // A table that only frames other text, as in most mail, is not flattened.
    if (!second && (fullest.length === 1 || only.blocks.some((block) => typeof block !== "string"))) {
      for (const block of only.blocks) result.push(block);
      continue;
    }
    const [texts, last] = [aligned(row, fullest), result.at(-1)];
    findings.spend(texts.reduce((sum, text) => sum + text.length + 8, 0));
    if (typeof last === "object" && last.rows[0]?.length === texts.length) last.rows.push(texts);
    else result.push({ rows: [texts] });
  }
  return result;
}

/** Places the cells of a table that says how many rows and columns each spans. */
export class Grid {
  readonly #findings: Findings;
  readonly #rows: Cell[][] = [];
  /** For each column, the first row that no cell from above covers. */
  readonly #freeFrom: number[] = [];

  constructor(findings: Findings) {
    this.#findings = findings;
  }

  startRow(): void {
    this.#rows.push([]);
  }

  repeatRow(times: number): void {
    const row = this.#rows.at(-1) ?? [];
    this.#findings.spend(times * (row.length + 20));
    for (let count = 0; count < times; count++) this.#rows.push(row);
  }

  add(blocks: Block[], across = 1, down = 1): void {
    if (this.#rows.length === 0) this.startRow();
    const [row = [], index] = [this.#rows.at(-1), this.#rows.length - 1];
    const before = row.length;
    while ((this.#freeFrom[row.length] ?? 0) > index) row.push({ blocks: [], start: row.length });
    for (let at = 0; at === 0 || (at < across && row.length < MAX_COLUMNS); at++) {
      if (row.length < MAX_COLUMNS) this.#freeFrom[row.length] = index + down;
      row.push({ blocks: at === 0 ? blocks : [], start: row.length });
    }
    this.#findings.spend(20 * (row.length - before));
  }

  blocks(): Block[] {
    return tableOf(this.#rows, this.#findings);
  }
}
