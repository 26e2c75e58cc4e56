import fc from "fast-check";
import { expect, test } from "vitest";
import { Refusal } from "../../../src/access/result.ts";
import { keywordFor } from "../../../src/search/backends/server.ts";
import { Matcher } from "../../../src/search/text/matcher.ts";
import { parseQuery } from "../../../src/search/text/query.ts";
import { fold, indexTokens, printable, queryTokens } from "../../../src/search/text/tokens.ts";
import { ANN, open } from "../../recall/harness.ts";
import { world } from "../harness.ts";

const piece = fc.constantFrom(
  ...Array.from("部署方案𠮷⽅カナ한글ab1Σς+#-.'*é"),
  "e\u0301",
  " ",
  "　",
  "\n",
  "Ａ",
  "ﬁ",
  "👍",
  "\u200b",
  "\0",
);
const mixed = (maxLength) => fc.string({ unit: piece, minLength: 1, maxLength });

function termsOf(query) {
  try {
    return parseQuery(query);
  } catch (error) {
    expect(error).toBeInstanceOf(Refusal);
    return undefined;
  }
}

test.each([
  ["Kafka  部署", ["kafka", "部署"]],
  ['"Release  Plan" v2', ["release plan", "v2"]],
  ["＂ａ ｂ＂『丙 丁』", ["a b", "丙 丁"]],
  ['"left open', ["left", "open"]],
  ["\ufeffc++ C++\r\n", ["c++"]],
  ["a AND -b", ["a", "and", "-b"]],
  [2026, ["2026"]],
])("%j has the terms %j", (query, terms) => {
  expect(parseQuery(query)).toEqual(terms);
});

test.each([
  [{ query: '" "' }, "query is empty"],
  [{ query: ["kafka"] }, "query is empty"],
  [{ query: "x".repeat(1_000_000) }, "200 characters"],
  [{ query: "a b c d e f g h i j k l m n o p q" }, "the limit is 16"],
  [{ query: "a", limit: -1 }, "limit must be"],
  [{ query: "a", cursor: "page 2" }, "cursor is not valid"],
  [{ query: "a", since: "01/02/2026" }, "2026-01-02 or 2026-02-01"],
  [{ query: "a", until: "soon" }, "Write 2026-01-31"],
])("bad arguments %# get an error that says what to write, before any request", async (request, advice) => {
  const fake = world();
  const result = await open(fake).recall.search({ ...ANN, ...request });
  expect(result).toMatchObject({ code: "invalid_argument", error: expect.stringContaining(advice) });
  expect(fake.requests).toEqual([]);
});

test("any text is refused, or gives terms that each have a token free of FTS5's syntax", () => {
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: "binary" }), fc.string(), mixed(20)), (query) => {
      for (const term of termsOf(query) ?? []) expect(queryTokens([term]).join(" ")).toMatch(/^[a-z\d \P{ASCII}]+$/u);
    }),
    { numRuns: 1000 },
  );
});

test("case and width make no difference to a query", () => {
  const wide = (text) => text.replace(/[!-~]/g, (it) => String.fromCharCode(it.charCodeAt(0) + 0xfee0));
  fc.assert(
    fc.property(fc.string(), (query) => {
      expect(termsOf(wide(query.toUpperCase()))).toEqual(termsOf(query));
    }),
  );
});

test("the index holds every token of a query that a text matches", () => {
  let matched = 0;
  fc.assert(
    fc.property(mixed(8), mixed(5), mixed(8), fc.boolean(), (before, query, after, isQuoted) => {
      const [text, terms] = [printable(before + query + after), termsOf(isQuoted ? `"${query}"` : query)];
      if (!terms || new Matcher(terms).score(text) === 0) return;
      matched++;
      expect(indexTokens(fold(text)).split(" ")).toEqual(expect.arrayContaining(queryTokens(terms)));
    }),
    { numRuns: 2000 },
  );
  expect(matched).toBeGreaterThan(500);
});

test("the server is sent only what it can find, within its limit", () => {
  expect(keywordFor(["c++", "熊", "部署"])).toBe("部署 c");
  expect([["熊"], ["++"], ["a".repeat(65)]].map(keywordFor)).toEqual([undefined, undefined, undefined]);
  fc.assert(fc.property(mixed(90), (query) => Array.from(keywordFor(termsOf(query) ?? []) ?? "").length <= 64));
});
