// Recall without OpenClaw. DM the bot "read group:g1" or "find Kafka", and it answers as far as you may see.
import { ChannelType, DmworkClient, listen, PayloadType } from "dmwork-bot";
import { createRecall, formatAuditLine } from "dmwork-bot/recall";

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "" } = process.env;
const client = new DmworkClient({ apiUrl, botToken });
await client.register();
const recall = createRecall({ client, locale: "en", audit: (record) => console.log(formatAuditLine(record)) });

for await (const message of listen(client, { onStatus: ({ type }) => console.log(type) })) {
  recall.observe(message);
  if (message.channel_type !== ChannelType.DM || message.payload.type !== PayloadType.TEXT) continue;
  const [, verb, rest = ""] = /^(read|find) (.+)/.exec(message.payload.content) ?? [];
  if (!verb) continue;

  // Who asks, and where, come from the message itself and never from its text.
  const asker = { requester: message.from_uid, origin: message };
  const result = await (verb === "read"
    ? recall.read({ ...asker, target: rest, limit: 5 })
    : recall.search({ ...asker, query: rest, limit: 5 }));
  const lines = result.ok ? result.data.messages?.map(({ from, content }) => `${from}: ${content}`) : [result.error];
  await client.sendText(message, lines?.join("\n") || "Nothing found.").catch(console.error);
}
