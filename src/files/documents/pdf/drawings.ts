import { type Box, boxOf, combined, type Matrix, moved } from "./geometry.ts";
import type { Pdfium } from "./pdfium.ts";

const [PATH, IMAGE, SHADING, FORM] = [2, 3, 4, 5];
const LINE_TO = 0;
const MOVE_TO = 2;
const MAX_DEPTH = 12;
/** A page with more is a map or a plan, and the rest are not looked at. */
const MAX_RULES = 6000;
const MAX_THICKNESS = 2.5;
/** Anything smaller is a bullet or an ornament. */
const MIN_PICTURE = 24;

/** What a page has besides its text. */
export interface Drawings {
  /** Level and upright lines, each as a box with no thickness. */
  across: Box[];
  down: Box[];
  pictures: Box[];
  /** Whatever would make white text visible. */
  backgrounds: Box[];
}

export function isWhite(pdf: Pdfium, object: number, paint: "Fill" | "Stroke"): boolean {
  const hasColor = pdf.call(`FPDFPageObj_Get${paint}Color`, object, ...pdf.slots);
  return hasColor !== 0 && pdf.integers(3).every((channel) => channel === 255);
}

function addRule(drawings: Drawings, box: Box): void {
  const [width, height] = [box.right - box.left, box.bottom - box.top];
  const [x, y] = [box.left + width / 2, box.top + height / 2];
  if (height <= MAX_THICKNESS && width > MAX_THICKNESS) drawings.across.push({ ...box, top: y, bottom: y });
  else if (width <= MAX_THICKNESS && height > MAX_THICKNESS) drawings.down.push({ ...box, left: x, right: x });
}

/** A line is either stroked, or filled as a thin rectangle. */
function addRules(pdf: Pdfium, path: number, matrix: Matrix, isStroked: boolean, drawings: Drawings): void {
  const count = Math.min(pdf.call("FPDFPath_CountSegments", path), 5 * MAX_RULES);
  let last = [0, 0];
  let outline: Box | undefined;
  for (let index = 0; index < count; index++) {
    const segment = pdf.call("FPDFPath_GetPathSegment", path, index);
    const type = pdf.call("FPDFPathSegment_GetType", segment);
    pdf.call("FPDFPathSegment_GetPoint", segment, pdf.scratch, pdf.scratch + 4);
    const [rawX = 0, rawY = 0] = pdf.floats(2);
    const [x, y] = moved(matrix, rawX, rawY);
    if (isStroked && type === LINE_TO) addRule(drawings, boxOf([], [...last, x, y]));
    if (!isStroked && type === MOVE_TO && outline) addRule(drawings, outline);
    const { left = x, right = x, top = y, bottom = y } = (type === MOVE_TO ? undefined : outline) ?? {};
    outline = {
      left: Math.min(left, x),
      right: Math.max(right, x),
      top: Math.min(top, y),
      bottom: Math.max(bottom, y),
    };
    last = [x, y];
  }
  if (!isStroked && outline) addRule(drawings, outline);
}

export function drawingsOf(pdf: Pdfium, page: number, upright: Matrix): Drawings {
  const drawings: Drawings = { across: [], down: [], pictures: [], backgrounds: [] };

  function visit(object: number, outer: Matrix, depth: number): void {
    const type = pdf.call("FPDFPageObj_GetType", object);
    if (type < PATH) return;
    pdf.call("FPDFPageObj_GetMatrix", object, pdf.scratch);
    const matrix = combined(pdf.floats(6), outer);
    pdf.call("FPDFPageObj_GetBounds", object, ...pdf.slots);
    const box = boxOf(outer, pdf.floats(4));
    const leastSide = Math.min(box.right - box.left, box.bottom - box.top);
    if (type === IMAGE || type === SHADING) drawings.backgrounds.push(box);
    if (type === IMAGE && leastSide >= MIN_PICTURE) drawings.pictures.push(box);
    if (type === FORM && depth < MAX_DEPTH) {
      const count = pdf.call("FPDFFormObj_CountObjects", object);
      for (let index = 0; index < count; index++)
        visit(pdf.call("FPDFFormObj_GetObject", object, index), matrix, depth + 1);
    }
    if (type !== PATH) return;
    pdf.call("FPDFPath_GetDrawMode", object, pdf.scratch, pdf.scratch + 4);
    const [fillMode, stroke] = pdf.integers(2);
    const isFilled = fillMode !== 0 && !isWhite(pdf, object, "Fill");
    const isStroked = stroke !== 0 && !isWhite(pdf, object, "Stroke");
    if ((isFilled || isStroked) && leastSide > MAX_THICKNESS) drawings.backgrounds.push(box);
    if ((isFilled || isStroked) && drawings.across.length + drawings.down.length < MAX_RULES)
      addRules(pdf, object, matrix, isStroked, drawings);
  }

  const count = pdf.call("FPDFPage_CountObjects", page);
  for (let index = 0; index < count; index++) visit(pdf.call("FPDFPage_GetObject", page, index), upright, 0);
  return { ...drawings, across: drawings.across.slice(0, MAX_RULES), down: drawings.down.slice(0, MAX_RULES) };
}
