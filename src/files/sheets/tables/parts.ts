import type { Row, Sheet } from "../model.ts";
import { isApart, isNewHeader, isTitle, MAX_TITLE_ROWS, titleOf, titlesAtEnd } from "./breaks.ts";
import { type Header, headerOf } from "./header.ts";
import { isSameRow, isWords } from "./labels.ts";

/** Rows under a title of their own, and under the same header as the rest of their table. */
export interface Section {
  first: number;
  title: string;
}

/** The rows of a sheet that make one table. */
export interface Part {
  first: number;
  last: number;
  header: Header;
  title: string;
  /** It has none unless their titles differ. */
  sections: Section[];
  /** The titles over repeats of its header, by index. */
  titleRows: Set<number>;
  /** The headers of further tables, for which there was no room. */
  otherHeaders: number[];
}

class Splitter {
  readonly #sheet: Sheet;
  readonly #parts: Part[] = [];
  readonly #maxParts: number;
  #part: Part;
  /** The last row of the present header, and how many rows it has. */
  #names: Row | undefined;
  #depth: number;
  #titleCount: number;

  constructor(sheet: Sheet, maxParts: number) {
    this.#sheet = sheet;
    this.#maxParts = maxParts;
    const header = headerOf(sheet, 0, sheet.lastRow);
    // A narrow table over a wide one looks like a part of its title.
    const early = header.above.findIndex((row, at) => {
      const next = header.above[at + 1];
      return next !== undefined && !isApart(row, next) && isNewHeader(row, next, undefined);
    });
    const titles = header.above
      .slice(0, early === -1 ? undefined : early)
      .filter(isTitle)
      .slice(-MAX_TITLE_ROWS);
    this.#names = header.above[early] ?? header.rows.at(-1);
    this.#depth = early === -1 ? header.rows.length : 1;
    this.#titleCount = titles.length;
    this.#part = this.#open(0, header, titles);
  }

  split(): Part[] {
    const sheet = this.#sheet;
    let before: Row[] = [];
    let row: Row | undefined;
    const start = this.#names ? this.#names.index + 1 : this.#part.header.bodyStart;
    // Nothing starts before a gap or a title of one cell, unless the titles here are lines of a form.
    const hasFormLines = this.#part.header.above.some((it) => it.cells.length > 1);
    const from = hasFormLines ? start : Math.max(start, sheet.solidUntil(start) - 2 * MAX_TITLE_ROWS);
    for (const next of sheet.stop ? [] : sheet.rows(from)) {
      if (row && before.length > 0 && this.#isHeader(row, next, before)) before = [];
      else if (row && before.push(row) > 2 * MAX_TITLE_ROWS) before.shift();
      row = next;
    }
    const parts = this.#parts;
    for (const part of parts) {
      if (parts.length > 1) part.header = headerOf(sheet, part.first, part.last);
      if (part.sections.length === 1) part.sections = [];
    }
    // A line or two without a header are a preamble, such as an account and its balance.
    const [first, second] = parts;
    if (!first || !second || first.header.rows.length > 0 || first.last - first.header.bodyStart > 1) return parts;
    second.header.above.unshift(...sheet.rows(0, first.last));
    return parts.slice(1);
  }

  #open(first: number, header: Header, titles: Row[]): Part {
    const title = titleOf(titles);
    const last = this.#sheet.lastRow;
    const part = {
      first,
      last,
      header,
      title,
      sections: [{ first, title }],
      titleRows: new Set<number>(),
      otherHeaders: [],
    };
    this.#parts.push(part);
    return part;
  }

  #isHeader(row: Row, next: Row, before: Row[]): boolean {
    if (this.#names && isSameRow(this.#names, row)) {
      this.#repeat(row, before.slice(0, Math.max(0, before.length - this.#depth + 1)));
      return true;
    }
    const startsAt = (at: number, first: Row): boolean => {
      const upper = before.at(at);
      return upper !== undefined && (isApart(upper, first) || (upper.cells.length === 1 && isTitle(upper)));
    };
    const upper = before.at(-1);
    if (!upper) return false;
    const isSecondLine = !startsAt(-1, row);
    if (isSecondLine && !(startsAt(-2, upper) && upper.cells.every(isWords))) return false;
    if (!isNewHeader(row, next, this.#names)) return false;
    const earlier = isSecondLine ? before.slice(0, -1) : before;
    const titles = titlesAtEnd(earlier, 1);
    const last = earlier.at(-1 - titles.length);
    if (!last) return false;
    if (this.#parts.length >= this.#maxParts) this.#part.otherHeaders.push(row.index);
    else {
      this.#part.last = last.index;
      this.#part = this.#open(last.index + 1, this.#part.header, titles);
    }
    [this.#names, this.#depth, this.#titleCount] = [row, isSecondLine ? 2 : 1, titles.length];
    return true;
  }

  /** A printed page repeats the title with the header, or has none. */
  #repeat(row: Row, before: Row[]): void {
    const { sections, titleRows } = this.#part;
    const titles = titlesAtEnd(before, this.#titleCount);
    for (const { index } of titles) titleRows.add(index);
    const title = titleOf(titles);
    const known = new Set(sections.at(-1)?.title.split(" | "));
    if (title !== "" && title.split(" | ").some((line) => !known.has(line)))
      sections.push({ first: titles[0]?.index ?? row.index, title });
  }
}

/** The tables of a sheet, from top to bottom. A new one starts where a gap or a title is followed by another header. */
export function partsOf(sheet: Sheet, maxParts: number): Part[] {
  return new Splitter(sheet, maxParts).split();
}
