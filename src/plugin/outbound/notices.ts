import { parseTarget } from "../../client/target.ts";
import type { Person } from "../asker.ts";
import type { Bot } from "../bot.ts";
import type { Notice } from "../turn-state.ts";
import { post } from "./post.ts";

export const textOfNotices = (notices: readonly Notice[]): string => notices.map(({ text }) => text).join("\n\n");

/** Posts notices that have no answer to end, as a message of their own. It throws if that fails. */
export async function postNotices(
  bot: Bot,
  { uid, origin = "" }: Person,
  notices: readonly Notice[],
  signal?: AbortSignal,
): Promise<void> {
  if (notices.length === 0) return;
  let isPosted = false;
  try {
    const content = { text: textOfNotices(notices), plain: true, caption: { for: uid }, signal };
    await post(bot, { channel: parseTarget(origin) }, content);
    isPosted = true;
  } finally {
    for (const { settle } of notices) await settle?.(isPosted);
  }
}
