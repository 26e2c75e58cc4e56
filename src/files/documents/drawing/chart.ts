import { type Block, inline, labelled, oneLine } from "../markup/blocks.ts";
import {
  attributeOf,
  child,
  childrenNamed,
  descendants,
  eitherChild,
  type Element,
  elementsNamed,
  isTrue,
  rootOf,
  switchAt,
  valueAt,
} from "../markup/elements.ts";
import type { Part } from "../markup/part.ts";
import { listsOf, type NumberSetting, type Points } from "./chart-data.ts";
import { paragraphsOf } from "./text-body.ts";

interface Column {
  heading: string;
  points: Points;
}

/** Series that have the same categories share a table. */
interface Grid {
  categories: Points[];
  columns: Column[];
}

/** A title or a name is typed in, or copied from cells. */
function captionOf(owner: Element | undefined, part: Part): string {
  const source = child(owner, "tx");
  const copied = descendants(source, "v").map(({ text }) => text);
  return child(source, "rich") ? inline(paragraphsOf(child(source, "rich"), part)) : oneLine(copied.join(" "));
}

function ownFormatOf(owner: Element | undefined): string | undefined {
  const format = child(owner, "numFmt");
  const code = attributeOf(format, "formatCode");
  return isTrue(attributeOf(format, "sourceLinked")) || code === "General" ? undefined : code;
}

/** Bars that are stacked to 100% have such an axis whatever their values are. */
function hasPercentAxis(space: Element): boolean {
  const axes = descendants(space, "valAx");
  const isStacked = descendants(space, "grouping").some((it) => attributeOf(it, "val") === "percentStacked");
  const isPercent = (axis: Element): boolean => (attributeOf(child(axis, "numFmt"), "formatCode") ?? "").endsWith("0%");
  return axes.length > 0 && axes.every(isPercent) && !isStacked;
}

function gridsOf(space: Element, setting: NumberSetting): Grid[] {
  const { part } = setting;
  const axisFormat = ownFormatOf(descendants(space, "dateAx", "catAx")[0]);
  // The kinds of chart that came with Office 2016, such as waterfalls, keep their data apart from their series.
  const apart = new Map(childrenNamed(child(space, "chartData"), "data").map((it) => [attributeOf(it, "id"), it]));
  const grids = new Map<string, Grid>();
  const isShare = hasPercentAxis(space);
  const plots = child(space, "chart", "plotArea")?.children ?? [];
  for (const { series, plot } of plots.flatMap((plot) =>
    descendants(plot, "ser", "series").map((series) => ({ series, plot })),
  )) {
    const data = series.name === "ser" ? series : apart.get(valueAt(series, "dataId"));
    if (!data) continue;

    const labels = child(series, "dLbls") ?? child(plot, "dLbls");
    // The format of labels that show each slice's share is not meant for its value.
    const format = switchAt(labels, "showPercent") ? undefined : ownFormatOf(labels);
    const categories = listsOf(eitherChild(data, "cat", "xVal", "strDim"), { ...setting, format: axisFormat });
    const [points] = listsOf(eitherChild(data, "val", "yVal", "numDim"), { ...setting, format, isShare });
    const [sizes] = listsOf(child(data, "bubbleSize"), setting);
    if (!points) part.findings.omit("chartData");

    const key = JSON.stringify(categories.map((level) => [...level]));
    part.findings.spend(key.length + (points?.size ?? 0));
    const grid = grids.get(key) ?? { categories, columns: [] };
    grids.set(key, grid);
    grid.columns.push({ heading: captionOf(series, part), points: points ?? new Map() });
    if (sizes) grid.columns.push({ heading: "[size]", points: sizes });
  }
  return [...grids.values()];
}

function tableOf({ categories, columns }: Grid, part: Part): Block {
  const all = [...categories.map((points) => ({ heading: "", points })), ...columns];
  const places = [...new Set(all.flatMap(({ points }) => [...points.keys()]))].sort((a, b) => a - b);
  part.findings.spend(places.length * all.length);
  const headings = all.map(({ heading }) => heading);
  const rows = places.map((place) => all.map(({ points }) => points.get(place) ?? ""));
  return { rows: headings.some((heading) => heading !== "") ? [headings, ...rows] : rows };
}

/** A chart's title, and a table with a row for each category and a column for each series. */
export function chartOf(part: Part): Block[] {
  const space = rootOf(part.xml);
  if (!space) return [];
  part.findings.remark("chart");
  const captions = (label: string, owners: Element[]): string[] =>
    owners.map((owner) => captionOf(owner, part)).flatMap((text) => (text === "" ? [] : labelled(label, text)));
  const axes = descendants(space, "catAx", "dateAx", "valAx", "serAx", "axis").flatMap(
    (it) => child(it, "title") ?? [],
  );
  // A label with a field in it repeats the data, and holds only the field's name.
  const labels = descendants(space, "dLbl").filter((label) => descendants(label, "fld").length === 0);
  const overlay = part.openKind("chartUserShapes");
  return [
    labelled("chart", captionOf(child(space, "chart", "title"), part)),
    ...captions("axis", axes),
    ...gridsOf(space, { part, isFrom1904: switchAt(space, "date1904") ?? false }).map((grid) => tableOf(grid, part)),
    ...captions("label", labels),
    ...(overlay ? elementsNamed(overlay.xml, "txBody").flatMap((body) => paragraphsOf(body, overlay)) : []),
  ];
}
