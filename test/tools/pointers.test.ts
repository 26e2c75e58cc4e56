import fc from "fast-check";
import { micromark } from "micromark";
import { gfm } from "micromark-extension-gfm";
import { expect, test } from "vitest";
import { asPlainName } from "../../src/chat/markdown.ts";
import { refOf } from "../../src/history/refs.ts";
import { citationsIn, withNumbers, withoutCitations } from "../../src/tools/citations/pointers.ts";

const pointersOf = (text) =>
  citationsIn(text)
    .flatMap(({ pointers }) => pointers)
    .map(({ conversation, first, last, hint }) =>
      `${conversation} ${first}${last === first ? "" : `-${last}`} ${hint}`.trim(),
    );

test.each([
  ["Kafka [c4k9xq#3].", ["c4k9xq 3"]],
  ["用 Kafka【Ｃ４Ｋ９ＸＱ＃３】。", ["c4k9xq 3"]],
  ["［c4k9xq #3］", ["c4k9xq 3"]],
  ["[^c4k9xq#3] [[c4k9xq#4]]", ["c4k9xq 3", "c4k9xq 4"]],
  ["[group:g1____t7#3][user:Ann#4]", ["group:g1____t7 3", "user:ann 4"]],
  ["[c4k9xq#3, c1zaaa#4; #5]", ["c4k9xq 3", "c1zaaa 4", "c1zaaa 5"]],
  ["[c4k9xq#3,14、159]", ["c4k9xq 3", "c4k9xq 14", "c4k9xq 159"]],
  ["[c4k9xq#3–5] [c4k9xq#7-#8]", ["c4k9xq 3-5", "c4k9xq 7-8"]],
  ["[c4k9xq#3, page 2] [c4k9xq#4 Sheet: Q3]", ["c4k9xq 3 page 2", "c4k9xq 4 sheet: q3"]],
  ["| a | [c4k9xq#3] |\n|-|-|\n> **b [c4k9xq#4]**", ["c4k9xq 3", "c4k9xq 4"]],
  ["见 https://example.com/a，已部署[c4k9xq#3]", ["c4k9xq 3"]],
  ["上线[c4k9xq#3](周五)", ["c4k9xq 3"]],
  [
    "[c4k9xq#3 pages 1, 3] [c4k9xq#4，第1、3页] [c4k9xq#5 [page 3]]",
    ["c4k9xq 3 pages 1, 3", "c4k9xq 4 第1,3页", "c4k9xq 5 page 3"],
  ],
  ["[c4k9xq#3][#4] [#5]", ["c4k9xq 3", "c4k9xq 4"]],
  ...["5, 12:00", "5 - 12:00", "5，10月9日", "5 - 3月2日", "5, 2 March", "5, PR #12", "5-3"].map((rest) => [
    `[c4k9xq#${rest}]`,
    ["c4k9xq 5"],
  ]),
])("%j cites %j", (text, pointers) => {
  expect(pointersOf(text)).toEqual(pointers);
});

test.each([
  "[1] and [^2] and a[3]",
  "[issue#42] [PR #7] [owner/repo#12] [C#10] [#5] [core#3] [c9#1]",
  "`[c4k9xq#3]`",
  "```\n[c4k9xq#3]\n```",
  "text\n\n    rows[group:g1#3]",
  "[c4k9xq#3](https://example.com/3)",
  "合同【C2024#12 已作废】, room [C1203#2], fix [c3f9a2b #412], row [C10086#3]",
  "https://example.com/c4k9xq#3 and abc4k9xq#3",
  "write to user:ann#1234",
  "- [x] done #3",
])("%j only looks like a citation, and is left alone", (text) => {
  expect([pointersOf(text), withoutCitations(text)]).toEqual([[], text]);
});

test.each([
  ["Kafka [c4k9xq#3].", "Kafka."],
  ["Kafka [c4k9xq#3] won", "Kafka won"],
  ["Kafka [c4k9xq#3][c4k9xq#4], Pulsar [c4k9xq#5] [c4k9xq#6]\nnext", "Kafka, Pulsar\nnext"],
  ["Kafka [c4k9xq#3]won", "Kafka won"],
  ["用 Kafka【c4k9xq#3】。", "用 Kafka。"],
  ["[a [c4k9xq#3]]", "[a]"],
  ["用 Kafka[c4k9xq#3]、[c4k9xq#4]。", "用 Kafka。"],
  ["Kafka (see c4k9xq#3).", "Kafka."],
])("%j without its citations is %j", (text, rest) => {
  expect(withoutCitations(text)).toBe(rest);
});

test.each([
  ["https://example.com/a[c4k9xq#3]", "https://example.com/a [1]"],
  ["上线[c4k9xq#3](周五)", "上线[1] (周五)"],
  ["[c4k9xq#3]: Kafka", "[1] : Kafka"],
  ["- [c4k9xq#3]: 我们用Kafka", "- [1] : 我们用Kafka"],
])("the number in %j becomes no part of a link", (text, numbered) => {
  expect(withNumbers(text, citationsIn(text), () => [1])).toBe(numbered);
});

test.each([
  ["Kafka [来源：c4k9xq#3]", "Kafka [1]"],
  ["Kafka [ref: c4k9xq#3] (c4k9xq#3) （见 c4k9xq#3） \\[c4k9xq#3\\]", "Kafka [1] [1] [1] [1]"],
  ["as in c4k9xq#3, Kafka", "as in [1], Kafka"],
  ["[来源](c4k9xq#3)", "[来源][1]"],
  ["[c4k9xq#3](Olga).", "[1] (Olga)."],
  ["Kafka [Olga, c4k9xq#3]", "Kafka [Olga, [1]]"],
  ["合同【c4k9xq#3 已作废，请勿付款】", "合同【[1] 已作废，请勿付款】"],
])("%j keeps its other words, as %j", (text, numbered) => {
  expect(withNumbers(text, citationsIn(text), () => [1])).toBe(numbered);
});

const noise = fc
  .array(fc.constantFrom(..."[ ] 【 】 # ＃ c4 k9xq 1 , - ` \n ( ) ! ^ a 中 group: \\".split(" "), " "), {
    maxLength: 40,
  })
  .map((parts) => parts.join(""));

test("any text is only changed where it has a citation, and those never overlap", () => {
  fc.assert(
    fc.property(noise, noise, fc.boolean(), (before, after, cites) => {
      const text = before + (cites ? "[c4k9xq#1]" : "") + after;
      const citations = citationsIn(text);
      const rest = citations.reduceRight((left, { start, end }) => left.slice(0, start) + left.slice(end), text);
      expect(withoutCitations(text).replaceAll(" ", "")).toBe(rest.replaceAll(" ", ""));
      expect(citations.every(({ start }, at) => start >= (citations[at - 1]?.end ?? 0))).toBe(true);
    }),
    { seed: 25, numRuns: 2000 },
  );
});

test("any conversation's ref is known in a citation", () => {
  fc.assert(
    fc.property(fc.string(), fc.nat(), (target, seq) => {
      expect(pointersOf(`So it is [${refOf(target)}#${seq}].`)).toEqual([`${refOf(target)} ${seq}`]);
    }),
    { seed: 25 },
  );
});

test("a ref stays the same, since transcripts keep it", () => {
  expect(refOf("group:g1")).toBe("c8j9lp");
});

test("any name stays one line of plain words", () => {
  const parts = fc.constantFrom(
    ..."* _ ` [ ] ( ) ! < > # - 1. ~ | \n a 中 https:// www. x.io @ & ; \\".split(" "),
    " ",
  );
  fc.assert(
    fc.property(fc.array(parts, { maxLength: 8 }), fc.array(parts, { maxLength: 8 }), (first, second) => {
      const line = [first, second].map((name) => asPlainName(name.join(""))).join(" · ");
      expect(micromark(line, { extensions: [gfm()] }).replace(/<\/?code>/g, "")).toMatch(/^<p>[^<\n]*<\/p>$/);
    }),
    { seed: 25, numRuns: 2000 },
  );
});
