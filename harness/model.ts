import type { ServerResponse } from "node:http";
import { json } from "node:stream/consumers";
import { z } from "zod";
import { serve, type Served } from "./loopback.ts";

const partSchema = z.looseObject({ type: z.string(), text: z.string().optional() });
const requestSchema = z.looseObject({
  messages: z.array(
    z.looseObject({
      role: z.string(),
      content: z.union([z.string(), z.array(partSchema)]).nullish(),
      tool_calls: z.array(z.unknown()).optional(),
    }),
  ),
  tools: z.array(z.looseObject({ function: z.looseObject({ name: z.string() }) })).default([]),
});
/** A script that throws an error with a `status` makes the model answer with that. */
const statusSchema = z.object({ status: z.number() }).catch({ status: 400 });
type ChatMessage = z.infer<typeof requestSchema>["messages"][number];

/** One request from the host, as a script sees it. */
export interface Prompt {
  cue: string | undefined;
  /** The user messages that have no answer yet. */
  text: string;
  /** The results of this turn's tool calls so far. */
  results: string[];
  tools: string[];
  system: string;
  /** Every message but the system's, with its tool calls, as one text. */
  transcript: string;
  imageCount: number;
  /** Ends when the host gives up on the request. */
  signal: AbortSignal;
}

export type Step = string | { tool: string; args: object };
export type Script = (prompt: Prompt) => Step | Promise<Step>;

function textOf({ content }: ChatMessage): string {
  return typeof content === "string" ? content : (content ?? []).map((part) => part.text ?? "").join("\n");
}

/** The host lists most tools in a catalog, and a model calls those through `tool_call`. */
function throughToolSearch(step: Step, { tools }: Prompt): Step {
  const isDirect = typeof step === "string" || tools.includes(step.tool) || !tools.includes("tool_call");
  return isDirect ? step : { tool: "tool_call", args: { id: step.tool, args: step.args } };
}

function stream(response: ServerResponse, id: number, step: Step): void {
  const call = typeof step === "string" ? undefined : { name: step.tool, arguments: JSON.stringify(step.args) };
  const delta = call
    ? { tool_calls: [{ index: 0, id: `call${id}`, type: "function", function: call }] }
    : { content: step };
  const choices = [
    { delta: { role: "assistant", ...delta } },
    { delta: {}, finish_reason: call ? "tool_calls" : "stop" },
  ];
  response.writeHead(200, { "content-type": "text/event-stream" });
  for (const choice of choices) {
    response.write(
      `data: ${JSON.stringify({ id: `c${id}`, object: "chat.completion.chunk", choices: [{ index: 0, ...choice }] })}\n\n`,
    );
  }
  response.end("data: [DONE]\n\n");
}

/** An OpenAI-compatible model on loopback that follows scripts. */
export class ScriptedModel {
  readonly prompts: Prompt[] = [];
  readonly #scripts = new Map<string, Script>();
  #served: Served | undefined;

  get url(): string {
    return `${this.#served?.url}/v1`;
  }

  /** Follows the script for a message that holds the cue. Of several cues, the last in the text counts. */
  when(cue: string, script: Script): void {
    this.#scripts.set(cue, script);
  }

  async start(): Promise<this> {
    this.#served = await serve((request, response) => {
      const gone = new AbortController();
      response.on("close", () => gone.abort());
      json(request)
        .then(async (body) => {
          const prompt = this.#read(body, gone.signal);
          const id = this.prompts.push(prompt);
          const step = (await this.#scripts.get(prompt.cue ?? "")?.(prompt)) ?? "(no script)";
          stream(response, id, throughToolSearch(step, prompt));
        })
        .catch((error: unknown) =>
          response
            .writeHead(statusSchema.parse(error).status)
            .end(JSON.stringify({ error: { message: String(error) } })),
        );
    });
    return this;
  }

  async close(): Promise<void> {
    await this.#served?.close();
  }

  #read(body: unknown, signal: AbortSignal): Prompt {
    const { messages, tools } = requestSchema.parse(body);
    const isSystem = ({ role }: ChatMessage): boolean => role === "system" || role === "developer";
    const open = messages.slice(
      messages.findLastIndex(({ role, tool_calls }) => role === "assistant" && !tool_calls) + 1,
    );
    const asked = open.filter(({ role }) => role === "user");
    const text = asked.map(textOf).join("\n");
    const [cue] = [...this.#scripts.keys()]
      .filter((key) => text.includes(key))
      .sort((a, b) => text.lastIndexOf(b) - text.lastIndexOf(a));
    const sinceCue = open.slice(
      Math.max(
        0,
        open.findLastIndex((message) => message.role === "user" && textOf(message).includes(cue ?? "")),
      ),
    );
    return {
      cue,
      text,
      results: sinceCue.filter(({ role }) => role === "tool").map(textOf),
      tools: tools.map((tool) => tool.function.name),
      system: messages.filter(isSystem).map(textOf).join("\n"),
      transcript: messages
        .filter((message) => !isSystem(message))
        .map((message) => textOf(message) + (message.tool_calls ? JSON.stringify(message.tool_calls) : ""))
        .join("\n"),
      imageCount: asked
        .flatMap(({ content }) => (Array.isArray(content) ? content : []))
        .filter(({ type }) => type === "image_url").length,
      signal,
    };
  }
}
