import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { type Json, parseExact, stringifyExact } from "../../../src/cli/verify/exact-json.ts";
import { CONSUMER, PROVIDERS } from "../../../src/cli/verify/pact.ts";
import type { Contract } from "./contract.ts";

const pactSchema = z.object({
  interactions: z.array(z.object({ description: z.string(), response: z.custom<Record<string, Json>>() })),
});

function literalBody({ body, text }: Contract["response"]): Json | undefined {
  if (body === null) return { content: "null", contentType: "application/json", encoded: "json" };
  return text === undefined ? undefined : { content: text, contentType: "text/plain", encoded: false };
}

/**
 * Pact's mock server sends a body of `null`, and one of plain text, but writes the first as no body and the second as
 * any text. Either would hold for every answer, so they are written here in the forms that its verifier compares.
 */
export async function writeLiteralBodies(contracts: Contract[], dir: string): Promise<void> {
  for (const provider of Object.values(PROVIDERS)) {
    const file = join(dir, `${CONSUMER}-${provider}.json`);
    const pact = parseExact(await readFile(file, "utf8")) ?? null;
    for (const { description, response } of pactSchema.parse(pact).interactions) {
      const body = literalBody(contracts.find((contract) => contract.description === description)?.response ?? {});
      if (body === undefined) continue;
      response["body"] = body;
      delete response["matchingRules"];
    }
    await writeFile(file, `${stringifyExact(pact, 2)}\n`);
  }
}
