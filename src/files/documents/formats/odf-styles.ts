import type { Findings } from "../markup/findings.ts";
import { numeral } from "../markup/numerals.ts";
import type { Look } from "../markup/spans.ts";
import { bulletOf } from "../markup/symbols.ts";
import { attribute, type Tag, tagsIn } from "../xml.ts";
import { LIST_STYLES } from "./html.ts";

const MAX_ANCESTORS = 20;
const POINTS: Record<string, number> = { cm: 28.35, mm: 2.835, in: 72, pt: 1 };
const MAX_REPEATS = 1000;
export const MAX_LEVELS = 10;

/** An attribute, whatever its prefix. */
export function valueOf(tag: Tag | undefined, name: string): string | undefined {
  return tag && attribute(tag, `[\\w-]{1,20}:${name}`);
}

export const numberOf = (tag: Tag, name: string): number | undefined =>
  Number.parseInt(valueOf(tag, name) ?? "", 10) || undefined;
export const repeats = (tag: Tag, name: string): number => Math.min(numberOf(tag, name) ?? 1, MAX_REPEATS);

export function pointsOf(tag: Tag, name: string): number {
  const length = valueOf(tag, name) ?? "";
  return (Number.parseFloat(length) || 0) * (POINTS[length.slice(-2)] ?? 1);
}

export interface Style extends Look {
  font?: string | undefined;
  list?: string | undefined;
}

function styleIn(tag: Tag): Style {
  const [line, position, font] = ["text-line-through-style", "text-position", "font-name"].map((name) =>
    valueOf(tag, name),
  );
  const display = valueOf(tag, "display") ?? valueOf(tag, "visibility");
  const rise = position?.startsWith("super") ? 1 : position?.startsWith("sub") ? -1 : Number.parseFloat(position ?? "");
  return {
    ...(line && { isStruck: line !== "none" }),
    ...(display && { isHidden: display === "none" || display === "hidden" }),
    ...(position && { shift: rise > 0 ? "raised" : rise < 0 ? "lowered" : undefined }),
    ...(font && { font }),
  };
}

/** The styles of an OpenDocument file, as far as they change what its text says. */
export class OdfStyles {
  readonly #styles = new Map<string, { parent: string | undefined; own: Style }>();
  /** Each level's tag. The headings' own list has no name. */
  readonly #lists = new Map<string, Tag[]>();

  /** A later style takes the place of an earlier one of its name. */
  learn(xml: string): void {
    let own: Style = {};
    let levels: Tag[] = [];
    for (const tag of tagsIn(xml)) {
      const { name } = tag;
      if (name === "body") break;
      if (name === "style") {
        const list = valueOf(tag, "list-style-name");
        this.#styles.set(valueOf(tag, "name") ?? "", {
          parent: valueOf(tag, "parent-style-name"),
          own: (own = list === undefined ? {} : { list }),
        });
      } else if (name === "/style") own = {};
      else if (name === "text-properties" || name === "drawing-page-properties") Object.assign(own, styleIn(tag));
      else if (name === "list-style" || name === "outline-style") {
        own = {};
        this.#lists.set(name === "list-style" ? (valueOf(tag, "name") ?? "") : "", (levels = []));
      } else if (/^(?:list-level-style-|outline-level-style)/.test(name) && levels.length < MAX_LEVELS)
        levels.push(tag);
    }
  }

  get(name: string | undefined, depth = 0): Style {
    const style = name === undefined || depth > MAX_ANCESTORS ? undefined : this.#styles.get(name);
    return style ? { ...this.get(style.parent, depth + 1), ...style.own } : {};
  }

  /** Counts one more item at this level of a list, and gives its number or bullet. */
  nextLabel(list: string, counts: number[], level: number, start: number | undefined, findings: Findings): string {
    const levels = this.#lists.get(list) ?? [];
    const firstAt = (at: number): number => Number(valueOf(levels[at], "start-value") ?? 1) || 0;
    counts[level] = start ?? (counts[level] ?? firstAt(level) - 1) + 1;
    counts.length = level + 1;
    const tag = levels[level];
    if (!tag || /bullet|image/.test(tag.name))
      return list === "" ? "" : bulletOf(valueOf(tag, "bullet-char") ?? "•", undefined);
    const numberAt = (at: number): string => {
      const format = valueOf(levels[at], "num-format")?.charAt(0);
      return format ? numeral(counts[at] ?? firstAt(at), LIST_STYLES.get(format) ?? format, findings) : "";
    };
    const pattern = valueOf(tag, "num-list-format");
    if (pattern !== undefined)
      return pattern.slice(0, 200).replace(/%(\d{1,2})%/g, (_, at: string) => numberAt(Number(at) - 1));
    const length = Math.min(level + 1, Math.max(1, Number(valueOf(tag, "display-levels")) || 1));
    const numbers = Array.from({ length }, (_, at) => numberAt(level + 1 - length + at)).filter(Boolean);
    return `${valueOf(tag, "num-prefix") ?? ""}${numbers.join(".")}${valueOf(tag, "num-suffix") ?? ""}`;
  }
}
