import type { Findings } from "../markup/findings.ts";
import { type Area, areaAround, bandsOf, type Box, coreOf, inReadingOrder } from "./reading-order.ts";

/** Finding what lies on what takes time in the square of their number. More are read in the order in which they are stored. */
const MAX_BOXES = 500;

const sizeOf = ({ x, y }: Area): number => (x[1] - x[0]) * (y[1] - y[0]);

function liesOn(box: Area, ground: Area): boolean {
  const isWithin = (axis: keyof Area): boolean =>
    coreOf(box[axis])[0] >= ground[axis][0] && coreOf(box[axis])[1] <= ground[axis][1];
  return isWithin("x") && isWithin("y");
}

/** Boxes that belong together are read together. A single row of them is left to line up with the rows around it. */
export function joined(boxes: Box[], findings: Findings): Box[] {
  const filled = boxes.filter(({ blocks }) => blocks.length > 0);
  if (filled.length > MAX_BOXES || bandsOf(filled, "y").length <= 1) return boxes;
  return [{ ...areaAround(boxes), blocks: arranged(boxes, findings) }];
}

/** The text of boxes in reading order. A shape without text makes one card of the boxes that lie on it. */
export function arranged(boxes: readonly Box[], findings: Findings): Box["blocks"] {
  let filled = boxes.filter(({ blocks }) => blocks.length > 0);
  if (filled.length > MAX_BOXES) return filled.flatMap(({ blocks }) => blocks);
  const grounds = boxes.filter(({ blocks }) => blocks.length === 0).slice(0, MAX_BOXES);
  for (const ground of grounds.sort((a, b) => sizeOf(a) - sizeOf(b))) {
    const card = new Set(filled.filter((box) => liesOn(box, ground)));
    if (card.size > 1) filled = [...filled.filter((box) => !card.has(box)), ...joined([...card], findings)];
  }
  return inReadingOrder(filled, findings);
}
