import { readText } from "../encodings.ts";
import type { Part } from "../markup/part.ts";
import { type Extracted, failureOf } from "../outcome.ts";
import { Zip } from "../zip.ts";

// A site's "export to Word" often gives an empty document that holds a web page, and a merge of documents one that
// holds the others. Word puts their text in place as it opens the file.

const MAX_IMPORTS = 100;
/** For all of them together. */
const MAX_IMPORTED_BYTES = 30 * 1024 * 1024;

type ReadDocument = (zip: Zip) => Promise<Extracted | undefined>;

async function readImport(bytes: Buffer, path: string, readDocument: ReadDocument): Promise<Extracted | undefined> {
  if (bytes.toString("latin1", 0, 2) === "PK") return readDocument(new Zip(bytes));
  if (bytes.toString("latin1", 0, 5) === "{\\rtf") return (await import("../formats/rtf.ts")).readRtf(bytes);
  if (/\.mht(?:ml)?$/i.test(path))
    return (await import("../formats/mail.ts")).readMail(bytes, () => Promise.resolve({ fault: "unsupported" }));
  if (/\.txt$/i.test(path)) return readText(bytes);
  return /\.(?:x?html?|dat)$/i.test(path) ? (await import("../formats/html.ts")).readHtml(bytes) : undefined;
}

/** The text of each such file, by its path. One that cannot be read is missing, and counts as an embedded object. */
export async function importsOf(main: Part, readDocument: ReadDocument): Promise<Map<string, string>> {
  const texts = new Map<string, string>();
  let room = MAX_IMPORTED_BYTES;
  for (const { path } of [...main.linksOfKind("aFChunk"), ...main.linksOfKind("afChunk")].slice(0, MAX_IMPORTS)) {
    try {
      const pieces: Buffer[] = [];
      for await (const piece of main.reading.zip.pieces(path)) {
        if ((room -= piece.length) < 0) return texts;
        pieces.push(piece);
      }
      const read = await readImport(Buffer.concat(pieces), path, readDocument);
      if (read) texts.set(path, read.text);
      main.findings.adopt(read?.caveats ?? []);
    } catch (error) {
      const { fault, reason } = failureOf(error);
      if (reason && fault !== "empty") main.findings.adopt([reason]);
    }
  }
  return texts;
}
