import { startsFormula } from "./formulas.ts";
import { escaped, packageOf, RELATIONSHIPS, widthOf } from "./package.ts";
import { tableOf } from "./table.ts";
import { hasDecimalCommas, readerFor, type Value } from "./values.ts";

const NAMESPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const MIN_WIDTH = 9;
/** A longer text wraps. */
const MAX_WIDTH = 60;
/** For a bold letter's width and a margin. */
const PADDING = 3;
const GENERAL = 0;
const TEXT = 49;
const FIRST_OWN_FORMAT = 164;
/** Excel takes few more. */
const MAX_OWN_FORMATS = 200;

/** Gives each distinct text a number, in the order of first use. */
class Pool {
  readonly #numbers = new Map<string, number>();

  get size(): number {
    return this.#numbers.size;
  }

  numberOf(text: string): number {
    const number = this.#numbers.get(text) ?? this.size;
    this.#numbers.set(text, number);
    return number;
  }

  join(render: (text: string, number: number) => string): string {
    return [...this.#numbers.keys()].map(render).join("");
  }
}

class Styles {
  readonly #formats = new Pool();
  readonly #styles = new Pool();

  constructor() {
    // The first style is that of every empty cell.
    this.of("", undefined, false);
  }

  of(text: string, value: Value | undefined, isHeader: boolean): number {
    const wraps = !value && (text.includes("\n") || widthOf(text) > MAX_WIDTH);
    // These two keep a text what it is when someone edits its cell.
    const format = value ? this.#formatId(value.format) : /^\d\S{0,40}$/.test(text) ? TEXT : GENERAL;
    const quote = !value && startsFormula(text) ? ' quotePrefix="1"' : "";
    const look = isHeader ? 'fontId="1" fillId="2" applyFont="1" applyFill="1"' : 'fontId="0" fillId="0"';
    return this.#styles.numberOf(
      `<xf numFmtId="${format}" ${look} borderId="0" xfId="0"${quote} applyNumberFormat="1" applyAlignment="1"><alignment vertical="center"${wraps ? ' wrapText="1"' : ""}/></xf>`,
    );
  }

  #formatId(format: string): number {
    const number = this.#formats.numberOf(format);
    return number < MAX_OWN_FORMATS ? FIRST_OWN_FORMAT + number : GENERAL;
  }

  xml(): string {
    const formats = this.#formats.join((code, at) =>
      at < MAX_OWN_FORMATS ? `<numFmt numFmtId="${FIRST_OWN_FORMAT + at}" formatCode="${escaped(code)}"/>` : "",
    );
    const font = '<sz val="11"/><name val="Calibri"/>';
    return [
      `<styleSheet ${NAMESPACE}>`,
      formats && `<numFmts count="${Math.min(this.#formats.size, MAX_OWN_FORMATS)}">${formats}</numFmts>`,
      `<fonts count="2"><font>${font}</font><font><b/>${font}</font></fonts>`,
      '<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>',
      '<fill><patternFill patternType="solid"><fgColor rgb="FFE7ECF4"/></patternFill></fill></fills>',
      '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>',
      '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>',
      `<cellXfs count="${this.#styles.size}">${this.#styles.join((style) => style)}</cellXfs>`,
      '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
    ].join("");
  }
}

function columnName(index: number): string {
  return (index < 26 ? "" : columnName(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

/** Excel reads `_x0041_` as a character's code, unless its first sign is itself written so. */
function sharedString(text: string): string {
  return `<si><t xml:space="preserve">${escaped(text.replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_"))}</t></si>`;
}

/** The header is the first row, or the first with several cells where a title stands above it. */
function headerIndex(rows: readonly string[][]): number {
  const hasSeveral = (row: readonly string[]): boolean => row.filter((cell) => cell.trim() !== "").length > 1;
  return (rows[0]?.length ?? 0) > 1 && rows[0]?.[0] === "" ? 0 : Math.max(0, rows.slice(0, 4).findIndex(hasSeveral));
}

/** One sheet. No cell is ever written as a formula. */
export function xlsxOf(source: string): Buffer {
  const { rows, columnCount, delimiter } = tableOf(source);
  const headerAt = headerIndex(rows);
  const isDecimalComma = delimiter === ";" && hasDecimalCommas(rows.flat());
  const columns = Array.from({ length: columnCount }, (_, at) => {
    const [header = "", ...cells] = rows.slice(headerAt).map((row) => row[at] ?? "");
    const widest = cells.reduce((most, cell) => Math.max(most, widthOf(cell)), widthOf(header));
    const width = Math.max(MIN_WIDTH, Math.min(MAX_WIDTH, widest) + PADDING);
    return { name: columnName(at), width, read: readerFor(header, cells, isDecimalComma) };
  });
  const [styles, strings] = [new Styles(), new Pool()];
  const lines = rows.map((row, at) => {
    const cells = columns.map(({ name, read }, column) => {
      const text = row[column];
      if (!text) return "";
      const value = read(text);
      const start = `<c r="${name}${at + 1}" s="${styles.of(text, value, at <= headerAt)}"`;
      return value ? `${start}><v>${value.number}</v></c>` : `${start} t="s"><v>${strings.numberOf(text)}</v></c>`;
    });
    return `<row r="${at + 1}">${cells.join("")}</row>`;
  });
  const widths = columns.map(
    ({ width }, at) => `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`,
  );
  const sheet = [
    `<worksheet ${NAMESPACE}><dimension ref="A1:${columnName(columnCount - 1)}${Math.max(1, rows.length)}"/>`,
    `<sheetViews><sheetView workbookViewId="0"><pane ySplit="${headerAt + 1}" topLeftCell="A${headerAt + 2}" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`,
    `<cols>${widths.join("")}</cols><sheetData>${lines.join("")}</sheetData></worksheet>`,
  ].join("");
  const workbook = `<workbook ${NAMESPACE} xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews><sheets><sheet name="Sheet1" sheetId="1" r:id="part0"/></sheets></workbook>`;
  return packageOf({
    folder: "xl",
    main: { path: "workbook.xml", kind: "sheet.main", xml: workbook },
    parts: [
      { path: "worksheets/sheet1.xml", kind: "worksheet", xml: sheet },
      { path: "styles.xml", kind: "styles", xml: styles.xml() },
      {
        path: "sharedStrings.xml",
        kind: "sharedStrings",
        xml: `<sst ${NAMESPACE}>${strings.join(sharedString)}</sst>`,
      },
    ],
  });
}
