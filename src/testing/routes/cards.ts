import { z } from "zod";
import { decodePayload, PayloadType } from "../../client/payload.ts";
import { invalid, refuse } from "../refusals.ts";
import { messageAddress, storedMessage } from "./access.ts";
import { bodyOf, type Call, type Routes } from "./route.ts";

const PROFILES = ["octo/v1", "octo/v2"];
const CARD_VERSION = "1.5";

const cardPayload = z.object({
  card_version: z.literal(CARD_VERSION),
  profile: z.enum(PROFILES),
  card: z.object({ type: z.literal("AdaptiveCard") }),
});

/** Checks a card's envelope, but not its elements. */
export function checkCard({ world }: Call, payload: Record<string, unknown>): void {
  if (world.generation === "older" || payload["type"] !== PayloadType.CARD) return;
  if (!world.features.cards) refuse("card_disabled");
  if (!cardPayload.safeParse(payload).success) refuse("card_invalid");
}

export const cardRoutes = {
  getCardProfile: ({ world }) => ({
    actions: ["Action.OpenUrl", "Action.ToggleVisibility", "Action.CopyToClipboard"],
    card_version: CARD_VERSION,
    elements: "TextBlock RichTextBlock Image ImageSet Container ColumnSet FactSet Table ActionSet".split(" "),
    enabled: world.features.cards,
    inputs: ["Text", "Toggle", "ChoiceSet", "Number", "Date", "Time"].map((kind) => `Input.${kind}`),
    limits: {
      max_copy_text_bytes: 4096,
      max_depth: 16,
      max_input_text_bytes: 4096,
      max_inputs_bytes: 16_384,
      max_nodes: 200,
      max_payload_bytes: 524_288,
    },
    profiles: PROFILES,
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
