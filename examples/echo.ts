// Repeats every DM, and every group message that mentions the bot.
import { DmworkBot } from "dmwork-bot";

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "" } = process.env;
const bot = new DmworkBot({ apiUrl, botToken });

bot.command("help", ({ reply }) => reply("Write to me, or mention me in a group, and I will repeat it."));
// With no list of mentions, an "@all" in the repeated text would ping everyone.
bot.message(({ message, text, reply }) => reply({ text: `You said: ${text}`, mentions: [] }, { replyTo: message }));

process.once("SIGINT", () => void bot.stop()).once("SIGTERM", () => void bot.stop());
await bot.start();
