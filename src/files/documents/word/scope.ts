import type { Block } from "../markup/blocks.ts";
import type { Element } from "../markup/elements.ts";
import type { Part } from "../markup/part.ts";
import type { Look } from "../markup/spans.ts";
import type { Fields } from "./fields.ts";
import type { Numbering } from "./numbering.ts";
import type { Styles, Surroundings } from "./styles.ts";

/** All that bears on the text at one place in a Word file. */
export interface Scope extends Surroundings {
  part: Part;
  styles: Styles;
  numbering: Numbering;
  fields: Fields;
  /** From the link, the tracked change or the hidden shape that the text is in. */
  look: Look;

  /** The text of the files that the document takes in, by their paths. */
  imports: ReadonlyMap<string, string>;
  /** The footnote, endnote or comment that a reference stands for. */
  noteAt: (reference: Element) => string;
  /** Tables and text boxes hold paragraphs in their turn. */
  blocksOf: (elements: readonly Element[], scope: Scope) => Block[];
}

const CHANGES = new Map<string, Look["change"]>([
  ["ins", "inserted"],
  ["moveTo", "inserted"],
  ["cellIns", "inserted"],
  ["del", "deleted"],
  ["moveFrom", "deleted"],
  ["cellDel", "deleted"],
]);

export function withLook(scope: Scope, look: Look): Scope {
  return { ...scope, look: { ...scope.look, ...look } };
}

/** The scope inside elements that may be tracked changes. What was inserted and then deleted is deleted. */
export function inChanges(scope: Scope, elements: readonly Element[] = []): Scope {
  const changes = elements.flatMap(({ name }) => CHANGES.get(name) ?? []);
  if (changes.length === 0 || scope.look.change === "deleted") return scope;
  return withLook(scope, { change: changes.includes("deleted") ? "deleted" : "inserted" });
}
