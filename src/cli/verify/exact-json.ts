import { randomUUID } from "node:crypto";

/** JSON in which a whole number too large for a double is a `bigint`, so that it is still told from a string. */
export type Json = string | number | bigint | boolean | null | Json[] | { [key: string]: Json };

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export function isObject(value: Json | undefined): value is { [key: string]: Json } {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Gives `undefined` for text that is not JSON, or that is nested too deeply to read. */
export function parseExact(text: string): Json | undefined {
  const mark = randomUUID();
  const markLarge = (token: string): string =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${mark}${token}"` : token;
  const revive = (_key: string, value: unknown): unknown =>
    typeof value === "string" && value.startsWith(mark) ? BigInt(value.slice(mark.length)) : value;
  try {
    // Marking could turn broken text into JSON.
    JSON.parse(text);
    return JSON.parse(text.replace(STRING_OR_NUMBER, markLarge), revive) as Json;
  } catch {
    return undefined;
  }
}

export function stringifyExact(json: Json, indent = 0): string {
  const mark = randomUUID();
  const text = JSON.stringify(
    json,
    (_key, value: unknown) => (typeof value === "bigint" ? mark + value : value),
    indent,
  );
  return text.replace(new RegExp(`"${mark}(-?\\d+)"`, "g"), "$1");
}
