import type { StatementSync } from "node:sqlite";
import type { Phrase } from "../../../access/phrases.ts";
import { plainNumber } from "../formats.ts";
import { clipped, fitted, oneLine } from "../wording.ts";

const MAX_ROWS = 500;
const MAX_LENGTH = 20_000;
const MAX_VALUE_LENGTH = 2000;

const NO_ROWS: Phrase = { zh: "没有符合条件的行。", en: "No row matched." };
const VALUES_CUT: Phrase = {
  zh: "过长的值或行在 … 处截断。请少选几列，或用 substr 分段读取。",
  en: "Very long values or rows are cut at …. Select fewer columns, or read them in parts with substr.",
};

/** The most that binary error is taken to reach. */
const MAX_NOISE = 1e-7;

/**
 * Subtracting close amounts leaves their binary error well within 15 digits, as in 0.0999999999999943. The result's
 * last bits are then zeros, which shows how coarse it is, and the shortest decimal that near to it is the one meant.
 */
function withoutNoise(value: number): string {
  if (Number.isInteger(value) || !Number.isFinite(value)) return plainNumber(value);
  let grain = 1;
  while (value % grain !== 0) grain /= 2;
  for (let decimals = 0; decimals <= 8 && grain < MAX_NOISE; decimals++) {
    const short = Number(value.toFixed(decimals));
    if (Math.abs(short - value) <= 2 * grain) return plainNumber(short);
  }
  return plainNumber(value);
}

function textOf(value: unknown): string {
  if (typeof value === "number") return withoutNoise(value);
  if (value instanceof Uint8Array) return `[${value.length} bytes]`;
  return typeof value === "string" || typeof value === "bigint" ? String(value) : "NULL";
}

/** A line of the columns' names, and one for each row, with tabs between the values. */
export function resultOf(statement: StatementSync): { text: string; caveats: Phrase[] } {
  const caveats = new Set<Phrase>();
  const lineOf = (values: unknown[]): string => {
    const texts = values.map(textOf);
    const cells = texts.map((text) => oneLine(clipped(text, MAX_VALUE_LENGTH)));
    const line = fitted(cells, MAX_LENGTH / 2 - 1, "\t", () => "…");
    if (texts.some((text) => text.length > MAX_VALUE_LENGTH) || line !== cells.join("\t")) caveats.add(VALUES_CUT);
    return line;
  };
  let text = lineOf(statement.columns().map(({ name }) => name));
  let count = 0;
  for (const row of statement.iterate()) {
    const line = lineOf(Object.values(row));
    if (count === MAX_ROWS || text.length + line.length >= MAX_LENGTH) {
      caveats.add({
        zh: `只给出了前 ${count} 行（最多 ${MAX_ROWS} 行、${MAX_LENGTH} 个字符），后面还有。请用 GROUP BY 汇总，或用 LIMIT 和 OFFSET 分页。`,
        en: `Only the first ${count} rows are given (at most ${MAX_ROWS} rows or ${MAX_LENGTH} characters), and there are more. Sum them up with GROUP BY, or page with LIMIT and OFFSET.`,
      });
      break;
    }
    text += `\n${line}`;
    count++;
  }
  return { text, caveats: count === 0 ? [NO_ROWS] : [...caveats] };
}
