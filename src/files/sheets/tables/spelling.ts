import type { Sheet } from "../model.ts";
import { type Clue, clueIn, type Spelling } from "./values.ts";

export interface ColumnSpelling extends Spelling {
  /** Nothing in the sheet shows whether its dates start with the day. */
  isOrderGuessed: boolean;
}

export const USUAL_SPELLING: ColumnSpelling = { hasDecimalComma: false, isDayFirst: false, isOrderGuessed: false };

type Clues = Partial<Record<Clue, number>>;

/** Above 0 if there are more of the first clue, and below 0 if there are more of the second. */
const lead = (clues: Clues, first: Clue, second: Clue): number => (clues[first] ?? 0) - (clues[second] ?? 0);

/** Each column goes by its own cells, and failing that by the whole sheet's. */
export function spellingsOf(sheet: Sheet, hasSemicolons: boolean, maxRows: number): (column: number) => ColumnSpelling {
  const [byColumn, all]: [Clues[], Clues] = [[], {}];
  let seen = 0;
  for (const { cells } of sheet.rows()) {
    if (++seen > maxRows) break;
    for (const { column, number, text } of cells) {
      const clue = number === undefined && text ? clueIn(text) : undefined;
      if (!clue) continue;
      for (const clues of [(byColumn[column] ??= {}), all]) clues[clue] = (clues[clue] ?? 0) + 1;
    }
  }
  const isContinental = hasSemicolons && lead(all, "comma", "point") > 0;
  const spellings = byColumn.map((clues): ColumnSpelling => {
    const order = lead(clues, "dayFirst", "monthFirst") || lead(all, "dayFirst", "monthFirst");
    const commas = lead(clues, "comma", "point");
    return {
      hasDecimalComma: commas === 0 ? isContinental : commas > 0,
      isDayFirst: order === 0 ? hasSemicolons || "eitherWithDots" in clues : order > 0,
      isOrderGuessed: order === 0 && "either" in clues,
    };
  });
  const otherwise = { ...USUAL_SPELLING, hasDecimalComma: isContinental };
  return (column) => spellings[column] ?? otherwise;
}
