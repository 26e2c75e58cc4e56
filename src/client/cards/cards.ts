import { z } from "zod";
import { DISPLAY_PROFILE, inspectCard, INTERACTIVE_PROFILE, KNOWN_RULES } from "./card-check.ts";
import { asReceived } from "./card-gate.ts";
import type { AdaptiveCard } from "./card-types.ts";
import { DmworkCardError } from "../errors.ts";
import { OpenCards } from "./open-cards.ts";
import type { Schemas } from "../transport/operation.ts";
import { type CallOptions, parseInput } from "../options.ts";
import { type SendOptions, withExtras } from "../sending/outgoing.ts";
import { type CardPayload, PayloadType } from "../payloads/payload.ts";
import { Sender } from "../sending/sender.ts";
import { parseTarget, type Target } from "../target.ts";
import type { Transport } from "../transport/transport.ts";

/** Any Adaptive Card, checked only when it is sent. `type` and `version` may be left out. `AdaptiveCard` has the exact types. */
export interface Card {
  body?: readonly object[] | undefined;
  actions?: readonly object[] | undefined;
  [field: string]: unknown;
}

export interface FrameOptions extends CallOptions, Pick<SendOptions, "fields" | "visibles"> {
  /** Must be higher than the card's last, so that a frame that comes late is refused with `card_seq_conflict`. */
  cardSeq?: number | undefined;
  /** Keeps the frame out of the card's list of revisions, which members can read. */
  transient?: boolean | undefined;
}

const frameOptionsSchema = z.object({
  cardSeq: z.int("must be a whole number").optional(),
  transient: z.boolean("must be true or false").optional(),
});

/** Chooses the lowest profile that holds the card, which the most apps can show. */
export function payloadOfCard(card: Card): CardPayload {
  if (typeof card !== "object" || card === null || Array.isArray(card)) {
    throw new DmworkCardError("card_invalid", "card", "it is not an object. Write { body: [...], actions: [...] }.");
  }
  const { card_version } = KNOWN_RULES;
  const whole = { type: "AdaptiveCard", version: card_version, ...card };
  const payload = { type: PayloadType.CARD, card_version, profile: DISPLAY_PROFILE, card: whole };
  try {
    inspectCard(asReceived(payload), KNOWN_RULES);
    return payload;
  } catch {
    // Any other fault is found again, and reported, when the card is sent.
    return { ...payload, profile: INTERACTIVE_PROFILE };
  }
}

/**
 * Adaptive Cards. A card that the server would refuse throws a `DmworkCardError`, which says where and why.
 *
 * @example
 * const { message_id } = await client.cards.send("group:g1", { body: [{ type: "TextBlock", text: "Building…" }] });
 * await client.cards.replace("group:g1", message_id, { body: [{ type: "TextBlock", text: "Built." }] });
 */
export class Cards {
  /** The cards on which a press is expected soon. */
  readonly open: OpenCards = new OpenCards();
  readonly #transport: Transport;
  readonly #sender: Sender;

  constructor(transport: Transport) {
    this.#transport = transport;
    this.#sender = new Sender(transport, this.open);
  }

  /** Whether cards are on, and what they may hold. */
  profile(options?: CallOptions): Promise<Schemas["CardProfile"]> {
    return this.#transport.call("getCardProfile", {}, options);
  }

  /** Posts a card. History, search and push keep this first frame for good. */
  async send(
    target: Target,
    card: AdaptiveCard | Card,
    options?: Omit<SendOptions, "onBehalfOf">,
  ): Promise<Schemas["SendResult"]> {
    return this.#sender.send(target, payloadOfCard(card), options);
  }

  /** Replaces the whole of what a card shows. A frame holds 65,535 bytes, with its text counted twice. */
  async replace(
    target: Target,
    messageId: string,
    card: AdaptiveCard | Card,
    options: FrameOptions = {},
  ): Promise<void> {
    const { cardSeq: card_seq, transient } = parseInput(frameOptionsSchema, options);
    const frame = withExtras({ ...payloadOfCard(card), card_seq, transient }, options);
    await this.#sender.edit(target, messageId, frame, options);
  }

  /** Erases the earlier versions of one of the bot's cards. */
  async clearRevisions(target: Target, messageId: string, options?: CallOptions): Promise<Schemas["RevisionsCleared"]> {
    const body = { ...parseTarget(target), message_id: messageId };
    return this.#transport.call("clearCardRevisions", { body }, options);
  }
}
