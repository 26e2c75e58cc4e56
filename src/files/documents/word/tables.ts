import { type Block, inline } from "../markup/blocks.ts";
import { child, type Element, integerOf, valueAt } from "../markup/elements.ts";
import { contentsOf } from "./runs.ts";
import { inChanges, type Scope, withLook } from "./scope.ts";

/** Word makes 63 columns at most, but converters make more. */
const MAX_SPAN = 1000;

/** Rows and cells may be wrapped in content controls. */
function membersOf(elements: readonly Element[], name: string): Element[] {
  return elements.flatMap((element) => {
    if (element.name === name) return element;
    if (element.name === "sdt") return membersOf(contentsOf(element), name);
    return element.name.endsWith("Pr") ? [] : membersOf(element.children, name);
  });
}

function continuesMerge(properties: Element | undefined, name: string): boolean {
  return child(properties, name) !== undefined && valueAt(properties, name) !== "restart";
}

export function cellsOf(row: Element, outer: Scope): string[] {
  const scope = inChanges({ ...outer, isOnWhite: false }, child(row, "trPr")?.children);
  const blanks = (count: string | undefined, less = 0): string[] => {
    const length = Math.min(Math.max((integerOf(count) ?? 0) - less, 0), MAX_SPAN);
    scope.part.findings.spend(32 * length);
    return Array<string>(length).fill("");
  };
  const cells = membersOf(row.children, "tc").flatMap((cell) => {
    const properties = child(cell, "tcPr");
    const isCovered = continuesMerge(properties, "vMerge") || continuesMerge(properties, "hMerge");
    const inner = inChanges(isCovered ? withLook(scope, { isHidden: true }) : scope, properties?.children);
    const text = inline(scope.blocksOf(cell.children, inner));
    scope.part.findings.spend(text.length);
    return [text, ...blanks(valueAt(properties, "gridSpan"), 1)];
  });
  return [...blanks(valueAt(row, "trPr", "gridBefore")), ...cells, ...blanks(valueAt(row, "trPr", "gridAfter"))];
}

/** A merged cell's text stands in its first column and row. */
export function tableOf(table: Element, outer: Scope): Block {
  const scope = { ...outer, tableStyle: valueAt(table, "tblPr", "tblStyle") };
  return { rows: membersOf(table.children, "tr").map((row) => cellsOf(row, scope)) };
}
