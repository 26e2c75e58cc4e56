import { parseJson } from "../util/json.ts";
import { quote, tidy, unquoted } from "../util/text.ts";
import { Refusal } from "./result.ts";

/** One argument of a read or a search. The tools take their schema, and which arguments they pass on, from these rows. */
export interface ArgumentRow {
  /** A `list` is one text or several. */
  type: "string" | "number" | "boolean" | "list";
  /** What a model is told. */
  description: string;
  /** What it is told instead where files are not opened. With `null`, the argument is not offered there. */
  withoutFiles?: string | null;
  isRequired?: true;
  /**
   * In a search: it changes which messages are meant. So it makes the call a search of messages and not a list of groups,
   * and a cursor is valid only with the same value.
   */
  isFilter?: true;
}

export type ArgumentTable = Readonly<Record<string, ArgumentRow>>;

/** A table's arguments as they arrive, before anything has checked them. */
export type Unchecked<Table extends ArgumentTable> = { [Name in keyof Table]?: unknown };

const MAX_LIST_TEXT = 5000;

function isEmptyValue(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === "string" && tidy(value) === "");
}

/** Models fill unused arguments with `null`, `""` or `[]`. */
export function isBlank(value: unknown): boolean {
  return Array.isArray(value) ? value.every(isEmptyValue) : isEmptyValue(value);
}

/** Reads one text or a list of them, which a model may also write as JSON inside a text. */
export function textsOf(name: string, value: unknown, most: number): string[] {
  const isJson = typeof value === "string" && value.length <= MAX_LIST_TEXT && /^\s*\[\s*["\]]/.test(value);
  const given: unknown = (isJson ? parseJson(value) : undefined) ?? value;
  const items: unknown[] = Array.isArray(given) ? given : [given];
  const texts = items.slice(0, 2 * most + 1).filter((item) => !isEmptyValue(item));
  if (
    texts.length <= most &&
    items.length <= 2 * most &&
    texts.every((item) => ["string", "number"].includes(typeof item))
  )
    return [...new Set(texts.map(String))];
  throw new Refusal("invalid_argument", {
    zh: `${name} 必须是一段文字，或最多 ${most} 段文字的列表`,
    en: `${name} must be one text, or a list of at most ${most} texts.`,
  });
}

/** Reads one of some words. `choices` has each with its other spellings. */
export function choiceOf<Choice extends string>(name: string, value: unknown, choices: Record<Choice, RegExp>): Choice {
  const text = typeof value === "string" && value.length <= 40 ? unquoted(value) : "";
  const names = Object.keys(choices).filter((it): it is Choice => it in choices);
  const choice = names.find((it) => choices[it].test(text));
  if (choice !== undefined) return choice;
  throw new Refusal("invalid_argument", {
    zh: `${name} 只能是 ${names.join("、")}（收到 ${quote(value, 40)}）`,
    en: `${name} must be one of ${names.join(", ")}, not ${quote(value, 40)}.`,
  });
}

/** Whether a word is one by which askers name themselves. */
export function meansMe(word: string): boolean {
  return /^(?:me|myself|我|我自己)$/i.test(word);
}

export function isOff(value: unknown): boolean {
  return (
    value === false || value === 0 || (typeof value === "string" && /^(?:false|no|0)$/i.test(tidy(value.slice(0, 40))))
  );
}

/** Reads a switch from a model or from a command line, where it is text. */
export function flagOf(name: string, value: unknown, choices = { zh: "true 或 false", en: "true or false" }): boolean {
  const text = isBlank(value)
    ? "false"
    : ["string", "number", "boolean"].includes(typeof value)
      ? tidy(String(value))
      : "";
  if (/^(?:true|yes|1|false|no|0)$/i.test(text)) return /^[ty1]/i.test(text);
  throw new Refusal("invalid_argument", {
    zh: `${name} 只能是 ${choices.zh}（收到 ${quote(value, 40)}）`,
    en: `${name} must be ${choices.en}, not ${quote(value, 40)}.`,
  });
}

/** Reads a number from a model or from a command line, where it is text. */
export function wholeNumber(name: string, value: unknown, least: number): number | undefined {
  if (isBlank(value)) return undefined;
  const number = typeof value === "string" && /^\+?\d{1,30}$/.test(tidy(value)) ? Number(tidy(value)) : value;
  if (typeof number === "number" && Number.isInteger(number) && number >= least) {
    return Math.min(number, Number.MAX_SAFE_INTEGER);
  }
  throw new Refusal("invalid_argument", {
    zh: `${name} 必须是不小于 ${least} 的整数（收到 ${quote(value, 40)}）；不需要时请省略`,
    en: `${name} must be a whole number from ${least}, not ${quote(value, 40)}. Leave it out if it is not needed.`,
  });
}
