import { micromark } from "micromark";
import { gfm, gfmHtml } from "micromark-extension-gfm";
import { applyEdits, insertion } from "../../chat/edits.ts";
import { tokensOf } from "../../chat/markdown.ts";
import { mend } from "../../chat/mend.ts";
import { type Tag, tagsIn } from "../documents/xml.ts";
import { checkLimit } from "./limits.ts";

// The parser's HTML is regular, has its references resolved, and has the text's own HTML escaped. So it is read as XML.

export interface Element {
  tag: Tag;
  children: Content[];
}

export type Content = Element | string;

/** Without this, the Markdown after a line of HTML would stay unread up to the next empty line. */
const NO_HTML_BLOCKS = { disable: { null: ["htmlFlow"] } };

function writing(tag: string): (this: { tag(html: string): void }) => undefined {
  return function () {
    this.tag(tag);
  };
}

/** GFM would silently drop the cells of a row that is longer than its table's header. */
const EVERY_CELL: Record<"enter" | "exit", Record<string, ReturnType<typeof writing>>> = {
  enter: { tableData: writing("<td>") },
  exit: { tableData: writing("</td>"), tableRow: writing("</tr>") },
};

/** The parser is slow to find that these nest hundreds deep. A rule of dashes, stars or underscores nests nothing. */
const TOO_DEEP = [
  /^(?:[ \t]{0,4}(?:>|[-*+][ \t]|\d{1,9}[.)][ \t])){200}(?![-* \t]*$)/m,
  /^[ \t]{200,}(?:[-*+]|\d{1,9}[.)])[ \t]/m,
  /(?<![*_[])[*_[]{1000,}[^\s*_[]/,
];
const NESTS = /^(?:blockquote|[uo]l|em|strong|del)$/;

/** A line such as `[Note]: draft` defines a link, and would vanish although nothing refers to it. */
function withUnusedDefinitions(markdown: string): string {
  if (!markdown.includes("]:")) return markdown;
  const labels = new Map<string, number[]>();
  for (const { 0: label, index } of markdown.matchAll(/\[[^[\]]{1,999}\]/g)) {
    const key = label.toLowerCase();
    labels.set(key, labels.has(key) ? [] : [index]);
  }
  const unused = new Set([...labels.values()].flat());
  const edits = tokensOf(markdown)
    .filter(({ type, start }) => /^(?:gfmFootnoteD|d)efinition$/.test(type) && unused.has(start))
    .map(({ start }) => insertion(start, "\\"));
  return applyEdits(markdown, edits).text;
}

export function treeOf(markdown: string): Content[] {
  if (TOO_DEEP.some((pattern) => pattern.test(markdown))) checkLimit("nesting", Infinity);
  const html = micromark(mend(withUnusedDefinitions(markdown.replace(/\r\n?/g, "\n"))).text, {
    extensions: [gfm({ singleTilde: false }), NO_HTML_BLOCKS],
    htmlExtensions: [gfmHtml(), EVERY_CELL],
  });
  const root: Content[] = [];
  const open: Element[] = [];
  let depth = 0;
  const add = (content: Content): unknown => (open.at(-1)?.children ?? root).push(content);
  // Office's files have no text after an empty element, so their reader gives none.
  for (const tag of tagsIn(html.replace(/<(br|hr|img|input)\b([^<>]*)\/>/g, "<$1$2></$1>"))) {
    if (tag.name.startsWith("/")) {
      if (NESTS.test(open.pop()?.tag.name ?? "")) depth--;
    } else {
      const element = { tag, children: [] };
      add(element);
      open.push(element);
      if (NESTS.test(tag.name)) checkLimit("nesting", ++depth);
    }
    if (tag.text !== "") add(tag.text);
  }
  return root;
}

export function elementsIn(contents: readonly Content[]): Element[] {
  return contents.filter((content) => typeof content !== "string");
}

export function textOf(content: Content): string {
  return typeof content === "string" ? content : content.children.map(textOf).join("");
}
