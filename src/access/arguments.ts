import { quote, tidy } from "../util/text.ts";
import { Refusal } from "./result.ts";

/** One argument of a read or a search. The tools take their schema, and which arguments they pass on, from these rows. */
export interface ArgumentRow {
  type: "string" | "number" | "boolean";
  /** What a model is told. */
  description: string;
  /** What it is told instead where files are not opened. */
  withoutFiles?: string;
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

/** Models fill unused arguments with `null` or `""`. */
export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === "string" && tidy(value) === "");
}

/** Whether a word is one by which askers name themselves. */
export function meansMe(word: string): boolean {
  return /^(?:me|myself|我|我自己)$/i.test(word);
}

/** Reads a switch from a model or from a command line, where it is text. */
export function flagOf(name: string, value: unknown): boolean {
  const text = isBlank(value)
    ? "false"
    : ["string", "number", "boolean"].includes(typeof value)
      ? tidy(String(value))
      : "";
  if (/^(?:true|yes|1|false|no|0)$/i.test(text)) return /^[ty1]/i.test(text);
  throw new Refusal("invalid_argument", {
    zh: `${name} 只能是 true 或 false（收到 ${quote(value, 40)}）`,
    en: `${name} must be true or false, not ${quote(value, 40)}.`,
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
