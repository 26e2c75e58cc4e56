import { attributeOf, child, type Element, integerOf, isTrue } from "../markup/elements.ts";
import type { Area, Range } from "./reading-order.ts";

/** Takes an area inside a group to its place on the slide. */
export type Placing = (area: Area) => Area;

/** Angles are stored in 60,000ths of a degree. */
const RIGHT_ANGLE = 90 * 60_000;

function transformOf(shape: Element): Element | undefined {
  return child(shape, "xfrm") ?? child(shape, "spPr", "xfrm") ?? child(shape, "grpSpPr", "xfrm");
}

function areaFrom(offset: Element | undefined, extent: Element | undefined): Area | undefined {
  const along = (axis: string): Range => {
    const start = integerOf(attributeOf(offset, axis)) ?? 0;
    return [start, start + Math.abs(integerOf(attributeOf(extent, `c${axis}`)) ?? 0)];
  };
  return offset && extent && { x: along("x"), y: along("y") };
}

export function areaOf(shape: Element): Area | undefined {
  const transform = transformOf(shape);
  const area = areaFrom(child(transform, "off"), child(transform, "ext"));
  const turns = Math.round((integerOf(attributeOf(transform, "rot")) ?? 0) / RIGHT_ANGLE);
  if (!area || turns % 2 === 0) return area;
  const turned = ([start, end]: Range, [from, to]: Range): Range => [
    (start + end - (to - from)) / 2,
    (start + end + (to - from)) / 2,
  ];
  return { x: turned(area.x, area.y), y: turned(area.y, area.x) };
}

/** A group has its own coordinates, which it moves, stretches and flips. */
export function placingIn(group: Element, outer: Placing): Placing {
  const transform = transformOf(group);
  const to = areaFrom(child(transform, "off"), child(transform, "ext"));
  const from = areaFrom(child(transform, "chOff"), child(transform, "chExt"));
  if (!to || !from) return outer;
  const along = (area: Area, axis: keyof Area, flip: string): Range => {
    const scale = (to[axis][1] - to[axis][0]) / (from[axis][1] - from[axis][0] || 1);
    const [start, end] = [(area[axis][0] - from[axis][0]) * scale, (area[axis][1] - from[axis][0]) * scale];
    const [near, far] = to[axis];
    return isTrue(attributeOf(transform, flip)) ? [far - end, far - start] : [near + start, near + end];
  };
  return (area) => outer({ x: along(area, "x", "flipH"), y: along(area, "y", "flipV") });
}

export function isOutside({ x, y }: Area, slideSize: Element | undefined): boolean {
  const [width = Infinity, height = Infinity] = ["cx", "cy"].map((name) => integerOf(attributeOf(slideSize, name)));
  return x[1] < 0 || y[1] < 0 || x[0] >= width || y[0] >= height;
}
