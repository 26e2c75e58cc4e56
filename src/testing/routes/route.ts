import { randomUUID } from "node:crypto";
import { z } from "zod";
import type { Answer, OperationId } from "../../client/transport/operation.ts";
import type { RecordedRequest } from "../records.ts";
import { invalid } from "../refusals.ts";
import type { State } from "../state.ts";
import type { Bot } from "../world.ts";

/** An authenticated request. */
export interface Call extends State {
  bot: Bot;
  params: Record<string, string>;
  query: Record<string, string>;
  headers: RecordedRequest["headers"];
  bytes: Buffer;
  /** The body, or `undefined` if it is not JSON. */
  json: unknown;
  /** Fires when the caller gives up. */
  signal: AbortSignal;
}

/** A route answers with its operation's body from the spec, or throws a `Refusal`. */
export type Routes = {
  [Id in OperationId]: (call: Call) => Answer<Id> | Response | Promise<Answer<Id>>;
};

export const DONE = { status: 200 } as const;

// Random, so that no name or text that a caller sends is taken for an id.
const INT64_MARK = `${randomUUID()}:`;
const MARKED_INT64 = new RegExp(`"${INT64_MARK}(-?\\d+)"`, "g");

/** Marks an id that the server writes as a bare number. */
export function int64(id: string): string {
  return INT64_MARK + id;
}

export function toJson(answer: unknown): string {
  return JSON.stringify(answer).replace(MARKED_INT64, "$1");
}

/** As in the server's decoder, an absent or null field has its zero value, and a wrong type fails the whole body. */
export function orZero<Value>(schema: z.ZodType<Value>, zero: Value): z.ZodType<Value> {
  return schema.nullish().transform((value) => value ?? zero);
}

export const text = orZero(z.string(), "");
export const integer = orZero(z.int(), 0);
export const texts = orZero(z.array(z.string()), []);
export const address = z.object({ channel_id: text, channel_type: orZero(z.int().min(0).max(255), 0) });

export function bodyOf<Body>({ json }: Call, schema: z.ZodType<Body>): Body {
  return schema.safeParse(json).data ?? invalid();
}

export function required(value: string | undefined, field: string): string {
  return value?.trim() ? value : invalid(field);
}

/** A page size, with the route's default for anything but a positive number. */
export function limitOf(value: string | number | undefined, fallback: number, max: number): number {
  const limit = Number(value);
  return Number.isInteger(limit) && limit > 0 ? Math.min(limit, max) : fallback;
}

/** The fields of a multipart body. Any other body has none. */
export function formOf({ bytes, headers }: Call): Promise<FormData> {
  const body = new Response(bytes, { headers: { "content-type": headers["content-type"] ?? "" } });
  return body.formData().catch(() => new FormData());
}

export function requiredFile(form: FormData, field: string): File {
  const value = form.get(field);
  return value instanceof File ? value : invalid(field);
}
