// Recall without OpenClaw. Write "read group:g1" or "find Kafka" to the bot, and it answers as far as you may see.
import { DmworkBot } from "dmwork-bot";
import { attachRecall, formatAuditLine } from "dmwork-bot/recall";

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "" } = process.env;
const bot = new DmworkBot({ apiUrl, botToken });
// An answer in a group draws only on what all its members may read.
const recall = attachRecall(bot, { locale: "en", audit: (record) => console.log(formatAuditLine(record)) });

bot.message(async ({ asker, text, reply }) => {
  const [, verb, rest = ""] = /^(read|find)\s+(.+)/i.exec(text) ?? [];
  if (!verb) return reply('Write "read <group>" or "find <words>".');

  const result = await (verb.toLowerCase() === "read"
    ? recall.read({ ...asker, target: rest, limit: 5 })
    : recall.search({ ...asker, query: rest, limit: 5 }));
  if (!result.ok) return reply(result.error);
  const found = result.data.messages?.map(({ from, content }) => `${from}: ${content}`).join("\n");
  return reply({ text: [found || "Nothing found.", result.data.note].filter(Boolean).join("\n"), mentions: [] });
});

await bot.start();
