import { endsName, usableEntities } from "../../client/mentions.ts";
import type { Message } from "../../client/message.ts";
import { labelOf } from "../../client/payload-text.ts";
import { type Payload, PayloadType } from "../../client/payload.ts";
import type { Channel } from "../../client/target.ts";
import { tidy } from "../../util/text.ts";
import type { Person } from "../asker.ts";
import type { Identity } from "../state.ts";

/** How a message addresses the bot. `rest` is its text without a leading mention of the bot. */
export interface Addressing {
  by: "name" | "everyone" | "nobody";
  rest: string;
}

/** A message that may start a turn, before its admission. */
export interface Candidate {
  asker: Person;
  message: Message;
  channel: Channel;
  addressing: Addressing;
  /** Set if the message only stands for a press or a scheduled job. */
  madeUp?: "press" | "job";
}

function findName(text: string, name: string): { start: number; end: number } | undefined {
  if (name === "") return undefined;
  const escaped = name.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  for (const { index, 0: found } of text.matchAll(new RegExp(`(?<!\\S)[@＠]${escaped}`, "giu"))) {
    if (endsName(text, index + found.length)) return { start: index, end: index + found.length };
  }
  return undefined;
}

export function addressingOf(payload: Payload, { botId, botName }: Identity): Addressing {
  const text = payload.type === PayloadType.TEXT || payload.type === PayloadType.RICH_TEXT ? labelOf(payload) : "";
  const { uids = [], all, humans, ais } = payload.mention ?? {};
  const entities = usableEntities(text, payload.mention);
  const entity = entities.find(({ uid }) => uid === botId);
  const span = entity
    ? { start: entity.offset, end: entity.offset + entity.length }
    : (findName(text, botId) ?? findName(text, botName));
  // The text counts only when there is no data: with data, "@Pip" may be another member of the same name.
  // With `ais` the apps put every bot in `uids`, which then names none.
  const named =
    entities.length > 0 ? entity !== undefined : uids.length > 0 && !ais ? uids.includes(botId) : span !== undefined;
  const leads = named && span !== undefined && text.slice(0, span.start).trim() === "";
  const rest = (leads ? text.slice(span.end) : text).trim();
  if (named) return { by: "name", rest };
  return { by: ais || (all && !humans) ? "everyone" : "nobody", rest };
}

/** A command as typed on any keyboard, such as `／ＮＥＷ`, in the form that the host knows. */
export function commandIn(text: string): string | undefined {
  const [, word, rest = ""] = /^([/／]\S+)(.*)$/su.exec(text) ?? [];
  const command = word === undefined ? undefined : tidy(word);
  return command !== undefined && /^\/[a-z][\w:@-]*$/i.test(command) ? command + rest : undefined;
}
