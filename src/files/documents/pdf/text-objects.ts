import { combined, type Matrix } from "./geometry.ts";
import type { Pdfium } from "./pdfium.ts";

// PDFium measures a text object by the outlines of its glyphs, and has none for a Chinese, Japanese or Korean font
// that is not embedded. It then skips an object with no width, such as a lone character or a turned line, and takes a
// long line with no height for a copy of an equal one above it.

const [TEXT, FORM] = [1, 5];
const [FILLED, STROKED, INVISIBLE] = [0, 1, 3];
/** PDFium's own limit is 0.01. */
const MIN_SIDE = 0.011;
/** In ems: enough for the copies that imitate bold type to overlap, and too little to reach the next line. */
const PADDING = 0.25;
/** In points: a shadow or a copy for bold type starts at least this close to its original. */
const COPY_REACH = 6;

export interface TextObject {
  handle: number;
  /** From the form that holds it to the page. */
  outer: Matrix;
  /** Its box has no width or no height, because it is a space or its glyphs are missing. */
  isFlat: boolean;
}

function leastSideOf(pdf: Pdfium, handle: number): number {
  pdf.call("FPDFPageObj_GetBounds", handle, ...pdf.slots);
  const [left = 0, bottom = 0, right = 0, top = 0] = pdf.floats(4);
  return Math.min(right - left, top - bottom);
}

/** An empty glyph of an embedded font is meant to be blank, except in the invisible text of a recognized scan. */
function mayLackGlyphs(pdf: Pdfium, handle: number): boolean {
  return (
    !pdf.call("FPDFFont_GetIsEmbedded", pdf.call("FPDFTextObj_GetFont", handle)) ||
    pdf.call("FPDFTextObj_GetTextRenderMode", handle) === INVISIBLE
  );
}

function textObjectsOf(pdf: Pdfium, page: number): TextObject[] {
  const objects: TextObject[] = [];

  // PDFium limits how deeply forms nest.
  function visit(handle: number, outer: Matrix): void {
    const type = pdf.call("FPDFPageObj_GetType", handle);
    if (type === TEXT) {
      const side = leastSideOf(pdf, handle);
      if (side > 0 || mayLackGlyphs(pdf, handle)) objects.push({ handle, outer, isFlat: side < MIN_SIDE });
    } else if (type === FORM) {
      pdf.call("FPDFPageObj_GetMatrix", handle, pdf.scratch);
      const matrix = combined(pdf.floats(6), outer);
      const count = pdf.call("FPDFFormObj_CountObjects", handle);
      for (let index = 0; index < count; index++) visit(pdf.call("FPDFFormObj_GetObject", handle, index), matrix);
    }
  }

  const count = pdf.call("FPDFPage_CountObjects", page);
  for (let index = 0; index < count; index++) visit(pdf.call("FPDFPage_GetObject", page, index), []);
  return objects;
}

/** A transformation makes PDFium measure again, even one that moves nothing. */
function measure(pdf: Pdfium, handle: number): void {
  pdf.call("FPDFPageObj_Transform", handle, 1, 0, 0, 1, 0, 0);
}

/** The box of stroked text includes the stroke, and stays so when the object has its own style back. */
function pad(pdf: Pdfium, handle: number): void {
  const numberFrom = (name: string): number => (pdf.call(name, handle, pdf.scratch) && pdf.floats(1)[0]) || 0;
  const [size, stroke] = [numberFrom("FPDFTextObj_GetFontSize"), numberFrom("FPDFPageObj_GetStrokeWidth")];
  const mode = pdf.call("FPDFTextObj_GetTextRenderMode", handle);
  pdf.call("FPDFPageObj_GetMatrix", handle, pdf.scratch);
  const [, , c = 0, d = 1] = pdf.floats(4);
  pdf.call("FPDFTextObj_SetTextRenderMode", handle, STROKED);
  pdf.call("FPDFPageObj_SetStrokeWidth", handle, Math.max(MIN_SIDE, PADDING * Math.abs(size) * Math.hypot(c, d)));
  measure(pdf, handle);
  pdf.call("FPDFTextObj_SetTextRenderMode", handle, mode);
  pdf.call("FPDFPageObj_SetStrokeWidth", handle, stroke);
}

/** The text that each of these objects gives, for those that give any. */
function textsOf(pdf: Pdfium, textPage: number, objects: readonly TextObject[]): Map<number, string> {
  const wanted = new Set(objects.map(({ handle }) => handle));
  const texts = new Map<number, string>();
  const count = wanted.size > 0 ? pdf.call("FPDFText_CountChars", textPage) : 0;
  for (let index = 0; index < count; index++) {
    const handle = pdf.call("FPDFText_GetTextObject", textPage, index);
    if (wanted.has(handle))
      texts.set(
        handle,
        (texts.get(handle) ?? "") + String.fromCharCode(pdf.call("FPDFText_GetUnicode", textPage, index)),
      );
  }
  return texts;
}

/** A page's characters, with those whose glyphs are missing, and the objects that should each give some. */
export function loadText(pdf: Pdfium, page: number): { textPage: number; objects: TextObject[] } {
  const objects = textObjectsOf(pdf, page);
  const flat = objects.filter(({ isFlat }) => isFlat);
  for (const { handle } of flat) pad(pdf, handle);
  const textPage = pdf.call("FPDFText_LoadPage", page);
  const texts = textsOf(pdf, textPage, flat);
  const blanks = new Set(flat.filter(({ handle }) => !/\S/.test(texts.get(handle) ?? "")));
  if (blanks.size === 0) return { textPage, objects };
  // Only now is it known which were spaces. They are better skipped, since writers also put them between cells.
  for (const { handle } of blanks) measure(pdf, handle);
  pdf.call("FPDFText_ClosePage", textPage);
  return { textPage: pdf.call("FPDFText_LoadPage", page), objects: objects.filter((object) => !blanks.has(object)) };
}

/** The file gives other text in its place, which PDFium reports once for a whole run of objects. */
function isReplaced(pdf: Pdfium, handle: number, key: number): boolean {
  const count = pdf.call("FPDFPageObj_CountMarks", handle);
  for (let index = 0; index < count; index++)
    if (pdf.call("FPDFPageObjMark_GetParamValueType", pdf.call("FPDFPageObj_GetMark", handle, index), key)) return true;
  return false;
}

/** A stroke gives even a space a box, so the object loses its stroke. */
function hasOutlines(pdf: Pdfium, handle: number): boolean {
  pdf.call("FPDFTextObj_SetTextRenderMode", handle, FILLED);
  measure(pdf, handle);
  return leastSideOf(pdf, handle) > 0;
}

/** Whether any of these objects, from which nothing was read, is more than a space or a copy of other text. */
export function isAnyLost(pdf: Pdfium, textPage: number, unread: readonly TextObject[]): boolean {
  const texts = textsOf(pdf, textPage, unread);
  if ([...texts.values()].some((text) => /\S/.test(text))) return true;
  const key = pdf.store(Buffer.from("ActualText\0"));
  const skipped = unread.filter(
    ({ handle }) => !texts.has(handle) && !isReplaced(pdf, handle, key) && hasOutlines(pdf, handle),
  );
  if (skipped.length === 0) return false;
  const cellOf = (x: number, y: number): string => `${Math.floor(x / COPY_REACH)} ${Math.floor(y / COPY_REACH)}`;
  const taken = new Set<string>();
  for (let index = pdf.call("FPDFText_CountChars", textPage) - 1; index >= 0; index--) {
    pdf.call("FPDFText_GetCharOrigin", textPage, index, pdf.scratch, pdf.scratch + 8);
    const [x = 0, y = 0] = pdf.doubles(2);
    taken.add(cellOf(x, y));
  }
  const steps = [-COPY_REACH, 0, COPY_REACH];
  return skipped.some(({ handle, outer }) => {
    pdf.call("FPDFPageObj_GetMatrix", handle, pdf.scratch);
    const [, , , , x = 0, y = 0] = Array.from(combined(pdf.floats(6), outer));
    return !steps.some((across) => steps.some((up) => taken.has(cellOf(x + across, y + up))));
  });
}
