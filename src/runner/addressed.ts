import { type BotNames, findBot, mentionOfBot } from "../client/addressing.ts";
import { isMarkedAsAnothers } from "../client/authorship.ts";
import { laterPayloadOf } from "../client/later-payloads.ts";
import type { Message } from "../client/message.ts";
import { labelOf, spokenTypeOf } from "../client/payload-text.ts";
import { type Payload, PayloadType } from "../client/payload.ts";
import { ChannelType, isId } from "../client/target.ts";
import { tidy } from "../util/text.ts";

/** What a message says to the bot. */
export interface Addressed {
  text: string;
  command?: { name: string; args: string };
}

const NAME = String.raw`[\p{L}\p{N}_＿][\p{L}\p{M}\p{N}_＿－-]{0,63}`;
const COMMAND = new RegExp(String.raw`^[\u200b-\u200f\u2060]*[/／](${NAME})(?=$|[\s@＠])`, "u");
const BARE_NAME = new RegExp(`^/?(${NAME})$`, "u");

/** The form in which commands are compared, or `undefined` for a name that nobody could type as one. */
export function commandKey(name: string): string | undefined {
  return BARE_NAME.exec(tidy(name))?.[1]?.toLowerCase();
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

function without(text: string, { start, end }: { start: number; end: number }): string {
  const [before, after] = [text.slice(0, start), text.slice(end)];
  if (before.trim() === "") return after.replace(/^\s*[,，:：、]/, "");
  return before.endsWith(" ") && /^[\s,.!?，。！？]/.test(after) ? before.slice(0, -1) + after : before + after;
}

/** Undefined unless someone wrote the message to the bot: in a DM, with a mention, or as `/command@bot`. */
export function readAddressed(message: Message, bot: BotNames): Addressed | undefined {
  if (!isFromSomeone(message, bot.botId)) return undefined;
  const { payload } = message;
  const { text: typed, named, span } = mentionOfBot(payload, bot);
  const isAddressed = named || message.channel_type === ChannelType.DM;
  const text = (span ? without(typed, span) : labelOf(payload)).trim();
  const isTyped = payload.type === PayloadType.TEXT || payload.type === PayloadType.RICH_TEXT;
  const [word, written = ""] = (isTyped && COMMAND.exec(text)) || [];
  const name = commandKey(written);
  if (word === undefined || name === undefined) return isAddressed ? { text } : undefined;

  const rest = text.slice(word.length);
  if (!/^[@＠]/.test(rest)) return isAddressed ? { text, command: { name, args: rest.trim() } } : undefined;
  const suffix = findBot(rest, bot);
  // With an entity, the app has said who is meant, and the bot's own would have been taken out above.
  const isAnothers = payload.mention?.entities?.some(({ offset }) => offset === typed.indexOf(rest));
  if (suffix?.start !== 0 || isAnothers) return undefined;
  const args = rest.slice(suffix.end);
  return { text: word + args, command: { name, args: args.trim() } };
}
