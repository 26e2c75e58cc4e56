import { type Block, inline, labelled, oneLine } from "../markup/blocks.ts";
import { attributeOf, type Element, linkIdOf } from "../markup/elements.ts";
import type { Part } from "../markup/part.ts";
import { textOf } from "../markup/spans.ts";
import { chartOf } from "./chart.ts";
import { diagramOf } from "./diagram.ts";

/** What its author wrote for those who cannot see a picture. Some programs put the file's name there. */
export function altTextOf(properties: Element | undefined): string {
  const texts = ["title", "descr", "alt"].map((name) => oneLine(attributeOf(properties, name) ?? ""));
  return [...new Set(texts)]
    .filter((it) => it !== "" && !/\.(?:png|jpe?g|gif|bmp|[ew]mf|tiff?|svg)$/i.test(it))
    .join(". ");
}

/** The chart or SmartArt that an element points to, if it is such an element. */
export function linkedGraphicOf(element: Element, part: Part, isHidden: boolean): Block[] | undefined {
  const isChart = element.name === "chart";
  if (!isChart && element.name !== "relIds") return undefined;
  const graphic = part.open(part.link(isChart ? linkIdOf(element) : attributeOf(element, "dm")));
  if (!graphic) return [];
  const blocks = isChart ? chartOf(graphic) : diagramOf(graphic);
  return isHidden ? [textOf([{ text: inline(blocks), isHidden }], part.findings)] : blocks;
}

/** Counts what cannot be read, and gives the mark that stands in its place. */
export function standIn(kind: "picture" | "object" | "media", altText: string, part: Part): string {
  part.findings.omit(kind);
  return labelled({ picture: "picture", object: "embedded object", media: "sound or video" }[kind], altText);
}
