import { z } from "zod";
import { type ArgumentRow, type ArgumentTable, isBlank } from "../access/arguments.ts";
import type { Phrase } from "../access/phrases.ts";

export type Arguments = Record<string, unknown>;

// These are type aliases, because other SDKs ask for `Record<string, unknown>`, which an interface does not satisfy.

/** A JSON Schema. Its other keywords are left out of the type, so that an argument can come to take more. */
export type ArgumentSchema = { description: string };

/** Plain JSON Schema. */
export type ToolParameters = {
  type: "object";
  properties: Record<string, ArgumentSchema>;
  required?: string[];
};

/** Far more than the longest arguments that recall takes. */
const MAX_JSON_LENGTH = 100_000;

const argumentsSchema = z.record(z.string(), z.unknown());

export const NOT_AN_OBJECT: Phrase = {
  zh: `参数必须是一个不超过 ${MAX_JSON_LENGTH} 个字符的 JSON 对象，如 {"target": "me"}`,
  en: `The arguments must be one JSON object of at most ${MAX_JSON_LENGTH} characters, such as {"target": "me"}.`,
};

/** It has no bounds and takes numbers as text, so that a wrong value reaches the tool, whose error says what to write. */
export function schemaOf(type: ArgumentRow["type"], description: string): ArgumentSchema {
  const own = type === "list" ? { type: "array", items: { type: "string" } } : { type };
  return { ...(type === "string" ? own : { anyOf: [own, { type: "string" }] }), description };
}

export function parametersOf(table: ArgumentTable, opensFiles: boolean): ToolParameters {
  const rows = Object.entries(table);
  const required = rows.flatMap(([name, { isRequired }]) => (isRequired ? name : []));
  const properties = rows.flatMap(([name, { type, description, withoutFiles = description }]) => {
    const told = opensFiles ? description : withoutFiles;
    return told === null ? [] : [[name, schemaOf(type, told)]];
  });
  return { type: "object", properties: Object.fromEntries(properties), ...(required.length > 0 && { required }) };
}

/** Takes an object, or its JSON as OpenAI's API gives it. Nothing for anything else. */
export function readArguments(given: unknown): Arguments | undefined {
  if (typeof given === "string" && given.length > MAX_JSON_LENGTH) return undefined;
  if (isBlank(given)) return {};
  try {
    return argumentsSchema.parse(typeof given === "string" ? JSON.parse(given.trim()) : given);
  } catch {
    return undefined;
  }
}

/** Only the table's arguments. A model can send any others, and none may ever stand for the requester or the origin. */
export function picked(args: Arguments, table: ArgumentTable): Arguments {
  return Object.fromEntries(Object.keys(table).map((name) => [name, args[name]]));
}
