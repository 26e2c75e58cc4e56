import type { Findings } from "../markup/findings.ts";
import { annotate } from "./annotations.ts";
import { drawingsOf } from "./drawings.ts";
import { overlap } from "./geometry.ts";
import { glyphsOf, SOFT_HYPHEN, uprightOf } from "./glyphs.ts";
import type { Pdfium } from "./pdfium.ts";
import { type Piece, piecesOf, rowsOf } from "./pieces.ts";
import { ruledTables, type Table } from "./ruled.ts";
import { isAnyLost, loadText } from "./text-objects.ts";
import type { UnruledTables } from "./unruled.ts";

/** On a page with more, tables are not looked for. */
const MAX_PIECES = 10_000;

/** What a reader must be told about a page. */
export type Flaw =
  | "blank"
  | "broken"
  | "pictures"
  | "recognized"
  | "garbled"
  | "lost"
  | "crowded"
  | "dense"
  | "attachments";

export interface Page {
  text: string;
  flaws: Flaw[];
}

/** Each table stands where the first of its text was drawn. */
function layOut(pieces: readonly Piece[], tables: readonly Table[]): string {
  const owners = new Map(tables.flatMap((table) => table.pieces.map((piece) => [piece, table] as const)));
  const pending = new Set(tables);
  const parts: string[] = [];
  let last: Piece | undefined;
  for (const piece of pieces) {
    const table = owners.get(piece);
    if (!table) {
      const isFar = last && -overlap(last, piece) > 3 * piece.size;
      parts.push(last?.line !== piece.line ? "\n" : isFar ? "\t" : " ", piece.text);
      last = piece;
    } else if (pending.delete(table)) {
      for (const row of table.rows) parts.push("\n", row.join("\t"));
      last = undefined;
    }
  }
  // A word that was divided at the end of a line is made whole, so that a search finds it.
  return parts
    .slice(1)
    .join("")
    .replace(/(?<=\p{L})\u00ad\n?(?=\p{Ll})/gu, "")
    .replaceAll(SOFT_HYPHEN, "-")
    .replace(/[\ufb00-\ufb06\u2f00-\u2fd5]/g, (ligatureOrRadical) => ligatureOrRadical.normalize("NFKC"));
}

export function readPage(pdf: Pdfium, index: number, unruled: UnruledTables, findings: Findings): Page {
  const page = pdf.call("FPDF_LoadPage", pdf.document, index);
  if (!page) return { text: "", flaws: ["broken"] };
  const { textPage, objects } = loadText(pdf, page);
  const upright = uprightOf(pdf, textPage);
  const drawings = drawingsOf(pdf, page, upright);
  const { glyphs: drawn, sources, isRecognized, isGarbled } = glyphsOf(pdf, textPage, upright, drawings, findings);
  const unread = objects.filter(({ handle }) => !sources.has(handle));
  const isLost = !isGarbled && isAnyLost(pdf, textPage, unread);
  const { glyphs, hasDrawing, hasAttachment, hasMore } = annotate(pdf, page, upright, drawn);
  pdf.call("FPDFText_ClosePage", textPage);
  pdf.call("FPDF_ClosePage", page);

  const pieces = piecesOf(glyphs, drawings, findings);
  const arranged = pieces.length > MAX_PIECES ? [] : pieces;
  const ruled = ruledTables(arranged, drawings);
  const taken = new Set(ruled.flatMap((table) => table.pieces));
  const text = layOut(pieces, [...ruled, ...unruled.find(arranged.filter((piece) => !taken.has(piece)))]);
  // A table's lines may stop where it is divided between pages.
  for (const table of ruled.slice(-1)) unruled.remember(rowsOf(table.pieces));
  const found: [Flaw, boolean][] = [
    ["blank", drawn.length === 0],
    ["pictures", drawn.length > 0 && !isRecognized && (hasDrawing || drawings.pictures.length > 0)],
    ["recognized", isRecognized],
    ["garbled", isGarbled],
    ["lost", isLost],
    ["crowded", hasMore],
    ["dense", pieces.length > MAX_PIECES],
    ["attachments", hasAttachment],
  ];
  return { text, flaws: found.flatMap(([flaw, isFound]) => (isFound ? flaw : [])) };
}
