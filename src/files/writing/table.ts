import { Budget } from "../sheets/limits.ts";
import { Workbook } from "../sheets/model.ts";
import { layoutOf, readCsv } from "../sheets/readers/csv.ts";
import { checkLimit } from "./limits.ts";

export interface Table {
  rows: string[][];
  columnCount: number;
  delimiter: string;
}

const OPENING_FENCE = /^(?:[^\n]{0,200}[:：]\s{1,8})?(`{3,20}|~{3,20})[\w -]{0,20}\n/;
const HEADER_RULE = /^(?=.*\|)(?=.*-)[ \t|:-]+$/;

/** A sign that splits only a few lines is part of their text. */
export function delimiterOf(text: string): string {
  const { delimiter, share } = layoutOf(text.replace(/\r\n?/g, "\n"));
  return share > 0.5 ? delimiter : ",";
}

function* delimitedRows(text: string, delimiter: string): Generator<string[]> {
  const workbook = new Workbook(new Budget());
  readCsv(text, "", delimiter, workbook);
  const [sheet] = workbook.sheets;
  let count = 0;
  for (const { index, cells } of sheet?.rows() ?? []) {
    while (count++ < index) yield [""];
    const row = Array.from({ length: (cells.at(-1)?.column ?? 0) + 1 }, () => "");
    for (const { column, text: written, number } of cells) row[column] = written ?? String(number);
    yield row;
  }
  if (sheet?.stop) checkLimit("cells", Infinity);
}

/** Without the empty lines before it, and without a fence and the line that introduces it. */
function unwrapped(source: string): string {
  const trimmed = source.trim();
  const [opening, fence] = OPENING_FENCE.exec(trimmed) ?? [];
  if (opening !== undefined && fence !== undefined)
    return trimmed.slice(opening.length).replace(new RegExp(`^${fence}[ \\t]*$`, "m"), "");
  return source.slice(source.lastIndexOf("\n", source.search(/\S/)) + 1);
}

/** Only marks around a whole cell are dropped, since those inside one may be its data. */
function markdownCell(cell: string): string {
  const text = cell
    .trim()
    .replaceAll("\\|", "|")
    .replace(/<br ?\/?>/gi, "\n");
  return /^(\*\*|`)([^*`]+)\1$/.exec(text)?.[2] ?? text;
}

/** A line that is no part of a table, such as a title, keeps a row of its own. */
function* markdownRows(text: string): Generator<string[]> {
  let [previous, isInTable] = ["", false];
  for (const [line] of text.matchAll(/^.*$/gm)) {
    if (!line.includes("|")) isInTable = false;
    if (!isInTable && previous.includes("|") && HEADER_RULE.test(line)) isInTable = true;
    else
      yield line
        .trim()
        .replace(/^\||^#{1,6} |(?<!\\)\|$/g, "")
        .split(/(?<!\\)\|/)
        .map(markdownCell);
    previous = line;
  }
}

function isMarkdown(text: string): boolean {
  return text.split("\n", 10).some((line, at, lines) => lines[at - 1]?.includes("|") && HEADER_RULE.test(line));
}

/** The cells of a table as a model writes one: with commas, tabs or semicolons, or in Markdown. */
export function tableOf(source: string): Table {
  const text = unwrapped(source.replace(/\r\n?/g, "\n")).trimEnd();
  const isPiped = isMarkdown(text);
  const delimiter = isPiped ? "|" : delimiterOf(text);
  const rows: string[][] = [];
  let columnCount = 1;
  for (const row of isPiped ? markdownRows(text) : delimitedRows(text, delimiter)) {
    rows.push(row);
    checkLimit("rows", rows.length);
    checkLimit("columns", (columnCount = Math.max(columnCount, row.length)));
    checkLimit("cells", rows.length * columnCount);
    for (const cell of row) checkLimit("cellLength", cell.length);
  }
  return { rows, columnCount, delimiter };
}
