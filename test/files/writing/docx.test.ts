import fc from "fast-check";
import { expect, test } from "vitest";
import { docxOf } from "../../../src/files/writing/docx.ts";
import { isWellFormed, paragraphsOf, partOf } from "./read-back.ts";

const read = (markdown) => paragraphsOf(docxOf(markdown));
const textsOf = (markdown) => read(markdown).map(({ text }) => text);
const linksOf = (markdown) =>
  [...partOf(docxOf(markdown), "word/_rels/document.xml.rels").matchAll(/Target="([^"]*)" TargetMode/g)].map(
    (it) => it[1],
  );

test("blocks get styles that the file defines", () => {
  const bytes = docxOf(
    "# 周报\n\nSetext\n---\n\n###### six\n\n> said\n\n```js\nif (a < b)\n\tgo()\n```\n\nplain\nnext",
  );
  const paragraphs = paragraphsOf(bytes);
  expect(paragraphs.map(({ style, text }) => [style, text])).toEqual([
    ["Heading1", "周报"],
    ["Heading2", "Setext"],
    ["Heading6", "six"],
    ["Quote", "said"],
    ["Code", "if (a < b)\n\tgo()"],
    ["Normal", "plain\nnext"],
  ]);
  for (const { style } of paragraphs) expect(partOf(bytes, "word/styles.xml")).toContain(`w:styleId="${style}"`);
});

test("marks become formatting, also between Chinese words", () => {
  expect(read("**结论：**我们*要*~~1000~~`a*b*`***都***")[0].runs).toEqual([
    ["结论", "b"],
    ["：我们", ""],
    ["要", "i"],
    ["1000", "strike"],
    ["a*b*", "InlineCode"],
    ["都", "b+i"],
  ]);
});

test("each list counts from its own start, and goes on after what is inside it", () => {
  const bytes = docxOf("1. a\n   - b\n     1. c\n2. d\n\n   more\n3. e\n   1. f\n\ntext\n\n7. g");
  expect(paragraphsOf(bytes).map(({ text, list = "-", level = "-" }) => `${text} ${list} ${level}`)).toEqual([
    "a 1 0",
    "b 2 1",
    "c 3 2",
    "d 1 0",
    "more - -",
    "e 1 0",
    "f 4 1",
    "text - -",
    "g 5 0",
  ]);
  const starts = partOf(bytes, "word/numbering.xml").matchAll(/numId="(\d)"><[^<]*<[^<]*ilvl="(\d)"><[^<]*val="(\d)"/g);
  expect([...starts].map((found) => found.slice(1).join(" "))).toEqual(["1 0 1", "3 2 1", "4 1 1", "5 0 7"]);
});

test("a table keeps its alignment and every cell, also those beyond its header", () => {
  const bytes = docxOf("| 项目 | 金额 |\n|---|--:|\n| a \\| b | 1 | extra |\n| short |");
  const texts = paragraphsOf(bytes).map(({ text }) => text);
  expect(texts.slice(0, 9)).toEqual(["项目", "金额", "", "a | b", "1", "extra", "short", "", ""]);
  expect(partOf(bytes, "word/document.xml").match(/<w:tblHeader|<w:jc w:val="right"/g)).toHaveLength(4);
});

test.each([
  ["- [x] done\n- [ ] open", ["☑ done", "☐ open"]],
  ["a  \nb\\\nc", ["a\nb\nc"]],
  ["![chart](https://example.com/a.png) after", ["chart after"]],
  ['<div onclick="x">\n**b** <br> <!-- c -->\n</div>', ['<div onclick="x">\nb <br> <!-- c -->\n</div>']],
  ["&lt; &amp;lt; &copy; \\*", ["< &lt; © *"]],
  ["a\u0001b\uffffc\ud800d", ["a b c d"]],
  ["[Note]: draft\n\n[^a]: unused", ["[Note]: draft", "[^a]: unused"]],
  ["a[^n]\n\n[^n]: why", ["a1", "", "why "]],
  ["[notes](./a.md)", ["notes (./a.md)"]],
  ["```markdown\n# Title\n```", ["Title"]],
  ["-\n  - a", ["", "a"]],
  ["*".repeat(2000), [""]],
])("%j reads as %j", (markdown, texts) => {
  expect(textsOf(markdown)).toEqual(texts);
});

test("links and images become links, and only to the web or to mail", () => {
  const safe = "[a](https://a.example/?x=1&y=2) ![](http://b.example/i.png) c@d.example [e] 见https://f.example，谢谢";
  expect(linksOf(`${safe}\n\n[e]: https://e.example`)).toEqual([
    "https://a.example/?x=1&amp;y=2",
    "http://b.example/i.png",
    "mailto:c@d.example",
    "https://e.example",
    "https://f.example",
  ]);
  const unsafe = [
    "javascript:alert(1)",
    "file:///etc/passwd",
    "//host/share",
    "\\\\\\\\host\\a",
    "ms-word:x",
    "data:,a",
  ];
  expect(linksOf(unsafe.map((address) => `[a](${address}) ![b](${address}) <${address}>`).join("\n"))).toEqual([]);
});

test("no text becomes a field", () => {
  const markdown = '{ DDEAUTO c:\\x } \u0013 INCLUDETEXT "a" \u0015 </w:t><w:fldSimple w:instr="DDE"/>';
  expect(partOf(docxOf(markdown), "word/document.xml")).not.toMatch(/<w:(?:fld|instr)/);
  expect(textsOf(markdown)[0]).toContain('<w:fldSimple w:instr="DDE"/>');
});

test.each([
  ["20 levels", `${"> ".repeat(21)}a`],
  ["20 levels", ">".repeat(50_000)],
  ["20 levels", `${"- ".repeat(50_000)}a`],
  ["20 levels", `${"*".repeat(50_000)}a${"*".repeat(50_000)}`],
  ["20 levels", Array.from({ length: 400 }, (_, depth) => `${"  ".repeat(depth)}- a`).join("\n")],
  ["63 columns", `${"|a".repeat(64)}\n${"|-".repeat(64)}`],
  ["20000 table cells", `${"|a".repeat(60)}\n${"|-".repeat(60)}\n${"|b\n".repeat(400)}`],
])("more than %s are refused", (limit, markdown) => {
  expect(() => docxOf(markdown)).toThrow(`at most ${limit}`);
});

test("any mix of marks gives well-formed parts that have every word", () => {
  const blocks = ["\n", "\n\n", "  \n", "\r\n", "\n- ", "\n  1. ", "\n> ", "\n# ", "\n---\n", "\n- [x] ", "\n|-|-|\n"];
  const spans = '| \n```\n \t ** * ~~s~~ `c` <b> < & " \u0002 \udc00 ![i](https://a.example) [l](x) 中'.split(" ");
  const mark = fc.constantFrom(...blocks, ...spans);
  const property = fc.property(fc.array(fc.array(mark, { maxLength: 3 }), { maxLength: 15 }), (gaps) => {
    const bytes = docxOf(gaps.map((marks, at) => `${marks.join("")}w${at}w`).join(""));
    for (const part of ["document.xml", "numbering.xml", "_rels/document.xml.rels"])
      expect(isWellFormed(partOf(bytes, `word/${part}`))).toBe(true);
    const words = paragraphsOf(bytes).flatMap(({ text }) => text.match(/w\d+w/g) ?? []);
    expect(words).toEqual(gaps.map((_, at) => `w${at}w`));
  });
  fc.assert(property, { numRuns: 300 });
});
