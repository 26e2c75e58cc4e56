import { linksOf, requiredPart } from "../documents/office-parts.ts";
import { MAX_TEXT_LENGTH } from "../documents/outcome.ts";
import { attribute, type Tag, tagsIn, tagsNamed } from "../documents/xml.ts";
import type { Zip } from "../documents/zip.ts";

const DAY_MS = 86_400_000;
/** A wider run of empty cells is written as the next cell's address, since a sheet can be 16,384 columns wide. */
const MAX_GAP = 30;

type Format = "date" | "time" | "percent" | "number";

interface Workbook {
  strings: string[];
  /** By the style's index. */
  formats: Format[];
  /** The day that the number 0 stands for. */
  epochMs: number;
}

/** Excel's built-in formats have numbers but no code in the file. Those from 27 up are the East Asian ones. */
function builtInFormat(id: number): Format {
  if (id === 9 || id === 10) return "percent";
  if ((id >= 18 && id <= 21) || (id >= 32 && id <= 35) || (id >= 45 && id <= 47) || id === 55 || id === 56)
    return "time";
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "date" : "number";
}

function customFormat(code: string): Format {
  const plain = code.slice(0, 300).replace(/"[^"]*"|[\\_*].|\[(?!h+\])[^\]]*\]|general/gi, "");
  if (/[hs]/i.test(plain) && !/[yd]/i.test(plain)) return "time";
  return /[ymd]/i.test(plain) ? "date" : plain.includes("%") ? "percent" : "number";
}

function formatsIn(styles: string): Format[] {
  const codes = new Map(
    tagsNamed(styles, "numFmt").map((tag) => [attribute(tag, "numFmtId"), attribute(tag, "formatCode")]),
  );
  const formats: Format[] = [];
  let isForCells = false;
  for (const tag of tagsIn(styles)) {
    if (tag.name.endsWith("cellXfs")) isForCells = tag.name === "cellXfs";
    if (tag.name !== "xf" || !isForCells) continue;
    const id = attribute(tag, "numFmtId");
    const code = codes.get(id);
    formats.push(code === undefined ? builtInFormat(Number(id)) : customFormat(code));
  }
  return formats;
}

function sharedStrings(xml: string): string[] {
  const strings: string[] = [];
  let [current, isPronunciation] = ["", false];
  for (const { name, text } of tagsIn(xml)) {
    if (name.endsWith("rPh")) isPronunciation = name === "rPh";
    else if (name === "t" && !isPronunciation) current += text;
    else if (name === "si") current = "";
    else if (name === "/si") strings.push(current);
  }
  return strings;
}

/** Excel stores 0.1 + 0.2 with all its binary error, and shows 15 digits. */
function rounded(value: number): string {
  return String(Number(value.toPrecision(15)));
}

function numberText(value: number, format: Format | undefined, epochMs: number): string {
  if (format === "percent") return `${rounded(value * 100)}%`;
  if ((format !== "date" && format !== "time") || value < 0 || value > 2_900_000) return rounded(value);
  const [day, clock = ""] = new Date(epochMs + Math.round(value * 86_400) * 1000).toISOString().slice(0, 19).split("T");
  if (format === "time") return `${Math.floor(Math.round(value * 86_400) / 3600)}${clock.slice(2)}`;
  return clock === "00:00:00" ? `${day}` : `${day} ${clock}`;
}

function cellText(cell: Tag, value: string, { strings, formats, epochMs }: Workbook): string {
  const type = attribute(cell, "t") ?? "n";
  if (type === "s") return strings[Number(value)] ?? "";
  if (type === "b") return value === "1" ? "TRUE" : "FALSE";
  if (type !== "n" || !Number.isFinite(Number(value))) return value;
  return numberText(Number(value), formats[Number(attribute(cell, "s") ?? 0)], epochMs);
}

function columnOf(address: string): number {
  return Array.from(/^[A-Z]{0,3}/.exec(address)?.[0] ?? "").reduce(
    (sum, letter) => sum * 26 + letter.charCodeAt(0) - 64,
    0,
  );
}

/** A line for each row that holds anything, with tabs between its cells. */
function* rowsIn(xml: string, workbook: Workbook): Generator<string, void> {
  let [line, value, formula] = ["", "", ""];
  // The column of the cell being read, and of the last one that was written. Both count from 1.
  let [column, written] = [0, 1];
  let cell: Tag | undefined;
  for (const tag of tagsIn(xml)) {
    if (tag.name === "c") [cell, value, formula] = [tag, "", ""];
    else if (tag.name === "v" || tag.name === "t") value += tag.text;
    else if (tag.name === "f") formula = tag.text;
    else if (tag.name === "/c" && cell) {
      const address = attribute(cell, "r") ?? "";
      column = columnOf(address) || column + 1;
      // A program that writes a formula often leaves its result for Excel to work out.
      const text = value === "" ? formula && `=${formula}` : cellText(cell, value, workbook);
      if (text === "" || line.length > MAX_TEXT_LENGTH) continue;
      const gap = Math.max(column - written, line === "" ? 0 : 1);
      line += (gap > MAX_GAP ? `\t[${address}] ` : "\t".repeat(gap)) + text.replace(/(?:[\t\n\r]|_x000[9AD]_)+/g, " ");
      written = column;
    } else if (tag.name === "/row") {
      if (line !== "") yield line;
      [line, column, written] = ["", 0, 1];
    }
  }
}

export function readSheets(zip: Zip, path: string, xml: string): string {
  const links = linksOf(zip, path);
  const partOf = (kind: string): string => {
    const link = links.find((it) => it.kind === kind);
    return link ? requiredPart(zip, link.path) : "";
  };
  const isFromMac = tagsNamed(xml, "workbookPr").some((tag) => /^(?:1|true)$/.test(attribute(tag, "date1904") ?? ""));
  const epochMs = isFromMac ? Date.UTC(1904, 0, 1) : Date.UTC(1900, 0, 1) - 2 * DAY_MS;
  const workbook = { strings: sharedStrings(partOf("sharedStrings")), formats: formatsIn(partOf("styles")), epochMs };
  const paths = new Map(links.map((link) => [link.id, link.path]));
  let text = "";
  for (const sheet of tagsNamed(xml, "sheet")) {
    const isHidden = /hidden/i.test(attribute(sheet, "state") ?? "");
    let heading = `\n[${isHidden ? "hidden " : ""}sheet: ${attribute(sheet, "name")}]\n`;
    for (const row of rowsIn(requiredPart(zip, paths.get(attribute(sheet, String.raw`\w+:id`))), workbook)) {
      text += `${heading}${row}\n`;
      heading = "";
      if (text.length > MAX_TEXT_LENGTH) return text.trim();
    }
  }
  return text.trim();
}
