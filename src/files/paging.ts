import type { ShownFile } from "../access/call.ts";
import type { Phrase } from "../access/phrases.ts";
import type { Locale } from "../access/rules.ts";
import { fits, fittingText, partOf, sizeOf, WRAPPER_SIZE } from "../util/result-size.ts";
import type { FileText } from "./describe-document.ts";
import { isUnderHeading, openMarksOf, placesIn } from "./marks.ts";
import type { OpenedFile } from "./opener.ts";

/** How much of a large sheet's text goes with its outline. More would only tempt a model to add up a part of the rows. */
const BESIDE_OUTLINE = 2000;

const IS_OUTLINE: Phrase = {
  zh: "表格太大，无法全部显示：outline 是概要，text 只是开头。求和、计数或查找请用相同的 target 和 seq 加 sql 调用 dmwork_read，它会查询全部行。",
  en: "The sheets are too large to show: outline describes them, and text is only their start. For sums, counts or particular rows, call dmwork_read with the same target and seq, and sql, which covers every row.",
};

function beginsInside(marks: string): Phrase {
  const shown = JSON.stringify(marks);
  return { zh: `这一段的开头位于标记 ${shown} 之内。`, en: `This part begins inside text that is marked ${shown}.` };
}

export interface FilePage {
  files: FileText[];
  shown: ShownFile[];
  /** Where the next page starts, counted like `offset`. */
  nextOffset: number | undefined;
}

/**
 * As much of one file's text from `offset` on as fits in this size, and where the rest starts. A workbook or a CSV that does
 * not fit begins with its outline, and with a few whole rows.
 */
export function partOfFile(
  { name, text = "", note, outline }: FileText,
  offset: number | undefined,
  size: number,
  locale: Locale,
): { file: FileText; nextOffset: number | undefined } {
  if (outline === undefined || offset !== undefined || (text.length < size && fits(text, size))) {
    const { part, nextOffset } = partOf(text, offset ?? 0, size);
    const marks = openMarksOf(text.slice(0, offset ?? 0));
    const notes = marks === "" ? note : [beginsInside(marks)[locale], note].filter(Boolean).join(" ");
    return { file: { name, text: part, note: notes }, nextOffset };
  }
  const room = size - sizeOf(IS_OUTLINE[locale]);
  const shown = fittingText(outline, room - 100);
  const { part } = partOf(text, 0, Math.min(room - sizeOf(shown), WRAPPER_SIZE + BESIDE_OUTLINE));
  const rows = part.slice(0, part.lastIndexOf("\n") + 1) || part;
  const file = { name, outline: shown, text: rows, note: [IS_OUTLINE[locale], note].filter(Boolean).join(" ") };
  return { file, nextOffset: rows.length < text.length ? rows.length : undefined };
}

/**
 * As much of the files' text as fits in a result of this size. `offset` counts through one file's text after another,
 * and is negative on a page that starts before them. A file without text is named on that page only, unless its download
 * failed, which may have moved the offsets of the others.
 */
export function pageOfFiles(all: readonly OpenedFile[], offset: number, resultSize: number, locale: Locale): FilePage {
  const page: FilePage = { files: [], shown: [], nextOffset: undefined };
  let room = resultSize - sizeOf(all.map(({ name, note }) => ({ name, note, text: "" })));
  let start = 0;
  for (const whole of all) {
    const { name, note, text } = whole;
    if (text === undefined) {
      if (offset < 0 || whole.failure) page.files.push({ name, note });
    } else if (page.nextOffset === undefined && offset - start < text.length) {
      const { file, nextOffset } = partOfFile(whole, offset < start ? undefined : offset - start, room, locale);
      page.files.push(file);
      // An outline has something of every sheet.
      const [from, end] = [Math.max(0, offset - start), file.outline === undefined ? nextOffset : undefined];
      const places = placesIn(text, from, end ?? text.length);
      // A mail's own words come before any heading, and are on none of its attachments' pages.
      page.shown.push(isUnderHeading(text, from) ? { name, places } : { name, places: [], nearby: places });
      room -= sizeOf(file.text);
      if (nextOffset !== undefined) page.nextOffset = start + nextOffset;
    }
    start += text?.length ?? 0;
  }
  return page;
}
