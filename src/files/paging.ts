import type { Phrase } from "../access/phrases.ts";
import type { Locale } from "../access/rules.ts";
import { fits, fittingText, partOf, sizeOf } from "../util/result-size.ts";
import type { FileText, WholeFile } from "./describe-document.ts";

const IS_OUTLINE: Phrase = {
  zh: "表格太大，这里只是概要。求和、计数或查找请用相同的 target 和 seq 加 sql 调用 dmwork_read，它会查询全部行；逐行阅读请用 nextOffset。",
  en: "The sheets are too large to show, so this is an outline. For sums, counts or particular rows, call dmwork_read with the same target and seq, and sql, which covers every row. nextOffset leads to the rows themselves.",
};

export interface FilePage {
  files: FileText[];
  /** Where the next page starts, counted like `offset`. */
  nextOffset: number | undefined;
}

/** The outline of a workbook or a CSV, if its text does not fit in this size. */
export function outlineFor(
  { name, text, note, outline }: WholeFile,
  size: number,
  locale: Locale,
): FileText | undefined {
  if (outline === undefined || text === undefined || (text.length < size && fits(text, size))) return undefined;
  const notes = [IS_OUTLINE[locale], note].filter(Boolean).join(" ");
  return { name, text: fittingText(outline, size - sizeOf(IS_OUTLINE[locale])), note: notes };
}

/**
 * As much of the files' text as fits in a result of this size. `offset` counts through one file's text after another,
 * and is negative on a page that starts before them. A file without text is named on the first page only. A large sheet
 * is outlined by the page that comes to it, and its rows begin on the next.
 */
export function pageOfFiles(all: readonly WholeFile[], offset: number, resultSize: number, locale: Locale): FilePage {
  const page: FilePage = { files: [], nextOffset: undefined };
  let room = resultSize - sizeOf(all.map(({ name, note }) => ({ name, note, text: "" })));
  let start = 0;
  for (const file of all) {
    const { name, note, text } = file;
    const offsetInFile = Math.max(0, offset - start);
    if (text === undefined) {
      if (offset < 0) page.files.push({ name, note });
    } else if (page.nextOffset === undefined && offsetInFile < text.length) {
      const outline = offset < start ? outlineFor(file, room, locale) : undefined;
      const { part, nextOffset } = outline ? { part: "", nextOffset: 0 } : partOf(text, offsetInFile, room);
      page.files.push(outline ?? { name, text: part, note });
      room -= sizeOf(part);
      if (nextOffset !== undefined) page.nextOffset = start + nextOffset;
    }
    start += text?.length ?? 0;
  }
  return page;
}
