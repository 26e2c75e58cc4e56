import { linksOf, requiredPart } from "./office-parts.ts";
import { MAX_TEXT_LENGTH } from "./outcome.ts";
import { attribute, tagsIn, tagsNamed } from "./xml.ts";
import type { Zip } from "./zip.ts";

/** Their text is a second copy, a pronunciation guide, or what a tracked change has moved away. `tabs` holds no real tab. */
const SKIPPED = new Set(["Fallback", "rt", "moveFrom", "tabs", "tabLst"]);
const SIDE_PARTS = ["header", "footer", "footnotes", "endnotes", "comments"];

/** The paragraphs of Word's or PowerPoint's XML. A table has a line for each row, with tabs between its cells. */
function paragraphsIn(xml: string): string {
  const pieces: string[] = [];
  let [length, skipping, cellDepth] = [0, 0, 0];
  const add = (piece: string): void => {
    pieces.push(piece);
    length += piece.length;
  };
  const endWith = (separator: string, previous: string): void => {
    if (pieces.at(-1) === previous) pieces.pop();
    add(separator);
  };
  for (const { name, text } of tagsIn(xml)) {
    if (length > MAX_TEXT_LENGTH) break;
    if (SKIPPED.has(name)) skipping++;
    else if (name.startsWith("/") && SKIPPED.has(name.slice(1))) skipping--;
    else if (skipping > 0) continue;
    else if (name === "t") add(text);
    else if (name === "tab") add("\t");
    else if (name === "noBreakHyphen") add("-");
    else if (name === "/p" || name === "br" || name === "cr") add(cellDepth > 0 ? " " : "\n");
    else if (name === "tc") cellDepth++;
    else if (name === "/tr") endWith("\n", "\t");
    else if (name === "/tc") {
      cellDepth--;
      endWith("\t", " ");
    }
  }
  return pieces
    .join("")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}

export function readDocument(zip: Zip, path: string, xml: string): string {
  const sides = linksOf(zip, path).filter(({ kind }) => SIDE_PARTS.includes(kind));
  const notes = sides.flatMap(({ kind, path: part }) => {
    const text = paragraphsIn(zip.read(part) ?? "");
    return text === "" ? [] : `[${kind}]\n${text}`;
  });
  return [paragraphsIn(xml), ...new Set(notes)].join("\n\n");
}

/** The slides in the order in which they are shown, which their file names do not give, each with its speaker's notes. */
export function readSlides(zip: Zip, path: string, xml: string): string {
  const paths = new Map(linksOf(zip, path).map((link) => [link.id, link.path]));
  const slides = tagsNamed(xml, "sldId").flatMap((tag) => attribute(tag, String.raw`\w+:id`) ?? []);
  const texts = slides.flatMap((id, index) => {
    const slide = paths.get(id);
    const text = paragraphsIn(requiredPart(zip, slide));
    const notesPath = linksOf(zip, slide ?? "").find(({ kind }) => kind === "notesSlide")?.path;
    const notes = paragraphsIn(zip.read(notesPath ?? "") ?? "");
    return text === "" && notes === "" ? [] : `[slide ${index + 1}]\n${text}${notes && `\n[notes]\n${notes}`}`;
  });
  return texts.join("\n\n");
}
