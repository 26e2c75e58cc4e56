import { join } from "node:path";
import { z } from "zod";
import type { Channel } from "../../client/target.ts";
import type { Bot } from "../bot.ts";
import { digest, readState, stateDirOf, writeState } from "../state.ts";

// What a conversation's session has yet to be shown. The file holds a sequence and ids, never text.

const MAX_POSTED = 10;

const markSchema = z.object({
  v: z.literal(1),
  /** The sequence up to which a group's talk has been shown. */
  after: z.int().min(0),
  /** The messages that schedules have posted there since the last turn. A run has a session of its own. */
  posted: z.array(z.string()).optional(),
});
type Mark = z.infer<typeof markSchema>;

const NO_MARK: Mark = { v: 1, after: 0 };

export function markPath({ settings, identity, account }: Bot, channel: Channel): string {
  const name = digest(settings.apiUrl, identity?.botId ?? "", channel.channel_id);
  return join(stateDirOf(account.accountId), "context", `${name}.json`);
}

/** Nothing if the file is damaged. */
export function markOf(bot: Bot, channel: Channel): Mark | undefined {
  const mark = readState(markPath(bot, channel), markSchema);
  return mark === "damaged" ? undefined : mark === "missing" ? NO_MARK : mark;
}

/** Records that talk up to `after`, and these posts, have been shown or were ended by a reset. No later turn gets them. */
export function markHeard(bot: Bot, channel: Channel, after: number, shown: readonly string[] = []): void {
  const mark = markOf(bot, channel);
  if (mark && mark.after >= after && shown.length === 0) return;
  const posted = mark?.posted?.filter((id) => !shown.includes(id)) ?? [];
  const whole = { v: 1, after: Math.max(after, mark?.after ?? 0), ...(posted.length > 0 && { posted }) };
  writeState(markPath(bot, channel), whole);
}

/** Has the next turn there shown these messages. A failure is logged, since they are posted already. */
export function markPosted(bot: Bot, channel: Channel, messageIds: readonly string[]): void {
  // Writing over a damaged mark would bring back talk from before a reset.
  const mark = markOf(bot, channel);
  if (!mark || messageIds.length === 0) return;
  try {
    const posted = [...new Set([...(mark.posted ?? []), ...messageIds])].slice(-MAX_POSTED);
    writeState(markPath(bot, channel), { ...mark, posted });
  } catch (error) {
    bot.report(error);
  }
}
