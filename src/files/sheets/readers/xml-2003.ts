import { Unreadable } from "../../documents/outcome.ts";
import { formatOf, serialOf } from "../formats.ts";
import { Stopped, STOPS } from "../limits.ts";
import { type Content, DATE_STYLE, PLAIN, type Sheet, stopSheet, type Style, type Workbook } from "../model.ts";
import { commentOf } from "../wording.ts";
import { HTML_LOOKS, Runs } from "./runs.ts";
import { type Attributes, type Handler, isTrue, scanText } from "./scanner.ts";

/** The built-in formats that have names here. */
const NAMED_FORMATS = new Map(
  Object.entries({
    "General Number": 0,
    Fixed: 2,
    Standard: 4,
    Currency: 7,
    "Euro Currency": 7,
    Percent: 10,
    Scientific: 11,
    "Short Date": 14,
    "Long Date": 14,
    "Medium Date": 15,
    "Medium Time": 18,
    "Long Time": 19,
    "Short Time": 20,
    "General Date": 22,
  }),
);
const NAMED_CODES = new Map(
  ["Yes/No", "True/False", "On/Off"].map((name) => [name, name.replace(/(\w+)\/(\w+)/, '"$1";"$1";"$2"')]),
);
/** A range in the cell's own column, as in `SUM(R[-3]C:R[-1]C)`. */
const COLUMN_SUM = /(?:SUM\(|SUBTOTAL\(\d+,)R[\d[\]-]*C[:,]R[\d[\]-]*C[),]/;

function contentOf(type: string | undefined, text: string, style: Style): Content {
  if (type === "Boolean") return { number: Number(isTrue(text)), text: isTrue(text) ? "TRUE" : "FALSE", style };
  if (type === "Number" && text !== "" && Number.isFinite(Number(text)) && !/^\d{16}/.test(text))
    return { number: Number(text), style };
  if (type !== "DateTime") return { text, style };
  // A time alone is written on the day before 1900.
  const number = text.startsWith("1899-12-31") ? (serialOf(text.replace("1899", "1999")) ?? 0) % 1 : serialOf(text);
  if (number === undefined) return { text, style };
  return { number, style: style.format.kind === "number" ? { ...style, ...DATE_STYLE } : style };
}

class Reader implements Handler {
  /** The one that is open. */
  sheet: Sheet | undefined;
  readonly #workbook: Workbook;
  readonly #styles = new Map<string | undefined, Style>();
  readonly #runs = new Runs();
  #columnStyles: (Style | undefined)[] = [];
  #rowStyle: Style | undefined;
  #defined: Style = { ...PLAIN };
  #row = -1;
  #next = 0;
  #cell = { column: 0, style: PLAIN, formula: "", hasData: false };
  #data: { type: string | undefined } | undefined;
  #comment: { author: string | undefined } | undefined;

  constructor(workbook: Workbook) {
    this.#workbook = workbook;
  }

  open(name: string, attributes: Attributes): void {
    const count = (key: string): number => Math.max(0, Math.floor(Number(attributes.get(key))) || 0);
    const style = this.#styles.get(attributes.get("StyleID") ?? "");
    if (this.#data) this.#runs.open(name, HTML_LOOKS.get(name.toLowerCase()));
    else if (name === "Data") this.#data = { type: attributes.get("Type") };
    else if (name === "Cell") {
      const [top, left] = [this.#row, count("Index") ? count("Index") - 1 : this.#next];
      const own = style ?? this.#rowStyle ?? this.#columnStyles[left] ?? PLAIN;
      this.#cell = { column: left, style: own, formula: attributes.get("Formula") ?? "", hasData: false };
      this.#next = left + count("MergeAcross") + 1;
      this.sheet?.merge({ top, left, bottom: top + count("MergeDown"), right: Math.min(this.#next - 1, left + 1000) });
      const address = attributes.get("HRef");
      if (address && !address.startsWith("#")) this.sheet?.note(top, left, `(${address})`);
    } else if (name === "Row") {
      [this.#row, this.#next, this.#rowStyle] = [count("Index") ? count("Index") - 1 : this.#row + 1, 0, style];
      if (isTrue(attributes.get("Hidden"))) this.sheet?.hiddenRows.add(this.#row);
      this.#row += count("Span");
    } else if (name === "Column") {
      const first = count("Index") ? count("Index") - 1 : this.#next;
      this.#next = first + Math.min(count("Span"), 256) + 1;
      for (let column = first; column < Math.min(this.#next, 256); column++) this.#columnStyles[column] = style;
      if (isTrue(attributes.get("Hidden"))) this.sheet?.hideColumns(first, this.#next - 1);
    } else if (name === "Comment") this.#comment = { author: attributes.get("Author") };
    else if (name === "Visible") this.#data = { type: undefined };
    else if (name === "Worksheet") {
      this.sheet = this.#workbook.addSheet(attributes.get("Name") ?? "");
      [this.#row, this.#next, this.#columnStyles] = [-1, 0, []];
    } else this.#defineStyle(name, attributes);
  }

  text(text: string): void {
    if (this.#data) this.#runs.add(text);
  }

  close(name: string): void {
    const [{ column, style, formula, hasData }, sheet] = [this.#cell, this.sheet];
    const isSum = formula !== "" && COLUMN_SUM.test(formula);
    if (name === "Data" || name === "Visible") {
      const [text, type] = [this.#runs.take(this.#workbook.findings), this.#data?.type];
      this.#data = undefined;
      if (name === "Visible" && sheet) sheet.isHidden = text.includes("Hidden");
      if (name === "Visible") return;
      if (this.#comment) return sheet?.note(this.#row, column, commentOf(this.#comment.author, text));
      this.#cell.hasData = text !== "" || type === "String";
      sheet?.add(this.#row, column, { ...contentOf(type, text, style), isSum });
    } else if (this.#data) this.#runs.close(name);
    else if (name === "Comment") this.#comment = undefined;
    else if (name === "Worksheet") this.sheet = undefined;
    else if (name === "Cell" && formula !== "" && !hasData)
      sheet?.add(this.#row, column, { text: formula, style, isSum, isUncalculated: true });
  }

  /** Forgets a sheet that stopped, and the cell that was open in it. */
  abandon(): void {
    this.#runs.take(this.#workbook.findings);
    this.sheet = this.#data = this.#comment = undefined;
  }

  #defineStyle(name: string, attributes: Attributes): void {
    if (name === "Style") {
      this.#defined = { ...(this.#styles.get(attributes.get("Parent") ?? "") ?? PLAIN) };
      this.#styles.set(attributes.get("ID"), this.#defined);
    } else if (name === "NumberFormat") {
      const code = attributes.get("Format") ?? "";
      const id = NAMED_FORMATS.get(code);
      this.#defined.format = formatOf(id ?? 0, id === undefined ? (NAMED_CODES.get(code) ?? code) : undefined);
    } else if (name === "Font") {
      const alignment = attributes.get("VerticalAlign");
      this.#defined.isStruck = isTrue(attributes.get("StrikeThrough"));
      this.#defined.shift = alignment === "Superscript" ? "raised" : alignment === "Subscript" ? "lowered" : undefined;
    }
  }
}

/** Reads the XML spreadsheet of Excel 2003, which many exports still write under the name .xls. */
export function readXml2003(xml: string, workbook: Workbook): void {
  const reader = new Reader(workbook);
  // Each sheet is read apart, so that one that stops hides none after it.
  for (const part of xml.split(/(?=<(?:\w{1,9}:)?Worksheet[\s>])/))
    try {
      scanText(part, reader);
      if (reader.sheet) throw new Stopped(STOPS.damage);
    } catch (error) {
      stopSheet(reader.sheet, error);
      reader.abandon();
    }
  if (workbook.sheets.length === 0) throw new Unreadable("damaged");
}
