import type { Row } from "../model.ts";
import { type Clue, clueIn, type Spelling } from "./values.ts";

export interface ColumnSpelling extends Spelling {
  /** Nothing in the sheet shows whether its dates start with the day. */
  isOrderGuessed: boolean;
  /** The point of 1.200 or the comma of 1,200, if it is not sure whether that parts the thousands. */
  guessedMark?: "." | "," | undefined;
}

export const USUAL_SPELLING: ColumnSpelling = { hasDecimalComma: false, isDayFirst: false, isOrderGuessed: false };

/** The last three count those with a loose point that end in 0, that have a currency, and whose currency is often so written. */
type Clues = Partial<Record<Clue | "round" | "money" | "euros", number>>;
type Marks = Pick<ColumnSpelling, "hasDecimalComma" | "guessedMark">;

const SMALL_AMOUNT = /^[-(]?(?:[A-Z]{0,3}\p{Sc}? ?)-?[1-9]\d{0,2}\s?(?:\p{Sc}|[A-Z]{3})?\)?$/u;

/** Above 0 if there are more of the first clue, and below 0 if there are more of the second. */
const lead = (clues: Clues, first: Clue, second: Clue): number => (clues[first] ?? 0) - (clues[second] ?? 0);

function marksOf(own: Clues, all: Clues, hasSmallWholes: boolean, delimiter: string | undefined): Marks {
  const [commas, otherCommas, hasSemicolons] = [
    lead(own, "comma", "point"),
    lead(all, "comma", "point"),
    delimiter === ";",
  ];
  if (commas !== 0) return { hasDecimalComma: commas > 0 };
  if (!own.loosePoint && !own.looseComma) return { hasDecimalComma: false };
  if (otherCommas > 0 && hasSemicolons) return { hasDecimalComma: true };
  if (!own.loosePoint) {
    const isOpen = hasSemicolons ? otherCommas === 0 : otherCommas > 0 && delimiter === "\t";
    return isOpen ? { hasDecimalComma: true, guessedMark: "," } : { hasDecimalComma: false };
  }
  // What writes decimals as 1.200 would write 300 as 300.000.
  const isUneven = hasSmallWholes && own.round !== undefined;
  if (otherCommas < 0)
    return { hasDecimalComma: false, guessedMark: isUneven && (hasSemicolons || own.money) ? "." : undefined };
  const signs = [hasSemicolons, own.money, otherCommas > 0, isUneven].filter(Boolean).length;
  if (signs === 0) return { hasDecimalComma: false };
  const isContinental = hasSemicolons || own.euros !== undefined;
  const isLikely = isContinental && (own.round === own.loosePoint || hasSmallWholes || "eitherWithDots" in all);
  return { hasDecimalComma: signs > 1 || isLikely, guessedMark: "." };
}

/** Each column goes by its own cells, and failing that by the whole table's. */
export function spellingsOf(
  rows: Iterable<Row>,
  delimiter: string | undefined,
  maxRows: number,
): (column: number) => ColumnSpelling {
  const [byColumn, all, hasSmallWholes]: [Clues[], Clues, boolean[]] = [[], {}, []];
  let seen = 0;
  for (const { cells } of rows) {
    if (++seen > maxRows) break;
    for (const { column, number, text = "" } of cells) {
      const clue = number === undefined && text ? clueIn(text) : undefined;
      if (!clue) {
        hasSmallWholes[column] ||=
          number === undefined ? text.length < 10 && SMALL_AMOUNT.test(text) : number !== 0 && Math.abs(number) < 1000;
        continue;
      }
      const own = (byColumn[column] ??= {});
      for (const clues of [own, all]) clues[clue] = (clues[clue] ?? 0) + 1;
      if (clue !== "loosePoint") continue;
      if (/\.\d\d0/.test(text)) own.round = (own.round ?? 0) + 1;
      if (/[\p{Sc}元]|[A-Z]{3}/u.test(text)) own.money = (own.money ?? 0) + 1;
      if (/[€₫₺]|EUR|R\$/.test(text)) own.euros = (own.euros ?? 0) + 1;
    }
  }
  const spellings = byColumn.map((clues, column): ColumnSpelling => {
    const order = lead(clues, "dayFirst", "monthFirst") || lead(all, "dayFirst", "monthFirst");
    return {
      ...marksOf(clues, all, hasSmallWholes[column] === true, delimiter),
      isDayFirst: order === 0 ? delimiter === ";" || "eitherWithDots" in clues : order > 0,
      isOrderGuessed: order === 0 && "either" in clues,
    };
  });
  return (column) => spellings[column] ?? USUAL_SPELLING;
}
