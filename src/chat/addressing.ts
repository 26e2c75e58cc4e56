import { endsName, usableEntities } from "../client/payloads/mentions.ts";
import { labelOf } from "../client/payloads/payload-text.ts";
import { type Payload, PayloadType } from "../client/payloads/payload.ts";
import { tidy } from "../util/text.ts";
import type { Span } from "./edits.ts";

export interface BotNames {
  botId: string;
  botName: string;
}

/** What a message says to the bot. */
export interface Addressing {
  by: "name" | "everyone" | "nobody";
  /** What was typed, without the mention of the bot. It is empty for any other kind of message. */
  rest: string;
  /** Set if `rest` is a command. */
  command?: { name: string; args: string };
  /** Set for `/command@other`, which is another bot's. */
  isAnothers?: true;
}

const NAME = String.raw`[\p{L}\p{N}_＿][\p{L}\p{M}\p{N}_＿－-]{0,63}`;
const COMMAND = new RegExp(String.raw`^[\u200b-\u200f\u2060]*[/／](${NAME})(?=$|[\s@＠])`, "u");
const BARE_NAME = new RegExp(`^/?(${NAME})$`, "u");

/** The form in which commands are compared, or `undefined` for a name that nobody could type as one. */
export function commandKey(name: string): string | undefined {
  return BARE_NAME.exec(tidy(name))?.[1]?.toLowerCase();
}

function findName(text: string, name: string): Span | undefined {
  if (name === "") return undefined;
  const escaped = name.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  for (const { index, 0: found } of text.matchAll(new RegExp(`(?<!\\S)[@＠]${escaped}`, "giu"))) {
    if (endsName(text, index + found.length)) return { start: index, end: index + found.length };
  }
  return undefined;
}

/** Where the text has `@` and the bot's uid or name. */
function findBot(text: string, { botId, botName }: BotNames): Span | undefined {
  return findName(text, botId) ?? findName(text, botName);
}

/** Whether a message mentions the bot itself, and where. `text` is empty unless the message is a typed one. */
function mentionOfBot(payload: Payload, bot: BotNames): { text: string; named: boolean; span: Span | undefined } {
  const text = payload.type === PayloadType.TEXT || payload.type === PayloadType.RICH_TEXT ? labelOf(payload) : "";
  const { uids = [], ais } = payload.mention ?? {};
  const entities = usableEntities(text, payload.mention);
  const entity = entities.find(({ uid }) => uid === bot.botId);
  const span = entity ? { start: entity.offset, end: entity.offset + entity.length } : findBot(text, bot);
  // The text counts only when there is no data: with data, "@Pip" may be another member of the same name.
  // With `ais` the apps put every bot in `uids`, which then names none.
  const named =
    entities.length > 0
      ? entity !== undefined
      : uids.length > 0 && !ais
        ? uids.includes(bot.botId)
        : span !== undefined;
  return { text, named, span: named ? span : undefined };
}

function without(text: string, { start, end }: Span): string {
  const [before, after] = [text.slice(0, start), text.slice(end)];
  if (before.trim() === "") return after.replace(/^\s*[,，:：、]/, "");
  return before.endsWith(" ") && /^[\s,.!?，。！？]/.test(after) ? before.slice(0, -1) + after : before + after;
}

/** How a message addresses the bot: with a mention, as `/command@bot`, as part of everyone, or not at all. */
export function addressingOf(payload: Payload, bot: BotNames): Addressing {
  const { text: typed, named, span } = mentionOfBot(payload, bot);
  const { all, humans, ais, entities } = payload.mention ?? {};
  const by = named ? "name" : ais || (all && !humans) ? "everyone" : "nobody";
  const rest = (span ? without(typed, span) : typed).trim();
  const [word, written = ""] = COMMAND.exec(rest) ?? [];
  const name = commandKey(written);
  if (word === undefined || name === undefined) return { by, rest };

  const tail = rest.slice(word.length);
  if (!/^[@＠]/.test(tail)) return { by, rest, command: { name, args: tail.trim() } };
  const suffix = findBot(tail, bot);
  // With an entity, the app has said who is meant, and the bot's own would have been taken out above.
  const hasEntity = entities?.some(({ offset }) => offset === typed.indexOf(tail));
  if (suffix?.start !== 0 || hasEntity) return { by, rest, isAnothers: true };
  const args = tail.slice(suffix.end);
  return { by: "name", rest: word + args, command: { name, args: args.trim() } };
}
