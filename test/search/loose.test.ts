import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LooseMatcher } from "../../src/search/text/loose.ts";
import { parseQuery } from "../../src/search/text/query.ts";
import { stemmed } from "../../src/search/text/stems.ts";
import { fold, partedWords } from "../../src/search/text/tokens.ts";
import { ANN, dataOf, textsOf } from "../recall/harness.ts";
import { allPages, BACKENDS, DAY, now, postMany, start, world } from "./harness.ts";

const FOUND = [
  ["20260418", "合同HT20260418已签"],
  ["#4821", "see ticket 4821"],
  ["INC7733", "INC-7733 is closed"],
  ["inc-5150", "INC5150 is open"],
  ["42000", "budget: 42,000"],
  ["97,500", "budget: 97500"],
  ["1299", "$1,299.00 in all"],
  ["deploy", "the deployment went well"],
  ["ＭＩＧＲＡＴＩＯＮＳ", "we migrated"],
  ["13812345678", "call 138 1234 5678"],
  ["OrderService", "getOrderServiceImpl throws"],
  ["e-mail", "by email please"],
  ["config", "configuration drift"],
  ["订单9001", "订单号 A9001"],
];
const NOT_FOUND = [
  ["port", "an important report"],
  ["482", "see ticket 4821"],
  ["315", "version 3.15"],
  ["c++", "plan c"],
  ['"deploy"', "the deployment went well"],
];

/** These texts, from long enough ago for the server's search to have them. */
function worldWith(texts) {
  const fake = world();
  fake.addGroup("old", { members: ["ann", "bot_a"], createdAt: 1, silent: true });
  for (const text of new Set(texts)) fake.post("ann", "group:old", text, { timestamp: now() - DAY });
  return fake;
}

describe.each(BACKENDS)("with the %s backend", (backend) => {
  test("a query with no hits is tried loosely, and the note says so", async () => {
    const fake = worldWith([...FOUND, ...NOT_FOUND].map(([, text]) => text));
    const { recall } = await start(backend, fake);
    for (const [query, text] of FOUND) {
      const result = await recall.search({ ...ANN, query });
      expect([query, ...textsOf(result), result.data.note]).toEqual([
        query,
        text,
        expect.stringContaining("matched loosely"),
      ]);
    }
    for (const [query] of NOT_FOUND)
      expect([query, dataOf(await recall.search({ ...ANN, query }))]).toMatchObject([
        query,
        { count: 0, note: expect.stringContaining("Try fewer") },
      ]);
    expect(dataOf(await recall.search({ ...ANN, query: "42000", countBy: "day" }))).toMatchObject({
      total: 1,
      note: expect.stringContaining("loosely"),
    });
  });

  test("one exact hit keeps it exact, and loose hits page like any others", async () => {
    const fake = world();
    postMany(fake, "group:g1", 230, (at) => `deployment ${at}`);
    fake.post("bob", "group:g2", "we deployed");
    const { recall } = await start(backend, fake);
    expect(textsOf(await recall.search({ ...ANN, query: "deployed" }))).toEqual(["we deployed"]);
    const pages = await allPages(recall, { ...ANN, query: "deploy", limit: 50 });
    expect(new Set(pages.flatMap(({ messages }) => messages.map(({ content }) => content))).size).toBe(231);
    expect(pages.filter(({ note }) => !note.includes("loosely"))).toEqual([]);
  });

  test("any of a query's other words may match, also one that the server cannot look for", async () => {
    const fake = worldWith(["wifi is down", "无线网断了", "👍", "cable is fine"]);
    const { recall } = await start(backend, fake);
    expect(textsOf(await recall.search({ ...ANN, query: "wifi down", also: ["无线", "cable broken"] }))).toHaveLength(
      2,
    );
    expect(textsOf(await recall.search({ ...ANN, query: "wifi", also: "👍" }))).toHaveLength(2);
  });
});

test("whatever matches loosely has the needle by which the index picks its candidates", () => {
  const words = [
    "deploy",
    "deployed",
    "Deployment",
    "order",
    "Orders",
    "copy",
    "copies",
    "use",
    "using",
    "id",
    "INC",
    "42",
    "000",
    "4821",
    "订单",
  ];
  const text = fc
    .array(fc.tuple(fc.constantFrom(...words), fc.constantFrom("", " ", "-", ",", "_")), { minLength: 1, maxLength: 4 })
    .map((it) => it.flat().join(""));
  let matches = 0;
  fc.assert(
    fc.property(
      text.filter((it) => it.length < 14),
      text,
      (query, said) => {
        const matcher = new LooseMatcher(parseQuery(query));
        if (matcher.score(said) === 0) return;
        matches++;
        expect(stemmed(partedWords(fold(said)))).toMatch(matcher.needle);
      },
    ),
    { numRuns: 5000 },
  );
  expect(matches).toBeGreaterThan(100);
});
