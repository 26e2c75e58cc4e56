// Answers /deploy with a button that only the asker can press. Try it with `dmwork-bot mock --enable cards`.
import { DmworkBot } from "dmwork-bot";

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "" } = process.env;
const bot = new DmworkBot({ apiUrl, botToken });

const card = {
  body: [{ type: "TextBlock", text: "Deploy to production?" }],
  actions: [{ type: "Action.Submit", id: "deploy", title: "Deploy" }],
};
// A default server has cards off. The error is logged, and the bot goes on.
bot.command("deploy", ({ message }) => bot.client.cards.send(message, card, { visibles: [message.from_uid] }));
bot.message(({ reply }) => reply("Write /deploy."));

bot.press("deploy", async ({ press, reply }) => {
  await bot.client.cards.replace(press, press.message_id, { body: [{ type: "TextBlock", text: "Confirmed." }] });
  // History and push keep a card's first frame, so the result is a message of its own.
  await reply("Deploying.");
});

await bot.start();
