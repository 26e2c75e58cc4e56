import { altTextOf, linkedGraphicOf, standIn } from "../drawing/graphic.ts";
import { addressOf, paragraphsOf } from "../drawing/text-body.ts";
import { type Block, hasText, labelled, oneLine } from "../markup/blocks.ts";
import { attributeOf, child, descendants, type Element, integerOf, isTrue } from "../markup/elements.ts";
import type { Span } from "../markup/spans.ts";
import { areaOf, type Placing, placingIn } from "../drawing/geometry.ts";
import type { Area, Box } from "../drawing/reading-order.ts";
import { Fields } from "./fields.ts";
import { type Scope, withLook } from "./scope.ts";

/** Marks that stand in the line, and blocks that follow its paragraph so as not to split a sentence. */
export interface Content {
  spans: Span[];
  blocks: Block[];
  /** Text boxes whose places are known. */
  boxes: Box[];
}

const CONTENTS = ["txbxContent", "txBody", "pic", "imagedata", "textpath", "chart", "relIds", "control"];

function boxed(blocks: Block[]): Block[] {
  const filled = blocks.filter(hasText);
  const [only] = filled;
  if (filled.length === 1 && typeof only === "string") return [labelled("text box", only.trim())];
  return only ? ["[text box]", ...filled, "[end of text box]"] : [];
}

/** A rule or an empty frame says nothing. */
function isOrnament(drawing: Element): boolean {
  const shapes = descendants(drawing, "prstGeom").map((it) => attributeOf(it, "prst"));
  if (shapes.length === 0) return drawing.children.every(({ name }) => name === "rect" || name === "line");
  return shapes.length === 1 && ["line", "straightConnector1", "rect"].includes(shapes[0] ?? "");
}

/** Where each text box of a floating drawing lies, taking all offsets to be from the same corner. */
function areasIn(drawing: Element): Map<Element | undefined, Area> {
  const areas = new Map<Element | undefined, Area>();
  const visit = (parent: Element, place: Placing): void => {
    for (const shape of descendants(parent, "wgp", "grpSp", "wsp")) {
      const area = areaOf(shape);
      if (shape.name !== "wsp") visit(shape, placingIn(shape, place));
      else if (area) areas.set(child(shape, "txbx", "txbxContent"), place(area));
    }
  };
  const [left, top] = ["positionH", "positionV"].map((it) =>
    integerOf(child(drawing, "anchor", it, "posOffset")?.text),
  );
  if (left !== undefined && top !== undefined)
    visit(drawing, ({ x, y }) => ({ x: [left + x[0], left + x[1]], y: [top + y[0], top + y[1]] }));
  return areas;
}

/** Reads a picture, a shape, a group of shapes or an embedded object, in the new markup or the old. */
export function addDrawing(drawing: Element, outer: Scope, content: Content): void {
  const { part } = outer;
  const [properties] = descendants(drawing, "docPr", "shape");
  const isHidden = outer.look.isHidden === true || isTrue(attributeOf(properties, "hidden"));
  const scope = {
    ...withLook(outer, { isHidden, address: undefined }),
    fields: new Fields(),
    tableStyle: undefined,
    isOnWhite: false,
  };
  const altText = altTextOf(properties);
  const mark = (text: string): void =>
    void content.spans.push({ ...scope.look, text, address: addressOf(properties, part) ?? outer.look.address });
  if (drawing.name === "object") return mark(standIn("object", altText, part));

  const contents = descendants(drawing, ...CONTENTS).filter(
    (it) => !["imagedata", "textpath"].includes(it.name) || /\s(?:\w+:(?:id|relid)|src|string)=/.test(it.attributes),
  );
  const blocksFor = (element: Element): Block[] => {
    const { name } = element;
    if (name === "txbxContent") return boxed(scope.blocksOf(element.children, scope));
    if (name === "txBody") return boxed(paragraphsOf(element, part, { isHidden }));
    if (name === "textpath") {
      const isWatermark = /watermark/i.test(attributeOf(properties, "id") ?? "");
      mark(labelled(isWatermark ? "watermark" : "text box", oneLine(attributeOf(element, "string") ?? "")));
    } else if (name === "control") mark(standIn("object", "", part));
    else if (name === "pic" || name === "imagedata") {
      const own = altTextOf(child(element, "nvPicPr", "cNvPr"));
      mark(standIn("picture", (contents.length === 1 && altText) || own, part));
    }
    return linkedGraphicOf(element, part, isHidden || scope.look.change === "deleted") ?? [];
  };
  const areas = areasIn(drawing);
  for (const element of contents) {
    const [blocks, area] = [blocksFor(element), areas.get(element)];
    if (area) content.boxes.push({ ...area, blocks });
    else for (const block of blocks) content.blocks.push(block);
  }
  if (contents.length > 0 || (altText === "" && isOrnament(drawing))) return;
  part.findings.omit("drawing");
  if (altText !== "") mark(labelled("drawing", altText));
}
