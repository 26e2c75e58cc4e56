import { altTextOf, linkedGraphicOf, standIn } from "../drawing/graphic.ts";
import { addressOf, paragraphsOf, tableOf, type TextSetting } from "../drawing/text-body.ts";
import { type Block, labelled } from "../markup/blocks.ts";
import { attributeOf, child, descendants, type Element, isTrue } from "../markup/elements.ts";
import type { Part } from "../markup/part.ts";
import { textOf } from "../markup/spans.ts";
import { arranged, joined } from "../drawing/cards.ts";
import type { Comments } from "./comments.ts";
import { areaOf, isOutside, type Placing, placingIn } from "../drawing/geometry.ts";
import type { Box } from "../drawing/reading-order.ts";
import { identityOf, modelsOf, roleOf, type Template } from "./templates.ts";

export interface Slide {
  part: Part;
  number: number;
  size: Element | undefined;
  layout: Template | undefined;
  /** Each is taken out once it stands after its shape. */
  comments: Comments;
}

const SHAPES = new Set(["sp", "pic", "graphicFrame", "cxnSp", "contentPart"]);

function frameOf(frame: Element, altText: string, part: Part, setting: TextSetting): Block[] {
  const [content] = child(frame, "graphic", "graphicData")?.children ?? [];
  if (content?.name === "tbl") return [tableOf(content, part, setting)];
  const graphic = content && linkedGraphicOf(content, part, setting.isHidden ?? false);
  return graphic ?? [standIn("object", altText, part)];
}

/** `unnamed` takes the marks of pictures without a description, which are mostly ornaments and would upset the order. */
function contentOf(shape: Element, part: Part, setting: TextSetting, unnamed: Set<string>): Block[] {
  const { name } = shape;
  const identity = identityOf(shape);
  const [altText, address] = [altTextOf(child(identity, "cNvPr")), addressOf(child(identity, "cNvPr"), part)];
  if (name === "graphicFrame") return frameOf(shape, altText, part, setting);
  if (name === "contentPart") part.findings.omit("drawing");
  if (descendants(identity, "stCxn", "endCxn").length > 0) part.findings.omit("connector");

  const lines = paragraphsOf(child(shape, "txBody"), part, setting);
  if (name === "pic" || child(shape, "spPr", "blipFill")) {
    const isClip = descendants(identity, "videoFile", "audioFile", "wavAudioFile", "quickTimeFile").length > 0;
    const text = standIn(isClip ? "media" : "picture", altText, part);
    if (altText !== "" || address) lines.push(textOf([{ text, isHidden: setting.isHidden }], part.findings));
    else if (!setting.isHidden) unnamed.add(text);
  } else if (lines.length === 0 && altText !== "")
    lines.push(textOf([{ text: labelled("drawing", altText), isHidden: setting.isHidden }], part.findings));
  return address
    ? [...lines.slice(0, -1), textOf([{ text: lines.at(-1) ?? "[link]", address }], part.findings)]
    : lines;
}

/** The text of a slide's shapes: its title, then the rest in reading order, then what stands at its foot. */
export function shapesOf(tree: Element | undefined, slide: Slide): Block[] {
  const { part, layout } = slide;
  const [titles, unplaced, feet]: [Block[][], Block[][], Block[][]] = [[], [], []];
  const unnamed = new Set<string>();
  const boxesIn = (group: Element | undefined, place: Placing, isInHidden: boolean): Box[] =>
    (group?.children ?? []).flatMap((shape) => {
      const properties = child(identityOf(shape), "cNvPr");
      const isSwitchedOff = isInHidden || isTrue(attributeOf(properties, "hidden"));
      if (shape.name === "grpSp") return joined(boxesIn(shape, placingIn(shape, place), isSwitchedOff), part.findings);
      if (!SHAPES.has(shape.name)) return [];

      const [role, models] = [roleOf(shape), modelsOf(shape, layout)];
      const [area] = [shape, ...models].flatMap((it) => areaOf(it) ?? []).map(place);
      const masterStyles = role && child(layout?.master?.root, "txStyles", `${role}Style`);
      const setting = {
        inherited: [...models.map((model) => child(model, "txBody", "lstStyle")), masterStyles || undefined],
        isHidden: isSwitchedOff || (area !== undefined && isOutside(area, slide.size)),
        slideNumber: slide.number,
      };
      const content = contentOf(shape, part, setting, unnamed);
      const id = attributeOf(properties, "id") ?? "";
      const blocks = [...content, ...(slide.comments.get(id) ?? [])];
      slide.comments.delete(id);
      if (role === "title") titles.push(blocks);
      else if (role !== undefined && role !== "body") feet.push(blocks.filter((it) => it !== String(slide.number)));
      else if (area) return { ...area, blocks };
      else unplaced.push(blocks);
      return [];
    });
  const placed = arranged(
    boxesIn(tree, (area) => area, false),
    part.findings,
  );
  return [...titles, placed, ...unplaced, [...unnamed], ...feet].flat();
}
