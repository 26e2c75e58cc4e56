import { attribute } from "../documents/xml.ts";
import { runsOf } from "./docx-runs.ts";
import {
  INDENT,
  type List,
  LIST_LEVELS,
  NAMESPACE,
  numberingOf,
  PAGE,
  SETTINGS,
  STYLES,
  TEXT_WIDTH,
} from "./docx-styles.ts";
import { checkLimit } from "./limits.ts";
import { type Content, type Element, elementsIn, textOf, treeOf } from "./markdown-tree.ts";
import { packageOf, RELATIONSHIPS, widthOf } from "./package.ts";

const BLOCK = /^(?:p|h\d|[uo]l|blockquote|pre|hr|table|section)$/;
/** Deeper text keeps this indent, so that it still has room. */
const MAX_INDENT = INDENT * 12;

/** Where a block stands. */
interface Place {
  style: "Normal" | "Quote" | "ListParagraph";
  indent: number;
  listDepth: number;
}

/** The items of a tight list hold their text with no paragraph around it, so this gives each stretch of it one. */
function blocksIn(contents: readonly Content[]): Element[] {
  const blocks: Element[] = [];
  let loose: Content[] | undefined;
  const isBlock = (content: Content | undefined): content is Element =>
    typeof content === "object" && BLOCK.test(content.tag.name);
  for (const [at, content] of contents.entries()) {
    if (isBlock(content)) {
      blocks.push(content);
      loose = undefined;
    } else if (loose || content !== "\n") {
      if (!loose) blocks.push({ tag: { name: "p", attributes: "", text: "" }, children: (loose = []) });
      loose.push(typeof content === "string" && isBlock(contents[at + 1]) ? content.replace(/\n$/, "") : content);
    }
  }
  return blocks;
}

function indented(place: Place): Place {
  return { ...place, indent: Math.min(MAX_INDENT, place.indent + INDENT) };
}

function paragraph(style: string, properties: string, runs = ""): string {
  return `<w:p><w:pPr><w:pStyle w:val="${style}"/>${properties}</w:pPr>${runs}</w:p>`;
}

/** Each column's share of the page follows its longest text, within bounds that leave room for the others. */
function columnWidths(rows: readonly Element[][], count: number, room: number): number[] {
  const needs = Array.from({ length: count }, (_, column) =>
    rows.reduce((most, row) => Math.max(most, Math.min(40, widthOf(textOf(row[column] ?? "")) + 4)), 8),
  );
  const total = needs.reduce((sum, need) => sum + need);
  return needs.map((need) => Math.floor((room * need) / total));
}

class Body {
  readonly links: string[] = [];
  readonly lists: List[] = [];
  #cells = 0;

  blocks(contents: readonly Content[], place: Place): string {
    return blocksIn(contents)
      .map((block) => this.#block(block, place))
      .join("");
  }

  /** `marker` makes a paragraph the start of a list's item. */
  #block(block: Element, place: Place, marker?: string): string {
    const { tag, children } = block;
    const indent = place.indent > 0 ? `<w:ind w:left="${place.indent}"${marker ? ` w:hanging="${INDENT}"` : ""}/>` : "";
    const properties = (marker ?? "") + indent;
    switch (tag.name) {
      case "p":
        return paragraph(place.style, properties, runsOf(children, this.links));
      case "pre":
        return paragraph("Code", properties, runsOf([textOf(block).replace(/\n$/, "")], this.links));
      case "hr":
        return paragraph("Rule", properties);
      case "blockquote":
        return this.blocks(children, { ...indented(place), style: "Quote" });
      case "ul":
      case "ol":
        return this.#list(block, place);
      case "table":
        return this.#table(block, place);
      case "section":
        // These are the footnotes, without the English heading that the parser gives them.
        return paragraph("Rule", "") + this.blocks(elementsIn(children).slice(1), place);
      default:
        return paragraph(`Heading${tag.name.slice(1)}`, properties, runsOf(children, this.links));
    }
  }

  #list({ tag, children }: Element, outer: Place): string {
    const level = Math.min(outer.listDepth, LIST_LEVELS - 1);
    const id = this.lists.push({ level, start: tag.name === "ol" ? Number(attribute(tag, "start") ?? 1) : undefined });
    const marker = `<w:numPr><w:ilvl w:val="${level}"/><w:numId w:val="${id}"/></w:numPr>`;
    const style = outer.style === "Quote" ? "Quote" : "ListParagraph";
    const place: Place = { ...indented(outer), style, listDepth: outer.listDepth + 1 };
    const items = elementsIn(children).map((item) => {
      const blocks = blocksIn(item.children);
      const first = /^(?:p|pre|h\d)$/.test(blocks[0]?.tag.name ?? "") ? blocks.shift() : undefined;
      return (first ? this.#block(first, place, marker) : paragraph(style, marker)) + this.blocks(blocks, place);
    });
    return items.join("");
  }

  #table({ children }: Element, { indent }: Place): string {
    const rows = elementsIn(children).flatMap((part) => elementsIn(part.children).map((it) => elementsIn(it.children)));
    const count = rows.reduce((most, { length }) => Math.max(most, length), 1);
    checkLimit("tableColumns", count);
    checkLimit("tableCells", (this.#cells += count * rows.length));
    const widths = columnWidths(rows, count, TEXT_WIDTH - indent);
    const alignments = rows[0]?.map(({ tag }) => attribute(tag, "align")) ?? [];
    const lines = rows.map((row, at) => {
      const isHeader = at === 0;
      const shade = isHeader ? '<w:shd w:val="clear" w:color="auto" w:fill="E7ECF4"/>' : "";
      const cells = widths.map((width, column) => {
        const alignment = alignments[column] ? `<w:jc w:val="${alignments[column]}"/>` : "";
        const runs = runsOf(row[column]?.children ?? [], this.links, isHeader ? ["strong"] : []);
        return `<w:tc><w:tcPr><w:tcW w:w="${width}" w:type="dxa"/>${shade}</w:tcPr>${paragraph("TableText", alignment, runs)}</w:tc>`;
      });
      return `<w:tr>${isHeader ? "<w:trPr><w:tblHeader/></w:trPr>" : ""}${cells.join("")}</w:tr>`;
    });
    const properties = `<w:tblStyle w:val="TableGrid"/><w:tblW w:w="${TEXT_WIDTH - indent}" w:type="dxa"/><w:tblInd w:w="${indent}" w:type="dxa"/>`;
    const grid = widths.map((width) => `<w:gridCol w:w="${width}"/>`).join("");
    // Word would join two tables that have no paragraph between them.
    const gap = paragraph("Normal", '<w:spacing w:after="0" w:line="160" w:lineRule="exact"/>');
    return `<w:tbl><w:tblPr>${properties}</w:tblPr><w:tblGrid>${grid}</w:tblGrid>${lines.join("")}</w:tbl>${gap}`;
  }
}

/** Models often put a whole document in a fence, which is no part of it. */
function unfenced(markdown: string): string {
  return /^(`{3,})(?:markdown|md)[ \t]*\r?\n([^]*)\n\1$/i.exec(markdown.trim())?.[2] ?? markdown;
}

export function docxOf(markdown: string): Buffer {
  const body = new Body();
  const blocks = body.blocks(treeOf(unfenced(markdown)), { style: "Normal", indent: 0, listDepth: 0 }) || "<w:p/>";
  const xml = `<w:document ${NAMESPACE} xmlns:r="${RELATIONSHIPS}"><w:body>${blocks}${PAGE}</w:body></w:document>`;
  return packageOf({
    folder: "word",
    main: { path: "document.xml", kind: "document.main", xml },
    parts: [
      { path: "styles.xml", kind: "styles", xml: STYLES },
      { path: "numbering.xml", kind: "numbering", xml: numberingOf(body.lists) },
      { path: "settings.xml", kind: "settings", xml: SETTINGS },
    ],
    links: body.links,
  });
}
