import { describe, expect, onTestFinished, test, vi } from "vitest";
import { DmworkApiError, DmworkCardError, DmworkClient } from "../../../src/index.ts";
import { FakeDmwork } from "../../../src/testing/index.ts";

const saying = (text) => ({ body: [{ type: "TextBlock", text }] });
const QUESTION = { ...saying("Go?"), actions: [{ type: "Action.Submit", id: "go", title: "Go" }] };

function start(options = { features: { cards: true } }) {
  const fake = FakeDmwork.sample(options);
  const client = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken, fetch: fake.fetch });
  return { fake, client, operations: () => fake.requests.map(({ operation }) => operation) };
}

test("a card goes out in one request, under the lowest profile that holds it", async () => {
  const { fake, client, operations } = start();
  await client.cards.send("group:g1", saying("**Hello**"));
  await client.cards.send("group:g1", QUESTION);
  expect(fake.sent.map(({ payload }) => payload)).toMatchObject([
    { profile: "octo/v1", plain: "Hello", card: { type: "AdaptiveCard", version: "1.5" } },
    { profile: "octo/v2" },
  ]);
  expect(operations()).toEqual(["sendMessage", "sendMessage"]);
});

test("frames replace a card in order, and history keeps the first", async () => {
  const { fake, client } = start();
  const { message_id } = await client.cards.send("group:g1", saying("first"));
  const replace = (text, options) => client.cards.replace("group:g1", message_id, saying(text), options);
  await replace("working", { cardSeq: 2, transient: true });
  await expect(replace("late", { cardSeq: 1 })).rejects.toMatchObject({ code: "card_seq_conflict", transient: false });
  await replace("done", { cardSeq: 3, fields: { stage: "end" } });
  expect(fake.editsOf(message_id).map(({ payload }) => payload)).toMatchObject([
    { plain: "working", card_seq: 2, transient: true },
    { plain: "done", card_seq: 3, stage: "end" },
  ]);
  expect(fake.currentFrame(message_id).plain).toBe("done");
  expect((await client.historyPage("group:g1")).messages.at(-1).payload.plain).toBe("first");
  expect(await client.cards.clearRevisions("group:g1", message_id)).toEqual({ cleared: 1 });
});

test("a text and a card carry the sender's fields and visibles into history", async () => {
  const { client } = start();
  const options = { fields: { progress: true }, visibles: ["ann"] };
  await client.sendText("group:g1", "Working", options);
  await client.cards.send("group:g1", QUESTION, { ...options, settleMs: 1000 });
  const { messages } = await client.historyPage("group:g1", { limit: 2 });
  expect(messages.map(({ payload }) => payload)).toMatchObject(
    [1, 17].map((type) => ({ type, progress: true, visibles: ["ann"] })),
  );
});

test.each([
  [(c) => c.sendText("group:g1", "a", { visibles: [] }), /visibles: must list at least one uid/],
  [(c) => c.sendText("group:g1", "a", { visibles: ["user:ann"] }), /visibles.0: must be a uid/],
  [(c) => c.sendText("group:g1", "a", { fields: { type: 2 } }), /fields cannot have "type"/],
  [(c) => c.cards.replace("group:g1", "1", QUESTION, { cardSeq: 1.5 }), /cardSeq: must be a whole number/],
  [(c) => c.cards.send("group:g1", "hello"), /not an object/],
  [(c) => c.cards.send("group:g1", { body: [1n] }), /not JSON/],
  [(c) => c.edit("group:g1", "1", "字".repeat(22_000)), /The edit is 66023 bytes and the limit is 65535/],
  [(c) => c.events.list({ wait: 31 }), /wait: must be a whole number of seconds/],
  [async (c) => c.cards.open.add("1", -1), /forMs cannot be/],
])("bad input is refused before any request: %#", async (call, message) => {
  const { client, operations } = start();
  await expect(call(client)).rejects.toThrow(message);
  expect(operations()).toEqual([]);
});

describe("a card with a fault", () => {
  const MEDIA = { body: [{ type: "Media" }] };

  test("is neither sent nor stored as a frame", async () => {
    const { client, operations } = start();
    await expect(client.cards.send("group:g1", MEDIA)).rejects.toBeInstanceOf(DmworkCardError);
    const tooLong = client.cards.replace("group:g1", "1", saying("x".repeat(40_000)));
    await expect(tooLong).rejects.toMatchObject({ name: "DmworkCardError", code: "payload_too_large" });
    expect(operations()).toEqual(["getCardProfile", "getCardProfile"]);
  });

  test("is sent if the server's own profile allows it", async () => {
    const { fake, client, operations } = start();
    fake.fault("getCardProfile", { kind: "rewrite", change: (body) => body.replace('"Image"', '"Image","Media"') });
    await expect(client.cards.send("group:g1", MEDIA)).rejects.toBeInstanceOf(DmworkApiError);
    expect(operations()).toEqual(["getCardProfile", "sendMessage"]);
  });

  test("is left to a server that has cards off, or knows none", async () => {
    await expect(start({}).client.cards.send("group:g1", MEDIA)).rejects.toMatchObject({ code: "card_disabled" });
    const { fake, client } = start({ generation: "older" });
    await client.cards.send("group:g1", MEDIA);
    expect(fake.sent).toHaveLength(1);
  });
});

test("a card is open from a frame with a button until one without, or until its time is up", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  const { client } = start();
  const { cards } = client;
  const sizeAfter = (minutes) => (vi.setSystemTime(Date.now() + minutes * 60_000), cards.open.size);
  const { message_id } = await cards.send("group:g1", {
    actions: [{ type: "Action.OpenUrl", url: "https://example.com" }],
  });
  expect(cards.open.size).toBe(0);
  await cards.replace("group:g1", message_id, QUESTION);
  expect([sizeAfter(14), sizeAfter(2)]).toEqual([1, 0]);
  cards.open.add(message_id, Infinity);
  await cards.replace("group:g1", message_id, QUESTION);
  expect(sizeAfter(600)).toBe(1);
  await cards.replace("group:g1", message_id, saying("Done"));
  expect(cards.open.size).toBe(0);
});
