import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { drawTerminal, inTerminal } from "../demo/picture.ts";
import { SAID } from "../demo/team.ts";
import { DENIALS } from "../src/access/phrases.ts";
import { howToAnswer, YES } from "../src/plugin/consent/wording.ts";

const textsIn = (svg) => Array.from(svg.matchAll(/<text[^>]*>(.*?)<\/text>/g), ([, text]) => text);
const squeezed = (text) => text.replace(/\s/g, "");

test.each([
  ["docs/demo.svg", "en", /[\p{sc=Han}\u3000-\u303f\uff00-\uffef]/u],
  ["docs/demo.zh-CN.svg", "zh", /[a-z]{3}/i],
])("%s is short, in its own language, and has the product's present words", (path, locale, foreign) => {
  const svg = readFileSync(path, "utf8");
  const text = textsIn(svg).join("\n");
  expect(Number(/height="(\d+)"/.exec(svg)[1])).toBeLessThanOrEqual(600);
  expect(text.replace(/Kafka|xlsx|Bot/g, "")).not.toMatch(foreign);
  for (const phrase of [SAID.decision, DENIALS.not_member, DENIALS.foreign_dm, howToAnswer(120_000), YES])
    expect(squeezed(text)).toContain(squeezed(phrase[locale]));
});

test.each(["a long sentence ".repeat(20), "很长的一句话，".repeat(20)])("a long line is wrapped whole (%#)", (text) => {
  const rows = textsIn(drawTerminal([[{ speaker: "", text, tone: "bot" }]], "en"));
  expect(rows.length).toBeGreaterThan(2);
  expect(squeezed(rows.join(""))).toBe(squeezed(text));
});

test("markup stays text, and a Chinese name takes two columns for each character", () => {
  expect(textsIn(drawTerminal([[{ speaker: "", text: "<b>&", tone: "bot" }]], "en"))).toEqual(["&#60;b&#62;&#38;"]);
  expect(inTerminal({ speaker: "小派", text: "好\n的", tone: "bot" })).toBe(
    `小派${" ".repeat(12)}好\n${" ".repeat(16)}的`,
  );
});
