import { labelOf, spokenTypeOf } from "../../client/payloads/payload-text.ts";
import { type Payload, PayloadType } from "../../client/payloads/payload.ts";

/** Locations, contacts, notices, commands, changes to GROUP.md and unknown kinds start no turn. */
export function startsTurn(payload: Payload): boolean {
  const type = spokenTypeOf(payload);
  const isAnswered = type !== undefined && type !== PayloadType.LOCATION && type !== PayloadType.CONTACT;
  return isAnswered && !payload.event && labelOf(payload).trim() !== "";
}
