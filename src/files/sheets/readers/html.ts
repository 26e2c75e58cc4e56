import type { Look } from "../../documents/markup/spans.ts";
import { Stopped, STOPS } from "../limits.ts";
import { PLAIN, type Sheet, SHEET_COLUMNS, stopSheet, type Workbook } from "../model.ts";
import { commentOf } from "../wording.ts";
import { HTML_LOOKS, Runs } from "./runs.ts";
import { type Attributes, type Handler, scanText } from "./scanner.ts";

const MAX_SPAN = 1000;
const MAX_STYLES_LENGTH = 200_000;
const BREAKS = /^(?:br|p|div|li|h[1-6]|caption|table)$/;

const spanOf = (value: string | undefined): number => Math.min(Math.max(Math.floor(Number(value)) || 1, 1), MAX_SPAN);

function lookIn(css: string): Look | undefined {
  const [isHidden, isStruck] = [/display\s*:\s*none/i.test(css), css.includes("line-through")];
  return isHidden || isStruck ? { ...(isHidden && { isHidden }), ...(isStruck && { isStruck }) } : undefined;
}

/** By name, the classes that hide or strike. Excel gives each cell's font as a class. */
function classesIn(html: string): Map<string | undefined, Look> {
  const classes = new Map<string | undefined, Look>();
  for (const [, name, css = ""] of html.slice(0, MAX_STYLES_LENGTH).matchAll(/\.([\w-]{1,40})\s{0,20}\{([^{}]*)\}/g)) {
    const look = lookIn(css);
    if (look) classes.set(name, look);
  }
  return classes;
}

/** As in Excel, the whole page is one sheet. Text outside its tables, and a table inside another, take rows of their own. */
class PageReader implements Handler {
  readonly #sheet: Sheet;
  readonly #workbook: Workbook;
  readonly #classes: Map<string | undefined, Look>;
  readonly #runs = new Runs();
  /** By column, the last row that a cell from above reaches down to. */
  readonly #taken: number[] = [];
  #row = -1;
  #column = 0;
  #cell: { column: number; number: number; look: Look | undefined } | undefined;
  #isInRow = false;
  #address: string | undefined;
  /** LibreOffice writes a comment inside its cell. */
  #comment: string | undefined;

  constructor(sheet: Sheet, workbook: Workbook, classes: Map<string | undefined, Look>) {
    this.#classes = classes;
    this.#sheet = sheet;
    this.#workbook = workbook;
  }

  open(written: string, attributes: Attributes): void {
    const name = written.toLowerCase();
    if (name === "td" || name === "th") this.#startCell(attributes);
    else if (name === "tr") this.#startRow(this.#lookOf(attributes)?.isHidden === true);
    else if (name === "table") this.#endTable();
    else if (name === "comment") this.#comment = "";
    else if (name === "img") this.#workbook.findings.omit("picture");
    else if (BREAKS.test(name)) this.#break();
    else if (name === "input" && attributes.get("type") !== "hidden") this.#runs.add(attributes.get("value") ?? "");
    else {
      if (name === "a") this.#address ??= /^(?:https?|mailto):.*/i.exec(attributes.get("href") ?? "")?.[0];
      this.#runs.open(name, HTML_LOOKS.get(name) ?? this.#lookOf(attributes));
    }
  }

  close(written: string): void {
    const name = written.toLowerCase();
    if (name === "td" || name === "th") this.flush();
    else if (name === "comment") this.#endComment();
    else if (name === "tr" || name === "table") this.#endTable();
    else if (BREAKS.test(name)) this.#break();
    else this.#runs.close(name);
  }

  text(text: string): void {
    if (this.#comment !== undefined) this.#comment += text;
    else if (this.#cell || text.trim() !== "") this.#runs.add(text.replace(/\s+/g, " "));
  }

  /** Writes the open cell, or the text that stands outside any. */
  flush(): void {
    this.#endComment();
    const [text, cell, address] = [this.#runs.take(this.#workbook.findings), this.#cell, this.#address];
    this.#cell = this.#address = undefined;
    if (text === "") return;
    if (!cell && !this.#isInRow) this.#row++;
    const column = cell?.column ?? (this.#isInRow ? this.#column++ : 0);
    const style = cell?.look?.isStruck ? { ...PLAIN, isStruck: true } : PLAIN;
    const number =
      cell && Number.isFinite(cell.number) && !/[-/:]\d+[-/:]|\d:\d|年|^0\d/.test(text) ? cell.number : undefined;
    this.#sheet.add(this.#row, column, {
      number,
      text,
      style: cell?.look?.isHidden ? { ...style, isHidden: true } : style,
    });
    if (address) this.#sheet.note(this.#row, column, `(${address})`);
  }

  #lookOf(attributes: Attributes): Look | undefined {
    return lookIn(attributes.get("style") ?? "") ?? this.#classes.get(attributes.get("class"));
  }

  #break(): void {
    if (this.#cell) this.#runs.add(" ");
    else this.flush();
  }

  #endComment(): void {
    if (this.#comment) this.#sheet.note(this.#row, this.#cell?.column ?? 0, commentOf(undefined, this.#comment));
    this.#comment = undefined;
  }

  #endTable(): void {
    this.flush();
    this.#isInRow = false;
  }

  #startRow(isHidden: boolean): void {
    this.flush();
    [this.#row, this.#column, this.#isInRow] = [this.#row + 1, 0, true];
    if (isHidden) this.#sheet.hiddenRows.add(this.#row);
  }

  #startCell(attributes: Attributes): void {
    this.flush();
    if (!this.#isInRow) this.#startRow(false);
    const { budget } = this.#workbook;
    for (; (this.#taken[this.#column] ?? -1) >= this.#row; this.#column++) budget.spendBytes(8);
    const span = (name: string): number => spanOf(attributes.get(name) ?? attributes.get(name.toUpperCase()));
    const [top, left] = [this.#row, this.#column];
    const [bottom, right] = [top + span("rowspan") - 1, left + span("colspan") - 1];
    if (right >= SHEET_COLUMNS) throw new Stopped(STOPS.size);
    if (bottom > top) for (let column = left; column <= right; column++) this.#taken[column] = bottom;
    budget.spendBytes(8 * (right - left));
    this.#sheet.merge({ top, left, bottom, right });
    // Excel keeps a number's true value beside the rounded one that it shows.
    this.#cell = { column: left, number: Number(attributes.get("num") || Number.NaN), look: this.#lookOf(attributes) };
    this.#column = right + 1;
  }
}

export function readHtmlTables(html: string, name: string, workbook: Workbook): void {
  const sheet = workbook.addSheet(name);
  const reader = new PageReader(sheet, workbook, classesIn(html));
  try {
    const rest = scanText(html.replace(/<(script|style|title|xml)\b[^]*?(?:<\/\1\s*>|$)/gi, ""), reader);
    if (/<t[dr]\b/i.test(rest)) throw new Stopped(STOPS.damage);
    if (!rest.startsWith("<")) reader.text(rest);
    reader.flush();
  } catch (error) {
    stopSheet(sheet, error);
  }
}
