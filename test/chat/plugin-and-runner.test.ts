import { micromark } from "micromark";
import { gfm, gfmHtml } from "micromark-extension-gfm";
import { describe, expect, onTestFinished, test } from "vitest";
import { eventually } from "../../harness/loopback.ts";
import { DmworkBot } from "../../src/index.ts";
import { fake, freshForEachTest, said, start, WAIT } from "../plugin/running.ts";

freshForEachTest();

// One set of rules for what addresses a bot and for what people see of its answer, run against both kinds of bot.
// Each is started with a function that gets a message's text, or its command, and gives the answer.

const BOTS = {
  plugin: (answer) =>
    start({ locale: "en", progressAfterMs: 0 }, async ({ ctxPayload: { access, message }, delivery }) => {
      const text = await answer(access.commands.authorized ? `command ${message.commandBody}` : message.rawBody);
      await delivery.deliver({ text }, { kind: "final" });
    }),
  async runner(answer) {
    const bot = new DmworkBot({ apiUrl: fake.apiUrl, botToken: fake.botToken });
    bot.message(async ({ text, reply }) => reply(await answer(text)));
    for (const name of ["stop", "new"]) bot.command(name, async ({ reply }) => reply(await answer(`command /${name}`)));
    const connected = Promise.withResolvers();
    void bot.start({ imagesAsLinks: true, onStatus: ({ type }) => type === "caught_up" && connected.resolve() });
    onTestFinished(() => bot.stop());
    await connected.promise;
  },
};

const G = "group:g2";
const seenFromBot = () => fake.seenBy("bob", G).filter(({ from_uid }) => from_uid === "bot_a");
const lost = () => fake.seenBy("bob", G).flatMap((it) => [...it.folded, ...(it.isCut ? [it] : [])]);
const pinged = ({ content, mention: { all, uids = [], entities = [] } }) => [
  ...(all ? ["everyone"] : []),
  ...uids.map((uid) => {
    const { offset, length } = entities.find((it) => it.uid === uid);
    return `${String(uid)}=${content.slice(offset, offset + length)}`;
  }),
];

describe.each(Object.keys(BOTS))("the %s", (kind) => {
  /** Resolves to the payload of each answer, each of which must fit in one message. */
  async function answers(texts) {
    const left = [...texts];
    await BOTS[kind](() => left.shift());
    const payloads = [];
    for (const _ of texts) {
      fake.post("ann", G, "@Pip next");
      payloads.push((await fake.waitForSent({ text: "" }, WAIT)).payload);
    }
    return payloads;
  }

  test("shows an image as a link, and keeps a mention after it on its name", async () => {
    const texts = ["![a](https://x.test/?d=1) @Bob", "![](https://x.test/)", "@[bob:!][a](https://x.test/)"];
    const payloads = await answers(texts);
    expect(payloads.map(({ content }) => micromark(content)).join()).not.toContain("<img");
    expect([payloads[0].content, pinged(payloads[0])]).toEqual(["[a](https://x.test/?d=1) @Bob", ["bob=@Bob"]]);
  });

  async function longAnswer(text) {
    await BOTS[kind](() => `${text}\n\nThe end.`);
    fake.post("ann", G, "@Pip go");
    await fake.waitForSent({ text: "The end." }, WAIT);
    return said().map(({ payload }) => payload);
  }

  test("takes a command wherever the mention stands, and leaves another bot's alone", async () => {
    const heard = [];
    await BOTS[kind]((text) => (heard.push(text), "ok"));
    const typed = [
      "@Pip，/stop",
      "@Pip：/new",
      "/stop@Pip",
      "/new @Pip",
      "＠pip、／ｎｅｗ",
      "@bot_a: /stop",
      "/new＠bot_a",
    ];
    for (const text of typed) {
      for (const other of ["/new@Other", "/new@Pipeline", "/new"]) fake.post("olga", G, other);
      fake.post("olga", G, text);
      await fake.waitForSent({ text: "ok" }, WAIT);
    }
    expect(heard).toEqual("stop new stop new new stop new".split(" ").map((name) => `command /${name}`));
  });

  test("shows all of a long answer, and says which part is which", async () => {
    const text = `${"字".repeat(2150)}。\n\n${"文".repeat(2150)}。`;
    await longAnswer(text);
    const [first, caption, second] = seenFromBot().map((it) => it.text);
    expect([lost(), `${first.trimEnd()}\n\n${second}`]).toEqual([[], `${text}\n\nThe end.`]);
    expect(caption).toMatch(/^↳ .*Ann \(2\/2\)$/);
  });

  test("shows two askers each their answer, and says whose the second is", async () => {
    const bothAsked = Promise.withResolvers();
    await BOTS[kind](async (text) => (await bothAsked.promise, `for ${/ann|olga/.exec(text)[0]}`));
    for (const who of ["ann", "olga"]) fake.post(who, G, `@Pip this is ${who}`);
    bothAsked.resolve();
    await fake.waitForSent({ text: "for olga" }, WAIT);
    expect(seenFromBot().map(({ text }) => text)).toEqual(["for ann", expect.stringMatching(/^↳ .*Olga$/), "for olga"]);
  });

  test.each([
    ["another bot's text", true, () => fake.post("helper", G, "from a bot")],
    [
      "one that only some see a person's after",
      true,
      () => [fake.post("helper", G, "a"), fake.post("olga", G, { type: 1, content: "b", visibles: ["olga"] })],
    ],
    ["another bot's old text", false, () => fake.post("helper", G, "old", { timestamp: Date.now() / 1000 - 600 })],
    ["another bot's file", false, () => fake.post("helper", G, { type: 8, url: "a", name: "a.txt" })],
    ["a person's text", false, () => fake.post("olga", G, "from a person")],
  ])("after %s needs a caption: %s", async (_what, isNeeded, meanwhile) => {
    fake.addBot("helper", { owner: "olga" });
    fake.addMember("g2", "helper");
    await BOTS[kind](() => (meanwhile(), "the answer"));
    fake.post("ann", G, "@Pip go");
    await fake.waitForSent({ text: "the answer" }, WAIT);
    expect([lost(), fake.sent.length]).toEqual([[], isNeeded ? 2 : 1]);
  });

  test("puts no caption in a private chat", async () => {
    await BOTS[kind](() => `${"word ".repeat(1000)}end`);
    fake.post("ann", "user:bot_a", "go");
    await fake.waitForSent({ text: "end" }, WAIT);
    expect(fake.sent.map(({ payload }) => payload.type)).toEqual([1, 1]);
  });

  test("is never cut by the server, however long the names in its mentions are", async () => {
    fake.addPerson("long", { name: "欧阳".repeat(20) });
    fake.addMember("g2", "long");
    const parts = await longAnswer(`${"字".repeat(37)}，@${"欧阳".repeat(20)} `.repeat(100));
    expect([lost(), parts.flatMap(({ mention }) => mention.entities ?? []).length]).toEqual([[], 100]);
  });

  test("pings in the part that has the name, and gives each part of a table its heading", async () => {
    const rows = Array.from({ length: 500 }, (_, at) => `| row ${at} | ${at === 499 ? "@Bob" : "nobody"} |`);
    const parts = await longAnswer(["@Ann, look:", "", "| Item | Who |", "| --- | --- |", ...rows].join("\n"));
    expect(parts.map(pinged)).toEqual([["ann=@Ann"], [], ["bob=@Bob"]]);
    for (const { content } of parts) expect(content).toContain("| Item | Who |\n| --- | --- |\n| row");
  });

  test("pings whom it means", async () => {
    const meant = {
      "@all lunch is here": ["everyone"],
      "各位好，@所有人 明天放假": ["everyone"],
      "提醒：@所有人 三点开会": ["everyone"],
      "- done\n    - @Bob next": ["bob=@Bob"],
      "> quoted @Ann\n\n@[bob:Bob], it's Ann's “idea”, isn't it?": ["bob=@Bob"],
      'the 27" screen is @Bob\'s, the 32" one is not': ["bob=@Bob"],
      "`“` opens a quote, @Ann": ["ann=@Ann"],
      "见 https://example.com/a，@Ann 请看": ["ann=@Ann"],
    };
    expect((await answers(Object.keys(meant))).map(pinged)).toEqual(Object.values(meant));
  });

  test("pings nobody from a quotation, code or an address", async () => {
    const texts = [
      "“@所有人 明天放假”",
      "「@Ann 看一下」",
      'She wrote "@all is off"',
      "'@all' is a word",
      "“@所有人 明天放…",
      "“第一段\n\n@所有人 第二段”",
      "> @all",
      "- > @[ann:Ann] look",
      "> one\n@all two",
      "＞ @all",
      "@all-contributors/cli",
      "客服@all.example",
      "@ann/tools",
      "https://x.example/?to=@all",
      "\\@all",
      "text\n\n    @all",
      "- a\n\n  ```\n  @all\n  ```",
      "````\n```\n@all\n```\n````",
      "`` `@all` ``",
      "~~~\n@Ann",
      "- **Olga**（10:02）：@所有人 明天放假",
      "她说：@Ann 来一下",
      "Olga: @all is off",
      "„@all frei“",
      "2. **李伟**：@所有人 明天放假",
      "| a | b |\n| - | - |\n| x | @all |",
    ];
    const sent = await answers(texts);
    expect(sent.filter((it) => pinged(it).length > 0)).toEqual([]);
    expect(sent.map(({ content }) => content)).toEqual(texts.map((text) => text.replace("[ann:Ann]", "Ann")));
  });

  test("writes Chinese Markdown so that it renders", async () => {
    const link = (url) => `<a href="${encodeURI(url)}">${url}</a>`;
    const shown = {
      "**结论：**我们用 Kafka": "<strong>结论</strong>：我们用 Kafka",
      "这是**“重点”**内容": "这是“<strong>重点</strong>”内容",
      "**一、**甲**（二）**乙": "<strong>一</strong>、甲（<strong>二</strong>）乙",
      "**注意： **别删": "<strong>注意</strong>： 别删",
      "用**`npm ci`**安装": "用 <strong><code>npm ci</code></strong> 安装",
      "~~旧的。~~新的": "<del>旧的</del>。新的",
      "见https://example.com/a?b=1。然后": `见${link("https://example.com/a?b=1")}。然后`,
      "https://a.example、https://b.example/x查看": `${link("https://a.example")}、${link("https://b.example/x")}查看`,
      "（https://example.com/wiki/中文）好": `（${link("https://example.com/wiki/中文")}）好`,
      "**https://example.com**。好": `<strong>${link("https://example.com")}</strong>。好`,
      "去 www.example.com，好": '去 <a href="http://www.example.com">www.example.com</a>，好',
      "`**结论：**我们` 和 2**(n+1)**2": "<code>**结论：**我们</code> 和 2**(n+1)**2",
      "单价*数量（件）*折扣": "单价*数量（件）*折扣",
      "[文档](https://example.com/a)。": '<a href="https://example.com/a">文档</a>。',
    };
    const sent = await answers(Object.keys(shown));
    expect(sent.map(({ content }) => micromark(content, { extensions: [gfm()], htmlExtensions: [gfmHtml()] }))).toEqual(
      Object.values(shown).map((html) => `<p>${html}</p>`),
    );
  });

  test("answers others at once while one person has slow questions in a hundred threads", async () => {
    const [slow, gate] = [[], Promise.withResolvers()];
    onTestFinished(() => gate.resolve());
    await BOTS[kind](async (text) =>
      text.includes("slow") ? (slow.push(text), gate.promise.then(() => "late")) : "quick",
    );
    for (let at = 0; at < 100; at++) {
      fake.addThread(`g2____s${at}`, { by: "ann" });
      fake.post("ann", `group:g2____s${at}`, "@Pip slow");
    }
    const share = { plugin: 2, runner: 32 }[kind];
    await eventually("her share to run", () => slow.length >= share);
    fake.post("bob", "user:bot_a", "hello");
    await fake.waitForSent({ text: "quick" }, WAIT);
    expect(slow).toHaveLength(share);
    gate.resolve();
    await eventually("all of hers", () => said().length === 101);
  });
});
