import type { Schemas } from "../../client/transport/operation.ts";
import { decodePayload, PayloadType } from "../../client/payloads/payload.ts";
import { isValidCard, plainOf, PROFILE, serverJson } from "../cards/rules.ts";
import { invalid, refuse } from "../refusals.ts";
import type { World } from "../world.ts";
import { messageAddress, storedMessage } from "./access.ts";
import { bodyOf, type Call, type Routes } from "./route.ts";

type Fields = Record<string, unknown>;

const NO_TEMPLATES = { supported: false, wire: "template-ref/v1", templates: [] };

/** The older generation knows no cards, and stores one like any other payload. */
export function isCard({ world }: Call, payload: Fields): boolean {
  return world.generation === "current" && payload["type"] === PayloadType.CARD;
}

function switchesOf({ features: { cards, cardsAllowed = "all" } }: World): Schemas["CardSwitches"] {
  return {
    card_enabled: cards,
    display_enabled: cards && cardsAllowed !== "none",
    interaction_enabled: cards && cardsAllowed === "all",
    reasoning_enabled: false,
    reasoning_template_ref: null,
  };
}

/** Refuses a card, or gives it as the server stores it. */
export function acceptCard({ world }: Call, payload: Fields, onBehalfOf = ""): Fields {
  if (!world.features.cards) refuse("card_disabled");
  if (onBehalfOf !== "") refuse("card_obo_forbidden");
  if (!isValidCard(payload)) refuse("card_invalid");
  const needed = payload["profile"] === "octo/v1" ? "display_enabled" : "interaction_enabled";
  if (world.isLater && !switchesOf(world)[needed]) refuse("card_invalid");
  const whole = { ...payload, plain: plainOf(payload) };
  for (const form of [payload, whole]) requireCardSize(form);
  return whole;
}

export function requireCardSize(payload: Fields): void {
  if (Buffer.byteLength(serverJson(payload)) > PROFILE.limits.max_payload_bytes) refuse("card_invalid");
}

export const cardRoutes = {
  getCardProfile: ({ world }) => ({
    ...PROFILE,
    enabled: world.features.cards,
    ...(world.isLater && { config: switchesOf(world), templating: NO_TEMPLATES }),
  }),

  clearCardRevisions(call) {
    if (!call.world.features.cards) refuse("card_disabled");
    const entry = storedMessage(call, bodyOf(call, messageAddress));
    if (entry.from_uid !== call.bot.uid) refuse("card_revision_clear_forbidden");
    if (decodePayload(entry.body).type !== PayloadType.CARD) invalid("message_id");
    const cleared = entry.edits ?? 0;
    entry.edits = 0;
    return { cleared };
  },
} satisfies Partial<Routes>;
