import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { z } from "zod";

export const SPEC_URL: URL = new URL("../spec/dmwork-bot.yaml", import.meta.url);

const operationSchema = z.looseObject({
  operationId: z.string(),
  "x-safe-to-repeat": z.boolean().default(false),
  "x-permanent-codes": z.array(z.string()).default([]),
  "x-current-only": z.boolean().default(false),
  "x-rate-limit": z.enum(["address", "bot"]).default("address"),
});
const specSchema = z.looseObject({ paths: z.record(z.string(), z.record(z.string(), operationSchema)) });

export type SpecOperation = z.infer<typeof operationSchema> & { method: string; path: string };

export function readOperations(): SpecOperation[] {
  const { paths } = specSchema.parse(parse(readFileSync(SPEC_URL, "utf8")));
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method, path })),
  );
}
