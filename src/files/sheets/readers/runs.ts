import type { Findings } from "../../documents/markup/findings.ts";
import type { Look, Span } from "../../documents/markup/spans.ts";
import { marked } from "../wording.ts";
import { detached } from "./scanner.ts";

const MAX_DEPTH = 100;

/** How HTML marks text, which Excel's XML of 2003 does too. */
export const HTML_LOOKS = new Map<string, Look>([
  ["s", { isStruck: true }],
  ["strike", { isStruck: true }],
  ["del", { isStruck: true }],
  ["sup", { shift: "raised" }],
  ["sub", { shift: "lowered" }],
]);

/** Gathers the text of a cell whose marks are elements around parts of it. */
export class Runs {
  #spans: Span[] = [];
  #open: { name: string; look: Look }[] = [];

  open(name: string, look: Look | undefined): void {
    if (this.#open.length < MAX_DEPTH) this.#open.push({ name, look: { ...this.#open.at(-1)?.look, ...look } });
  }

  close(name: string): void {
    const at = this.#open.findLastIndex((it) => it.name === name);
    if (at !== -1) this.#open.length = at;
  }

  add(text: string): void {
    const look = this.#open.at(-1)?.look;
    this.#spans.push(look ? { ...look, text } : { text });
  }

  /** Gives the text, and starts the next. */
  take(findings: Findings): string {
    const text = marked(this.#spans, findings);
    [this.#spans, this.#open] = [[], []];
    return detached(text.trim());
  }
}
