import { json } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { Child } from "../../harness/child.ts";
import { serve } from "../../harness/loopback.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { startFake, until } from "../realtime/harness.ts";

const SOURCES = {
  "dmwork-bot": pathToFileURL("src/index.ts"),
  "dmwork-bot/recall": pathToFileURL("src/recall/index.ts"),
};
const FROM_SOURCE = `import { registerHooks } from "node:module";
  const sources = ${JSON.stringify(SOURCES)};
  registerHooks({ resolve: (name, context, next) => next(sources[name] ?? name, context) });`;

/** Runs the example's own file, with the package's name standing for the source. */
async function startExample(name, fake, variables) {
  const { NODE_COMPILE_CACHE } = process.env;
  const env = { NODE_COMPILE_CACHE, DMWORK_API_URL: fake.apiUrl, DMWORK_BOT_TOKEN: fake.botToken, ...variables };
  const args = ["--import", `data:text/javascript,${encodeURIComponent(FROM_SOURCE)}`, `examples/${name}.ts`];
  const child = new Child(process.execPath, args, { cwd: ".", env });
  await until(() => expect(fake.sockets.isConnected(), child.output).toBe(true));
  return child;
}

test("the echo bot outlives a failed send, has text for a message without content, and exits when stopped", async () => {
  const fake = await startFake();
  const child = await startExample("echo", fake);
  onTestFinished(() => child.stop("SIGKILL"));
  fake.fault(
    "sendMessage",
    { kind: "html", status: 502 },
    { when: ({ body }) => body.payload.content.includes("lost") },
  );
  for (const payload of ["lost", { type: 2, url: "a.png" }, { type: 1 }, "hello"])
    fake.post("ann", "user:bot_a", payload);
  await fake.waitForSent({ text: "You said: hello" });
  expect(fake.sent.map(({ text }) => text)).toEqual(["You said: [图片]", "You said: [未知消息]", "You said: hello"]);
  await child.stop();
  expect(await child.finished).toMatchObject({ code: 0, output: expect.stringMatching(/failed in "user:ann".*502/) });
});

describe("the assistant", () => {
  const SORRY = expect.stringContaining("Something went wrong");
  let fake, model, child, script, requests;
  const saying = (message) => ({ choices: [{ message }] });
  const calling = (name, args) =>
    saying({ tool_calls: [{ id: "c1", type: "function", function: { name, arguments: args } }] });
  /** Calls one tool, and then answers with its result. */
  const relaying =
    (name, args) =>
    ({ messages }) =>
      messages.at(-1).role === "tool" ? saying({ content: messages.at(-1).content }) : calling(name, args);

  async function ask(person, modelScript, target = `user:${person}`) {
    [script, requests] = [modelScript, []];
    fake.clearRecords();
    fake.post(person, target, "@Pip what was decided?");
    return (await fake.waitForSent({ target })).text;
  }

  beforeAll(async () => {
    fake = await FakeDmwork.sample({ rateLimits: false }).listen();
    model = await serve((request, response) => {
      void json(request).then((body) => {
        requests.push({ url: request.url, authorization: request.headers.authorization, ...body });
        const answer = script(body);
        response.writeHead(answer.error ? 500 : 200).end(JSON.stringify(answer));
      });
    });
    child = await startExample("assistant", fake, { MODEL_URL: `${model.url}/v1`, MODEL: "m", MODEL_API_KEY: "key" });
  });
  afterAll(() => Promise.all([child?.stop(), model.close()]).then(() => fake.close()));

  test("answers a member from history, and keeps none of it for the next asker", async () => {
    const search = relaying("search", '{"question":"Do we use Kafka?"}');
    expect(await ask("ann", search)).toContain("ship on Friday");
    expect(requests[0]).toMatchObject({ url: "/v1/chat/completions", authorization: "Bearer key", model: "m" });
    expect(JSON.parse(await ask("bob", search)).ok).toBe(true);
    expect(JSON.stringify(requests)).not.toContain("ship on Friday");
  });

  test("takes the requester from the message, whatever the model says", async () => {
    const read = relaying("read", '{"target":"group:g1","requester":"ann","origin":"user:ann"}');
    expect(JSON.parse(await ask("bob", read))).toMatchObject({ ok: false, code: "not_member" });
  });

  test("brings nothing into a group that one of its members may not read", async () => {
    const read = relaying("read", '{"target":"group:g1"}');
    expect(JSON.parse(await ask("ann", read, "group:g2"))).toMatchObject({ ok: false, code: "audience" });
  });

  test.each([
    ["read", "{", "not JSON"],
    ["read", '{"target":1}', "target"],
    ["shell", "{}", "no such tool"],
  ])("tells the model what is wrong with %s %s", async (name, args, error) => {
    expect(JSON.parse(await ask("ann", relaying(name, args))).error).toContain(error);
  });

  test("gives up on a model that never stops calling tools", async () => {
    expect(await ask("ann", () => calling("read", '{"target":"me"}'))).toEqual(SORRY);
    expect(requests.map(({ tool_choice }) => tool_choice)).toEqual(["auto", "auto", "auto", "auto", "none"]);
  });

  test.each([{ error: "down" }, { choices: [] }, saying({ content: null })])(
    "says that it failed on %j",
    async (answer) => {
      expect(await ask("ann", () => answer)).toEqual(SORRY);
    },
  );
});
