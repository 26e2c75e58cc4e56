// Answers /deploy with a button that only the asker can press. Try it with `dmwork-bot mock --enable cards`.
import { type AdaptiveCard, DmworkBot } from "dmwork-bot";

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "" } = process.env;
const bot = new DmworkBot({ apiUrl, botToken });

const card: AdaptiveCard = {
  body: [{ type: "TextBlock", text: "Deploy to production?" }],
  actions: [{ type: "Action.Submit", id: "deploy", title: "Deploy" }],
  // A default server has cards off.
  fallbackText: "This server has cards off, so there is no button.",
};
bot.command("deploy", ({ sender, reply }) => reply({ card }, { visibles: [sender.uid] }));
bot.message(({ reply }) => reply("Write /deploy."));

bot.press("deploy", async ({ press, reply }) => {
  await bot.client.cards.replace(press, press.message_id, { body: [{ type: "TextBlock", text: "Confirmed." }] });
  // History and push keep a card's first frame, so the result is a message of its own.
  await reply("Deploying.");
});

await bot.start();
