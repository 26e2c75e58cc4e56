// Answers "deploy" with a button that only the asker can press. Try it with `dmwork-bot mock --enable cards`.
import { DmworkClient, DmworkError, listen, PayloadType, type ServerEvent } from "dmwork-bot";

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "" } = process.env;
const client = new DmworkClient({ apiUrl, botToken });

async function onEvent(event: ServerEvent): Promise<void> {
  if (event.type !== "press" || event.action_id !== "deploy") return;
  await client.cards.replace(event, event.message_id, { body: [{ type: "TextBlock", text: "Confirmed." }] });
  // History and push keep a card's first frame, so the result is a message of its own.
  await client.sendText(event, "Deploying.");
}

for await (const message of listen(client, { onEvent })) {
  if (message.payload.type !== PayloadType.TEXT || message.payload.content !== "deploy") continue;
  const card = {
    body: [{ type: "TextBlock", text: "Deploy to production?" }],
    actions: [{ type: "Action.Submit", id: "deploy", title: "Deploy" }],
  };
  await client.cards.send(message, card, { visibles: [message.from_uid] }).catch((error: unknown) => {
    // A default server has cards off, and a stranger cannot be answered.
    if (!(error instanceof DmworkError)) throw error;
    console.error(error.message);
  });
}
