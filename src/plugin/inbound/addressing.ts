import { mentionOfBot } from "../../client/addressing.ts";
import type { Message } from "../../client/message.ts";
import type { Payload } from "../../client/payload.ts";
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

export function addressingOf(payload: Payload, identity: Identity): Addressing {
  const { text, named, span } = mentionOfBot(payload, identity);
  const { all, humans, ais } = payload.mention ?? {};
  const leads = span !== undefined && text.slice(0, span.start).trim() === "";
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
