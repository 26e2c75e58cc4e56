import { Findings } from "./markup/findings.ts";
import { Part, type Reading } from "./markup/part.ts";
import { linksOf } from "./office-parts.ts";
import { type Extracted, Unreadable } from "./outcome.ts";
import { readSlides } from "./slides/index.ts";
import { readWord } from "./word/index.ts";
import { tagsIn } from "./xml.ts";
import type { Zip } from "./zip.ts";

/** By the root element of the main part. */
const READERS = new Map([
  ["document", readWord],
  ["presentation", readSlides],
]);
const USUAL_MAIN_PARTS = ["word/document.xml", "ppt/presentation.xml"];
/** Spaces, and the marks that hold none of the file's own words. */
const WORDLESS = /\s+|\[(?:picture|sound or video|embedded object|header|footer|(?:hidden )?slide \d+)\]/g;

/** The library is an optional dependency, and only charts need it. */
async function numberFormatterFor(zip: Zip): Promise<Reading["formatNumber"]> {
  if (!zip.list().some(({ rawName }) => rawName.includes("chart"))) return undefined;
  const library = await import("numfmt").catch(() => undefined);
  return library && ((code, value) => library.format(code, value, { throws: false, invalid: "", overflow: "" }));
}

/** Reads a Word or PowerPoint file, and gives nothing for any other zip file. */
export async function readOffice(zip: Zip): Promise<Extracted | undefined> {
  const named = linksOf(zip, "").flatMap(({ kind, path }) => (kind === "officeDocument" ? path : []));
  for (const path of new Set([...named, ...USUAL_MAIN_PARTS])) {
    const xml = zip.read(path) ?? "";
    const reader = READERS.get(tagsIn(xml).next().value?.name ?? "");
    if (!reader) continue;
    const findings = new Findings();
    const text = reader(new Part({ zip, findings, formatNumber: await numberFormatterFor(zip) }, path, xml));
    if (text.replace(WORDLESS, "") !== "") return { text, caveats: findings.caveats() };
    const leftOut = findings.leftOut();
    throw new Unreadable(
      "empty",
      leftOut && {
        zh: `这个文件中没有可读的文字。${leftOut.zh}`,
        en: `This file holds no text that can be read. ${leftOut.en}`,
      },
    );
  }
  return undefined;
}
