import { addressingOf, type BotNames } from "../chat/addressing.ts";
import { isMarkedAsAnothers } from "../client/authorship.ts";
import { attachmentsOf } from "../client/payloads/attachments.ts";
import { laterPayloadOf } from "../client/payloads/later-payloads.ts";
import type { Message } from "../client/message.ts";
import { labelOf, spokenTypeOf } from "../client/payloads/payload-text.ts";
import {
  type FilePayload,
  type ImagePayload,
  type Payload,
  PayloadType,
  type RecordingPayload,
  type TextPayload,
} from "../client/payloads/payload.ts";
import { ChannelType, isId } from "../client/target.ts";

/** What a message says to the bot. */
export interface Addressed {
  text: string;
  /** The words that were typed beside a picture or a file. */
  caption?: string;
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

function isText({ type }: Payload): boolean {
  return type === PayloadType.TEXT || type === PayloadType.RICH_TEXT;
}

function hasCaption(payload: Payload): payload is FilePayload | ImagePayload | RecordingPayload {
  return attachmentsOf(payload).length > 0 && "caption" in payload && typeof payload.caption === "string";
}

/** The typed words of a message with pictures or files, as a text of their own. Its mentions keep their offsets. */
function typedBeside(payload: Payload): TextPayload | undefined {
  const { mention } = payload;
  if (hasCaption(payload)) return { type: PayloadType.TEXT, content: payload.caption ?? "", mention };
  if (payload.type !== PayloadType.RICH_TEXT || attachmentsOf(payload).length === 0) return undefined;
  const blanked = payload.content.map((part) => {
    const shown = labelOf({ type: PayloadType.RICH_TEXT, content: [part] });
    return part.type === "image" || part.type === "file" ? " ".repeat(shown.length) : shown;
  });
  return { type: PayloadType.TEXT, content: blanked.join(""), mention };
}

/** Undefined unless someone wrote the message to the bot: in a DM, with a mention, or as `/command@bot`. */
export function readAddressed(message: Message, bot: BotNames): Addressed | undefined {
  if (!isFromSomeone(message, bot.botId)) return undefined;
  const { payload } = message;
  const beside = typedBeside(payload);
  const { by, rest, command, isAnothers } = addressingOf(beside ?? payload, bot);
  if (isAnothers || (by !== "name" && message.channel_type !== ChannelType.DM)) return undefined;
  const asked = command && { command };
  if (!beside) return { text: isText(payload) ? rest : labelOf(payload).trim(), ...asked };
  const text = hasCaption(payload) ? labelOf({ ...payload, caption: rest }).trim() : addressingOf(payload, bot).rest;
  return { text, caption: rest, ...asked };
}

/** The sender's own words. A forward, a location and the like have only a label. */
export function typedWordsOf({ payload }: Message, { text, caption }: Addressed): string | undefined {
  return caption ?? (isText(payload) ? text : undefined);
}
