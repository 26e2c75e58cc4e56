import { describe, expect, test } from "vitest";
import { MAX_LOOKUPS } from "../../src/access/message-lookup.ts";
import { parseTarget } from "../../src/client/target.ts";
import { ANN, clientOf, dataOf, live, OLGA, open, sample, textsOf } from "../recall/harness.ts";
import { allPages, BACKENDS, now, post, start, world } from "../search/harness.ts";

const target = "group:g1";
const channel = parseTarget(target);
const HOUR_AGO = { timestamp: now() - 3600 };
const { signal } = new AbortController();
const replyTo = ({ message_id, message_seq }, content = "why?") => ({
  type: 1,
  content,
  reply: { message_id, message_seq },
});
const lookups = (fake) =>
  fake.requests.filter(({ operation }) => /^get\w+Message$/.test(operation ?? "") || !operation);

function later() {
  const fake = sample({ generation: "later" });
  const { recall } = open(fake, { botId: "bot_a" });
  return { fake, recall, read: (args) => recall.read({ ...ANN, target, ...args }) };
}

describe("an edited message", () => {
  test.each([target, "group:g1____t7", "user:ann"])("in %s is read with its new text", async (where) => {
    const { fake, read } = later();
    const said = fake.post("ann", where, "the old price");
    fake.editMessage(said, "the new price");
    for (const args of [{ seq: said.message_seq }, {}, { compact: true }, { around: said.message_seq }]) {
      const texts = textsOf(await read({ target: where, ...args }));
      expect(texts.filter((text) => text.includes("price"))).toEqual(["the new price"]);
    }
  });

  test("has its last text when a bot edited it", async () => {
    const { fake, read } = later();
    const { message_id } = await clientOf(fake).sendText(target, "first");
    for (const text of ["second", "third"]) await clientOf(fake).edit(target, message_id, text);
    expect(textsOf(await read({ limit: 1 }))).toEqual(["third"]);
  });

  test("loses the file that the edit took out, and keeps what it quotes", async () => {
    const { fake, read } = later();
    const { reply } = replyTo(fake.post("olga", target, "send it"));
    const said = fake.post("ann", target, { type: 8, url: "file/preview/secret.pdf", name: "secret.pdf", reply });
    fake.editMessage(said, "wrong file");
    const data = dataOf(await read({ seq: said.message_seq }));
    expect(data.messages).toMatchObject([{ content: "wrong file", replyTo: { content: "send it" } }]);
    expect(JSON.stringify(data)).not.toContain("secret");
  });

  test("is quoted, and shown to a turn, with its new text", async () => {
    const { fake, read, recall } = later();
    const said = fake.post("ann", target, "old");
    const quoter = await post(fake, "olga", target, replyTo(said));
    fake.editMessage(said, "new");
    expect(dataOf(await read({ limit: 1 })).messages[0].replyTo.content).toBe("new");
    const shown = [
      await recall.visibleQuote(channel, quoter, signal),
      await recall.visibleMessage(channel, said.message_id, signal),
      ...(await recall.recentMessages(channel, { before: quoter.message_seq, limit: 1, signal })),
    ];
    expect(shown.map(({ payload }) => payload.content)).toEqual(["new", "new", "new"]);
  });

  test("that history does not reach is quoted as the server has it, and not as the reply's copy does", async () => {
    const { fake, recall } = later();
    const edited = fake.post("ann", target, "old");
    const burnt = fake.post("ann", target, { type: 1, content: "old", flame: 1 });
    fake.editMessage(edited, "new");
    for (let at = 0; at < 200; at++) fake.post("ann", target, "chatter");
    const quote = ({ message_id }) => {
      const reply = { message_id, from_uid: "ann", payload: { type: 1, content: "old" } };
      return recall.visibleQuote(channel, live("olga", target, { type: 1, content: "why?", reply }), signal);
    };
    expect([(await quote(edited)).payload.content, await quote(burnt)]).toEqual(["new", undefined]);
  });

  test.each([
    ["drops the list of viewers", { visibles: ["ann", "bot_a"] }, {}, ["new"]],
    ["adds a viewer", { visibles: ["ann", "bot_a"] }, { visibles: ["ann", "olga", "bot_a"] }, ["new"]],
    ["names only other viewers", { visibles: ["ann", "bot_a"] }, { visibles: ["olga"] }, []],
    ["restricts it", {}, { visibles: ["ann"] }, ["new"]],
    ["drops burn-after-reading", { flame: 1 }, { flame: 0 }, []],
    ["makes it burn after reading", {}, { flame: 1 }, []],
  ])("reaches nobody new when the edit %s", async (_what, first, second, forAnn) => {
    const { fake, read } = later();
    const said = fake.post("ann", target, { type: 1, content: "old", ...first });
    fake.editMessage(said, { type: 1, content: "new", ...second });
    const shownTo = async (asker) => dataOf(await read({ ...asker, after: said.message_seq - 1 })).messages;
    expect(await shownTo(OLGA)).toEqual([]);
    expect(await shownTo(ANN)).toMatchObject(forAnn.map((content) => ({ content, restricted: true })));
  });
});

describe("a message that was revoked while the bot was offline", () => {
  test("is in no window, which is filled as if it had never been", async () => {
    const { fake, read } = later();
    for (const text of ["one", "two"]) fake.post("olga", target, text, HOUR_AGO);
    for (let at = 0; at < 3; at++) fake.recall(fake.post("ann", target, "secret", HOUR_AGO), { silent: true });
    const data = dataOf(await read({ limit: 2 }));
    expect([data.messages.map(({ content }) => content), data.note]).toEqual([["one", "two"], undefined]);
    expect(data.nextBefore).toBe(data.messages[0].seq);
  });

  test("does not end the paging when a whole page is gone", async () => {
    const { fake, read } = later();
    fake.post("olga", target, "kept", HOUR_AGO);
    for (let at = 0; at < 8; at++) fake.deleteMessage(fake.post("ann", target, "secret", HOUR_AGO));
    const pages = [dataOf(await read({ limit: 1 }))];
    while (pages.at(-1).count === 0) pages.push(dataOf(await read({ limit: 1, before: pages.at(-1).nextBefore })));
    expect(pages.at(-1).messages[0].content).toBe("kept");
  });

  test("is withheld with a note while it is too new to be sure", async () => {
    const { fake, read } = later();
    fake.recall(fake.post("ann", target, "secret"), { silent: true });
    const data = dataOf(await read());
    expect(JSON.stringify(data)).not.toContain("secret");
    expect(data.note).toMatch(/left out/);
  });

  test("is no part of a turn's talk", async () => {
    const { fake, recall } = later();
    const said = fake.post("ann", target, "secret", HOUR_AGO);
    fake.recall(said, { silent: true });
    expect(await recall.visibleMessage(channel, said.message_id, signal)).toBeUndefined();
    fake.recall(fake.post("ann", target, "secret too", HOUR_AGO), { silent: true });
    expect(JSON.stringify(await recall.recentMessages(channel, { before: 99, limit: 9, signal }))).not.toContain(
      "secret",
    );
  });

  test("is not taken for one that the server's database only needed a moment for", async () => {
    const { fake, recall } = later();
    const { message_id, message_seq } = fake.post("ann", target, "just said");
    const when = ({ params }) => params.message_id === message_id;
    fake.fault("getGroupMessage", { kind: "refuse", code: "message.not_found" }, { when, times: 1 });
    const talk = await recall.recentMessages(channel, { before: message_seq + 1, limit: 1, signal });
    expect(talk).toMatchObject([{ message_id }]);
  });
});

describe("a window says that not all of it was checked", () => {
  test("when it has more messages than one call asks about", async () => {
    const { fake, read } = later();
    for (let at = 0; at < 100; at++) fake.post("ann", target, "chatter");
    expect(dataOf(await read({ limit: 50 })).note).toBeUndefined();
    fake.clearRecords();
    expect(dataOf(await read({ compact: true })).note).toMatch(/Not all/);
    expect(lookups(fake)).toHaveLength(MAX_LOOKUPS);
  });

  test.each([
    ["the look-ups fail", (fake) => fake.fault("getGroupMessage", { kind: "status", status: 502 })],
    ["the server shows the bot nothing there", (fake) => fake.blacklist("g1", "bot_a")],
    [
      "the bot's view of the group begins later than the asker's",
      (fake) => {
        const first = BigInt(fake.post("olga", target, "welcome, bot").message_id);
        const when = ({ params }) => BigInt(params.message_id) < first;
        fake.fault("getGroupMessage", { kind: "refuse", code: "message.not_found" }, { when });
      },
    ],
  ])("when %s", async (_cause, cause) => {
    const { fake, read } = later();
    cause(fake);
    const data = dataOf(await read());
    expect([JSON.stringify(data).includes("ship on Friday"), data.note]).toEqual([
      true,
      expect.stringContaining("Not all"),
    ]);
  });
});

test("a server without the route is asked once, and its results carry no note", async () => {
  const fake = world();
  const { recall } = await start("scan", fake);
  const results = [await recall.read({ ...ANN, target }), await recall.search({ ...ANN, query: "kafka" })];
  await recall.recentMessages(channel, { before: 99, limit: 9, signal });
  expect([results.map((result) => dataOf(result).note), lookups(fake).length]).toEqual([[undefined, undefined], 1]);
});

describe.each(BACKENDS)("with the %s backend", (backend) => {
  async function searching(...texts) {
    const fake = world({ generation: "later" });
    const said = texts.map((text, at) => fake.post("ann", target, text, { timestamp: HOUR_AGO.timestamp + at }));
    const { recall } = await start(backend, fake);
    return { fake, said, recall, search: (args) => recall.search({ ...ANN, ...args }) };
  }

  test("a hit has the new text, and words that the edit took out find nothing", async () => {
    const { fake, said, search } = await searching("the okapi costs ninety");
    fake.editMessage(said[0], "the okapi costs fifty");
    for (const args of [{ query: "okapi" }, { question: "What does the okapi cost?" }, { since: "2 hours ago" }]) {
      const result = await search(args);
      expect(textsOf(result)).toContain("the okapi costs fifty");
      expect(JSON.stringify(result)).not.toContain("ninety");
    }
    for (const args of [{ query: "ninety" }, { question: "ninety?" }])
      expect(JSON.stringify(await search(args))).not.toContain("okapi");
  });

  test.each([
    ["edited", (fake, said) => fake.editMessage(said, "which okapi?")],
    ["revoked", (fake, said) => fake.recall(said, { silent: true })],
  ])("a hit's context has no text that was %s", async (_how, change) => {
    const { fake, said, search } = await searching("which secret okapi?", "the zebra one");
    const ask = async () => JSON.stringify(dataOf(await search({ question: "okapi zebra", limit: 1 })).messages[0]);
    expect(JSON.parse(await ask()).context).toMatchObject([{ content: "which secret okapi?" }]);
    change(fake, said[0]);
    expect(await ask()).not.toContain("secret");
  });

  test.each([{ query: "okapi" }, { question: "okapi" }, { since: "2 hours ago", from: "ann" }])(
    "pages of %j have each hit once, without those that were revoked unheard",
    async (args) => {
      const texts = Array.from({ length: 9 }, (_, at) => `okapi ${at}`);
      const { fake, said, recall } = await searching(...texts);
      for (const at of [2, 5, 7, 8]) fake.recall(said[at], { silent: true });
      const pages = await allPages(recall, { ...ANN, target, limit: 2, ...args });
      const found = pages.flatMap(({ messages }) => messages.map(({ content }) => content));
      expect(found.filter((text) => text.includes("okapi")).sort((a, b) => a.localeCompare(b))).toEqual(
        [0, 1, 3, 4, 6].map((at) => texts[at]),
      );
    },
  );

  test("pages go on past hits that an edit took away", async () => {
    const { fake, said, recall } = await searching("okapi 0", "okapi 1", "okapi 2", "okapi 3", "okapi 4");
    for (const at of [1, 3, 4]) fake.editMessage(said[at], "never mind");
    const pages = await allPages(recall, { ...ANN, query: "okapi", limit: 2 });
    expect(pages.flatMap(({ messages }) => messages.map(({ content }) => content))).toEqual(["okapi 2", "okapi 0"]);
  });

  test("hits that could not be checked come with a note", async () => {
    const { fake, search } = await searching("okapi");
    fake.fault("getGroupMessage", { kind: "reset" });
    expect(dataOf(await search({ query: "okapi" }))).toMatchObject({
      count: 1,
      note: expect.stringContaining("Not all"),
    });
  });
});
