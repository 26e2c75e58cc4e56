import { Display } from "../sheets/shown.ts";
import { Findings } from "./markup/findings.ts";
import { Part } from "./markup/part.ts";
import { linksOf } from "./office-parts.ts";
import { type Extracted, Unreadable } from "./outcome.ts";
import { readSlides } from "./slides/index.ts";
import { importsOf } from "./word/imports.ts";
import { readWord } from "./word/index.ts";
import { tagsIn } from "./xml.ts";
import type { Zip } from "./zip.ts";

const USUAL_MAIN_PARTS = ["word/document.xml", "ppt/presentation.xml"];
/** Spaces, and the marks that hold none of the file's own words. */
const WORDLESS = /\s+|\[(?:picture|sound or video|embedded object|header|footer|(?:hidden )?slide \d+)\]/g;

/** A file with only pictures has no text, and the reason says what it has instead. */
function extracted(text: string, findings: Findings): Extracted {
  const caveats = findings.caveats();
  if (text.replace(WORDLESS, "") !== "") return { text, caveats };
  const all = [{ zh: "这个文件中没有可读的文字。", en: "This file holds no text that can be read." }, ...caveats];
  const reason = { zh: all.map(({ zh }) => zh).join(""), en: all.map(({ en }) => en).join(" ") };
  throw new Unreadable("empty", caveats.length > 0 ? reason : undefined);
}

async function read(zip: Zip, isImported: boolean): Promise<Extracted | undefined> {
  const named = linksOf(zip, "").flatMap(({ kind, path }) => (kind === "officeDocument" ? path : []));
  for (const path of new Set([...named, ...USUAL_MAIN_PARTS])) {
    const xml = zip.read(path) ?? "";
    const root = tagsIn(xml).next().value?.name;
    if (root !== "document" && root !== "presentation") continue;
    // Only charts need the library that formats numbers.
    const hasCharts = zip.list().some(({ rawName }) => rawName.includes("chart"));
    const [findings, display] = [new Findings(), hasCharts ? await Display.load() : new Display(undefined)];
    const main = new Part({ zip, findings, display }, path, xml);
    const imports = isImported ? new Map<string, string>() : await importsOf(main, (inner) => read(inner, true));
    const text = root === "document" ? readWord(main, imports) : readSlides(main);
    findings.adopt(display.caveats);
    return extracted(text, findings);
  }
  return undefined;
}

/** Reads a Word or PowerPoint file, and gives nothing for any other zip file. */
export function readOffice(zip: Zip): Promise<Extracted | undefined> {
  return read(zip, false);
}
