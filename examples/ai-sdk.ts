// Recall's tools in the AI SDK. It needs Node 22, and the packages ai and @ai-sdk/openai-compatible.
// Set MODEL_URL (such as http://localhost:11434/v1), MODEL and, if the service wants one, MODEL_API_KEY.
import { createOpenAICompatible } from "@ai-sdk/openai-compatible";
import { generateText, isStepCount, jsonSchema, type Tool, tool } from "ai";
import { DmworkBot } from "dmwork-bot";
import { attachRecall } from "dmwork-bot/recall";
import { type RecallTool, recallTools } from "dmwork-bot/tools";

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "", MODEL_URL, MODEL, MODEL_API_KEY } = process.env;
if (!MODEL_URL || !MODEL) throw new Error("Set MODEL_URL, such as http://localhost:11434/v1, and MODEL.");
const model = createOpenAICompatible({ name: "model", baseURL: MODEL_URL, apiKey: MODEL_API_KEY })(MODEL);

function forSdk({ name, description, parameters, execute }: RecallTool): [string, Tool] {
  const inputSchema = jsonSchema(parameters);
  return [
    name,
    tool({ description, inputSchema, execute: (args, { abortSignal }) => execute(args, { signal: abortSignal }) }),
  ];
}

const bot = new DmworkBot({ apiUrl, botToken });
// An answer in a group draws only on what all its members may read.
const recall = attachRecall(bot, { locale: "en", files: true });

bot.message(async ({ asker, text: prompt, signal, reply }) => {
  const tools = Object.fromEntries(recallTools(recall, asker).map(forSdk));
  try {
    const { text } = await generateText({ model, tools, prompt, stopWhen: isStepCount(8), abortSignal: signal });
    await reply(text);
  } catch (error) {
    await reply("Something went wrong, so I have no answer. 出错了，暂时无法回答。");
    throw error;
  }
});

await bot.start({ imagesAsLinks: true });
