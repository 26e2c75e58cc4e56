import { type Block, inline } from "../markup/blocks.ts";
import {
  attributeOf,
  child,
  childrenNamed,
  eitherChild,
  type Element,
  integerOf,
  isTrue,
  linkIdOf,
} from "../markup/elements.ts";
import { numeral } from "../markup/numerals.ts";
import type { Part } from "../markup/part.ts";
import { type Span, textOf } from "../markup/spans.ts";
import { bulletOf, inFont } from "../markup/symbols.ts";
import { equationOf } from "./equation.ts";

export interface TextSetting {
  /** The lists of styles by level that the text inherits, the nearest first. */
  inherited?: readonly (Element | undefined)[];
  isHidden?: boolean;
  slideNumber?: number;
}

const BULLETS = ["buNone", "buChar", "buAutoNum", "buBlip"];
const MAX_LEVEL = 8;
/** By the start of a numbering scheme's name. Its end names the punctuation. */
const NUMERALS = Object.entries({
  arabicDb: "decimalFullWidth",
  arabicP: "decimal",
  alphaLc: "lowerLetter",
  alphaUc: "upperLetter",
  romanLc: "lowerRoman",
  romanUc: "upperRoman",
  circleNum: "decimalEnclosedCircle",
  ea1: "chineseCounting",
});

function firstOf(properties: readonly (Element | undefined)[], name: string): Element | undefined {
  return properties.map((it) => child(it, name)).find((it) => it !== undefined);
}

/** Where a click on a shape or on text leads, unless that is another slide. */
export function addressOf(properties: Element | undefined, part: Part): string | undefined {
  const link = part.link(linkIdOf(child(properties, "hlinkClick")));
  return link?.kind === "hyperlink" ? link.target : undefined;
}

function spanOf(run: Element, defaults: Element | undefined, part: Part, setting: TextSetting): Span {
  if (run.name === "br") return { text: "\n" };
  if (run.name === "m") return { text: equationOf(run, part.findings) };
  const own = child(run, "rPr");
  const property = (name: string): string | undefined => attributeOf(own, name) ?? attributeOf(defaults, name);
  const font = (name: string): string | undefined => attributeOf(firstOf([own, defaults], name), "typeface");
  const number = attributeOf(run, "type") === "slidenum" ? setting.slideNumber : undefined;
  const baseline = integerOf(property("baseline")) ?? 0;
  return {
    text: inFont(String(number ?? child(run, "t")?.text ?? ""), font("latin"), part.findings, font("sym")),
    isStruck: (property("strike") ?? "noStrike") !== "noStrike",
    shift: baseline > 0 ? "raised" : baseline < 0 ? "lowered" : undefined,
    address: addressOf(own, part),
  };
}

function numbered(scheme: string, number: number, part: Part): string {
  const text = numeral(number, NUMERALS.find(([start]) => scheme.startsWith(start))?.[1] ?? "", part.findings);
  if (scheme.endsWith("ParenBoth")) return `(${text})`;
  return text + (scheme.endsWith("ParenR") ? ")" : scheme.endsWith("Plain") ? "" : ".");
}

/** The paragraphs of a shape, a cell or a title, with their bullets and numbers. Empty ones are left out. */
export function paragraphsOf(body: Element | undefined, part: Part, setting: TextSetting = {}): string[] {
  const lists = [child(body, "lstStyle"), ...(setting.inherited ?? [])];
  const counts: ({ series: string; count: number } | undefined)[] = [];
  return childrenNamed(body, "p").flatMap((paragraph) => {
    const own = child(paragraph, "pPr");
    const level = Math.min(Math.max(integerOf(attributeOf(own, "lvl")) ?? 0, 0), MAX_LEVEL);
    const styles = lists.map((list) => child(list, `lvl${level + 1}pPr`));
    const defaults = firstOf(styles, "defRPr");
    const spans = paragraph.children.map((run) => ({
      ...spanOf(run, defaults, part, setting),
      isHidden: setting.isHidden,
    }));
    const text = textOf(spans, part.findings).trim();
    if (text === "") return [];

    const bullet = [own, ...styles].flatMap((it) => eitherChild(it, ...BULLETS) ?? [])[0];
    const before = counts[level];
    counts.length = level;
    let label = "";
    if (bullet?.name === "buAutoNum") {
      const [scheme = "arabicPeriod", start = "1"] = ["type", "startAt"].map((name) =>
        attributeOf(bullet, name)?.slice(0, 40),
      );
      const series = `${scheme} ${start}`;
      const count = before?.series === series ? before.count + 1 : (integerOf(start) ?? 1);
      counts[level] = { series, count };
      label = numbered(scheme, count, part);
    } else if (bullet && bullet.name !== "buNone") {
      const font = attributeOf(firstOf([own, ...styles], "buFont"), "typeface");
      const sign = bulletOf(attributeOf(bullet, "char")?.slice(0, 2) ?? "•", font);
      // Empty squares are a common ornament in slide themes, where nobody ticks them.
      label = sign === "☐" && !own?.children.includes(bullet) ? "•" : sign;
    }
    return `${"  ".repeat(level)}${label && `${label} `}${text}`;
  });
}

/** Every column has a cell here, and one that a merged cell covers is not shown. */
export function tableOf(table: Element, part: Part, setting: TextSetting): Block {
  const textIn = (cell: Element): string => {
    const isCovered = isTrue(attributeOf(cell, "hMerge")) || isTrue(attributeOf(cell, "vMerge"));
    return inline(paragraphsOf(child(cell, "txBody"), part, isCovered ? { ...setting, isHidden: true } : setting));
  };
  return { rows: childrenNamed(table, "tr").map((row) => childrenNamed(row, "tc").map(textIn)) };
}
