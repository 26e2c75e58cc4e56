import type { Phrase } from "../../access/phrases.ts";

// All of these hold for one file, or for all the files of one query.
const MAX_ROWS = 500_000;
const MAX_CELLS = 2_500_000;
export const MAX_SHEETS = 1000;
const MAX_UNPACKED_MB = 250;

/** The sheets after one that passed a limit share the first, and each has at least the second. So none is hidden by it. */
const RESERVE = { cells: 200_000, bytes: 20 * 1024 * 1024 };
const SMALL_SHEET = { cells: 300, bytes: 64 * 1024 };
const DOOMED_BYTES = 8 * 1024 * 1024;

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
  #hasReserve = true;

  startSheet(): void {
    const takesReserve = this.#hasReserve && Math.min(this.#rows, this.#cells, this.#bytes) < 0;
    const { cells, bytes } = takesReserve ? RESERVE : SMALL_SHEET;
    if (takesReserve) this.#hasReserve = false;
    this.#rows = Math.max(this.#rows, cells);
    this.#cells = Math.max(this.#cells, cells);
    this.#bytes = Math.max(this.#bytes, bytes);
  }

  spendCell(isInNewRow = false): void {
    if (--this.#cells < 0 || (isInNewRow && --this.#rows < 0)) throw new Stopped(STOPS.size);
  }

  /** A part that is known to pass the limit is read only far enough to show how it starts. */
  expectBytes(count: number): void {
    if (count > this.#bytes) this.#bytes = Math.min(this.#bytes, DOOMED_BYTES);
  }

  spendBytes(count: number): void {
    if ((this.#bytes -= count) < 0) throw new Stopped(STOPS.bytes);
  }
}
