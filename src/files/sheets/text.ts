import type { Phrase } from "../../access/phrases.ts";
import { type Extracted, MAX_TEXT_LENGTH } from "../documents/outcome.ts";
import { addressOf } from "./addresses.ts";
import { plainNumber } from "./formats.ts";
import { type Cell, placeOf, type Row, type Sheet, SHEET_COLUMNS, type Workbook } from "./model.ts";
import type { Display } from "./shown.ts";
import { clipped, few, fitted, listed, marked, oneLine } from "./wording.ts";

/** A wider run of empty cells is written as the next cell's address, since a sheet can be 16,384 columns wide. */
const MAX_GAP = 30;
/** About as many as fit in one result. */
const MANY_CELLS = 3000;
const MAX_LIST_LENGTH = 1000;
/** In characters. */
const KEPT = { forCell: 100, inAll: MAX_TEXT_LENGTH / 2 };

const NOT_CALCULATED: Phrase = {
  zh: "[not calculated] 是从未计算过的公式，文件里没有它的结果。用 Excel 打开并保存后才会有。",
  en: "[not calculated] is a formula whose result is not in the file. Opening and saving it in Excel would add that.",
};

class Writer {
  readonly #workbook: Workbook;
  readonly #display: Display;

  constructor(workbook: Workbook, display: Display) {
    this.#workbook = workbook;
    this.#display = display;
  }

  /** Each line, with the number of the last row that it completes. */
  *lines(sheet: Sheet): Generator<[line: string, row: number], void> {
    const unwritten = new Map(sheet.notes);
    let last = 0;
    yield [`[${sheet.isHidden ? "hidden " : ""}sheet: ${oneLine(sheet.name)}]`, last];
    for (const row of sheet.rows()) yield [this.#line(sheet, row, unwritten), (last = row.index + 1)];
    for (const [place, note] of unwritten)
      yield [`[${addressOf(Math.floor(place / SHEET_COLUMNS), place % SHEET_COLUMNS)}]${oneLine(note)}`, last];
    for (const extra of sheet.extras) yield [extra, last];
  }

  #line(sheet: Sheet, { index, cells }: Row, notes: Map<number, string>): string {
    let [line, written] = ["", 0];
    for (const cell of cells) {
      const { column } = cell;
      const text = this.#cell(cell, sheet.hiddenRows.has(index) || sheet.hiddenColumns[column] === 1);
      const note = notes.get(placeOf(index, column)) ?? "";
      notes.delete(placeOf(index, column));
      // A link that shows its own address needs it only once.
      const after = note.replace(` (${text})`, () => "").replace(` (mailto:${text})`, () => "");
      line += column - written > MAX_GAP ? `\t[${addressOf(index, column)}] ` : "\t".repeat(column - written);
      line += oneLine(text + after);
      written = column;
      if (line.length > MAX_TEXT_LENGTH) break;
    }
    return line;
  }

  #cell(cell: Cell, isInHidden: boolean): string {
    let text = cell.isUncalculated ? `[not calculated${cell.text ? `: ${cell.text}` : ""}]` : this.#display.show(cell);
    // Many formats leave zeros blank, which hides nothing.
    const isHidden = isInHidden || cell.style.isHidden === true || (text === "" && cell.number !== 0);
    if (isHidden) text ||= cell.text ?? plainNumber(cell.number ?? 0);
    if (cell.isUncalculated) this.#workbook.caveats.add(NOT_CALCULATED);
    // A text with runs of its own has its marks already.
    const isStruck = cell.style.isStruck && !text.includes("~~");
    return marked([{ text, isHidden, isStruck, shift: cell.style.shift }], this.#workbook.findings);
  }
}

/** Says where the text of each sheet that is cut ends. */
function endsOfText(ends: { sheet: Sheet; row: number }[], sheets: Sheet[]): Phrase {
  const places = (say: (name: string, row: number) => string): string =>
    few(ends.map(({ sheet, row }) => say(listed([sheet.name]), row)));
  const isWhole = sheets.every((it) => !it.stop);
  return {
    zh: `文本只到${places((name, row) => `工作表 ${name} 的第 ${row} 行`)}。${isWhole ? "sql 可以查询所有行。" : ""}`,
    en: `The text ends after ${places((name, row) => `row ${row} of sheet ${name}`)}.${isWhole ? " sql covers all rows." : ""}`,
  };
}

/** Every sheet, with a line for each row that holds anything and tabs between its cells. */
export function textOf(workbook: Workbook, display: Display): Extracted {
  const writer = new Writer(workbook, display);
  const sheets = workbook.sheets.filter((sheet) => sheet.size + sheet.notes.size + sheet.extras.length > 0);
  // Whoever pages through a long text should know from its start which sheets are to come.
  const isLong = sheets.length > 1 && sheets.reduce((sum, { size }) => sum + size, 0) > MANY_CELLS;
  const names = sheets.map(({ name }) => clipped(oneLine(name), 40));
  const lines = isLong ? [`[sheets: ${fitted(names, MAX_LIST_LENGTH, " | ", (left) => `${left} more`)}]`] : [];
  const ends: { sheet: Sheet; row: number }[] = [];
  // A large sheet leaves room for those after it, which often hold the summary or the notes.
  const keptFor = ({ size }: Sheet): number => Math.min(KEPT.forCell * (size + 1), KEPT.inAll / sheets.length);
  let kept = sheets.reduce((sum, sheet) => sum + keptFor(sheet), 0);
  let length = lines.join().length;
  for (const sheet of sheets) {
    kept -= keptFor(sheet);
    if (lines.length > 0) lines.push("");
    length++;
    let reached = 0;
    for (const [line, row] of writer.lines(sheet)) {
      if (length + line.length + 1 > MAX_TEXT_LENGTH - kept) {
        ends.push({ sheet, row: reached });
        break;
      }
      lines.push(line);
      length += line.length + 1;
      reached = row;
    }
  }
  const cut = ends.length > 0 ? [endsOfText(ends, workbook.sheets)] : [];
  const caveats = [...workbook.findings.caveats(), ...workbook.caveats, ...display.caveats, ...cut];
  return { text: lines.join("\n"), isCut: ends.length > 0, caveats };
}
