import { type Block, commentBy, inline, labelled, linesOf, oneLine } from "../markup/blocks.ts";
import { Findings } from "../markup/findings.ts";
import { type Look, type Span, textOf } from "../markup/spans.ts";
import { type Extracted, MAX_TEXT_LENGTH, Unreadable } from "../outcome.ts";

/** Of tables, notes and boxes inside one another. */
const MAX_DEPTH = 64;
/** Of tags or groups. */
export const MAX_NESTING = 1000;

export function tooDeep(): Unreadable {
  return new Unreadable("too_complex", {
    zh: "这个文件的结构嵌套太深，无法读取。",
    en: "The parts of this file are nested too deeply to be read.",
  });
}

const LOOKS = ["isHidden", "change", "address", "isStruck", "shift"] as const;

interface Whole {
  findings: Findings;
  length: number;
  /** How many footnotes and endnotes there have been. */
  notes: Map<string, number>;
  margins: Set<string>;
}

/** Gathers the text of a document, a cell or a note, for formats that are read from start to end with no tree. */
export class Flow {
  /** Shared with the flows inside it. */
  readonly #whole: Whole;
  readonly #depth: number;
  #blocks: Block[] = [];
  #spans: Span[] = [];

  constructor(outer?: Flow) {
    this.#depth = outer ? outer.#depth + 1 : 0;
    if (this.#depth > MAX_DEPTH) throw tooDeep();
    this.#whole = outer ? outer.#whole : { findings: new Findings(), length: 0, notes: new Map(), margins: new Set() };
  }

  get findings(): Findings {
    return this.#whole.findings;
  }

  /** The document has given as much text as is kept. */
  get isFull(): boolean {
    return this.#whole.length > MAX_TEXT_LENGTH;
  }

  get isAtLineStart(): boolean {
    return this.#spans.length === 0;
  }

  add(text: string, look: Look = {}): void {
    if (text === "" || this.isFull) return;
    this.#whole.length += text.length;
    const last = this.#spans.at(-1);
    if (last && LOOKS.every((key) => last[key] === look[key])) last.text += text;
    else this.#spans.push({ ...look, text });
  }

  /** Text that was counted where it was gathered, such as a note's. */
  #addAside(text: string): void {
    this.#spans.push({ text: this.isAtLineStart ? text : ` ${text}` });
  }

  addNote(kind: string, blocks: readonly Block[]): void {
    const number = (this.#whole.notes.get(kind) ?? 0) + 1;
    this.#whole.notes.set(kind, number);
    this.#addAside(labelled(`${kind} ${number}`, inline(blocks)));
  }

  /** What is repeated on pages or slides, such as a header, is given once at the end. */
  addMargin(kind: string, blocks: readonly Block[]): void {
    const text = linesOf(blocks);
    if (text !== "") this.#whole.margins.add(`[${kind}]\n${text}`);
  }

  addComment(author: string | undefined, blocks: readonly Block[]): void {
    this.#addAside(commentBy(author, inline(blocks)));
  }

  /** `label` is a list's number or bullet. */
  endLine(label = ""): void {
    const line = textOf(this.#spans, this.findings).trimEnd();
    this.#whole.length += label.length;
    if (line !== "") this.#blocks.push(label === "" ? line : `${oneLine(label)} ${line}`);
    this.#spans = [];
  }

  addBlocks(blocks: readonly Block[], heading?: string): void {
    this.endLine();
    if (heading !== undefined && blocks.length > 0) this.#blocks.push("", `[${heading}]`);
    for (const block of blocks) this.#blocks.push(block);
  }

  /** Gives what it has gathered, and starts again. */
  take(): Block[] {
    this.endLine();
    const blocks = this.#blocks;
    this.#blocks = [];
    return blocks;
  }

  finish(): Extracted {
    const text = linesOf([...this.take(), ...[...this.#whole.margins].flatMap((margin) => ["", margin])]);
    const leftOut = text === "" && this.findings.leftOut();
    if (leftOut)
      throw new Unreadable("empty", {
        zh: `这个文件中没有可读的文字。${leftOut.zh}`,
        en: `This file holds no text that can be read. ${leftOut.en}`,
      });
    return { text, caveats: this.findings.caveats(), isCut: this.isFull };
  }
}
