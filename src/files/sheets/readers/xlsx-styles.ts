import type { Findings } from "../../documents/markup/findings.ts";
import type { Look, Span } from "../../documents/markup/spans.ts";
import { type Format, formatOf } from "../formats.ts";
import { Budget } from "../limits.ts";
import type { Style } from "../model.ts";
import { marked } from "../wording.ts";
import { type Attributes, detached, type Handler, scanText } from "./scanner.ts";

/** Excel's own limit is a little lower. */
const MAX_STYLES = 100_000;

function applyFontTag(look: Look, name: string, attributes: Attributes): void {
  if (name === "strike") look.isStruck = !/^(?:0|false)$/.test(attributes.get("val") ?? "");
  if (name !== "vertAlign") return;
  const alignment = attributes.get("val");
  look.shift = alignment === "superscript" ? "raised" : alignment === "subscript" ? "lowered" : undefined;
}

/** By the index that cells give. */
export function stylesIn(xml: string, is1904: boolean): Style[] {
  const [codes, formats] = [new Map<number, string | undefined>(), new Map<number, Format>()];
  const [fonts, styles]: [Look[], Style[]] = [[], []];
  let section = "";
  scanText(xml, {
    open(name, attributes) {
      const id = Number(attributes.get("numFmtId") ?? 0);
      if (name === "numFmts" || name === "fonts" || name === "cellXfs") section = name;
      else if (section === "numFmts") codes.set(id, attributes.get("formatCode"));
      else if (section === "fonts" && name === "font") fonts.push({});
      else if (section === "fonts") applyFontTag(fonts.at(-1) ?? {}, name, attributes);
      else if (section === "cellXfs" && name === "xf" && styles.length < MAX_STYLES) {
        const format = formats.get(id) ?? formatOf(id, codes.get(id), is1904);
        formats.set(id, format);
        styles.push({ ...fonts[Number(attributes.get("fontId") ?? 0)], format });
      }
    },
    close(name) {
      if (name === section) section = "";
    },
    text() {},
  });
  return styles;
}

/** Excel writes a character that XML cannot hold as `_x000D_`. */
export function withoutEscapes(text: string): string {
  if (!text.includes("_x")) return text;
  return text.replace(/_x([\da-f]{4})_/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Gathers a string's runs, with their marks and without the guides to pronunciation. */
export class RichText implements Handler {
  #spans: Span[] = [];
  #plain = "";
  #look: Look | undefined;
  #isInText = false;
  #isPronunciation = false;

  open(name: string, attributes: Attributes): void {
    if (name === "t") this.#isInText = !this.#isPronunciation;
    else if (name === "rPh") this.#isPronunciation = true;
    else if (name === "r") this.#look = {};
    else if (this.#look) applyFontTag(this.#look, name, attributes);
  }

  close(name: string): void {
    if (name === "t") this.#isInText = false;
    else if (name === "rPh") this.#isPronunciation = false;
    else if (name === "r") this.#look = undefined;
  }

  text(text: string): void {
    if (!this.#isInText) return;
    if (this.#look) this.#spans.push({ ...this.#look, text });
    else this.#plain += text;
  }

  /** Gives the string, and starts the next. */
  take(findings: Findings): string {
    const text = this.#spans.length === 0 ? this.#plain : this.#plain + marked(this.#spans.splice(0), findings);
    this.#plain = "";
    return detached(withoutEscapes(text));
  }
}

/** Adds each shared string to a list. They have a budget of their own, since each cell that uses one is counted too. */
export function sharedStringsInto(strings: string[], findings: Findings): Handler {
  const budget = new Budget();
  const rich = new RichText();
  return {
    open: (name, attributes) => rich.open(name, attributes),
    text: (text) => rich.text(text),
    close(name) {
      if (name !== "si") return rich.close(name);
      budget.spendCell();
      strings.push(rich.take(findings));
    },
  };
}
