import { delimiterOf } from "./table.ts";

/** Some programs drop the spaces before a cell's first sign. */
const FORMULA_START = /^(?:[=+\-@＝＋－＠﹦﹢﹣﹫\t\r]|\s+[=＝])/;
/** With no letters or brackets, it can call nothing. Dashes alone stand for an empty value. */
const NEGATIVE = String.raw`-(?:[$¥￥€£]?(?:\d+(?:[.,]\d+){0,6}|\.\d+)(?:[eE][-+]?\d{1,3})? ?[%€]?|-*) *`;
const QUOTED = '"[^"]*(?:""[^"]*)*"';

export function startsFormula(text: string): boolean {
  return FORMULA_START.test(text);
}

/** A first line such as `sep=]` can make any sign the delimiter. */
function patternOf(sign: string): string {
  return `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Edits in place, so that the file's own quotes and line ends stay as they are. */
function guarded(text: string, cells: RegExp, harmless: RegExp): string {
  return text.replace(cells, (cell) => {
    const opening = /^ *"/.exec(cell)?.[0] ?? "";
    const value = opening ? cell.slice(opening.length).replace('"', "") : cell;
    return startsFormula(value) && !harmless.test(value) ? `${opening}'${cell.slice(opening.length)}` : cell;
  });
}

/** Puts an apostrophe before each cell that a spreadsheet would run, and changes nothing else. */
export function withoutFormulas(source: string, format: "csv" | "tsv"): string {
  const usual = format === "csv" ? "," : "\t";
  const own = format === "csv" ? delimiterOf(source) : usual;
  let text = source;
  // Excel splits at the usual delimiter whichever the file has, and programs differ over text after a closing quote.
  for (const delimiter of new Set([own, usual])) {
    const harmless = new RegExp(`^${NEGATIVE}${delimiter === own ? "$" : `(?:$|${patternOf(own)})`}`);
    const inside = `[^${patternOf(delimiter)}\r\n]`;
    for (const quoted of [QUOTED, `${QUOTED}(?!${inside})`])
      text = guarded(text, new RegExp(`(?:${quoted})?${inside}*`, "g"), harmless);
  }
  return text;
}
