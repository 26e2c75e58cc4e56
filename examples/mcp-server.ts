// Serves one asker's tools over MCP, for an agent that mounts a server for each turn. It needs @modelcontextprotocol/server.
// Whatever starts the turn sets DMWORK_REQUESTER and DMWORK_ORIGIN to the incoming message's from_uid and target.
// The agent must have no shell or file tool that reaches this environment, because the bot's token can read everything.
import { Server } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { DmworkClient } from "dmwork-bot";
import { createRecall, type ModelImage } from "dmwork-bot/recall";
import { recallTools } from "dmwork-bot/tools";

const { DMWORK_API_URL: apiUrl = "", DMWORK_BOT_TOKEN: botToken = "" } = process.env;
const {
  DMWORK_REQUESTER: requester,
  DMWORK_ORIGIN: origin,
  DMWORK_BOT_ID: botId,
  DMWORK_STATE_DIR: stateDir,
} = process.env;
if (!requester || !origin) throw new Error("Set DMWORK_REQUESTER and DMWORK_ORIGIN, such as ann and user:ann.");

// It never registers, which would disconnect the running bot. It hears no live messages either, so give it the stateDir
// of the recall that does: it then knows what was revoked, and shares the index and the audit log.
const recall = createRecall({
  client: new DmworkClient({ apiUrl, botToken }),
  botId,
  stateDir,
  preload: false,
  locale: "en",
  audience: "everyone",
  files: true,
  onError: console.error,
});
const tools = recallTools(recall, { requester, origin });
const annotations = { readOnlyHint: true };

serveStdio(() => {
  const server = new Server({ name: "dmwork-recall", version: "1.0.0" }, { capabilities: { tools: {} } });
  server.setRequestHandler("tools/list", () => ({
    tools: tools.map(({ name, description, parameters }) => ({
      name,
      description,
      inputSchema: parameters,
      annotations,
    })),
  }));
  server.setRequestHandler("tools/call", async ({ params }, { mcpReq: { signal } }) => {
    const tool = tools.find(({ name }) => name === params.name);
    if (!tool) return { isError: true, content: [{ type: "text", text: "No such tool." }] };
    const images: (ModelImage & { type: "image" })[] = [];
    const onImage = (image: ModelImage): void => void images.push({ type: "image", ...image });
    const result = await tool.execute(params.arguments, { signal, onImage });
    return { isError: !result.ok, content: [{ type: "text", text: JSON.stringify(result) }, ...images] };
  });
  return server;
});
process.stdin.once("end", () => void recall.close());
