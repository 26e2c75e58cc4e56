import fc from "fast-check";
import { expect, test } from "vitest";
import { ProgressBar } from "../../../src/plugin/commands/progress.ts";
import { json, lines, table } from "../../../src/plugin/commands/terminal.ts";

test("no text puts a control or a hidden character on the terminal, and JSON keeps its value", () => {
  const nasty = fc.constantFrom("\u001b", "\n", "\r", "\u009b", "\u202e", "\u2028", "\u{e0041}", "\\", '"', "好");
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: nasty })), (text) => {
      expect(lines(text)).toMatch(/^[^\p{Cc}\p{Cf}\u2028\u2029]*\n$/u);
      expect(json({ text })).toMatch(/^\{\n[^\p{Cc}\p{Cf}\u2028\u2029]*\n\}\n$/u);
      expect(JSON.parse(json({ text }))).toEqual({ text });
    }),
  );
});

test("columns line up with Chinese in them", () => {
  expect(
    table(
      ["A", "B"],
      [
        ["架构", "1"],
        ["abc", "2"],
      ],
    ),
  ).toBe("A     B\n架构  1\nabc   2\n");
});

test("a progress bar redraws one line on a terminal, and always ends on its last state", () => {
  let shown = "";
  const bar = new ProgressBar({ err: (text) => (shown += text), interactive: true });
  bar.show(1, 4, "groups");
  bar.show(4, 4, "groups");
  bar.end();
  expect(shown).toBe("\r[######------------------] 1/4 groups\r[########################] 4/4 groups\n");
});
