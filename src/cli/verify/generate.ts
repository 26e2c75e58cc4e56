import type { Values } from "../verify-states/values.ts";
import { isObject, type Json, stringifyExact } from "./exact-json.ts";
import type { Generator, Interaction } from "./pact.ts";

export interface ReadyRequest {
  path: string;
  query: string;
  headers: Record<string, string>;
  body: string | Uint8Array | undefined;
}

function expand({ expression }: Generator, values: Values, escape = (text: string): string => text): string {
  return expression.replace(/\$\{(\w+)\}/g, (_placeholder, name: string) => {
    const value = values[name];
    if (value === undefined) throw new Error(`no state gives ${name}`);
    return escape(String(value));
  });
}

export function generate(generator: Generator, values: Values): string | bigint {
  const text = expand(generator, values);
  return generator.dataType === "INTEGER" ? BigInt(text) : text;
}

function fillBody(example: Json, path: string, generators: Record<string, Generator>, values: Values): Json {
  const generator = generators[path];
  if (generator) return generate(generator, values);
  if (Array.isArray(example)) return example.map((item, at) => fillBody(item, `${path}[${at}]`, generators, values));
  if (!isObject(example)) return example;
  return Object.fromEntries(
    Object.entries(example).map(([key, item]) => [key, fillBody(item, `${path}.${key}`, generators, values)]),
  );
}

function fillLists(
  examples: Record<string, string[]>,
  generators: Record<string, Generator>,
  values: Values,
): Record<string, string> {
  return Object.fromEntries(
    Object.entries(examples).map(([name, example]) => {
      const generator = generators[name];
      return [name, generator ? expand(generator, values) : example.join(", ")];
    }),
  );
}

/** A contract's request, with the states' values in place of its examples. */
export function fillRequest(request: Interaction["request"], values: Values): ReadyRequest {
  const { path, query, headers, body, generators } = request;
  const isJson = body?.contentType === "application/json";
  const bytes =
    typeof body?.content === "string"
      ? Buffer.from(body.content, body.encoded === "base64" ? "base64" : "utf8")
      : undefined;
  return {
    path: generators.path ? expand(generators.path, values, encodeURIComponent) : path,
    query: new URLSearchParams(fillLists(query, generators.query, values)).toString(),
    headers: fillLists(headers, generators.header, values),
    body: isJson ? stringifyExact(fillBody(body.content, "$", generators.body, values)) : bytes,
  };
}
