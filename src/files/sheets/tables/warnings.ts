import type { Phrase } from "../../../access/phrases.ts";
import { counted, few, listed, quoted } from "../wording.ts";
import type { Column } from "./columns.ts";
import { hasAmounts } from "./header.ts";
import type { Table } from "./table.ts";

// What could make a figure differ from what its reader expects. An outline and a query's result both say these.

const rowNumbers = (indexes: Iterable<number>): string => few(Array.from(indexes, (index) => index + 1));

export function stopWarning(name: string, stop: Phrase): Phrase {
  return {
    zh: `工作表 ${listed([name])} ${stop.zh}，不能用 sql 查询，以免只算了一部分行。`,
    en: `Sheet ${listed([name])} ${stop.en}, so sql cannot use it: a sum would cover only part of its rows.`,
  };
}

/** What else is on a table's sheet, and what it is made of. */
function layoutWarnings({ name: own, sheet, part, siblings, sectionName }: Table): Phrase[] {
  const name = quoted(own);
  const { sections, otherHeaders, header } = part;
  const tables = few(
    siblings.map(
      ({
        name: other,
        part: {
          first,
          last,
          title,
          header: { above, rows },
        },
      }) => {
        const start = (above[0] ?? rows[0])?.index ?? first;
        return `${quoted(other)} (${start + 1}–${last + 1}${title && `, ${listed([title])}`})`;
      },
    ),
  );
  const titles = few(
    sections.map(
      ({ first, title }, at) =>
        `${title ? listed([title]) : "NULL"} (${first + 1}–${sections[at + 1]?.first ?? part.last + 1})`,
    ),
  );
  const guessed = (header.guessedRow ?? 0) + 1;
  return [
    siblings.length > 1 && {
      zh: `工作表 ${listed([sheet.name])} 上下排着 ${siblings.length} 张表，各自单独查询（括号内是行号）：${tables}。`,
      en: `Sheet ${listed([sheet.name])} holds ${siblings.length} separate tables, in these sheet rows: ${tables}.`,
    },
    sectionName !== undefined && {
      zh: `${name} 由 ${sections.length} 个标题不同的部分组成（括号内是行号）：${titles}。求和会把它们加在一起；请按 ${quoted(sectionName)} 筛选或分组。`,
      en: `${name} joins ${sections.length} sections with different titles, in these sheet rows: ${titles}. A sum mixes them, so filter or group by ${quoted(sectionName)}.`,
    },
    otherHeaders.length > 0 && {
      zh: `${name} 的第 ${rowNumbers(otherHeaders)} 行是其他表的表头。表太多，没有分开，求和会把它们加在一起。`,
      en: `In ${name}, sheet row(s) ${rowNumbers(otherHeaders)} head other tables, too many to part. A sum mixes them.`,
    },
    header.guessedRow !== undefined &&
      (header.rows.length > 0
        ? {
            zh: `${name} 的第 ${guessed} 行按带年份的表头处理；若它是数据，求和就少了这一行。`,
            en: `In ${name}, sheet row ${guessed} was taken for a header with a year. If it is data, a sum lacks it.`,
          }
        : {
            zh: `${name} 的第 ${guessed} 行按数据处理；若它是带年份的表头，求和就多算了年份。`,
            en: `In ${name}, sheet row ${guessed} was taken for data. If it is a header with a year, a sum includes that year.`,
          }),
  ].filter((warning) => warning !== false);
}

export function rowWarnings(table: Table): Phrase[] {
  const { asideName, hiddenFlag, part, survey } = table;
  const { asideRows, chargeRows, doubtfulRows, longRows, hiddenRows } = survey;
  const name = quoted(table.name);
  const above = part.header.above.filter(hasAmounts).map((it) => it.index);
  return [
    ...layoutWarnings(table),
    asideName !== undefined && {
      zh: `${name} 不含第 ${rowNumbers(asideRows)} 行（合计、重复的表头、标题或备注），以免重复计算；它们在表 ${quoted(asideName)} 中。`,
      en: `${name} leaves out sheet row(s) ${rowNumbers(asideRows)}, as totals, repeated headers, titles or remarks, so that nothing counts twice. They are in table ${quoted(asideName)}.`,
    },
    chargeRows.length > 0 && {
      zh: `其中第 ${rowNumbers(chargeRows)} 行是合计之后的税额、折扣等，对 ${name} 求和不含它们。`,
      en: `Of those, row(s) ${rowNumbers(chargeRows)} are tax, a discount or the like after a total, and a sum of ${name} is without them.`,
    },
    doubtfulRows.length > 0 && {
      zh: `${name} 的第 ${rowNumbers(doubtfulRows)} 行可能是合计、合计后的调整项或上一行的“其中”项，但仍在表中；若是，求和会重复计算。`,
      en: `${name} includes sheet row(s) ${rowNumbers(doubtfulRows)}, which may be totals, adjustments to one, or parts of the row above. If so, a sum counts twice.`,
    },
    above.length > 0 && {
      zh: `${name} 不含表头上方第 ${rowNumbers(above)} 行的数字。`,
      en: `${name} leaves out the figures in sheet row(s) ${rowNumbers(above)}, above its header.`,
    },
    hiddenFlag !== undefined && {
      zh: `${name} 包含 ${hiddenRows} 个隐藏行；用 ${quoted(hiddenFlag)} = 0 可以排除。`,
      en: `${name} includes ${counted(hiddenRows, "hidden row")}. Add ${quoted(hiddenFlag)} = 0 for only the visible ones.`,
    },
    longRows.length > 0 && {
      zh: `${name} 的第 ${rowNumbers(longRows)} 行比表头多出几格，其中的值可能错位。`,
      en: `In ${name}, row(s) ${rowNumbers(longRows)} have more cells than the header, so their values may be in the wrong columns.`,
    },
  ].filter((warning) => warning !== false);
}

/** Of the columns that one query reads. */
export function zoneWarnings(columns: readonly Column[]): Phrase[] {
  const zoned = columns.filter(({ zone }) => zone !== undefined);
  if (new Set(zoned.map(({ zone }) => zone)).size < 2) return [];
  const names = few(zoned.map(({ name, zone }) => `${quoted(name)} ${zone}`));
  return [
    {
      zh: `这些列的时区不同（${names}），比较或相减前请先换算。`,
      en: `These columns are in different time zones (${names}). Convert them before comparing or subtracting.`,
    },
  ];
}

export function columnWarnings(column: Column): Phrase[] {
  const { overflow, strays, isNumeric, type, counts, currencies, struck, mergedNumbers, spelling } = column;
  const [name, examples] = [quoted(column.name), listed(column.strayExamples)];
  const { guessedMark, hasDecimalComma } = spelling;
  const [taken, other] = hasDecimalComma === (guessedMark === ".") ? [1200, 1.2] : [1.2, 1200];
  const signs = [...currencies].join(" ");
  const [zhKind, enKind] = isNumeric ? ["数字", "numbers"] : type === "TIME" ? ["时间", "times"] : ["日期", "dates"];
  return [
    overflow !== undefined && {
      zh: `${name} 列有 ${strays} 个值不是${zhKind}（如 ${examples}），按 NULL 处理，不参与计算；原文在 ${quoted(overflow)} 列。`,
      en: `Column ${name} has ${counted(strays, "value")} other than ${enKind}, such as ${examples}. They are NULL there and not counted; ${quoted(overflow)} has their text.`,
    },
    counts.uncalculated > 0 && {
      zh: `${name} 列有 ${counts.uncalculated} 个从未计算过的公式，按 NULL 处理，求和时不包含它们。`,
      en: `Column ${name} has ${counted(counts.uncalculated, "formula")} never calculated. Each is NULL, so a sum lacks it.`,
    },
    isNumeric &&
      currencies.size > 1 && {
        zh: `${name} 列混有多种货币（${signs}），没有换算。`,
        en: `Column ${name} mixes currencies (${signs}), which are not converted.`,
      },
    struck > 0 && {
      zh: `${name} 列有 ${struck} 个值被划掉，但仍计算在内。`,
      en: `Column ${name} has ${counted(struck, "struck-out value")}, still counted.`,
    },
    type === "REAL" &&
      mergedNumbers > 0 && {
        zh: `${name} 列中跨行合并的数字只算在第一行。`,
        en: `In column ${name}, a number that is merged over several rows is only in the first.`,
      },
    isNumeric &&
      guessedMark !== undefined && {
        zh: `${name} 列中像 1${guessedMark}200 这样的数按 ${taken} 读取，但也可能是 ${other}。`,
        en: `In column ${name}, a number written like 1${guessedMark}200 was read as ${taken}, though it could mean ${other}.`,
      },
    column.zone !== undefined &&
      column.zones.size > 1 && {
        zh: `${name} 列混有多个时区，已换算成 UTC；没写时区的时间保持原样。`,
        en: `Column ${name} mixes time zones, so its times were converted to UTC. Any without a zone are as written.`,
      },
    isNumeric &&
      guessedMark === undefined &&
      hasDecimalComma && {
        zh: `${name} 列的逗号按小数点读取。`,
        en: `In column ${name}, a comma was read as the decimal point.`,
      },
    type.startsWith("DATE") &&
      spelling.isOrderGuessed && {
        zh: `${name} 列的日期看不出日和月的顺序，按${spelling.isDayFirst ? "日/月/年" : "月/日/年"}读取。`,
        en: `Column ${name} does not show the order of day and month, and was read as ${spelling.isDayFirst ? "day/month/year" : "month/day/year"}.`,
      },
  ].filter((warning) => warning !== false);
}
