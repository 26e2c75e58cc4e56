import { addressingOf, type BotNames } from "../chat/addressing.ts";
import { isMarkedAsAnothers } from "../client/authorship.ts";
import { laterPayloadOf } from "../client/payloads/later-payloads.ts";
import type { Message } from "../client/message.ts";
import { labelOf, spokenTypeOf } from "../client/payloads/payload-text.ts";
import { type Payload, PayloadType } from "../client/payloads/payload.ts";
import { ChannelType, isId } from "../client/target.ts";

/** What a message says to the bot. */
export interface Addressed {
  text: string;
  command?: { name: string; args: string };
}

/** A kind that this package does not know was still sent by someone, who waits for an answer. */
function isSaid(payload: Payload): boolean {
  return spokenTypeOf(payload) !== undefined || (payload.type === "unknown" && !laterPayloadOf(payload));
}

function isFromSomeone(message: Message, botId: string): boolean {
  const { from_uid: uid, channel_type, channel_id, payload } = message;
  if (!isId(uid) || uid === botId || isMarkedAsAnothers(message) || !isSaid(payload)) return false;
  // An answer in a group would show everyone what only some were to see.
  return channel_type === ChannelType.DM ? channel_id === uid : !payload.visibles?.length;
}

/** Undefined unless someone wrote the message to the bot: in a DM, with a mention, or as `/command@bot`. */
export function readAddressed(message: Message, bot: BotNames): Addressed | undefined {
  if (!isFromSomeone(message, bot.botId)) return undefined;
  const { payload } = message;
  const { by, rest, command, isAnothers } = addressingOf(payload, bot);
  if (isAnothers || (by !== "name" && message.channel_type !== ChannelType.DM)) return undefined;
  const isTyped = payload.type === PayloadType.TEXT || payload.type === PayloadType.RICH_TEXT;
  return { text: isTyped ? rest : labelOf(payload).trim(), ...(command && { command }) };
}
