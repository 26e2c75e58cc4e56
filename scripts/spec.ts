import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { z } from "zod";

export const SPEC_URL: URL = new URL("../spec/dmwork-bot.yaml", import.meta.url);

const flag = z.boolean().default(false);
const shared = { $ref: z.string().optional(), description: z.string().optional() };

export interface Shape {
  $ref?: string;
  description?: string;
  type?: string | string[];
  format?: string;
  const?: unknown;
  enum?: unknown[];
  required?: string[];
  "x-from-source"?: boolean;
  items?: Shape;
  properties?: Record<string, Shape>;
  anyOf?: Shape[];
  allOf?: Shape[];
}

const nested = z.lazy(() => shapeSchema);
const shapeSchema: z.ZodType<Shape> = z.looseObject({
  ...shared,
  type: z.union([z.string(), z.array(z.string())]).optional(),
  format: z.string().optional(),
  enum: z.array(z.unknown()).optional(),
  required: z.array(z.string()).optional(),
  "x-from-source": z.boolean().optional(),
  items: nested.optional(),
  properties: z.record(z.string(), nested).optional(),
  anyOf: z.array(nested).optional(),
  allOf: z.array(nested).optional(),
});
const parameterSchema = z.looseObject({
  ...shared,
  name: z.string(),
  in: z.string(),
  required: flag,
  "x-from-source": flag,
  schema: shapeSchema,
});
const bodySchema = z.looseObject({
  ...shared,
  content: z.record(z.string(), z.looseObject({ schema: shapeSchema, example: z.unknown().optional() })).optional(),
});
const operationSchema = z.looseObject({
  operationId: z.string(),
  tags: z.array(z.string()),
  summary: z.string(),
  description: z.string().optional(),
  parameters: z.array(parameterSchema).default([]),
  requestBody: bodySchema.optional(),
  responses: z.record(z.string(), bodySchema),
  "x-safe-to-repeat": flag,
  "x-permanent-codes": z.array(z.string()).default([]),
  "x-current-only": flag,
  "x-later-only": flag,
  "x-from-source": flag,
  "x-rate-limit": z.enum(["address", "bot"]).default("address"),
});
const specSchema = z.looseObject({
  info: z.looseObject({ title: z.string(), description: z.string() }),
  tags: z.array(z.object({ name: z.string(), description: z.string() })),
  paths: z.record(z.string(), z.record(z.string(), operationSchema)),
  components: z.looseObject({
    schemas: z.record(z.string(), shapeSchema),
    responses: z.record(z.string(), bodySchema),
  }),
});
const componentsSchema = z.object({ components: z.record(z.string(), z.record(z.string(), z.looseObject({}))) });

export type Spec = z.infer<typeof specSchema>;
export type SpecBody = z.infer<typeof bodySchema>;
export type SpecOperation = z.infer<typeof operationSchema> & { method: string; path: string };

export function referenceName(reference: string): string {
  return reference.slice(reference.lastIndexOf("/") + 1);
}

/** The spec, with shared parameters, bodies and answers filled in. A 64-bit id in an example is a `bigint`. */
export function readSpec(): Spec {
  const document: unknown = parse(readFileSync(SPEC_URL, "utf8"), { intAsBigInt: true });
  const { components } = componentsSchema.parse(document);
  const inline = (value: unknown): unknown => {
    if (typeof value === "bigint" && Number.isSafeInteger(Number(value))) return Number(value);
    if (Array.isArray(value)) return value.map(inline);
    if (typeof value !== "object" || value === null) return value;
    const [, , kind = "", name = ""] = "$ref" in value ? String(value.$ref).split("/") : [];
    const target = kind === "schemas" ? undefined : components[kind]?.[name];
    return Object.fromEntries(Object.entries({ ...target, ...value }).map(([key, child]) => [key, inline(child)]));
  };
  return specSchema.parse(inline(document));
}

export function readOperations({ paths }: Spec = readSpec()): SpecOperation[] {
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method, path })),
  );
}
