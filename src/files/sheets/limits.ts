import type { Phrase } from "../../access/phrases.ts";

// All of these hold for one file, or for all the files of one query.
export const MAX_ROWS = 500_000;
export const MAX_CELLS = 3_000_000;
export const MAX_SHEETS = 1000;
const MAX_UNPACKED_MB = 300;

/** Each sheet may have this much even after the limits are passed, so that a large sheet hides none after it. */
const SMALL_SHEET = { cells: 1000, bytes: 256 * 1024 };

const [ROWS, CELLS] = [MAX_ROWS, MAX_CELLS].map((limit) => limit.toLocaleString("en-US"));

/** Why a sheet was not read to its end. Each follows the sheet's name. */
export const STOPS = {
  size: {
    zh: `超出了上限（合计 ${ROWS} 行、${CELLS} 个单元格）`,
    en: `passes the limit of ${ROWS} rows or ${CELLS} cells in all`,
  },
  bytes: {
    zh: `超出了上限（解压后合计 ${MAX_UNPACKED_MB} MB）`,
    en: `passes the limit of ${MAX_UNPACKED_MB} MB unpacked in all`,
  },
  damage: { zh: "已损坏", en: "is damaged" },
} as const satisfies Record<string, Phrase>;

export const TOO_MANY_SHEETS: Phrase = {
  zh: `这个工作簿的工作表超过 ${MAX_SHEETS} 个，无法读取。请对方只发需要的部分。`,
  en: `This workbook has more than the limit of ${MAX_SHEETS} sheets. Ask for just the part that matters.`,
};

/** Ends the reading of one sheet. */
export class Stopped extends Error {
  readonly why: Phrase;

  constructor(why: Phrase) {
    super(why.en);
    this.why = why;
  }
}

/** What may still be read. */
export class Budget {
  #rows = MAX_ROWS;
  #cells = MAX_CELLS;
  #bytes = MAX_UNPACKED_MB * 1024 * 1024;

  startSheet(): void {
    this.#rows = Math.max(this.#rows, SMALL_SHEET.cells);
    this.#cells = Math.max(this.#cells, SMALL_SHEET.cells);
    this.#bytes = Math.max(this.#bytes, SMALL_SHEET.bytes);
  }

  spendCell(isInNewRow = false): void {
    if (--this.#cells < 0 || (isInNewRow && --this.#rows < 0)) throw new Stopped(STOPS.size);
  }

  spendBytes(count: number): void {
    if ((this.#bytes -= count) < 0) throw new Stopped(STOPS.bytes);
  }
}
