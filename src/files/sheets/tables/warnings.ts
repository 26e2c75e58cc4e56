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

export function rowWarnings(table: Table): Phrase[] {
  const { asideRows, asideName, doubtfulRows, longRows, hiddenRows, hiddenFlag, header } = table;
  const name = quoted(table.name);
  const above = header.above.filter(hasAmounts).map((it) => it.index);
  return [
    asideName !== undefined && {
      zh: `${name} 不含第 ${rowNumbers(asideRows)} 行（合计、重复的表头或备注），以免重复计算；它们在表 ${quoted(asideName)} 中。`,
      en: `${name} leaves out sheet row(s) ${rowNumbers(asideRows)}, as totals, repeated headers or remarks, so that nothing counts twice. They are in table ${quoted(asideName)}.`,
    },
    doubtfulRows.length > 0 && {
      zh: `${name} 的第 ${rowNumbers(doubtfulRows)} 行可能是合计，但仍在表中；若是，求和会重复计算。`,
      en: `${name} includes sheet row(s) ${rowNumbers(doubtfulRows)}, which may be totals. If so, a sum counts twice.`,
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

export function columnWarnings(column: Column): Phrase[] {
  const { overflow, strays, isNumeric, type, counts, currencies, struck, mergedNumbers, spelling } = column;
  const [name, examples] = [quoted(column.name), listed(column.strayExamples)];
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
      spelling.hasDecimalComma && {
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
