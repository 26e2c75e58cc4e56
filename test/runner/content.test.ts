import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { setUp } from "./harness.ts";

const G = "group:g2";
const CARD = {
  body: [{ type: "TextBlock", text: "Lunch?" }],
  actions: [{ type: "Action.Submit", id: "yes", title: "Yes" }],
};
/** A picture's header, 300 by 200. */
const PNG = Buffer.from("89504e470d0a1a0a0000000d494844520000012c000000c80806000000", "hex");
const GIF = Buffer.from("4749463839612c01c800000000", "hex");

const said = (fake) => fake.sent.filter(({ payload }) => !payload.bot_caption).map(({ payload }) => payload);
const pinged = ({ content, mention: { all, entities = [] } }) => [
  ...(all ? ["everyone"] : []),
  ...entities.map(({ uid, offset, length }) => `${String(uid)}=${content.slice(offset, offset + length)}`),
];

describe("mentions by uid", () => {
  test.each([
    ["Stand-up!", ["ann", "bob"], "@Ann @Bob Stand-up!", ["ann=@Ann", "bob=@Bob"]],
    ["😀 over to @Bob", ["bob", "ann", "ann"], "@Ann 😀 over to @Bob", ["ann=@Ann", "bob=@Bob"]],
    ["@all and @Olga", ["ann"], "@Ann @all and @Olga", ["ann=@Ann"]],
    ["@all and @Olga", [], "@all and @Olga", []],
    ["Hello", ["zed", "bob"], "@Bob Hello", ["bob=@Bob"]],
    ["| a |\n| - |", ["ann"], "@Ann\n\n| a |\n| - |", ["ann=@Ann"]],
  ])("%j for %j", async (text, mentions, content, pings) => {
    const { fake, bot } = await setUp();
    await bot.send(G, { text, mentions });
    const [payload] = said(fake);
    expect([payload.content, pinged(payload)]).toEqual([content, pings]);
    expect(payload.mention.uids ?? []).toEqual(pings.map((ping) => ping.split("=")[0]));
  });

  test("two people of one name are each mentioned, once, in a text of several parts", async () => {
    const { fake, bot, start } = await setUp();
    fake.addPerson("ann2", { name: "Ann" });
    fake.addMember("g2", "ann2");
    const text = `${"字".repeat(3000)}\n\n`.repeat(3) + "end";
    await start(bot.message(({ sender, reply }) => reply({ text, mentions: [sender.uid, "ann2"] })));
    fake.post("ann", G, "@Pip go");
    await fake.waitForSent({ text: "end" });
    expect(said(fake).map(pinged)).toEqual([["ann=@Ann", "ann2=@Ann"], [], []]);
  });

  test("whatever the text, exactly the members who were listed are mentioned, each on an @", async () => {
    const { fake, bot } = await setUp({ rateLimits: false });
    const piece = fc.constantFrom("@Ann", "@all", "@[olga:x]", "＠所有人", " ", "\n", "`", "😀", "> ", "**字**", "“");
    const listed = fc.subarray(["ann", "bob", "olga", "zed"]);
    await fc.assert(
      fc.asyncProperty(fc.array(piece), listed, async (pieces, mentions) => {
        await bot.send(G, { text: `${pieces.join("")}.`, mentions });
        const pings = pinged(fake.sent.at(-1).payload).map((ping) => ping.split("=@")[0]);
        expect([...new Set(pings)].sort()).toEqual(mentions.filter((uid) => uid !== "zed"));
      }),
      { numRuns: 60 },
    );
  });

  test("a DM has none, and a member list that fails is an error and no silent text", async () => {
    const { fake, bot } = await setUp();
    await bot.send("user:ann", { text: "Hello", mentions: ["ann"] });
    fake.fault("listGroupMembers", { kind: "html" });
    await expect(bot.send(G, { text: "Hello", mentions: ["ann"] })).rejects.toThrow("listGroupMembers");
    expect(said(fake)).toMatchObject([{ content: "Hello", mention: {} }]);
  });
});

describe("a file", () => {
  async function* stream() {
    yield PNG;
  }

  test.each([
    [{ name: "周报.csv", data: "名,数\n" }, { type: 8, name: "周报.csv" }, "名,数\n"],
    [{ name: "notes.unheard", data: Buffer.from("a") }, { type: 8, size: 1 }, "a"],
    [{ name: "empty.txt", data: "" }, { type: 8, size: 0 }, ""],
    [{ name: "chart.png", data: PNG }, { type: 2, width: 300, height: 200 }, PNG],
    [{ name: "a.gif", data: new Blob([GIF]) }, { type: 2, width: 300, height: 200 }, GIF],
    [{ name: "broken.png", data: "no picture" }, { type: 8 }, "no picture"],
    [{ name: "streamed.png", data: stream(), size: PNG.length }, { type: 8 }, PNG],
  ])("%# is uploaded and posted in one call", async (file, expected, bytes) => {
    const { fake, bot } = await setUp();
    await bot.send("user:ann", { file });
    expect(said(fake)).toMatchObject([expected]);
    expect(fake.readFile(said(fake)[0].url).bytes).toEqual(Buffer.from(bytes));
  });

  test("that cannot be uploaded leaves no text that promises it", async () => {
    const { fake, bot } = await setUp();
    fake.fault(["presignUpload", "uploadFile"], { kind: "status", status: 500 });
    await expect(bot.send(G, { text: "Here it is.", file: { name: "a.txt", data: "a" } })).rejects.toThrow("500");
    expect(fake.sent).toEqual([]);
  });
});

describe("a card", () => {
  test("comes after the text and the file, in the sender's space, and can be pressed", async () => {
    const { fake, bot, start, dm, next } = await setUp();
    fake.addSpace("second", ["ann", "bot_a"]);
    const replied = Promise.withResolvers();
    const content = { text: "Menu", file: { name: "menu.txt", data: "soup" }, card: { ...CARD, fallbackText: "no" } };
    bot.message(({ message, reply }) => reply(content, { replyTo: message }).then(replied.resolve));
    await start(bot.press("yes", ({ sender, reply }) => reply(`${sender.name} is in`)));
    dm("ann", "lunch", { space: "second" });
    const sent = await replied.promise;
    expect(said(fake).map((it) => [it.type, it.space_id, "reply" in it])).toEqual(
      [1, 8, 17].map((type) => [type, "second", type === 1]),
    );
    fake.press("ann", sent.at(-1), "yes");
    expect([await next(), await next(), await next(), await next()].at(-1)).toBe("Ann is in");
  });

  test("with no text before it carries the mentions, and only the first message does", async () => {
    const { fake, bot } = await setUp();
    await bot.send(G, { card: CARD, mentions: ["ann", "zed"] });
    await bot.send(G, { file: { name: "a.txt", data: "a" }, card: CARD, mentions: ["bob"] });
    expect(said(fake).map(({ mention }) => mention?.uids)).toEqual([["ann"], ["bob"], undefined]);
  });

  test.each([
    [{ features: { cards: false } }],
    [{ generation: "older" }],
    [{ generation: "later", features: { cards: true, cardsAllowed: "display" } }],
  ])("gives way to its fallbackText on the server %j", async (options) => {
    const { fake, bot } = await setUp(options);
    await bot.send(G, { card: { ...CARD, fallbackText: "Lunch? Say yes." }, mentions: ["ann"] });
    expect(said(fake).map((it) => [it.content, pinged(it)])).toEqual([["@Ann Lunch? Say yes.", ["ann=@Ann"]]]);
  });

  test("that is invalid, or whose server cannot say if it has cards, is an error before anything is sent", async () => {
    const { fake, bot } = await setUp();
    const content = { text: "Vote below", file: { name: "a.txt", data: "a" } };
    await expect(bot.send(G, { ...content, card: { actions: [{ type: "Action.Submit" }] } })).rejects.toThrow(
      "needs an id",
    );
    fake.fault("getCardProfile", { kind: "html", status: 502 });
    await expect(bot.send(G, { ...content, card: { ...CARD, fallbackText: "Say yes." } })).rejects.toThrow("502");
    expect([fake.sent, fake.requestsTo("presignUpload")]).toEqual([[], []]);
  });

  test("with no fallbackText is an error where cards are off", async () => {
    const { bot } = await setUp({ features: { cards: false } });
    await expect(bot.send(G, { card: CARD })).rejects.toMatchObject({ code: "card_disabled" });
  });
});

test("two texts that a bot sends by itself both stay in sight", async () => {
  const { fake, bot } = await setUp();
  await Promise.all([bot.send(G, "one"), bot.send(G, "two")]);
  expect(fake.seenBy("bob", G).flatMap(({ folded }) => folded)).toEqual([]);
  expect(said(fake)).toHaveLength(2);
});

test.each([
  [{}, undefined, "give some text, a file or a card"],
  [{ mentions: ["ann"] }, undefined, "give some text, a file or a card"],
  [null, undefined, "give some text, a file or a card"],
  [{ text: "a", mention: ["ann"] }, undefined, "mention"],
  [{ text: "a", mentions: "ann" }, undefined, "must be a list of uids"],
  [{ text: "a", mentions: ["@Ann Lee"] }, undefined, "must be a uid"],
  [{ text: "a", mentions: Array.from({ length: 201 }, (_, at) => `u${at}`) }, undefined, "at most 200"],
  [{ text: "a", file: "report.pdf" }, undefined, "must be { name, data }"],
  [{ text: "a", file: { name: "a.txt" } }, undefined, "data"],
  [{ text: "a", mentions: ["ann"] }, { fields: { mention: {} } }, "not both"],
  ["a", { mentions: ["ann"] }, "{ text, mentions }"],
  ["a", { card: CARD }, "{ text, card }"],
])("bad content %# is an error that names the fix, and nothing is sent", async (content, options, advice) => {
  const { fake, bot } = await setUp();
  await expect(bot.send(G, content, options)).rejects.toThrow(advice);
  expect(fake.sent).toEqual([]);
});
