import type { Phrase } from "../../access/phrases.ts";

const LIMITS = {
  documentLength: { most: 200_000, zh: "个字符", en: "characters" },
  nesting: { most: 20, zh: "层嵌套", en: "levels of nesting" },
  tableColumns: { most: 63, zh: "列表格", en: "columns in a table" },
  tableCells: { most: 20_000, zh: "个表格单元格", en: "table cells" },
  sheetLength: { most: 5_000_000, zh: "个字符", en: "characters" },
  rows: { most: 100_000, zh: "行", en: "rows" },
  columns: { most: 1000, zh: "列", en: "columns" },
  cells: { most: 500_000, zh: "个单元格", en: "cells" },
  cellLength: { most: 32_767, zh: "个字符的单元格", en: "characters in a cell" },
} as const;

export type Limit = keyof typeof LIMITS;

/** Ends the writing of a file, with the cause and the fix. */
export class Unwritable extends Error {
  readonly phrase: Phrase;

  constructor(phrase: Phrase) {
    super(phrase.en);
    this.phrase = phrase;
  }
}

export function checkLimit(limit: Limit, count: number): void {
  const { most, zh, en } = LIMITS[limit];
  if (count <= most) return;
  throw new Unwritable({
    zh: `这种文件最多支持 ${most} ${zh}，因此没有发送。请精简内容、拆成几个文件，或改用 .txt 文件名`,
    en: `Such a file takes at most ${most} ${en}, so nothing was sent. Make it smaller, split it into several files, or name it .txt.`,
  });
}
