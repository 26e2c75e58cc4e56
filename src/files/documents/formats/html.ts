import { isUtf8 } from "node:buffer";
import { readText, strictly } from "../encodings.ts";
import { Flow, MAX_NESTING, tooDeep } from "../flow/flow.ts";
import { Grid } from "../flow/grid.ts";
import { numeral } from "../markup/numerals.ts";
import type { Look } from "../markup/spans.ts";
import type { Extracted } from "../outcome.ts";
import { missing } from "./optional.ts";

const BLOCKS =
  /^(?:p|div|br|hr|h[1-6]|li|[oud]l|d[dt]|pre|blockquote|section|article|header|footer|nav|aside|address|figure|figcaption|caption|center|option)$/;
const UNSEEN = /^(?:title|style|script|template|xml|annotation|rp)$/;
const MAX_CLASSES = 5000;
/** By the first number of a list, as HTML and OpenDocument name its style. */
export const LIST_STYLES = new Map(
  Object.entries({
    1: "decimal",
    a: "lowerLetter",
    A: "upperLetter",
    i: "lowerRoman",
    I: "upperRoman",
    一: "chineseCounting",
    壹: "chineseLegalSimplified",
    甲: "ideographTraditional",
    子: "ideographZodiac",
    "①": "decimalEnclosedCircle",
    "0": "decimalZero",
  }),
);

type Attributes = Record<string, string | undefined>;

/** What holds inside one element. */
interface Frame {
  flow: Flow;
  look: Look;
  isUnseen?: boolean;
  isPreformatted?: boolean;
  grid?: Grid;
  list?: { next: number; format: string | undefined };
  close?: (() => void) | undefined;
}

function lookOf(name: string, style: string, outer: Look): Look {
  const isRaised = name === "sup" || /vertical-align: ?super/.test(style);
  const isLowered = name === "sub" || /vertical-align: ?sub/.test(style);
  return {
    address: outer.address,
    isStruck: outer.isStruck || /^(?:s|strike|del)$/.test(name) || style.includes("line-through"),
    isHidden: outer.isHidden || /display: ?none|visibility: ?hidden|font-size: ?0(?![.\d])/.test(style),
    shift: isRaised ? "raised" : isLowered ? "lowered" : outer.shift,
  };
}

class HtmlReader {
  readonly #root: Frame;
  readonly #frames: Frame[] = [];
  readonly #classes = new Map<string, string>();
  #sheet = "";
  #label = "";
  #isAfterSpace = true;

  constructor(flow: Flow) {
    this.#root = { flow, look: {} };
  }

  /** Only rules for one plain class are followed, and none that are for some screens alone. */
  #learnClasses(): void {
    let depth = 0;
    let selector = "";
    for (const [, text = "", brace] of this.#sheet.matchAll(/([^{}]*)([{}]|$)/g)) {
      const name = /^\w*\.([\w-]+)$/.exec(selector)?.[1];
      if (brace === "}" && depth === 1 && name && this.#classes.size < MAX_CLASSES)
        this.#classes.set(name, text.slice(0, 1000));
      selector = text.trim();
      depth = Math.max(0, depth + (brace === "{" ? 1 : -1));
    }
  }

  #enter(name: string, attributes: Attributes, frame: Frame): void {
    const { flow, grid, list } = frame;
    const { href = "" } = attributes;
    if (name === "table") {
      const own = (frame.grid = new Grid(flow.findings));
      frame.close = () => flow.addBlocks(own.blocks());
    } else if (name === "tr") grid?.startRow();
    else if ((name === "td" || name === "th") && grid) {
      const cell = (frame.flow = new Flow(flow));
      frame.close = () => grid.add(cell.take(), Number(attributes.colspan) || 1, Number(attributes.rowspan) || 1);
    } else if (name === "ol" || name === "ul")
      frame.list = {
        next: Number(attributes.start) || 1,
        format: name === "ol" ? (attributes.type ?? "1") : undefined,
      };
    else if (name === "li" && list) {
      list.next = Number(attributes.value) || list.next;
      this.#label = list.format
        ? `${numeral(list.next++, LIST_STYLES.get(list.format) ?? "decimal", flow.findings)}. `
        : "• ";
    } else if (name === "a")
      frame.look.address = /^(?:#|javascript:|data:|cid:)|^[^:]*$/i.test(href) ? undefined : href.replace(/\s/g, "");
    else if (name === "style") [this.#sheet, frame.close] = ["", () => this.#learnClasses()];
    else if (name === "pre") frame.isPreformatted = true;
    else if (name === "img" || name === "svg" || name === "v:imagedata") flow.findings.omit("picture");
    else if (name === "input" && /^(?:checkbox|radio)$/i.test(attributes.type ?? ""))
      this.ontext("checked" in attributes ? "☑" : "☐");
    else if (name === "input" && attributes.type !== "hidden") this.ontext(attributes.value ?? "");
  }

  onopentag(name: string, attributes: Attributes): void {
    if (this.#frames.length >= MAX_NESTING) throw tooDeep();
    const outer = this.#frames.at(-1) ?? this.#root;
    const styles = (attributes.class ?? "").split(/\s+/, 20).map((it) => this.#classes.get(it));
    const style = [...styles, attributes.style, "hidden" in attributes && "display:none"].join(";").toLowerCase();
    const frame = {
      ...outer,
      look: lookOf(name, style, outer.look),
      isUnseen: outer.isUnseen || UNSEEN.test(name),
      close: undefined,
    };
    this.#frames.push(frame);
    if (BLOCKS.test(name)) outer.flow.endLine();
    this.#enter(name, attributes, frame);
  }

  onclosetag(name: string): void {
    const frame = this.#frames.pop();
    frame?.close?.();
    if (BLOCKS.test(name)) frame?.flow.endLine();
  }

  ontext(raw: string): void {
    const { flow, look, isUnseen, isPreformatted } = this.#frames.at(-1) ?? this.#root;
    if (isUnseen) {
      this.#sheet += raw;
      return;
    }
    if (isPreformatted) return flow.add(raw.replaceAll("\r", ""), look);
    const spaced = raw.replace(/\s+/g, " ");
    const text = flow.isAtLineStart || this.#isAfterSpace ? spaced.trimStart() : spaced;
    if (text === "") return;
    flow.add(this.#label);
    flow.add(text, look);
    [this.#label, this.#isAfterSpace] = ["", text.endsWith(" ")];
  }
}

/** Adds what a browser would show of a page. */
export async function addHtml(flow: Flow, html: string): Promise<void> {
  const { Parser } = await import("htmlparser2").catch(missing("htmlparser2"));
  new Parser(new HtmlReader(flow), { recognizeSelfClosing: true }).end(html);
  flow.endLine();
}

function decoded(bytes: Buffer): Extracted {
  const charset = /charset=["']?([\w-]+)/i.exec(bytes.toString("latin1", 0, 4096))?.[1];
  const text = charset && !/^utf|^unicode/i.test(charset) && !isUtf8(bytes) ? strictly(charset, bytes) : undefined;
  return text === undefined ? readText(bytes) : { text };
}

export async function readHtml(bytes: Buffer): Promise<Extracted> {
  const { text, caveats = [] } = decoded(bytes);
  const flow = new Flow();
  await addHtml(flow, text);
  const read = flow.finish();
  return { ...read, caveats: [...caveats, ...(read.caveats ?? [])] };
}
