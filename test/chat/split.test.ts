import fc from "fast-check";
import { expect, test } from "vitest";
import { splitText as partsOf, textOfPart } from "../../src/chat/split.ts";

const splitText = (text, limit) =>
  partsOf(text, limit)
    .map((part) => textOfPart(text, part))
    .filter((part) => part.trim() !== "");
const graphemesOf = (text) => Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
const limits = fc.integer({ min: 60, max: 160 });
const textOf = (units, maxLength) =>
  fc.array(fc.constantFrom(...units), { maxLength, size: "max" }).map((chosen) => chosen.join(""));
const WORDS = [
  "a",
  "word",
  "你好",
  "。",
  "😀",
  "👨‍👩‍👧‍👦",
  "🇨🇳",
  "e\u0301",
  " \u0301",
  "x y",
  ". z",
  "b\r\n",
  "c\n",
  "d\n\n",
];

test("prefers the end of a paragraph, then of a line, a sentence and a word", () => {
  const [a, b, c] = ["a".repeat(55), "b".repeat(20), "c".repeat(40)];
  expect(splitText(`${a}\n\n${b}\n${c}`, 100)).toEqual([`${a}\n\n`, `${b}\n${c}`]);
  expect(splitText(`${a}\n${b}. ${c}`, 100)).toEqual([`${a}\n`, `${b}. ${c}`]);
  expect(splitText(`${a}。${b} ${c}`, 100)).toEqual([`${a}。`, `${b} ${c}`]);
  expect(splitText(`${a} ${b}${c}`, 100)).toEqual([`${a} `, `${b}${c}`]);
});

test("a block of code that fits stays whole, and a longer one is opened again with its language", () => {
  const block = (count) => `\`\`\`ts\n${"let a = 1;\n".repeat(count)}\`\`\``;
  expect(splitText(`${"a".repeat(60)}\n${block(6)}`, 100)).toEqual([`${"a".repeat(60)}\n`, block(6)]);
  expect(splitText(block(12), 100)).toEqual([block(8), block(4)]);
});

test("a shorter fence inside a block does not close it", () => {
  const parts = splitText(`\`\`\`\`md\n${"```\ninner\n```\n".repeat(12)}\`\`\`\``, 100);
  expect(parts).toHaveLength(2);
  for (const part of parts) expect(part).toMatch(/^````md\n[^]*\n````$/);
});

test("prose comes back whole, with no grapheme cut", () => {
  fc.assert(
    fc.property(textOf(WORDS, 200), limits, (words, limit) => {
      const parts = splitText(`${words}end`, limit);
      expect(parts.flatMap(graphemesOf)).toEqual(graphemesOf(`${words}end`));
      expect(parts.filter((part) => part.length > limit)).toEqual([]);
    }),
  );
});

test("code stays code and prose stays prose, in every part", () => {
  const block = fc
    .tuple(fc.constantFrom("```", "~~~", "  ````"), textOf(["1", "22 ", "3\n", "4\r\n", "5\n\n", "𝟞"], 120))
    .map(([fence, code]) => `\n${fence}js\n${code}\n${fence}\n`);
  const BLOCK = /^ *(`{3,}|~{3,})js\n([^]*?)^ *\1$/gm;
  const kinds = (texts) => ({
    code: texts
      .flatMap((text) => Array.from(text.matchAll(BLOCK), (match) => match[2]))
      .join("")
      .replace(/\s/g, ""),
    prose: texts
      .map((text) => text.replace(BLOCK, ""))
      .join("")
      .replace(/\s/g, ""),
  });
  fc.assert(
    fc.property(fc.array(fc.oneof(block, textOf(WORDS, 40))), limits, (pieces, limit) => {
      const parts = splitText(pieces.join(""), limit);
      expect(kinds(parts)).toEqual(kinds([pieces.join("")]));
      expect(parts.filter((part) => part.length > limit)).toEqual([]);
    }),
    { numRuns: 300 },
  );
});

test("any text at all keeps its words in order, within the limit and with whole surrogate pairs", () => {
  const units = [
    "```",
    "~~~",
    "\n```\n",
    "\n",
    " ".repeat(70),
    "😀",
    "\u{e0100}".repeat(90),
    "a",
    "字",
    "`".repeat(40),
  ];
  const words = (text) => text.replace(/[\s`~]/g, "");
  fc.assert(
    fc.property(textOf([...units, "\n~~~\n"], 60), limits, (text, limit) => {
      const parts = splitText(text, limit);
      expect(parts.filter((part) => part.length > limit || !part.isWellFormed() || part.trim() === "")).toEqual([]);
      // A line that opens a block is repeated, so the parts may have more than the text.
      const left = Array.from(words(text)).reverse();
      for (const character of words(parts.join(""))) if (character === left.at(-1)) left.pop();
      expect(left).toEqual([]);
    }),
    { numRuns: 300 },
  );
});
