import { z } from "zod";
import { type CardRules, inspectCard, KNOWN_RULES } from "./card-check.ts";
import { DmworkCardError } from "../errors.ts";
import type { Schemas } from "../transport/operation.ts";
import { forwardedBytes, MAX_EDIT_BYTES, payloadJson } from "../sending/outgoing.ts";
import type { CardPayload } from "../payloads/payload.ts";

type Use = "send" | "edit";

/** The payload as the server will read it: without `undefined`, and with half a surrogate pair replaced. */
export function asReceived(payload: CardPayload): Record<string, unknown> {
  const mend = (_key: string, value: unknown): unknown =>
    typeof value === "string" ? value.replace(/\p{Cs}/gu, "\ufffd") : value;
  return z.looseObject({}).parse(JSON.parse(payloadJson(payload), mend));
}

/** Gives whether the card has a button that reaches the bot. */
export function checkCard(payload: CardPayload, use: Use, rules: CardRules = KNOWN_RULES): boolean {
  const received = asReceived(payload);
  const { hasSubmit, text } = inspectCard(received, rules);
  const bytes = forwardedBytes(JSON.stringify({ ...received, space_id: undefined, plain: text }));
  const limit = Math.min(rules.limits.max_payload_bytes, use === "edit" ? MAX_EDIT_BYTES : Infinity);
  if (bytes <= limit) return hasSubmit;
  const cause = `it comes to at least ${bytes} bytes, since the server stores its text twice`;
  const holder = use === "edit" ? "an edit" : "a message";
  const fix = "Shorten it, or send the text as a message of its own";
  throw new DmworkCardError("payload_too_large", "card", `${cause}, and ${holder} holds ${limit}. ${fix}.`);
}

/**
 * Like `checkCard`, but a fault stands only if it is one by the server's own profile too, since a later server may
 * allow more. A good card costs no request.
 */
export async function admitCard(
  payload: CardPayload,
  use: Use,
  fetchProfile: () => Promise<Schemas["CardProfile"]>,
): Promise<boolean> {
  try {
    return checkCard(payload, use);
  } catch (error) {
    if (!(error instanceof DmworkCardError)) throw error;
  }
  const profile = await fetchProfile().catch(() => undefined);
  // With no profile to go by, or with cards off, the server's own answer is the true one.
  return profile?.enabled ? checkCard(payload, use, profile) : false;
}
