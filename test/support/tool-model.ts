import { json } from "node:stream/consumers";
import { serve } from "../../harness/loopback.ts";

type Request = { messages: { role: string; content: string }[] };
type Script = (request: Request) => object;

export const saying = (message: object) => ({
  choices: [
    {
      index: 0,
      message: { role: "assistant", ...message },
      finish_reason: "tool_calls" in message ? "tool_calls" : "stop",
    },
  ],
});

export const calling = (name: string, args: string) =>
  saying({ tool_calls: [{ id: "c1", type: "function", function: { name, arguments: args } }] });

/** Calls one tool, and then answers with its result. */
export const relaying =
  (name: string, args: string): Script =>
  ({ messages }) =>
    messages.at(-1)?.role === "tool" ? saying({ content: messages.at(-1)?.content }) : calling(name, args);

/** An OpenAI-compatible model on loopback that does not stream. An answer with `error` goes out as HTTP 400. */
export async function serveModel(script: Script) {
  const { url, close } = await serve((request, response) => {
    void json(request).then((body) => {
      model.requests.push({ url: request.url, authorization: request.headers.authorization, ...(body as Request) });
      const answer = model.script(body as Request);
      response
        .writeHead("error" in answer ? 400 : 200, { "content-type": "application/json" })
        .end(JSON.stringify(answer));
    });
  });
  const variables = { MODEL_URL: `${url}/v1`, MODEL: "m", MODEL_API_KEY: "key" };
  const model = { script, requests: [] as object[], variables, close };
  return model;
}
