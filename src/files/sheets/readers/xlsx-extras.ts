import { altTextOf, linkedGraphicOf, standIn } from "../../documents/drawing/graphic.ts";
import { paragraphsOf } from "../../documents/drawing/text-body.ts";
import { type Block, inline, labelled, linesOf } from "../../documents/markup/blocks.ts";
import {
  attributeOf,
  child,
  descendants,
  type Element,
  elementsNamed,
  isTrue,
} from "../../documents/markup/elements.ts";
import type { Part } from "../../documents/markup/part.ts";
import { attribute, tagsNamed } from "../../documents/xml.ts";
import { rangeOf } from "../addresses.ts";
import { placeOf, type Sheet } from "../model.ts";
import { commentOf } from "../wording.ts";
import { withoutEscapes } from "./xlsx-styles.ts";

type People = ReadonlyMap<string | undefined, string | undefined>;

/** The names of those who wrote threaded comments, by their ids. */
export function peopleIn(xml: string | undefined): People {
  return new Map(tagsNamed(xml, "person").map((tag) => [attribute(tag, "id"), attribute(tag, "displayName")]));
}

function addComments(part: Part, sheet: Sheet, people: People): void {
  const threaded = new Set<number>();
  for (const comment of elementsNamed(part.openKind("threadedComment")?.xml ?? "", "threadedComment")) {
    const range = rangeOf(attributeOf(comment, "ref"));
    if (!range) continue;
    threaded.add(placeOf(range.top, range.left));
    const author = people.get(attributeOf(comment, "personId"));
    sheet.note(range.top, range.left, commentOf(author, child(comment, "text")?.text ?? ""));
  }
  const xml = part.openKind("comments")?.xml ?? "";
  const authors = tagsNamed(xml, "author").map((tag) => tag.text);
  for (const comment of elementsNamed(xml, "comment")) {
    const range = rangeOf(attributeOf(comment, "ref"));
    // Each thread has a copy here for older versions of Excel.
    if (!range || threaded.has(placeOf(range.top, range.left))) continue;
    const runs = descendants(comment, "t", "rPh").flatMap((it) => (it.name === "t" ? it.text : []));
    const author = authors[Number(attributeOf(comment, "authorId"))];
    sheet.note(range.top, range.left, commentOf(author, withoutEscapes(runs.join(""))));
  }
}

function blocksOf(shape: Element, drawing: Part): Block[] {
  const properties = descendants(shape, "cNvPr")[0];
  if (shape.name === "pic") {
    const altText = altTextOf(properties);
    const mark = standIn("picture", altText, drawing);
    return altText === "" ? [] : [mark];
  }
  const isHidden = isTrue(attributeOf(properties, "hidden"));
  if (shape.name === "graphicFrame")
    return descendants(shape, "chart", "relIds").flatMap((it) => linkedGraphicOf(it, drawing, isHidden) ?? []);
  const text = inline(paragraphsOf(child(shape, "txBody"), drawing));
  return text === "" ? [] : [labelled(isHidden ? "hidden text box" : "text box", text)];
}

/** Adds what lies in the parts that a sheet links to: comments, text boxes, pictures and charts. */
export function addExtras(part: Part, sheet: Sheet, people: People): void {
  addComments(part, sheet, people);
  const drawing = part.openKind("drawing");
  if (!drawing) return;
  for (const shape of elementsNamed(drawing.xml, "sp", "pic", "graphicFrame")) {
    const text = linesOf(blocksOf(shape, drawing));
    if (text !== "") sheet.extras.push(text);
  }
}
