import { z } from "zod";

// Made once, because zod compiles each new schema when it is first used.
const anyObject = z.looseObject({});

/** The fields of a JSON object, or `undefined` for any other value. */
export function fieldsOf(json: unknown): Record<string, unknown> | undefined {
  return typeof json === "object" ? anyObject.safeParse(json).data : undefined;
}
