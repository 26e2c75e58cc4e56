import type { Phrase } from "../../access/phrases.ts";
import { type Extracted, MAX_TEXT_LENGTH, Unreadable } from "../documents/outcome.ts";
import { STOPS } from "./limits.ts";
import type { Sheet, Workbook } from "./model.ts";
import { Display } from "./shown.ts";
import { outlineOf } from "./tables/outline.ts";
import { tablesOf } from "./tables/table.ts";
import { textOf } from "./text.ts";
import { listed } from "./wording.ts";

function stopCaveats(sheets: readonly Sheet[]): Phrase[] {
  return Object.values(STOPS).flatMap((stop) => {
    const names = listed(sheets.filter((it) => it.stop === stop).map((it) => it.name));
    if (names === "") return [];
    return {
      zh: `工作表 ${names} ${stop.zh}，没有读完，也不能用 sql 查询。`,
      en: `Sheet ${names} ${stop.en}. It was not read to its end, and sql cannot use it.`,
    };
  });
}

/** A CSV is shown as it is written. */
function sourceOf(text: string, workbook: Workbook): Extracted {
  if (text.length <= MAX_TEXT_LENGTH) return { text, caveats: [...workbook.caveats] };
  // Half a line could show half a number.
  const end = text.lastIndexOf("\n", MAX_TEXT_LENGTH);
  const kept = text.slice(0, end > MAX_TEXT_LENGTH / 2 ? end : MAX_TEXT_LENGTH);
  const [lines, isWhole] = [kept.split("\n").length, workbook.sheets.every((it) => !it.stop)];
  const caveat = {
    zh: `文本只到第 ${lines} 行。${isWhole ? "sql 可以查询所有行。" : ""}`,
    en: `The text ends after line ${lines}.${isWhole ? " sql covers all rows." : ""}`,
  };
  return { text: kept, isCut: true, caveats: [...workbook.caveats, caveat] };
}

/** A workbook's text, with an outline of its tables. */
export async function describeWorkbook(workbook: Workbook): Promise<Extracted> {
  const { source, sheets } = workbook;
  const display = source ? new Display(undefined) : await Display.load();
  const { text, isCut = false, caveats = [] } = source ? sourceOf(source.text, workbook) : textOf(workbook, display);
  const stopped = sheets.find((it) => it.stop)?.stop;
  if (text === "" && stopped) {
    if (stopped === STOPS.damage) throw new Unreadable("damaged");
    throw new Unreadable("too_complex", stopCaveats(sheets)[0]);
  }
  const outline = outlineOf(tablesOf([{ stem: "", workbook }]), sheets, display);
  const all = [...caveats, ...stopCaveats(sheets)];
  return { text, outline, isCut: isCut || (stopped !== undefined && !source), ...(all.length > 0 && { caveats: all }) };
}
