import { countBefore } from "../../../util/sorted.ts";
import { commentBy, oneLine } from "../markup/blocks.ts";
import { type Box, boxOf, type Matrix } from "./geometry.ts";
import { type Glyph, isIn } from "./glyphs.ts";
import type { Pdfium } from "./pdfium.ts";

const [LINK, FREE_TEXT, STRIKE_OUT, STAMP, INK, POPUP, ATTACHMENT, WIDGET] = [2, 3, 12, 13, 15, 16, 17, 20];
const [BUTTON, CHECK_BOX, RADIO_BUTTON, SIGNATURE] = [1, 2, 3, 7];
const HIDDEN_FLAG = 2;
/** On one page, and the areas of one. */
const MAX_ANNOTATIONS = 2000;
const MAX_AREAS = 100;
/** How many characters all of them may look at. */
const MAX_VISITS = 1_000_000;
const FIELD_SIZE = 10;

export interface Annotated {
  glyphs: Glyph[];
  hasDrawing: boolean;
  hasAttachment: boolean;
  hasMore: boolean;
}

/** Adds one page's links, comments and form fields to its glyphs. */
class Annotator {
  readonly #pdf: Pdfium;
  readonly #upright: Matrix;
  readonly #byHeight: Glyph[];
  readonly #order: Map<Glyph, number>;
  /** Each with its place among the page's own. */
  readonly added: [place: number, glyph: Glyph][] = [];
  visits = 0;
  #lastLink: { address: string; end: Glyph; note: string | undefined; words: string } | undefined;

  constructor(pdf: Pdfium, upright: Matrix, glyphs: Glyph[]) {
    this.#pdf = pdf;
    this.#upright = upright;
    this.#byHeight = glyphs.toSorted((a, b) => a.baseline - b.baseline);
    this.#order = new Map(glyphs.map((glyph, index) => [glyph, index]));
  }

  #placeOf(glyph: Glyph | undefined): number {
    return (glyph && this.#order.get(glyph)) ?? -1;
  }

  #level({ top, bottom }: Box): Glyph[] {
    const above = (y: number): number => countBefore(this.#byHeight, (glyph) => glyph.baseline < y);
    const level = this.visits > MAX_VISITS ? [] : this.#byHeight.slice(above(top), above(bottom + FIELD_SIZE));
    this.visits += level.length;
    return level;
  }

  #rectangle(annotation: number): Box {
    this.#pdf.call("FPDFAnnot_GetRect", annotation, this.#pdf.scratch);
    return boxOf(this.#upright, this.#pdf.floats(4));
  }

  entry(annotation: number, key: string): string {
    const name = this.#pdf.store(Buffer.from(`${key}\0`));
    return oneLine(this.#pdf.string("FPDFAnnot_GetStringValue", [annotation, name]));
  }

  covered(annotation: number): Glyph[] {
    const length = Math.min(MAX_AREAS, this.#pdf.call("FPDFAnnot_CountAttachmentPoints", annotation));
    const areas = Array.from({ length }, (_, index) => {
      this.#pdf.call("FPDFAnnot_GetAttachmentPoints", annotation, index, this.#pdf.scratch);
      const points = Array.from(this.#pdf.floats(8));
      const [xs = [], ys = []] = [0, 1].map((parity) => points.filter((_, at) => at % 2 === parity));
      return boxOf(this.#upright, [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)]);
    });
    return (length > 0 ? areas : [this.#rectangle(annotation)])
      .flatMap((box) => this.#level(box).filter((glyph) => isIn(box, glyph)))
      .sort((a, b) => this.#placeOf(a) - this.#placeOf(b));
  }

  /** Puts text where the annotation is, after the words to its left, or else before those to its right. */
  #place(annotation: number, text: string): void {
    const box = this.#rectangle(annotation);
    const level = this.#level(box).filter((glyph) => isIn({ ...box, left: -Infinity, right: Infinity }, glyph));
    level.sort((a, b) => a.left - b.left);
    const [before, next] = [level.findLast((it) => it.left < box.left), level.find((it) => it.left >= box.left)];
    const above = this.#byHeight[countBefore(this.#byHeight, (glyph) => glyph.baseline < box.top) - 1];
    const leads = next && (!before || /^[☐☑]$/.test(text));
    const baseline = (leads ? next : before)?.baseline ?? (box.top + box.bottom + FIELD_SIZE) / 2;
    const glyph: Glyph = { text, left: box.left, right: box.right, baseline, size: FIELD_SIZE, after: "space" };
    this.added.push([leads ? this.#placeOf(next) - 0.25 : this.#placeOf(before ?? above) + 0.5, glyph]);
  }

  link(annotation: number): void {
    const pdf = this.#pdf;
    const action = pdf.call("FPDFLink_GetAction", pdf.call("FPDFAnnot_GetLink", annotation));
    const address = action ? pdf.string("FPDFAction_GetURIPath", [pdf.document, action], "utf8") : "";
    if (address === "") return;
    const glyphs = this.covered(annotation);
    const end = glyphs.at(-1);
    if (!end) return this.#place(annotation, `(${address})`);
    let words = glyphs.map((glyph) => glyph.text).join("");
    // A link that runs over two lines is two annotations.
    const last = this.#lastLink;
    if (last?.address === address && this.#placeOf(glyphs[0]) === this.#placeOf(last.end) + 1) {
      last.end.note = last.note ?? "";
      words = last.words + words;
    }
    this.#lastLink = { address, end, note: end.note, words };
    if (!words.includes(address.replace(/^(?:https?:\/\/|mailto:)|\/$/g, "")))
      end.note = `${end.note ?? ""} (${address})`;
  }

  comment(annotation: number, author: string, text: string, isFree: boolean): void {
    const note = commentBy(author, text);
    const end = isFree ? undefined : this.covered(annotation).at(-1);
    if (end) end.note = `${end.note ?? ""} ${note}`;
    else this.#place(annotation, note);
  }

  field(annotation: number): void {
    const args = [this.#pdf.form, annotation];
    const type = this.#pdf.call("FPDFAnnot_GetFormFieldType", ...args);
    if (type === CHECK_BOX || type === RADIO_BUTTON)
      return this.#place(annotation, ["", "Off"].includes(this.entry(annotation, "AS")) ? "☐" : "☑");
    const [value, label, name = ""] = ["Value", "AlternateName", "Name"].map((key) =>
      oneLine(this.#pdf.string(`FPDFAnnot_GetFormField${key}`, args)),
    );
    if (value && type !== BUTTON && type !== SIGNATURE)
      this.#place(annotation, `[${label || name.split(".").at(-1) || "field"}: ${value}]`);
  }
}

export function annotate(pdf: Pdfium, page: number, upright: Matrix, glyphs: Glyph[]): Annotated {
  const count = pdf.call("FPDFPage_GetAnnotCount", page);
  const result = { glyphs, hasDrawing: false, hasAttachment: false, hasMore: false };
  if (count <= 0) return result;
  const annotator = new Annotator(pdf, upright, glyphs);
  for (let index = 0; index < count; index++) {
    result.hasMore = index >= MAX_ANNOTATIONS || annotator.visits > MAX_VISITS;
    if (result.hasMore) break;
    const annotation = pdf.call("FPDFPage_GetAnnot", page, index);
    const type = pdf.call("FPDFAnnot_GetSubtype", annotation);
    const isShown = type !== POPUP && (pdf.call("FPDFAnnot_GetFlags", annotation) & HIDDEN_FLAG) === 0;
    if (isShown && type === LINK) annotator.link(annotation);
    else if (isShown && type === WIDGET) annotator.field(annotation);
    else if (isShown) {
      if (type === STRIKE_OUT) for (const glyph of annotator.covered(annotation)) glyph.isStruck = true;
      const [author = "", text] = ["T", "Contents"].map((key) => annotator.entry(annotation, key));
      if (text) annotator.comment(annotation, author, text, type === FREE_TEXT);
      result.hasDrawing ||= type === STAMP || type === INK;
      result.hasAttachment ||= type === ATTACHMENT;
    }
    pdf.call("FPDFPage_CloseAnnot", annotation);
  }
  const placed = [...glyphs.entries(), ...annotator.added].sort(([a, x], [b, y]) => a - b || x.left - y.left);
  return { ...result, glyphs: placed.map(([, glyph]) => glyph) };
}
