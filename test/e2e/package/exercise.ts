import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Child } from "../../../harness/child.ts";
import { eventually } from "../../../harness/loopback.ts";
import { FakeDmwork } from "../../../src/testing/index.ts";
import { docxOf, paragraph } from "../../support/office.ts";

export const INDEX = "state/recall/search/index.sqlite";
const WAIT = { timeoutMs: 60_000 };

/** Runs whole-bot.ts, however it was built, and gives its answer to each step with what it printed. */
export async function exercise(command: string, args: string[], cwd: string): Promise<Record<string, unknown>> {
  const fake = await FakeDmwork.sample({ features: { cards: true, speech: true } }).listen();
  const url = fake.addFile("chat/1/a.docx", docxOf(paragraph("总价 42")));
  const { message_seq } = fake.post("olga", "group:g1", { type: 8, name: "a.docx", url });
  const env = { DMWORK_API_URL: fake.apiUrl, DMWORK_BOT_TOKEN: fake.botToken };
  const child = new Child(command, args, { cwd, env });
  const ask = async (text: string) => {
    fake.post("ann", "user:bot_a", text);
    return JSON.parse((await fake.waitForSent({ target: "user:ann" }, WAIT)).text);
  };
  const isIndexed = () => globSync(join(cwd, `${INDEX}*`)).some((path) => readFileSync(path).includes("Kafka"));
  try {
    await eventually("the bot to connect", () => fake.sockets.isConnected() || !child.running);
    if (!child.running) throw new Error("The bot has ended.");
    fake.press("ann", await ask("card"), "go");
    return {
      press: (await fake.waitForSent({ target: "group:g2", text: "Pressed." }, WAIT)).text,
      upload: await ask("upload"),
      form: await ask("form"),
      transcribe: await ask("transcribe"),
      document: (await ask(`read ${message_seq}`)).data?.files[0],
      search: (await ask("search Decided")).data?.messages.at(-1)?.content,
      isIndexed: await eventually("the index, or an error", () => isIndexed() || child.output !== "").then(isIndexed),
      keepsState: globSync(join(cwd, "state/bot/**/*.json*")).length > 0,
      printed: child.output,
    };
  } catch (cause) {
    throw new Error(`The bot printed:\n${child.output}`, { cause });
  } finally {
    await child.stop();
    await fake.close();
  }
}
