import { Stopped, STOPS } from "../limits.ts";
import { PLAIN, SHEET_COLUMNS, stopSheet, type Workbook } from "../model.ts";

const DELIMITERS = ["\t", ",", ";", "|"];
const SAMPLE_LENGTH = 64 * 1024;
const SAMPLE_ROWS = 50;
const [LINE_FEED, SPACE, QUOTE] = [10, 32, 34];

/** Where a quoted field's closing quote is, or -1 if the field only happens to start with a quote, as `"5" disk` does. */
function closingQuote(text: string, start: number, delimiter: number): number {
  let end = text.indexOf('"', start + 1);
  while (end !== -1 && text.charCodeAt(end + 1) === QUOTE) end = text.indexOf('"', end + 2);
  if (end === -1) return -1;
  let next = end + 1;
  while (text.charCodeAt(next) === SPACE) next++;
  const code = text.charCodeAt(next);
  return next === text.length || code === delimiter || code === LINE_FEED ? end : -1;
}

/** Gives each field with its place. It stops when `take` gives false. */
function eachField(
  text: string,
  delimiter: string,
  take: (field: string, row: number, column: number) => boolean,
): void {
  const separator = delimiter.charCodeAt(0);
  for (let at = 0, row = 0, column = 0; at <= text.length; at++) {
    const start = at;
    const open = text.charCodeAt(at) === SPACE ? at + 1 : at;
    const close = text.charCodeAt(open) === QUOTE ? closingQuote(text, open, separator) : -1;
    if (close !== -1) at = close;
    let code = text.charCodeAt(at);
    while (at < text.length && code !== separator && code !== LINE_FEED) code = text.charCodeAt(++at);
    const field = close === -1 ? text.slice(start, at) : text.slice(open + 1, close).replaceAll('""', '"');
    if (!take(field, row, column++)) return;
    if (code === LINE_FEED) [row, column] = [row + 1, 0];
  }
}

export interface Layout {
  delimiter: string;
  /** The commonest number of fields in the first rows, and the share of them that have it. */
  width: number;
  share: number;
  rows: number;
}

function layoutWith(sample: string, delimiter: string): Layout {
  const widths: number[] = [];
  eachField(sample, delimiter, (field, row, column) => {
    if (field !== "" || column > 0) widths[row] = column + 1;
    return row < SAMPLE_ROWS;
  });
  const all = Object.values(widths).slice(
    0,
    widths.length > SAMPLE_ROWS || sample.length === SAMPLE_LENGTH ? -1 : undefined,
  );
  const countOf = (width: number): number => all.filter((it) => it === width).length;
  const [width = 1] = [...new Set(all)].filter((it) => it > 1).sort((a, b) => countOf(b) - countOf(a) || b - a);
  return { delimiter, width, share: width > 1 ? countOf(width) / all.length : 0, rows: all.length };
}

/** Excel takes a first line such as `sep=;` to name the delimiter. */
const namedDelimiter = (text: string): RegExpExecArray | null => /^"?sep=(.)"?[,;\t]*\n/i.exec(text.slice(0, 200));

/** The delimiter that gives the most rows the same number of fields. */
export function layoutOf(text: string): Layout {
  const named = namedDelimiter(text);
  const sample = text.slice(named?.[0].length ?? 0).slice(0, SAMPLE_LENGTH);
  if (named?.[1]) return { ...layoutWith(sample, named[1]), share: 1 };
  // A comma may be a decimal point between the other delimiters, and a bar is seldom one at all.
  const score = ({ delimiter, share }: Layout): number =>
    share * (delimiter === "," ? 0.95 : delimiter === "|" ? 0.9 : 1);
  const best = DELIMITERS.map((it) => layoutWith(sample, it)).reduce((a, b) => (score(b) > score(a) ? b : a));
  return best.delimiter === "," || best.share >= 0.3 ? best : layoutWith(sample, ",");
}

/** A number that reads the same in every country and loses nothing. It takes less memory than its text. */
const PLAIN_NUMBER = /^(?:0|-?[1-9]\d{0,14})$/;

export function readCsv(text: string, name: string, delimiter: string, workbook: Workbook): void {
  workbook.source = { text, delimiter };
  const sheet = workbook.addSheet(name);
  try {
    eachField(text.slice(namedDelimiter(text)?.[0].length ?? 0), delimiter, (field, row, column) => {
      if (field === "") return true;
      if (column >= SHEET_COLUMNS) throw new Stopped(STOPS.size);
      // Exports write ="007" to keep Excel from dropping the zeros.
      const written = field.startsWith('="') && field.indexOf('"', 2) === field.length - 1 ? field.slice(2, -1) : field;
      if (PLAIN_NUMBER.test(written)) sheet.add(row, column, { number: Number(written), style: PLAIN });
      else if (written.trim() !== "") sheet.add(row, column, { text: written, style: PLAIN });
      return true;
    });
  } catch (error) {
    stopSheet(sheet, error);
  }
}
