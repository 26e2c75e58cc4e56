import { type Format, formatOf, GENERAL, plainNumber } from "../../sheets/formats.ts";
import { oneLine } from "../markup/blocks.ts";
import { attributeOf, child, childrenNamed, descendants, type Element, integerOf } from "../markup/elements.ts";
import type { Part } from "../markup/part.ts";

/** The values that a chart keeps a copy of, by their place. A place without a value is missing. */
export type Points = Map<number, string>;

export interface NumberSetting {
  part: Part;
  isFrom1904: boolean;
  /** The format of the labels or of the axis, where it is not that of the cells. */
  format?: string | undefined;
  /** The axis shows percentages, though the cells may have no format. */
  isShare?: boolean;
}

function shown(stored: string, code: string, { part, isFrom1904, isShare }: NumberSetting): string {
  const value = Number(stored);
  if (stored === "" || !Number.isFinite(value)) return stored;
  const own = formatOf(0, code === "Standard" ? "" : code, isFrom1904);
  const format: Format = isShare && own === GENERAL ? { kind: "percent" } : own;
  // A format may hide a value, though its bar is still drawn.
  return oneLine(part.reading.display.show({ number: value, style: { format } })) || plainNumber(value);
}

function pointsIn(list: Element, isNumeric: boolean, setting: NumberSetting): Points {
  const listFormat = child(list, "formatCode")?.text ?? attributeOf(list, "formatCode") ?? "";
  return new Map(
    childrenNamed(list, "pt").map((point, at) => {
      const stored = oneLine((child(point, "v") ?? point).text);
      const code = setting.format ?? attributeOf(point, "formatCode") ?? listFormat;
      return [integerOf(attributeOf(point, "idx")) ?? at, isNumeric ? shown(stored, code, setting) : stored];
    }),
  );
}

/** One list, or one for each level of a category, the widest first. */
export function listsOf(source: Element | undefined, setting: NumberSetting): Points[] {
  return descendants(source, "numCache", "numLit", "strCache", "strLit", "lvl")
    .map((list) => pointsIn(list, list.name.startsWith("num") || source?.name === "numDim", setting))
    .reverse();
}
