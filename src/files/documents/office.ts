import { linksOf } from "./office-parts.ts";
import type { Extracted } from "./outcome.ts";
import { readDocument, readSlides } from "./prose.ts";
import { tagsIn } from "./xml.ts";
import type { Zip } from "./zip.ts";

/** By the root element of the main part. */
const READERS = new Map([
  ["document", readDocument],
  ["presentation", readSlides],
]);
const USUAL_MAIN_PARTS = ["word/document.xml", "ppt/presentation.xml"];

/** Reads a Word or PowerPoint file, and gives nothing for any other zip file. */
export async function readOffice(zip: Zip): Promise<Extracted | undefined> {
  const named = linksOf(zip, "").flatMap(({ kind, path }) => (kind === "officeDocument" ? path : []));
  for (const path of new Set([...named, ...USUAL_MAIN_PARTS])) {
    const xml = zip.read(path) ?? "";
    const reader = READERS.get(tagsIn(xml).next().value?.name ?? "");
    if (reader) return { text: reader(zip, path, xml) };
  }
  return undefined;
}
