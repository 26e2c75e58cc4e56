import { expect, test } from "vitest";
import { DmworkClient } from "../../src/index.ts";
import { FakeDmwork } from "../../src/testing/index.ts";

function setUp() {
  const fake = FakeDmwork.sample();
  fake.addBot("bot_b", { owner: "olga" });
  fake.addGroup("room", { members: ["ann", "bob", "bot_a", "bot_b"] });
  const seen = (who = "ann", where = "group:room") =>
    fake
      .seenBy(who, where)
      .filter(({ from_uid }) => from_uid !== "")
      .map(({ text, folded }) => [...folded.map((it) => `(${it.text})`), text].join(""));
  return { fake, seen, post: (from, content, options) => fake.post(from, "group:room", content, options) };
}

test("bots' texts are folded behind the last, until a person, a file, rich text or two minutes come between", () => {
  const { seen, post } = setUp();
  const timestamp = Math.floor(Date.now() / 1000) - 1000;
  for (const [from, content, seconds] of [
    ["bot_a", "a", 0],
    ["bot_b", "b", 119],
    ["bot_a", "c", 238],
    ["bot_a", "d", 358],
    ["ann", "e", 358],
    ["bot_a", "f", 358],
    ["bot_a", { type: 14, content: [{ type: "text", text: "g" }] }, 358],
    ["bot_a", "h", 358],
    ["bot_a", { type: 8, url: "x", name: "i" }, 358],
    ["bot_a", "j", 358],
  ])
    post(from, content, { timestamp: timestamp + seconds });
  expect(seen()).toEqual(["(a)(b)c", "d", "e", "f", "g", "h", "[文件: i]", "j"]);
});

test("a private chat folds nothing", () => {
  const { fake, seen } = setUp();
  for (const text of ["a", "b"]) fake.post("bot_a", "user:bob", text);
  expect(seen("bob", "user:bot_a").slice(-2)).toEqual(["a", "b"]);
});

test("each person sees edits, and not what is withdrawn or meant for others", () => {
  const { fake, seen, post } = setUp();
  fake.editMessage(post("bot_a", "first"), "edited");
  post("bob", { type: 1, content: "for bob", visibles: ["bob"] });
  fake.deleteMessage(post("bob", "deleted"));
  post("bot_a", "b");
  fake.recall(post("bob", "revoked"));
  post("bot_a", "c");
  expect([seen("ann"), seen("bob")]).toEqual([
    ["(edited)b", "c"],
    ["edited", "for bob", "b", "c"],
  ]);
});

test.each([
  ["字".repeat(4000), false],
  ["字".repeat(4001), true],
  ["a".repeat(10_000), false],
  ["<".repeat(4001), true],
  ["😀".repeat(4000), false],
])("text %# is cut by the server: %s", async (text, isCut) => {
  const { fake } = setUp();
  await new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken, fetch: fake.fetch }).sendText(
    "group:room",
    text,
  );
  expect(fake.seenBy("ann", "group:room").at(-1)).toMatchObject({
    isCut,
    text: isCut ? `${text.slice(0, 4000)}...[消息过大]` : text,
  });
});
