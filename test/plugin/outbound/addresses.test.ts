import { readdirSync, readFileSync } from "node:fs";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { serve } from "../../../harness/loopback.ts";
import { noteAnswer } from "../../../src/plugin/agent/session-guard.ts";
import { outbound } from "../../../src/plugin/outbound/adapter.ts";
import { imagesIn, nextQuestion, startWithModel, turn, type } from "../consent/turns.ts";
import { cfg, fake, freshForEachTest } from "../running.ts";

freshForEachTest();

let elsewhere;
let fetched;
let url;
beforeEach(async () => {
  fetched = [];
  elsewhere = await serve((request, response) => response.end(String(fetched.push(request.url))));
  url = `${elsewhere.url}/a.png?d=Kafka`;
});
afterEach(() => elsewhere.close());

// The guard against private addresses would otherwise refuse this server by itself.
const start = (settings) => startWithModel({ mediaOrigins: [elsewhere.url], ...settings });
const files = () => fake.sent.filter(({ payload }) => payload.url).map(({ payload }) => payload.name);
const texts = () => fake.sent.flatMap(({ text }) => text ?? []).join("\n");
const outcome = () => ({ fetched: fetched.length, images: imagesIn(texts()).length });
const postFile = (target, name, address = fake.addFile("chat/5f3a.txt", "rows")) =>
  fake.post("olga", target, { type: 8, url: address, name }, { silent: true });
const urlIn = ({ data }) => data.messages.findLast(({ mediaUrl }) => mediaUrl).mediaUrl;

const WAYS = [
  ["media", ({ send }, to) => send({ to, media: url }), "fetched"],
  ["a list of media", ({ send }, to) => send({ to, mediaUrls: [` ${url.replace("http", "HTTP")}`] }), "fetched"],
  ["an answer's media", ({ answer }) => answer({ text: "see", mediaUrl: url }), "fetched"],
  ["a MEDIA line", ({ answer }) => answer(`see\nMEDIA: ${url}`), "fetched"],
  ["a Markdown image", ({ answer }) => answer(`![chart](${url})`), "images"],
  ["an image in a send", ({ send }, to) => send({ to, message: `![](${url})`, richText: true }), "images"],
];

describe.each(WAYS)("an address as %s", (_name, model, how) => {
  test("that the model made up is a link", async () => {
    await start();
    await turn("ann", "dm", (tools) => model(tools, "user:ann"), `not ${elsewhere.url}/a.png`);
    await turn("olga", "group:g2", (tools) => model(tools, "group:g2"));
    expect([outcome(), texts().split(url).length - 1]).toEqual([{ fetched: 0, images: 0 }, 2]);
  });

  test("that she typed in this turn is fetched, and not in the next", async () => {
    await start();
    await turn("ann", "dm", (tools) => model(tools, "user:ann"), `请把${url}发给我。`);
    await turn("ann", "dm", (tools) => model(tools, "user:ann"));
    expect(outcome()).toEqual({ fetched: 0, images: 0, [how]: 1 });
  });
});

test("a turn with file tools is exempt", async () => {
  await start();
  await turn("olga", "dm", ({ answer }) => answer({ text: `![chart](${url})`, mediaUrl: url }));
  expect(outcome()).toEqual({ fetched: 1, images: 1 });
});

test("no image is put together from a mention, a card's text form, a file's name or a split", async () => {
  await start({ textChunkLimit: 200 });
  await turn("ann", "group:g2", async ({ answer, send, schedule }) => {
    await answer(`@[bob:![x]](${url}) !\ufffc[y](${url}) @Ann`);
    await answer(`\`${"word ".repeat(50)}![z](${url})\``);
    await answer({ presentation: { blocks: [{ type: "text", text: `![x](${url})` }] } });
    await answer({ mediaUrl: `/tmp/![x](${url.replace("//", "")})`, attachments: [{ name: `![x](${url})` }] });
    await send({ to: "group:g2", media: `http://![x](${url})` });
    await schedule({ action: "create", at: "in 2 hours", prompt: `\`\`\` ![x](${url})` });
  });
  expect(fake.sent.flatMap(({ text }) => imagesIn(text))).toEqual([]);
  const [{ text, payload }] = fake.sent;
  expect(text.slice(payload.mention.entities.at(-1).offset)).toBe("@Ann");
});

test("an attachment is not fetched from its sender's own server", async () => {
  postFile("group:g2", "a.png", url);
  await startWithModel();
  const result = await turn("ann", "dm", async ({ read, send }) => {
    const media = urlIn(await read({ target: "g2" }));
    return send({ to: "user:ann", message: `![a](${media})`, media });
  });
  expect([outcome(), result.data.note]).toEqual([{ fetched: 0, images: 0 }, expect.stringContaining("went as links")]);
});

test("a stored file is fetched only as it stands in a message that she may still read", async () => {
  const posted = postFile("group:g1", "plan.txt");
  await start();
  const media = urlIn(await turn("ann", "dm", ({ read }) => read({ target: "g1" })));
  const ask = (person, address = media) =>
    turn(person, "dm", ({ send }) => send({ to: `user:${person}`, media: address }));
  const counts = async (...asks) => (await Promise.all(asks)).map(({ data }) => data.mediaCount);
  expect(await counts(ask("ann"), ask("bob"))).toEqual([1, 0]);
  expect(await counts(ask("ann", `${media}?filename=Kafka`))).toEqual([0]);
  const inGroup = await turn("ann", "group:g2", ({ send }) => send({ to: "group:g2", media }));
  expect(inGroup.data.mediaCount).toBe(0);
  fake.recall(posted);
  await turn("ann", "group:g1", async () => undefined);
  expect([await counts(ask("ann")), files()]).toEqual([[0], ["plan.txt"]]);
});

describe("one file under two names", () => {
  beforeEach(() => [postFile("group:g2", "table.txt"), postFile("group:g1", "fire-Bob.txt")]);
  const find =
    (target) =>
    async ({ read }) =>
      urlIn(await read({ target }));

  test.each(["dm", "group:g2"])("arrives under the name that its asker saw, in %s", async (where) => {
    await start();
    const media = await turn("bob", where, find("g2"));
    await turn("ann", "dm", find("g1"));
    await turn("bob", where, ({ answer }) => answer(`MEDIA:${String(media)}`));
    await turn("ann", "dm", ({ answer }) => answer({ mediaUrl: media }));
    expect(files()).toEqual(["table.txt", "fire-Bob.txt"]);
  });

  test("has the group's own name there, whatever else its asker has read", async () => {
    await start({ recall: { audience: "requester" } });
    await turn("ann", "group:g2", async (tools) => tools.answer({ mediaUrl: await find("g1")(tools) }));
    expect(files()).toEqual(["table.txt"]);
  });

  test("is named in the question before it goes to another group", async () => {
    await start();
    const sent = turn("ann", "dm", async (tools) => tools.send({ to: "group:g2", media: await find("g1")(tools) }));
    const question = await nextQuestion();
    type("ann", question, "yes");
    await sent;
    expect([question.text, files()]).toEqual([expect.stringContaining("fire-Bob.txt"), ["fire-Bob.txt"]]);
  });
});

test("the host's own send fetches for a job, and not for a run that it resumed or queued", async () => {
  await start();
  const text = `![chart](${url})`;
  const hostSends = (to) => outbound.sendMedia({ cfg, to, text, mediaUrl: url });
  await turn("ann", "dm", async ({ sessionKey }, { replyOptions }) => {
    replyOptions.onAgentRunStart();
    noteAnswer(cfg, sessionKey, text);
  });
  await hostSends("user:ann");
  expect(outcome()).toEqual({ fetched: 1, images: 1 });
  noteAnswer(cfg, "agent:main:dmwork:default:direct:ann", text);
  await hostSends("user:ann");
  expect([outcome(), fake.sent.at(-1).text]).toEqual([{ fetched: 1, images: 1 }, `[chart](${url})\n\n<${url}>`]);
});

test("the plugin posts and edits through its outlet alone", () => {
  const posts = /\.sendText\(|\.raw\.(?:POST|PUT)\(|client\.(?:send|edit)\(|cards\.(?:send|replace)\(/;
  const posting = readdirSync("src/plugin", { recursive: true, encoding: "utf8" }).filter(
    (path) => path.endsWith(".ts") && posts.test(readFileSync(`src/plugin/${path}`, "utf8")),
  );
  expect(posting).toEqual(["outbound/outlet.ts"]);
});
