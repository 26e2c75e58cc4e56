import { labelOf } from "../../client/payload-text.ts";
import { type Payload, PayloadType } from "../../client/payload.ts";

const TURN_TYPES = new Set<Payload["type"]>([
  PayloadType.TEXT,
  PayloadType.IMAGE,
  PayloadType.GIF,
  PayloadType.VOICE,
  PayloadType.VIDEO,
  PayloadType.FILE,
  PayloadType.FORWARD,
  PayloadType.RICH_TEXT,
  PayloadType.CARD,
]);

/** Locations, contacts, notices, commands, changes to GROUP.md and unknown kinds start no turn. */
export function startsTurn(payload: Payload): boolean {
  return TURN_TYPES.has(payload.type) && !payload.event && labelOf(payload).trim() !== "";
}
