import type { Phrase } from "../access/phrases.ts";
import type { Locale } from "../access/rules.ts";
import { extractText } from "./documents/extract.ts";
import { FAULT_NOTES } from "./documents/faults.ts";
import type { Outcome } from "./documents/outcome.ts";

/** What a model is told of one file: its text, a sentence on why there is none, or both. */
export interface FileText {
  name: string;
  text?: string;
  note?: string;
  /** For a workbook or a CSV that is too large for one result: every sheet with its size, its columns and its first rows. */
  outline?: string;
}

const IS_CUT: Phrase = {
  zh: "文件很长，只读取了开头部分。",
  en: "The file is very long, and only its first part was read.",
};

export function describeOutcome(name: string, outcome: Outcome, locale: Locale): FileText {
  if ("fault" in outcome) return { name, note: (outcome.reason ?? FAULT_NOTES[outcome.fault])[locale] };
  const { text, outline, isCut, caveats = [] } = outcome;
  // An outline's own caveats say where a workbook's text ends, since a query still covers all of it.
  const note = [...caveats, ...(isCut && outline === undefined ? [IS_CUT] : [])].map((it) => it[locale]).join(" ");
  return { name, text, ...(note !== "" && { note }), ...(outline !== undefined && { outline }) };
}

export async function describeDocument(
  name: string,
  bytes: Buffer,
  locale: Locale,
  signal: AbortSignal | undefined,
): Promise<FileText> {
  return describeOutcome(name, await extractText({ name, bytes }, { signal }), locale);
}
