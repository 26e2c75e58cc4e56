import type { Phrase } from "../access/phrases.ts";
import { unreadIn } from "./backends/indexed-matches.ts";
import type { Material } from "./backends/local.ts";
import { newestVisible } from "./backends/newest-matches.ts";
import type { Selection } from "./selection.ts";
import type { Unread } from "./sqlite/select-files.ts";
import { Matcher } from "./text/matcher.ts";

const NOTES = {
  soon: {
    zh: "部分文件的内容还没有建入索引，这些文件只按文件名搜索；请稍后再试，或用 dmwork_read 打开。",
    en: "Some files' contents are not indexed yet, so those were searched by name alone. Try again later, or open them with dmwork_read.",
  },
  lacking: {
    zh: "部分文件（如扫描件、压缩包、加密或过大的文件）无法读取或只读取了一部分，其内容没有被完整搜索。",
    en: "Some files, such as archives and scanned, encrypted or very large ones, could not be read whole, so not all of their contents were searched.",
  },
  all: {
    zh: "文件只按文件名搜索，没有搜索其内容。",
    en: "Files were searched by name alone, and not by their contents.",
  },
} as const satisfies Record<Unread, Phrase>;

/** Whether the asker may see a message whose files are unread in this way. One that is hidden from her must not show in a note. */
async function hasUnread(selection: Selection, { index }: Material<unknown>, which: Unread): Promise<boolean> {
  if (!index) return false;
  const wanted = { matcher: new Matcher([]), spellings: [], needed: 1 };
  return (await newestVisible(selection, wanted, unreadIn(selection, index, which))).length > 0;
}

/**
 * Tells the asker which files a search by words did not look into, and gives whether that makes it partial. Files that
 * will never be searched are mentioned only where they matter: after a miss, or when files are asked for.
 */
export async function noteUnreadFiles(
  selection: Selection,
  material: Material<unknown>,
  isMiss: boolean,
): Promise<boolean> {
  const { call, filter } = selection;
  const matters = isMiss || filter.has?.includes("file") === true;
  if (filter.has?.every((it) => it !== "file")) return false;
  if (!material.index?.hasFiles) {
    if (matters && (material.hasFetchedFiles || (await hasUnread(selection, material, "all")))) call.addNote(NOTES.all);
    return false;
  }
  const isBehind = material.hasFetchedFiles || (await hasUnread(selection, material, "soon"));
  if (isBehind) call.addNote(NOTES.soon);
  if (matters && (await hasUnread(selection, material, "lacking"))) call.addNote(NOTES.lacking);
  return isBehind;
}
