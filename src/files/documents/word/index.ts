import { type Block, hasText, inline, linesOf } from "../markup/blocks.ts";
import {
  attributeOf,
  child,
  childrenNamed,
  descendants,
  type Element,
  elementsIn,
  linkIdOf,
  rootOf,
  switchAt,
  valueAt,
} from "../markup/elements.ts";
import type { Part } from "../markup/part.ts";
import type { Look } from "../markup/spans.ts";
import { MAX_TEXT_LENGTH, Unreadable } from "../outcome.ts";
import { blocksOf } from "./body.ts";
import { Fields } from "./fields.ts";
import { Notes } from "./notes.ts";
import { Numbering } from "./numbering.ts";
import type { Scope } from "./scope.ts";
import { Styles } from "./styles.ts";

/** A note may refer to another, and that one to the next. */
const MAX_NOTE_NESTING = 4;
/** These are read a piece at a time, so that a table may be of any length. */
const OPENED = new Set(["document", "body", "tbl"]);

type ScopeOf = (part: Part, look?: Look) => Scope;

/** Each header and footer once. One that is kept for a first or an even page that has none of its own is not shown. */
function marginsOf(main: Part, sections: readonly Element[], scopeOf: ScopeOf): Block[] {
  const isUsed = new Map([
    ["first", sections.some((section) => switchAt(section, "titlePg"))],
    ["even", switchAt(rootOf(main.openKind("settings")?.xml ?? ""), "evenAndOddHeaders") ?? false],
  ]);
  const texts = ["header", "footer"].flatMap((kind) => {
    const references = sections.flatMap((section) => childrenNamed(section, `${kind}Reference`));
    return [...new Map(references.map((it) => [linkIdOf(it), attributeOf(it, "type")]))].flatMap(([id, type]) => {
      const part = main.open(main.link(id));
      if (!part) return [];
      const scope = scopeOf(part, { isHidden: isUsed.get(type ?? "") === false });
      const blocks = blocksOf(rootOf(part.xml)?.children ?? [], scope).filter(hasText);
      return blocks.length === 0 ? [] : `[${kind}]\n${linesOf(blocks)}`;
    });
  });
  return [...new Set(texts)].flatMap((text) => ["", text]);
}

/** A large first letter is stored as a paragraph of its own. */
function isDropCap(paragraph: Element): boolean {
  return (attributeOf(child(paragraph, "pPr", "framePr"), "dropCap") ?? "none") !== "none";
}

/** White text is seen on a coloured page or over a shape, and where a shape lies is not worked out. */
function hasBarePages(main: Part): boolean {
  const margins = [...main.linksOfKind("header"), ...main.linksOfKind("footer")];
  const parts = [main.xml, ...margins.map(({ path }) => main.reading.zip.read(path) ?? "")];
  return !parts.some((xml) => /[<:](?:anchor|pict|background)(?:>|\s+[\w:]+=)/.test(xml));
}

export function readWord(main: Part, imports: Scope["imports"]): string {
  const styles = new Styles(main.openKind("styles")?.xml ?? "");
  const numbering = new Numbering(main.openKind("numbering")?.xml ?? "", styles, main.findings);
  const scopeOf: ScopeOf = (part, look = {}) => {
    return { part, styles, numbering, imports, look, blocksOf, fields: new Fields(), noteAt: (it) => notes.at(it) };
  };
  let nesting = 0;
  const notes = new Notes(main, (note, part) => {
    if (++nesting > MAX_NOTE_NESTING) throw new Unreadable("too_complex");
    const text = inline(blocksOf(note.children, scopeOf(part)));
    nesting--;
    return text;
  });

  const [scope, blocks, sections]: [Scope, Block[], Element[]] = [scopeOf(main), [], []];
  scope.isOnWhite = hasBarePages(main);
  let [length, dropCap] = [0, ""];
  for (const element of elementsIn(main.xml, (name) => !OPENED.has(name))) {
    if (element.name === "tblPr" || element.name === "p") scope.tableStyle = valueAt(element, "tblStyle");
    const read = blocksOf([element], scope);

    if (typeof read[0] === "string") [read[0], dropCap] = [dropCap + read[0], ""];
    if (isDropCap(element) && read.length === 1) dropCap = inline(read.splice(0));
    for (const block of read) blocks.push(block);
    length += linesOf(read).length;
    if (length > MAX_TEXT_LENGTH) return linesOf(blocks);
    for (const section of element.name === "sectPr" ? [element] : descendants(element, "sectPr")) {
      sections.push(section);
      notes.endSection();
    }
  }
  const margins = marginsOf(main, sections, scopeOf);
  return linesOf([...blocks, dropCap, "", ...notes.looseComments(), ...margins]);
}
