import { Part } from "../../documents/markup/part.ts";
import { linksOf } from "../../documents/office-parts.ts";
import { Unreadable } from "../../documents/outcome.ts";
import { attribute, tagsIn, tagsNamed } from "../../documents/xml.ts";
import type { Zip } from "../../documents/zip.ts";
import { Stopped, STOPS } from "../limits.ts";
import { type Sheet, stopSheet, type Workbook } from "../model.ts";
import { Display } from "../shown.ts";
import { Placeholders } from "./placeholders.ts";
import { isTrue, scanPieces } from "./scanner.ts";
import { type Shared, WorksheetReader } from "./xlsx-cells.ts";
import { addExtras, peopleIn } from "./xlsx-extras.ts";
import { sharedStringsInto, stylesIn } from "./xlsx-styles.ts";

const BINARY_WORKBOOK = {
  zh: "无法读取 .xlsb 格式的工作簿。请对方另存为 .xlsx。",
  en: "A workbook in the .xlsb format cannot be read. Ask for it as .xlsx.",
};

/** The path of the main part, if this is an Excel file. */
export function workbookPartOf(zip: Zip): string | undefined {
  if (zip.has("xl/workbook.bin")) throw new Unreadable("unsupported", BINARY_WORKBOOK);
  if (zip.has("xl/workbook.xml")) return "xl/workbook.xml";
  const path = linksOf(zip, "").find(({ kind }) => kind === "officeDocument")?.path;
  if (path === undefined || /^(?:word|ppt)\//i.test(path)) return undefined;
  return tagsIn(zip.read(path) ?? "").next().value?.name === "workbook" ? path : undefined;
}

async function readStrings(zip: Zip, path: string | undefined, workbook: Workbook): Promise<[string[], Stopped]> {
  const strings: string[] = [];
  try {
    if (path !== undefined && zip.has(path))
      await scanPieces(zip.pieces(path), workbook.budget, sharedStringsInto(strings, workbook.findings));
  } catch (error) {
    if (error instanceof Stopped) return [strings, error];
    throw error;
  }
  return [strings, new Stopped(STOPS.damage)];
}

async function readCells(zip: Zip, path: string, sheet: Sheet, shared: Shared): Promise<void> {
  const addresses = new Map(linksOf(zip, path).map(({ id, target }) => [id, target]));
  const reader = new WorksheetReader(sheet, shared, (id) => addresses.get(id));
  shared.workbook.budget.expectBytes(zip.sizeOf(path));
  await scanPieces(zip.pieces(path), shared.workbook.budget, reader);
  if (reader.isInCells) throw new Stopped(STOPS.damage);
}

export async function readXlsx(zip: Zip, path: string, workbook: Workbook): Promise<void> {
  const xml = zip.read(path) ?? "";
  const setting = (tag: string, name: string): string | undefined =>
    tagsNamed(xml, tag).map((it) => attribute(it, name))[0];
  const links = linksOf(zip, path);
  const pathOf = (kind: string): string | undefined => links.find((it) => it.kind === kind)?.path;
  const paths = new Map(links.map((link) => [link.id, link.path]));
  const [strings, stringsStop] = await readStrings(zip, pathOf("sharedStrings"), workbook);
  const styles = stylesIn(zip.read(pathOf("styles") ?? "") ?? "", isTrue(setting("workbookPr", "date1904")));
  const shared = { workbook, strings, stringsStop, styles, placeholders: new Placeholders() };
  const reading = { zip, findings: workbook.findings, display: await Display.load() };
  const people = peopleIn(zip.read(pathOf("person") ?? ""));
  for (const tag of tagsNamed(xml, "sheet")) {
    const name = attribute(tag, "name") ?? "";
    const sheet = workbook.addSheet(name, /hidden/i.test(attribute(tag, "state") ?? ""));
    const id = attribute(tag, String.raw`\w+:id`);
    // A module of macros is listed as a sheet, and has no part.
    if (id === "") continue;
    try {
      const part = paths.get(id);
      if (part === undefined || !zip.has(part)) throw new Stopped(STOPS.damage);
      await readCells(zip, part, sheet, shared);
      addExtras(new Part(reading, part, ""), sheet, people);
    } catch (error) {
      stopSheet(sheet, error);
    }
  }
  for (const caveat of reading.display.caveats) workbook.caveats.add(caveat);
  // Excel lists the formulas that it has calculated, and LibreOffice signs its files.
  const wasCalculated = pathOf("calcChain") !== undefined || setting("fileVersion", "appName") === "Calc";
  const asksToCalculate = isTrue(setting("calcPr", "fullCalcOnLoad"));
  const { hasResults } = shared.placeholders;
  if (asksToCalculate ? wasCalculated && hasResults : wasCalculated || hasResults)
    shared.placeholders.acceptAsResults();
}
