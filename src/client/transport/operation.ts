import type { FetchOptions } from "openapi-fetch";
import type { z } from "zod";
import { OPERATIONS } from "../../../generated/operations.ts";
import type { components, operations } from "../../../generated/types.ts";

export type OperationId = keyof typeof OPERATIONS;

/** The spec's named shapes, such as `Schemas["GroupMember"]`. */
export type Schemas = components["schemas"];

export type OperationInput<Id extends OperationId> = Pick<FetchOptions<operations[Id]>, "params" | "body">;

export type Answer<Id extends OperationId> = operations[Id]["responses"] extends {
  200: { content: { "application/json": infer Body } };
}
  ? Body
  : never;

/** What the spec says of an operation that the transport must know. */
export interface Operation {
  id: string;
  method: string;
  path: string;
  safeToRepeat: boolean;
  permanentCodes: readonly string[];
  currentOnly: boolean;
  laterOnly: boolean;
  rateLimit: "address" | "bot";
  answer: z.ZodType | undefined;
}

export function operationById(id: OperationId): Operation {
  return { id, ...OPERATIONS[id] };
}

/** A route that the spec does not know is never repeated. */
export function operationByRoute(method: string, path: string): Operation {
  for (const [id, operation] of Object.entries(OPERATIONS)) {
    if (operation.method === method && operation.path === path) return { id, ...operation };
  }
  const facts = { safeToRepeat: false, permanentCodes: [], currentOnly: false, laterOnly: false, answer: undefined };
  return { id: `${method} ${path}`, method, path, rateLimit: "address", ...facts };
}
