import { isBlank } from "../../recall/internal.ts";
import type { Phrase } from "../../recall/options.ts";
import { quote } from "../../util/text.ts";

export type Arguments = Record<string, unknown>;

const MAX_NAMED = 8;

// Named one by one: the host lets undeclared arguments through, and none may ever stand for the requester or the
// origin. Recall checks the values themselves.
export const READ_ARGUMENTS = [
  "target",
  "limit",
  "before",
  "after",
  "since",
  "until",
  "around",
  "seq",
  "offset",
  "compact",
];
export const SEARCH_ARGUMENTS = [
  "query",
  "question",
  "target",
  "from",
  "mentions",
  "since",
  "until",
  "limit",
  "cursor",
  "compact",
];

export function picked(args: Arguments, known: readonly string[]): Arguments {
  return Object.fromEntries(known.map((name) => [name, args[name]]));
}

/** A model that passes a filter which does not exist would otherwise take the result as filtered. */
export function noteOnUnknown(args: Arguments, known: readonly string[]): Phrase | undefined {
  const unknown = Object.keys(args).filter((name) => !known.includes(name) && !isBlank(args[name]));
  if (unknown.length === 0) return undefined;
  const names = unknown
    .slice(0, MAX_NAMED)
    .map((name) => quote(name, 24))
    .join(", ");
  return {
    zh: `已忽略无法识别的参数：${names}。可用的参数：${known.join(", ")}。`,
    en: `These arguments are unknown and were ignored: ${names}. The known ones are ${known.join(", ")}.`,
  };
}
