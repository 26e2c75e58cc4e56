import fc from "fast-check";
import { expect, test } from "vitest";
import { excerptFor, WatchIndex } from "../../../src/search/watch/watch-index.ts";
import { ANN, dataOf, live, open, sample } from "../../recall/harness.ts";

const watchOn = (query, more = {}) => ({ id: "w", maker: "ann", query, targets: [], from: undefined, ...more });
const text = (content) => ({ type: 1, content });
const matches = (watch, message) => new WatchIndex([watch]).matching(message).length > 0;

test.each([
  ["jenkins", text("ＪＥＮＫＩＮＳ is red"), true],
  ["Jenkins", text("用Jenkins部署"), true],
  ["Jenkins", text("Jenkinsfile"), false],
  ["部署", text("佈署 or 部署方案"), true],
  ["发布", text("明天發布"), true],
  ["猫", text("熊猫馆"), true],
  ["release plan", text("the plan for the release"), true],
  ['"release plan"', text("the plan for the release"), false],
  ["c++", text("c is not C++"), true],
  ["1.2", text("v1.2 is out"), true],
  ["budget", { type: 8, url: "a/b", name: "budget.xlsx" }, true],
  ["Jenkins", { type: 11, msgs: [{ payload: text("Jenkins") }] }, true],
  ["Jenkins", { ...text("ok"), reply: { payload: text("Jenkins") } }, false],
  ["Jenkins", { ...text("Jenkins"), flame: 1 }, false],
  ["Jenkins", { ...text("Jenkins"), visibles: ["olga"] }, false],
  ["Jenkins", { ...text("Jenkins"), visibles: ["ann"] }, true],
])("%j against %j is %s", (query, payload, isMatch) => {
  expect(matches(watchOn(query), live("olga", "group:g1", payload))).toBe(isMatch);
});

test.each([
  [{}, "ann", "group:g1", false],
  [{}, "olga", "user:olga", false],
  [{ from: "bob" }, "olga", "group:g1", false],
  [{ from: "olga" }, "olga", "group:g1", true],
  [{ targets: ["group:g1"] }, "olga", "group:g1____t7", true],
  [{ targets: ["group:g1____t7"] }, "olga", "group:g1", false],
  [{ targets: ["group:g1"] }, "olga", "group:g2", false],
])("with %j, a message of %s's in %s is %s", (limits, from, target, isMatch) => {
  expect(matches(watchOn("Jenkins", limits), live(from, target, text("Jenkins")))).toBe(isMatch);
});

test("a watch matches exactly the messages that a search finds", async () => {
  const piece = fc.constantFrom(
    ..."Kafka kafka's ＣＩ ci/cd c++ v1.2 1,000 部署 署方 方案 發布 发布 猫 é E - 。 ， 🙂".split(" "),
  );
  const words = (most) =>
    fc
      .array(fc.tuple(piece, fc.constantFrom("", " ")), { minLength: 1, maxLength: most })
      .map((it) => it.flat().join(""));
  const fake = sample();
  fake.addGroup("g3", { members: ["olga", "ann", "bot_a"] });
  const texts = fc.sample(words(6), { seed: 25, numRuns: 40 });
  const seqs = texts.map((it) => fake.post("olga", "group:g3", it).message_seq);
  const { recall } = open(fake, { search: { backend: "off" } });
  let hits = 0;
  await fc.assert(
    fc.asyncProperty(words(2), async (query) => {
      const { messages, note = "" } = dataOf(await recall.search({ ...ANN, query, target: "group:g3", limit: 50 }));
      const found = note.includes("loosely") ? [] : messages.map(({ seq }) => seq);
      const watched = seqs.filter((_, at) => matches(watchOn(query), live("olga", "group:g3", text(texts[at]))));
      expect(watched).toEqual(found.sort((a, b) => a - b));
      hits += found.length;
    }),
    { seed: 25, numRuns: 150 },
  );
  expect(hits).toBeGreaterThan(150);
});

test("a long message is quoted around the words, on one line", () => {
  const message = live("olga", "group:g1", text(`${"before\n".repeat(200)}Jenkins is red ${"after ".repeat(200)}`));
  expect(excerptFor(watchOn("jenkins"), message, 100)).toMatch(/^….{50,70}Jenkins is red .{10,30}…$/);
});
