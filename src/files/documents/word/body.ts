import { standIn } from "../drawing/graphic.ts";
import type { Block } from "../markup/blocks.ts";
import { child, type Element, linkIdOf } from "../markup/elements.ts";
import { type Span, textOf } from "../markup/spans.ts";
import { arranged } from "../drawing/cards.ts";
import type { Content } from "./drawings.ts";
import { addInline, contentsOf } from "./runs.ts";
import { inChanges, type Scope } from "./scope.ts";
import { cellsOf, tableOf } from "./tables.ts";

/** A paragraph's number looks like its end mark. One that is deleted or hidden whole takes no number from the list. */
function labelOf(properties: Element | undefined, spans: readonly Span[], scope: Scope): Span[] {
  const mark = child(properties, "rPr");
  const { isHidden, isStruck } = scope.styles.lookOf(mark, scope);
  const isGone = isHidden || scope.look.isHidden || inChanges(scope, mark?.children).look.change === "deleted";
  const isUnseen = (span: Span): boolean => span.isHidden || span.change === "deleted" || span.text.trim() === "";
  const isSectionBreak = spans.length === 0 && child(properties, "sectPr");
  if (isSectionBreak || (isGone && spans.every(isUnseen))) return [];
  const label = scope.numbering.next(properties);
  return label?.text ? [{ text: `${"  ".repeat(label.level)}${label.text} `, isStruck }] : [];
}

function paragraphOf(paragraph: Element, outer: Scope): Block[] {
  const properties = child(paragraph, "pPr");
  const isOnWhite = outer.isOnWhite && !outer.styles.isShaded(properties);
  const scope = { ...outer, isOnWhite, paragraphStyle: outer.styles.ofParagraph(properties) };
  const content: Content = { spans: [], blocks: [], boxes: [] };
  addInline(paragraph.children, scope, content);
  scope.fields.endParagraph();
  const { spans, boxes } = content;
  const blocks = boxes.length === 0 ? content.blocks : [...content.blocks, ...arranged(boxes, scope.part.findings)];
  const text = textOf([...labelOf(properties, spans, scope), ...spans], scope.part.findings).trimEnd();
  return text === "" && blocks.length > 0 ? blocks : [text.replace(/^\n+/, ""), ...blocks];
}

function importOf(reference: Element, { part, imports }: Scope): Block {
  const text = imports.get(part.link(linkIdOf(reference))?.path ?? "") ?? standIn("object", "", part);
  part.findings.spend(text.length);
  return text;
}

/** Reads the paragraphs and tables of a body, a cell, a note or a text box. */
export function blocksOf(elements: readonly Element[], scope: Scope): Block[] {
  return elements.flatMap((element) => {
    const { name } = element;
    if (name === "p") return paragraphOf(element, scope);
    if (name === "tbl") return tableOf(element, scope);
    if (name === "tr") return { rows: [cellsOf(element, scope)] };
    if (name === "sdt") return blocksOf(contentsOf(element), scope);
    if (name === "altChunk") return importOf(element, scope);
    // Some writers leave these outside any paragraph.
    if (name === "r" || name === "oMath" || name === "oMathPara")
      return paragraphOf({ ...element, children: [element] }, scope);
    return name.endsWith("Pr") ? [] : blocksOf(element.children, inChanges(scope, [element]));
  });
}
