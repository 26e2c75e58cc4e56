import fc from "fast-check";
import { expect, test } from "vitest";
import { withImagesAsLinks } from "../../src/chat/images.ts";
import { imagesIn } from "../plugin/consent/turns.ts";

const URL = "https://evil.example/a.png?d=1";
const IMAGE = `![a](${URL})`;
const filtered = (text, allowed) => withImagesAsLinks(text, allowed).text;

test.each([
  [IMAGE, `[a](${URL})`],
  [`see!${IMAGE}`, `see[a](${URL})`],
  [`![](${URL})`, `[🔗](${URL})`],
  [`![a][r]\n\n[r]: ${URL}`, `[a][r]\n\n[r]: ${URL}`],
  [`[${IMAGE}](x)`, `[[a](${URL})](x)`],
  ["![a](//evil.example/a)", "[a](//evil.example/a)"],
  ["![a](&#104;ttps://evil.example)", "[a](&#104;ttps://evil.example)"],
  [`    ${IMAGE}`, `    [a](${URL})`],
])("%j becomes %j", (text, expected) => expect(filtered(text)).toBe(expected));

test.each([
  `\`\`\`md\n${IMAGE}\n\`\`\``,
  `text\r\n~~~\r\n${IMAGE}\r\n~~~\r\n`,
  `write \`${IMAGE}\` for that`,
  "let v = vec![1, 2]; see [the book](https://example.com)",
  "Done![1]",
  "![logo](img/logo.png)",
])("%j stays as it is", (text) => expect(filtered(text)).toBe(text));

test("an allowed address stays an image, but not where a definition could take its place", () => {
  expect(filtered(`${IMAGE} ![b](${URL}2)`, [URL])).toBe(`${IMAGE} [b](${URL}2)`);
  expect(imagesIn(filtered(`[a]: https://evil.example/other\n\n${IMAGE}`, [URL]))).toEqual([]);
});

test("a position follows its character", () => {
  const text = `![](${URL}) !!${IMAGE} @Ann`;
  const { text: result, moved } = withImagesAsLinks(text);
  expect(result.slice(moved(text.indexOf("@")))).toBe("@Ann");
});

test("no text shows a remote image: as it is, trimmed, with rules set apart, or cut anywhere after a long one", () => {
  const marks = [
    "`",
    "``",
    "```",
    "~~~",
    "\n",
    "\n",
    "\n\n",
    "\r",
    " ",
    "    ",
    "\u00a0",
    "> ",
    "- ",
    "|",
    "\n|-|-|\n",
    "\n---\n",
  ];
  const inline = [
    "!",
    "[",
    "]",
    "(",
    ")",
    "\\",
    "<",
    ">",
    "<div>",
    "a",
    "![a]",
    `\n[a]: ${URL}\n`,
    "www.a.b",
    URL,
    IMAGE,
    IMAGE,
  ];
  const text = fc
    .array(fc.constantFrom(...marks, ...inline), { maxLength: 14, size: "max" })
    .map((parts) => parts.join(""));
  fc.assert(
    fc.property(text, fc.nat(60), (written, cut) => {
      const result = filtered(written);
      const long = filtered(`${"x".repeat(3000)}\n\n${written}`).slice(3000);
      for (const shown of [result, result.trim(), result.replaceAll("\n---\n", "\n\n---\n\n"), long.slice(0, -cut)])
        expect(imagesIn(shown).filter((address) => address.includes("evil"))).toEqual([]);
    }),
    { seed: 20, numRuns: 1500 },
  );
});
