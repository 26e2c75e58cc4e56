import type { Findings } from "../markup/findings.ts";
import { numeral } from "../markup/numerals.ts";
import { bulletOf } from "../markup/symbols.ts";
import { countedText, type DocFile, type Properties, propertiesIn, TABLES } from "./doc-file.ts";

const MAX_ANCESTORS = 20;
const LEVELS = 9;
const BULLET = 23;
export const FONT = 0x4a4f;

/** By Word's numbers for them. */
const NUMBER_STYLES: Record<number, string> = {
  0: "decimal",
  1: "upperRoman",
  2: "lowerRoman",
  3: "upperLetter",
  4: "lowerLetter",
  5: "ordinal",
  6: "cardinalText",
  7: "ordinalText",
  10: "ideographDigital",
  11: "japaneseCounting",
  14: "decimalFullWidth",
  18: "decimalEnclosedCircle",
  22: "decimalZero",
  26: "decimalEnclosedFullstop",
  27: "decimalEnclosedParen",
  28: "decimalEnclosedCircleChinese",
  29: "ideographEnclosedCircle",
  30: "ideographTraditional",
  31: "ideographZodiac",
  33: "taiwaneseCounting",
  34: "ideographLegalTraditional",
  35: "taiwaneseCountingThousand",
  37: "chineseCounting",
  38: "chineseLegalSimplified",
  39: "chineseCountingThousand",
  255: "none",
};

export function fontsOf(file: DocFile): string[] {
  const table = file.table(TABLES.fonts);
  const names: string[] = [];
  for (let at = 4; at < table.length; at += 1 + (table[at] ?? 0))
    names.push(table.toString("utf16le", at + 40, at + 1 + (table[at] ?? 0)).split("\0")[0] ?? "");
  return names;
}

/** Each style's properties, with those that it inherits. */
export function stylesOf(file: DocFile): (index: number) => Properties {
  const table = file.table(TABLES.styles);
  const records: Buffer[] = [];
  for (let at = table.length > 6 ? 2 + table.readUInt16LE(0) : Infinity; at + 2 <= table.length;)
    records.push(table.subarray(at + 2, (at += 2 + table.readUInt16LE(at))));
  const known = new Map<number, Properties>();
  function styleAt(index: number, depth = 0): Properties {
    const [record, found] = [records[index], known.get(index)];
    if (found || !record || record.length < 12 || depth > MAX_ANCESTORS) return found ?? new Map();
    const [kind, parent] = [record.readUInt16LE(2) & 0xf, record.readUInt16LE(2) >> 4];
    const properties = new Map(styleAt(parent, depth + 1));
    let at = countedText(record, table.readUInt16LE(4))[1] + 2;
    // A paragraph's style has two sets, of which the first starts with the style's own number.
    for (const skipped of kind === 1 ? [2, 0] : kind === 2 ? [0] : []) {
      const size = at + 2 <= record.length ? record.readUInt16LE(at) : 0;
      for (const [code, operand] of propertiesIn(record.subarray(at + 2 + skipped, at + 2 + size)))
        properties.set(code, operand);
      at += 2 + size + (size % 2);
    }
    known.set(index, properties);
    return properties;
  }
  return styleAt;
}

interface Level {
  start: number;
  style: number;
  /** Every number in its label is given in digits. */
  isLegal: boolean;
  /** The characters 0 to 8 stand for the levels' numbers. */
  pattern: string;
  font: number | undefined;
}

function levelAt(bytes: Buffer, at: number): [Level, end: number] {
  const characters = at + 28 + bytes.readUInt8(at + 25);
  const text = characters + bytes.readUInt8(at + 24);
  const [pattern, end] = countedText(bytes, text);
  const font = propertiesIn(bytes.subarray(characters, text)).get(FONT)?.readUInt16LE(0);
  return [
    {
      start: bytes.readInt32LE(at),
      style: bytes.readUInt8(at + 4),
      isLegal: (bytes.readUInt8(at + 5) & 4) !== 0,
      pattern: pattern.slice(0, 100),
      font,
    },
    end,
  ];
}

interface List {
  levels: Level[];
  /** Shared by every use of one list. */
  counts: (number | undefined)[];
  /** The levels that start again when this use first has them. */
  restarts: Map<number, number>;
}

function listsOf(file: DocFile): List[] {
  const [table, uses] = [file.table(TABLES.lists, true), file.table(TABLES.listOverrides)];
  if (table.length === 0 || uses.length === 0) return [];
  const byId = new Map<number, Omit<List, "restarts">>();
  let at = 2 + 28 * table.readUInt16LE(0);
  const nextLevel = (bytes: Buffer): Level => {
    const [level, end] = levelAt(bytes, at);
    at = end;
    return level;
  };
  for (let index = 0; index < table.readUInt16LE(0); index++) {
    const length = table.readUInt8(2 + 28 * index + 26) & 1 ? 1 : LEVELS;
    byId.set(table.readInt32LE(2 + 28 * index), { levels: Array.from({ length }, () => nextLevel(table)), counts: [] });
  }
  const lists: List[] = [];
  at = 4 + 16 * uses.readUInt32LE(0);
  for (let index = 0; index < uses.readUInt32LE(0); index++) {
    const { levels = [], counts = [] } = byId.get(uses.readInt32LE(4 + 16 * index)) ?? {};
    const list: List = { levels: [...levels], counts, restarts: new Map() };
    at += 4;
    for (let left = uses.readUInt8(4 + 16 * index + 12); left > 0; left--) {
      const [start, flags] = [uses.readInt32LE(at), uses.readUInt8(at + 4)];
      at += 8;
      const own = flags & 0x20 ? nextLevel(uses) : undefined;
      if (own) list.levels[flags & 0xf] = own;
      if (flags & 0x10) list.restarts.set(flags & 0xf, own?.start ?? start);
    }
    lists.push(list);
  }
  return lists;
}

/** Gives a function that counts one more item of a list, and answers with its number or bullet. */
export function numberingOf(
  file: DocFile,
  fonts: readonly string[],
  findings: Findings,
): (list: number, depth: number) => string {
  let lists: List[] = [];
  try {
    lists = listsOf(file);
  } catch {
    findings.omit("part");
  }
  return (index, depth) => {
    const list = lists[index - 1];
    const level = list?.levels[depth];
    if (!list || !level) return "";
    const { levels, counts, restarts } = list;
    counts[depth] = restarts.get(depth) ?? (counts[depth] ?? level.start - 1) + 1;
    counts.length = depth + 1;
    restarts.delete(depth);
    if (level.style === BULLET) return bulletOf(level.pattern, fonts[level.font ?? -1]);
    return Array.from(level.pattern, (character) => {
      const at = character.charCodeAt(0);
      const { start = 1, style = 0 } = levels[at] ?? {};
      return at < LEVELS
        ? numeral((counts[at] ??= start), level.isLegal ? "decimal" : (NUMBER_STYLES[style] ?? ""), findings)
        : character;
    }).join("");
  };
}
