import { z } from "zod";
import { parseJson } from "../../util/json.ts";
import { DmworkResponseError } from "../errors.ts";
import type { Answer, Operation, OperationId } from "./operation.ts";
import { describeIssue } from "../options.ts";
import { foreignAnswer, type HttpReply } from "./refusal.ts";

const compiled = new WeakMap<z.ZodType, z.ZodType>();

/** A compiled schema says yes or no without copying the answer, which counts when hundreds of lists arrive together. */
export function fits(schema: z.ZodType, body: unknown): boolean {
  const quick = compiled.get(schema) ?? z.compile(schema);
  compiled.set(schema, quick);
  return z.validate(quick, body);
}

/** The body of a reply that succeeded. Throws if it is not what the spec says. */
export function checkedAnswer<Id extends OperationId>(operation: Operation, reply: HttpReply): Answer<Id> {
  const body = parseJson(reply.text);
  if (body === undefined) throw foreignAnswer(operation, reply);
  const { answer: schema } = operation;
  const error = schema && !fits(schema, body) ? schema.safeParse(body).error : undefined;
  if (error) {
    const message = `the answer does not match the Bot API (${describeIssue(error)}). Run \`dmwork-bot verify\` against this server.`;
    const facts = { operation: operation.id, outcomeUnknown: !operation.safeToRepeat };
    throw new DmworkResponseError("bad_response", message, facts);
  }
  // The schema and the type come from the same place in the spec.
  return body as Answer<Id>;
}
