import { oneLine } from "../markup/blocks.ts";
import { attributeOf, child, childrenNamed, descendants, type Element, integerOf } from "../markup/elements.ts";
import type { Part } from "../markup/part.ts";

/** The values that a chart keeps a copy of, by their place. A place without a value is missing. */
export type Points = Map<number, string>;

/** Excel takes no longer one. */
const MAX_FORMAT_LENGTH = 255;
const DAYS_FROM_1900_TO_1904 = 1462;

export interface NumberSetting {
  part: Part;
  isFrom1904: boolean;
  /** The format of the labels or of the axis, where it is not that of the cells. */
  format?: string | undefined;
}

function shown(stored: string, code: string, { part, isFrom1904 }: NumberSetting): string {
  const value = Number(stored);
  if (stored === "" || !Number.isFinite(value)) return stored;
  const plain = String(Number(value.toPrecision(15)));
  if (/^(?:general|g\/.*|standard|)$/i.test(code) || code.length > MAX_FORMAT_LENGTH) return plain;
  const { formatNumber } = part.reading;
  if (!formatNumber) part.findings.remark("unformatted");
  const isDate = /[dy]/i.test(code.replace(/"[^"]*"|\[[^\]]*\]|\\./g, ""));
  return oneLine(formatNumber?.(code, isDate && isFrom1904 ? value + DAYS_FROM_1900_TO_1904 : value) ?? "") || plain;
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
