import {
  attributeOf,
  child,
  childrenNamed,
  type Element,
  elementsNamed,
  integerOf,
  switchAt,
  valueAt,
} from "../markup/elements.ts";
import type { Findings } from "../markup/findings.ts";
import { numeral } from "../markup/numerals.ts";
import { bulletOf, inFont } from "../markup/symbols.ts";
import { fontOf, type Styles } from "./styles.ts";

const LEVELS = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const MAX_PATTERN_LENGTH = 100;

interface List {
  levels: (Element | undefined)[];
  starts: number[];
  /** The levels at which this list starts anew, until it has done so. */
  restarts: Set<number>;
  /** The last number at each level. Lists with one definition count on from each other. */
  counts: (number | undefined)[];
}

export interface ListLabel {
  level: number;
  text: string;
}

function atLevel(parent: Element | undefined, name: string, level: number): Element | undefined {
  return childrenNamed(parent, name)
    .slice(0, 2 * LEVELS.length)
    .find((it) => integerOf(attributeOf(it, "ilvl")) === level);
}

/** Word stores no list numbers. It counts the paragraphs as it shows them, and so does this. */
export class Numbering {
  readonly #styles: Styles;
  readonly #findings: Findings;
  readonly #definitions = new Map<string | undefined, Element>();
  readonly #instances = new Map<string | undefined, Element>();
  readonly #counts = new Map<Element | undefined, List["counts"]>();
  readonly #lists = new Map<string, List>();

  constructor(xml: string, styles: Styles, findings: Findings) {
    this.#styles = styles;
    this.#findings = findings;
    for (const element of elementsNamed(xml, "abstractNum", "num")) {
      if (element.name === "num") this.#instances.set(attributeOf(element, "numId"), element);
      else this.#definitions.set(attributeOf(element, "abstractNumId"), element);
    }
  }

  /** Counts a paragraph, and gives its number or bullet if it has one. */
  next(properties: Element | undefined): ListLabel | undefined {
    const styles = this.#styles.lineOf(this.#styles.ofParagraph(properties));
    const sources = [properties, ...styles.map((style) => child(style, "pPr"))];
    const setting = (name: string): string | undefined => sources.flatMap((it) => valueAt(it, "numPr", name) ?? [])[0];
    const id = setting("numId");
    if (id === undefined || id === "0") return undefined;
    const list = this.#lists.get(id) ?? this.#listOf(id);
    this.#lists.set(id, list);

    const styleId = attributeOf(
      styles.find((style) => child(style, "pPr", "numPr")),
      "styleId",
    );
    const ofStyle = styleId === undefined ? -1 : list.levels.findIndex((it) => valueAt(it, "pStyle") === styleId);
    const own = integerOf(valueAt(properties, "numPr", "ilvl"));
    const level = own ?? (ofStyle >= 0 ? ofStyle : (integerOf(setting("ilvl")) ?? 0));
    if (!list.levels[level]) return undefined;
    this.#count(list, level);
    return { level, text: this.#labelOf(list, level) };
  }

  #listOf(id: string): List {
    const definitionOf = (instance: string | undefined): Element | undefined =>
      this.#definitions.get(valueAt(this.#instances.get(instance), "abstractNumId"));
    const [listStyle] = this.#styles.lineOf(valueAt(definitionOf(id), "numStyleLink"));
    const definition = definitionOf(valueAt(listStyle, "pPr", "numPr", "numId")) ?? definitionOf(id);
    const counts = this.#counts.get(definition) ?? [];
    this.#counts.set(definition, counts);
    const overrides = LEVELS.map((level) => atLevel(this.#instances.get(id), "lvlOverride", level));
    const levels = LEVELS.map((level) => child(overrides[level], "lvl") ?? atLevel(definition, "lvl", level));
    const newStarts = overrides.map((override) => valueAt(override, "startOverride"));
    return {
      levels,
      starts: LEVELS.map((level) => integerOf(newStarts[level] ?? valueAt(levels[level], "start")) ?? 0),
      restarts: new Set(LEVELS.filter((level) => newStarts[level] !== undefined)),
      counts,
    };
  }

  #count({ levels, starts, restarts, counts }: List, level: number): void {
    for (const at of LEVELS) {
      if (at <= level && restarts.delete(at)) counts[at] = undefined;
      const count = counts[at];
      // A level that was skipped counts as begun, so that 1.1 is followed by 2.
      if (at <= level) counts[at] = count === undefined ? starts[at] : count + (at === level ? 1 : 0);
      else if (level < (integerOf(valueAt(levels[at], "lvlRestart")) ?? at)) counts[at] = undefined;
    }
  }

  #labelOf({ levels, counts, starts }: List, level: number): string {
    const own = levels[level];
    const pattern = (valueAt(own, "lvlText") ?? "").slice(0, MAX_PATTERN_LENGTH);
    if (valueAt(own, "numFmt") === "bullet") return bulletOf(pattern, fontOf(child(own, "rPr")));
    const label = pattern.replace(/%([1-9])/g, (_, digit: string) => {
      const at = Number(digit) - 1;
      const number = counts[at] ?? starts[at] ?? 0;
      const style = valueAt(levels[at], "numFmt") ?? "decimal";
      const zeros = /^0+1,/.exec(attributeOf(child(levels[at], "numFmt"), "format")?.slice(0, 8) ?? "")?.[0];
      if (zeros) return String(number).padStart(zeros.length - 1, "0");
      const isLegal = switchAt(own, "isLgl") && style !== "decimalZero";
      return style === "bullet" ? "" : numeral(number, isLegal ? "decimal" : style, this.#findings);
    });
    return inFont(label, undefined, this.#findings, fontOf(child(own, "rPr"))).trim();
  }
}
