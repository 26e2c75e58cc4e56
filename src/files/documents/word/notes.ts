import { commentBy, labelled } from "../markup/blocks.ts";
import {
  attributeOf,
  childrenNamed,
  type Element,
  elementsNamed,
  integerOf,
  isTrue,
  valueAt,
} from "../markup/elements.ts";
import { numeral } from "../markup/numerals.ts";
import type { Part } from "../markup/part.ts";

const KINDS = ["footnote", "endnote", "comment"];

interface Note {
  element: Element;
  part: Part;
}

/** Footnotes, endnotes and comments. Each is written out once, at the place that refers to it. */
export class Notes {
  readonly #main: Part;
  readonly #textOf: (element: Element, part: Part) => string;
  readonly #unread = new Map<string, Note>();
  readonly #labels = new Map<string, string>();
  readonly #counts = new Map<string, number>();
  /** By the id of each one's last paragraph. */
  readonly #resolved: Set<string | undefined>;
  #sections: Element[] | undefined;
  #section = 0;

  constructor(main: Part, textOf: (element: Element, part: Part) => string) {
    this.#main = main;
    this.#textOf = textOf;
    for (const kind of KINDS) {
      const part = main.openKind(`${kind}s`);
      if (!part) continue;
      for (const element of elementsNamed(part.xml, kind))
        this.#unread.set(`${kind} ${attributeOf(element, "id")}`, { element, part });
    }
    const states = elementsNamed(main.openKind("commentsExtended")?.xml ?? "", "commentEx");
    this.#resolved = new Set(
      states.flatMap((it) => (isTrue(attributeOf(it, "done")) && attributeOf(it, "paraId")) || []),
    );
  }

  /** Each section has its own way to number notes. */
  endSection(): void {
    this.#section++;
    for (const kind of this.#counts.keys())
      if (this.#setting(kind, "numRestart") === "eachSect") this.#counts.delete(kind);
  }

  at(reference: Element): string {
    const kind = reference.name.replace("Reference", "");
    const key = `${kind} ${attributeOf(reference, "id")}`;
    const note = this.#unread.get(key);
    this.#unread.delete(key);
    if (kind === "comment") return note ? ` ${this.#comment(note)}` : "";
    const known = this.#labels.get(key);
    if (!note && known === undefined) this.#main.findings.omit("part");
    const label = known ?? (isTrue(attributeOf(reference, "customMarkFollows")) ? kind : this.#nextLabel(kind));
    this.#labels.set(key, label);
    return labelled(label, note ? this.#textOf(note.element, note.part) : "");
  }

  /** The comments that nothing refers to. */
  looseComments(): string[] {
    return [...this.#unread.values()].flatMap((note) => (note.element.name === "comment" ? this.#comment(note) : []));
  }

  /** A section's settings come at its end, and its notes need them before that. */
  #setting(kind: string, name: string): string | undefined {
    this.#sections ??= elementsNamed(this.#main.xml, "sectPr");
    return valueAt(this.#sections[this.#section], `${kind}Pr`, name);
  }

  #nextLabel(kind: string): string {
    const setting = (name: string): string | undefined => this.#setting(kind, name);
    const count = this.#counts.get(kind) ?? 0;
    this.#counts.set(kind, count + 1);
    const style = setting("numFmt") ?? (kind === "endnote" ? "lowerRoman" : "decimal");
    return `${kind} ${numeral(count + (integerOf(setting("numStart")) ?? 1), style, this.#main.findings)}`;
  }

  #comment({ element, part }: Note): string {
    const isResolved = this.#resolved.has(attributeOf(childrenNamed(element, "p").at(-1), "paraId"));
    return commentBy(attributeOf(element, "author"), this.#textOf(element, part) + (isResolved ? " (resolved)" : ""));
  }
}
