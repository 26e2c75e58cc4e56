import { type Block, inline } from "../markup/blocks.ts";
import { attributeOf, child, type Element, elementsNamed, integerOf } from "../markup/elements.ts";
import type { Part } from "../markup/part.ts";
import { paragraphsOf } from "./text-body.ts";

const MAX_INDENT = 12;

/** SmartArt as an outline. Its points are stored in any order, and its connections say which is under which. */
export function diagramOf(part: Part): Block[] {
  const elements = elementsNamed(part.xml, "pt", "cxn");
  const unread = new Map(elements.filter(({ name }) => name === "pt").map((it) => [attributeOf(it, "modelId"), it]));
  const connections = elements
    .filter((it) => it.name === "cxn" && (attributeOf(it, "type") ?? "parOf") === "parOf")
    .map((it) => ({ connection: it, place: integerOf(attributeOf(it, "srcOrd")) ?? 0 }))
    .sort((a, b) => a.place - b.place);
  const below = new Map<string | undefined, (string | undefined)[]>();
  for (const { connection } of connections) {
    const parent = attributeOf(connection, "srcId");
    const ids = below.get(parent) ?? [];
    // The lines that lead to a point and on from it can have text too.
    ids.push(...["parTransId", "destId", "sibTransId"].map((name) => attributeOf(connection, name)));
    below.set(parent, ids);
  }

  const lines: string[] = [];
  const isRoot = (point: Element | undefined): boolean => attributeOf(point, "type") === "doc";
  const ids = [...unread.keys()];
  const starts = [...ids.filter((id) => isRoot(unread.get(id))), ...ids];
  const waiting = starts.map((id) => ({ id, depth: 0 })).reverse();
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const point = unread.get(next.id);
    if (!point) continue;
    unread.delete(next.id);
    const text = inline(paragraphsOf(child(point, "t"), part));
    if (text !== "") lines.push(`${"  ".repeat(Math.min(next.depth, MAX_INDENT))}• ${text}`);
    if (child(point, "spPr", "blipFill")) part.findings.omit("picture");
    const depth = next.depth + (isRoot(point) ? 0 : 1);
    for (const id of below.get(next.id)?.toReversed() ?? []) waiting.push({ id, depth });
  }
  if (lines.length === 0) part.findings.omit("drawing");
  else part.findings.remark("diagram");
  return lines.length === 0 ? [] : ["[diagram]", ...lines];
}
