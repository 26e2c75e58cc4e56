import { attributeOf, child, childrenNamed, type Element, integerOf, switchAt, valueAt } from "../markup/elements.ts";
import type { Findings } from "../markup/findings.ts";
import { shifted } from "../markup/spans.ts";
import { inFont } from "../markup/symbols.ts";

/** Word's own limit. */
const MAX_NESTING = 20;
export const MAX_CODE_LENGTH = 4000;

interface Field {
  code: string;
  form: Element | undefined;
  /** Its code has ended, and what follows is the text that Word last showed for it. */
  hasResult: boolean;
  address?: string | undefined;
}

function wordsOf(code: string): string[] {
  return Array.from(code.matchAll(/"([^"]*)"?|\S+/g), ([word, quoted]) => quoted?.replaceAll("\\\\", "\\") ?? word);
}

function argumentOf(words: string[], option: string): string | undefined {
  return words.includes(option) ? words[words.indexOf(option) + 1] : undefined;
}

/** A link to a place in the same document has no address worth showing. */
export function addressIn(code: string): string | undefined {
  const [name, ...words] = wordsOf(code);
  if (name?.toUpperCase() !== "HYPERLINK") return undefined;
  const address = words.find((word, at) => !/^\\[a-z*]$/.test(word) && !/^\\[lot*]$/.test(words[at - 1] ?? ""));
  if (address?.startsWith("#")) return undefined;
  const place = argumentOf(words, "\\l");
  return address && (place ? `${address}#${place}` : address);
}

/** Chinese documents use this field for fractions, circled characters, ticks in boxes and pronunciation guides. */
function oldEquation(code: string, findings: Findings): string {
  const [, base] = /\\o\s?\\ad\(\\s\\up ?\d+\([^()]*\)[,;]([^()]*)\)/i.exec(code) ?? [];
  if (base !== undefined) findings.omit("ruby");
  else findings.remark("equation");
  const drawn = code
    .replace(/\\o\s?(?:\\ac)?\(□[,;][√✓]\)/gi, "☑")
    .replace(/\\o\s?(?:\\ac)?\(○[,;]([^()]*)\)/gi, "($1)")
    .replace(/\\s\\(up|do) ?\d*\(([^()]*)\)/gi, (_, way: string, text: string) =>
      shifted(text, way.toLowerCase() === "up" ? "raised" : "lowered", findings),
    )
    .replace(/\\f\(([^(),]*),([^()]*)\)/gi, "($1)/($2)");
  return base ?? drawn;
}

/** What Word draws for a field that stores no result. */
export function drawnFor(code: string, form: Element | undefined, findings: Findings): string {
  const [box, list] = [child(form, "checkBox"), child(form, "ddList")];
  if (box) return (switchAt(box, "checked") ?? switchAt(box, "default")) ? "☑" : "☐";
  if (list) {
    const chosen = integerOf(valueAt(list, "result") ?? valueAt(list, "default")) ?? 0;
    return attributeOf(childrenNamed(list, "listEntry")[chosen], "val") ?? "";
  }
  const words = wordsOf(code);
  const name = words[0]?.toUpperCase() ?? "";
  if (name === "MACROBUTTON" || name === "GOTOBUTTON") return inFont(words.slice(2).join(" "), undefined, findings);
  if (name === "EQ") return oldEquation(code.trim().slice(name.length).trim(), findings);
  if (name === "SYMBOL")
    return inFont(String.fromCharCode(Number(words[1]) || 0x20), argumentOf(words, "\\f"), findings);
  if (name === "LISTNUM" || name.startsWith("AUTONUM")) findings.omit("number");
  return "";
}

/** The fields that are open at a point in the text. One may span many paragraphs. */
export class Fields {
  readonly #open: Field[] = [];
  #tooDeep = 0;

  get address(): string | undefined {
    return this.#open.findLast(({ address }) => address)?.address;
  }

  /** The result of a field inside another's code is part of that code, and is not shown. */
  get isInCode(): boolean {
    return this.#open.some(({ hasResult }, at) => !hasResult && at < this.#open.length - 1);
  }

  addCode(code: string): void {
    const field = this.#open.findLast(({ hasResult }) => !hasResult);
    if (field && field.code.length < MAX_CODE_LENGTH) field.code += code.slice(0, MAX_CODE_LENGTH);
  }

  /** A field that never ends must not swallow the results of all those after it. */
  endParagraph(): void {
    for (const field of this.#open) field.hasResult = true;
  }

  /** Takes the mark of a field's start, middle or end, and gives any text that stands there. */
  pass(mark: Element, findings: Findings): string {
    const kind = attributeOf(mark, "fldCharType");
    if (kind === "begin") {
      if (this.#open.length >= MAX_NESTING) this.#tooDeep++;
      else this.#open.push({ code: "", form: child(mark, "ffData"), hasResult: false });
      return "";
    }
    if (this.#tooDeep > 0) {
      if (kind === "end") this.#tooDeep--;
      return "";
    }
    const [field, isShown] = [this.#open.at(-1), !this.isInCode];
    if (kind === "end") this.#open.pop();
    if (!field || field.hasResult) return "";
    field.hasResult = true;
    field.address = addressIn(field.code);
    const isDrawn = kind === "end" || field.form !== undefined;
    return isShown && isDrawn ? drawnFor(field.code, field.form, findings) : "";
  }
}
