import {
  type MessagePresentation,
  normalizeMessagePresentation,
  renderMessagePresentationFallbackText,
} from "openclaw/plugin-sdk/interactive-runtime";
import type { Card } from "../../client/cards/cards.ts";
import { type Channel, groupOf } from "../../client/target.ts";
import type { Bot } from "../bot.ts";
import { cardOf } from "./render.ts";

/** A card, and what is sent where cards are off or this one is refused. */
export interface Offer {
  card: Card;
  asText: string;
}

interface Offering {
  channel: Channel;
  /** The person whose turn it is. */
  asker: string | undefined;
  isHosts?: boolean;
  /** The text form, if its author wrote one. */
  asText?: string | undefined;
}

/** Nothing if the value is no presentation, or an empty one. */
export function offerOf(
  bot: Bot,
  value: unknown,
  { channel, asker, isHosts = false, asText }: Offering,
): Offer | undefined {
  const presentation: MessagePresentation | undefined = normalizeMessagePresentation(value);
  if (!presentation) return undefined;
  const asked = groupOf(channel) === undefined ? channel.channel_id : asker;
  return {
    card: cardOf(presentation, { asked, isHosts, say: (phrase) => bot.say(phrase) }),
    asText: asText || renderMessagePresentationFallbackText({ presentation }),
  };
}
