import { partOf, sizeOf } from "../util/result-size.ts";
import type { FileText } from "./describe-document.ts";

export interface FilePage {
  files: FileText[];
  /** Where the next page starts, counted like `offset`. */
  nextOffset: number | undefined;
}

/**
 * As much of the files' text as fits in a result of this size. `offset` counts through one file's text after another.
 * A file without text is named on the first page only.
 */
export function pageOfFiles(all: readonly FileText[], offset: number, resultSize: number): FilePage {
  const page: FilePage = { files: [], nextOffset: undefined };
  let room = resultSize - sizeOf(all.map(({ name, note }) => ({ name, note, text: "" })));
  let start = 0;
  for (const { name, note, text } of all) {
    const offsetInFile = Math.max(0, offset - start);
    if (text === undefined) {
      if (offset === 0) page.files.push({ name, note });
    } else if (page.nextOffset === undefined && offsetInFile < text.length) {
      const { part, nextOffset } = partOf(text, offsetInFile, room);
      page.files.push({ name, text: part, note });
      room -= sizeOf(part);
      if (nextOffset !== undefined) page.nextOffset = start + nextOffset;
    }
    start += text?.length ?? 0;
  }
  return page;
}
