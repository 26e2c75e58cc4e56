import type { Phrase } from "../../access/phrases.ts";
import { clockOf, daysOf, type Format, idOf, isoOf, plainNumber, withSign } from "./formats.ts";
import type { Content } from "./model.ts";

type Apply = (code: string, value: number | string) => string;

const NO_LIBRARY: Phrase = {
  zh: "数字没有按单元格格式显示（如货币符号、单位），因为没有安装可选依赖 numfmt。请管理员重新安装 dmwork-bot，并包含可选依赖。",
  en: "Numbers lack their formats, such as currencies and units, because the optional dependency numfmt is missing. The operator should install dmwork-bot again with it.",
};
const UNKNOWN_FORMAT: Phrase = {
  zh: "有些数字格式无法识别，这些单元格显示的是原始数值。",
  en: "Some number formats were not understood, and their cells show plain values.",
};

const NUMERALS = { "1": ["〇一二三四五六七八九", "十百千"], "2": ["零壹贰叁肆伍陆柒捌玖", "拾佰仟"] };

/** An amount in words, as on a Chinese invoice. */
function inChinese(number: string, [digits = "", units = ""]: string[]): string {
  const [whole = "", fraction] = number.split(".");
  let [words, hasGap] = ["", false];
  for (const [at, digit] of Array.from(whole, Number).entries()) {
    const power = whole.length - 1 - at;
    if (digit > 0) words += (hasGap ? digits.charAt(0) : "") + digits.charAt(digit) + units.charAt((power % 4) - 1);
    hasGap = digit === 0;
    const group = Number(whole.slice(Math.max(0, at - 3), at + 1));
    if (power === 8) words += "亿";
    else if (power % 8 === 4 && group > 0) words += "万";
  }
  const rest =
    fraction === undefined ? "" : `.${Array.from(fraction, (digit) => digits.charAt(Number(digit))).join("")}`;
  return (words || digits.charAt(0)) + rest;
}

function plainly(value: number, format: Format): string {
  if (format.kind === "percent") return `${plainNumber(value * 100)}%`;
  if (format.kind === "id") return idOf(value, format);
  if (format.kind === "duration" && value >= 0) return clockOf(Math.round(value * 86_400));
  return isoOf(value, format) ?? plainNumber(value);
}

/** Writes cells as Excel shows them. */
export class Display {
  readonly caveats = new Set<Phrase>();
  readonly #apply: Apply | undefined;
  readonly #invalid = new Set<string>();

  constructor(apply: Apply | undefined) {
    this.#apply = apply;
  }

  static async load(): Promise<Display> {
    return new Display((await import("numfmt").catch(() => undefined))?.format);
  }

  /** It is empty if the cell's format hides it. */
  show({ number, text = "", style: { format } }: Content): string {
    if (number !== undefined) return text ? withSign(text, number) : this.#number(number, format);
    const isForText = format.code !== undefined && /@|;.*;.*;/.test(format.code) && this.#apply;
    return (isForText ? this.#formatted(format.code ?? "", text) : undefined) ?? text;
  }

  #number(value: number, format: Format): string {
    const { code, kind } = format;
    const isNoDate = (kind === "date" || kind === "time") && isoOf(value, format) === undefined;
    if (code === undefined || isNoDate) return plainly(value, format);
    let shown = this.#formatted(code, daysOf(value, format)) ?? plainly(value, format);
    if (value < 0 && !shown.startsWith("-") && /[1-9]/.test(shown)) {
      // A format may tell a negative number by its colour alone, which a text does not have.
      const positive = this.#formatted(code, -value) ?? "";
      if (Array.from(shown.replace(/[\d\s.,\p{Sc}]/gu, "")).every((mark) => positive.includes(mark)))
        shown = `-${shown}`;
    }
    const numerals = /\[DBNum([12])\].*General/i.exec(code)?.[1];
    if (numerals !== "1" && numerals !== "2") return shown;
    return shown.replace(/\d[\d.]*(?:E[+-]\d+)?/, () => inChinese(plainNumber(Math.abs(value)), NUMERALS[numerals]));
  }

  #formatted(code: string, value: number | string): string | undefined {
    if (!this.#apply) return void this.caveats.add(NO_LIBRARY);
    if (this.#invalid.has(code)) return undefined;
    try {
      // Formats pad with spaces to line figures up.
      const shown = this.#apply(code, value).trim();
      return typeof value === "number" ? shown.replace(/ {2,}/g, " ") : shown;
    } catch {
      this.#invalid.add(code);
      return void this.caveats.add(UNKNOWN_FORMAT);
    }
  }
}
