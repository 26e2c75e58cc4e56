import fc from "fast-check";
import { expect, test } from "vitest";
import { Refusal } from "../../../src/access/result.ts";
import { termsIn } from "../../../src/search/scoring/outline.ts";
import { parseQuestion, periodIn } from "../../../src/search/question/parse.ts";
import { Zone } from "../../../src/util/dates/zone.ts";

const NOW = Date.parse("2026-03-18T12:00:00Z");
const parse = (question) => {
  const parsed = parseQuestion(question);
  return { ...parsed, period: periodIn(parsed, new Zone("UTC"), NOW) };
};
const termsOf = (question) => parse(question).terms.map(({ text }) => text);

function termsOrRefusal(question) {
  try {
    return termsOf(question);
  } catch (error) {
    expect(error).toBeInstanceOf(Refusal);
    return undefined;
  }
}

test.each([
  ["What did we decide about the deployments?", ["decid", "deploy"]],
  ["\ufeffＷＨＯ ｉｓ ｈｅ？\r\n", ["who", "is", "he"]],
  ["我们的數據庫是什么？", ["数据", "据库"]],
])("%j has the terms %j", (question, terms) => {
  expect(termsOf(question)).toEqual(expect.arrayContaining(terms));
  expect(termsOf(question).length).toBeLessThanOrEqual(terms.length + 1);
});

test.each([
  ["What did Ann say yesterday?", "2026-03-17", "2026-03-18"],
  ["Who came on 3 March, 2025?", "2025-03-03", "2025-03-04"],
  ["上周定了什么方案", "2026-03-09", "2026-03-16"],
])("%j names a period", (question, start, end) => {
  expect(parse(question).period).toEqual([Date.parse(start) / 1000, Date.parse(end) / 1000]);
});

test("the verb `may` is no month", () => {
  expect(parse("Who may deploy?").period).toBeUndefined();
});

const text = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.string(),
  fc.string({ unit: fc.constantFrom(...Array.from("部署的是𠮷カ한ab1 '\"*-.?é\0👍"), " the ", " running ") }),
);

test("any text is refused, or gives terms that are free of FTS5's syntax", () => {
  fc.assert(
    fc.property(text, (question) => {
      for (const term of termsOrRefusal(question) ?? []) expect(term).toMatch(/^[a-z\d\P{ASCII}]+$/u);
    }),
    { numRuns: 1000 },
  );
});

test("a message that repeats a question has all of its terms", () => {
  const word = fc.constantFrom("deploying", "the", "café", "部署方案", "的", "熊", "v1.2", "don't", "數據庫", "C++");
  fc.assert(
    fc.property(fc.array(word, { minLength: 1, maxLength: 6 }), fc.constantFrom(" ", "，", ""), (words, gap) => {
      const { folded, terms } = parse(words.join(gap));
      expect(termsIn(folded, terms)).toHaveLength(terms.length);
    }),
    { numRuns: 500 },
  );
});
