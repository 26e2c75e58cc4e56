import type { Phrase } from "../recall/options.ts";
import type { Bot } from "./bot.ts";

/** Only commands that everyone has in a DM. */
const MENU: Record<string, Phrase> = {
  "/new": { zh: "开始新对话", en: "Start a new conversation" },
  "/stop": { zh: "停止当前的回答", en: "Stop the current answer" },
  "/compact": { zh: "压缩对话记录", en: "Shorten the conversation so far" },
  "/help": { zh: "查看帮助", en: "Show help" },
};

/** Replaces the menu that the chat apps show for the bot. The server has no way to read the old one. */
export async function publishMenu(bot: Bot, signal: AbortSignal): Promise<void> {
  const commands = Object.entries(MENU).map(([command, phrase]) => ({ command, description: bot.say(phrase) }));
  await bot.client.setCommands(commands, { signal }).catch(bot.report);
}
