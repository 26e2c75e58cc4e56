import fc from "fast-check";
import { beforeEach, describe, expect, test } from "vitest";
import { DmworkClient } from "../../../src/index.ts";
import { FakeDmwork } from "../../../src/testing/index.ts";

let fake;
let client;
let outside;
let inside;

const clientOf = (botToken) => new DmworkClient({ apiUrl: fake.apiUrl, botToken, fetch: fake.fetch });
const heardBy = async (bot) => (await bot.events.list()).flatMap(({ message }) => message?.payload.content ?? []);
const PLACES = [
  ["user:ann", { channel_id: "ann", channel_type: 1 }],
  ["group:g1", { channel_id: "g1", channel_type: 2 }],
  ["group:g1____t7", { channel_id: "g1____t7", channel_type: 5 }],
];

beforeEach(() => {
  fake = FakeDmwork.sample({ rateLimits: false });
  client = clientOf(fake.botToken);
  outside = clientOf(fake.addBot("bob_bot", { owner: "bob" }));
  inside = clientOf(fake.addBot("ann_bot", { owner: "ann" }));
  fake.addMember("g1", "ann_bot");
});

describe.each(PLACES)("in %s", (target, channel) => {
  const text = { type: 1, content: "orders go to @bob_bot" };

  test.each([
    [text, true],
    [{ type: 1, content: "mail x@bob_bot" }, true],
    [{ type: 1, content: "hi", mention: { uids: ["bob_bot"] } }, true],
    [{ type: 1, content: "hi", robot_id: "bob_bot", mention: {} }, true],
    [{ type: 1, content: "@bob_bot, hi" }, false],
    [{ ...text, mention: {} }, false],
    [{ ...text, mention: { uids: [] } }, false],
    [{ ...text, mention: { entities: [{ uid: "bob_bot", offset: 13, length: 8 }] } }, false],
    [{ type: 14, content: [{ type: "text", text: text.content }] }, false],
  ])("the server hands %j to a bot outside: %s", async (payload, isHanded) => {
    await client.raw.POST("/v1/bot/sendMessage", { body: { ...channel, payload } });
    expect(await heardBy(outside)).toHaveLength(isHanded ? 1 : 0);
  });

  test.each([
    ["its uid in the text", () => client.sendText(target, text.content)],
    ["a settled text", () => client.sendText(target, text.content, { settleMs: 1000 })],
    ["a mention", () => client.sendText(target, "hi", { mention: { uids: ["ann", "bob_bot"] } })],
    ["a mention among the fields", () => client.send(target, text, { fields: { mention: { uids: ["bob_bot"] } } })],
    ["robot_id", () => client.sendText(target, "hi", { fields: { robot_id: "bob_bot" } })],
    ["a whole payload", () => client.send(target, text)],
    ["a rich text", () => client.send(target, { type: 14, content: [], mention: { uids: ["bob_bot"] } })],
  ])("the client hands a bot outside nothing, for %s", async (_name, send) => {
    await send();
    expect([fake.sent.length, await heardBy(outside)]).toEqual([1, []]);
  });
});

test.each(["group:g1", "group:g1____t7"])("a bot inside %s is still reached, and people are mentioned", async (to) => {
  await client.sendText(to, "@ann_bot and @bob_bot go");
  await client.sendText(to, "by uid", { mention: { uids: ["bob_bot", "ann_bot", "ann"] } });
  expect([await heardBy(inside), await heardBy(outside)]).toEqual([["@ann_bot and @bob_bot go", "by uid"], []]);
  expect(fake.sent.at(-1).payload.mention.uids).toEqual(["ann_bot", "ann"]);
});

test("a bot that has just been removed is outside", async () => {
  await client.sendText("group:g1", "@ann_bot one");
  fake.removeMember("g1", "ann_bot", { silent: true });
  await client.sendText("group:g1", "@ann_bot two");
  expect(await heardBy(inside)).toEqual(["@ann_bot one"]);
});

test("without a member list a text still goes out, and a mention fails", async () => {
  fake.fault("listGroupMembers", { kind: "html" });
  await client.sendText("group:g1", "@bob_bot hi");
  await expect(client.sendText("group:g1", "hi", { mention: { uids: ["bob_bot"] } })).rejects.toThrow(
    /listGroupMembers/,
  );
  expect([fake.sent.length, await heardBy(outside)]).toEqual([1, []]);
});

test("a text that names nobody costs no request more", async () => {
  await client.sendText("group:g1", "the build is green @ noon");
  expect(fake.requests).toHaveLength(1);
});

test("no text reaches a bot outside", async () => {
  const word = fc.constantFrom("@", "bob_bot", "ann_bot", "@bob_bot", " ", "\n", "\u3000", "\u00a0", "`", "x");
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...PLACES), fc.array(word, { minLength: 1 }), async ([target], words) => {
      await client.sendText(target, words.join(""));
      expect(await heardBy(outside)).toEqual([]);
    }),
    { seed: 20, numRuns: 150 },
  );
});
