import { type Block, hasText } from "../markup/blocks.ts";
import type { Findings } from "../markup/findings.ts";
import { inReadingOrder } from "../drawing/reading-order.ts";

/** More than these make a drawing, and are read from the top down. */
const MAX_ARRANGED = 300;

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
  isTitle: boolean;
  blocks: Block[];
}

/** The title, and then the other boxes as a reader takes them. */
export function slideBlocks(boxes: readonly Box[], findings: Findings): Block[] {
  const titles = boxes.flatMap(({ isTitle, blocks }) => (isTitle ? blocks : []));
  const rest = boxes.filter(({ isTitle, blocks }) => !isTitle && blocks.some(hasText));
  if (rest.length > MAX_ARRANGED) {
    findings.remark("sideBySide");
    return [...titles, ...rest.sort((a, b) => a.y - b.y || a.x - b.x).flatMap(({ blocks }) => blocks)];
  }
  const placed = rest.map(({ x, y, width, height, blocks }) => ({
    x: [x, x + width] as const,
    y: [y, y + height] as const,
    blocks,
  }));
  return [...titles, ...inReadingOrder(placed, findings)];
}
