import type { Phrase } from "../../access/phrases.ts";
import { LooseMatcher } from "../text/loose.ts";
import type { LiteralSearch } from "./parse.ts";

export const MATCHED_LOOSELY: Phrase = {
  zh: "没有消息含有完全相同的词，以下是宽松匹配的结果（词形变化、编号的一部分、不计分隔符的数字）。",
  en: "No message has exactly these words, so they were matched loosely: by stems, parts of identifiers, and numbers without their separators.",
};

/** What a query is tried again with if it finds nothing. One that is all in quotation marks means just that. */
export function looseWordsOf({ wordings, typed }: LiteralSearch): LooseMatcher | undefined {
  const matcher = new LooseMatcher(
    ...wordings.filter((_, at) => !/^\s*["“「『][^"“”「」『』]*["”」』]\s*$/.test(typed[at] ?? "")),
  );
  return matcher.isWorthTrying ? matcher : undefined;
}
