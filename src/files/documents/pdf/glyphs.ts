import type { Findings } from "../markup/findings.ts";
import { inFont } from "../markup/symbols.ts";
import { type Drawings, isWhite } from "./drawings.ts";
import { type Box, boxOf, holds, type Matrix, moved, UPRIGHT } from "./geometry.ts";
import type { Pdfium } from "./pdfium.ts";

/** PDFium's stand-in for a hyphen that ends a line. */
const LINE_END_HYPHEN = 2;
export const SOFT_HYPHEN = "\u00ad";
const [FILLED, INVISIBLE] = [0, 3];
/** With more than these, white text is taken to have one of them behind it. */
const MAX_BACKGROUNDS = 200;
const ANGLE_SAMPLES = 200;

/** One character, or what a form field holds. */
export interface Glyph {
  text: string;
  left: number;
  right: number;
  baseline: number;
  size: number;
  /** What comes before it: a space that the file has, one that PDFium inferred, or the end of a line. */
  after: "nothing" | "space" | "gap" | "line";
  /** It does not run the way that most of the page does. */
  isTurned?: boolean;
  isHidden?: boolean;
  isStruck?: boolean;
  /** A link's address or a comment, which follows it. */
  note?: string;
}

export interface PageGlyphs {
  glyphs: Glyph[];
  /** The text objects that they came from. */
  sources: Set<number>;
  /** The page is a picture, with invisible text from character recognition over it. */
  isRecognized: boolean;
  /** Some of its fonts do not say which characters they draw. */
  isGarbled: boolean;
}

export function isIn(box: Box, glyph: Glyph): boolean {
  return holds(box, (glyph.left + glyph.right) / 2, glyph.baseline - 0.3 * glyph.size);
}

/** What turns the page so that most of its text runs to the right. */
export function uprightOf(pdf: Pdfium, textPage: number): Matrix {
  const count = pdf.call("FPDFText_CountChars", textPage);
  const votes = [0, 0, 0, 0];
  for (let index = 0; index < count; index += Math.ceil(count / ANGLE_SAMPLES)) {
    if (pdf.call("FPDFText_IsGenerated", textPage, index)) continue;
    pdf.call("FPDFText_GetMatrix", textPage, index, pdf.scratch);
    const [a = 1, b = 0] = pdf.floats(2);
    const quarter = (Math.round(Math.atan2(b, a) / (Math.PI / 2)) + 4) % 4;
    votes[quarter] = (votes[quarter] ?? 0) + 1;
  }
  return UPRIGHT[votes.indexOf(Math.max(...votes))] ?? [];
}

interface Style {
  size: number;
  isTurned: boolean;
  isInvisible: boolean;
  isWhite: boolean;
  /** A font of symbols, such as the one that draws tick boxes. */
  symbols: string | undefined;
}

function styleOf(pdf: Pdfium, textPage: number, index: number, object: number, upright: Matrix): Style {
  pdf.call("FPDFText_GetMatrix", textPage, index, pdf.scratch);
  const [a = 1, b = 0, c = 0, d = 1] = pdf.floats(4);
  const [x, y] = moved(upright, a, b);
  const mode = pdf.call("FPDFTextObj_GetTextRenderMode", object);
  const font = pdf.string("FPDFFont_GetBaseFontName", [pdf.call("FPDFTextObj_GetFont", object)], "utf8");
  return {
    symbols: /W(?:ing|eb)dings(?:[ -]?[23])?|Symbol/.exec(font)?.[0].replace(/[ -]?(\d)/, " $1"),
    size: Math.max(0.5, Math.abs(pdf.call("FPDFText_GetFontSize", textPage, index)) * Math.hypot(c, d)),
    isTurned: Math.abs(y) > 0.1 * x,
    isInvisible: mode === INVISIBLE,
    isWhite: mode === FILLED && isWhite(pdf, object, "Fill"),
  };
}

/** In the order that the file draws them, which for prose is the order of reading. */
export function glyphsOf(
  pdf: Pdfium,
  textPage: number,
  upright: Matrix,
  drawings: Drawings,
  findings: Findings,
): PageGlyphs {
  const { backgrounds, pictures } = drawings;
  const glyphs: Glyph[] = [];
  const styles = new Map<number, Style>();
  let after: Glyph["after"] = "line";
  let [unmapped, recognized] = [0, 0];
  const count = pdf.call("FPDFText_CountChars", textPage);
  for (let index = 0; index < count; index++) {
    const code = pdf.call("FPDFText_GetUnicode", textPage, index);
    const text =
      code === LINE_END_HYPHEN ? SOFT_HYPHEN : String.fromCodePoint(code >= 0 && code <= 0x10ffff ? code : 0);
    if (/\s/.test(text)) {
      if (text === "\n") after = "line";
      else if (after !== "line") after = pdf.call("FPDFText_IsGenerated", textPage, index) ? "gap" : "space";
      continue;
    }
    if (pdf.call("FPDFText_HasUnicodeMapError", textPage, index) === 1) unmapped++;
    if (/[\p{Cc}\ufffe\uffff]/u.test(text)) continue;
    const object = pdf.call("FPDFText_GetTextObject", textPage, index);
    const style = styles.get(object) ?? styleOf(pdf, textPage, index, object, upright);
    styles.set(object, style);
    pdf.call("FPDFText_GetLooseCharBox", textPage, index, pdf.scratch);
    const { left, right } = boxOf(upright, pdf.floats(4));
    pdf.call("FPDFText_GetCharOrigin", textPage, index, pdf.scratch, pdf.scratch + 8);
    const origin = pdf.doubles(2);
    const [, baseline] = moved(upright, origin[0] ?? 0, origin[1] ?? 0);
    const glyph: Glyph = {
      text:
        style.symbols && (style.symbols !== "Symbol" || text >= "\uf020")
          ? inFont(text, style.symbols, findings)
          : text,
      left,
      right,
      baseline,
      size: style.size,
      after,
      isTurned: style.isTurned,
    };
    if (style.isInvisible && pictures.length > 0) recognized++;
    else if (style.isInvisible) glyph.isHidden = true;
    else if (style.isWhite && backgrounds.length <= MAX_BACKGROUNDS)
      glyph.isHidden = !backgrounds.some((box) => isIn(box, glyph));
    glyphs.push(glyph);
    after = text === SOFT_HYPHEN ? "line" : "nothing";
  }
  return { glyphs, sources: new Set(styles.keys()), isRecognized: recognized > 0, isGarbled: unmapped > 0.05 * count };
}
