import {
  attributeOf,
  child,
  type Element,
  elementsIn,
  integerOf,
  isTrue,
  switchAt,
  valueAt,
} from "../markup/elements.ts";
import type { Look } from "../markup/spans.ts";

/** A style may be based on itself. */
const MAX_ANCESTORS = 20;
/** Text of one point is a speck. */
const SPECK_HALF_POINTS = 2;

interface RunLook extends Look {
  font: string | undefined;
  /** Its letters are white on white, or too small to see. A picture among them is still seen. */
  isIllegible: boolean;
}

export interface Surroundings {
  paragraphStyle?: string | undefined;
  tableStyle?: string | undefined;
  /** Nothing can lie behind the text but the white page. */
  isOnWhite?: boolean | undefined;
}

/** What a style or a run says of its text. What it does not mention is inherited. */
interface Format {
  isHidden: boolean | undefined;
  isStruck: boolean | undefined;
  isDoublyStruck: boolean | undefined;
  alignment: string | undefined;
  font: string | undefined;
  halfPoints: number | undefined;
  color: string | undefined;
  isShaded: boolean | undefined;
}

function hasShade(properties: Element | undefined): boolean | undefined {
  const shade = child(properties, "shd");
  if ((valueAt(properties, "highlight") ?? "none") !== "none") return true;
  const isClear = ["clear", "nil"].includes(attributeOf(shade, "val") ?? "clear");
  return shade && !(isClear && /^(?:auto|FFFFFF)$/i.test(attributeOf(shade, "fill") ?? "auto"));
}

/** `properties` is the nearest first. */
function formatOf(properties: readonly (Element | undefined)[]): Format {
  const first = <Value>(read: (it: Element | undefined) => Value | undefined): Value | undefined =>
    properties.map(read).find((value) => value !== undefined);
  return {
    isHidden: first((it) => switchAt(it, "vanish")),
    isStruck: first((it) => switchAt(it, "strike")),
    isDoublyStruck: first((it) => switchAt(it, "dstrike")),
    alignment: first((it) => valueAt(it, "vertAlign")),
    font: first(fontOf),
    halfPoints: first((it) => (valueAt(it, "sz")?.endsWith("pt") ? undefined : integerOf(valueAt(it, "sz")))),
    color: first((it) => valueAt(it, "color")),
    isShaded: first(hasShade),
  };
}

export function fontOf(runProperties: Element | undefined): string | undefined {
  const fonts = child(runProperties, "rFonts");
  return attributeOf(fonts, "asciiTheme") ?? attributeOf(fonts, "ascii") ?? attributeOf(fonts, "hAnsi");
}

export class Styles {
  readonly #byId = new Map<string | undefined, Element>();
  readonly #formats = new Map<string | undefined, Format>();
  readonly #defaults: Format = formatOf([]);
  readonly #usualParagraph: string | undefined;

  constructor(xml: string) {
    for (const element of elementsIn(xml, (name) => name === "style" || name === "rPrDefault")) {
      const id = attributeOf(element, "styleId");
      if (element.name === "rPrDefault") this.#defaults = formatOf([child(element, "rPr")]);
      else if (id !== undefined) this.#byId.set(id, element);
      if (isTrue(attributeOf(element, "default")) && attributeOf(element, "type") === "paragraph")
        this.#usualParagraph = id;
    }
  }

  ofParagraph(properties: Element | undefined): string | undefined {
    return valueAt(properties, "pStyle") ?? this.#usualParagraph;
  }

  /** A style, and then those that it is based on. */
  lineOf(id: string | undefined): Element[] {
    const line: Element[] = [];
    for (let it = this.#byId.get(id); it && line.length < MAX_ANCESTORS; it = this.#byId.get(valueAt(it, "basedOn")))
      line.push(it);
    return line;
  }

  isShaded(paragraphProperties: Element | undefined): boolean {
    const styles = this.lineOf(this.ofParagraph(paragraphProperties));
    return hasShade(paragraphProperties) ?? styles.some((style) => hasShade(child(style, "pPr")));
  }

  lookOf(properties: Element | undefined, { paragraphStyle, tableStyle, isOnWhite }: Surroundings): RunLook {
    const own = formatOf([properties]);
    const styles = [valueAt(properties, "rStyle"), paragraphStyle, tableStyle].map((id) => this.#formatOf(id));
    const all = [own, ...styles, this.#defaults];
    const nearest = <Key extends keyof Format>(key: Key): Format[Key] | undefined =>
      all.find((format) => format[key] !== undefined)?.[key];
    // Between kinds of style these two toggle: text that both its paragraph's style and its own hide is shown.
    const toggled = (key: "isHidden" | "isStruck"): boolean =>
      own[key] ?? (this.#defaults[key] || styles.filter((format) => format[key]).length % 2 === 1);
    const alignment = nearest("alignment");
    const isInvisible = isOnWhite && /^FFFFFF$/i.test(nearest("color") ?? "") && !nearest("isShaded");
    return {
      isHidden: toggled("isHidden"),
      isIllegible: isInvisible || (nearest("halfPoints") || Infinity) <= SPECK_HALF_POINTS,
      isStruck: toggled("isStruck") || nearest("isDoublyStruck"),
      shift: alignment === "superscript" ? "raised" : alignment === "subscript" ? "lowered" : undefined,
      font: nearest("font"),
    };
  }

  #formatOf(id: string | undefined): Format {
    const format = this.#formats.get(id) ?? formatOf(this.lineOf(id).map((style) => child(style, "rPr")));
    this.#formats.set(id, format);
    return format;
  }
}
