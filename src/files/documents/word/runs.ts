import { equationOf } from "../drawing/equation.ts";
import {
  attributeOf,
  child,
  descendants,
  type Element,
  integerOf,
  isTrue,
  linkIdOf,
  switchAt,
  valueAt,
} from "../markup/elements.ts";
import type { Look } from "../markup/spans.ts";
import { inFont } from "../markup/symbols.ts";
import { addDrawing, type Content } from "./drawings.ts";
import { addressIn, drawnFor, MAX_CODE_LENGTH } from "./fields.ts";
import { inChanges, type Scope, withLook } from "./scope.ts";

const CHARACTERS = new Map(Object.entries({ tab: "\t", ptab: "\t", br: "\n", cr: "\n", noBreakHyphen: "-" }));
/** In half points. Text is moved by less than this only to line it up. */
const LEAST_SHIFT = 5;

/** A figure or two that was moved up or down by hand reads as a superscript or a subscript. */
function shiftByHand(run: Element): Look["shift"] {
  const position = valueAt(run, "rPr", "position");
  const offset = (integerOf(position) ?? 0) * (position?.endsWith("pt") ? 2 : 1);
  if (Math.abs(offset) < LEAST_SHIFT || !/^[\d+−-]{1,3}$/.test(child(run, "t")?.text ?? "")) return undefined;
  return offset > 0 ? "raised" : "lowered";
}

function symbolOf(symbol: Element, { part }: Scope): string {
  const code = Number.parseInt(attributeOf(symbol, "char") ?? "", 16);
  const stored = code >= 0x20 && code <= 0x10ffff ? String.fromCodePoint(code) : "";
  return inFont(stored, attributeOf(symbol, "font"), part.findings);
}

function addRun(run: Element, scope: Scope, content: Content): void {
  const { fields, part } = scope;
  const { font, isIllegible, ...own } = scope.styles.lookOf(child(run, "rPr"), scope);
  const placed = { ...scope.look, isHidden: own.isHidden || scope.look.isHidden };
  const look = { ...own, ...placed, isHidden: placed.isHidden || isIllegible, shift: own.shift ?? shiftByHand(run) };
  const add = (text: string): void => {
    if (!fields.isInCode) content.spans.push({ ...look, text, address: look.address ?? fields.address });
  };
  let isOwnMark = false;
  for (const element of run.children) {
    const { name, text } = element;
    if (name === "rPr") continue;
    if (name === "t" || name === "delText") {
      if (fields.isInCode) fields.addCode(text);
      else if (!isOwnMark) add(inFont(text.replace(/\r?\n|\r/g, " "), font, part.findings));
    } else if (name === "sym" || name === "symEx") add(symbolOf(element, scope));
    else if (name === "instrText" || name === "delInstrText") fields.addCode(text);
    else if (name === "fldChar") add(fields.pass(element, part.findings));
    else if (name === "commentReference") content.spans.push({ text: scope.noteAt(element) });
    else if (name === "footnoteReference" || name === "endnoteReference") {
      content.spans.push({ ...placed, text: scope.noteAt(element) });
      // The note's own text starts with the same mark.
      isOwnMark = isTrue(attributeOf(element, "customMarkFollows"));
    } else if (name === "drawing" || name === "pict" || name === "object")
      addDrawing(element, withLook(scope, { ...placed, address: look.address ?? fields.address }), content);
    else if (name === "ruby") {
      part.findings.omit("ruby");
      addInline(child(element, "rubyBase")?.children ?? [], scope, content);
    } else if (name === "contentPart") part.findings.omit("drawing");
    else add(CHARACTERS.get(name) ?? "");
  }
}

/** What a content control holds. A tick box's state is surer than its sign, which may be any character of any font. */
export function contentsOf(control: Element): Element[] {
  const [box, contents] = [child(control, "sdtPr", "checkbox"), child(control, "sdtContent")];
  const [sign] = box ? descendants(contents, "t", "sym") : [];
  if (sign && Array.from(sign.text.trim()).length <= 1)
    Object.assign(sign, { name: "t", text: switchAt(box, "checked") ? "☑" : "☐" });
  return contents?.children ?? [];
}

/** Reads what a paragraph holds. An element that is not known is looked into, since it may wrap runs. */
export function addInline(elements: readonly Element[], scope: Scope, content: Content): void {
  const { part } = scope;
  for (const element of elements) {
    const { name, children } = element;
    if (name === "r") addRun(element, scope, content);
    else if (name === "sdt") addInline(contentsOf(element), scope, content);
    else if (name === "oMath" || name === "oMathPara")
      content.spans.push({ ...scope.look, text: equationOf(element, part.findings) });
    else if (name === "hyperlink") {
      const [target, place] = [part.link(linkIdOf(element))?.target, attributeOf(element, "anchor")];
      addInline(children, withLook(scope, { address: target && (place ? `${target}#${place}` : target) }), content);
    } else if (name === "fldSimple") {
      const code = attributeOf(element, "instr")?.slice(0, MAX_CODE_LENGTH) ?? "";
      if (children.length === 0) content.spans.push({ ...scope.look, text: drawnFor(code, undefined, part.findings) });
      addInline(children, withLook(scope, { address: addressIn(code) ?? scope.look.address }), content);
    } else if (name === "subDoc") part.findings.omit("object");
    else if (!name.endsWith("Pr")) addInline(children, inChanges(scope, [element]), content);
  }
}
