import { endsName, usableEntities } from "./mentions.ts";
import { labelOf } from "./payload-text.ts";
import { type Payload, PayloadType } from "./payload.ts";

export interface BotNames {
  botId: string;
  botName: string;
}

interface Span {
  start: number;
  end: number;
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
export function findBot(text: string, { botId, botName }: BotNames): Span | undefined {
  return findName(text, botId) ?? findName(text, botName);
}

/** Whether a message mentions the bot itself, and where. `text` is empty unless the message is a typed one. */
export function mentionOfBot(
  payload: Payload,
  bot: BotNames,
): { text: string; named: boolean; span: Span | undefined } {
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
