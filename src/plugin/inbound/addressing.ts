import type { Addressing } from "../../chat/addressing.ts";
import type { Message } from "../../client/message.ts";
import type { Channel } from "../../client/target.ts";
import { tidy } from "../../util/text.ts";
import type { Person } from "../asker.ts";

/** A message that may start a turn, before its admission. */
export interface Candidate {
  asker: Person;
  message: Message;
  channel: Channel;
  addressing: Addressing;
  /** Set if the message only stands for a press or a scheduled job. */
  standsFor?: "press" | "job";
}

/** A command as typed on any keyboard, such as `／ＮＥＷ`, in the form that the host knows. */
export function commandIn(text: string): string | undefined {
  const [, word, rest = ""] = /^[\u200b-\u200f\u2060]*([/／]\S+)(.*)$/su.exec(text) ?? [];
  const command = word === undefined ? undefined : tidy(word);
  return command !== undefined && /^\/[a-z][\w:@-]*$/i.test(command) ? command + rest : undefined;
}
