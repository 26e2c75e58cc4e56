import { Flow, MAX_NESTING, tooDeep } from "../flow/flow.ts";
import { Story } from "../flow/story.ts";
import type { Block } from "../markup/blocks.ts";
import type { Look } from "../markup/spans.ts";
import { bulletOf, inFont } from "../markup/symbols.ts";
import type { Extracted } from "../outcome.ts";
import { addressIn } from "../word/fields.ts";
import { CHARACTERS, CODE_PAGES, ENTERED, inCodePage, SKIPPED, type Token, tokensIn } from "./rtf-tokens.ts";

/** A tick box's result that means "as by default". */
const UNSET = 25;
const WORD_ART = "gtextUNICODE";

/** What holds inside one pair of braces. */
interface Group {
  story: Story;
  /** Belongs to the story, and outlasts the braces that set it. */
  next: { label: string; edges: number[] };
  look: Look;
  font: number;
  tableDepth: number;
  /** How many bytes follow a Unicode character, for readers that lack it. */
  fallback: number;
  field?: { instruction: string; result?: number; preset?: number; choices: string[] };
  isSkipped?: boolean;
  isFontTable?: boolean;
  /** Takes the text, where it is not the story's own. */
  sink?: ((text: string) => void) | undefined;
  close?: (() => void) | undefined;
}

const switched =
  (key: "isStruck" | "isHidden") =>
  (isOn: boolean): Look => ({ [key]: isOn });
const LOOKS = new Map<string, (isOn: boolean) => Look>(
  Object.entries({
    strike: switched("isStruck"),
    striked: switched("isStruck"),
    v: switched("isHidden"),
    deleted: (isOn: boolean): Look => ({ change: isOn ? "deleted" : undefined }),
    revised: (isOn: boolean): Look => ({ change: isOn ? "inserted" : undefined }),
    super: (isOn: boolean): Look => ({ shift: isOn ? "raised" : undefined }),
    sub: (isOn: boolean): Look => ({ shift: isOn ? "lowered" : undefined }),
    nosupersub: (): Look => ({ shift: undefined }),
  }),
);

class RtfReader {
  readonly #flow = new Flow();
  readonly #fonts = new Map<number, { name: string; codePage?: number | undefined }>();
  readonly #outer: Group[] = [];

  #group: Group = {
    story: new Story(this.#flow),
    next: { label: "", edges: [0] },
    look: {},
    font: 0,
    tableDepth: 0,
    fallback: 1,
  };
  #codePage = 1252;
  #defaultFont = 0;
  #author = "";
  #shapeProperty = "";
  #bytes = "";
  #toSkip = 0;
  #isOptional = false;

  #write(text: string): void {
    const { sink, story, look, font } = this.#group;
    if (sink) sink(text);
    else story.line.add(inFont(text, this.#fonts.get(font)?.name, this.#flow.findings), look);
  }

  #flush(): void {
    if (this.#bytes === "") return;
    const { name = "", codePage = this.#codePage } = this.#fonts.get(this.#group.font) ?? {};
    const isSymbols = !this.#group.isFontTable && /^(?:symbol$|w(?:ing|eb)dings)/i.test(name);
    const text = isSymbols ? this.#bytes : inCodePage(this.#bytes, codePage);
    if (text === undefined) this.#flow.findings.omit("symbol");
    this.#write(text ?? this.#bytes.replace(/[\x80-\xff]+/g, "\ufffd"));
    this.#bytes = "";
  }

  #gather(done: (text: string) => void): void {
    let text = "";
    Object.assign(this.#group, { sink: (more: string) => void (text += more), close: () => done(text) });
  }

  /** Starts a group that has a purpose of its own, and says whether the word did so. */
  #enter(word: string): boolean {
    const group = this.#group;
    const { story, next, field } = group;
    const aside = (done: (blocks: Block[]) => void): void => {
      const own = new Story(story.line);
      Object.assign(group, { story: own, next: { label: "", edges: [0] }, look: {}, tableDepth: 0, sink: undefined });
      group.close = () => done(own.finish());
    };
    if (word === "fonttbl") {
      group.isFontTable = true;
      group.sink = (text) => {
        const font = this.#fonts.get(this.#group.font);
        if (font) font.name = (font.name + text.replace(";", "")).slice(0, 64);
      };
    } else if (word === "listtext" || word === "pntext")
      this.#gather(
        (text) =>
          (next.label =
            (/[\p{L}\p{N}]/u.test(text) && text.trim().length > 1) || /[\d\p{sc=Han}]/u.test(text)
              ? text
              : text.trim() && bulletOf(text.trim(), this.#fonts.get(group.font)?.name)),
      );
    else if (word === "field") {
      const own = (group.field = { instruction: "", choices: [] } as NonNullable<Group["field"]>);
      group.close = () => {
        const choice = (own.result === UNSET ? undefined : own.result) ?? own.preset ?? 0;
        if (own.instruction.includes("FORMCHECKBOX")) story.line.add(choice ? "☑" : "☐");
        else story.line.add(own.choices[choice] ?? "");
      };
    } else if (word === "fldinst" && field) this.#gather((text) => (field.instruction = text));
    else if (word === "ffl") this.#gather((text) => field?.choices.push(text));
    else if (word === "fldrslt")
      group.look = { ...group.look, address: addressIn(field?.instruction ?? "") ?? group.look.address };
    else if (word === "sn") this.#gather((text) => (this.#shapeProperty = text));
    else if (word === "sv") this.#gather((text) => this.#shapeProperty === WORD_ART && story.line.addBlocks([text]));
    else if (word === "atnauthor") this.#gather((text) => (this.#author = text));
    else if (word === "annotation") aside((blocks) => story.line.addComment(this.#author, blocks));
    else if (word === "footnote") aside((blocks) => story.line.addNote("footnote", blocks));
    else if (word === "shptxt" || word === "dptxbxtext") aside((blocks) => story.line.addBlocks(blocks));
    else if (/^(?:header|footer)[lrf]?$/.test(word)) aside((blocks) => this.#flow.addMargin(word.slice(0, 6), blocks));
    else if (word === "pict" || word === "objdata") {
      this.#flow.findings.omit(word === "pict" ? "picture" : "object");
      group.isSkipped = true;
    } else return ENTERED.has(word);
    return true;
  }

  #structure(word: string, value: number): void {
    const { story, next, tableDepth } = this.#group;
    const depth = word.startsWith("nest") ? Math.max(2, tableDepth) : 1;
    if (word === "par" || word === "sect" || word === "page") story.endParagraph(tableDepth, next.label);
    else if (word === "cell" || word === "nestcell") story.endCell(depth, next.label);
    else if (word === "row" || word === "nestrow") story.endRow(depth, next.edges);
    else if (word === "trowd") next.edges = [0];
    else if (word === "trleft") next.edges[0] = value;
    else if (word === "cellx") next.edges.push(value);
    if (/^(?:par|cell|nestcell)$/.test(word)) next.label = "";
  }

  #obey(word: string, value: number | undefined): void {
    const [group, number] = [this.#group, value ?? 0];
    const [character, look] = [CHARACTERS.get(word), LOOKS.get(word)];
    if (character) (group.sink ?? ((text: string) => group.story.line.add(text, group.look)))(character);
    else if (look) group.look = { ...group.look, ...look(value !== 0) };
    else if (word === "up" || word === "dn")
      group.look = { ...group.look, shift: (value ?? 6) < 6 ? undefined : word === "up" ? "raised" : "lowered" };
    else if (word === "u") {
      this.#write(String.fromCharCode(number));
      this.#toSkip = group.fallback;
    } else if (word === "uc") group.fallback = number;
    else if (word === "plain") [group.look, group.font] = [{ address: group.look.address }, this.#defaultFont];
    else if (word === "f") {
      group.font = number;
      if (group.isFontTable) this.#fonts.set(number, { name: "" });
    } else if (word === "fcharset" || word === "cpg")
      this.#fonts.set(group.font, { name: "", codePage: word === "cpg" ? number : CODE_PAGES[number] });
    else if (word === "deff") group.font = this.#defaultFont = number;
    else if (word === "ansicpg" && number > 0) this.#codePage = number;
    else if (word === "mac") this.#codePage = 10000;
    else if (word === "pard") group.tableDepth = 0;
    else if (word === "intbl") group.tableDepth ||= 1;
    else if (word === "itap") group.tableDepth = number;
    else if (group.field && (word === "ffres" || word === "ffdefres"))
      group.field[word === "ffres" ? "result" : "preset"] = number;
    else if (!group.sink) this.#structure(word, number);
  }

  #take(token: Token): void {
    const group = this.#group;
    if (token.kind === "bytes") {
      if (!group.isSkipped) this.#bytes += token.bytes.slice(Math.max(0, this.#toSkip));
      this.#toSkip -= token.bytes.length;
      return;
    }
    this.#flush();
    const isOptional = this.#isOptional;
    [this.#toSkip, this.#isOptional] = [0, token.kind === "word" && token.word === "*"];
    if (token.kind === "word") {
      if (group.isSkipped || this.#isOptional || this.#enter(token.word)) return;
      if (isOptional || SKIPPED.has(token.word)) group.isSkipped = true;
      else this.#obey(token.word, token.value);
    } else if (token.kind === "open") {
      if (this.#outer.push(group) > MAX_NESTING) throw tooDeep();
      this.#group = { ...group, close: undefined };
    } else this.#leave();
  }

  #leave(): void {
    this.#group.close?.();
    this.#group = this.#outer.pop() ?? this.#group;
  }

  read(source: string): Extracted {
    const { story } = this.#group;
    for (const token of tokensIn(source)) {
      this.#take(token);
      if (this.#flow.isFull) break;
    }
    this.#flush();
    if (this.#outer.length > 0 && !this.#flow.isFull) this.#flow.findings.omit("part");
    while (this.#outer.length > 0) this.#leave();
    this.#flow.addBlocks(story.finish());

    return this.#flow.finish();
  }
}

export function readRtf(bytes: Buffer): Extracted {
  return new RtfReader().read(bytes.toString("latin1"));
}
