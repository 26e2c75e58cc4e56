import { readText } from "../../documents/encodings.ts";
import type { Look } from "../../documents/markup/spans.ts";
import { Unreadable } from "../../documents/outcome.ts";
import { type Format, formatOf } from "../formats.ts";
import { Stopped, STOPS } from "../limits.ts";
import { stopSheet, type Workbook } from "../model.ts";
import { Placeholders } from "./placeholders.ts";
import { type BiffRecord, Cursor, RECORD, recordsIn } from "./xls-records.ts";
import { type Globals, readXlsSheet } from "./xls-sheet.ts";

const EXCEL_97 = 0x600;
const MACROS = 6;
const CODE_PAGES: Record<number, string> = {
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
  874: "windows-874",
  10_000: "macintosh",
  32_768: "macintosh",
  65_001: "utf-8",
};

function decoderOf(codePage: number): (bytes: Buffer) => string {
  const isWindows = codePage >= 1250 && codePage <= 1258;
  const decoder = new TextDecoder(CODE_PAGES[codePage] ?? `windows-${isWindows ? codePage : 1252}`);
  return (bytes) => decoder.decode(bytes);
}

function lookOf(font: Buffer): Look {
  const shift = font[8] === 1 ? "raised" : font[8] === 2 ? "lowered" : undefined;
  return { isStruck: ((font[2] ?? 0) & 8) !== 0, shift };
}

/** A string that is missing from the list makes the sheets that use it damaged, and no others. */
function readStrings(record: BiffRecord, globals: Globals): void {
  const cursor = new Cursor(record, 8, globals);
  try {
    while (!cursor.isAtEnd) globals.strings.push(cursor.string(2));
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
  }
}

/** Reads the `Workbook` stream of Excel 97 to 2003, or the `Book` stream of Excel 5 and 95. */
export function readXls(stream: Buffer, workbook: Workbook): void {
  if (stream.readUInt16LE(0) !== RECORD.start) throw new Unreadable("old_format");
  const isOld = stream.readUInt16LE(4) !== EXCEL_97;
  const globals: Globals = {
    workbook,
    findings: workbook.findings,
    decode: isOld ? (bytes) => readText(bytes).text : undefined,
    fonts: [],
    strings: [],
    styles: [],
    placeholders: new Placeholders(),
  };
  const [codes, formats] = [new Map<number, string>(), new Map<number, Format>()];
  const [sheets, styles]: [BiffRecord[], Buffer[]] = [[], []];
  let [is1904, wasCalculated] = [false, false];
  for (const record of recordsIn(stream, 0)) {
    const { type, data } = record;
    if (type === RECORD.end) break;
    if (type === RECORD.password) throw new Unreadable("encrypted");
    if (type === RECORD.is1904) is1904 = data[0] === 1;
    else if (type === RECORD.calculatedBy) wasCalculated = true;
    else if (type === RECORD.codePage && isOld) globals.decode = decoderOf(data.readUInt16LE(0));
    else if (type === RECORD.format)
      codes.set(data.readUInt16LE(0), new Cursor(record, 2, globals).string(isOld ? 1 : 2));
    else if (type === RECORD.style) styles.push(data);
    else if (type === RECORD.sheet && data[5] !== MACROS) sheets.push(record);
    else if (type === RECORD.strings) readStrings(record, globals);
    // No font has the number 4.
    else if (type === RECORD.font) globals.fonts.push(...(globals.fonts.length === 4 ? [{}] : []), lookOf(data));
  }
  globals.styles = styles.slice(0, 0x10000).map((data) => {
    const id = data.readUInt16LE(2);
    const format = formats.get(id) ?? formatOf(id, codes.get(id), is1904);
    formats.set(id, format);
    return { ...globals.fonts[data.readUInt16LE(0)], format };
  });
  if (sheets.length === 0) throw new Unreadable("damaged");
  for (const record of sheets) {
    const sheet = workbook.addSheet(new Cursor(record, 6, globals).string(1), ((record.data[4] ?? 0) & 3) !== 0);
    try {
      readXlsSheet(recordsIn(stream, record.data.readUInt32LE(0)), sheet, globals);
    } catch (error) {
      // A record that is too short makes a read run past its end.
      stopSheet(sheet, error instanceof RangeError ? new Stopped(STOPS.damage) : error);
    }
  }
  if (wasCalculated || globals.placeholders.hasResults) globals.placeholders.acceptAsResults();
}
