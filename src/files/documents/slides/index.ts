import { paragraphsOf } from "../drawing/text-body.ts";
import { type Block, inline, labelled, linesOf } from "../markup/blocks.ts";
import { attributeOf, child, descendants, type Element, isTrue, linkIdOf, rootOf } from "../markup/elements.ts";
import { Part } from "../markup/part.ts";
import { requiredPart } from "../office-parts.ts";
import { MAX_TEXT_LENGTH } from "../outcome.ts";
import { authorsOf, commentsOn } from "./comments.ts";
import { shapesOf } from "./shapes.ts";
import { roleOf, type Template, Templates } from "./templates.ts";

const isOn = (root: Element | undefined, name: string): boolean => isTrue(attributeOf(root, name) ?? "1");

/** The page of notes also has a small copy of the slide, its number and a date, which say nothing new. */
function notesOf(slide: Part): string[] {
  const part = slide.openKind("notesSlide");
  if (!part) return [];
  const shapes = descendants(rootOf(part.xml), "sp").filter((shape) => (roleOf(shape) ?? "body") === "body");
  const lines = shapes.flatMap((shape) => paragraphsOf(child(shape, "txBody"), part));
  return lines.length === 0 ? [] : ["[notes]", ...lines];
}

/** Words such as "Confidential" that a layout or a master puts on its slides. Each is given on the first of them. */
function fixedTextOf(root: Element | undefined, layout: Template | undefined, given: Set<Template | string>): string[] {
  if (!isOn(root, "showMasterSp")) return [];
  return [layout, isOn(layout?.root, "showMasterSp") ? layout?.master : undefined].flatMap((template) => {
    if (!template || given.has(template)) return [];
    given.add(template);
    return descendants(template.root, "sp").flatMap((shape) => {
      if (roleOf(shape) !== undefined || descendants(shape, "fld").length > 0) return [];
      const isHidden = isTrue(attributeOf(child(shape, "nvSpPr", "cNvPr"), "hidden"));
      const text = isHidden ? "" : inline(paragraphsOf(child(shape, "txBody"), template.part));
      if (text === "" || given.has(text)) return [];
      given.add(text);
      return labelled("on every slide with this layout", text);
    });
  });
}

/** The slides in the order in which they are shown, which their file names do not give. */
export function readSlides(main: Part): string {
  const presentation = rootOf(main.xml);
  const size = child(presentation, "sldSz");
  const [templates, authors, given] = [new Templates(), authorsOf(main), new Set<Template | string>()];
  const texts: string[] = [];
  let length = 0;
  for (const [at, entry] of (child(presentation, "sldIdLst")?.children ?? []).entries()) {
    if (length > MAX_TEXT_LENGTH) break;
    const path = main.link(linkIdOf(entry))?.path;
    const part = new Part(main.reading, path ?? "", requiredPart(main.reading.zip, path));
    const root = rootOf(part.xml);
    const [layout, comments] = [templates.of(part, "slideLayout"), commentsOn(part, authors)];
    if (!isOn(root, "show")) main.findings.remark("hiddenSlide");
    if (child(root, "cSld", "bg", "bgPr", "blipFill")) main.findings.omit("picture");
    for (const _ of child(root, "cSld", "controls")?.children ?? []) main.findings.omit("object");
    const blocks: Block[] = [
      `[${isOn(root, "show") ? "slide" : "hidden slide"} ${at + 1}]`,
      ...shapesOf(child(root, "cSld", "spTree"), { part, number: at + 1, size, layout, comments }),
      ...fixedTextOf(root, layout, given),
      ...[...comments.values()].flat(),
      ...notesOf(part),
    ];
    const text = linesOf(blocks);
    texts.push(text);
    length += text.length;
  }
  return texts.join("\n\n");
}
