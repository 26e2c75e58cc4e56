import { editsBetween } from "../util/near-names.ts";
import { quote, tidy } from "../util/text.ts";
import { isBlank } from "./arguments.ts";
import type { Phrase } from "./phrases.ts";
import type { Result } from "./result.ts";

// A caller who passes a filter that does not exist would take the result as filtered, unless the result says otherwise.

const MAX_NAMED = 8;
const MAX_NAME_LENGTH = 24;

/** What other search APIs call our arguments. */
const OTHER_NAMES: Readonly<Record<string, RegExp>> = {
  from: /^(?:sender|author|user|from)(?:name|u?id)?$/,
  query: /^(?:q|keywords?|terms?|text|search)$/,
  target: /^(?:group|channel|conversation|chat|thread)(?:s|id|no|name)?$/,
  limit: /^(?:count|max|size|pagesize|maxresults)$/,
  since: /^(?:after|start)(?:date|time)?$/,
  until: /^(?:before|end)(?:date|time)?$/,
  countBy: /^groupby$/,
};

function likelyMeant(name: string, known: readonly string[]): string | undefined {
  const plain = tidy(name.slice(0, MAX_NAME_LENGTH))
    .toLowerCase()
    .replace(/[\s_-]/g, "");
  return (
    known.find((it) => OTHER_NAMES[it]?.test(plain)) ??
    known.find((it) => editsBetween(plain, it.toLowerCase(), 1) <= 1)
  );
}

const KINDS = {
  arguments: { zh: "参数", en: "arguments" },
  options: { zh: "选项", en: "options" },
} satisfies Record<string, Phrase>;

/** Names the fields of `given` that have a value and are not `known`, if there are any. */
export function noteOnUnknown(
  given: object,
  known: readonly string[],
  kind: keyof typeof KINDS = "arguments",
): Phrase | undefined {
  const unknown = Object.entries(given).flatMap(([name, value]) =>
    known.includes(name) || isBlank(value) ? [] : name,
  );
  if (unknown.length === 0) return undefined;
  const named = unknown
    .slice(0, MAX_NAMED)
    .map((name) => ({ name: quote(name, MAX_NAME_LENGTH), meant: likelyMeant(name, known) }));
  const names = [...named.map(({ name }) => name), ...(unknown.length > MAX_NAMED ? ["…"] : [])].join(", ");
  const hints = (word: (name: string, meant: string) => string): string =>
    named.map(({ name, meant }) => (meant ? word(name, meant) : "")).join("");
  const { zh, en } = KINDS[kind];
  return {
    zh: `已忽略无法识别的${zh}：${names}。${hints((name, meant) => `${name} 是否应为 ${meant}？`)}可用的${zh}：${known.join(", ")}。`,
    en: `These ${en} are unknown and were ignored: ${names}. ${hints((name, meant) => `By ${name}, did you mean ${meant}? `)}The known ones are ${known.join(", ")}.`,
  };
}

export interface Noted {
  note?: string;
  footer?: string;
}

/** The footer of a quotation stays last, so that the note is inside it. */
export function withNote<Data extends Noted>(data: Data, note: string | undefined): Data {
  if (!note) return data;
  const { footer, ...rest } = data;
  const joined = [data.note, note].filter(Boolean).join(" ");
  // Only the order of the fields has changed.
  return { ...rest, note: joined, ...(footer !== undefined && { footer }) } as Data;
}

/** An error about an argument gets the note too, since a misnamed argument is its likely cause. */
export function resultWithNote<Data extends Noted>(result: Result<Data>, note: string | undefined): Result<Data> {
  if (result.ok) return { ok: true, data: withNote(result.data, note) };
  return note && result.code.startsWith("invalid_") ? { ...result, error: `${result.error} ${note}` } : result;
}
