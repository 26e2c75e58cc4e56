import { columnOf, rangeOf, sumsOwnColumn } from "../addresses.ts";
import { serialOf } from "../formats.ts";
import { Stopped, STOPS } from "../limits.ts";
import {
  type Content,
  DATE_STYLE,
  PLAIN,
  type Range,
  type Sheet,
  SHEET_ROWS,
  type Style,
  type Workbook,
} from "../model.ts";
import { addMargin, HAS_CONTROLS } from "./extras.ts";
import type { Placeholders } from "./placeholders.ts";
import { type Attributes, detached, type Handler, isTrue } from "./scanner.ts";
import { RichText, withoutEscapes } from "./xlsx-styles.ts";

export interface Shared {
  workbook: Workbook;
  strings: string[];
  /** Why a string may be missing. */
  stringsStop: Stopped;
  styles: Style[];
  placeholders: Placeholders;
}

/** Reads a worksheet's part into a sheet. */
export class WorksheetReader implements Handler {
  /** A sheet whose cells start but never end was cut short. */
  isInCells = false;
  readonly #sheet: Sheet;
  readonly #shared: Shared;
  readonly #addressOfLink: (id: string) => string | undefined;
  readonly #rich = new RichText();
  /** The ids of shared formulas that add up their own column. */
  readonly #sharedSums = new Set<string | undefined>();
  #row = -1;
  #column = -1;
  #type: string | undefined;
  #style = PLAIN;
  #inside: "v" | "f" | "is" | "margin" | undefined;
  #value = "";
  #formula: string | undefined;
  #sharedId: string | undefined;
  /** The cells that the last array formula fills. */
  #array: Range | undefined;

  constructor(sheet: Sheet, shared: Shared, addressOfLink: (id: string) => string | undefined) {
    this.#sheet = sheet;
    this.#shared = shared;
    this.#addressOfLink = addressOfLink;
  }

  open(name: string, attributes: Attributes): void {
    if (name === "c") {
      const column = columnOf(attributes.get("r") ?? "");
      this.#column = column === -1 ? this.#column + 1 : column;
      this.#type = attributes.get("t");
      this.#style = this.#shared.styles[Number(attributes.get("s") ?? 0)] ?? PLAIN;
      this.#value = "";
      this.#formula = this.#inside = undefined;
    } else if (name === "v" || name === "is") this.#inside = name;
    else if (this.#inside === "is") this.#rich.open(name, attributes);
    else if (name === "row") {
      const number = Number(attributes.get("r"));
      this.#row = Number.isInteger(number) && number > 0 ? number - 1 : this.#row + 1;
      this.#column = -1;
      if (this.#row >= SHEET_ROWS) throw new Stopped(STOPS.damage);
      if (isTrue(attributes.get("hidden")) || attributes.get("ht") === "0") this.#sheet.hiddenRows.add(this.#row);
    } else if (name === "f" && this.isInCells) {
      [this.#inside, this.#formula, this.#sharedId] = ["f", "", attributes.get("si")];
      if (attributes.get("t") === "array") this.#array = rangeOf(attributes.get("ref"));
    } else this.#openOther(name, attributes);
  }

  text(text: string): void {
    if (this.#inside === "v" || this.#inside === "margin") this.#value += text;
    else if (this.#inside === "is") this.#rich.text(text);
    else if (this.#inside === "f") this.#formula += text;
  }

  close(name: string): void {
    if (name === "c") this.#addCell();
    else if (name === "v" || name === "f") this.#inside = undefined;
    else if (name === "is")
      [this.#value, this.#type, this.#inside] = [
        this.#rich.take(this.#shared.workbook.findings),
        "inlineStr",
        undefined,
      ];
    else if (this.#inside === "is") this.#rich.close(name);
    else if (name === "sheetData") this.isInCells = false;
    else if (this.#inside === "margin") {
      this.#inside = undefined;
      addMargin(this.#sheet, name.endsWith("Header") ? "header" : "footer", withoutEscapes(this.#value));
    }
  }

  #openOther(name: string, attributes: Attributes): void {
    const range = name === "mergeCell" || name === "hyperlink" ? rangeOf(attributes.get("ref")) : undefined;
    if (name === "sheetData") this.isInCells = true;
    else if (name === "mergeCell" && range) this.#sheet.merge(range);
    else if (name === "col" && (isTrue(attributes.get("hidden")) || attributes.get("width") === "0"))
      this.#sheet.hideColumns(Number(attributes.get("min")) - 1, Number(attributes.get("max")) - 1);
    else if (name === "hyperlink" && range) {
      const [address, location] = [this.#addressOfLink(attributes.get("id") ?? ""), attributes.get("location")];
      if (address) this.#sheet.note(range.top, range.left, `(${address}${location ? `#${location}` : ""})`);
    } else if (/^(?:odd|even|first)(?:Header|Footer)$/.test(name)) [this.#inside, this.#value] = ["margin", ""];
    else if (name === "oleObject") this.#shared.workbook.findings.omit("object");
    else if (name === "control") this.#shared.workbook.caveats.add(HAS_CONTROLS);
  }

  #content(): Content {
    const value = this.#value;
    const type = this.#type;
    const style = this.#style;
    if (value === "" || type === "inlineStr") return { text: value, style };
    if (type === "s") {
      const text = this.#shared.strings[Number(value)];
      if (text === undefined) throw this.#shared.stringsStop;
      return { text, style };
    }
    if (type === "b") return { number: Number(isTrue(value)), text: isTrue(value) ? "TRUE" : "FALSE", style };
    const serial = type === "d" ? serialOf(value) : undefined;
    if (serial !== undefined) return { number: serial, style: DATE_STYLE };
    const number = type === undefined || type === "n" ? Number(value) : Number.NaN;
    // A long id that its writer kept whole would lose its last digits as a number.
    const isNumber = Number.isFinite(number) && (Math.abs(number) < 1e15 || !/^\d+$/.test(value));
    return isNumber ? { number, style } : { text: detached(withoutEscapes(value)), style };
  }

  #addCell(): void {
    if (!this.isInCells) throw new Stopped(STOPS.damage);
    const row = Math.max(0, this.#row);
    const column = this.#column;
    const array = this.#array;
    const isInArray = array && row <= array.bottom && column >= array.left && column <= array.right;
    const formula = this.#formula ?? (isInArray ? "" : undefined);
    const content = this.#content();
    if (formula === undefined) return this.#sheet.add(row, column, content);
    content.isSum = formula === "" ? this.#sharedSums.has(this.#sharedId) : sumsOwnColumn(formula, column);
    if (content.isSum && this.#sharedId !== undefined) this.#sharedSums.add(this.#sharedId);
    const written = formula && (this.#value === "" || content.number === 0) ? detached(`=${formula}`) : "";
    if (this.#value === "" && this.#type !== "str")
      return this.#sheet.add(row, column, { ...content, text: written, isUncalculated: true });
    this.#shared.placeholders.add(this.#sheet, row, column, content, written);
    const address = /^HYPERLINK\("([^"#][^"]*)"[,)]/i.exec(formula)?.[1];
    if (address && content.text) this.#sheet.note(row, column, detached(`(${address})`));
  }
}
