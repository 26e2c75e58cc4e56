// Recall without OpenClaw. Write "read group:g1" or "find Kafka" to the bot, and it answers as far as you may see.
import { DmworkBot } from "dmwork-bot";
import { createRecall, formatAuditLine } from "dmwork-bot/recall";

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "" } = process.env;
const bot = new DmworkBot({ apiUrl, botToken });
await bot.client.register();
const recall = createRecall({
  client: bot.client,
  locale: "en",
  // An answer in a group draws only on what all its members may read.
  audience: "everyone",
  audit: (record) => console.log(formatAuditLine(record)),
});

bot.observe((message) => recall.observe(message));
bot.message(async ({ message, text, reply }) => {
  const [, verb, rest = ""] = /^(read|find)\s+(.+)/i.exec(text) ?? [];
  if (!verb) return reply('Write "read <group>" or "find <words>".');

  // Who asks, and where, come from the message itself and never from its text.
  const asker = { requester: message.from_uid, origin: message };
  const result = await (verb.toLowerCase() === "read"
    ? recall.read({ ...asker, target: rest, limit: 5 })
    : recall.search({ ...asker, query: rest, limit: 5 }));
  if (!result.ok) return reply(result.error);
  const found = result.data.messages?.map(({ from, content }) => `${from}: ${content}`).join("\n");
  return reply([found || "Nothing found.", result.data.note].filter(Boolean).join("\n"));
});

await bot.start().finally(() => recall.close());
