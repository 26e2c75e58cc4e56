import { posix } from "node:path";
import { Flow, MAX_NESTING, tooDeep } from "../flow/flow.ts";
import { Grid, MAX_COLUMNS } from "../flow/grid.ts";
import { type Box, slideBlocks } from "../flow/slide.ts";
import { type Block, inline } from "../markup/blocks.ts";
import { inFont } from "../markup/symbols.ts";
import { type Extracted, Unreadable } from "../outcome.ts";
import { type Tag, tagsIn } from "../xml.ts";
import type { Zip } from "../zip.ts";
import { MAX_LEVELS, numberOf, OdfStyles, pointsOf, repeats, type Style, valueOf } from "./odf-styles.ts";

const UNSEEN =
  /^(?:.*-source|.*-decls|binary-data|page-number|number|note-citation|change-info|date-string|creator-initials|ruby-text|forms|desc|event-listeners)$/;
const MARGINS = /^(?:header|footer)(?:-left|-first)?$/;
const SHAPES = /^(?:frame|custom-shape|rect|ellipse|circle|polygon|path|caption|connector|line)$/;

/** What holds inside one element. */
interface Frame {
  name: string;
  flow: Flow;
  style: Style;
  isUnseen?: boolean;
  isInParagraph?: boolean;
  isMaster?: boolean;
  /** A picture after other content in one frame is only that content's preview. */
  hasContent?: boolean;
  grid?: Grid;
  list?: {
    name: string | undefined;
    level: number;
    counts: number[];
    item?: { start: number | undefined } | undefined;
  };
  boxes?: Box[] | undefined;
  comment?: { author: string };
  close?: (() => void) | undefined;
}

class OdfReader {
  readonly #zip: Zip;
  readonly #styles: OdfStyles;
  /** The last counts of each list, by its id and by its style's name, for a list that goes on from it. */
  readonly #counts = new Map<string, number[]>();
  /** What was deleted, by the id of the change. */
  readonly #deleted = new Map<string, string>();
  /** Comments on a stretch of text, by their names. Each waits for the end of its stretch. */
  readonly #comments = new Map<string | undefined, ((to: Flow) => void) | undefined>();
  readonly #isNested: boolean;
  #changeId = "";
  readonly #changes = new Map<string, Style["change"]>();
  #change: Style["change"];
  #slides = 0;

  constructor(zip: Zip, styles: OdfStyles, isNested = false) {
    this.#zip = zip;
    this.#styles = styles;
    this.#isNested = isNested;
  }

  #aside(frame: Frame, done: (blocks: Block[]) => void): void {
    const own = new Flow(frame.flow);
    Object.assign(frame, {
      flow: own,
      style: {},
      list: undefined,
      isInParagraph: false,
      close: () => done(own.take()),
    });
  }

  #paragraph(tag: Tag, frame: Frame): void {
    const { flow, list, style } = frame;
    const level = Math.min(numberOf(tag, "outline-level") ?? 1, MAX_LEVELS) - 1;
    let label = "";
    if (list?.item)
      label = this.#styles.nextLabel(
        list.name ?? style.list ?? " ",
        list.counts,
        list.level,
        list.item.start,
        flow.findings,
      );
    else if (!list && tag.name === "h" && style.list !== "" && valueOf(tag, "is-list-header") !== "true")
      label = this.#styles.nextLabel("", this.#countsOf(""), level, undefined, flow.findings);
    if (list) list.item = undefined;
    frame.isInParagraph = true;
    frame.close = () => flow.endLine(label);
  }

  #countsOf(key: string): number[] {
    const counts = this.#counts.get(key) ?? [];
    this.#counts.set(key, counts);
    return counts;
  }

  #list(tag: Tag, frame: Frame): void {
    const outer = frame.list;
    const name = valueOf(tag, "style-name") ?? outer?.name;
    const earlier = valueOf(tag, "continue-list") ?? (valueOf(tag, "continue-numbering") === "true" ? name : undefined);
    const counts = outer?.counts ?? (earlier === undefined ? [] : this.#countsOf(earlier));
    for (const key of [name, valueOf(tag, "id")]) if (key) this.#counts.set(key, counts);
    frame.list = { name, counts, level: Math.min((outer?.level ?? -1) + 1, MAX_LEVELS - 1) };
  }

  /** A chart keeps its data as a table in a folder of its own. */
  #object(tag: Tag, flow: Flow): void {
    const xml = this.#isNested ? undefined : this.#zip.read(posix.join(valueOf(tag, "href") ?? "?", "content.xml"));
    if (!xml?.includes("<office:chart")) return flow.findings.omit("object");
    flow.findings.remark("chart");
    flow.addBlocks(["[chart]"]);
    new OdfReader(this.#zip, new OdfStyles(), true).read(xml, flow);
  }

  #drawing(tag: Tag, frame: Frame, outer: Frame): void {
    const { name } = tag;
    const { flow, boxes } = frame;
    if (name === "master-page" || (MARGINS.test(name) && outer.name === "")) {
      frame.isMaster = name === "master-page";
      this.#aside(frame, (blocks) => flow.addMargin(frame.isMaster ? "slide master" : name.slice(0, 6), blocks));
    } else if (name === "footer-decl") flow.addMargin("footer", [tag.text]);
    // A master's placeholders hold only prompts.
    else if (frame.isMaster && (name === "notes" || (valueOf(tag, "class") ?? "footer") !== "footer"))
      frame.isUnseen = true;
    else if (name === "page") {
      const [own, isHidden] = [(frame.boxes = [] as Box[]), frame.style.isHidden];
      const heading = `[${isHidden ? "hidden " : ""}slide ${++this.#slides}]`;
      if (isHidden) flow.findings.remark("hiddenSlide");
      this.#aside(frame, (rest) => flow.addBlocks(["", heading, ...slideBlocks(own, flow.findings), ...rest]));
    } else if (name === "notes") {
      this.#aside(frame, (blocks) => flow.addBlocks(blocks.length > 0 ? ["[notes]", ...blocks] : []));
      frame.boxes = undefined;
    } else if (SHAPES.test(name)) {
      const [x = 0, y = 0, width = 0, height = 0] = ["x", "y", "width", "height"].map((it) => pointsOf(tag, it));
      const isTitle = valueOf(tag, "class") === "title";
      this.#aside(frame, (blocks) =>
        boxes ? boxes.push({ x, y, width, height, isTitle, blocks }) : blocks.length > 0 && flow.addBlocks(blocks),
      );
      frame.boxes = undefined;
    } else if (name === "image" && !outer.hasContent) flow.findings.omit("picture");
    else if (name === "object" || name === "object-ole") this.#object(tag, flow);
    else if (name === "plugin" || name === "control") flow.findings.omit(name === "plugin" ? "media" : "object");
    outer.hasContent = outer.name === "frame";
  }

  #enter(tag: Tag, frame: Frame, outer: Frame): void {
    const { name } = tag;
    const { flow, grid, list, style } = frame;
    if (name === "p" || name === "h") this.#paragraph(tag, frame);
    else if (name === "s") flow.add(" ".repeat(repeats(tag, "c")), style);
    else if (name === "tab" || name === "line-break") flow.add(name === "tab" ? "\t" : "\n", style);
    else if (name === "a") style.address = valueOf(tag, "href")?.startsWith("#") ? undefined : valueOf(tag, "href");
    else if (name === "list") this.#list(tag, frame);
    else if (name === "list-item" && list) list.item = { start: numberOf(tag, "start-value") };
    else if (name === "table") {
      const own = (frame.grid = new Grid(flow.findings));
      frame.close = () => flow.addBlocks(own.blocks());
      outer.hasContent = true;
    } else if (name === "table-row") {
      grid?.startRow();
      frame.close = () => grid?.repeatRow(repeats(tag, "number-rows-repeated") - 1);
    } else if (name === "table-cell" || name === "covered-table-cell")
      this.#aside(frame, (blocks) => {
        const count = Math.min(repeats(tag, "number-columns-repeated"), MAX_COLUMNS);
        for (let at = 0; at < count; at++) grid?.add(blocks);
      });
    else if (name === "note")
      this.#aside(frame, (blocks) =>
        flow.addNote(valueOf(tag, "note-class") === "endnote" ? "endnote" : "footnote", blocks),
      );
    else if (name === "annotation") {
      const comment = (frame.comment = { author: "" });
      const id = valueOf(tag, "name");
      this.#aside(frame, (blocks) => {
        const add = (to: Flow): void => to.addComment(comment.author, blocks);
        if (this.#comments.has(id)) this.#comments.set(id, add);
        else add(flow);
      });
    } else if (name === "annotation-end") {
      this.#comments.get(valueOf(tag, "name"))?.(flow);
    } else if (name === "creator" && frame.comment) frame.comment.author = tag.text;
    else if (name === "changed-region") this.#changeId = valueOf(tag, "id") ?? "";
    else if (name === "deletion")
      this.#aside(frame, (blocks) => {
        this.#deleted.set(this.#changeId, inline(blocks));
        this.#changes.set(this.#changeId, "deleted");
      });
    else if (name === "change")
      flow.add(this.#deleted.get(valueOf(tag, "change-id") ?? "") ?? "", { change: "deleted" });
    else if (name === "change-start" || name === "change-end")
      this.#change = name === "change-end" ? undefined : this.#changes.get(valueOf(tag, "change-id") ?? "");
    else if (name === "insertion") this.#changes.set(this.#changeId, "inserted");
    else if (name === "hidden-text" && valueOf(tag, "is-hidden") === "true") style.isHidden = true;
    else if (name === "section" && valueOf(tag, "display") === "none") style.isHidden = true;
    else if (name === "param" && valueOf(tag, "name") === "Checkbox_Checked")
      flow.add(valueOf(tag, "value") === "true" ? "☑" : "☐");
    else this.#drawing(tag, frame, outer);
  }

  read(xml: string, flow: Flow, isWanted = (tag: Tag): boolean => tag.name === "body"): void {
    const frames: Frame[] = [];
    for (const [, name] of xml.matchAll(/:annotation-end [\w-]+:name="([^"<]*)"/g)) this.#comments.set(name, undefined);
    // Text may follow an empty element here, and `tagsIn` gives it only after a closing tag.
    for (const tag of tagsIn(xml.replace(/(<[^<>]*)\/>/g, "$1></empty>"))) {
      const outer = frames.at(-1) ?? { name: "", flow, style: {} };
      if (tag.name.startsWith("/")) frames.pop()?.close?.();
      else if (frames.length > 0 || isWanted(tag)) {
        const style = { ...outer.style, ...this.#styles.get(valueOf(tag, "style-name")) };
        const frame: Frame = { ...outer, name: tag.name, style, hasContent: false, close: undefined };
        frame.isUnseen ||= UNSEEN.test(tag.name);
        if (frames.push(frame) > MAX_NESTING) throw tooDeep();
        if (!frame.isUnseen) this.#enter(tag, frame, outer);
      }
      const { flow: own, style, isInParagraph, isUnseen } = frames.at(-1) ?? outer;
      if (isInParagraph && !isUnseen && frames.length > 0 && tag.text !== "") {
        const text = tag.text.replace(/[ \t\r\n]+/g, " ");
        own.add(inFont(own.isAtLineStart ? text.trimStart() : text, style.font, flow.findings), {
          ...style,
          change: this.#change,
        });
      }
      if (flow.isFull) break;
    }
    for (const frame of frames.toReversed()) frame.close?.();
  }
}

/** Reads an OpenDocument text, presentation or drawing. */
export function readOdf(zip: Zip): Extracted {
  if (zip.read("META-INF/manifest.xml")?.includes("encryption-data")) throw new Unreadable("encrypted");
  const [common = "", content] = [zip.read("styles.xml"), zip.read("content.xml")];
  if (content === undefined) throw new Unreadable("damaged");
  const [styles, flow] = [new OdfStyles(), new Flow()];
  const used = new Set(Array.from(content.matchAll(/draw:master-page-name="([^"<]*)"/g), ([, name]) => name));
  const isMargin = (tag: Tag): boolean =>
    MARGINS.test(tag.name) || (tag.name === "master-page" && used.has(valueOf(tag, "name")));
  // The two parts give their own meanings to the same names of styles.
  styles.learn(common);
  new OdfReader(zip, styles).read(common, flow, isMargin);
  styles.learn(content);
  new OdfReader(zip, styles).read(content, flow);

  return flow.finish();
}
