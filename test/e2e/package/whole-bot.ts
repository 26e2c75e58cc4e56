// A user's program that touches each part that a bundler or another runtime could break. It has no top-level await, so
// that it can be CommonJS too.
import { DmworkBot, PayloadType } from "dmwork-bot";
import { createRecall } from "dmwork-bot/recall";

async function main(): Promise<void> {
  const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "" } = process.env;
  const bot = new DmworkBot({ apiUrl, botToken });
  const { client } = bot;
  await client.register();
  const onError = (error: unknown): void => console.log(String(error));
  const recall = createRecall({ client, stateDir: "state/recall", files: true, locale: "en", onError });
  const asAnn = { requester: "ann", origin: "user:ann" };
  const file = { name: "a.txt", data: Buffer.from("总价 42") };
  const textAt = async (url: string): Promise<string> => new Response((await client.files.download(url)).body).text();

  const steps: Record<string, (argument: string) => Promise<unknown>> = {
    async upload() {
      const stored = await client.files.upload(file);
      await client.send("group:g2", { type: PayloadType.FILE, ...stored });
      return textAt(stored.url);
    },
    async form() {
      const data = new Blob([file.data]).stream();
      return textAt((await client.files.uploadMultipart({ ...file, data, size: file.data.length })).url);
    },
    transcribe: async () => (await client.voice.transcribe({ ...file, name: "a.mp3" })).text,
    card: () =>
      client.cards.send("group:g2", { body: [], actions: [{ type: "Action.Submit", id: "go", title: "Go" }] }),
    read: (seq) => recall.read({ ...asAnn, target: "group:g1", seq: Number(seq) }),
    search: (query) => recall.search({ ...asAnn, query }),
  };
  bot.observe((message) => recall.observe(message));
  bot.press("go", ({ reply }) => reply("Pressed."));
  bot.message(async ({ text, reply }) => {
    const [step = "", argument = ""] = text.split(" ");
    await reply(JSON.stringify(await steps[step]?.(argument).catch(String)));
  });
  await bot.start({ stateDir: "state/bot" }).finally(() => recall.close());
}

void main();
