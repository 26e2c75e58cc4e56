import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { z } from "zod";
import { OPERATIONS } from "../../../generated/operations.ts";
import type { OperationId } from "../../client/transport/operation.ts";
import { type StateName, STATES } from "../verify-states/index.ts";
import { type Json, parseExact } from "./exact-json.ts";

export const CONSUMER = "dmwork-bot";
export const PROVIDERS = {
  current: "dmwork-server",
  older: "dmwork-server-older",
  later: "dmwork-server-later",
} as const;

/** Stands for the bot's token in a contract. Any other token there is meant to be refused. */
export const EXAMPLE_TOKEN = "bf_example";

/** A later server is of the current generation. It has any number of the additions that the third file describes. */
export type Generation = "current" | "older";
type Provider = keyof typeof PROVIDERS;

const OPERATION_IDS = Object.keys(OPERATIONS) as OperationId[];

// The part of Pact's V4 format that the contracts use. Any other matcher or generator is refused, not passed over.
const matcher = z.discriminatedUnion("match", [
  z.object({ match: z.literal("type"), min: z.int().optional(), max: z.int().optional() }),
  z.object({ match: z.literal(["equality", "integer"]) }),
  z.object({ match: z.literal("regex"), regex: z.string() }),
]);
// Pact repeats a rule for each item of a list's example.
const matchers = z.array(matcher).refine((all) => new Set(all.map((it) => JSON.stringify(it))).size === 1);
const rules = z.record(z.string(), z.object({ matchers })).default({});
const anyError = z.object({
  matchers: z.tuple([z.object({ match: z.literal("statusCode"), status: z.literal("error") })]),
});
const generator = z.object({
  type: z.literal("ProviderState"),
  expression: z.string(),
  dataType: z.literal("INTEGER").optional(),
});
const generators = z.record(z.string(), generator).default({});
const lists = z.record(z.string(), z.array(z.string())).default({});
const body = z.object({
  content: z.custom<Json>(),
  contentType: z.string(),
  encoded: z.literal([false, "base64", "json"]),
});

const interaction = z.object({
  description: z.string(),
  comments: z.object({ operation: z.enum(OPERATION_IDS) }),
  providerStates: z.array(z.object({ name: z.enum(Object.keys(STATES) as StateName[]) })).default([]),
  request: z.object({
    path: z.string(),
    query: lists,
    headers: lists,
    body: body.optional(),
    generators: z
      .strictObject({ path: generator.optional(), query: generators, header: generators, body: generators })
      .prefault({}),
  }),
  response: z.object({
    status: z.int(),
    headers: lists,
    body: body.optional(),
    matchingRules: z
      .object({ status: z.record(z.literal("$"), anyError).optional(), header: rules, body: rules })
      .prefault({}),
    generators: z.strictObject({ body: generators }).prefault({}),
  }),
});

export type Interaction = z.infer<typeof interaction> & { provider: Provider };
export type Generator = z.infer<typeof generator>;
export type Matcher = z.infer<typeof matcher>;

export function pactFile(provider: Provider): string {
  const root = dirname(createRequire(import.meta.url).resolve("dmwork-bot/package.json"));
  return join(root, "contracts", `${CONSUMER}-${PROVIDERS[provider]}.json`);
}

export function readPact(provider: Provider): Interaction[] {
  const pact = parseExact(readFileSync(pactFile(provider), "utf8"));
  const { interactions } = z.object({ interactions: z.array(interaction) }).parse(pact);
  return interactions.map((it) => ({ ...it, provider }));
}

/** In the spec's order, except that `createGroup` leads: the group that it makes is the one that the run writes in. */
export function interactionsFor(generation: Generation): Interaction[] {
  const rank = ({ comments: { operation } }: Interaction): number =>
    operation === "createGroup" ? -1 : OPERATION_IDS.indexOf(operation);
  return [...readPact("current"), ...readPact("later"), ...(generation === "older" ? readPact("older") : [])].sort(
    (a, b) => rank(a) - rank(b),
  );
}
