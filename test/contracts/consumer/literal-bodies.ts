import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { type Json, parseExact, stringifyExact } from "../../../src/cli/verify/exact-json.ts";
import { CONSUMER, PROVIDERS } from "../../../src/cli/verify/pact.ts";
import { type Contract, NONE } from "./contract.ts";

const pactSchema = z.object({
  interactions: z.array(z.object({ description: z.string(), response: z.custom<Record<string, Json>>() })),
});

const rule = (matcher: Json): Json => ({ $: { combine: "AND", matchers: [matcher] } });

/** The client reads a coded refusal by its code, whatever the HTTP status. Only its pacing looks for a 429. */
function isCodedRefusal({ status, body }: Contract["response"]): boolean {
  return status !== 429 && body instanceof Object && "error" in body;
}

function mend(response: Record<string, Json>, wanted: Contract["response"]): void {
  if (wanted.body === NONE) {
    response["body"] = { content: "null", contentType: "application/json", encoded: "json" };
    response["matchingRules"] = { body: rule({ match: "regex", regex: NONE["regex"] as string }) };
  } else if (wanted.text !== undefined) {
    response["body"] = { content: wanted.text, contentType: "text/plain", encoded: false };
    delete response["matchingRules"];
  } else if (isCodedRefusal(wanted)) {
    response["matchingRules"] = { ...(response["matchingRules"] as object), status: rule({ match: "statusCode", status: "error" }) };
  }
}

/**
 * Pact's mock server sends a body of `null`, and one of plain text, but writes the first as no body and the second as
 * any text. Either would hold for every answer, so they are written here in the forms that its verifier compares. So is
 * the rule that lets a coded refusal have any error status.
 */
export async function writeLiteralBodies(contracts: Contract[], dir: string): Promise<void> {
  for (const provider of Object.values(PROVIDERS)) {
    const file = join(dir, `${CONSUMER}-${provider}.json`);
    const pact = parseExact(await readFile(file, "utf8")) ?? null;
    for (const { description, response } of pactSchema.parse(pact).interactions)
      mend(response, contracts.find((contract) => contract.description === description)?.response ?? {});
    await writeFile(file, `${stringifyExact(pact, 2)}\n`);
  }
}
