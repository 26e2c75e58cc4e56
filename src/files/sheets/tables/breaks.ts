import type { Row } from "../model.ts";
import {
  byColumn,
  isFormLine,
  isUsualHeading,
  isWords,
  isYear,
  labelOf,
  overFigures,
  read,
  weighLabels,
} from "./labels.ts";

// What marks the end of one table on a sheet and the start of the next.

export const MAX_TITLE_ROWS = 3;
const PAGE_MARK =
  /\b(?:page|p\.) ?\d+(?: ?(?:of|\/) ?\d+)?|[第共] ?\d+ ?页|\bcont(?:inued|'?d|\.)|[(（]续[)）]|续[上前]?[表页]|^[\d\s/-]+$/gi;
const PLACEHOLDER = /^(?:tb[acd]|pending|unknown|待定|未知|暂无|#.*|\?+)$/i;

/** A number may stand in a title only after a prompt, such as "Page:". */
export function isTitle(row: Row): boolean {
  const { cells } = row;
  if (cells.length > 1 && !isFormLine(row)) return false;
  return cells.every((it, at) => read(it).kind !== "number" || /[:：]$/.test(cells[at - 1]?.text?.trim() ?? ""));
}

export const isApart = (upper: Row | undefined, lower: Row): boolean =>
  upper !== undefined && lower.index > upper.index + 1;

export function titleOf(rows: readonly Row[]): string {
  const lines = rows.map(({ cells }) =>
    cells
      .map((it) => labelOf(it).slice(0, 200))
      .join(" ")
      .replace(PAGE_MARK, ""),
  );
  const worded = lines.filter((line) => /[\p{L}\d]/u.test(line));
  return worded
    .map((line) =>
      line
        .replace(/[(（]\s*[)）]/g, "")
        .replace(/[\s,，–-]+$/, "")
        .trim(),
    )
    .join(" | ");
}

/** Whether a row heads another table. A row of data with a word in place of its amount must not pass for that. */
export function isNewHeader(row: Row, next: Row, header: Row | undefined): boolean {
  const { cells } = row;
  if (cells.length < 2 || next.cells.length < 2 || !cells.every((it) => isWords(it) || isYear(it))) return false;
  const [under, known] = [byColumn(next), byColumn(header)];
  if (isFormLine(row) || cells.some((it) => it.text !== undefined && it.text === under.get(it.column)?.text))
    return false;
  const usual = cells.filter(isUsualHeading).length;
  if (cells.some(isYear)) {
    const years = cells.filter(isYear).length;
    return (years > 1 || usual > 0) && weighLabels(row, [next]).isLabels;
  }
  const names = overFigures(row, next).filter((it) => !PLACEHOLDER.test(labelOf(it)));
  if (names.length === 0)
    return usual > 1 && usual * 2 > cells.length && next.cells.every(isWords) && !next.cells.some(isUsualHeading);
  if (names.length * 2 < next.cells.filter((it) => !isWords(it)).length) return false;
  const sharesName = cells.some((it) => it.text !== undefined && it.text === known.get(it.column)?.text);
  const isWider = header !== undefined && cells.filter((it) => !known.has(it.column)).length > 1;
  return sharesName || isWider || names.some(isUsualHeading) || usual > 1 || new Set(names.map(labelOf)).size > 1;
}

/** The titles that end these rows. Without a gap over them, no more than `most` are trusted not to be data. */
export function titlesAtEnd(before: readonly Row[], most: number): Row[] {
  const titles: Row[] = [];
  for (let at = before.length - 1; titles.length < MAX_TITLE_ROWS; at--) {
    const row = before[at];
    if (!row || !isTitle(row)) break;
    titles.unshift(row);
    if (isApart(before[at - 1], row)) return titles;
  }
  return most === 0 ? [] : titles.slice(-most);
}
