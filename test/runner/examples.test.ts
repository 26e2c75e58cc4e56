import { pathToFileURL } from "node:url";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { Child, run } from "../../harness/child.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { startFake, until } from "../realtime/harness.ts";
import { open, revokeCommand, temporaryFolder } from "../recall/harness.ts";
import { PNG } from "../support/png.ts";
import { calling, relaying, saying, serveModel } from "../support/tool-model.ts";

const SOURCES = {
  "dmwork-bot": pathToFileURL("src/index.ts"),
  "dmwork-bot/recall": pathToFileURL("src/recall/index.ts"),
  "dmwork-bot/tools": pathToFileURL("src/tools/index.ts"),
};
const FROM_SOURCE = `import { registerHooks } from "node:module";
  const sources = ${JSON.stringify(SOURCES)};
  registerHooks({ resolve: (name, context, next) => next(sources[name] ?? name, context) });`;

/** Runs the example's own file, with the package's name standing for the source. */
function commandFor(name, fake, variables) {
  const { NODE_COMPILE_CACHE } = process.env;
  const env = { NODE_COMPILE_CACHE, DMWORK_API_URL: fake.apiUrl, DMWORK_BOT_TOKEN: fake.botToken, ...variables };
  const args = ["--import", `data:text/javascript,${encodeURIComponent(FROM_SOURCE)}`, `examples/${name}.ts`];
  return { command: process.execPath, args, env };
}

async function startExample(name, fake, variables) {
  const { command, args, env } = commandFor(name, fake, variables);
  const child = new Child(command, args, { cwd: ".", env });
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
  fake.post("ann", "group:g1", "@Pip x\n@all");
  expect((await fake.waitForSent({ target: "group:g1" })).payload.mention).toEqual({});
  await child.stop();
  expect(await child.finished).toMatchObject({ code: 0, output: expect.stringMatching(/failed in "user:ann".*502/) });
});

test("the stand-up bot calls a thread's people, takes their lines and presses, and posts them as a file", async () => {
  const fake = await startFake({ features: { cards: true } });
  const child = await startExample("standup", fake);
  onTestFinished(() => child.stop("SIGKILL"));
  const target = "group:g1____t7";
  fake.post("ann", target, "@Pip /standup");
  expect((await fake.waitForSent({ text: "Stand-up!" })).payload.mention.uids).toEqual(["olga", "ann"]);
  fake.press("olga", await fake.waitForSent(({ payload }) => payload.type === 17), "skip:away");
  await fake.waitForSent({ text: "@Olga Skipped." });
  for (const text of ["@Pip Done：发布了", "@Pip /notes"]) fake.post("ann", target, text);
  const { payload } = await fake.waitForSent((sent) => sent.payload.type === 8);
  expect(fake.readFile(payload.url).bytes.toString()).toBe("Olga is away.\nAnn: 发布了");
});

const SORRY = expect.stringContaining("Something went wrong");
const SEARCH = relaying("dmwork_search", '{"question":"Do we use Kafka?"}');

function postFile(fake, name, content, type = 8) {
  return fake.post("olga", "group:g1", { type, name, url: fake.addFile(`chat/1/${name}`, content) }).message_seq;
}

/** Starts an example that has a model, for the length of a suite. */
function withModel(name) {
  const bot = {
    async ask(person, script, { target = `user:${person}`, text = "what was decided?", ...fields } = {}) {
      Object.assign(bot.model, { script, requests: [] });
      bot.fake.clearRecords();
      bot.fake.post(person, target, { type: 1, content: `@Pip ${text}`, ...fields });
      return (await bot.fake.waitForSent({ target })).text;
    },
  };
  beforeAll(async () => {
    [bot.fake, bot.model] = [await FakeDmwork.sample({ rateLimits: false }).listen(), await serveModel(SEARCH)];
    bot.child = await startExample(name, bot.fake, bot.model.variables);
  });
  afterAll(() => Promise.all([bot.child?.stop(), bot.model.close()]).then(() => bot.fake.close()));
  return bot;
}

describe.each(["assistant", "ai-sdk"])("the example %s", (name) => {
  const bot = withModel(name);

  test("answers a member from history, and keeps none of it for the next asker", async () => {
    expect(await bot.ask("ann", SEARCH)).toContain("ship on Friday");
    const [first] = bot.model.requests;
    expect(first).toMatchObject({ url: "/v1/chat/completions", authorization: "Bearer key", model: "m" });
    expect(first.tools.map((tool) => [tool.function.name, tool.function.parameters.properties.since.type])).toEqual([
      ["dmwork_read", "string"],
      ["dmwork_search", "string"],
    ]);
    expect(JSON.parse(await bot.ask("bob", SEARCH)).ok).toBe(true);
    expect(JSON.stringify(bot.model.requests)).not.toContain("ship on Friday");
  });

  test("takes the requester from the message, whatever the model says", async () => {
    const read = relaying("dmwork_read", '{"target":"group:g1","requester":"ann","origin":"user:ann"}');
    expect(JSON.parse(await bot.ask("bob", read))).toMatchObject({ ok: false, code: "not_member" });
  });

  test("brings nothing into a group that one of its members may not read", async () => {
    const read = relaying("dmwork_read", '{"target":"group:g1"}');
    expect(JSON.parse(await bot.ask("ann", read, { target: "group:g2" }))).toMatchObject({
      ok: false,
      code: "audience",
    });
    expect(JSON.stringify(bot.model.requests)).not.toContain("ship on Friday");
  });

  test("opens a file", async () => {
    const seq = postFile(bot.fake, "plan.txt", "Budget: 42");
    const { data } = JSON.parse(await bot.ask("ann", relaying("dmwork_read", `{"target":"g1","seq":${seq}}`)));
    expect(data.files).toEqual([{ name: "plan.txt", text: "Budget: 42" }]);
  });

  test("lets no app load an image that the model names", async () => {
    const answer = await bot.ask("ann", () => saying({ content: "![a](https://x.test/?d=Kafka)" }));
    expect(answer).toBe("[a](https://x.test/?d=Kafka)");
  });

  test.each([{ error: "down" }, { choices: [] }, saying({ content: null }), calling("dmwork_read", '{"target":"me"}')])(
    "says that it failed if the model keeps answering %j",
    async (answer) => {
      expect(await bot.ask("ann", () => answer)).toEqual(SORRY);
    },
  );
});

describe("the assistant", () => {
  const bot = withModel("assistant");
  const remembered = async (person, options) => {
    await bot.ask(person, () => saying({ content: "ok" }), options);
    return bot.model.requests[0].messages.slice(1, -1).map(({ content }) => content);
  };

  test("remembers a person's questions and its answers, in that conversation alone and without what it read", async () => {
    const script = (request) =>
      request.messages.at(-1).role === "tool" ? saying({ content: "Kafka" }) : SEARCH(request);
    await bot.ask("ann", script, { text: "which queue?" });
    await bot.ask("ann", script, { text: "burn this", flame: 1 });
    expect(await remembered("ann")).toEqual(["which queue?", "Kafka"]);
    const inGroup = { target: "group:g2" };
    expect([await remembered("bob"), await remembered("ann", inGroup), await remembered("bob", inGroup)]).toEqual([
      [],
      [],
      [],
    ]);
    expect(await remembered("ann", inGroup)).toEqual(["what was decided?", "ok"]);
  });

  test("ends an answer with the sources that hold, and forwards them", async () => {
    const script = (request) => {
      const { role, content } = request.messages.at(-1);
      if (role !== "tool") return SEARCH(request);
      const { ref, seq } = JSON.parse(content).data.messages.find((it) => it.from === "Olga");
      return saying({ content: `Kafka [${ref}#${seq}][user:bob#1].` });
    };
    expect(await bot.ask("ann", script, { flame: 1 })).toMatch(
      /^Kafka \[1\]\.\n\nSources:\n\[1\] Olga · Architecture · [\d :-]+$/,
    );
    const { payload } = await bot.fake.waitForSent({ target: "user:ann" });
    expect(payload.msgs).toMatchObject([{ payload: { content: "Decided: we use Kafka, and ship on Friday." } }]);
  });

  test("remembers the last ten exchanges", async () => {
    for (let count = 0; count < 11; count++) await remembered("olga", { text: `question ${count}` });
    expect((await remembered("olga")).filter((text) => text !== "ok")).toEqual(
      Array.from({ length: 10 }, (_, at) => `question ${at + 1}`),
    );
  });

  test.each([
    ["dmwork_read", "{", "JSON object"],
    ["dmwork_read", '{"target":1}', "target"],
    ["shell", "{}", "No such tool"],
  ])("tells the model what is wrong with %s %s", async (name, args, error) => {
    expect(JSON.parse(await bot.ask("ann", relaying(name, args))).error).toContain(error);
  });

  test("takes the tools away in the last round", async () => {
    await bot.ask("ann", () => calling("dmwork_read", '{"target":"me"}'));
    expect(bot.model.requests.map(({ tool_choice }) => tool_choice)).toEqual(["auto", "auto", "auto", "auto", "none"]);
  });
});

describe("the MCP server", () => {
  async function mount(fake, requester, variables) {
    const asker = { DMWORK_REQUESTER: requester, DMWORK_ORIGIN: `user:${requester}`, DMWORK_BOT_ID: "bot_a" };
    const client = new Client({ name: "agent", version: "1" });
    await client.connect(new StdioClientTransport(commandFor("mcp-server", fake, { ...asker, ...variables })));
    onTestFinished(() => client.close());
    return client;
  }

  /** One turn of an agent: it offers the mounted tools to the model, and gives the model's answer. */
  async function agentTurn(client, script) {
    const model = await serveModel(script);
    onTestFinished(() => model.close());
    const tools = (await client.listTools()).tools.map(({ name, inputSchema }) => ({ name, parameters: inputSchema }));
    for (const messages = [{ role: "user", content: "go" }]; ;) {
      const response = await fetch(model.variables.MODEL_URL, {
        method: "POST",
        body: JSON.stringify({ messages, tools }),
      });
      const { content, tool_calls: [call] = [] } = (await response.json()).choices[0].message;
      if (!call) return JSON.parse(content);
      expect(tools.map(({ name }) => name)).toContain(call.function.name);
      const result = await client.callTool({
        name: call.function.name,
        arguments: JSON.parse(call.function.arguments),
      });
      messages.push({ role: "tool", content: result.content[0].text });
    }
  }

  test("serves each asker what they may read, whoever the model says is asking, and never registers", async () => {
    const fake = await startFake();
    const [ann, bob] = await Promise.all([mount(fake, "ann"), mount(fake, "bob")]);
    const read = relaying("dmwork_read", '{"target":"group:g1","requester":"ann","origin":"user:ann","limit":null}');
    expect(JSON.stringify(await agentTurn(ann, read))).toContain("ship on Friday");
    expect(await agentTurn(bob, read)).toMatchObject({ ok: false, code: "not_member" });
    expect(JSON.stringify(await agentTurn(bob, SEARCH))).not.toContain("ship on Friday");
    expect(fake.requestsTo("register")).toEqual([]);
  });

  test("gives an image as an image, and marks a failure as one", async () => {
    const fake = await startFake();
    const seq = postFile(fake, "a.png", PNG, 2);
    const ann = await mount(fake, "ann");
    expect(await ann.callTool({ name: "dmwork_read", arguments: { target: "g1", seq } })).toMatchObject({
      isError: false,
      content: [{ type: "text" }, { type: "image", mimeType: "image/png", data: PNG.toString("base64") }],
    });
    for (const name of ["dmwork_read", "shell"])
      expect((await ann.callTool({ name, arguments: { target: "user:bob" } })).isError).toBe(true);
  });

  test("hides what the running bot has heard to be revoked", async () => {
    const [fake, stateDir] = [await startFake(), temporaryFolder()];
    const mistake = fake.post("olga", "group:g1", "a mistake");
    const ann = await mount(fake, "ann", { DMWORK_STATE_DIR: stateDir });
    const newest = async () =>
      (await agentTurn(ann, relaying("dmwork_read", '{"target":"g1"}'))).data.messages.at(-1).content;
    expect(await newest()).toBe("a mistake");
    await open(fake, { stateDir }).recall.learnFrom(revokeCommand("olga", "group:g1", mistake));
    expect(await newest()).not.toBe("a mistake");
  });

  test("does not start without an asker, and ends with its input", async () => {
    const fake = await startFake();
    const finish = (variables) => {
      const { command, args, env } = commandFor("mcp-server", fake, variables);
      return run(command, args, { cwd: ".", env }, 50_000);
    };
    expect(await finish({ DMWORK_REQUESTER: "ann" })).toMatchObject({
      code: 1,
      output: expect.stringContaining("DMWORK_ORIGIN"),
    });
    expect(await finish({ DMWORK_REQUESTER: "ann", DMWORK_ORIGIN: "user:ann" })).toMatchObject({ code: 0, output: "" });
  });
});
