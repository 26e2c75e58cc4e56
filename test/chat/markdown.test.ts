import fc from "fast-check";
import { micromark } from "micromark";
import { gfm, gfmHtml } from "micromark-extension-gfm";
import { expect, test } from "vitest";
import { compose, withPostscript } from "../../src/chat/compose.ts";
import { formatted, hasFormatting } from "../../src/chat/formatting.ts";
import { mend } from "../../src/chat/mend.ts";

const html = (text) => micromark(text, { extensions: [gfm({ singleTilde: false })], htmlExtensions: [gfmHtml()] });
const textOf = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" }).map((all) => all.join(""));
const anyText = textOf([
  ..."** ** * __ ~~ ` ： 。 “ ” （ ） 中 文 a 1 😀 [ ] ( ) | \\ # > < \ufeff \0".split(" "),
  " ",
  "\n",
  "\n\n",
  "\r\n",
  "\t",
  "\n```\n",
  "\n- ",
  "\n| - | - |\n",
  "https://a.example/",
  "](https://b.example)",
]);
const letters = (text) => text.replace(/[^\p{L}\p{N}😀]/gu, "");

test("mending keeps every word and sign in order, and says where each went", () => {
  fc.assert(
    fc.property(anyText, (source) => {
      const { text, moved } = mend(source);
      const kept = (it) => it.replace(/[*_~<> ]/g, "");
      expect(kept(text)).toBe(kept(source));
      for (const { index, 0: letter } of source.matchAll(/[中文]/g)) expect(text[moved(index)]).toBe(letter);
    }),
    { numRuns: 1000 },
  );
});

test("bold text renders whatever signs it begins and ends with, and whatever stands around it", () => {
  const sign = fc.constantFrom("", "", "：", "“", "）", "。", ":", "%", "✅", "《", "！？", "`x`", "(a)");
  const outside = fc.constantFrom("", "字", "a", " ", "，", "1");
  fc.assert(
    fc.property(fc.array(fc.tuple(outside, sign, sign, outside), { minLength: 1, maxLength: 3 }), (pairs) => {
      const source = pairs.map(([before, lead, tail, after]) => `${before}**${lead}重点${tail}**${after}`).join("和");
      const shown = html(mend(source).text);
      expect([shown.includes("*"), shown.match(/<strong>[^]*?重点[^]*?<\/strong>/g)?.length]).toEqual([
        false,
        pairs.length,
      ]);
    }),
    { numRuns: 1000 },
  );
});

test.each([
  ["https://a.example，!www.b.example/x，好", "<https://a.example>，! [www.b.example/x](http://www.b.example/x)，好"],
  ["见\\https://a.example，好", "见\\ <https://a.example>，好"],
])("mending %j makes no image, and no bracket that is escaped", (source, mended) => {
  expect(mend(source).text).toBe(mended);
});

test("a text without its marks has lost no word", () => {
  fc.assert(
    fc.property(anyText, (source) => {
      const runs = formatted(source).flatMap((block) => block.runs ?? block.rows.flat(2));
      expect(letters(runs.map(({ text }) => text).join(""))).toBe(letters(source));
    }),
    { numRuns: 1000 },
  );
});

test("only what would show stray marks counts as formatting", () => {
  const texts = ["a - b\n- c\n1. d 2*3", "see https://a.example @Ann", "**a**", "# a", "`a`", "| a |\n| - |"];
  expect(texts.map(hasFormatting)).toEqual([false, false, true, true, true, true]);
});

test("a postscript is never taken into a block that the answer leaves open", () => {
  const sizing = { limit: 4000, people: undefined };
  fc.assert(
    fc.property(anyText, (text) => {
      const last = withPostscript(compose(text, sizing), "The *end*", sizing).at(-1);
      expect(html(last.content)).toContain("<p>The <em>end</em></p>");
    }),
    { numRuns: 500 },
  );
});

test("code that is longer than the parser reads at once still pings nobody", () => {
  const parts = compose(`\`\`\`\n${"@all line\n".repeat(3000)}\`\`\`\n@all real`, { limit: 4000, people: [] });
  expect(parts.map(({ mention }) => mention.all === 1)).toEqual(parts.map((_, at) => at === parts.length - 1));
});

test("a text of little but marks is sent as it is, and pings nobody", () => {
  const text = `${"~~a".repeat(20_000)} **甲：**乙 @all`;
  const parts = compose(text, { limit: 4000, people: [] });
  expect([parts.map(({ content }) => content).join(""), parts.at(-1).mention]).toEqual([text, {}]);
});

test("an author's own mentions go to the parts that have them, at their new places", () => {
  const text = `**甲：**乙 见https://a.example。${"字".repeat(150)}\n\n${"文".repeat(100)} @Bob`;
  const mention = { uids: ["ann", "bob"], entities: [{ uid: "bob", offset: text.length - 4, length: 4 }], all: 1 };
  expect(compose(text, { limit: 200, people: [], mention }).map((part) => part.mention)).toEqual([
    { uids: ["ann"], all: 1 },
    { uids: ["bob"], entities: [{ uid: "bob", offset: 101, length: 4 }] },
  ]);
});
