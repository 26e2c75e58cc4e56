import { labelled } from "../../documents/markup/blocks.ts";
import { Stopped, STOPS } from "../limits.ts";
import { type Content, PLAIN, type Sheet, type Style, type Workbook } from "../model.ts";
import { commentOf, oneLine } from "../wording.ts";
import { addMargin, HAS_CHARTS, HAS_CONTROLS } from "./extras.ts";
import type { Placeholders } from "./placeholders.ts";
import { type BiffRecord, Cursor, type Lettering, RECORD } from "./xls-records.ts";

export interface Globals extends Lettering {
  workbook: Workbook;
  strings: string[];
  styles: Style[];
  placeholders: Placeholders;
}

const ERRORS: Record<number, string> = {
  0: "#NULL!",
  7: "#DIV/0!",
  15: "#VALUE!",
  23: "#REF!",
  29: "#NAME?",
  36: "#NUM!",
};
const OBJECT = { chart: 5, picture: 8, firstControl: 11, lastControl: 20, note: 25 };
const CHART_SHEET = 0x20;
/** What stands before a link's address, for a page and for a file. */
const [URL_MONIKER, FILE_MONIKER] = ["e0c9ea79f9bace118c8200aa004ba90b", "0303000000000000c000000000000046"];

const scratch = Buffer.alloc(8);

/** A number in 30 bits: a whole one or the top of a double, which may be in hundredths. */
function smallNumber(bits: number): number {
  scratch.writeInt32LE(bits & ~3, 4);
  const value = bits & 2 ? bits >> 2 : scratch.readDoubleLE(0);
  return bits & 1 ? value / 100 : value;
}

function truthOrError(value: number | undefined, isError: boolean): Omit<Content, "style"> {
  return isError ? { text: ERRORS[value ?? 0] ?? "#N/A" } : { number: value ? 1 : 0, text: value ? "TRUE" : "FALSE" };
}

/** Whether a formula's tokens are SUM or SUBTOTAL of one range, which lies in this column. */
function sumsColumn(tokens: Buffer, column: number): boolean {
  // SUBTOTAL starts with the number of its function.
  const at = tokens[0] === 0x1e ? 3 : 0;
  if (tokens.length !== at + 13) return false;
  const kind = (tokens[at] ?? 0) & 0x1f;
  // In a shared formula, a range is given as its distance from the cell.
  const wanted = kind === 0x0d ? 0 : kind === 0x05 ? column : -1;
  const call = tokens.toString("hex", at + 9);
  return tokens[at + 5] === wanted && tokens[at + 7] === wanted && /^1910|^[246]20[12](?:0400|5801)/.test(call);
}

function addressIn(data: Buffer): string {
  const [url, file] = [data.indexOf(URL_MONIKER, 32, "hex"), data.indexOf(FILE_MONIKER, 32, "hex")];
  const text = url !== -1 ? data.toString("utf16le", url + 20) : file !== -1 ? data.toString("latin1", file + 22) : "";
  return text.split("\0")[0] ?? "";
}

class SheetReader {
  readonly #sheet: Sheet;
  readonly #globals: Globals;
  /** The texts of notes, by the ids of their objects. */
  readonly #notes = new Map<number, string>();
  /** The last formula, whose text or shared tokens may follow in records of their own. */
  #formula: { row: number; column: number; content: Content } | undefined;
  /** By column, whether the shared formula that was last defined there is a sum. */
  readonly #sharedSums: boolean[] = [];
  #object = { type: 0, id: 0 };

  constructor(sheet: Sheet, globals: Globals) {
    this.#sheet = sheet;
    this.#globals = globals;
  }

  read(record: BiffRecord): void {
    const { type, data } = record;
    const formula = this.#formula;
    if (formula && type === RECORD.formulaText) formula.content.text = this.#cursor(record, 0).string(2);
    else if (formula && type === RECORD.sharedFormula) {
      formula.content.isSum = sumsColumn(data.subarray(10), formula.column);
      for (let column = data[4] ?? 0; column <= (data[5] ?? 0); column++)
        this.#sharedSums[column] = formula.content.isSum;
    } else if (!this.#readCell(record)) this.#readOther(record);
  }

  endFormula(): void {
    const formula = this.#formula;
    this.#formula = undefined;
    if (formula) this.#globals.placeholders.add(this.#sheet, formula.row, formula.column, formula.content, "");
  }

  #cursor(record: BiffRecord, at: number): Cursor {
    return new Cursor(record, at, this.#globals);
  }

  #add(data: Buffer, content: Omit<Content, "style">, step = 0): true {
    this.endFormula();
    const style = this.#globals.styles[data.readUInt16LE(4 + 6 * step)] ?? PLAIN;
    const isBroken = content.number !== undefined && !Number.isFinite(content.number);
    this.#sheet.add(
      data.readUInt16LE(0),
      data.readUInt16LE(2) + step,
      isBroken ? { text: "#NUM!", style } : { ...content, style },
    );
    return true;
  }

  #readCell(record: BiffRecord): boolean {
    const { type, data } = record;
    if (type === RECORD.number) return this.#add(data, { number: data.readDoubleLE(6) });
    if (type === RECORD.smallNumber) return this.#add(data, { number: smallNumber(data.readInt32LE(6)) });
    if (type === RECORD.truthOrError) return this.#add(data, truthOrError(data[6], data[7] === 1));
    if (type === RECORD.label || type === RECORD.richLabel)
      return this.#add(data, { text: this.#cursor(record, 6).string(2) });
    if (type === RECORD.sharedLabel) {
      const text = this.#globals.strings[data.readUInt32LE(6)];
      if (text === undefined) throw new Stopped(STOPS.damage);
      return this.#add(data, { text });
    }
    if (type === RECORD.smallNumbers)
      for (let step = 0; 12 + 6 * step <= data.length; step++)
        this.#add(data, { number: smallNumber(data.readInt32LE(6 + 6 * step)) }, step);
    else if (type === RECORD.formula) this.#startFormula(data);
    else return false;
    return true;
  }

  #startFormula(data: Buffer): void {
    this.endFormula();
    const [row, column, kind] = [data.readUInt16LE(0), data.readUInt16LE(2), data[6]];
    const number = data.readDoubleLE(6);
    // Any other result is written as a double that is no number.
    const result = Number.isFinite(number)
      ? { number }
      : kind === 1 || kind === 2
        ? truthOrError(data[8], kind === 2)
        : {};
    const tokens = data.subarray(22, 22 + data.readUInt16LE(20));
    const isSum = tokens[0] === 1 ? this.#sharedSums[column] : sumsColumn(tokens, column);
    this.#formula = {
      row,
      column,
      content: { ...result, isSum, style: this.#globals.styles[data.readUInt16LE(4)] ?? PLAIN },
    };
  }

  #readOther(record: BiffRecord): void {
    const [{ type, data }, sheet] = [record, this.#sheet];
    const word = (at: number): number => data.readUInt16LE(at);
    if (type === RECORD.row && word(12) & 0x20) sheet.hiddenRows.add(word(0));
    else if (type === RECORD.columns && word(8) & 1) sheet.hideColumns(word(0), word(2));
    else if (type === RECORD.merges)
      for (let at = 2; at + 8 <= data.length; at += 8)
        sheet.merge({ top: word(at), bottom: word(at + 2), left: word(at + 4), right: word(at + 6) });
    else if (type === RECORD.link && addressIn(data) !== "") sheet.note(word(0), word(4), `(${addressIn(data)})`);
    else if ((type === RECORD.header || type === RECORD.footer) && data.length > 2)
      addMargin(
        sheet,
        type === RECORD.header ? "header" : "footer",
        this.#cursor(record, 0).string(this.#globals.decode ? 1 : 2),
      );
    else if (type === RECORD.object && data.length >= 8) this.#startObject(word(4), word(6));
    else if (type === RECORD.objectText) this.#addText(this.#cursor(record, data.length).characters(word(10), 0));
    else if (type === RECORD.note && this.#globals.decode) {
      if (word(0) !== 0xffff)
        sheet.note(word(0), word(2), commentOf(undefined, this.#globals.decode(data.subarray(6))));
    } else if (type === RECORD.note)
      sheet.note(word(0), word(2), commentOf(this.#cursor(record, 8).string(2), this.#notes.get(word(6)) ?? ""));
  }

  #startObject(type: number, id: number): void {
    const { workbook } = this.#globals;
    this.#object = { type, id };
    if (type === OBJECT.chart) workbook.caveats.add(HAS_CHARTS);
    else if (type === OBJECT.picture) workbook.findings.omit("picture");
    // The last kind is also the arrow of a filter.
    else if (type >= OBJECT.firstControl && type < OBJECT.lastControl) workbook.caveats.add(HAS_CONTROLS);
  }

  #addText(text: string): void {
    if (this.#object.type === OBJECT.note) this.#notes.set(this.#object.id, text);
    else if (text.trim() !== "") this.#sheet.extras.push(labelled("text box", oneLine(text).trim()));
  }
}

/** Reads the records from a sheet's start to its end. A chart has a start and an end of its own among them. */
export function readXlsSheet(records: Iterable<BiffRecord>, sheet: Sheet, globals: Globals): void {
  const reader = new SheetReader(sheet, globals);
  let depth = 0;
  for (const record of records) {
    globals.workbook.budget.spendBytes(record.more.reduce((sum, it) => sum + it.length + 4, record.data.length + 40));
    if (record.type === RECORD.start) {
      depth++;
      if (record.data[2] === CHART_SHEET) globals.workbook.caveats.add(HAS_CHARTS);
      if (record.data[2] === CHART_SHEET && depth === 1) return;
    } else if (depth === 0) break;
    else if (record.type === RECORD.end && --depth === 0) return reader.endFormula();
    else if (depth === 1) reader.read(record);
  }
  throw new Stopped(STOPS.damage);
}
