// Repeats every DM, and every group message that mentions the bot.
import { ChannelType, DmworkClient, DmworkError, listen, PayloadType } from "dmwork-bot";

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "" } = process.env;
const client = new DmworkClient({ apiUrl, botToken });
const { robot_id } = await client.register();

for await (const message of listen(client, { onStatus: ({ type }) => console.log(type) })) {
  const { payload, channel_type } = message;
  if (payload.type !== PayloadType.TEXT || payload.event) continue;
  if (channel_type !== ChannelType.DM && !payload.mention?.uids?.includes(robot_id)) continue;
  try {
    await client.sendText(message, payload.content, { replyTo: message });
  } catch (error) {
    // Strangers' DMs arrive too, and the bot may not answer them.
    if (!(error instanceof DmworkError && error.code === "not_friend")) throw error;
  }
}
