// Answers questions from the chat's history and files, with their sources, using any OpenAI-compatible model that can call
// tools. It needs zod. Set MODEL_URL (such as http://localhost:11434/v1), MODEL and, if the service wants one, MODEL_API_KEY.
import { DmworkBot } from "dmwork-bot";
import { attachRecall } from "dmwork-bot/recall";
import { citeSources, type RecallTool, recallTools, ShownMessages } from "dmwork-bot/tools";
import { z } from "zod";

const [MAX_ROUNDS, MAX_CALLS_PER_ROUND, MAX_REMEMBERED, MAX_MEMORIES] = [5, 8, 20, 1000];
const SYSTEM = { role: "system", content: "Answer from the chat's history, in the language of the question." };

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "", MODEL_URL, MODEL, MODEL_API_KEY } = process.env;
if (!MODEL_URL || !MODEL) throw new Error("Set MODEL_URL, such as http://localhost:11434/v1, and MODEL.");
const endpoint = new URL("chat/completions", MODEL_URL.trim().replace(/\/?$/, "/"));
const headers = {
  "content-type": "application/json",
  ...(MODEL_API_KEY && { authorization: `Bearer ${MODEL_API_KEY}` }),
};

// Loose, because some services want fields of their own sent back.
const call = z.looseObject({ id: z.string(), function: z.object({ name: z.string(), arguments: z.unknown() }) });
const said = z.looseObject({
  content: z.string().nullish(),
  tool_calls: z.array(call).max(MAX_CALLS_PER_ROUND).nullish(),
});
const completion = z.object({ choices: z.tuple([z.object({ message: said })], z.unknown()) });

async function answer(tools: RecallTool[], messages: object[]): Promise<string> {
  const request = { model: MODEL, messages, tools: tools.map((tool) => ({ type: "function", function: tool })) };
  for (let round = 1; round <= MAX_ROUNDS; round++) {
    const body = JSON.stringify({ ...request, tool_choice: round < MAX_ROUNDS ? "auto" : "none" });
    const response = await fetch(endpoint, { method: "POST", headers, body, signal: AbortSignal.timeout(120_000) });
    if (!response.ok) throw new Error(`The model's service answered ${response.status}. Check the MODEL… variables.`);
    const { message } = completion.parse(await response.json()).choices[0];
    if (!message.tool_calls?.length) return message.content ?? "";
    messages.push({ ...message, role: "assistant" });
    for (const { id, function: called } of message.tool_calls) {
      const result = await tools.find(({ name }) => name === called.name)?.execute(called.arguments);
      messages.push({ role: "tool", tool_call_id: id, content: JSON.stringify(result ?? { error: "No such tool." }) });
    }
  }
  throw new Error(`The model gave no answer in ${MAX_ROUNDS} rounds.`);
}

const bot = new DmworkBot({ apiUrl, botToken });
// An answer in a group draws only on what all its members may read.
const recall = attachRecall(bot, { locale: "en", files: true });
// One memory for each person in each conversation, or an answer from a DM could come up in a group. It has no tool
// results, because the asker may since have lost the right to them.
const memories = new Map<string, { earlier: object[]; shown: ShownMessages }>();

bot.message(async ({ message, asker, text, reply }) => {
  const key = `${message.target} ${message.from_uid}`;
  const { earlier = [], shown = new ShownMessages() } = memories.get(key) ?? {};
  const exchanges = [...earlier, { role: "user", content: text }];
  try {
    const content = await answer(recallTools(recall, asker, { shown }), [SYSTEM, ...exchanges]);
    // The model only points. Each source is checked again, and its line is written from history.
    const cited = await citeSources(recall, asker, content, { shown });
    await reply(cited.text);
    if (cited.forward) await bot.client.send(message, cited.forward);
    // A question that is burnt after reading, or is for some members only, must not come up again.
    if (message.payload.flame || message.payload.visibles?.length) return;
    memories.delete(key);
    memories.set(key, { earlier: [...exchanges, { role: "assistant", content }].slice(-MAX_REMEMBERED), shown });
    if (memories.size > MAX_MEMORIES) memories.delete(memories.keys().next().value ?? "");
  } catch (error) {
    await reply("Something went wrong, so I have no answer. 出错了，暂时无法回答。");
    throw error;
  }
});

await bot.start({ imagesAsLinks: true });
