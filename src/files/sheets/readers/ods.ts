import { labelled } from "../../documents/markup/blocks.ts";
import type { Look } from "../../documents/markup/spans.ts";
import type { Zip } from "../../documents/zip.ts";
import { sumsOwnColumn } from "../addresses.ts";
import { Stopped, STOPS } from "../limits.ts";
import { type Content, PLAIN, type Sheet, SHEET_COLUMNS, SHEET_ROWS, stopSheet, type Workbook } from "../model.ts";
import { commentOf, oneLine } from "../wording.ts";
import { HAS_CHARTS, HAS_CONTROLS } from "./extras.ts";
import { contentOf, valueIn } from "./ods-values.ts";
import { Runs } from "./runs.ts";
import { type Attributes, type Handler, scanPieces } from "./scanner.ts";

const SHAPES = new Set(["frame", "custom-shape", "rect", "ellipse"]);
const MAY_LACK_SHEETS = {
  zh: "它后面如果还有工作表，也没有读取。",
  en: "Any sheets after the last one shown were not read.",
};

class Reader implements Handler {
  /** The one that is open, unless it has stopped. */
  sheet: Sheet | undefined;
  readonly #workbook: Workbook;
  /** By the style's name. A sheet's style may hide it. */
  readonly #looks = new Map<string | undefined, Look>();
  #defined: Look = {};
  #columnLooks: (Look | undefined)[] = [];
  #row = { index: 0, count: 1, cells: [] as [column: number, content: Content][] };
  #column = 0;
  #cell = {
    count: 1,
    formula: "",
    hasText: false,
    value: undefined as Content | undefined,
    look: undefined as Look | undefined,
  };
  readonly #cellRuns = new Runs();
  /** A comment or a shape, whose text is no part of the cell that it lies in. */
  #aside: { name: string; runs: Runs; author?: string } | undefined;
  #inside: "paragraph" | "author" | undefined;

  constructor(workbook: Workbook) {
    this.#workbook = workbook;
  }

  get #runs(): Runs {
    return this.#aside?.runs ?? this.#cellRuns;
  }

  open(name: string, attributes: Attributes): void {
    try {
      this.#open(name, attributes);
    } catch (error) {
      this.#stop(error);
    }
  }

  close(name: string): void {
    try {
      this.#close(name);
    } catch (error) {
      this.#stop(error);
    }
  }

  text(text: string): void {
    if (this.#inside === "paragraph" && this.sheet) this.#runs.add(text);
    else if (this.#inside === "author" && this.#aside) this.#aside.author = text;
  }

  #stop(error: unknown): void {
    stopSheet(this.sheet, error);
    this.sheet = this.#aside = undefined;
    this.#cellRuns.take(this.#workbook.findings);
  }

  #open(name: string, attributes: Attributes): void {
    const count = (key: string): number => Math.max(1, Math.floor(Number(attributes.get(key))) || 1);
    const [sheet, top, left] = [this.sheet, this.#row.index, this.#column];
    if (name === "table" && !this.#aside) {
      this.sheet = this.#workbook.addSheet(
        attributes.get("name") ?? "",
        this.#looks.get(attributes.get("style-name"))?.isHidden,
      );
      [this.#row, this.#column, this.#columnLooks] = [{ index: 0, count: 1, cells: [] }, 0, []];
    } else if (!sheet) this.#defineStyle(name, attributes);
    else if (name === "table-cell" || name === "covered-table-cell") {
      const look = this.#looks.get(attributes.get("style-name")) ?? this.#columnLooks[left];
      this.#cell = {
        count: count("number-columns-repeated"),
        formula: attributes.get("formula") ?? "",
        value: valueIn(attributes),
        look,
        hasText: attributes.get("value-type") === "string",
      };
      const right = Math.min(left + count("number-columns-spanned"), SHEET_COLUMNS) - 1;
      sheet.merge({ top, left, bottom: top + count("number-rows-spanned") - 1, right });
    } else if (name === "p" || name === "h") {
      this.#runs.add("\n");
      [this.#inside, this.#cell.hasText] = ["paragraph", true];
    } else if (name === "span") this.#runs.open(name, this.#looks.get(attributes.get("style-name")));
    else if (name === "s" || name === "tab" || name === "line-break") this.#runs.add(" ");
    else if (name === "table-row") {
      [this.#row, this.#column] = [{ index: top, count: count("number-rows-repeated"), cells: [] }, 0];
      if (/collapse|filter/.test(attributes.get("visibility") ?? "")) sheet.hiddenRows.add(top);
    } else if (name === "table-column") {
      this.#column += count("number-columns-repeated");
      const look = this.#looks.get(attributes.get("default-cell-style-name"));
      for (let column = left; column < Math.min(this.#column, SHEET_COLUMNS); column++)
        this.#columnLooks[column] = look;
      if (attributes.get("visibility") === "collapse") sheet.hideColumns(left, this.#column - 1);
    } else if (name === "a" && !this.#aside && /^\w+:/.test(attributes.get("href") ?? ""))
      sheet.note(top, left, `(${attributes.get("href")})`);
    else if (name === "annotation" || SHAPES.has(name)) this.#aside ??= { name, runs: new Runs() };
    else if (name === "creator") this.#inside = "author";
    else if (name === "object") this.#workbook.caveats.add(HAS_CHARTS);
    else if (name === "control") this.#workbook.caveats.add(HAS_CONTROLS);
    else if (name === "image" && !attributes.get("href")?.includes("ObjectReplacements"))
      this.#workbook.findings.omit("picture");
  }

  #defineStyle(name: string, attributes: Attributes): void {
    if (name === "style") this.#looks.set(attributes.get("name") ?? "", (this.#defined = {}));
    else if (name === "table-properties" && attributes.get("display") === "false") this.#defined.isHidden = true;
    else if (name === "text-properties") {
      const position = attributes.get("text-position") ?? "0";
      const line = attributes.get("text-line-through-style") ?? attributes.get("text-line-through-type");
      if (line !== undefined && line !== "none") this.#defined.isStruck = true;
      if (!position.startsWith("0")) this.#defined.shift = /^(?:sub|-)/.test(position) ? "lowered" : "raised";
    }
  }

  #close(name: string): void {
    const [sheet, aside] = [this.sheet, this.#aside];
    if (!sheet) return;
    if (name === "p" || name === "h" || name === "creator") this.#inside = undefined;
    else if (name === "span") this.#runs.close(name);
    else if (name === aside?.name) {
      const text = oneLine(aside.runs.take(this.#workbook.findings));
      this.#aside = undefined;
      if (name === "annotation") sheet.note(this.#row.index, this.#column, commentOf(aside.author, text));
      else if (text !== "") sheet.extras.push(labelled("text box", text));
    } else if (name === "table-cell" || name === "covered-table-cell") this.#endCell();
    else if (name === "table-row") this.#endRow(sheet);
    else if (name === "table" && !aside) this.sheet = undefined;
  }

  #endCell(): void {
    const { count, formula, value, look } = this.#cell;
    const text = this.#cellRuns.take(this.#workbook.findings);
    const isUncalculated = formula !== "" && !value && !this.#cell.hasText;
    const content = isUncalculated
      ? { text: formula.replace(/^\w+:/, ""), style: PLAIN, isUncalculated }
      : contentOf(value, text);
    if (formula !== "") content.isSum = sumsOwnColumn(formula, this.#column);
    if (look?.isStruck || look?.shift) content.style = { ...content.style, ...look };
    if (content.number !== undefined || content.text) {
      if (this.#column + count > SHEET_COLUMNS) throw new Stopped(STOPS.damage);
      for (let step = 0; step < count; step++) this.#row.cells.push([this.#column + step, content]);
    }
    this.#column += count;
  }

  /** Rows that are alike are written once, with their number. Empty ones often fill the rest of the sheet. */
  #endRow(sheet: Sheet): void {
    const { index, count, cells } = this.#row;
    for (let row = index; row < index + count && cells.length > 0; row++) {
      if (row >= SHEET_ROWS) throw new Stopped(STOPS.size);
      if (sheet.hiddenRows.has(index)) sheet.hiddenRows.add(row);
      for (const [column, content] of cells) sheet.add(row, column, content);
    }
    this.#row = { index: index + count, count: 1, cells: [] };
  }
}

export async function readOds(zip: Zip, workbook: Workbook): Promise<void> {
  const reader = new Reader(workbook);
  try {
    await scanPieces(zip.pieces("content.xml"), workbook.budget, reader);
    if (reader.sheet) throw new Stopped(STOPS.damage);
  } catch (error) {
    stopSheet(workbook.sheets.at(-1), error);
    workbook.caveats.add(MAY_LACK_SHEETS);
  }
}
