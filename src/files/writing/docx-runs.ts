import { attribute } from "../documents/xml.ts";
import { type Content, type Element, textOf } from "./markdown-tree.ts";
import { escaped } from "./package.ts";

/** A link to a file or a share could make Word hand the reader's login to another machine. */
const SAFE_ADDRESS = /^(?:https?:\/\/[^/?#]|mailto:)/i;
/** Word takes no longer address. */
const MAX_ADDRESS_LENGTH = 2000;

/** By the element that asks for each, in the order that Word requires. A run takes only one of the two styles. */
const PROPERTIES = Object.entries({
  a: '<w:rStyle w:val="Hyperlink"/>',
  code: '<w:rStyle w:val="InlineCode"/>',
  strong: "<w:b/>",
  em: "<w:i/>",
  del: "<w:strike/>",
  sup: '<w:vertAlign w:val="superscript"/>',
});

function runOf(text: string, within: readonly string[]): string {
  if (text === "") return "";
  const marks = within.includes("a") ? within.filter((name) => name !== "code") : within;
  const properties = PROPERTIES.flatMap(([name, xml]) => (marks.includes(name) ? xml : [])).join("");
  // A writer who ends a line means a new line, and Chinese takes no space in its place.
  const pieces = text.split(/([\n\t])/).map((piece) => {
    if (piece === "\n") return "<w:br/>";
    if (piece === "\t") return "<w:tab/>";
    return piece && `<w:t xml:space="preserve">${escaped(piece)}</w:t>`;
  });
  return `<w:r>${properties && `<w:rPr>${properties}</w:rPr>`}${pieces.join("")}</w:r>`;
}

/** A link is a relationship and never a field. An image is a link to it, so that opening the file fetches nothing. */
function linkOf({ tag, children }: Element, links: string[], within: readonly string[]): string {
  if (attribute(tag, "data-footnote-backref") !== undefined) return "";
  const address = attribute(tag, tag.name === "img" ? "src" : "href") ?? "";
  const label = children.length > 0 ? children : [attribute(tag, "alt") || address];
  if (within.includes("a") || address === "" || address.startsWith("#")) return runsOf(label, links, within);
  if (SAFE_ADDRESS.test(address) && address.length <= MAX_ADDRESS_LENGTH) {
    const id = `link${links.push(address) - 1}`;
    return `<w:hyperlink r:id="${id}">${runsOf(label, links, [...within, "a"])}</w:hyperlink>`;
  }
  return runsOf(label.map(textOf).join("") === address ? label : [...label, ` (${address})`], links, within);
}

/** The runs of one paragraph. The address of each link is added to `links`. */
export function runsOf(contents: readonly Content[], links: string[], within: readonly string[] = []): string {
  const runs = contents.map((content) => {
    if (typeof content === "string") return runOf(content, within);
    const { tag, children } = content;
    if (tag.name === "a" || tag.name === "img") return linkOf(content, links, within);
    if (tag.name === "input") return runOf(attribute(tag, "checked") === undefined ? "☐" : "☑", within);
    return runsOf(children, links, [...within, tag.name]);
  });
  return runs.join("");
}
