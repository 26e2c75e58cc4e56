import { checkLimit } from "./limits.ts";

export interface Table {
  rows: string[][];
  columnCount: number;
  delimiter: string;
}

/** The rarer in a cell's own text, the earlier. */
const DELIMITERS = ["\t", ";", ","];
const OPENING_FENCE = /^(?:[^\n]{0,200}[:：]\s{1,8})?(`{3,20}|~{3,20})[\w -]{0,20}\r?\n/;
const HEADER_RULE = /^(?=.*\|)(?=.*-)[ \t|:-]+$/;
/** Excel's own way for a file to name its delimiter. */
const DELIMITER_LINE = /^sep=([,;|\t])\r?\n/i;

/** The sign that splits most of the first lines as it splits the header. A title may stand above that. */
export function delimiterOf(text: string): string {
  const lines = text
    .slice(0, 100_000)
    .replace(/"[^"]*"/g, "x")
    .split(/[\r\n]+/, 20);
  const scores = DELIMITERS.map((delimiter) => {
    const counts = lines.map((line) => line.split(delimiter).length);
    const headerAt = counts.slice(0, 3).findIndex((count) => count > 1);
    const alike = headerAt === -1 ? 0 : counts.filter((count) => count === counts[headerAt]).length;
    return headerAt > 0 && alike < Math.max(2, lines.length / 2) ? 0 : alike;
  });
  const best = Math.max(...scores);
  return DELIMITER_LINE.exec(text)?.[1] ?? DELIMITERS.find((_, at) => best > 0 && scores[at] === best) ?? ",";
}

function* delimitedRows(text: string, d: string): Generator<string[]> {
  let row: string[] = [];
  for (const [, q, p = "", end] of text.matchAll(
    new RegExp(`(?:"([^"]*(?:""[^"]*)*)")?([^${d}\r\n]*)([${d}]|\r\n?|\n|$)`, "g"),
  )) {
    row.push((q ?? "").replaceAll('""', '"') + p);
    if (end === d) continue;
    yield row;
    row = [];
    if (!end) return;
  }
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
  return text.split(/\r?\n/, 10).some((line, at, lines) => lines[at - 1]?.includes("|") && HEADER_RULE.test(line));
}

/** The cells of a table as a model writes one: with commas, tabs or semicolons, or in Markdown. */
export function tableOf(source: string): Table {
  const text = unwrapped(source).trimEnd();
  const isPiped = isMarkdown(text);
  const delimiter = isPiped ? "|" : delimiterOf(text);
  const rows: string[][] = [];
  let columnCount = 1;
  const all = isPiped
    ? markdownRows(text.replaceAll("\r\n", "\n"))
    : delimitedRows(text.replace(DELIMITER_LINE, ""), delimiter);
  for (const row of all) {
    rows.push(row);
    checkLimit("rows", rows.length);
    checkLimit("columns", (columnCount = Math.max(columnCount, row.length)));
    checkLimit("cells", rows.length * columnCount);
    for (const cell of row) checkLimit("cellLength", cell.length);
  }
  return { rows, columnCount, delimiter };
}
